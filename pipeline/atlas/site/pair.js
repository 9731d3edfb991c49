// A pair's view: its plot with a slider for n, its invariants, and a series for the picked point.
"use strict";

// Past this many points in the plot's rectangle, only the feasible ones are drawn.
const MOST_CELLS = 20000;

// For each constraint, its pairs with later ones. The files in assets/pairs/ fill it on demand.
const PAIRS = [];

function loadPairs(first) {
  return new Promise((onload, reject) => {
    if (PAIRS[first]) return onload();
    const src = `assets/pairs/${first}.js`;
    const onerror = () => reject(new Error(`The file ${src} is missing from the atlas.`));
    document.head.append(html("script", { src, onload, onerror }));
  });
}

class PairView {
  constructor(constraints, pair, parameters) {
    this.constraints = constraints;
    this.pair = pair;
    this.names = constraints.map(({ name }) => name);
    this.points = pair.automaton && new Points(pair.automaton, CATALOGUE.longest);
    this.plot = new Plot(this.names, (at) => this.change(() => this.pick(at)));
    this.figure = html("div");
    this.length = html("output");
    this.detail = html("div", { class: "detail", "aria-live": "polite" });
    this.pinned = null;
    this.own = pair.invariants.map((invariant) => this.line(invariant, [0, 1]));
    this.inherited = constraints.map(({ invariants }, place) =>
      invariants.map((invariant) => this.line(invariant, [place])),
    );
    this.lines = [...this.own, ...this.inherited.flat()];
    const n = Math.min(Math.max(parseInt(parameters.get("n")) || 12, 1), CATALOGUE.longest);
    this.draw(n, parameters.get("at")?.split(",").map(Number));
  }

  // An invariant on the results at `places`. Pointing at it lights up the points that it excludes,
  // and a click keeps them lit.
  line(invariant, places) {
    const subscript = places.length === 1 ? places[0] + 1 : undefined;
    const test = (at) => excludes(invariant, [this.n, ...places.map((place) => at[place])]);
    const [count, node] = [html("span", { class: "count" }), invariantItem(invariant, subscript)];
    const line = { test, count, node, formula: () => formula(invariant.text, subscript) };
    const [enter, leave] = [() => this.light(line), () => this.light(this.pinned)];
    const pin = () => {
      this.pinned = this.pinned === line ? null : line;
      this.light(this.pinned);
      // On a narrow screen the plot is above the list, and may be out of sight.
      const away = this.figure.getBoundingClientRect().bottom < innerHeight / 4;
      if (this.pinned && away) this.figure.scrollIntoView();
    };
    const pointer = { onmouseenter: enter, onmouseleave: leave, onclick: pin };
    const keys = {
      onfocus: enter,
      onblur: leave,
      onkeydown: ({ key }) => key === "Enter" && pin(),
    };
    fill(node, { tabindex: 0, ...pointer, ...keys }, [count]);
    return line;
  }

  light(lit) {
    this.lines.forEach((line) => line.node.classList.toggle("lit", line === lit));
    this.plot.light((at) => lit?.test(at));
  }

  change(action) {
    action();
    const [[x, y], at] = [this.names, this.plot.picked];
    remember({ x, y, n: this.n, ...(at && { at }) });
  }

  // Every point of the plot's rectangle, with its kind.
  classify(feasible, hull, last) {
    const reached = new Set(feasible.map(String));
    const kind = (at) => {
      if (reached.has(String(at))) return "feasible";
      if (!this.lines.some((line) => line.test(at))) return "admitted";
      return inHull(hull, at) ? "hole" : "outside";
    };
    const grid = range(0, last[0]).flatMap((x) => range(0, last[1]).map((y) => [x, y]));
    return grid.map((at) => ({ at, kind: kind(at) }));
  }

  draw(n, picked) {
    this.n = n;
    replaceContent(this.length, formula(`n = ${n}`));
    const feasible = this.points?.at(n);
    if (!feasible?.length || feasible.length > MOST_CELLS) {
      const none = "No series of this length is allowed, and accepted by both constraints.";
      const note = feasible?.length === 0 ? none : "This plot is too large to draw.";
      replaceContent(this.figure, html("p", { class: "empty" }, note));
      this.lines.forEach((line) => replaceContent(line.count));
      this.plot.pick(null);
      return replaceContent(this.detail);
    }
    // One step past each maximum, so that the bounds have something to exclude.
    const last = this.constraints.map(
      ({ maxima }, axis) => Math.max(maxima[n - 1] ?? 0, ...feasible.map((at) => at[axis])) + 1,
    );
    const hull = hullOf(feasible);
    const whole = (last[0] + 1) * (last[1] + 1) <= MOST_CELLS;
    const cells = whole
      ? this.classify(feasible, hull, last)
      : feasible.map((at) => ({ at, kind: "feasible" }));
    this.plot.draw(cells, hull, last);
    const kinds = Object.keys(MARKS).filter(
      (kind) => cells.some((cell) => cell.kind === kind) || (kind === "excluded" && whole),
    );
    const holes = cells.filter(({ at, kind }) => kind !== "feasible" && inHull(hull, at)).length;
    const census = whole ? counted(holes, "hole") : "the others are too many to draw";
    replaceContent(
      this.figure,
      html(
        "p",
        { class: "census muted" },
        `${counted(feasible.length, "feasible point")}, ${census}`,
      ),
      this.plot.node,
      html("ul", { class: "legend" }, plotLegend(kinds)),
    );
    for (const { count, test } of this.lines) {
      replaceContent(count, whole && `excludes ${cells.filter(({ at }) => test(at)).length}`);
    }
    this.light(this.pinned);
    this.pick(picked);
  }

  pick(at) {
    const cell = this.plot.cells.find((cell) => String(cell.at) === String(at));
    this.plot.pick(cell?.at ?? null);
    replaceContent(this.detail, cell ? this.explain(cell) : this.hint());
  }

  hint() {
    const text = "Click a point, or use the arrow keys on the plot, for a series that reaches it.";
    return html("p", { class: "muted" }, text);
  }

  // A series that reaches the point of `cell`, or the reason that there is none.
  explain({ at, kind }) {
    const point = formula(`R1 = ${at[0]}, R2 = ${at[1]}.`);
    if (kind === "feasible") {
      const { signature } = this.pair;
      const word = this.points.word([this.n, ...at]);
      const lead = isDrawn(signature) ? "A series with " : "A word with ";
      return [html("p", {}, lead, point), seriesFigure(word, signature)];
    }
    const violated = this.lines.filter((line) => line.test(at));
    const reason = violated.length ? "It would violate:" : "No stored invariant excludes it.";
    return [
      html("p", {}, "No series of this length has ", point, reason),
      violated.map((line) => html("p", { class: "violated" }, line.formula())),
    ];
  }

  nodes() {
    const slider = html("input", {
      type: "range",
      min: 1,
      max: CATALOGUE.longest,
      value: this.n,
      "aria-label": "The length n",
      oninput: () => this.change(() => this.draw(slider.valueAsNumber, this.plot.picked)),
    });
    const list = (lines, otherwise) => {
      const items = lines.map((line) => line.node);
      return items.length ? html("ul", {}, items) : html("p", { class: "muted" }, otherwise);
    };
    const alone = (constraint, place) =>
      explainedCard(
        formula(`R${place + 1} alone`),
        html("p", { class: "muted" }, "Maximum: ", formula(constraint.maximum)),
        list(this.inherited[place], "No invariant of its own."),
      );
    const definition = (constraint, place) =>
      html(
        "li",
        {},
        formula(`R${place + 1} =`),
        constraintLink(constraint),
        `: ${constraint.meaning}`,
      );
    const none = "No invariant beyond those of each constraint alone.";
    const [first, second] = this.constraints.map(constraintLink);
    return [
      html("h1", {}, first, html("span", { class: "muted" }, " with "), second),
      html("ul", { class: "definitions" }, this.constraints.map(definition)),
      assumption(),
      statusBadge(this.pair),
      html(
        "div",
        { class: "columns" },
        html(
          "section",
          { class: "card stays explains" },
          html("div", { class: "slider" }, this.length, slider),
          this.figure,
          this.detail,
        ),
        html(
          "div",
          {},
          explainedCard("Invariants of the two together", list(this.own, none)),
          this.constraints.map(alone),
        ),
      ),
    ];
  }
}

async function pairView(indices, parameters) {
  const [first, second] = indices.sort((a, b) => a - b);
  const constraints = [first, second].map((index) => CATALOGUE.constraints[index]);
  if (!PARTNERS[first].has(second)) {
    throw new Error(`The atlas has no pair of ${constraints[0].name} with ${constraints[1].name}.`);
  }
  await loadPairs(first);
  return new PairView(constraints, PAIRS[first][second], parameters).nodes();
}
