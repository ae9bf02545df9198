// Shows a banner when the page's kernel has ended or cannot be reached. The server is asked, and not the
// kernel, because a busy kernel does not answer.
addEventListener("DOMContentLoaded", async () => {
  const { baseUrl, kernelId } = JSON.parse(document.getElementById("jupyter-config-data").textContent);
  let failures = 0;
  while (true) {
    await new Promise((resolve) => setTimeout(resolve, 2000));
    const options = { cache: "no-store", signal: AbortSignal.timeout(15000) };
    const reply = await fetch(`${baseUrl}api/kernels/${kernelId}`, options).catch(() => null);
    if (reply?.status === 404) {
      document.body.dataset.cascKernel = "ended";
      return;
    }
    failures = reply?.ok && !window.cascSocketClosed ? 0 : failures + 1;
    document.body.dataset.cascKernel = failures > 1 ? "unreachable" : "";
  }
});

// The WebSocket can fail while the server still answers, for example behind a proxy.
window.WebSocket = class extends WebSocket {
  constructor(...parts) {
    super(...parts);
    this.addEventListener("close", () => (window.cascSocketClosed = true));
    this.addEventListener("message", () => (window.cascSocketClosed = false));
  }
};

// anywidget gives a widget 2 s to start, and after that drops all its updates. A busy computer needs longer.
{
  const timeout = AbortSignal.timeout.bind(AbortSignal);
  AbortSignal.timeout = (milliseconds) => timeout(milliseconds === 2000 ? 120000 : milliseconds);
}

// Gives up the page's place. Voila does so too, but only once the page has loaded, and not on phones.
addEventListener("pagehide", () => {
  const config = document.getElementById("jupyter-config-data");
  if (!config) return;
  const { baseUrl, kernelId } = JSON.parse(config.textContent);
  const form = new FormData();
  form.append("_xsrf", document.cookie.match(/\b_xsrf=([^;]*)/)?.[1] ?? "");
  navigator.sendBeacon(`${baseUrl}voila/api/shutdown/${kernelId}`, form);
});
