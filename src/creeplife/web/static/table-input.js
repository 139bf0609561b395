// One table: dropped, chosen, pasted or the example; and the answers that say how to read it.

import {announce, changed} from "./dom.js";
import {showReading} from "./reading.js";
import {ask, example, snapshot} from "./server.js";
import {units} from "./units.js";

const TYPING_PAUSE_MS = 400;

const size = (bytes) => (bytes < 1e6 ? `${Math.ceil(bytes / 1e3)} kB` : `${(bytes / 1e6).toFixed(1)} MB`);

export class TableInput {
  file = null;
  answers = {};
  labels = {};
  /** The last reading that succeeded. Its controls stay while a correction is half made. */
  reading = null;
  problem = null;
  isReading = false;
  /** Counts the changes to the file and the answers. */
  version = 0;
  /** May take a file that is no table, and then returns true. */
  divert = () => false;
  #request = null;

  constructor(kind) {
    this.kind = kind;
    this.box = document.querySelector(`#table-${kind}`);
    this.place = document.querySelector(`#reading-${kind}`);
    this.#listen();
  }

  get ready() {
    return Boolean(this.file && this.reading && !this.problem && !this.isReading);
  }

  #part = (selector) => this.box.querySelector(selector);

  #listen() {
    const [picker, cells, drop] = ["input[type=file]", "textarea", ".drop"].map(this.#part);
    const actions = {
      choose: () => picker.click(),
      paste: () => this.#showCells(true),
      example: ({target}) => this.#load(example(target.dataset.file).then((file) => Object.assign(file, {about: target.dataset.about}))),
      remove: () => {
        cells.value = "";
        this.#showCells(false);
        this.#use(null);
        this.#part("button").focus();
      },
    };
    for (const button of this.box.querySelectorAll("[data-do]")) button.onclick = actions[button.dataset.do];
    picker.onchange = () => {
      this.take(picker.files[0]);
      picker.value = "";
    };
    cells.oninput = () => {
      // An edit of the cells keeps what was said about their columns, unless the header changes.
      const header = cells.value.split("\n", 1)[0], same = this.file?.header === header;
      const file = cells.value.trim() && Object.assign(new File([cells.value], "pasted cells"), {header});
      this.#use(file || null, same ? this.answers : {}, TYPING_PAUSE_MS);
    };
    drop.ondragover = () => drop.classList.add("over");
    drop.ondragleave = () => drop.classList.remove("over");
    drop.ondrop = ({dataTransfer: {files}}) => {
      drop.classList.remove("over");
      if (files.length > 1) this.#load(Promise.reject(new Error(`Those are ${files.length} files. Drop one at a time.`)));
      else this.take(files[0]);
    };
  }

  #showCells(shown) {
    const cells = this.#part("textarea");
    this.#part(".paste").hidden = !shown;
    this.#part("[data-do=paste]").ariaExpanded = shown;
    if (!shown) return;
    cells.focus();
    if (cells.value && this.file?.header === undefined) cells.oninput();
  }

  take(file) {
    if (file && !this.divert(file)) this.#load(snapshot(file));
  }

  async #load(coming) {
    this.#showCells(false);
    this.#use(null);
    const version = this.version;
    try {
      const file = await coming;
      if (version === this.version) this.#use(file);
    } catch (problem) {
      if (version === this.version) this.report({message: problem.message});
    }
  }

  #use(file, answers = {}, pause = 0) {
    Object.assign(this, {file, answers, reading: null, problem: null, version: this.version + 1});
    const [name, detail] = this.#part(".chosen").children;
    name.textContent = file?.name ?? "";
    detail.textContent = file ? file.about ?? size(file.size) : "";
    this.#part(".invite").hidden = Boolean(file);
    this.#part(".chosen").hidden = this.#part("[data-do=remove]").hidden = !file;
    this.box.classList.toggle("filled", Boolean(file));
    if (!pause || !file) this.place.replaceChildren();
    this.read(pause);
  }

  /** An empty value takes the answer back. */
  answer(option, value, label) {
    const answers = {...this.answers, [option]: value};
    if (!value) delete answers[option];
    // A unit was said of the column that had this meaning, not of the next one.
    if (option.startsWith("columns.")) delete answers[option.replace("columns.", "units.")];
    this.answers = answers;
    this.labels[option] = label;
    this.version++;
    this.read();
  }

  report(problem) {
    this.problem = problem;
    showReading(this.place, this);
    changed();
  }

  async read(pause = 0) {
    this.#request?.abort();
    const {signal} = (this.#request = new AbortController());
    this.place.ariaBusy = this.isReading = Boolean(this.file);
    changed();
    if (!this.file) return;
    await new Promise((resume) => setTimeout(resume, pause));
    const choices = {units: units(), fields: {table: this.kind}, answers: {[this.kind]: this.answers}};
    let problem = null;
    try {
      this.reading = await ask("read", choices, {[this.kind]: this.file}, {signal});
      announce(`${this.file.name} was read. ${this.reading.summary}`);
    } catch (error) {
      problem = error;
    }
    if (signal.aborted) return;
    this.place.ariaBusy = this.isReading = false;
    this.report(problem);
  }
}
