// Voila starts on the page's "load" event, which comes only after every cell has run. This lets it start at
// once, and holds back only its first question about the kernel, whose widgets do not exist yet.
{
  const parsed = new Promise((resolve) => document.addEventListener("DOMContentLoaded", resolve));
  const { addEventListener: listen, fetch: ask } = window;
  window.addEventListener = function (type, listener, ...options) {
    if (type !== "load" || !String(listener).includes("jupyterapp")) return listen.call(this ?? window, type, listener, ...options);
    window.addEventListener = listen;
    setTimeout(listener);
  };
  window.fetch = async (request, ...options) => {
    if (String(request.url ?? request).includes("/api/kernels/")) await parsed;
    return ask(request, ...options);
  };
}
