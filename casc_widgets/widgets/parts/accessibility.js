// Gives the widgets in its box names, states and a steady focus. ipywidgets has no traits for these.
const CONTROLS = "button, select, input, textarea, a[href], summary, [tabindex='0']";
const SCROLLING = ".casc-scroll, .casc-bars, .casc-wide, .casc-sweep-table, .casc-faults, .casc-preview-rows, " +
  ".casc-compare-notes, .casc-scores, .casc-compare-methods > *, .casc-figures, .casc-sentence > div, .casc-banner .widget-html-content";
const FIGURE_NAMES = {
  map: "Map. The arrow keys step through the run, and plus and minus zoom",
  plan: "Map of the teams. Plus and minus zoom",
  chart: "Chart. The arrow keys step through it",
};

function set(element, name, value) {
  if (value && element.getAttribute(name) !== value) element.setAttribute(name, value);
}

function labelOf(control) {
  const label = control.closest(".casc-field")?.querySelector(".casc-field-label > span");
  const widget = control.closest(".jupyter-widgets");
  return label?.textContent ?? (control.title || widget.title || widget.querySelector("[title]")?.title);
}

function describeSlider(slider) {
  const caption = slider.closest(".casc-field")?.querySelector(".casc-field-label > b");
  const shown = (caption ?? slider.parentElement.querySelector(".casc-count"))?.textContent;
  const clock = slider.closest(".casc-day-map")?.querySelector(".casc-day-clock b")?.textContent;
  const handles = slider.querySelectorAll(".noUi-handle");
  handles.forEach((handle, at) => {
    const end = handles.length > 1 ? [", lowest", ", highest"][at] : "";
    set(handle, "aria-label", labelOf(handle) + end);
    set(handle, "aria-valuetext", clock ?? shown);
    set(handle, "aria-disabled", String(handle.closest("[disabled]") !== null));
  });
}

function describe(root) {
  const each = (selector, action) => root.querySelectorAll(selector).forEach(action);
  each(".widget-slider", describeSlider);
  each(":is(.widget-dropdown, .widget-text, .widget-textarea) :is(select, input, textarea)", (control) =>
    set(control, "aria-label", labelOf(control)),
  );
  each("button.casc-icon", (button) => set(button, "aria-label", button.title));
  each("button > i.fa", (icon) => set(icon, "aria-hidden", "true"));
  each(".widget-toggle-button", (button) =>
    set(button, "aria-pressed", String(button.classList.contains("mod-active"))),
  );
  each(".casc-field > .widget-toggle-buttons", (group) => {
    set(group, "role", "group");
    set(group, "aria-label", labelOf(group));
  });
  each(".casc-announced", (text) => set(text, "role", "status"));
  each(".casc-gestures:not([aria-label])", (figure) => {
    set(figure, "role", "application");
    const kind = figure.closest(".casc-plan") ? "plan" : figure.closest(".casc-map") ? "map" : "chart";
    set(figure, "aria-label", FIGURE_NAMES[kind]);
  });
  each(".casc-dashboard > .casc-header", (header) => set(header, "role", "navigation"));
  each(".casc-pages", (pages) => pages.closest(".jp-NotebookPanel") ?? set(pages, "role", "main"));
}

// A box that scrolls must take the focus, or keys could not scroll it.
function markScrolling(root) {
  for (const box of root.querySelectorAll(SCROLLING)) {
    const scrolls = box.scrollHeight > box.clientHeight + 1 || box.scrollWidth > box.clientWidth + 1;
    if (scrolls) set(box, "tabindex", "0");
    else if (box !== document.activeElement) box.removeAttribute("tabindex");
  }
}

function isUsable(control) {
  const isShown = control.getClientRects().length && getComputedStyle(control).visibility === "visible";
  return isShown && !control.disabled && !control.closest("[disabled]");
}

// What took the control's place, or else the next control in the smallest box around it that has one.
function successor({ control, boxes, index }) {
  for (const box of boxes.filter((box) => box.isConnected)) {
    const usable = [...box.querySelectorAll(CONTROLS)].filter(isUsable);
    if (!usable.length) continue;
    if (!control.isConnected) return (box === boxes[0] && usable[index]) || usable[0];
    if (box.matches(".casc-pages, .casc-dashboard")) {
      const main = usable.find((other) => other.matches(".casc-pages .mod-primary"));
      if (main) return main;
    }
    const follows = (other) => control.compareDocumentPosition(other) & Node.DOCUMENT_POSITION_FOLLOWING;
    return usable.find((other) => other.matches(".mod-primary")) ?? usable.find(follows) ?? usable.at(-1);
  }
}

function lookAfter(root, signal) {
  let focused = null;
  let frame = 0;
  let timer = 0;

  function keepFocus() {
    if (!focused || ![document.body, focused.control].includes(document.activeElement)) return;
    if (!isUsable(focused.control)) successor(focused)?.focus({ preventScroll: true });
    // A control that was hidden for a moment has lost the focus too.
    else if (document.hasFocus()) focused.control.focus({ preventScroll: true });
  }

  // What needs the layout waits for a pause, so that it does not slow down a step.
  function schedule() {
    frame ||= requestAnimationFrame(() => {
      frame = 0;
      describe(root);
    });
    timer ||= setTimeout(() => {
      timer = 0;
      keepFocus();
      markScrolling(root);
    }, 150);
  }

  function remember({ target: control }) {
    focused = null;
    if (!root.contains(control)) return;
    const boxes = [];
    for (let box = control.parentElement; root.contains(box); box = box.parentElement) {
      if (box.matches(".jupyter-widgets")) boxes.push(box);
    }
    if (boxes.length) focused = { control, boxes, index: [...boxes[0].querySelectorAll(CONTROLS)].indexOf(control) };
  }

  function forget({ target }) {
    if (!focused?.control.contains(target)) focused = null;
  }

  const changes = new MutationObserver((records) => {
    if (records.some(({ target }) => !(target instanceof SVGElement))) schedule();
  });
  const attributeFilter = ["class", "disabled", "title", "aria-valuenow"];
  changes.observe(root, { subtree: true, childList: true, attributeFilter });
  signal.addEventListener("abort", () => changes.disconnect());
  document.addEventListener("focusin", remember, { signal });
  document.addEventListener("pointerdown", forget, { signal, capture: true });
  remember({ target: document.activeElement });
  addEventListener("resize", schedule, { signal });
  schedule();
}

function render({ el, signal }) {
  el.style.display = "none";
  // The element is put in its box only after it is rendered.
  (function wait() {
    if (signal.aborted) return;
    if (el.parentElement) lookAfter(el.parentElement, signal);
    else requestAnimationFrame(wait);
  })();
}

export default { render };
