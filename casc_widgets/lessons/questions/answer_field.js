// A box and a button. The text is sent whole, and only on Enter or a click, so a half-typed answer costs no try.
function render({ model, el }) {
  el.innerHTML = `<form class="casc-answer">
    <input type="text" aria-label="Your answer" placeholder="Your answer" autocomplete="off">
    <button class="jupyter-button mod-primary">Check</button>
    <span class="casc-muted"></span>
  </form>`;
  const [box, check, help] = el.firstChild.children;
  box.value = model.get("text");
  box.maxLength = model.get("longest");
  help.textContent = model.get("help");
  const enable = () => (box.disabled = check.disabled = help.hidden = model.get("closed"));
  enable();
  model.on("change:closed", enable);
  box.dataset.lmSuppressShortcuts = "true"; // or JupyterLab would take the keys
  el.firstChild.addEventListener("submit", (event) => {
    event.preventDefault();
    model.send({ text: box.value });
  });
}

export default { render };
