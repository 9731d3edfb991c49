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

function patternDefinition({ regex, before, after, width }) {
  const meaning = width
    ? `The sum of the widths of the maximal matches. A width leaves out ${counted(before, "value")} ` +
      `at the start of a match and ${after} at its end.`
    : "The number of maximal matches in the comparisons between neighbouring values.";
  return [html("p", {}, html("code", { class: "expression" }, regex)), html("p", {}, meaning)];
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
    seriesFigure(word, signature, matches, pattern?.width ? pattern : {}),
    html("p", {}, formula(`n = ${length}, R1 = ${result}.`, ""), pattern && marks),
  );
}

function constraintView(index) {
  const constraint = CATALOGUE.constraints[index];
  const { name, pattern, automaton, maximum, maxima, invariants } = constraint;
  const partner = ([other, { count }]) => {
    const swatch = html("span", { class: `swatch ${shadeOf(count)}` }, count);
    const label = html("span", {}, breakable(CATALOGUE.constraints[other].name));
    return html("li", {}, html("a", { href: pairAddress(index, other) }, swatch, label));
  };
  const shortest = maxima.slice(0, 12).map((value) => value ?? "–");
  const items = invariants.map((invariant) => invariantItem(invariant, ""));
  return [
    html("h1", {}, breakable(name)),
    statusBadge(constraint, ""),
    html(
      "div",
      { class: "columns" },
      html(
        "div",
        {},
        card("Definition", pattern ? patternDefinition(pattern) : automatonDefinition(automaton)),
        exampleCard(constraint),
      ),
      html(
        "div",
        {},
        card(
          "Maximum",
          html("p", { class: "maximum" }, formula(`up(n) = ${maximum}`)),
          grid([formula("n"), ...range(1, shortest.length)], [[formula("up(n)"), ...shortest]]),
        ),
        items.length > 0 && card("Invariants", html("ul", {}, items)),
      ),
    ),
    PARTNERS[index].size > 0 &&
      card(
        "Its pairs, with their numbers of invariants",
        html("ul", { class: "partners" }, [...PARTNERS[index]].map(partner)),
      ),
  ];
}
