// The plot of a pair at one length: feasible points, holes and the hull. Each kind of point has a
// shape of its own.
"use strict";

const MARKS = {
  feasible: "feasible",
  hole: "hole",
  outside: "outside the hull",
  admitted: "infeasible, but admitted",
  excluded: "excluded by the invariant",
};

// The mark of one kind of point, in a cell of the given size.
function mark(kind, x, y, size) {
  const r = Math.min(size * 0.27, 9);
  const shape = (tag, attributes) =>
    svg(tag, { class: `mark ${kind}`, "stroke-width": Math.max(r / 3.5, 0.8), ...attributes });
  if (kind === "admitted") {
    const s = r * 1.6;
    return shape("path", { d: `M${x - s},${y}l${s},${-s}l${s},${s}l${-s},${s}z` });
  }
  if (kind === "excluded") {
    const s = Math.min(size * 0.44, 15);
    return shape("rect", { x: x - s, y: y - s, width: 2 * s, height: 2 * s, rx: s / 3 });
  }
  const radius = { feasible: r, hole: r * 0.87, outside: Math.max(r / 5, 0.7) }[kind];
  return shape("circle", { cx: x, cy: y, r: radius });
}

function plotLegend(kinds) {
  const icon = (kind) => svg("svg", { viewBox: "0 0 20 20" }, mark(kind, 10, 10, 20));
  return kinds.map((kind) => html("li", {}, icon(kind), MARKS[kind]));
}

// Round values from 0 to `last`, at most `most` of them.
function ticks(last, most) {
  const steps = range(0, 9).flatMap((power) => [1, 2, 5].map((digit) => digit * 10 ** power));
  const step = steps.find((step) => last / step < most);
  return range(0, last, step);
}

class Plot {
  // `onPick` gets a point that is clicked, or reached with the arrow keys.
  constructor(names, onPick) {
    this.names = names;
    this.picked = null;
    this.cells = [];
    this.lights = svg("g");
    this.cursor = svg("g");
    this.node = svg("svg", {
      class: "plot",
      tabindex: 0,
      role: "application",
      "aria-label": `${names[1]} against ${names[0]}. The arrow keys move from point to point.`,
      onclick: (event) => {
        const box = this.node.getBoundingClientRect();
        const scale = this.width / box.width;
        const [x, y] = [(event.clientX - box.left) * scale, (event.clientY - box.top) * scale];
        const distance = ({ at }) => Math.hypot(this.x(at[0]) - x, this.y(at[1]) - y);
        onPick(this.cells.reduce((a, b) => (distance(b) < distance(a) ? b : a)).at);
      },
      onkeydown: (event) => {
        const step = ARROWS[event.key];
        if (!step || event.altKey) return;
        event.preventDefault();
        onPick(this.picked ? this.neighbour(step) : this.cells[0].at);
      },
    });
  }

  // The nearest drawn point in the direction of `step`.
  neighbour([dx, dy]) {
    const [x, y] = this.picked;
    const ahead = this.cells.filter(({ at }) => (at[0] - x) * dx + (at[1] - y) * dy > 0);
    const distance = ({ at }) => Math.hypot(at[0] - x, at[1] - y);
    return ahead.sort((a, b) => distance(a) - distance(b))[0]?.at ?? this.picked;
  }

  // Draws `cells`, each {at, kind}, on axes that end at `last`.
  draw(cells, hull, last) {
    this.cells = cells;
    this.width = figureWidth();
    const height = this.width * 0.8;
    const [left, bottom] = [34 + 8 * String(last[1]).length, height - 48];
    const [across, up] = [(this.width - left - 4) / (last[0] + 1), (bottom - 4) / (last[1] + 1)];
    this.x = (value) => left + (value + 0.5) * across;
    this.y = (value) => bottom - (value + 0.5) * up;
    this.size = Math.max(Math.min(across, up), cells.length < 500 ? 12 : 0);
    const title = (axis, transform) =>
      svg(
        "text",
        { class: "title", transform },
        svg("tspan", { class: "variable" }, "R"),
        svg("tspan", { dy: 3, "font-size": "75%" }, axis + 1),
        svg("tspan", { dy: -3 }, ` = ${this.names[axis]}`),
      );
    const corners = hull.map(([x, y]) => `${this.x(x)},${this.y(y)}`).join(" ");
    this.node.setAttribute("viewBox", `0 0 ${this.width} ${height}`);
    replaceContent(
      this.node,
      svg("path", { class: "axis", d: `M${left},4V${bottom}H${this.width - 4}` }),
      ticks(last[0], this.width / (20 + 8 * String(last[0]).length)).map((value) =>
        svg("text", { x: this.x(value), y: bottom + 18 }, value),
      ),
      ticks(last[1], height / 28).map((value) =>
        svg("text", { class: "end", x: left - 8, y: this.y(value) + 4 }, value),
      ),
      title(0, `translate(${(left + this.width) / 2} ${height - 8})`),
      title(1, `translate(14 ${bottom / 2}) rotate(-90)`),
      svg("polygon", { class: "hull", points: corners }),
      this.lights,
      cells.map(({ at, kind }) => this.markAt(kind, at)),
      this.cursor,
    );
  }

  markAt(kind, at) {
    return fill(mark(kind, this.x(at[0]), this.y(at[1]), this.size), { "data-at": at }, []);
  }

  // Lights up the points that pass `test`.
  light(test) {
    const lit = this.cells.filter(({ at }) => test(at));
    replaceContent(
      this.lights,
      lit.map(({ at }) => this.markAt("excluded", at)),
    );
  }

  pick(at) {
    this.picked = at;
    const r = Math.min(Math.max(this.size * 0.46, 6), 15);
    const ring = at && svg("circle", { class: "cursor", cx: this.x(at[0]), cy: this.y(at[1]), r });
    replaceContent(this.cursor, ring);
  }
}
