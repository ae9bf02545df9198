// Paints a plan. Python decides every place and size, in pixels from the centre of the map.
const TURN = 2 * Math.PI;
const MOST_PATCHES = 80; // with more, painting everything is quicker

function rowsOf(bytes, columns) {
  const rows = [];
  for (let at = 0; at < bytes.byteLength; ) {
    const row = {};
    for (const column of columns) {
      row[column] = bytes.getFloat32(at, true);
      at += 4;
    }
    rows.push(row);
  }
  return rows;
}

function unpack(frame) {
  const workers = rowsOf(frame.workers, ["x", "y", "style", "task", "drawn", "busy", "wanting", "differing"]);
  const tasks = rowsOf(frame.tasks, ["x", "y", "radius", "seats", "staffed", "unreachable"]);
  for (const task of tasks) task.members = [];
  for (const worker of workers) tasks[worker.task]?.members.push(worker.style);
  for (const task of tasks) task.members.sort((a, b) => a - b);
  return { ...frame, workers: workers.filter((worker) => worker.drawn), tasks };
}

function coloursOf(element, look) {
  const css = getComputedStyle(element);
  const colours = { styles: look.styles.map((style) => (css.colorScheme === "dark" ? style.dark : style.colour)) };
  for (const name of ["ink", "muted", "faint", "paper"]) colours[name] = css.getPropertyValue(`--casc-${name}`);
  return colours;
}

// How far from its centre a mark can leave paint.
function extent(mark, plan) {
  return (mark.radius ?? 2 * plan.marker) + 2;
}

function looksAlike(mark, other) {
  for (const name in mark) {
    if (name === "members" ? String(mark.members) !== String(other.members) : mark[name] !== other[name]) return false;
  }
  return true;
}

// The squares in which two plans differ, or null if all must be painted. A step changes few marks of a crowded map.
function patches(before, plan) {
  if (!before || plan.lines || ["lines", "marker", "ring", "specks", "discs"].some((name) => before[name] !== plan[name])) return null;
  const squares = [];
  for (const kind of ["workers", "tasks"]) {
    if (before[kind].length !== plan[kind].length) return null;
    for (const [at, mark] of plan[kind].entries()) {
      const old = before[kind][at];
      if (looksAlike(mark, old)) continue;
      const half = Math.max(extent(mark, plan), extent(old, plan));
      squares.push({ x: mark.x, y: mark.y, half });
      if (old.x !== mark.x || old.y !== mark.y) squares.push({ x: old.x, y: old.y, half });
      if (squares.length > MOST_PATCHES) return null;
    }
  }
  return squares;
}

function paint(pen, plan, look, colours, inView) {
  const workers = plan.workers.filter(inView);
  const tasks = plan.tasks.filter(inView);

  function stroke(colour, width, alpha = 1) {
    pen.strokeStyle = colour;
    pen.lineWidth = width;
    pen.globalAlpha = alpha;
    pen.stroke();
  }

  function fill(colour, alpha = 1) {
    pen.fillStyle = colour;
    pen.globalAlpha = alpha;
    pen.fill();
  }

  function arc({ x, y }, radius, from = 0, to = 1) {
    pen.beginPath();
    pen.arc(x, y, radius, (from - 0.25) * TURN, (to - 0.25) * TURN);
  }

  function line(worker) {
    const task = plan.tasks[worker.task];
    if (!task || !inView(task)) return;
    const width = Math.max(plan.marker / 4, 1);
    pen.beginPath();
    pen.moveTo(worker.x, worker.y);
    pen.lineTo(task.x, task.y);
    if (worker.differing) stroke(colours.ink, 3 * width + 3, 0.12);
    pen.setLineDash(task.staffed ? [] : [4, 4]);
    stroke(colours.styles[worker.style], width, inView(worker) ? 0.6 : 0.16);
    pen.setLineDash([]);
  }

  function cross({ x, y, radius }) {
    const arm = 0.25 * radius + 1;
    pen.beginPath();
    for (const side of [arm, -arm]) {
      pen.moveTo(x - arm, y - side);
      pen.lineTo(x + arm, y + side);
    }
    stroke(colours.faint, Math.max(radius / 7, 1));
  }

  function ring(task) {
    const { radius, seats, members } = task;
    if (plan.discs && !members.length) {
      arc(task, radius);
      stroke(colours.faint, 1);
      return;
    }
    const width = plan.discs ? radius : radius * (1 - look.hole);
    const middle = radius - width / 2;
    const apart = !plan.discs && seats > 1 && seats <= look.mostSeatsApart;
    const gap = apart ? look.gap / 2 : 0;
    arc(task, radius + 1);
    fill(colours.paper);
    for (let seat = 0; seat < seats; ) {
      const style = members[seat];
      let end = seat + 1;
      while (!apart && end < seats && members[end] === style) end++;
      arc(task, middle, seat / seats + gap, end / seats - gap);
      if (style === undefined) stroke(colours.faint, width, 0.5);
      else stroke(colours.styles[style], width);
      seat = end;
    }
  }

  function marker({ x, y, style, busy }) {
    const colour = colours.styles[style];
    const radius = plan.marker * look.styles[style].size;
    if (plan.specks) {
      pen.fillStyle = busy ? colour : colours.muted;
      pen.globalAlpha = 0.75;
      pen.fillRect(x - 0.6 * radius, y - 0.6 * radius, 1.2 * radius, 1.2 * radius);
      return;
    }
    const size = busy ? radius : 0.8 * radius;
    pen.beginPath();
    for (const [right, up] of look.styles[style].corners) pen.lineTo(x + right * size, y - up * size);
    pen.closePath();
    if (busy && plan.lines) stroke(colours.paper, 2);
    fill(busy ? colour : colours.paper);
    if (!busy) stroke(colour, Math.max(radius / 5, 1));
  }

  pen.lineJoin = "round";
  for (const worker of workers.filter((worker) => worker.wanting)) {
    arc(worker, 1.9 * plan.marker);
    fill(colours.ink, 0.14);
  }
  if (plan.lines) plan.workers.forEach(line);
  else workers.forEach(marker); // From afar the teams matter most, so they lie on top.
  tasks.sort((a, b) => a.members.length - b.members.length);
  for (const task of tasks) (task.unreachable && !task.members.length ? cross : ring)(task);
  if (plan.lines) workers.forEach(marker);
}

function render({ model, el }) {
  el.classList.add("casc-picture");
  el.innerHTML = '<canvas aria-hidden="true"></canvas><div class="casc-notes" aria-hidden="true"></div>';
  const [canvas, notes] = el.children;
  const pen = canvas.getContext("2d");
  let size = { width: 0, height: 0 };
  let written = "";
  let request = 0;
  let colours = null; // none until all is painted at this size and in this theme

  function draw() {
    const frame = model.get("frame");
    const { width, height } = size;
    if (!frame.workers || !width || !height) return;
    const look = model.get("look");
    const reach = frame.ring;
    const inView = ({ x, y }) => Math.abs(x) < width / 2 + reach && Math.abs(y) < height / 2 + reach;
    const plan = unpack(frame);
    const squares = colours && patches(canvas.plan, plan);
    canvas.plan = plan; // Unlike SVG, a canvas could not otherwise be asked what it shows.
    const pixels = [width, height].map((side) => Math.round(side * devicePixelRatio));
    const resized = canvas.width !== pixels[0] || canvas.height !== pixels[1];
    if (resized) [canvas.width, canvas.height] = pixels;
    colours ??= coloursOf(el, look);
    if (squares && !resized) {
      for (const square of squares) paintSquare(square, plan, look, inView);
    } else {
      pen.reset();
      centre();
      paint(pen, plan, look, colours, inView);
    }
    if (frame.notes !== written) notes.innerHTML = written = frame.notes;
  }

  function centre() {
    pen.setTransform(devicePixelRatio, 0, 0, devicePixelRatio, canvas.width / 2, canvas.height / 2);
  }

  function paintSquare({ x, y, half }, plan, look, inView) {
    // In whole pixels of the screen, or its edges would show.
    const corner = (middle, side) => Math.floor((middle - half) * devicePixelRatio + side / 2);
    const side = Math.ceil(2 * half * devicePixelRatio) + 1;
    const box = [corner(x, canvas.width), corner(y, canvas.height), side, side];
    const touches = (mark) => Math.max(Math.abs(mark.x - x), Math.abs(mark.y - y)) < half + extent(mark, plan) + 2;
    pen.save();
    pen.resetTransform();
    pen.clearRect(...box);
    pen.beginPath();
    pen.rect(...box);
    pen.clip();
    centre();
    paint(pen, plan, look, colours, (mark) => touches(mark) && inView(mark));
    pen.restore();
  }

  function drawAfresh() {
    colours = null;
    drawSoon();
  }

  function drawSoon() {
    cancelAnimationFrame(request);
    request = requestAnimationFrame(draw);
  }

  const sizes = new ResizeObserver(([entry]) => {
    // The legend takes its room from the map. It keeps what it has taken, so that the map holds still.
    const legend = el.closest(":has(> .casc-map-legend)")?.querySelector(":scope > .casc-map-legend");
    if (legend) legend.style.minHeight = entry.contentRect.width === size.width ? `${legend.offsetHeight}px` : "";
    size = entry.contentRect;
    drawAfresh();
  });
  const themes = new MutationObserver(drawAfresh);
  sizes.observe(el);
  themes.observe(document.body, { attributeFilter: ["data-jp-theme-light"] });
  canvas.addEventListener("contextrestored", drawAfresh); // A browser that is short of memory may wipe it.
  model.on("change:frame", drawSoon);
  return () => {
    sizes.disconnect();
    themes.disconnect();
    cancelAnimationFrame(request);
  };
}

export default { render };
