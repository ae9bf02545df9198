// A card for each file or sheet. Users' text enters the page only as text nodes.
const NOT_USED = "ignore";

function element(tag, properties = {}, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

// `options` are [value, text, tooltip]. The label also finds the menu again after a redraw.
function menu(label, options, value, onChange) {
  const items = options.map(([value, text, title = ""]) => element("option", { value, title }, text));
  const select = element("select", { onchange: () => onChange(select.value) }, ...items);
  select.value = value;
  select.setAttribute("aria-label", label);
  select.classList.toggle("casc-is-unused", value === NOT_USED || value === "");
  return select;
}

function columnMenus(model, sheet, column) {
  const meanings = model.get("choices").meanings[sheet.role];
  if (!meanings) return [];
  const send = (meaning, unit) => model.send({ role: sheet.role, column: column.key, meaning, unit });
  const where = `${column.key} in ${sheet.source}`;
  // The open menu explains each meaning. The closed one has room only for the name.
  const text = (name, help) => (name === column.meaning ? name : `${name}: ${help.split(". ")[0].replace(/\.$/, "")}`);
  const all = [[NOT_USED, "Not used for planning"], ...meanings];
  const options = all.map(([name, help]) => [name, text(name, help), help]);
  const menus = [menu(`Meaning of ${where}`, options, column.meaning, (meaning) => send(meaning, ""))];
  const units = meanings.find(([name]) => name === column.meaning)?.[2] ?? [];
  if (units.length) {
    const known = [...new Set([...units, column.unit])].filter(Boolean).map((unit) => [unit, unit]);
    const choices = [["", column.automatic], ...known];
    menus.push(menu(`Unit of ${where}`, choices, column.unit, (unit) => send(column.meaning, unit)));
  }
  return menus;
}

function card(model, sheet) {
  const tables = model.get("choices").tables.map((name) => [name, name]);
  const kind = menu(`Table in ${sheet.source}`, tables, sheet.table, (table) => model.send({ sheet: sheet.key, table }));
  const headers = sheet.columns.map((column) =>
    element("th", { scope: "col" }, column.header, ...columnMenus(model, sheet, column)),
  );
  const rows = sheet.rows.map(([number, ...cells]) =>
    element("tr", {}, element("th", { scope: "row" }, number), ...cells.map((cell) => element("td", {}, cell))),
  );
  const top = element("tr", {}, element("th", { scope: "col" }, "row"), ...headers);
  const table = element("table", { className: "casc-table" }, top, ...rows);
  const scroller = element("div", { className: "casc-preview-rows", tabIndex: 0 }, table);
  scroller.dataset.source = sheet.source;
  const detail = element("span", { className: "casc-muted" }, sheet.detail);
  const title = element("div", { className: "casc-sheet-title" }, kind, element("b", {}, sheet.source), detail);
  return element("div", { className: "casc-card" }, title, scroller);
}

function render({ model, el }) {
  el.classList.add("casc-previews", "casc-sheet-editor");

  function draw() {
    const focused = el.contains(document.activeElement) && document.activeElement.getAttribute("aria-label");
    const scrollers = () => [...el.querySelectorAll(".casc-preview-rows")];
    const scrolled = new Map(scrollers().map((rows) => [rows.dataset.source, rows.scrollLeft]));
    el.replaceChildren(...model.get("sheets").map((sheet) => card(model, sheet)));
    for (const rows of scrollers()) rows.scrollLeft = scrolled.get(rows.dataset.source) ?? 0;
    [...el.querySelectorAll("select")].find((select) => select.getAttribute("aria-label") === focused)?.focus();
  }
  model.on("change:sheets", draw);
  draw();
}

export default { render };
