// Voila asks once for the state of all widgets, and drops every update that comes before it has built them.
// Background work may end just then. So each widget that had an update is asked for its state once more.
{
  const updated = new Set();
  const built = new AbortController();
  const note = ({ data }) => {
    const text = typeof data === "string" ? data : new TextDecoder().decode(data);
    const id = /"method": ?"update"/.test(text) && text.match(/"comm_id": ?"([\w-]+)"/)?.[1];
    if (id) updated.add(id);
  };
  window.WebSocket = class extends WebSocket {
    constructor(...parts) {
      super(...parts);
      this.addEventListener("message", note, { signal: built.signal });
    }
  };
  (async () => {
    while (!window.jupyterapp?.widgetManager?.restoredStatus) await new Promise((resolve) => setTimeout(resolve, 50));
    built.abort();
    const manager = window.jupyterapp.widgetManager;
    for (const id of updated) {
      if (manager.has_model(id)) (await manager.get_model(id)).comm?.send({ method: "request_state" });
    }
  })();
}
