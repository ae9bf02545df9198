// Writes the view into the browser's address, and remembers that the story was seen.
const PAUSE_MS = 350; // Safari allows only 100 changes of the address in 30 seconds
const YEAR_SECONDS = 365 * 24 * 3600;

function initialize({ model }) {
  let timer = null;
  let written = "";

  function write() {
    timer = null;
    const query = model.get("query");
    if (query === written) return;
    written = query;
    const url = new URL(location);
    const token = url.searchParams.get("token");
    url.search = token === null ? query : `${query}&${new URLSearchParams({ token })}`;
    history.replaceState(history.state, "", url);
    timer = setTimeout(write, PAUSE_MS);
  }

  // A cookie, unlike local storage, still counts when the app next starts on another port.
  function remember() {
    const cookie = model.get("cookie");
    if (cookie) document.cookie = `${cookie}; max-age=${YEAR_SECONDS}; path=/; samesite=lax`;
  }

  model.on("change:query", () => timer ?? write());
  model.on("change:cookie", remember);
  write();
  remember();
}

export default { initialize };
