// Sorts and filters the station table, and keeps the map in step. The page is complete without it.

const table = document.getElementById("stations");
const search = document.getElementById("search");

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
    values: cells.map((text, i) => (text === "" ? null : columns[i].numeric ? Number(text.replace("inf", "Infinity")) : text)),
    text: plain(cells.filter((_, i) => !columns[i].numeric).join(" ")),
  };
});
for (const marker of document.querySelectorAll("#map [data-row]")) {
  stations[marker.dataset.row].marker = marker;
}

function sortBy({ cell, index, numeric }, sign) {
  const compare = numeric ? (a, b) => (a > b) - (a < b) : new Intl.Collator("en", { numeric: true }).compare;
  const sorted = [...stations].sort((one, other) => {
    const a = one.values[index], b = other.values[index];
    return a === null || b === null ? (a === null) - (b === null) : sign * compare(a, b);
  });
  table.tBodies[0].append(...sorted.map(station => station.row));
  for (const column of columns) column.cell.removeAttribute("aria-sort");
  cell.setAttribute("aria-sort", sign > 0 ? "ascending" : "descending");
}

function filter(query) {
  const { words, conditions, remarks } = parseFilter(query, columns);
  let shown = 0;
  for (const { row, marker, text, values } of stations) {
    const kept = words.every(word => text.includes(word)) && conditions.every(holds => holds(values));
    for (const element of [row, marker]) element?.toggleAttribute("hidden", !kept);
    shown += kept;
  }
  const unknown = words.filter(word => !stations.some(({ text }) => text.includes(word)));
  if (unknown.length) remarks.push(`no station's text has “${unknown.join("” or “")}”`);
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

// A browser reloads a page from disk when the reader comes back to it, so the view is stored.
// The history serves the Back button, and the tab's storage serves a station page's link home.
function storeView(view) {
  history.replaceState(view, "");
  try {
    sessionStorage.setItem(location.pathname, JSON.stringify(view));
  } catch {} // The reader's settings may forbid it.
}

function storedView() {
  try {
    return history.state ?? JSON.parse(sessionStorage.getItem(location.pathname));
  } catch {
    return null;
  }
}

if (stations.length > 1) {
  // Columns are stored by name, as a new run may have added some.
  const view = { query: "", sort: null, sign: 1, colour: null, ...storedView() };
  const nameOf = legend => columns[legend.dataset.column].cell.title;
  for (const column of columns) {
    const button = document.createElement("button");
    button.append(...column.cell.childNodes);
    column.cell.append(button);
    column.cell.addEventListener("click", () => {
      view.sign = view.sort === column.cell.title ? -view.sign : 1;
      view.sort = column.cell.title;
      sortBy(column, view.sign);
      storeView(view);
    });
    if (column.cell.title === view.sort) sortBy(column, view.sign);
  }

  const input = search.querySelector("input");
  search.hidden = false;
  input.addEventListener("input", () => {
    filter((view.query = input.value));
    storeView(view);
  });
  filter((input.value = view.query));

  if (legends.length > 1) {
    const select = document.createElement("select");
    select.setAttribute("aria-label", "Colour the stations by");
    // Otherwise the browser restores the choice by itself, and leaves the colours as they were.
    select.autocomplete = "off";
    select.append(...legends.map(legend => new Option(columns[legend.dataset.column].heading)));
    select.addEventListener("change", () => {
      view.colour = nameOf(legends[select.selectedIndex]);
      colourBy(legends[select.selectedIndex]);
      storeView(view);
    });
    select.selectedIndex = Math.max(0, legends.map(nameOf).indexOf(view.colour));
    colourBy(legends[select.selectedIndex]);
    legends[0].before(select);
  }
  // A link to a section starts a new entry in the history.
  addEventListener("hashchange", () => storeView(view));
}
