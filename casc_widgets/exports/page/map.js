// The map: one plan, at any zoom.
const MOVERS_NAMED_UP_TO = 4;
const NAMED_IN_VIEW_UP_TO = 24;
const LONGEST_NAME = 32;
const MOST_ZOOM = 128;

function shortened(name, longest) {
  const letters = [...name];
  return letters.length > longest ? `${letters.slice(0, longest - 1).join("")}…` : name;
}

class RunMap {
  canvas = byId("map");
  zoom = 1;
  centre = [0, 0];
  shown = [];

  constructor() {
    byId("zoom-in").onclick = () => this.zoomBy(2);
    byId("zoom-out").onclick = () => this.zoomBy(0.5);
    this.canvas.ondblclick = (event) => this.zoomBy(2, event);
    this.canvas.onwheel = (event) => {
      if (!event.ctrlKey && this.zoom === 1) return; // The page scrolls.
      event.preventDefault();
      this.zoomBy(2 ** clamp(-event.deltaY / 200, -0.5, 0.5), event);
    };
    this.canvas.onpointerdown = (event) => {
      this.canvas.setPointerCapture(event.pointerId);
      this.dragged = event;
    };
    this.canvas.onpointermove = (event) => {
      if (!this.canvas.hasPointerCapture(event.pointerId)) return this.nameNearest(event);
      if (event.pointerId !== this.dragged.pointerId) return;
      this.pan(this.dragged.clientX - event.clientX, this.dragged.clientY - event.clientY);
      this.dragged = event;
    };
    new ResizeObserver(() => this.draw()).observe(this.canvas);
    darkMode.addEventListener("change", () => this.draw());
  }

  // The width of the whole map, in pixels.
  get scale() {
    return this.zoom * Math.min(this.canvas.clientWidth, this.canvas.clientHeight);
  }

  show(plan) {
    this.plan = plan;
    this.draw();
  }

  // Zooms towards the pointer. A button has none, so it starts where the tasks are.
  zoomBy(factor, pointer) {
    const before = this.scale;
    if (!pointer && this.zoom === 1 && factor > 1 && this.plan.tasks.length) {
      const median = (values) => values.sort((a, b) => a - b)[values.length >> 1];
      this.centre = [0, 1].map((axis) => median(this.plan.tasks.map((task) => task.place[axis])));
    }
    this.zoom = clamp(this.zoom * factor, 1, MOST_ZOOM);
    const growth = pointer ? this.scale / before - 1 : 0;
    const right = (pointer?.offsetX ?? 0) - this.canvas.clientWidth / 2;
    const down = (pointer?.offsetY ?? 0) - this.canvas.clientHeight / 2;
    this.pan(growth * right, growth * down);
  }

  pan(right, down) {
    const limit = this.zoom === 1 ? 0 : 0.5;
    this.centre = [right, down].map((pixels, axis) => clamp(this.centre[axis] + pixels / this.scale, -limit, limit));
    this.draw();
  }

  nameNearest({ offsetX, offsetY }) {
    const under = this.shown.filter(({ x, y, radius }) => Math.hypot(x - offsetX, y - offsetY) <= radius + 3);
    this.canvas.title = under.slice(0, 8).map((mark) => mark.name).join("\n");
  }

  // Gives each worker and task its pixel and its radius, and returns the radius of a worker.
  place(width, height) {
    const scale = this.scale;
    const level = run.levels.find((level) => level.width * 1.19 >= scale) ?? run.levels.at(-1);
    const put = (mark, [x, y], radius) => {
      mark.x = width / 2 + (x - this.centre[0]) * scale;
      mark.y = height / 2 + (y - this.centre[1]) * scale;
      mark.radius = radius;
      const inFrame = mark.place.every((share) => Math.abs(share) <= 0.5); // A note counts the others.
      mark.inView = inFrame && mark.x > -radius && mark.x < width + radius && mark.y > -radius && mark.y < height + radius;
    };
    for (const worker of this.plan.workers) put(worker, worker.place, level.marker);
    for (const task of this.plan.tasks) put(task, level.moved[task.row] ?? task.place, level.ring * task.size);
    return level.marker;
  }

  draw() {
    const { clientWidth: width, clientHeight: height } = this.canvas;
    if (!this.plan || !width || !height) return;
    this.paint = new Painter(this.canvas, width, height);
    this.drawn = new Map();
    const marker = this.place(width, height);
    const workers = this.plan.workers.filter((worker) => worker.inView);
    const tasks = this.plan.tasks.filter((task) => task.inView).sort((a, b) => a.size - b.size);
    this.shown = [...tasks, ...workers];
    // On a crowded map the teams matter most, so there are no lines, and the workers lie underneath.
    const crowded = workers.length > look.linesUpTo && tasks.length > look.fewTasks;
    const joined = this.plan.workers.length > look.linesUpTo ? workers : this.plan.workers;
    if (crowded) workers.forEach((worker) => this.drawWorker(worker));
    else joined.forEach((worker) => this.drawLine(worker));
    for (const { worker, source, crowdedOut } of this.plan.moves) {
      if (!source || crowdedOut) continue;
      this.paint.leaves(worker, source);
      this.note("leaves");
    }
    tasks.forEach((task) => this.drawTask(task));
    if (!crowded) workers.forEach((worker) => this.drawWorker(worker));
    this.drawWorths(tasks);
    const halo = Math.max(1.9 * marker, 7);
    this.plan.moves.forEach((move) => this.drawMove(move, halo));
    if (run.nameAbove) this.drawNamesSideBySide();
    else this.drawNames(halo, width);
    if (run.kilometres) this.drawScaleBar(height);
    drawLegend(this.drawn);
    this.canvas.classList.toggle("zoomed", this.zoom > 1);
    byId("zoom-in").ariaDisabled = this.zoom === MOST_ZOOM;
    byId("zoom-out").ariaDisabled = this.zoom === 1;
  }

  note(kind, styles = []) {
    if (!this.drawn.has(kind)) this.drawn.set(kind, new Set());
    for (const style of styles) this.drawn.get(kind).add(style);
  }

  drawLine(worker) {
    if (!worker.task?.inView) return;
    this.paint.pen.globalAlpha = 0.55;
    this.paint.path(worker, worker.task);
    this.paint.stroke(this.paint.colours[worker.style], Math.max(worker.radius / 4.5, 1), worker.task.label ? [] : [4, 4]);
    this.paint.pen.globalAlpha = 1;
  }

  drawWorker(worker) {
    const { style, radius, task } = worker;
    this.paint.worker(worker, style, radius, !task);
    if (!task) this.note("idle", [style]);
    if (style !== look.plain) this.note(run.hasCircles ? "circles" : "utility", [style]);
    else if (run.hasCircles) this.note("no circle", [style]);
  }

  drawTask(task) {
    const styles = task.members.map((worker) => worker.style);
    if (styles.length || run.tasks.reachable[task.row]) {
      this.paint.ring(task, task.radius, task.seats, styles);
      this.note(task.label ? "team" : styles.length ? "short" : "empty", styles);
    } else {
      this.paint.unreachable(task, task.radius);
      this.note("unreachable");
    }
  }

  // The worth of a ring that lies under another is left out.
  drawWorths(tasks) {
    const labelled = tasks.filter((task) => task.label && task.radius >= look.smallestLabelledRing);
    labelled.forEach((task, at) => {
      const covers = (other) => Math.hypot(other.x - task.x, other.y - task.y) < other.radius + 0.4 * task.radius;
      if (labelled.slice(at + 1).some(covers)) return;
      this.paint.text(task.label, task, 0.64 * task.radius, { weight: 600, outlined: false });
    });
  }

  drawMove({ worker, target, crowdedOut }, halo) {
    if (crowdedOut) {
      this.paint.crowdedOut(worker, halo);
      this.note("crowded out");
      return;
    }
    this.paint.arc(worker, halo);
    this.paint.stroke(this.paint.ink, 2);
    if (!target) return;
    this.paint.joins(worker, target, halo, target.radius);
    this.note("joins");
  }

  // The names in the move's sentence, and all names if there are few. A name avoids the marks and the other names.
  drawNames(halo, width) {
    const moves = this.plan.moves.length <= MOVERS_NAMED_UP_TO ? this.plan.moves : [];
    const moving = moves.flatMap(({ worker, source, target }) => [worker, source, target]);
    const few = run.hasNames || this.shown.length <= NAMED_IN_VIEW_UP_TO;
    const box = ({ x, y }, across, up) => ({ x, y, across, up });
    const overlap = (a, b) => Math.abs(a.x - b.x) < a.across + b.across && Math.abs(a.y - b.y) < a.up + b.up;
    const taken = this.shown.map((mark) => box(mark, mark.radius, mark.radius));
    const names = [];
    const always = this.shown.filter((mark) => few || (run.hasTaskNames && mark.members));
    for (const mark of new Set([...always, ...moving].filter((mark) => mark?.inView))) {
      const name = shortened(mark.name, LONGEST_NAME);
      const weight = mark.members ? 700 : 400;
      this.paint.pen.font = `${weight} 13px system-ui, sans-serif`;
      const half = this.paint.pen.measureText(name).width / 2;
      const gap = (mark.members ? mark.radius : halo) + 2;
      const sides = [[0, -1], [0, 1], [1, 0], [-1, 0]].map(([right, down]) => {
        const x = clamp(mark.x + right * (gap + half), half + 2, width - half - 2);
        const side = box({ x, y: mark.y + down * (gap + 7) }, half, 7);
        const cost = taken.filter((other) => overlap(side, other)).length;
        return { ...side, cost: cost + 100 * names.filter((other) => overlap(side, other)).length };
      });
      const best = sides.sort((a, b) => a.cost - b.cost)[0];
      names.push(best);
      this.paint.text(name, best, 13, { weight });
    }
  }

  // With no places, every name has its own room. It is written once the zoom makes that room large enough.
  drawNamesSideBySide() {
    const room = run.nameAbove * this.scale;
    const size = clamp(room / 5.5, 9, 13);
    for (const mark of this.shown) {
      if (room < (mark.members ? 18 : 34)) continue;
      const fitted = (words, width) => shortened(words, Math.floor((width * room) / (0.52 * size)));
      if (mark.members) {
        const y = mark.y - Math.max(room + size / 2, 0.42 * room + 3.4 * size * (room >= 34));
        this.paint.text(fitted(mark.name, 2.1), { x: mark.x, y }, size + 1, { weight: 700 });
        continue;
      }
      const [first, ...rest] = mark.name.split(" ");
      const lines = [first, rest.join(" ")].filter(Boolean);
      const above = mark.task && mark.y < mark.task.y - 1;
      const top = above ? mark.y - mark.radius - (lines.length - 0.3) * size : mark.y + mark.radius + 0.8 * size;
      lines.forEach((line, at) => this.paint.text(fitted(line, 0.85), { x: mark.x, y: top + at * size }, size));
    }
  }

  drawScaleBar(height) {
    const perPixel = run.kilometres / this.scale;
    const length = roundBelow(100 * perPixel);
    const y = height - 12;
    this.paint.path({ x: 10, y }, { x: 10 + length / perPixel, y });
    this.paint.stroke(this.paint.ink, 2);
    this.paint.text(`${Number(length.toPrecision(1))} km`, { x: 10, y: y - 11 }, 12, { align: "left" });
  }
}
