// Sorts and filters the register, and opens a pile. Text only ever enters the page as text nodes.
"use strict";
const details = JSON.parse(document.getElementById("details").textContent);
const [table, filters, dialog] = ["register", "filters", "pile"].map((id) => document.getElementById(id));
const rows = [...table.tBodies[0].rows];

function filled(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  element.append(...children);
  return element;
}
const tag = (name, attributes, ...children) => filled(document.createElement(name), attributes, children);
const shape = (name, attributes, ...children) =>
  filled(document.createElementNS("http://www.w3.org/2000/svg", name), attributes, children);

// Round numbers from zero to `most` or just past it, in about `count` steps.
function ticks(most, count) {
  const decade = 10 ** Math.floor(Math.log10(most / count));
  const step = [1, 2, 5, 10].map((n) => n * decade).find((each) => each * count >= most);
  return Array.from({ length: Math.ceil(most / step) + 1 }, (_, n) => Number((n * step).toPrecision(6)));
}

function logPlot(record, log) {
  const [left, top, width, height] = [30, 36, 118, 250];
  const across = ticks(Math.max(...log.values) || 1, 3);
  const down = ticks(Math.max(...record.depths) || 1, 8);
  const x = (value) => left + (width * Math.max(value, 0)) / across.at(-1);
  const y = (depth) => top + (height * depth) / down.at(-1);
  const parts = [shape("text", { x: left + width / 2, y: 12, class: "title" }, log.title)];
  for (const [from, to, tone] of record.bands) {
    parts.push(shape("rect", { x: left, y: y(from), width, height: Math.max(y(to) - y(from), 2), class: tone }));
  }
  for (const value of across) {
    parts.push(shape("path", { d: `M${x(value)} ${top}v${height}`, class: "grid" }));
    parts.push(shape("text", { x: x(value), y: top - 6 }, String(value)));
  }
  for (const depth of down) {
    parts.push(shape("path", { d: `M${left} ${y(depth)}h${width}`, class: "grid" }));
    parts.push(shape("text", { x: left - 4, y: y(depth) + 5, class: "depth" }, depth ? String(depth) : record.unit));
  }
  // Nothing is drawn across a gap.
  const known = (n) => log.values[n] != null && record.depths[n] != null;
  const steps = log.values.map((value, n) =>
    known(n) ? `${known(n - 1) ? "L" : "M"}${x(value).toFixed(1)} ${y(record.depths[n]).toFixed(1)}h0` : "",
  );
  parts.push(shape("path", { d: steps.join(""), class: "trace" }));
  return shape("svg", { viewBox: "0 0 162 294", role: "img", "aria-label": `${log.title} against depth` }, ...parts);
}

function recordSection(record) {
  const facts = record.facts.map(([name, value]) => tag("div", {}, tag("dt", {}, name), tag("dd", {}, value)));
  return tag(
    "section",
    {},
    tag("h3", { class: record.tone }, record.verdict),
    ...record.lines.map(([words, tone]) => tag("p", { class: tone }, words)),
    tag("dl", {}, ...facts),
    tag("div", { class: "logs" }, ...record.logs.map((log) => logPlot(record, log))),
  );
}

function openPile(number) {
  const row = details[number];
  const close = tag("button", { type: "button" }, "Close");
  close.addEventListener("click", () => dialog.close());
  const title = tag("h2", { id: "pile-title" }, `${row.title}: ${row.status}`);
  const body = row.records.length ? row.records.map(recordSection) : [tag("p", {}, "No record of this pile.")];
  dialog.replaceChildren(tag("div", {}, tag("header", {}, title, close), ...body));
  dialog.showModal();
  dialog.scrollTop = 0;
}

document.addEventListener("click", (event) => {
  const chosen = event.target.closest("[data-row]");
  if (chosen) openPile(chosen.dataset.row);
  else if (event.target === dialog) dialog.close();
});

const natural = new Intl.Collator("en", { numeric: true });
const headings = [...table.tHead.rows[0].cells];
headings.forEach((heading, column) =>
  heading.addEventListener("click", () => {
    const way = heading.getAttribute("aria-sort") === "ascending" ? -1 : 1;
    for (const other of headings) other.removeAttribute("aria-sort");
    heading.setAttribute("aria-sort", way > 0 ? "ascending" : "descending");
    const words = (row) => row.cells[column].textContent;
    const unknown = (row) => ["", "--"].includes(words(row));
    const compare = (a, b) => {
      if (heading.classList.contains("r")) return words(a) - words(b);
      const byState = column === 1 || column === 2 ? a.dataset.rank - b.dataset.rank : 0;
      return byState || natural.compare(words(a), words(b));
    };
    // What is unknown comes last, either way.
    table.tBodies[0].append(...[...rows].sort((a, b) => unknown(a) - unknown(b) || way * compare(a, b)));
  }),
);

function applyFilters() {
  const { find, ...chosen } = Object.fromEntries(new FormData(filters));
  const wanted = find.toLowerCase().split(/\s+/);
  for (const row of rows) {
    const lines = details[row.dataset.row].records.flatMap((record) => record.lines.map((line) => line[0]));
    const words = [...[...row.cells].map((cell) => cell.textContent), ...lines].join(" ").toLowerCase();
    const fits = Object.entries(chosen).every(([name, value]) => !value || row.dataset[name] === value);
    row.hidden = !(fits && wanted.every((word) => words.includes(word)));
  }
  const shown = rows.filter((row) => !row.hidden).length;
  document.getElementById("count").textContent = shown < rows.length ? `Showing ${shown} of ${rows.length}.` : "";
}
filters.hidden = false;
filters.addEventListener("input", applyFilters);
filters.addEventListener("submit", (event) => event.preventDefault());
addEventListener("beforeprint", () => document.querySelectorAll("details").forEach((each) => (each.open = true)));
