// The matrix of all pairs, and the lists that take its place on a narrow screen.
"use strict";

// The least number of invariants for each shade. The steps are wider where pairs have many.
const SHADES =
  CATALOGUE.totals.invariants > 4 * CATALOGUE.totals.pairs
    ? [0, 1, 3, 6, 12, 24]
    : [0, 1, 2, 3, 4, 6];

function shadeOf(count) {
  return `shade${SHADES.findLastIndex((least) => count >= least)}`;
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
  const [first, second] = [row, column].map(nameOf);
  const cell = (look, href, title, symbol) =>
    html(
      "td",
      {},
      html("a", { class: look, href, title, "aria-label": title, tabindex: -1 }, symbol),
    );
  if (row === column) return cell("itself", address({ constraint: first }), first, "◇");
  const pair = summaryOf(row, column);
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

// The pairs of the constraints `rows` with the constraints `columns`.
function matrixTable(rows, columns, colour) {
  const heading = (index, scope) => {
    const name = nameOf(index);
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

// Links to the pairs of the constraint `index` with those of `others`, with their numbers of invariants.
function partnerList(index, others) {
  const item = (other) => {
    const { count } = summaryOf(index, other);
    const swatch = html("span", { class: `swatch ${shadeOf(count)}` }, count);
    const name = html("span", {}, breakable(nameOf(other)));
    return html("li", {}, html("a", { href: pairAddress(index, other) }, swatch, name));
  };
  const partners = others.filter((other) => summaryOf(index, other));
  return html("ul", { class: "partners" }, partners.map(item));
}

// The same pairs as a list that opens at each of `rows`. An entry is filled when it is first opened.
function pairList(rows, columns) {
  const entry = (row) => {
    const constraint = CATALOGUE.constraints[row];
    const meaning = html("span", { class: "muted" }, constraint.meaning);
    const summary = html("summary", {}, html("b", {}, breakable(constraint.name)), meaning);
    const ontoggle = () => {
      if (details.children.length > 1) return;
      const alone = html("p", {}, constraintLink(constraint), " alone, or with:");
      details.append(alone, partnerList(row, columns));
    };
    const details = html("details", { ontoggle }, summary);
    details.open = rows.length === 1;
    return html("li", {}, details);
  };
  return html("ul", { class: "constraints" }, rows.map(entry));
}
