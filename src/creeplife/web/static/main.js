// The page: its parts, and which of them wait for which.

import {changed, setOptions} from "./dom.js";
import {LeaveOut} from "./leave-out.js";
import {Models, stemOf} from "./models.js";
import {TableInput} from "./table-input.js";
import {makeTabs} from "./tabs.js";
import {Task} from "./task.js";
import {labelUnits, switchUnits} from "./units.js";

const tables = ["tests", "tensile", "history", "future", "relaxation", "strain_life", "hold_tests"]
  .map((kind) => new TableInput(kind));
const [tests, tensile, history, future, relaxation, strainLife, holdTests] = tables;
const leaveOut = new LeaveOut();
const models = new Models();

const assess = new Task("assess", [tests, tensile], () => ({
  choices: {leave_out_rows: [...leaveOut.rows].sort(), leave_out_heats: [...leaveOut.heats].sort()},
  stem: tests.file && stemOf(tests.file),
}));

const withModel = (stem) => () => (models.chosen ? {files: {model: models.chosen.file}, stem: stem(models.chosen.stem)} : {});
const uses = [
  new Task("predict", [], withModel((stem) => stem)),
  new Task("damage", [history, future], withModel((stem) => `${history.file ? stemOf(history.file) : stem}-life`)),
  new Task("hold", [relaxation, strainLife, holdTests], withModel((stem) => `${stem}-hold`)),
  new Task("export", [], withModel((stem) => stem)),
];

function offerHeats(task, heats) {
  const select = task.field("heat");
  const named = heats.length > 1 ? heats.map((heat) => [heat, heat]) : [];
  setOptions(select, [["", "A new heat"], ...named]);
  select.closest("label").hidden = !named.length;
}

/** A model without a bound has the median only. The next model gets the usual reliability back. */
function offerReliability(task, hasBound) {
  const select = task.field("reliability");
  if (!hasBound) select.value = "0.5";
  else if (select.disabled) select.value = select.querySelector("[selected]").value;
  select.disabled = !hasBound;
}

function setStep(id, isOpen, isDone) {
  const step = document.querySelector(`#step-${id}`);
  step.classList.toggle("locked", !isOpen);
  step.classList.toggle("done", Boolean(isDone));
}

function refresh() {
  labelUnits();
  leaveOut.follow(tests);
  Object.assign(document.querySelector("#tensile .aside"), {className: tensile.file ? "aside set" : "aside", textContent: tensile.file?.name ?? "optional"});
  if (tests.reading) offerHeats(assess, tests.reading.listed.heats.filter((heat) => !leaveOut.heats.has(heat)));
  if (!tests.file) assess.forget();
  assess.refresh();
  models.follow(assess.current);
  document.querySelector("#tube").hidden = !history.reading?.meanings.some((each) => each.meaning === "pressure" && each.column);
  for (const task of uses) {
    if (models.chosen) {
      offerHeats(task, models.chosen.heats);
      offerReliability(task, models.chosen.has_bound);
    }
    task.refresh();
  }
  setStep("data", true, tests.file && (!tests.problem || tests.problem.question));
  setStep("reading", tests.file || tests.problem, tests.ready);
  setStep("assess", tests.reading && !tests.problem, assess.current);
  setStep("use", models.chosen);
}

document.querySelector("#units").oninput = async (event) => {
  const again = assess.current;
  switchUnits(event.target.value);
  await tests.read();
  if (again) assess.run();
};
tests.divert = (file) => /\.json$/i.test(file.name) && Boolean(models.open(file));
makeTabs(document.querySelector("[role=tablist]"));

for (const name of ["refresh", "input"]) document.addEventListener(name, refresh);
// A file dropped beside its place would otherwise replace the page.
for (const name of ["dragover", "drop"]) {
  document.addEventListener(name, (event) => event.dataTransfer.types.includes("Files") && event.preventDefault());
}
addEventListener("beforeunload", (event) => [assess, ...uses].some((task) => task.hasResult) && event.preventDefault());
changed();
