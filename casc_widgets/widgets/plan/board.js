// The names on the board are one stop of the Tab key. The arrow keys move between them.
const NAME = "button[data-kind]";

function render({ model, el, signal }) {
  const folded = new Map(); // what the user has opened or closed, by the list's key
  const names = () => [...el.querySelectorAll(NAME)].filter((name) => !name.closest("details:not([open])"));
  const named = ([kind, id]) => names().filter(({ dataset }) => dataset.kind === kind && dataset.id === id);
  const keyOf = (name) => [name.dataset.kind, name.dataset.id];

  function makeStop(stop) {
    for (const name of el.querySelectorAll(NAME)) name.tabIndex = name === stop ? 0 : -1;
  }

  function mark() {
    const selected = named(model.get("selected"));
    for (const name of el.querySelectorAll("[aria-current]")) name.removeAttribute("aria-current");
    for (const name of selected) name.setAttribute("aria-current", "true");
    makeStop(el.querySelector(`${NAME}:focus`) ?? selected.at(-1) ?? names()[0]);
    return selected.at(-1);
  }

  function draw() {
    const focused = el.querySelector(`${NAME}:focus`);
    el.innerHTML = model.get("markup");
    for (const list of el.querySelectorAll("details")) list.open = folded.get(list.dataset.key) ?? list.open;
    if (focused) named(keyOf(focused)).at(-1)?.focus({ preventScroll: true });
    mark();
    if (el.querySelector(".casc-draft, .casc-changes")) el.scrollTop = 0;
  }

  function neighbour(name, key) {
    const all = names();
    const groups = all.filter((other, at) => other.closest("section, details") !== all[at - 1]?.closest("section, details"));
    const group = groups.findIndex((first) => first.closest("section, details").contains(name));
    const at = all.indexOf(name);
    return {
      ArrowDown: all[at + 1], ArrowUp: all[at - 1], ArrowRight: groups[group + 1], ArrowLeft: groups[group - 1],
      Home: all[0], End: all.at(-1),
    }[key];
  }

  el.addEventListener("click", ({ target }) => {
    const list = target.closest("summary")?.parentElement;
    if (list) folded.set(list.dataset.key, !list.open);
    const name = target.closest(NAME);
    if (name) model.send({ kind: name.dataset.kind, id: name.dataset.id });
  }, { signal });
  el.addEventListener("toggle", mark, { signal, capture: true });
  el.addEventListener("keydown", (event) => {
    const next = event.target.matches(NAME) && neighbour(event.target, event.key);
    if (!next) return;
    event.preventDefault();
    event.stopPropagation();
    makeStop(next);
    next.focus();
  }, { signal });
  model.on("change:markup", draw);
  model.on("change:selected", () => {
    const selected = mark();
    if (!el.contains(document.activeElement)) selected?.scrollIntoView({ block: "nearest" });
  });
  el.setAttribute("role", "group");
  el.setAttribute("aria-label", "The plan. The arrow keys move between the names, and Enter selects one");
  draw();
  model.set("shown", true);
  model.save_changes();
}

export default { render };
