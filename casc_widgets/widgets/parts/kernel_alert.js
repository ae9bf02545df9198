const ENDED = ["restarting", "autorestarting", "terminating", "dead"];
const MESSAGES = {
  ended: "The kernel has stopped, so these controls no longer work. Run the notebook's cells again.",
  unreachable: "The connection to the kernel was lost. Check that Jupyter is still running, then reload the page.",
};
const GRACE_MS = 3000; // a short break in the connection repairs itself

export default () => {
  const changes = new EventTarget();
  let problem = null;

  function report(found) {
    if (problem === "ended") return; // a restarted kernel does not have these widgets
    problem = found;
    changes.dispatchEvent(new Event("change"));
  }

  // Runs once for the widget, even while its cell is scrolled out of view.
  function initialize({ model }) {
    const kernel = model.widget_manager?.kernel;
    if (!kernel?.statusChanged) return; // not every front end shows its kernel
    let timer;
    const listeners = [
      [kernel.disposed, () => report("ended")],
      [kernel.statusChanged, (_, status) => ENDED.includes(status) && report("ended")],
      [
        kernel.connectionStatusChanged,
        (_, status) => {
          clearTimeout(timer);
          if (status === "connected") report(null);
          else timer = setTimeout(report, GRACE_MS, "unreachable");
        },
      ],
    ];
    for (const [signal, listener] of listeners) signal.connect(listener);
    return () => listeners.forEach(([signal, listener]) => signal.disconnect(listener));
  }

  function render({ el, signal }) {
    function draw() {
      el.textContent = MESSAGES[problem] ?? "";
      el.classList.toggle("casc-no-kernel", problem !== null);
    }
    el.classList.add("casc-kernel-alert");
    el.setAttribute("role", "alert");
    changes.addEventListener("change", draw, { signal });
    draw();
  }

  return { initialize, render };
};
