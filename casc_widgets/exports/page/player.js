// The controls, and the words about the current step.
const FAST_FROM = 120; // frames
const PAN_PIXELS = 60;
const DIRECTIONS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };

const map = new RunMap();
const chart = new PotentialChart(goTo);
const scrubber = byId("scrubber");
let current = 0;
let timer = null;

function show(index) {
  current = clamp(index, 0, lastFrame);
  const frame = run.frames[current];
  const plan = planAt(current);
  const count = `Step ${whole(frame.step)} of ${whole(lastStep)}`;
  byId("count").textContent = count;
  byId("score").textContent = `${capital(run.scoreName)} ${frame.scoreText}`;
  byId("sentence").textContent = frame.text;
  byId("ending").textContent = current === lastFrame ? run.ending : "";
  scrubber.value = current;
  scrubber.ariaValueText = count;
  // A button that is really disabled would lose the focus.
  for (const id of ["first", "back"]) byId(id).ariaDisabled = current === 0;
  for (const id of ["forward", "last"]) byId(id).ariaDisabled = current === lastFrame;
  const staffed = plan.tasks.filter((task) => task.label).length;
  map.canvas.ariaLabel =
    `A map on which ${whole(staffed)} of ${whole(plan.tasks.length)} tasks have a team. ` +
    'The table "The teams at this step" lists them.';
  map.show(plan);
  chart.show(current);
  listTeams();
}

function listTeams() {
  if (!byId("teams").open) return;
  const body = document.createElement("tbody");
  for (const task of map.plan.tasks.filter((task) => task.members.length)) {
    const row = body.insertRow();
    row.insertCell().textContent = task.name;
    row.insertCell().textContent = task.label ? task.worth : `0 (${look.legend.short})`;
    row.insertCell().textContent = task.members.map((worker) => worker.name).join(", ");
  }
  byId("teams").querySelector("tbody").replaceWith(body);
}

function goTo(index) {
  pause();
  show(index);
}

function pause() {
  clearTimeout(timer);
  timer = null;
  byId("play").textContent = "Play";
  byId("story").ariaLive = "polite";
}

function play() {
  byId("play").textContent = "Pause";
  byId("story").ariaLive = "off"; // A screen reader could not keep up.
  const next = current === lastFrame ? 0 : current + 1;
  if (next === lastFrame) return goTo(next);
  show(next);
  timer = setTimeout(play, Number(byId("speed").value));
}

function onKey(event) {
  if (event.altKey || event.ctrlKey || event.metaKey || event.target === byId("speed")) return;
  const target = { Home: 0, ArrowLeft: current - 1, ArrowRight: current + 1, End: lastFrame }[event.key];
  if (event.shiftKey && event.key in DIRECTIONS) map.pan(...DIRECTIONS[event.key].map((sign) => sign * PAN_PIXELS));
  else if (target !== undefined) goTo(target);
  else return;
  event.preventDefault();
}

if (run.hasRules) byId("chart-title").textContent = `The ${run.scoreName} at each step`;
byId("rules").hidden = !run.hasRules;
byId("subtitle").textContent = run.subtitle;
byId("abbreviations").textContent = run.abbreviations.join(" ");
byId("notes").textContent = run.notes.map((note) => `${note}.`).join(" ");
if (lastFrame >= FAST_FROM) byId("speed").selectedIndex = byId("speed").length - 1;
scrubber.max = lastFrame;
scrubber.oninput = () => goTo(Number(scrubber.value));
byId("play").onclick = () => (timer === null ? play() : goTo(current));
byId("first").onclick = () => goTo(0);
byId("back").onclick = () => goTo(current - 1);
byId("forward").onclick = () => goTo(current + 1);
byId("last").onclick = () => goTo(lastFrame);
byId("teams").ontoggle = listTeams;
document.onkeydown = onKey;
show(lastFrame); // A reader wants the plan first. Play begins again from the start.
