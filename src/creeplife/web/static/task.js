// A form that runs a task, and whose result counts only as long as its inputs are unchanged.

import {announce, callout, changed} from "./dom.js";
import {clearResult, filesOf, showResult} from "./findings.js";
import {Problem, ask} from "./server.js";
import {units} from "./units.js";

const identities = new WeakMap();
let lastIdentity = 0;

function identity(file) {
  if (!identities.has(file)) identities.set(file, ++lastIdentity);
  return identities.get(file);
}

/** What a choice has hidden does not count. */
const applies = (control) => !control.closest("[data-when][hidden], fieldset[hidden]");

const isChanged = (control) => control.type === "checkbox" ? control.checked
  : control.options ? control.selectedIndex !== Math.max(0, [...control.options].findIndex((each) => each.defaultSelected))
  : control.value !== control.defaultValue;

export class Task {
  /** The last result and its files, and the inputs that gave it. */
  #done = null;
  #running = null;
  #failed = null;

  /** `extras` gives further `choices` and `files`, and the `stem` for the names of downloads. */
  constructor(name, tables, extras) {
    Object.assign(this, {name, tables, extras, form: document.querySelector(`#${name}`)});
    const parts = [".run > button", ".working", ".problem", ".stale", ":scope > .result"];
    [this.start, this.working, this.problem, this.stale, this.place] = parts.map((part) => this.form.querySelector(part));
    this.form.onsubmit = (event) => (event.preventDefault(), this.run());
    this.working.querySelector("button").onclick = () => (this.#stop(), this.start.focus());
  }

  field = (name) => this.form.elements.namedItem(name);

  #usedTables = () => this.tables.filter((table) => (table.file || table.problem) && applies(table.box));

  #request() {
    const {choices = {}, files = {}, stem} = this.extras(), fields = {}, answers = {};
    for (const control of this.form.querySelectorAll("[name]")) {
      if (applies(control) && (control.type !== "checkbox" || control.checked)) fields[control.name] = control.value;
    }
    for (const table of this.#usedTables().filter((each) => each.file)) {
      [files[table.kind], answers[table.kind]] = [table.file, table.answers];
    }
    const all = {...choices, units: units(), fields, answers};
    return {choices: all, files, stem, key: JSON.stringify([all, Object.values(files).map(identity)])};
  }

  /** The result, if it belongs to the inputs as they are now. */
  get current() {
    return this.#done?.key === this.#request().key ? this.#done : null;
  }

  get hasResult() {
    return Boolean(this.#done);
  }

  refresh() {
    for (const part of this.form.querySelectorAll("[data-when]")) {
      const [name, values] = part.dataset.when.split("=");
      part.hidden = !values.split(",").includes(this.field(name).value);
    }
    // A setting in a closed group must not be forgotten.
    for (const group of this.form.querySelectorAll("details.counted")) {
      const count = [...group.querySelectorAll("[name]")].filter(isChanged).length + group.querySelectorAll(".filled").length;
      Object.assign(group.querySelector(".aside"), {className: "aside set", textContent: count ? `${count} set` : ""});
    }
    const {key} = this.#request();
    if (this.#running && this.#running.key !== key) this.#stop();
    if (this.#failed !== key) this.#clearProblem();
    const isStale = this.hasResult && this.#done.key !== key;
    this.stale.hidden = !isStale || Boolean(this.#running || this.#failed);
    this.place.inert = isStale;
    this.working.hidden = !this.#running;
    this.start.ariaDisabled = Boolean(this.#running) || this.#usedTables().some((table) => table.isReading);
    this.start.classList.toggle("primary", !this.hasResult || isStale);
  }

  #stop() {
    this.#running?.request.abort();
    this.#running = null;
    this.refresh();
  }

  #clearProblem() {
    this.#failed = null;
    this.problem.replaceChildren();
    for (const control of this.form.querySelectorAll("[aria-invalid]")) control.ariaInvalid = null;
  }

  /** The library names its arguments; the user knows them by their labels. */
  #showProblem({message, field}) {
    const label = (control) => control.closest("label").querySelector(".name")?.textContent;
    let control = field && this.field(field);
    if (control) message = `${label(control)}: ${message}`;
    else {
      message = message.replace(/\b(?:[a-z]+(?:_[a-z]+)+|alpha)\b(?![.'-]\w)/g, (name) => {
        const named = this.field(name) ?? this.field(`low_${name}`);
        control ||= named;
        return named ? `“${label(named)}”` : name;
      });
    }
    this.problem.replaceChildren(callout(message, "bad"));
    if (!control) return;
    control.ariaInvalid = "true";
    control.closest("details")?.setAttribute("open", "");
    control.focus();
  }

  #showProgress = ({share, step}) => {
    this.working.querySelector("progress").value = share;
    this.working.querySelector("span").textContent = `${step}…`;
  };

  async run() {
    if (this.start.ariaDisabled === "true") return;
    const {choices, files, stem, key} = this.#request(), request = new AbortController();
    this.#clearProblem();
    this.#running = {key, request};
    this.#showProgress({share: 0, step: "Starting"});
    this.refresh();
    try {
      const unsettled = this.#usedTables().find((table) => table.problem);
      if (unsettled) {
        unsettled.box.closest("details")?.setAttribute("open", "");
        throw new Problem({message: `${unsettled.box.ariaLabel}: the table could not be read yet. See the message beside it, or remove it.`});
      }
      const result = await ask(this.name, choices, files, {signal: request.signal, onProgress: this.#showProgress});
      this.#done = {key, stem, models: result.models, files: filesOf(result, stem)};
      showResult(this.place, result, this.#done.files);
      announce("The result is ready, below the button.");
    } catch (problem) {
      if (request.signal.aborted) return;
      this.#failed = key;
      const table = this.tables.find((each) => each.kind === problem.table);
      table?.report(problem);
      this.#showProblem(table ? {message: `${table.box.ariaLabel}: there is a question to answer, above.`} : problem);
    }
    this.#running = null;
    changed();
    if (!this.#failed) this.#reveal();
  }

  /** Bring the result into view, unless the user has gone elsewhere meanwhile. */
  #reveal() {
    const {top} = this.start.getBoundingClientRect();
    if (top > innerHeight / 2 && top < innerHeight) this.start.scrollIntoView({block: "start"});
  }

  forget() {
    this.#done = null;
    clearResult(this.place);
  }
}
