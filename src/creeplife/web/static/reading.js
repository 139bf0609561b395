// How a table was read, as controls that correct it; and the reader's questions, as buttons.

import {button, callout, element, setOptions} from "./dom.js";
import {sections} from "./findings.js";

const WORDS = {C: "°C", F: "°F", R: "°R", none: "None"};

function control(table, option, label, first, choices) {
  const given = table.answers[option];
  const options = [["", given ? "Decide for me" : first]];
  for (const choice of new Set([...choices, ...(given ? [given] : [])])) {
    if (choice === given || (choice !== first && WORDS[choice] !== first)) options.push([choice, WORDS[choice] ?? choice]);
  }
  const select = element("select", {ariaLabel: label, className: given ? "corrected" : ""});
  select.dataset.option = option;
  select.onchange = () => table.answer(option, select.value, label);
  return setOptions(select, options, given ?? "");
}

function meaningRow(table, {meaning, label, column, columns, unit, units}) {
  const name = label.toLowerCase();
  return element("div", {className: "meaning"},
    element("span", {}, label),
    control(table, `columns.${meaning}`, `Column for ${name}`, column ?? "None", columns),
    column && units.length ? control(table, `units.${meaning}`, `Unit of ${name}`, unit, units) : element("span", {className: "note"}, unit));
}

function optionField(table, {option, label, choices}) {
  let input = choices && control(table, option, label, "Decide for me", choices);
  if (!input) {
    input = element("input", {value: table.answers[option] ?? "", placeholder: "Decide for me"});
    input.dataset.option = option;
    input.onchange = () => table.answer(option, input.value.trim(), label);
    // Enter must not start the task of the form around it.
    input.onkeydown = (event) => void (event.key === "Enter" && (event.preventDefault(), input.onchange()));
  }
  return element("label", {className: "field"}, element("span", {className: "name"}, label), input);
}

function controls(table, reading) {
  const isFound = ({column, meaning}) => column || table.answers[`columns.${meaning}`];
  const rows = (meanings) => element("div", {className: "meanings"}, meanings.map((each) => meaningRow(table, each)));
  const more = element("details", {open: table.showsMore},
    element("summary", {}, "Other columns and reading options"),
    rows(reading.meanings.filter((each) => !isFound(each))),
    element("div", {className: "fields"}, reading.options.map((each) => optionField(table, each))));
  more.ontoggle = () => (table.showsMore = more.open);
  const found = rows(reading.meanings.filter(isFound));
  found.prepend(element("div", {className: "meaning head", ariaHidden: "true"},
    ["Read as", "Your column", "Its unit"].map((text) => element("span", {}, text))));
  return [found, !table.problem && reading.unused.length > 0 && element("p", {className: "note"}, `Not used: ${reading.unused.join(", ")}.`), more];
}

function offers(table, suggestions = []) {
  return suggestions.map(({option, value, label}) =>
    button(`${label}: ${WORDS[value] ?? value}`, () => table.answer(option, value, label)));
}

function problemBox(table, {message, question, suggestions, retry}) {
  const choices = question?.choices.map((value) =>
    button(WORDS[value] ?? value, () => table.answer(question.option, value, question.label))) ?? [];
  const buttons = [...choices, ...offers(table, suggestions), retry && button("Try again", () => table.read())].filter(Boolean);
  return element("div", {className: `callout ${question ? "question" : "bad"}`, role: "alert"},
    element("p", {}, message),
    buttons.length > 0 && element("div", {className: "buttons", role: "group", ariaLabel: question?.label ?? "Remedies"},
      question && element("strong", {}, question.label), buttons));
}

/** What the user has told the reader, each with a way to take it back. */
function answersGiven(table) {
  const chips = Object.entries(table.answers).map(([option, value]) => {
    const text = `${table.labels[option]}: ${WORDS[value] ?? value}`;
    return button(text, () => table.answer(option, ""), {className: "chip", ariaLabel: `Take back ${text}`});
  });
  return chips.length > 0 && element("div", {className: "buttons answers"}, element("span", {className: "note"}, "Your choices"), chips);
}

export function showReading(place, table) {
  const {reading, problem} = table;
  const focused = place.contains(document.activeElement) && document.activeElement;
  const read = reading && !problem;
  const [found, unused, more] = reading ? controls(table, reading) : [];
  const sheet = reading?.sheet ? `, sheet ${reading.sheet}` : "";
  const suggested = read ? offers(table, reading.suggestions) : [];
  place.replaceChildren(...[
    problem && problemBox(table, problem),
    read && reading.summary && element("p", {className: "summary"}, element("strong", {}, reading.summary), ` from ${table.file.name}${sheet}`),
    found,
    unused,
    read && sections(reading.html),
    ...(read ? reading.warnings.map((text) => callout(text, "caution")) : []),
    suggested.length > 0 && element("div", {className: "buttons"}, suggested),
    answersGiven(table),
    more,
  ].filter(Boolean));
  if (focused) {
    const options = [...place.querySelectorAll("[data-option]")];
    (options.find((each) => each.dataset.option === focused.dataset.option) ?? place.querySelector("button, select"))?.focus();
  }
}
