// Sends the files chosen in, or dropped on, a `.casc-upload` to the kernel through its hidden text box.
// The kernel hears their size first and may say no, and then gets them in pieces: one message past the
// server's limit would cut the page off.
(() => {
  if (window.cascUploads) return;
  window.cascUploads = true;
  const PIECE = 1_500_000;
  const latest = new WeakMap();
  let serial = 0;

  // Resolves to whether the kernel wants more.
  async function send(box, files, message) {
    if (latest.get(box) !== files) return false;
    const ticket = (serial = Math.max(serial + 1, Date.now()));
    const channel = box.querySelector(".casc-upload-channel input");
    channel.value = JSON.stringify({ ...message, ticket });
    channel.dispatchEvent(new Event("input", { bubbles: true }));
    while (box.isConnected && latest.get(box) === files) {
      const [answered, verdict] = box.querySelector(".casc-upload-reply").textContent.trim().split(" ");
      if (Number(answered) === ticket) return verdict === "more";
      await new Promise((resolve) => setTimeout(resolve, 10));
    }
    return false;
  }

  const base64 = (blob) =>
    new Promise((resolve, reject) => {
      const reader = new FileReader();
      reader.onload = () => resolve(reader.result.slice(reader.result.indexOf(",") + 1));
      reader.onerror = reject;
      reader.readAsDataURL(blob);
    });

  async function upload(box, files) {
    if (!files.length) return;
    latest.set(box, files);
    const size = files.reduce((sum, file) => sum + file.size, 0);
    if (!(await send(box, files, { kind: "begin", size, names: files.map((file) => file.name) }))) return;
    for (const [index, file] of files.entries()) {
      for (let at = 0; at < file.size; at += PIECE) {
        const data = await base64(file.slice(at, at + PIECE)).catch(() => null);
        const message = data === null ? { kind: "unreadable", index } : { kind: "piece", index, data };
        if (!(await send(box, files, message))) return;
      }
    }
    await send(box, files, { kind: "end" });
  }

  function on(type, handle) {
    const listener = (event) => {
      const box = event.target.closest?.(".casc-upload");
      if (box) handle(box, event);
    };
    document.addEventListener(type, listener, true);
  }

  on("change", (box, { target }) => {
    if (target.type !== "file") return;
    upload(box, [...target.files]);
    target.value = ""; // so that the same file, once mended, can be chosen again
  });
  on("dragover", (box, event) => {
    event.preventDefault();
    event.stopPropagation();
  });
  on("drop", (box, event) => {
    event.preventDefault();
    event.stopPropagation();
    upload(box, [...event.dataTransfer.files]);
  });
})();
