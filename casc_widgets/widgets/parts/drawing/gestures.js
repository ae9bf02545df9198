// Tells the kernel what the pointer does on a `.casc-surface`, through the hidden text box inside it.
// bqplot's own interactions exclude each other (panning swallows clicks) and need an element for each point.
(() => {
  const SURFACE = ".casc-surface";
  const KEYS = ["ArrowLeft", "ArrowRight", "Home", "End", "+", "=", "-", "0", "Delete", "Backspace", "Escape"];
  if (window.cascWatchSurfaces) return window.cascWatchSurfaces();

  // A busy kernel gets only a widget's latest value, so each value repeats the last few gestures.
  const recent = new WeakMap();
  let serial = 0;
  function send(surface, gesture) {
    const box = surface.querySelector(".casc-channel input");
    const { width, height } = surface.getBoundingClientRect();
    if (!box || !width || !height) return;
    const queue = recent.get(surface) ?? [];
    const last = queue.at(-1);
    if (last?.kind === gesture.kind && ["hover", "drag", "size"].includes(last.kind)) queue.pop();
    serial = Math.max(serial + 1, Date.now());
    recent.set(surface, [...queue.slice(-11), { ...gesture, serial }]);
    box.value = JSON.stringify({ size: [width, height], gestures: recent.get(surface) });
    box.dispatchEvent(new Event("input", { bubbles: true }));
  }

  // Pixels right of and above the centre.
  function place(surface, event) {
    const { left, top, width, height } = surface.getBoundingClientRect();
    return [event.clientX - left - width / 2, top + height / 2 - event.clientY];
  }

  const sizes = new ResizeObserver((entries) => {
    for (const { target } of entries) target.isConnected ? send(target, { kind: "size" }) : sizes.unobserve(target);
  });
  window.cascWatchSurfaces = () => {
    for (const surface of document.querySelectorAll(SURFACE)) {
      if (surface.tabIndex === 0 || !surface.querySelector(".casc-channel input")) continue;
      surface.tabIndex = 0;
      surface.dataset.lmSuppressShortcuts = "true";
      sizes.observe(surface);
    }
  };
  window.cascWatchSurfaces();

  let press = null, wheel = null, resting = 0, dragged = 0;
  function on(type, handle) {
    const listener = (event) => {
      const surface = press?.surface ?? event.target.closest?.(SURFACE);
      if (surface) handle(surface, event);
    };
    document.addEventListener(type, listener, { capture: true, passive: false });
  }

  on("animationstart", window.cascWatchSurfaces);
  on("pointerdown", (surface, event) => {
    if (event.button !== 0 || !event.isPrimary) return;
    press = { surface, origin: place(surface, event), moved: false };
    surface.setPointerCapture(event.pointerId);
  });
  on("pointermove", (surface, event) => {
    const at = place(surface, event), origin = press?.origin;
    clearTimeout(resting);
    if (!press) {
      resting = setTimeout(() => send(surface, { kind: "hover", at }), 60);
    } else if ((press.moved ||= Math.hypot(at[0] - origin[0], at[1] - origin[1]) > 4)) {
      const drag = () => {
        dragged = performance.now();
        send(surface, { kind: "drag", at, origin });
      };
      resting = setTimeout(drag, dragged + 40 - performance.now());
    }
  });
  for (const type of ["pointerup", "pointercancel"]) {
    on(type, (surface, event) => {
      if (!press) return;
      const { origin, moved } = press;
      press = null;
      clearTimeout(resting);
      if (type === "pointercancel") send(surface, { kind: "leave" });
      else send(surface, { kind: moved ? "drop" : "click", at: moved ? place(surface, event) : origin, origin });
    });
  }
  on("pointerleave", (surface, event) => {
    if (press || event.target !== surface) return;
    clearTimeout(resting);
    send(surface, { kind: "leave" });
  });
  on("wheel", (surface, event) => {
    // In a page that scrolls, the wheel zooms only with Ctrl or after a click on the map.
    const fillsPage = surface.closest(".casc-dashboard") && !surface.closest(".jp-NotebookPanel");
    if (!surface.matches(".casc-canvas") || !(fillsPage || event.ctrlKey || surface.matches(":focus"))) return;
    event.preventDefault();
    if (!wheel) {
      wheel = { kind: "wheel", amount: 0 };
      setTimeout(() => {
        send(surface, wheel);
        wheel = null;
      }, 60);
    }
    wheel.at = place(surface, event);
    wheel.amount += event.deltaY * (event.deltaMode ? 30 : 1);
  });
  on("keydown", (surface, event) => {
    if (!KEYS.includes(event.key) || event.ctrlKey || event.metaKey || event.altKey) return;
    event.preventDefault();
    event.stopPropagation();
    send(surface, { kind: "key", key: event.key });
  });
})();
