// The shapes of the picture. The map and its legend are both drawn with them. Sizes are in pixels.
const TURN = 2 * Math.PI;
const darkMode = matchMedia("(prefers-color-scheme: dark)");

class Painter {
  // Clears the canvas, and gives it this size.
  constructor(canvas, width, height) {
    canvas.width = Math.round(width * devicePixelRatio);
    canvas.height = Math.round(height * devicePixelRatio);
    this.pen = canvas.getContext("2d");
    this.pen.scale(devicePixelRatio, devicePixelRatio);
    this.pen.lineJoin = "round";
    const css = getComputedStyle(document.documentElement);
    for (const name of ["paper", "ink", "muted", "faint", "seat", "leaving"]) {
      this[name] = css.getPropertyValue(`--${name}`);
    }
    this.colours = look.styles.map((style) => (darkMode.matches ? style.dark : style.colour));
  }

  stroke(colour, width, dashes = []) {
    this.pen.strokeStyle = colour;
    this.pen.lineWidth = width;
    this.pen.setLineDash(dashes);
    this.pen.stroke();
  }

  fill(colour) {
    this.pen.fillStyle = colour;
    this.pen.fill();
  }

  path(...points) {
    this.pen.beginPath();
    for (const { x, y } of points) this.pen.lineTo(x, y);
  }

  arc({ x, y }, radius, from = 0, to = 1) {
    this.pen.beginPath();
    this.pen.arc(x, y, radius, (from - 0.25) * TURN, (to - 0.25) * TURN);
  }

  text(words, { x, y }, size, { weight = 400, align = "center", outlined = true } = {}) {
    Object.assign(this.pen, { font: `${weight} ${size}px system-ui, sans-serif`, textAlign: align });
    Object.assign(this.pen, { textBaseline: "middle", fillStyle: this.ink, strokeStyle: this.paper, lineWidth: 4 });
    this.pen.setLineDash([]);
    if (outlined) this.pen.strokeText(words, x, y);
    this.pen.fillText(words, x, y);
  }

  worker(point, style, marker, idle) {
    const { size, corners } = look.styles[style];
    const radius = marker * size * (idle ? 0.8 : 1);
    this.path(...corners.map(([right, up]) => ({ x: point.x + right * radius, y: point.y - up * radius })));
    this.pen.closePath();
    if (!idle) this.stroke(this.paper, marker / 4);
    this.fill(idle ? this.paper : this.colours[style]);
    if (idle) this.stroke(this.colours[style], Math.max(marker / 5, 0.8));
  }

  ring(point, radius, seats, memberStyles) {
    const styles = [...memberStyles].sort((a, b) => a - b);
    const width = radius * (1 - look.hole);
    const apart = seats > 1 && seats <= look.mostSeatsApart;
    const gap = apart ? look.seatGap / 2 : 0;
    const segment = (from, to, colour) => {
      this.arc(point, radius - width / 2, from / seats + gap, to / seats - gap);
      this.stroke(colour, width);
    };
    this.arc(point, 1.08 * radius);
    this.fill(this.paper);
    if (apart) for (let seat = styles.length; seat < seats; seat++) segment(seat, seat + 1, this.seat);
    else segment(styles.length, seats, this.seat);
    styles.forEach((style, seat) => segment(seat, seat + 1, this.colours[style]));
  }

  cross({ x, y }, arm, colour, width) {
    this.path({ x: x - arm, y: y - arm }, { x: x + arm, y: y + arm });
    this.pen.moveTo(x - arm, y + arm);
    this.pen.lineTo(x + arm, y - arm);
    this.stroke(colour, width);
  }

  unreachable(point, radius) {
    this.cross(point, 0.45 * radius, this.muted, Math.max(radius / 8, 0.5));
  }

  crowdedOut(point, radius) {
    this.cross(point, 0.6 * radius, this.leaving, 2.5);
  }

  leaves(from, to) {
    this.path(from, to);
    this.stroke(this.leaving, 2.5, [5, 4]);
  }

  // An arrow that leaves room for the marks at both ends.
  joins(from, to, fromRadius = 0, toRadius = 0) {
    const angle = Math.atan2(to.y - from.y, to.x - from.x);
    const along = ({ x, y }, length, turn = 0) => ({
      x: x + length * Math.cos(angle + turn),
      y: y + length * Math.sin(angle + turn),
    });
    const tip = along(to, -toRadius);
    if (Math.hypot(to.x - from.x, to.y - from.y) > fromRadius + toRadius + 8) {
      this.path(along(from, fromRadius), along(tip, -8));
      this.stroke(this.ink, 3);
    }
    this.path(tip, along(tip, -12, 0.42), along(tip, -12, -0.42));
    this.fill(this.ink);
  }
}

// `drawn` maps each kind of mark on the map to the styles in which it appears.
function drawLegend(drawn) {
  const items = Object.keys(look.legend).filter((kind) => drawn.has(kind)).map((kind) => {
    const styles = [...drawn.get(kind)].sort((a, b) => a - b);
    const cells = kind === "circles" || kind === "utility" ? styles.length : 1;
    const canvas = document.createElement("canvas");
    const width = 6 + 16 * cells;
    canvas.style.width = `${width}px`;
    canvas.ariaHidden = "true";
    const paint = new Painter(canvas, width, 20);
    const [left, centre, right] = [0, 11, 22].map((x) => ({ x, y: 10 }));
    if (kind === "team") paint.ring(centre, 9, 4, [styles[0], styles[0], styles[0], styles.at(-1)]);
    else if (kind === "short" || kind === "empty") paint.ring(centre, 7, 4, styles.slice(0, 1));
    else if (kind === "unreachable") paint.unreachable(centre, 9);
    else if (kind === "crowded out") paint.crowdedOut(centre, 9);
    else if (kind === "joins" || kind === "leaves") paint[kind](left, right);
    else if (kind === "idle") paint.worker(centre, styles[0], 6, true);
    else styles.forEach((style, at) => paint.worker({ x: 11 + 16 * at, y: 10 }, style, 5.5, false));
    const item = document.createElement("li");
    item.append(canvas, look.legend[kind]);
    return item;
  });
  byId("legend").replaceChildren(...items);
}
