// The front page: what the atlas is, three pairs to start with, and all pairs with a search.
"use strict";

// On a screen this narrow the matrix would show only a few of its columns.
const NARROW = matchMedia("(max-width: 860px)");

// What makes a pair worth a first look. Of the pairs that `fit`, the one with the lowest `rank` and
// then the shortest names is suggested.
const STARTERS = [
  {
    why: "A few inequalities say it all.",
    fit: (pair) => pair.holes === 0 && pair.nonLinear === 0,
    rank: (pair) => Math.abs(pair.count - 3),
  },
  {
    why: "Some results between the possible ones are impossible.",
    fit: (pair) => pair.holes > 0 && pair.nonLinear > 0,
    rank: (pair) => Math.abs(pair.count - 3),
  },
  { why: "The pair that takes the most invariants.", fit: () => true, rank: (pair) => -pair.count },
];
const ANY_OTHER = { why: "Another pair.", fit: () => true, rank: (pair) => -pair.count };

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

function namesOf({ first, second }) {
  return [first, second].map((index) => CATALOGUE.constraints[index].name);
}

// A pair for each of the starters, as far as there are pairs.
function suggestions() {
  const chosen = new Map();
  for (const { why, fit, rank } of [...STARTERS, ...STARTERS.map(() => ANY_OTHER)]) {
    const letters = (pair) => namesOf(pair).join("").length;
    const fitting = CATALOGUE.pairs.filter((pair) => fit(pair) && !chosen.has(pair));
    const [best] = fitting.sort((a, b) => rank(a) - rank(b) || letters(a) - letters(b));
    if (best && chosen.size < STARTERS.length) chosen.set(best, why);
  }
  return [...chosen];
}

function startCard() {
  const item = ([pair, why]) => {
    const [first, second] = namesOf(pair).map(breakable);
    const link = html("a", { href: pairAddress(pair.first, pair.second) }, first, " with ", second);
    return html("li", {}, link, html("span", { class: "muted" }, why));
  };
  const items = suggestions().map(item);
  return (
    items.length > 0 &&
    html("section", { class: "card start" }, html("h2", {}, "Start here"), html("ul", {}, items))
  );
}

// The first word of `search` picks the rows, and the second the columns.
function matchingPairs({ search, colour }) {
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
  return NARROW.matches ? pairList(rows, columns) : matrixTable(rows, columns, colour);
}

function pairsCard(parameters) {
  const state = {
    search: parameters.get("search") ?? "",
    colour: parameters.get("colour") === "status" ? "status" : "count",
  };
  const [legend, frame] = [html("ul", { class: "legend" }), html("div", { class: "scrolls" })];
  const draw = () => {
    replaceContent(legend, matrixLegend(state.colour));
    replaceContent(frame, matchingPairs(state));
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
  NARROW.onchange = draw;
  draw();
  return card(
    "All pairs, each with its number of invariants",
    html("div", { class: "controls" }, search, colours, legend),
    frame,
  );
}

function frontView(parameters) {
  const introduction =
    "A constraint computes a number, its result, from a series: how many peaks it has, say. Two " +
    "results of one series cannot take their values freely. An invariant is a proved formula " +
    "that rules out impossible combinations, and a pair is complete when its invariants rule out " +
    "all of them.";
  return [
    html("h1", {}, "Which results can occur together?"),
    html("p", { class: "introduction" }, introduction),
    assumption(),
    totals(),
    html("div", { class: "front" }, pairsCard(parameters), startCard()),
  ];
}
