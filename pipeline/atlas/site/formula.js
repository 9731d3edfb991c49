// Formulas on the page: typeset, and copied as LaTeX or MiniZinc.
//
// A stored formula calls its results R1 and R2, in the order of their names. `subscripts` say what a
// view calls them: [2, 1] if its axes are the other way round, and [""] for a constraint on its own.
"use strict";

const COPIED_FOR_MS = 1500;

// Sets n and the results in italics.
function typeset(text, subscripts = [1, 2]) {
  return text.split(/\b(n|R\d)\b/).map((part, index) => {
    if (index % 2 === 0) return part.replace(/(?<=\d)·$/, "").replace(/(?<![\w)])-(?=\d)/g, "−");
    return [html("var", {}, part[0]), part !== "n" && html("sub", {}, subscripts[part[1] - 1])];
  });
}

function formula(text, subscripts) {
  const clauses = text.split(/(?<=[⇒∧;]) /);
  const spans = clauses.map((clause) => [html("span", {}, typeset(clause, subscripts)), " "]);
  return html("span", { class: "formula" }, spans);
}

function statusBadge({ status, exactness }, subscripts) {
  const symbol = html("span", { "aria-hidden": true }, STATUSES[status].symbol, " ");
  const badge = html("span", { class: `badge ${status}` }, symbol, typeset(exactness, subscripts));
  return html("p", { class: "status muted" }, badge, " ", STATUSES[status].meaning);
}

// `text` with `names` for its results. What it assumes goes first, in a comment of both languages.
function standalone(text, names) {
  const { values, rules, sentence } = CATALOGUE.given;
  const comment = values || rules.length ? `% ${sentence}\n` : "";
  return comment + text.replace(/\bR(\d)\b/g, (_, place) => names[place - 1]);
}

function copyButton(language, text) {
  const copy = async (event) => {
    event.stopPropagation();
    try {
      await navigator.clipboard.writeText(text);
    } catch {
      // A browser may keep the clipboard from a page, for one if it is served without HTTPS.
      return prompt(`Copy the formula as ${language}:`, text);
    }
    node.textContent = "Copied";
    setTimeout(() => (node.textContent = language), COPIED_FOR_MS);
  };
  const title = `Copy as ${language}`;
  const node = button(language, copy, { title, "aria-label": title });
  return node;
}

function proofOf({ kind, proof }, subscripts) {
  const lead = `${kind.replace("_", "-")}, proved by `;
  return html("span", { class: "proof" }, lead, typeset(proof, subscripts));
}

// The entry of an invariant on these `constraints`, which are in the order of their names.
function invariantItem(invariant, constraints, subscripts) {
  const { id, text, facet, latex, minizinc } = invariant;
  const spelled = (key) => constraints.map((constraint) => constraint[key]);
  return html(
    "li",
    { class: "invariant", "data-id": id },
    formula(text, subscripts),
    facet && html("span", { class: "facet" }, typeset(facet, subscripts)),
    proofOf(invariant, subscripts),
    html(
      "span",
      { class: "copy" },
      "Copy",
      copyButton("LaTeX", standalone(latex, spelled("latex"))),
      copyButton("MiniZinc", standalone(minizinc, spelled("name"))),
    ),
  );
}
