// A constraint's view: its definition, an example, its maximum, and links to its pairs.
"use strict";

function grid(headings, rows) {
  const line = (tag, cells) =>
    html(
      "tr",
      {},
      cells.map((cell) => html(tag, {}, cell)),
    );
  const table = html(
    "table",
    { class: "grid" },
    line("th", headings),
    rows.map((row) => line("td", row)),
  );
  return html("div", { class: "scrolls" }, table);
}

// A regular expression with its steps set apart, so that `<=` is not read as one sign.
function expression(regex) {
  const part = (text, index) => (index % 2 ? html("span", { class: "step" }, text) : text);
  return html("code", { class: "expression" }, regex.split(/([<=>])/).map(part));
}

function patternDefinition({ regex, before, after, width, readsValues }) {
  const letters = readsValues
    ? "each digit is a value, and [^0] is any value but 0"
    : "each of <, = and > is one step to the next value: up, level or down";
  const trims = before + after > 0 ? `, less ${before} at its start and ${after} at its end` : "";
  const result = width
    ? `The result R adds up the widths of the maximal matches: the number of values in each${trims}.`
    : "The result R is the number of maximal matches.";
  return [
    html("p", {}, expression(regex)),
    html("p", {}, `The pattern is a regular expression in which ${letters}. ${result}`),
  ];
}

function automatonDefinition({ start, accepting, result, registers, transitions }) {
  const meaning =
    `The last value of the register ${result}. The automaton starts in ${start} ` +
    `with ${registers}, and accepts in ${accepting.join(", ")}.`;
  return [html("p", {}, meaning), grid(["From", "Letter", "To", "Updates"], transitions)];
}

function exampleCard({ example: { word, length, result, matches }, pattern, signature }) {
  const marks = pattern?.width
    ? "The maximal matches are boxed, and the large dots count towards their widths."
    : "The maximal matches are boxed.";
  return card(
    "Example",
    seriesFigure(word, signature, matches, pattern ?? {}),
    html("p", {}, formula(`n = ${length}, R1 = ${result}.`, ""), pattern && marks),
  );
}

function constraintView(index) {
  const constraint = CATALOGUE.constraints[index];
  const { name, pattern, automaton, maximum, maxima, invariants } = constraint;
  const partner = (other) => pairItem(index, other, breakable(CATALOGUE.constraints[other].name));
  const definition = pattern ? patternDefinition(pattern) : automatonDefinition(automaton);
  const shortest = maxima.slice(0, 12).map((value) => value ?? "–");
  const items = invariants.map((invariant) => invariantItem(invariant, ""));
  return [
    html("h1", {}, breakable(name)),
    html("p", { class: "introduction" }, sentence(constraint.meaning)),
    assumption(),
    statusBadge(constraint, ""),
    html(
      "div",
      { class: "columns" },
      html(
        "div",
        {},
        explainedCard("Definition", definition),
        constraint.example && exampleCard(constraint),
      ),
      html(
        "div",
        {},
        explainedCard(
          "Maximum",
          html("p", { class: "maximum" }, formula(`up(n) = ${maximum}`)),
          grid([formula("n"), ...range(1, shortest.length)], [[formula("up(n)"), ...shortest]]),
        ),
        items.length > 0 && explainedCard("Invariants", html("ul", {}, items)),
      ),
    ),
    PARTNERS[index].size > 0 &&
      card(
        "Its pairs, with their numbers of invariants",
        html("ul", { class: "partners" }, [...PARTNERS[index].keys()].map(partner)),
      ),
  ];
}
