// A constraint's view: its definition, an example, its maximum, and links to its pairs.
"use strict";

// The one result of this view is R, with no subscript.
const ALONE = [""];
const MAXIMA_SHOWN = 12;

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

// What each feature is of the values of one match, and what each aggregator does with those.
const FEATURES = {
  width: "their number",
  surf: "their sum",
  max: "the greatest of them",
  min: "the least of them",
  height: "the least of them",
  range: "the greatest less the least",
};
const AGGREGATORS = { sum: "the sum", max: "the greatest", min: "the least" };

function resultOfPattern({ before, after, measured }, { aggregator, feature }) {
  if (!measured) return "The result R is the number of maximal matches.";
  const trims = before + after > 0 ? `, less ${before} at its start and ${after} at its end,` : "";
  return (
    `Take the values of each maximal match${trims} and find ${FEATURES[feature]}. ` +
    `The result R is ${AGGREGATORS[aggregator]} of those over all the matches.`
  );
}

function placesOfPattern({ at, every }) {
  const places = every ? `places ${at}, ${at + every}, ${at + 2 * every} and so on` : `place ${at}`;
  return ` A match may start only at ${places}, where the first value is at place 1.`;
}

function measureDefinition({ pattern, parts, noMatch }) {
  if (!pattern) {
    return html(
      "p",
      {},
      `Take all values of the series. The result R is ${FEATURES[parts.feature]}.`,
    );
  }
  const letters = pattern.readsValues
    ? "each digit is a value, and [^0] is any value but 0"
    : "each of <, = and > is one step to the next value: up, level or down";
  const places = pattern.places && placesOfPattern(pattern.places);
  const otherwise = [" With no match it is ", typeset(noMatch), ", which marks that case."];
  const isMarked = parts.aggregator !== "sum" && noMatch !== "0";
  return [
    html("p", {}, expression(pattern.regex)),
    html("p", {}, `The pattern is a regular expression in which ${letters}.`, places),
    html(
      "p",
      {},
      resultOfPattern(pattern, parts),
      isMarked ? otherwise : " With no match it is 0.",
    ),
  ];
}

function automatonDefinition({ start, accepting, result, registers, transitions }) {
  const meaning =
    `The last value of the register ${result}. The automaton starts in ${start} ` +
    `with ${registers}, and accepts in ${accepting.join(", ")}.`;
  return [html("p", {}, meaning), grid(["From", "Letter", "To", "Updates"], transitions)];
}

function exampleCard({ example: { word, length, result, matches }, pattern, alphabet }) {
  const marks = pattern?.measured
    ? "The maximal matches are boxed, and the large dots are the values that count."
    : "The maximal matches are boxed.";
  return card(
    "Example",
    seriesFigure(word, CATALOGUE.alphabets[alphabet], matches, pattern ?? {}),
    html("p", {}, formula(`n = ${length}, R1 = ${result}.`, ALONE), pattern && marks),
  );
}

function maximumCard({ maximum, maxima }) {
  const shortest = maxima.slice(0, MAXIMA_SHOWN).map((value) => value ?? "–");
  return explainedCard(
    "Maximum",
    html("p", { class: "maximum" }, formula(`up(n) = ${maximum}`)),
    grid([formula("n"), ...range(1, shortest.length)], [[formula("up(n)"), ...shortest]]),
  );
}

// The pairs of the constraint `index`, with a chooser if there are many kinds.
function partnersCard(index, state) {
  const list = html("div");
  const draw = () => replaceContent(list, partnerList(index, chosen(EVERY_INDEX, state, "")));
  const oninput = ({ target }) => {
    state[target.name] = target.value;
    remember(state);
    draw();
  };
  draw();
  const controls =
    isVaried() && html("div", { class: "controls" }, chooser("With", state, "", oninput));
  return card("Its pairs, with their numbers of invariants", controls, list);
}

async function constraintView(index, parameters) {
  const constraint = await loadConstraint(index);
  const { name, automaton, invariants } = constraint;
  const definition = automaton ? automatonDefinition(automaton) : measureDefinition(constraint);
  const items = invariants.map((invariant) => invariantItem(invariant, [constraint], ALONE));
  return [
    html("h1", {}, breakable(name)),
    html("p", { class: "introduction" }, sentence(constraint.meaning)),
    assumption([constraint.alphabet]),
    statusBadge(constraint, ALONE),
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
        constraint.maximum && maximumCard(constraint),
        items.length > 0 && explainedCard("Invariants", html("ul", {}, items)),
      ),
    ),
    EVERY_INDEX.some((other) => summaryOf(index, other)) &&
      partnersCard(index, Object.fromEntries(parameters)),
  ];
}
