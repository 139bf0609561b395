// The switch between °C, MPa and °F, ksi.

const SYMBOLS = {
  si: {temperature: "°C", stress: "MPa", time: "h", length: "mm"},
  us: {temperature: "°F", stress: "ksi", time: "h", length: "in"},
};
let current = "si";

export const units = () => current;

const isBare = (text) => /[\d.]\s*$/.test(text);

/** A value that carries its own unit is not in the label's. */
export function labelUnits() {
  for (const input of document.querySelectorAll("[data-dimension]")) {
    const label = input.closest("label");
    label.querySelector("[data-unit]").textContent = SYMBOLS[current][input.dataset.dimension];
    label.querySelector(".unit").hidden = input.value.trim() !== "" && !input.value.split(";").some(isBare);
  }
}

/** A number that was typed as °C must not turn into °F, so it gets its unit written after it. */
export function switchUnits(name) {
  for (const input of document.querySelectorAll("[data-dimension]")) {
    const [old, next] = [current, name].map((system) => SYMBOLS[system][input.dataset.dimension]);
    if (old === next) continue;
    input.value = input.value.split(";").map((part) => (isBare(part) ? `${part.trimEnd()} ${old}` : part)).join(";");
  }
  current = name;
}
