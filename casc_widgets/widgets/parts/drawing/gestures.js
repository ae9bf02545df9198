// Reports what the pointer and the keys do on a transparent element that covers a figure.
const KEYS = ["ArrowLeft", "ArrowRight", "Home", "End", "+", "=", "-", "0", "Delete", "Backspace", "Escape"];
const ONLY_THE_LATEST = ["hover", "drag"];
const KEPT_GESTURES = 12;
const DRAG_PIXELS = 4; // a shorter movement is still a click
const FINGER_DRAG_PIXELS = 10;
const WHEEL_PER_E = 400; // the turn of the wheel that zooms by a factor of e
const PAUSE_MS = 60;
const DRAG_INTERVAL_MS = 40;

function render({ model, el, signal }) {
  let press = null;
  let wheel = null;
  let timer = 0;
  let lastDrag = 0;
  const fingers = new Map();

  // A busy kernel gets only the latest value of a trait, so the value holds the last few gestures.
  function send(gesture) {
    const { width, height } = el.getBoundingClientRect();
    if (!width || !height) return;
    model.set("size", [width, height]);
    if (gesture) {
      const gestures = model.get("gestures").slice(1 - KEPT_GESTURES);
      const last = gestures.at(-1);
      if (last?.kind === gesture.kind && ONLY_THE_LATEST.includes(last.kind)) gestures.pop();
      const serial = Math.max((last?.serial ?? 0) + 1, Date.now());
      model.set("gestures", [...gestures, { ...gesture, serial }]);
    }
    model.save_changes();
  }

  // Pixels right of and above the centre.
  function place(event) {
    const { left, top, width, height } = el.getBoundingClientRect();
    return [event.clientX - left - width / 2, top + height / 2 - event.clientY];
  }

  function on(type, listener) {
    el.addEventListener(type, listener, { signal, passive: false });
  }

  function finish(gesture) {
    press = null;
    clearTimeout(timer);
    send(gesture);
  }

  function zoom(at, amount) {
    if (!wheel) {
      wheel = { kind: "wheel", amount: 0 };
      setTimeout(() => {
        send(wheel);
        wheel = null;
      }, PAUSE_MS);
    }
    wheel.at = at;
    wheel.amount += amount;
  }

  // Two fingers zoom as the wheel does, towards the point between them.
  function pinch(event) {
    const spread = ([one, other]) => Math.hypot(one[0] - other[0], one[1] - other[1]) || 1;
    const before = [...fingers.values()];
    fingers.set(event.pointerId, place(event));
    const after = [...fingers.values()];
    if (after.length !== 2 || !model.get("takes_wheel")) return;
    const middle = [0, 1].map((axis) => (after[0][axis] + after[1][axis]) / 2);
    zoom(middle, WHEEL_PER_E * Math.log(spread(before) / spread(after)));
  }

  for (const type of ["pointerup", "pointercancel"]) on(type, (event) => fingers.delete(event.pointerId));
  on("pointerdown", (event) => {
    if (event.pointerType === "touch") fingers.set(event.pointerId, place(event));
    if (fingers.size > 1) return finish({ kind: "leave" });
    if (event.button !== 0 || !event.isPrimary) return;
    press = { origin: place(event), moved: false };
    el.setPointerCapture(event.pointerId);
  });
  on("pointermove", (event) => {
    if (fingers.has(event.pointerId)) {
      pinch(event);
      if (!press) return;
    }
    const at = place(event);
    clearTimeout(timer);
    if (!press) {
      timer = setTimeout(send, PAUSE_MS, { kind: "hover", at });
      return;
    }
    const { origin } = press;
    const least = fingers.size ? FINGER_DRAG_PIXELS : DRAG_PIXELS;
    press.moved ||= Math.hypot(at[0] - origin[0], at[1] - origin[1]) > least;
    if (!press.moved) return;
    timer = setTimeout(() => {
      lastDrag = performance.now();
      send({ kind: "drag", at, origin });
    }, lastDrag + DRAG_INTERVAL_MS - performance.now());
  });
  on("pointerup", (event) => {
    if (!press) return;
    const { origin, moved } = press;
    finish(moved ? { kind: "drop", at: place(event), origin } : { kind: "click", at: origin });
  });
  on("pointercancel", () => finish({ kind: "leave" }));
  on("pointerleave", () => press || finish({ kind: "leave" }));
  on("wheel", (event) => {
    // In a page that scrolls, the wheel zooms only with Ctrl or after a click on the map.
    const dashboard = el.closest(".jp-NotebookPanel") ? null : el.closest(".casc-dashboard");
    const fillsPage = dashboard && dashboard.scrollHeight <= dashboard.clientHeight + 1;
    if (!model.get("takes_wheel") || !(fillsPage || event.ctrlKey || el.matches(":focus"))) return;
    event.preventDefault();
    zoom(place(event), event.deltaY * (event.deltaMode ? 30 : 1));
  });
  on("keydown", (event) => {
    if (!KEYS.includes(event.key) || event.ctrlKey || event.metaKey || event.altKey) return;
    event.preventDefault();
    event.stopPropagation();
    send({ kind: "key", key: event.key });
  });

  el.classList.add("casc-gestures");
  el.tabIndex = 0;
  el.dataset.lmSuppressShortcuts = "true"; // or JupyterLab would take the keys
  const sizes = new ResizeObserver(() => send());
  sizes.observe(el);
  return () => sizes.disconnect();
}

export default { render };
