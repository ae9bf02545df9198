// Keeps a student's answers in this browser. Users of one JupyterHub share an origin, so keys hold the base URL.
function prefix() {
  const config = JSON.parse(document.getElementById("jupyter-config-data")?.textContent ?? "{}");
  return `casc-lessons:${config.baseUrl ?? "/"}:`;
}

// A browser may forbid storage, or have no room left.
function withStorage(model, use) {
  try {
    return use(localStorage, prefix());
  } catch {
    model.set("refused", true);
    model.save_changes();
  }
}

function report(model) {
  const texts = withStorage(model, (storage, start) => {
    const keys = Object.keys(storage).filter((key) => key.startsWith(start));
    return Object.fromEntries(keys.map((key) => [key.slice(start.length), storage.getItem(key)]));
  });
  model.set("found", { texts, seed: new URLSearchParams(location.search).get("seed"), at: Date.now() });
  model.save_changes();
}

// Runs once for the widget, even while its cell is scrolled out of view.
function initialize({ model }) {
  model.on("msg:custom", ({ key, text }) =>
    withStorage(model, (storage, start) =>
      text === null ? storage.removeItem(start + key) : storage.setItem(start + key, text),
    ),
  );
  function changedInAnotherTab({ key }) {
    if (model.get("found").at && (key === null || key.startsWith(prefix()))) report(model);
  }
  addEventListener("storage", changedInAnotherTab);
  return () => removeEventListener("storage", changedInAnotherTab);
}

// JupyterLab's Run All selects the last cell and scrolls to it. This selects the first again, and holds the
// notebook at its top while outputs arrive, until the reader does something.
function returnToTop(notebook, signal) {
  const cells = notebook.querySelectorAll(".jp-Cell");
  if (!cells[cells.length - 1].matches(".jp-mod-active") || cells.length < 3) return;
  const scroller = notebook.querySelector(".jp-WindowedPanel-outer");
  cells[0].focus({ preventScroll: true });
  const released = new AbortController();
  const until = { signal: AbortSignal.any([signal, released.signal, AbortSignal.timeout(30_000)]) };
  for (const type of ["wheel", "pointerdown", "keydown", "touchstart"]) {
    addEventListener(type, () => released.abort(), { ...until, capture: true, passive: true });
  }
  scroller.addEventListener("scroll", () => scroller.scrollTo(0, 0), until);
  scroller.scrollTo(0, 0);
}

function render({ model, el, signal }) {
  el.style.display = "none";
  // Not earlier: Voila loses the changes to widgets that it is still setting up.
  report(model);
  // The element is put in the page only after it is rendered.
  (function wait() {
    if (signal.aborted) return;
    if (!el.isConnected) return requestAnimationFrame(wait);
    const notebook = el.closest(".jp-NotebookPanel");
    if (notebook) returnToTop(notebook, signal);
  })();
}

export default { initialize, render };
