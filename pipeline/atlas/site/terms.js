// What a newcomer needs to be told: what is assumed, and what the atlas's terms mean.
"use strict";

// Each term, the text that counts as a use of it, and its meaning.
const TERMS = [
  ["Feasible", /feasible/, "Some series of this length has these two results."],
  ["Hull", /feasible/, "The shaded area: the smallest convex shape around the feasible points."],
  [
    "Hole",
    /feasible/,
    "A point in the hull that no series reaches. No linear inequality excludes it.",
  ],
  ["Maximal match", /maximal match/, "A stretch that fits the pattern, and lies in no longer one."],
  ["up(n)", /up\(n\)/, "The greatest result that a series of n values can have."],
  ["⌊x⌋", /⌊/, "x rounded down."],
  ["A ⇒ B", /⇒/, "If A holds, so does B. In A, ∧ means “and”."],
  ["x mod k", / mod /, "The remainder when x is divided by k."],
  [
    "Product",
    /[\dn]·[Rn]/,
    "The invariant multiplies two quantities, as in “so many matches, each at least this wide”. " +
      "Its border is a curve, so it can exclude holes, which no straight line can.",
  ],
  [
    "Facet",
    /facet/,
    "The inequality is tight: at those lengths, two distinct feasible points lie on its line.",
  ],
  [
    "Shortest paths",
    /shortest paths/,
    "A proof. A series is a path in an automaton, and the cheapest path gives the bound.",
  ],
  [
    "Capped slack",
    /capped slack/,
    "A proof. An automaton counts how far a sum is above its least value, its slack, up to a cap " +
      "past which it no longer matters. No path is left that breaks the formula.",
  ],
  ["Residue", /residue of/, "A step of a proof, in which an automaton keeps a remainder."],
  ["Consequence", /the consequence/, "A step of a proof, which adds up the formula's own terms."],
  [
    "Cases",
    /cases, in/,
    "A proof. In each case, sums and products of known inequalities contradict the formula's opposite.",
  ],
  ["Lemma", /\d lemma/, "Another invariant, from which this one follows by arithmetic."],
];

// Explains each term under the first card of `view` that uses it.
function explainTerms(view) {
  let unexplained = TERMS;
  for (const section of view.querySelectorAll(".explains")) {
    const used = unexplained.filter(([, use]) => use.test(section.textContent));
    unexplained = unexplained.filter((term) => !used.includes(term));
    const entry = ([term, , meaning]) =>
      html("div", {}, html("dt", {}, typeset(term)), " ", html("dd", {}, typeset(meaning)));
    if (used.length) section.append(html("dl", { class: "terms" }, used.map(entry)));
  }
}

// What the letters of `alphabet` say of the values, when no range of them is given.
function unboundedValues({ letters, comparisons, arity }) {
  if (comparisons) return "the values are unbounded, so only their order matters";
  const subject = arity === 1 ? "each value" : "each step from one value to the next";
  const spelled = letters.map((letter, index) => [index > 0 && ", ", html("code", {}, letter)]);
  return [`${subject} is read as one of the letters `, spelled];
}

// What n is, and the values and rules that everything on the page assumes. Its constraints read the
// alphabets with these indices.
function assumption(alphabets) {
  const { values, rules, ends, gaps } = CATALOGUE.given;
  const either = (index, place) => [
    place > 0 && "; or that ",
    unboundedValues(CATALOGUE.alphabets[index]),
  ];
  const range = values
    ? typeset(`the values are whole numbers from ${values[0]} to ${values[1]}`)
    : alphabets.map(either);
  const rule = ({ text, meaning }) =>
    html("li", {}, html("code", {}, text), `: ${sentence(meaning)}`);
  return html(
    "div",
    { class: "assumption" },
    typeset("n is the number of values in the series. It is assumed that "),
    range,
    rules.length > 0 ? [", and that the series obeys ", html("ul", {}, rules.map(rule))] : ". ",
    ends.map((end) => `${end} `),
    gaps,
  );
}

// The same in one sentence, for what leaves the atlas. Letters that are names assume nothing.
function assumedInBrief(alphabet) {
  return isDrawn(CATALOGUE.alphabets[alphabet]) ? CATALOGUE.given.sentence : "";
}
