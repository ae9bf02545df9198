// Without this, a page whose kernel has gone looks alive and ignores every click.
(() => {
  const lost = document.getElementById("casc-lost");
  let timer = null;
  window.WebSocket = class extends WebSocket {
    constructor(...parts) {
      super(...parts);
      this.addEventListener("close", () => { timer ??= setTimeout(() => { lost.hidden = false; }, 2000); });
      this.addEventListener("message", () => { clearTimeout(timer); timer = null; lost.hidden = true; });
    }
  };
})();
