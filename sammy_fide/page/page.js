"use strict";
// The configuration matrix. Only the lines in view exist, each a label and a canvas, so its cost does not grow with
// the number of features. Names reach the page through textContent alone.

const LINE_HEIGHT = 20; // as in the style sheet
const LINES_IN_VIEW = 34;
const HEADING_WIDTH = 15; // the least for a name that stands upright
const MOST_CANVAS_WIDTH = 16000; // device pixels; browsers leave wider canvases blank

const byId = (id) => document.getElementById(id);
const data = JSON.parse(byId("data").textContent);
const cells = Uint8Array.from(atob(data.cells), (character) => character.charCodeAt(0));
const bytesPerFeature = Math.ceil(data.shown / 8);
const allFeatures = data.features.map((_, feature) => feature);
const isSelected = (feature, row) => (cells[feature * bytesPerFeature + (row >> 3)] >> (row & 7)) & 1;
const formatted = (number) => number.toLocaleString("en");
const named = data.labels.length > 0;
const nameOf = (row) => data.labels[row] || String(row);
const fateOf = (row) => (data.fates[row] ? ` (${data.fates[row]})` : "");
const titleOf = (row) => (data.labels[row] || `Configuration ${row}`) + fateOf(row);
const colourOf = (row) => ({ changed: colours.changed, new: colours.good })[data.fates[row]] ?? colours.size;
const allRows = Array.from({ length: data.shown }, (_, row) => row);

let matching = allFeatures;
let chosenRow = null;
let firstLine = null;
let cellWidth, colours;

function element(tag, className, text = "") {
  return Object.assign(document.createElement(tag), { className, textContent: text });
}

function label(name, count) {
  const box = Object.assign(element("div", "label"), { title: name });
  box.append(element("span", "name", name), element("span", "count", count));
  return box;
}

function strip(paint, describe) {
  const canvas = element("canvas", "");
  const width = data.shown * cellWidth + LINE_HEIGHT; // with room for the ruler's last number
  const scale = Math.min(devicePixelRatio, MOST_CANVAS_WIDTH / width);
  canvas.width = width * scale;
  canvas.height = LINE_HEIGHT * scale;
  canvas.style.width = `${width}px`;
  const pen = canvas.getContext("2d");
  pen.scale(scale, scale);
  paint(pen);
  const rowAt = (event) => Math.min(data.shown - 1, Math.floor(event.offsetX / cellWidth));
  canvas.onmousemove = (event) => (canvas.title = describe(rowAt(event)));
  canvas.onclick = (event) => choose(rowAt(event));
  return canvas;
}

function featureLine(feature) {
  const name = data.features[feature];
  const paint = (pen) => {
    for (let row = 0; row < data.shown; row++) {
      const [on, off] = row === chosenRow ? [colours.bound, colours.line] : [colourOf(row), colours.off];
      pen.fillStyle = isSelected(feature, row) ? on : off;
      pen.fillRect(row * cellWidth, 1, cellWidth - 1, LINE_HEIGHT - 2);
    }
  };
  const describe = (row) => `${titleOf(row)}: ${name} is ${isSelected(feature, row) ? "" : "not "}selected`;
  const line = element("div", "line");
  line.append(label(name, formatted(data.counts[feature])), strip(paint, describe));
  return line;
}

function heading(row) {
  const box = Object.assign(element("div", "heading", nameOf(row)), { title: titleOf(row), onclick: () => choose(row) });
  if (data.fates[row]) box.style.color = colourOf(row);
  box.style.width = box.style.lineHeight = `${cellWidth}px`;
  return box;
}

function numbers() {
  const step = cellWidth >= 20 ? 1 : cellWidth >= 10 ? 5 : 10;
  const paint = (pen) => {
    pen.fillStyle = colours.soft;
    pen.font = "11px system-ui, sans-serif";
    pen.textAlign = step === 1 ? "center" : "left";
    for (let row = 0; row < data.shown; row += step) {
      pen.fillText(row, (row + (step === 1 ? 0.5 : 0)) * cellWidth, 14);
    }
  };
  return strip(paint, titleOf);
}

function drawRuler() {
  byId("ruler").replaceChildren(label("Feature", "selected in"), ...(named ? allRows.map(heading) : [numbers()]));
}

function drawLines(force) {
  const top = Math.floor(byId("matrix").scrollTop / LINE_HEIGHT) - 3;
  const first = Math.max(0, Math.min(top, matching.length - LINES_IN_VIEW));
  if (first === firstLine && !force) return;
  firstLine = first;
  const lines = byId("lines");
  lines.style.height = `${matching.length * LINE_HEIGHT}px`;
  lines.style.paddingTop = `${first * LINE_HEIGHT}px`;
  lines.replaceChildren(...matching.slice(first, first + LINES_IN_VIEW).map(featureLine));
}

function layOut() {
  const style = getComputedStyle(document.documentElement);
  const names = ["size", "bound", "line", "off", "soft", "changed", "good"];
  colours = Object.fromEntries(names.map((name) => [name, style.getPropertyValue(`--${name}`)]));
  const fitting = Math.floor((byId("matrix").offsetWidth - 380) / data.shown);
  cellWidth = Math.max(named ? HEADING_WIDTH : 6, Math.min(40, fitting));
  drawRuler();
  drawLines(true);
}

function filter() {
  const terms = byId("search").value.toLowerCase().split(",").map((term) => term.trim()).filter(Boolean);
  const isFound = (feature) => !terms.length || terms.some((t) => data.features[feature].toLowerCase().includes(t));
  const varies = (feature) => data.counts[feature] > 0 && data.counts[feature] < data.size;
  matching = allFeatures.filter((feature) => isFound(feature) && (!byId("varying").checked || varies(feature)));
  byId("matches").textContent = `${formatted(matching.length)} of ${formatted(allFeatures.length)} features`;
  byId("matrix").scrollTop = 0;
  drawLines(true);
}

function choose(row) {
  chosenRow = row < 0 ? null : row;
  byId("choice").selectedIndex = row + 1;
  const panel = byId("chosen");
  panel.hidden = chosenRow === null;
  if (chosenRow !== null) {
    const selected = allFeatures.filter((feature) => isSelected(feature, row));
    const [title, list] = panel.children;
    title.textContent = `${titleOf(row)} selects ${formatted(selected.length)} of the features`;
    list.replaceChildren();
    for (const feature of selected) list.append(element("li", "", data.features[feature]));
  }
  drawLines(true);
}

byId("ruler").classList.toggle("named", named);
byId("choice").append(new Option(""), ...allRows.map((row) => new Option(nameOf(row) + fateOf(row))));
byId("choice").onchange = () => choose(byId("choice").selectedIndex - 1);
byId("search").oninput = byId("varying").onchange = filter;
byId("matrix").onscroll = () => drawLines(false);
window.onresize = matchMedia("(prefers-color-scheme: dark)").onchange = layOut;
layOut();
filter();
