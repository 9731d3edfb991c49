// A pair's view: its plot with a slider for n, its invariants, and a series for the picked point.
// R1 is the result across, whichever of the two names the link puts there.
"use strict";

// The length at which a pair opens, if its link names none and there is something to draw.
const USUAL_LENGTH = 12;

// The ends of an axis for results from `low` to `high`: one step past each, so that the bounds have
// something to exclude. An axis of natural numbers starts at 0, unless that is far away.
function axisFor([low, high]) {
  return [low >= 0 && low <= high - low + 1 ? 0 : low - 1, high + 1];
}

class PairView {
  // `constraints` are those across and upwards. `places` say where the stored R1 and R2 are in them.
  constructor({ constraints, places, pair, automata }, parameters) {
    Object.assign(this, { constraints, places, pair });
    this.names = constraints.map(({ name }) => name);
    this.points = automata.every(Boolean) ? new Points(automata, CATALOGUE.longest) : null;
    this.plot = new Plot(this.names, (at) => this.change(() => this.pick(at)));
    this.figure = html("div");
    this.length = html("output");
    this.slider = html("input", {
      type: "range",
      min: 1,
      max: CATALOGUE.longest,
      "aria-label": "The length n",
      oninput: () => this.setLength(this.slider.valueAsNumber),
    });
    this.detail = html("div", { class: "detail", "aria-live": "polite" });
    this.own = pair.invariants.map((invariant) => this.line(invariant, places));
    this.inherited = constraints.map(({ invariants }, place) =>
      invariants.map((invariant) => this.line(invariant, [place])),
    );
    this.lines = [...this.own, ...this.inherited.flat()];
    this.pinned = this.lines.find(({ id }) => id === parameters.get("invariant")) ?? null;

    const asked = clamp(parseInt(parameters.get("n")), 1, CATALOGUE.longest);
    this.draw(asked || this.firstLength(parameters.get("show") === "holes"));
    const at = parameters.get("at")?.split(",").map(Number);
    if (this.hull && at?.length === 2 && at.every(Number.isInteger) && inBox(this.plot.box, at)) {
      this.pick(at);
    }
    if (this.pinned) this.reveal(this.pinned.node);
  }

  // The length nearest to the usual one that has a plot, with holes if they are wanted and exist.
  firstLength(wantsHoles) {
    const distance = (n) => Math.abs(n - USUAL_LENGTH);
    const lengths = range(1, CATALOGUE.longest).sort((a, b) => distance(a) - distance(b));
    const hasPlot = (n) => this.points?.at(n)?.length > 0;
    const hasHoles = (n) => hasPlot(n) && new Hull(this.points.at(n)).holes > 0;
    return (wantsHoles && lengths.find(hasHoles)) || lengths.find(hasPlot) || USUAL_LENGTH;
  }

  // An invariant on the results at `places`. Pointing at it lights up the points that it excludes,
  // and a click keeps them lit.
  line(invariant, places) {
    const subscripts = places.map((place) => place + 1);
    const holds = compile(invariant.minizinc);
    const excludes = (at) => !holds([this.n, at[places[0]], at[places[1]]]);
    const constraints = places.map((place) => this.constraints[place]);
    const node = invariantItem(invariant, constraints, subscripts);
    const line = {
      ...invariant,
      subscripts,
      excludes,
      node,
      count: html("span", { class: "count" }),
    };
    const [enter, leave] = [() => this.light(line), () => this.light(this.pinned)];
    const pin = () => {
      this.pin(this.pinned === line ? null : line);
      // On a narrow screen the plot is above the list, and may be out of sight.
      const away = this.figure.getBoundingClientRect().bottom < innerHeight / 4;
      if (this.pinned && away) this.figure.scrollIntoView();
    };
    const pointer = { onmouseenter: enter, onmouseleave: leave, onclick: pin };
    const onkeydown = ({ key, target }) => key === "Enter" && target === node && pin();
    fill(node, { tabindex: 0, ...pointer, onfocus: enter, onblur: leave, onkeydown }, [line.count]);
    return line;
  }

  light(lit) {
    this.lines.forEach((line) => line.node.classList.toggle("lit", line === lit));
    if (this.hull) this.plot.light((at) => lit?.excludes(at));
  }

  pin(line) {
    this.change(() => this.light((this.pinned = line)));
  }

  // Scrolls `node` into view. If it is not on the page yet, the router does so when it is.
  reveal(node) {
    if (node.isConnected) node.scrollIntoView({ block: "nearest" });
    else node.classList.add("sought");
  }

  // The parameters of a link to what is shown.
  state() {
    const [[x, y], at, invariant] = [this.names, this.plot.picked, this.pinned?.id];
    return { x, y, n: this.n, ...(at && { at }), ...(invariant && { invariant }) };
  }

  change(action) {
    action();
    remember(this.state());
  }

  setLength(n) {
    this.change(() => this.draw(clamp(n, 1, CATALOGUE.longest)));
  }

  kindOf(at) {
    if (this.hull.isFeasible(at)) return "feasible";
    if (!this.lines.some((line) => line.excludes(at))) return "admitted";
    return this.hull.contains(at) ? "hole" : "outside";
  }

  draw(n) {
    this.n = this.slider.value = n;
    replaceContent(this.length, formula(`n = ${n}`));
    const feasible = this.points?.at(n);
    this.hull = feasible?.length ? new Hull(feasible) : null;
    if (!this.hull) {
      replaceContent(this.figure, html("p", { class: "empty" }, this.whyNoPlot(feasible)));
      this.lines.forEach((line) => replaceContent(line.count));
      this.plot.picked = null;
      return replaceContent(this.detail);
    }
    const box = this.hull.box.map(([low, high], axis) =>
      axisFor([low, Math.max(high, this.constraints[axis].maxima[n - 1] ?? high)]),
    );
    this.plot.show(this.hull, box, (at) => this.kindOf(at));
    const census = `${counted(feasible.length, "feasible point")}, ${counted(this.hull.holes, "hole")}`;
    const tools = html(
      "div",
      { class: "tools" },
      html("span", { class: "census muted" }, census),
      this.plot.zoom,
      button("Save as SVG", () => this.save(census), { class: "save" }),
    );
    replaceContent(this.figure, tools, this.plot.node, this.plot.legend);
    const all = pointsIn(box);
    for (const { count, excludes } of this.lines) {
      replaceContent(count, all && `excludes ${all.filter(excludes).length}`);
    }
    this.light(this.pinned);
    replaceContent(this.detail, this.plot.picked ? this.explain(this.plot.picked) : this.hint());
  }

  whyNoPlot(feasible) {
    if (feasible) return "No series of this length is allowed, and accepted by both constraints.";
    const longest = this.points?.reached;
    if (!longest) return "The automata of this pair are too large to plot it here.";
    const back = button(`Go to n = ${longest}`, () => this.setLength(longest));
    return ["At this length there are too many series to follow. ", back];
  }

  save(census) {
    const lit = this.pinned && `The invariant is ${renumbered(this.pinned)}.`;
    const caption = [`n = ${this.n}: ${census}.`, lit, assumedInBrief(this.pair.alphabet)];
    savePlot(this.plot, caption.filter(Boolean).join(" "), `${this.names.join("-")}-${this.n}.svg`);
  }

  pick(at) {
    this.plot.pick(at);
    replaceContent(this.detail, this.explain(at));
    this.reveal(this.detail);
  }

  hint() {
    const text = "Click a point, or use the arrow keys on the plot, for a series that reaches it.";
    return html("p", { class: "muted" }, text);
  }

  // A series that reaches the point `at`, or the reason that there is none.
  explain(at) {
    const point = formula(`R1 = ${at[0]}, R2 = ${at[1]}.`);
    if (this.hull.isFeasible(at)) {
      const alphabet = CATALOGUE.alphabets[this.pair.alphabet];
      const lead = isDrawn(alphabet) ? "A series with " : "A word with ";
      return [html("p", {}, lead, point), seriesFigure(this.points.word(this.n, at), alphabet)];
    }
    const violated = this.lines.filter((line) => line.excludes(at));
    const reason = violated.length ? "It would violate:" : "No stored invariant excludes it.";
    return [
      html("p", {}, "No series of this length has ", point, reason),
      html(
        "div",
        { class: "reasons" },
        violated.map((line) => this.reason(line)),
      ),
    ];
  }

  // A violated invariant with its proof, as a link to its entry.
  reason(line) {
    const onclick = (event) => {
      if (event.ctrlKey || event.metaKey) return;
      event.preventDefault();
      this.pin(line);
      line.node.focus({ preventScroll: true });
      this.reveal(line.node);
    };
    const href = address({ ...this.state(), invariant: line.id });
    const link = html("a", { href, onclick }, formula(line.text, line.subscripts));
    return html("p", { class: "violated" }, link, proofOf(line, line.subscripts));
  }

  lengthControls() {
    const step = (sign, by, title) =>
      button(sign, () => this.setLength(this.n + by), { title, "aria-label": title });
    const [shorter, longer] = [step("−", -1, "One value fewer"), step("+", 1, "One value more")];
    return html("div", { class: "slider" }, this.length, shorter, this.slider, longer);
  }

  nodes() {
    const list = (lines, otherwise) => {
      const items = lines.map((line) => line.node);
      return items.length ? html("ul", {}, items) : html("p", { class: "muted" }, otherwise);
    };
    const alone = ({ maximum }, place) =>
      explainedCard(
        formula(`R${place + 1} alone`),
        maximum && html("p", { class: "muted" }, "Maximum: ", formula(maximum)),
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
    const subscripts = this.places.map((place) => place + 1);
    return [
      html("h1", {}, first, html("span", { class: "muted" }, " with "), second),
      html("ul", { class: "definitions" }, this.constraints.map(definition)),
      assumption([this.pair.alphabet]),
      statusBadge(this.pair, subscripts),
      html(
        "div",
        { class: "columns" },
        html(
          "section",
          { class: "card stays explains" },
          this.lengthControls(),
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

// The text of a line's formula, with the numbers that the view gives its results.
function renumbered({ text, subscripts }) {
  return text.replace(/\bR(\d)\b/g, (_, place) => `R${subscripts[place - 1]}`);
}

async function pairView(indices, parameters) {
  if (!summaryOf(...indices)) {
    throw new Error(`The atlas has no pair of ${indices.map(nameOf).join(" with ")}.`);
  }
  const places = indices[0] < indices[1] ? [0, 1] : [1, 0];
  const pair = await loadPair(...places.map((place) => indices[place]));
  const [constraints, automata] = await Promise.all([
    Promise.all(indices.map(loadConstraint)),
    Promise.all(indices.map((index) => load(`automata/${index}-${pair.alphabet}`))),
  ]);
  return new PairView({ constraints, places, pair, automata }, parameters).nodes();
}
