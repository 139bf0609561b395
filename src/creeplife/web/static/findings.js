// Showing a result: the sections as the report draws them, the charts, and the files to download.

import {callout, element} from "./dom.js";

const FILES = {
  "report.html": ["Report", "text/html"],
  "tables.xlsx": ["Workbook"],
  "results.json": ["Results as JSON"],
  "model.json": ["Model"],
  "closed-form.json": ["Closed-form model"],
  "answers.csv": ["Answers as CSV"],
};
let plotly;

/** The server's renderer has escaped all text in this HTML. */
export function sections(html) {
  const box = element("div", {className: "findings", innerHTML: html});
  for (const section of box.children) section.removeAttribute("id");
  // In the page they stand one level lower than in the report.
  for (const heading of box.querySelectorAll("h2, h3")) {
    const lower = element(heading.tagName === "H2" ? "h3" : "h4", {}, heading.textContent);
    heading.replaceWith(lower.textContent ? lower : "");
  }
  for (const table of box.querySelectorAll(".table")) table.tabIndex = 0;
  return box;
}

async function drawCharts(box) {
  for (const chart of box.querySelectorAll(".chart")) {
    plotly ??= new Promise((onload) => document.head.append(element("script", {src: "plotly.js", onload})));
    await plotly;
    if (!chart.isConnected) return;
    const {data, layout} = JSON.parse(chart.nextElementSibling.textContent);
    // On a narrow window a legend at the side would leave no room for the curves.
    if (box.clientWidth < 600) layout.legend = {...layout.legend, orientation: "h", y: 1.02, yanchor: "bottom"};
    await Plotly.newPlot(chart, data, layout, {displayModeBar: false, responsive: true});
  }
}

/** The result's files, named after `stem`. */
export function filesOf(result, stem) {
  const file = (name, text) => {
    const binary = atob(text), bytes = new Uint8Array(binary.length);
    for (let i = 0; i < bytes.length; i++) bytes[i] = binary.charCodeAt(i);
    return new File([bytes], `${stem}-${name}`, {type: FILES[name]?.[1] ?? "application/octet-stream"});
  };
  return Object.fromEntries(Object.entries(result.files).map(([name, text]) => [name, file(name, text)]));
}

function downloads(files) {
  const links = Object.entries(files).map(([name, file]) => {
    const [label = file.name] = FILES[name] ?? [];
    return element("a", {className: "download", href: URL.createObjectURL(file), download: file.name, title: file.name}, label);
  });
  const report = links[Object.keys(files).indexOf("report.html")];
  return links.length > 0 && element("div", {className: "downloads"},
    report && element("a", {className: "button primary", href: report.href, target: "_blank"}, "Read the full report"),
    element("div", {}, element("span", {}, "Download"), links));
}

export function clearResult(place) {
  for (const link of place.querySelectorAll("a[download]")) URL.revokeObjectURL(link.href);
  for (const chart of place.querySelectorAll(".js-plotly-plot")) Plotly.purge(chart);
  place.replaceChildren();
}

export function showResult(place, result, files = {}) {
  clearResult(place);
  const box = sections(result.html);
  box.firstElementChild.append(...result.warnings.map((text) => callout(text, "caution")), downloads(files) || "");
  place.append(box);
  drawCharts(box);
}
