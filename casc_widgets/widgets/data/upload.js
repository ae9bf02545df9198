// The kernel first learns the size of the files, and may refuse them. Then it gets them in pieces.
const PIECE_BYTES = 1_500_000;

function render({ model, el }) {
  el.classList.add("casc-upload");
  el.innerHTML = `
    <label class="casc-drop" title="Choose files, or drop them here">
      <input type="file" multiple accept="${model.get("accept")}" aria-label="Upload files">
      <b><i class="fa fa-upload"></i> Choose files</b> or drop them
      <small>Workbook, CSV, zip, GeoJSON or KML, up to ${model.get("limit")}</small>
    </label>
    <progress class="casc-hidden"></progress>`;
  const input = el.querySelector("input");
  const bar = el.querySelector("progress");
  let awaited = null;

  // Resolves to whether the kernel wants more. A newer upload takes the place of one that is waiting.
  function ask(message, buffers = []) {
    return new Promise((resolve) => {
      awaited = { id: Math.random(), resolve };
      model.send({ ...message, id: awaited.id }, undefined, buffers);
    });
  }
  model.on("msg:custom", ({ id, more }) => {
    if (id !== awaited?.id) return;
    bar.classList.toggle("casc-hidden", !more);
    awaited.resolve(more);
  });

  let latest = null;
  async function upload(files) {
    if (!files.length) return;
    latest = files;
    const size = files.reduce((sum, file) => sum + file.size, 0);
    bar.value = 0;
    bar.max = Math.max(size, 1);
    if (!(await ask({ kind: "begin", size, names: files.map((file) => file.name) }))) return;
    for (const [index, file] of files.entries()) {
      for (let at = 0; at < file.size; at += PIECE_BYTES) {
        const piece = await file.slice(at, at + PIECE_BYTES).arrayBuffer().catch(() => null);
        if (latest !== files) return;
        if (!piece) return ask({ kind: "unreadable", index });
        if (!(await ask({ kind: "piece", index }, [piece]))) return;
        bar.value += piece.byteLength;
      }
    }
    await ask({ kind: "end" });
  }

  input.onchange = () => {
    upload([...input.files]);
    input.value = ""; // so that the same file can be chosen again after it is corrected
  };
  el.ondragover = el.ondrop = (event) => {
    event.preventDefault();
    event.stopPropagation();
    if (event.type === "drop") upload([...event.dataTransfer.files]);
  };
}

export default { render };
