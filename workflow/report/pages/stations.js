// Sorts and filters the station table, and keeps the map in step. The page is complete without it.
"use strict";

const table = document.getElementById("stations");
const search = document.getElementById("search");
const plain = text => text.normalize("NFKD").replace(/\p{M}/gu, "").toLowerCase();
const toNumber = text => Number(text.replace("inf", "Infinity").replace(",", "."));

const columns = [...table.tHead.rows[0].cells].map((cell, index) => ({
  cell,
  index,
  heading: cell.textContent,
  numeric: cell.classList.contains("number"),
}));
const stations = [...table.tBodies[0].rows].map(row => {
  const cells = [...row.cells].map(cell => cell.textContent);
  return {
    row,
    cells,
    values: cells.map((text, i) => (text === "" ? null : columns[i].numeric ? toNumber(text) : text)),
    text: plain(cells.filter((_, i) => !columns[i].numeric).join(" ")),
  };
});
for (const marker of document.querySelectorAll("#map [data-row]")) {
  stations[marker.dataset.row].marker = marker;
}

function sortBy({ cell, index, numeric }) {
  const sign = cell.getAttribute("aria-sort") === "ascending" ? -1 : 1;
  const compare = numeric ? (a, b) => (a > b) - (a < b) : new Intl.Collator("en", { numeric: true }).compare;
  const sorted = [...stations].sort((one, other) => {
    const a = one.values[index], b = other.values[index];
    return a === null || b === null ? (a === null) - (b === null) : sign * compare(a, b);
  });
  table.tBodies[0].append(...sorted.map(station => station.row));
  for (const column of columns) column.cell.removeAttribute("aria-sort");
  cell.setAttribute("aria-sort", sign > 0 ? "ascending" : "descending");
}

const COMPARISONS = {
  "<": (a, b) => a < b,
  "<=": (a, b) => a <= b,
  ">": (a, b) => a > b,
  ">=": (a, b) => a >= b,
  "=": (a, b) => a === b,
};
// A condition whose number is still to be typed matches too.
const CONDITION = /([^<>=]*)([<>]=?|=)\s*(?:(-?(?:\d+[.,]?\d*|[.,]\d+))|[-.,]*$)/g;
const wordsOf = text => text.split(/\s+/).filter(Boolean);
const termsOf = text => plain(text).match(/[\p{L}\d]+|%/gu) ?? [];

// The column of numbers that has a word starting with each of these, in its heading or its name.
function columnCalled(words) {
  const terms = termsOf(words.join(" "));
  const fitting = columns.filter(({ cell, heading, numeric }) => {
    const own = termsOf(`${heading} ${cell.title}`);
    return numeric && terms.length && terms.every(term => own.some(word => word.startsWith(term)));
  });
  return fitting.find(({ heading }) => termsOf(heading).join() === terms.join()) ?? fitting[0];
}

// "porto mean kt > 0.5" is the word "porto" and a condition on the column "Mean Kt".
function parse(query) {
  const conditions = [], remarks = [];
  const rest = plain(query).replaceAll("−", "-").replace(CONDITION, (whole, before, sign, number) => {
    const words = wordsOf(before);
    const start = words.findIndex((_, i) => columnCalled(words.slice(i)));
    if (start < 0) {
      if (words.length && number) remarks.push(`no column of numbers is called “${words.at(-1)}”`);
      return whole;
    }
    if (number) {
      const { index, heading } = columnCalled(words.slice(start)), limit = toNumber(number);
      conditions.push(values => values[index] !== null && COMPARISONS[sign](values[index], limit));
      remarks.push(`${heading} ${sign} ${limit}`);
    }
    return ` ${words.slice(0, start).join(" ")} `;
  });
  return { words: wordsOf(rest).filter(word => word !== "and" || !conditions.length), conditions, remarks };
}

function filter() {
  const { words, conditions, remarks } = parse(search.querySelector("input").value);
  let shown = 0;
  for (const { row, marker, text, values } of stations) {
    const kept = words.every(word => text.includes(word)) && conditions.every(holds => holds(values));
    for (const element of [row, marker]) element?.toggleAttribute("hidden", !kept);
    shown += kept;
  }
  const count = `${shown} of ${stations.length} stations`;
  search.querySelector("output").textContent = [count, ...remarks].join("; ");
}

const legends = [...document.querySelectorAll("#map .legend")];

function colourBy(chosen) {
  const shades = chosen.dataset.shades.split(" "), { index, heading } = columns[chosen.dataset.column];
  for (const legend of legends) legend.hidden = legend !== chosen;
  stations.forEach(({ marker, cells }, row) => {
    if (!marker) return;
    const tooltip = marker.querySelector("title");
    marker.setAttribute("class", shades[row]);
    tooltip.textContent = tooltip.textContent.replace(/.*$/, `${heading}: ${cells[index] || "no value"}`);
  });
}

if (stations.length > 1) {
  for (const column of columns) {
    const button = document.createElement("button");
    button.append(...column.cell.childNodes);
    column.cell.append(button);
    column.cell.addEventListener("click", () => sortBy(column));
  }
  search.hidden = false;
  search.addEventListener("input", filter);
  // Going back from a station's page, the browser restores what was typed.
  addEventListener("pageshow", filter);
  filter();
  if (legends.length > 1) {
    const select = document.createElement("select");
    select.setAttribute("aria-label", "Colour the stations by");
    select.append(...legends.map(legend => new Option(columns[legend.dataset.column].heading)));
    select.addEventListener("change", () => colourBy(legends[select.selectedIndex]));
    legends[0].before(select);
  }
}
