// Draws the page's data. A user's text is only ever set as text, never as markup.
"use strict";

const LINE = 13; // Lengths are in pixels.
const LOW_BAR = 30;
const TALL_BAR = 60; // It has room to turn a name.
const GAP = 14;
const MAX_NAME = 180;
const DATE_SPACING = 100;
const NUMBER_SPACING = 80;
const CROWDED = 5; // Pieces on a machine.
const MAX_TALL_ROWS = 12;
const MAX_ZOOM = 1e6;
const MAX_DRAWN = 3000; // Pieces. Among more, one stands for all in its pixel.

const byId = (id) => document.getElementById(id);
const data = JSON.parse(byId("data").textContent);
const chart = byId("chart");
const tooltip = byId("tooltip");
const ruler = document.createElement("canvas").getContext("2d");
ruler.font = `11px ${getComputedStyle(chart).fontFamily}`;

const pieces = data.rows.flatMap(({ machine, pieces }, row) =>
  pieces.map((piece) => {
    const texts = [piece.job, machine, ...piece.details.map(([, text]) => text)];
    return { ...piece, machine, row, searched: folded(texts.join("\n")) };
  }),
);
const longest = data.rows.reduce((w, row) => Math.max(w, widthOf(row.machine)), 0);
const left = Math.min(longest, MAX_NAME) + 12;
const crowded = data.rows.some((row) => row.pieces.length > CROWDED);
const barHeight = crowded && data.rows.length <= MAX_TALL_ROWS ? TALL_BAR : LOW_BAR;
const rowHeight = barHeight + GAP;
const pieceOf = new WeakMap();

let view = { from: 0, span: data.end };
let width = 1; // Of the time axis.
let matches = null; // A set of pieces, during a search.
let current = null;
let dragged = null;

// Text

function folded(text) {
  return text.normalize("NFKD").replace(/\p{M}/gu, "").toLowerCase();
}

function widthOf(text) {
  return ruler.measureText(text).width;
}

// Cuts out the middle, as names often differ only at their ends.
function shortened(text, room) {
  if (widthOf(text) <= room) return text;
  const letters = [...text];
  for (let kept = Math.min(letters.length - 1, Math.floor(room / 4)); kept >= 4; kept--) {
    const head = Math.floor(kept / 2);
    const short = [...letters.slice(0, head), "…", ...letters.slice(head - kept)].join("");
    if (widthOf(short) <= room) return short;
  }
  return "";
}

// Returns a name in one line or two. An order number at its front is kept whole.
function linesOf(name, room, across) {
  if (widthOf(name) <= room) return [name];
  const [first, ...others] = name.trim().split(/\s+/);
  if (others.length && widthOf(first) <= room) {
    const rest = shortened(others.join(" "), room);
    if (rest && across >= 2 * LINE) return [first, rest];
    if (/\d/.test(first)) return [`${first}…`];
  }
  return [shortened(name, room)];
}

function fillTable(table, lines) {
  for (const [label, text] of lines) {
    const row = table.insertRow();
    row.appendChild(document.createElement("th")).textContent = label;
    row.insertCell().textContent = text;
  }
  return table;
}

// Drawing

function add(parent, tag, attributes, text = "") {
  const element = document.createElementNS(chart.namespaceURI, tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  element.textContent = text;
  return parent.appendChild(element);
}

const inView = (time) => view.from <= time && time <= view.from + view.span;
const xOf = (time) => left + Math.min(Math.max((time - view.from) / view.span, 0), 1) * width;

function timeAt(event) {
  const x = event.clientX - chart.getBoundingClientRect().left;
  return view.from + ((x - left) / width) * view.span;
}

function addLine(time, kind) {
  const x = xOf(time);
  if (inView(time)) add(chart, "line", { class: kind, x1: x, x2: x, y1: 0, y2: "100%" });
}

function numberTicks() {
  const least = (view.span * NUMBER_SPACING) / width;
  const power = 10 ** Math.floor(Math.log10(least));
  const step = power * [1, 2, 5, 10].find((factor) => factor * power >= least);
  const ticks = [];
  for (let k = Math.ceil(view.from / step); inView(k * step); k++) {
    ticks.push([k * step, String(Number((k * step).toPrecision(12))), ""]);
  }
  return ticks;
}

function dateTicks() {
  const visible = data.ticks.map((ticks) => ticks.filter(([time]) => inView(time)));
  const finest = visible.findLast((ticks) => ticks.length * DATE_SPACING <= width);
  // A tick at the end of a pause may crowd the one before it, and takes its place.
  return (finest ?? []).filter(
    ([time], k, all) => k + 1 === all.length || xOf(all[k + 1][0]) - xOf(time) >= DATE_SPACING,
  );
}

function drawAxis() {
  const axis = byId("axis");
  axis.replaceChildren();
  let previousDay = "";
  for (const [time, label, day] of data.ticks.length ? dateTicks() : numberTicks()) {
    addLine(time, "grid");
    add(axis, "text", { x: xOf(time), y: 25 }, label);
    if (day !== previousDay) add(axis, "text", { x: xOf(time), y: 9 }, day);
    previousDay = day;
  }
}

function drawPiece(piece) {
  const group = add(chart, "g", { class: "piece" });
  group.classList.toggle("faded", matches !== null && !matches.has(piece));
  group.classList.toggle("current", piece === current);
  pieceOf.set(group, piece);

  const top = piece.row * rowHeight + GAP / 2;
  const { fill } = data.palette[piece.colour];
  const bar = (kind, from, to, more) => {
    const size = { x: xOf(from), width: Math.max(xOf(to) - xOf(from), 1) };
    const visible = to >= view.from && from <= view.from + view.span;
    if (visible) add(group, "rect", { class: kind, y: top, height: barHeight, ...size, ...more });
  };
  const mark = (kind, time, y, shape, more) => {
    if (inView(time)) add(group, "path", { class: kind, d: `M${xOf(time)} ${y}${shape}`, ...more });
  };

  if (piece.work > piece.start) bar("setup", piece.start, piece.work);
  bar("work", piece.work, piece.end, { fill });
  const bottom = top + barHeight;
  if (piece.late) bar("late", Math.max(piece.due, piece.start), piece.end, { y: bottom, height: 5 });
  if (piece.release > 0) mark("release", piece.release, top, "l-4 -6h8z");
  if (piece.due !== null) mark("due", piece.due, bottom, "l4 4l-4 4l-4 -4z", { fill });
  drawName(group, piece, top);
}

function drawName(group, piece, top) {
  const [from, to] = [xOf(piece.work), xOf(piece.end)];
  const room = to - from;
  if (room < LINE - 2) return;

  const turned = room < barHeight && widthOf(piece.job) > room - 4;
  const [along, across] = turned ? [barHeight, room] : [room, barHeight];
  const lines = linesOf(piece.job, along - 4, across).filter(Boolean);
  const middle = `translate(${(from + to) / 2} ${top + barHeight / 2})`;
  const look = {
    class: data.palette[piece.colour].dark ? "on-dark" : "",
    transform: turned ? `${middle} rotate(-90)` : middle,
  };
  lines.forEach((line, k) => {
    add(group, "text", { ...look, y: (k - (lines.length - 1) / 2) * LINE }, line);
  });
}

function piecesToDraw() {
  const overlaps = (piece) => piece.end >= view.from && piece.start <= view.from + view.span;
  const shown = pieces.filter((p) => overlaps(p) || (p.due !== null && inView(p.due)));
  if (shown.length <= MAX_DRAWN) return shown;

  const byPixel = new Map();
  for (const piece of shown.filter(overlaps)) {
    const pixel = `${piece.row} ${Math.round(xOf(piece.start))} ${Math.round(xOf(piece.end))}`;
    if (!byPixel.has(pixel) || matches?.has(piece)) byPixel.set(pixel, piece);
  }
  return byPixel.values();
}

function draw() {
  chart.setAttribute("height", data.rows.length * rowHeight + 2);
  width = Math.max(chart.clientWidth - left, 1);
  chart.replaceChildren();
  tooltip.hidden = true;
  drawAxis();
  data.rows.forEach(({ machine }, row) => {
    const place = { class: "machine", x: left - 8, y: (row + 0.5) * rowHeight };
    add(add(chart, "text", place, shortened(machine, MAX_NAME)), "title", {}, machine);
  });
  for (const piece of piecesToDraw()) drawPiece(piece);
  if (data.bound !== null) addLine(data.bound, "bound");
}

// Hover

function hover(event) {
  const piece = pieceOf.get(event.target.closest(".piece"));
  chart.querySelector(".deadline")?.remove();
  tooltip.hidden = !piece;
  if (!piece) return;

  const name = document.createElement("strong");
  name.textContent = piece.job;
  const lines = [["machine", piece.machine], ...piece.details, ...piece.figures];
  tooltip.replaceChildren(name, fillTable(document.createElement("table"), lines));
  if (piece.due !== null) addLine(piece.due, "deadline");

  const beside = (at, size, room) => Math.max(at + 14 + size <= room ? at + 14 : at - 14 - size, 0);
  tooltip.style.left = "0"; // At the right edge it would be measured too narrow.
  tooltip.style.left = `${beside(event.clientX, tooltip.offsetWidth, innerWidth)}px`;
  tooltip.style.top = `${beside(event.clientY, tooltip.offsetHeight, innerHeight)}px`;
}

// Zoom

function show(from, span) {
  view = { from: Math.min(Math.max(from, 0), data.end - span), span };
  draw();
}

const allowedSpan = (span) => Math.min(Math.max(span, data.end / MAX_ZOOM), data.end);

function zoom(factor, around = view.from + view.span / 2) {
  const span = allowedSpan(view.span / factor);
  show(around - ((around - view.from) * span) / view.span, span);
}

function wheel(event) {
  if (event.ctrlKey || event.metaKey) {
    zoom(2 ** (-event.deltaY / 200), timeAt(event));
  } else if (Math.abs(event.deltaX) > Math.abs(event.deltaY)) {
    show(view.from + (event.deltaX / width) * view.span, view.span);
  } else {
    return;
  }
  event.preventDefault();
}

function drag(event) {
  if (!event.buttons) dragged = null;
  if (dragged === null) return hover(event);
  chart.setPointerCapture(event.pointerId);
  show(view.from + dragged - timeAt(event), view.span);
}

// Search

function search() {
  const words = folded(byId("search").value).split(/\s+/).filter(Boolean);
  const onlyLate = byId("only-late").checked;
  const fits = (p) => (p.late || !onlyLate) && words.every((word) => p.searched.includes(word));
  matches = words.length || onlyLate ? new Set(pieces.filter(fits)) : null;
  current = null;
  byId("matches").textContent = matches ? `${matches.size} of ${pieces.length} pieces` : "";
  draw();
}

function nextMatch() {
  if (!matches?.size) return;
  const found = [...matches];
  current = found[(found.indexOf(current) + 1) % found.length];
  const span = allowedSpan(8 * (current.end - current.start));
  show((current.start + current.end - span) / 2, span);
  chart.querySelector(".current")?.scrollIntoView({ block: "center" });
}

// Start

const present = {
  ".key.setup": pieces.some((piece) => piece.work > piece.start),
  ".key.release": pieces.some((piece) => piece.release > 0),
  ".key.due": pieces.some((piece) => piece.due !== null),
  ".key.late": pieces.some((piece) => piece.late),
  "#late-label": pieces.some((piece) => piece.late),
  ".key.bound": data.bound !== null,
};
for (const [selector, is] of Object.entries(present)) document.querySelector(selector).hidden = !is;
byId("axis-label").textContent = data.axis;
fillTable(byId("facts"), data.facts);

chart.addEventListener("pointerdown", (event) => {
  hover(event); // A finger cannot hover.
  dragged = timeAt(event);
});
chart.addEventListener("pointermove", drag);
chart.addEventListener("mouseleave", hover);
chart.addEventListener("wheel", wheel, { passive: false });
chart.addEventListener("dblclick", (event) => zoom(2, timeAt(event)));
byId("zoom-in").addEventListener("click", () => zoom(2));
byId("zoom-out").addEventListener("click", () => zoom(1 / 2));
byId("reset").addEventListener("click", () => show(0, data.end));
byId("search").addEventListener("input", search);
byId("search").addEventListener("keydown", (event) => event.key === "Enter" && nextMatch());
byId("only-late").addEventListener("change", search);
addEventListener("resize", draw);
draw();
