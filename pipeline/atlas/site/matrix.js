// The front page: the totals, and the matrix of all pairs with a search.
"use strict";

// The least number of invariants for each shade.
const SHADES = [0, 1, 2, 3, 4, 6];

// For each constraint, its pairs by the index of the other one.
const PARTNERS = CATALOGUE.constraints.map(() => new Map());
for (const pair of CATALOGUE.pairs) {
  PARTNERS[pair.first].set(pair.second, pair);
  PARTNERS[pair.second].set(pair.first, pair);
}

function shadeOf(count) {
  return `shade${SHADES.findLastIndex((least) => count >= least)}`;
}

function totals() {
  const { constraints, pairs, invariants } = CATALOGUE;
  const complete = pairs.filter((pair) => pair.status === "complete").length;
  const figures = [
    [constraints.length, "constraints"],
    [pairs.length, "pairs"],
    [invariants, "proved invariants"],
    [complete, "pairs complete for every n"],
  ];
  const item = ([count, label]) =>
    html(
      "li",
      {},
      html("b", {}, count.toLocaleString("en")),
      " ",
      html("span", {}, typeset(label)),
    );
  return html("ul", { class: "totals" }, figures.map(item));
}

function matrixLegend(colour) {
  const item = (look, symbol, label) =>
    html("li", {}, html("span", { class: `swatch ${look}` }, symbol), typeset(label));
  if (colour === "status") {
    return Object.entries(STATUSES).map(([look, { symbol, label }]) => item(look, symbol, label));
  }
  return SHADES.map((least, index) => {
    const most = SHADES[index + 1] - 1;
    return item(
      shadeOf(least),
      "",
      most === least ? `${least}` : least + (most ? `–${most}` : "+"),
    );
  });
}

function matrixCell(row, column, colour) {
  const [first, second] = [row, column].map((index) => CATALOGUE.constraints[index].name);
  const cell = (look, href, title, symbol) =>
    html(
      "td",
      {},
      html("a", { class: look, href, title, "aria-label": title, tabindex: -1 }, symbol),
    );
  if (row === column) return cell("itself", address({ constraint: first }), first, "◇");
  const pair = PARTNERS[row].get(column);
  if (!pair) return html("td");
  const { symbol, label } = STATUSES[pair.status];
  const title = `${first} with ${second}: ${counted(pair.count, "invariant")}, ${label}`;
  const href = pairAddress(row, column);
  if (colour === "status") return cell(pair.status, href, title, symbol);
  return cell(shadeOf(pair.count), href, title, pair.count);
}

// The matrix is one stop for the Tab key. Inside it the arrow keys move from cell to cell.
function moveInMatrix(event) {
  const [step, cell] = [ARROWS[event.key], event.target.closest("td")];
  if (!step || !cell || event.altKey) return;
  event.preventDefault();
  let [column, row] = [cell.cellIndex, cell.parentNode.rowIndex];
  let next;
  do {
    [column, row] = [column + step[0], row - step[1]];
    next = event.currentTarget.rows[row]?.cells[column];
  } while (next?.matches("td:empty"));
  const link = next?.matches("td") && next.firstChild;
  if (!link) return;
  [event.target.tabIndex, link.tabIndex] = [-1, 0];
  link.focus();
}

// Marks the two names that belong to the cell under the pointer or the focus.
function markNames({ target, currentTarget: table }) {
  table.querySelectorAll(".current").forEach((name) => name.classList.remove("current"));
  const cell = target.closest("td");
  if (!cell) return;
  cell.parentNode.cells[0].classList.add("current");
  table.rows[0].cells[cell.cellIndex].classList.add("current");
}

// The first word of `search` picks the rows, and the second the columns.
function matrixTable(search, colour) {
  const [rowWord = "", columnWord = ""] = search.toLowerCase().match(/[^\s,]+/g) ?? [];
  const named = (word) =>
    [...CATALOGUE.constraints.keys()].filter((index) =>
      CATALOGUE.constraints[index].name.toLowerCase().includes(word),
    );
  const [rows, columns] = [named(rowWord), named(columnWord)];
  if (!rows.length || !columns.length) {
    const word = rows.length ? columnWord : rowWord;
    return html("p", { role: "status" }, `No constraint has “${word}” in its name.`);
  }
  const heading = (index, scope) => {
    const { name } = CATALOGUE.constraints[index];
    const link = { href: address({ constraint: name }), title: name, tabindex: -1 };
    return html("th", { scope }, html("a", link, breakable(name)));
  };
  const line = (row) => {
    const cells = columns.map((column) => matrixCell(row, column, colour));
    return html("tr", {}, heading(row, "row"), cells);
  };
  const headings = columns.map((column) => heading(column, "col"));
  const table = html(
    "table",
    { class: "matrix", onkeydown: moveInMatrix, onmouseover: markNames, onfocusin: markNames },
    html("thead", {}, html("tr", {}, html("th"), headings)),
    html("tbody", {}, rows.map(line)),
  );
  table.querySelector("td a")?.setAttribute("tabindex", 0);
  return table;
}

function matrixView(parameters) {
  const state = {
    search: parameters.get("search") ?? "",
    colour: parameters.get("colour") === "status" ? "status" : "count",
  };
  const [legend, frame] = [html("ul", { class: "legend" }), html("div", { class: "scrolls" })];
  const draw = () => {
    replaceContent(legend, matrixLegend(state.colour));
    replaceContent(frame, matrixTable(state.search, state.colour));
  };
  const oninput = ({ target }) => {
    state[target.name] = target.value;
    remember(state);
    draw();
  };
  const choice = (value, label) => {
    const input = html("input", { type: "radio", name: "colour", value, oninput });
    input.checked = state.colour === value;
    return html("label", {}, input, label);
  };
  const search = html("input", {
    type: "search",
    name: "search",
    value: state.search,
    placeholder: "Search, such as: peak valley",
    "aria-label": "Search for constraints",
    oninput,
  });
  const colours = html(
    "div",
    { role: "radiogroup", "aria-label": "Colour by" },
    choice("count", "Invariants"),
    choice("status", "Status"),
  );
  draw();
  return [
    html("h1", {}, "Which results can occur together?"),
    html(
      "p",
      { class: "muted" },
      "Each cell is a pair of constraints on one series. Open one for its plot.",
    ),
    totals(),
    html(
      "section",
      { class: "card" },
      html("div", { class: "controls" }, search, colours, legend),
      frame,
    ),
  ];
}
