// The front page: what the atlas is, three pairs to start with, and all pairs with a search.
"use strict";

// On a screen this narrow the matrix would show only a few of its columns.
const NARROW = matchMedia("(max-width: 860px)");
// The most rows, and the most columns, that the matrix shows at once.
const PAGE = 48;

// Why a pair is suggested, and what its link asks for.
const STARTERS = {
  linear: { why: "A few inequalities say it all." },
  holes: { why: "Some results between the possible ones are impossible.", more: { show: "holes" } },
  largest: { why: "The pair that takes the most invariants." },
};

function totals() {
  const { constraints, totals } = CATALOGUE;
  const figures = [
    [constraints.length, "constraints"],
    [totals.pairs, "pairs"],
    [totals.invariants, "proved invariants"],
    [totals.complete, "pairs complete for every n"],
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

function pairLink(pair, more) {
  const [first, second] = pair.toSorted((a, b) => a - b).map((index) => breakable(nameOf(index)));
  return html("a", { href: pairAddress(...pair, more) }, first, " with ", second);
}

function startCard() {
  const item = ({ pair, reason }) => {
    const { why, more } = STARTERS[reason];
    return html("li", {}, pairLink(pair, more), html("span", { class: "muted" }, why));
  };
  const items = CATALOGUE.starters.map(item);
  return (
    items.length > 0 && fill(card("Start here", html("ul", {}, items)), { class: "card start" }, [])
  );
}

// All pairs, or those that a search and the choosers leave. Its `state` is that of its link.
class PairsCard {
  constructor(parameters) {
    this.state = Object.fromEntries(parameters);
    this.legend = html("ul", { class: "legend" });
    this.suggestion = html("p", { class: "suggestion muted" });
    this.pairs = html("div");
    NARROW.onchange = () => this.draw();
    this.draw();
  }

  get colour() {
    return this.state.colour === "status" ? "status" : "count";
  }

  change(changes) {
    const entries = Object.entries({ ...this.state, ...changes });
    this.state = Object.fromEntries(entries.filter(([, value]) => value));
    remember(this.state);
    this.draw();
  }

  draw() {
    const words = halves(this.state.search ?? "");
    const rows = chosen(namedByAll(words[0]), this.state, "row-");
    const columns = chosen(namedByAll(words[1]), this.state, "column-");
    replaceContent(this.legend, matrixLegend(this.colour));
    this.suggest(words, rows, columns);
    if (rows.length && columns.length) {
      return replaceContent(
        this.pairs,
        NARROW.matches ? pairList(rows, columns) : this.matrix(rows, columns),
      );
    }
    const unknown = words.flat().find((word) => namedBy(word).length === 0);
    const why = unknown ? `has “${unknown}” in its name` : "fits all of this";
    replaceContent(this.pairs, html("p", { role: "status" }, `No constraint ${why}.`));
  }

  // Says what Enter opens: a pair if both halves of the search have words, or else a constraint.
  suggest(words, rows, columns) {
    const pair = words[1].length > 0 && likeliestPair(rows, columns);
    const row = words[0].length > 0 ? cheapest(rows, (index) => nameOf(index).length) : undefined;
    const alone =
      !words[1].length && row !== undefined && constraintLink(CATALOGUE.constraints[row]);
    this.link = pair ? pairLink(pair) : alone;
    replaceContent(
      this.suggestion,
      this.link && ["Enter opens ", fill(this.link, { tabindex: -1 }, [])],
    );
  }

  matrix(rows, columns) {
    const [rowPage, columnPage] = [
      this.page(rows, "Rows", "row-page"),
      this.page(columns, "Columns", "column-page"),
    ];
    return [
      html("div", { class: "pagers" }, rowPage.pager, columnPage.pager),
      html(
        "div",
        { class: "scrolls window" },
        matrixTable(rowPage.shown, columnPage.shown, this.colour),
      ),
    ];
  }

  // The page of `indices` that the state has under `key`, and the buttons that turn it.
  page(indices, label, key) {
    const pages = Math.ceil(indices.length / PAGE);
    const page = clamp(parseInt(this.state[key]) || 0, 0, pages - 1);
    const shown = indices.slice(page * PAGE, (page + 1) * PAGE);
    const turner = (sign, by, title) => {
      const turn = () => {
        this.change({ [key]: (page + by + pages) % pages });
        this.pairs.querySelector(`[title="${title}"]`).focus();
      };
      return button(sign, turn, { title, "aria-label": title });
    };
    const place = `${label} ${page * PAGE + 1} to ${page * PAGE + shown.length} of ${indices.length}`;
    const [back, on] = [turner("‹", -1, `${label}: earlier`), turner("›", 1, `${label}: later`)];
    return { shown, pager: pages > 1 && html("span", {}, back, on, place) };
  }

  node() {
    const narrow = ({ target }) =>
      this.change({ [target.name]: target.value, "row-page": 0, "column-page": 0 });
    const search = html("input", {
      type: "search",
      name: "search",
      value: this.state.search ?? "",
      placeholder: "Search, such as: peak valley",
      "aria-label": "Search for constraints",
      autocapitalize: "off",
      oninput: narrow,
      onkeydown: ({ key }) => key === "Enter" && this.link && this.link.click(),
    });
    const choice = (colour, label) => {
      const oninput = () => this.change({ colour });
      const input = html("input", { type: "radio", name: "colour", value: colour, oninput });
      input.checked = this.colour === colour;
      return html("label", {}, input, label);
    };
    const colours = html(
      "div",
      { role: "radiogroup", "aria-label": "Colour by" },
      choice("count", "Invariants"),
      choice("status", "Status"),
    );
    const choosers = isVaried() && [
      chooser("Pairs of", this.state, "row-", narrow),
      chooser("with", this.state, "column-", narrow),
    ];
    return card(
      "All pairs, each with its number of invariants",
      html("div", { class: "controls" }, search, colours, this.legend),
      this.suggestion,
      choosers && html("div", { class: "controls" }, choosers),
      this.pairs,
    );
  }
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
    assumption([...CATALOGUE.alphabets.keys()]),
    totals(),
    html("div", { class: "front" }, new PairsCard(parameters).node(), startCard()),
  ];
}
