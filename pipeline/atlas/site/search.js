// Choosing among the constraints: by the words of a search, and by the parts of their names.
"use strict";

// What stands between the two halves of a search, and the words that say nothing.
const BETWEEN = /,|\s(?:with|and|vs\.?|versus|against|by)(?:\s|$)/;
const FILLERS = ["a", "the", "of", "in"];
// The part of a name that an everyday word stands for.
const SYNONYMS = new Map([
  ["number", "nb"],
  ["count", "nb"],
  ["maximum", "max"],
  ["greatest", "max"],
  ["minimum", "min"],
  ["least", "min"],
  ["widest", "max_width"],
  ["longest", "max_width"],
  ["narrowest", "min_width"],
  ["shortest", "min_width"],
  ["highest", "max_max"],
  ["lowest", "min_min"],
  ["area", "surf"],
  ["surface", "surf"],
]);
// The parts of a name, in their order.
const PARTS = ["aggregator", "feature", "pattern"];

const EVERY_INDEX = [...CATALOGUE.constraints.keys()];

// The constraints that `word` speaks of. It is looked for in the names: as it is, then as a plural
// or a synonym. Only then is it looked for in the meanings.
function namedBy(word) {
  const having = (key, text) =>
    EVERY_INDEX.filter((index) => CATALOGUE.constraints[index][key].toLowerCase().includes(text));
  const spellings = [word, word.replace(/(?<=..)[sx]$/, ""), word.replace(/(?<=..)es$/, "")];
  const inNames = spellings.map((text) => having("name", text));
  const synonym = SYNONYMS.has(word) ? having("name", SYNONYMS.get(word)) : [];
  const inMeanings = spellings.map((text) => having("meaning", text));
  return [...inNames, synonym, ...inMeanings].find((found) => found.length) ?? [];
}

// The constraints that all `words` speak of. Those that have them in a row come before any other.
function namedByAll(words) {
  const inRow = EVERY_INDEX.filter((index) => nameOf(index).includes(words.join("_")));
  if (words.length > 1 && inRow.length > 0) return inRow;
  const narrowed = (found, named) => found.filter((index) => named.includes(index));
  return words.map(namedBy).reduce(narrowed, EVERY_INDEX);
}

function wordsOf(text) {
  const words = text.match(/[\p{L}\p{N}_]+/gu) ?? [];
  return words.filter((word) => words.length === 1 || !FILLERS.includes(word));
}

// The words of `search` for the rows, and those for the columns. With nothing between them, of
// "sum width peak nb valley" the rows get as many as fit one name, but for the last.
function halves(search) {
  const [before, ...after] = search.toLowerCase().split(BETWEEN);
  const words = wordsOf(before);
  if (after.length) return [words, wordsOf(after.join(" "))];
  const cuts = range(1, words.length - 1).map((cut) => [words.slice(0, cut), words.slice(cut)]);
  const fits = (cut) => cut.every((half) => namedByAll(half).length > 0);
  return cuts.findLast(fits) ?? [words, []];
}

// The pair that a search for these `rows` and `columns` most likely means: that of the shortest names.
function likeliestPair(rows, columns) {
  const pairs = rows.flatMap((row) => columns.map((column) => [row, column]));
  const letters = (pair) => pair.map(nameOf).join("").length;
  return cheapest(
    pairs.filter((pair) => summaryOf(...pair)),
    letters,
  );
}

// The choices that `part` of a name has in this atlas.
function choicesFor(part) {
  const all = CATALOGUE.constraints.map(({ parts }) => parts?.[part]).filter(Boolean);
  return [...new Set(all)].sort();
}

// Whether there are so many kinds of constraint that a search by name is not enough.
function isVaried() {
  return choicesFor("aggregator").length > 1 || choicesFor("feature").length > 2;
}

// Those of `indices` whose parts are as `state` has them under `prefix`, such as row-feature=surf.
function chosen(indices, state, prefix) {
  const fits = ({ parts }) =>
    PARTS.every((part) => !state[prefix + part] || state[prefix + part] === parts?.[part]);
  return indices.filter((index) => fits(CATALOGUE.constraints[index]));
}

// A list for each part of a name, whose field is `prefix` and the part.
function chooser(label, state, prefix, oninput) {
  const list = (part) => {
    const name = prefix + part;
    const option = (value) => html("option", { value }, value || `any ${part}`);
    const attributes = { name, oninput, "aria-label": `${label}: ${part}` };
    const select = html("select", attributes, ["", ...choicesFor(part)].map(option));
    select.value = state[name] ?? "";
    return select;
  };
  return html("div", { class: "chooser" }, html("span", {}, label), PARTS.map(list));
}
