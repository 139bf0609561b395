// The models to choose from: those of the current assessment, and one opened from a file.

import {announce, callout, changed, setOptions} from "./dom.js";
import {clearResult, showResult} from "./findings.js";
import {ask, snapshot} from "./server.js";
import {units} from "./units.js";

const ROLES = {"model.json": "Recommended", "closed-form.json": "Best closed form"};

export const stemOf = (file) => file.name.replace(/\.[^.]*$/, "").replaceAll(" ", "-");

export class Models {
  #select = document.querySelector("#model");
  #box = document.querySelector("#saved");
  #offered = {};
  #opened = null;
  #assessment = null;
  #wish = "model.json";

  constructor() {
    const picker = this.#box.querySelector("input");
    this.#box.querySelector("button").onclick = () => picker.click();
    picker.onchange = () => {
      if (picker.files[0]) this.open(picker.files[0]);
      picker.value = "";
    };
    this.#select.oninput = () => (this.#wish = this.#select.value);
  }

  /** Its `file`, `stem`, `heats` and `has_bound`; undefined if there is none. */
  get chosen() {
    return this.#offered[this.#select.value];
  }

  async open(chosen) {
    const [problem, place] = [".problem", ".result"].map((part) => this.#box.querySelector(part));
    this.#box.open = true;
    this.#opened = null;
    problem.replaceChildren();
    clearResult(place);
    changed();
    try {
      const file = await snapshot(chosen);
      const result = await ask("open-model", {units: units()}, {model: file});
      this.#opened = {...result.model, file, stem: stemOf(file), label: `${result.model.title}, from ${file.name}`};
      this.#wish = "opened";
      showResult(place, result);
      changed();
      announce(`${file.name} is open.`);
      this.#select.focus();
    } catch (error) {
      problem.replaceChildren(callout(error.message, "bad"));
    }
  }

  /** `assessment` is null while there is none of the present inputs. */
  follow(assessment) {
    if (assessment && assessment !== this.#assessment && this.#wish === "opened") this.#wish = "model.json";
    this.#assessment = assessment ?? this.#assessment;
    this.#offered = {};
    for (const [name, facts] of Object.entries(assessment?.models ?? {})) {
      const label = `${ROLES[name]}: ${facts.title}`;
      this.#offered[name] = {...facts, file: assessment.files[name], stem: assessment.stem, label};
    }
    if (this.#opened) this.#offered.opened = this.#opened;
    setOptions(this.#select, Object.entries(this.#offered).map(([key, {label}]) => [key, label]), this.#wish);
  }
}
