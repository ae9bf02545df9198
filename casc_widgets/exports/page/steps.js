// The run, and the plan at any of its frames. The page joins the scripts of this folder into one module.
const byId = (id) => document.getElementById(id);
const run = JSON.parse(byId("run").textContent);
const look = run.look;
const lastFrame = run.frames.length - 1;
const lastStep = run.frames[lastFrame].step;

const clamp = (value, low, high) => Math.min(Math.max(value, low), high);
const capital = (words) => words[0].toUpperCase() + words.slice(1);
const whole = (value) => value.toLocaleString("en");

// The largest of 1, 2 or 5 times a power of ten that is at most `limit`.
function roundBelow(limit) {
  const power = 10 ** Math.floor(Math.log10(limit));
  return power * ([5, 2].find((factor) => factor * power <= limit) ?? 1);
}

function rowsOf(table) {
  return table.names.map((name, row) => ({ name, row, place: table.places[row], present: table.present[row] }));
}

function planAt(index) {
  const workers = rowsOf(run.workers);
  const tasks = rowsOf(run.tasks);
  for (const frame of run.frames.slice(0, index + 1)) {
    for (const [row, task, style, ...place] of frame.workers) {
      Object.assign(workers[row], { task: tasks[task], style }, place.length ? { place } : {});
    }
    for (const [row, size, worth, label] of frame.tasks) Object.assign(tasks[row], { size, worth, label });
  }
  for (const task of tasks) {
    task.seats = run.tasks.seats[task.row];
    task.members = [];
  }
  for (const worker of workers) worker.task?.members.push(worker);
  const frame = run.frames[index];
  const moves = frame.moves.map(([row, source, target]) => ({
    worker: workers[row],
    source: tasks[source],
    target: tasks[target],
    crowdedOut: row === frame.out,
  }));
  return {
    workers: workers.filter((worker) => worker.present),
    tasks: tasks.filter((task) => task.present),
    moves,
  };
}
