// The potential at each step, with the current point.
const MOST_STAGES = 60;
const LETTER_WIDTH = 7;

class PotentialChart {
  svg = byId("chart");
  index = 0;

  // `choose` is called with the frame that the user points at.
  constructor(choose) {
    const point = (event) => {
      if (!event.buttons) return;
      const x = event.clientX - this.svg.getBoundingClientRect().left;
      choose(Math.round((lastFrame * (x - this.x(0))) / (this.x(Math.max(lastStep, 1)) - this.x(0))));
    };
    this.svg.onpointerdown = point;
    this.svg.onpointermove = point;
    const [first, last] = [0, lastFrame].map((index) => run.frames[index].scoreText);
    const bound = run.bound ? ` ${run.bound[1]}.` : "";
    this.svg.ariaLabel = `The ${run.scoreName} goes from ${first} at the start to ${last} at step ${whole(lastStep)}.${bound}`;
    this.layOut();
    new ResizeObserver(() => this.layOut()).observe(this.svg);
  }

  add(tag, attributes, text = "") {
    const element = document.createElementNS(this.svg.namespaceURI, tag);
    for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
    element.textContent = text;
    return this.svg.appendChild(element);
  }

  layOut() {
    const { width, height } = this.svg.getBoundingClientRect();
    const scores = run.frames.map((frame) => frame.score);
    const lowest = Math.min(...scores);
    const highest = Math.max(...scores, run.bound?.[0] ?? 0);
    const margin = 0.06 * (highest - lowest || highest || 1);
    const low = lowest < 0 ? lowest - margin : Math.max(lowest - margin, 0);
    const high = highest + 2.5 * margin;
    const tick = roundBelow((high - low) / 3);
    const ticks = [];
    for (let count = Math.ceil(low / tick); count * tick <= high; count++) ticks.push(count * tick);
    const labels = ticks.map((value) => value.toLocaleString("en", { maximumFractionDigits: 8 }));
    const left = 12 + LETTER_WIDTH * Math.max(...labels.map((label) => label.length));
    const right = Math.max(width - 14, left + 1);
    const top = 18;
    const bottom = Math.max(height - 20, top + 1);
    this.x = (step) => left + ((right - left) * step) / Math.max(lastStep, 1);
    this.y = (score) => bottom - ((bottom - top) * (score - low)) / (high - low);

    this.svg.replaceChildren();
    if (run.stages.length <= MOST_STAGES) this.addStages(top, bottom);
    this.add("path", { class: "axis", d: `M${left} ${top}V${bottom}H${right}` });
    ticks.forEach((value, at) => this.add("text", { x: left - 8, y: this.y(value) + 4, "text-anchor": "end" }, labels[at]));
    const stride = roundBelow(Math.max(lastStep / 2.5, 1));
    for (let step = 0; step <= lastStep; step += stride) {
      this.add("text", { x: this.x(step), y: height - 3, "text-anchor": "middle" }, step ? whole(step) : "Step 0");
    }
    if (run.bound) {
      const y = this.y(run.bound[0]);
      this.add("path", { class: "bound", d: `M${left} ${y}H${right}` });
      this.add("text", { x: left + 5, y: y - 4 }, run.bound[1]);
    }
    this.add("path", { class: "curve", d: this.curveUpTo(lastFrame) });
    this.soFar = this.add("path", { class: "so-far" });
    this.point = this.add("circle", { class: "point", r: 6 });
    this.show(this.index);
  }

  addStages(top, bottom) {
    run.stages.forEach(([title, end], number) => {
      const x = this.x(run.stages[number - 1]?.[1] ?? 0);
      const width = this.x(end) - x;
      if (number % 2 === 0) this.add("rect", { class: "stage", x, y: top, width, height: bottom - top });
      const name = [title, title.replace("Round ", "R")].find((name) => LETTER_WIDTH * name.length <= width);
      if (name) this.add("text", { x: x + width / 2, y: top - 5, "text-anchor": "middle" }, name);
    });
  }

  curveUpTo(index) {
    const frames = run.frames.slice(0, index + 1);
    return `M${frames.map(({ step, score }) => `${this.x(step)} ${this.y(score)}`).join("L")}`;
  }

  show(index) {
    this.index = index;
    this.soFar.setAttribute("d", this.curveUpTo(index));
    this.point.setAttribute("cx", this.x(run.frames[index].step));
    this.point.setAttribute("cy", this.y(run.frames[index].score));
  }
}
