// The plot of a pair at one length: feasible points, holes and the hull. A plot with many points can
// be zoomed in around the picked one.
"use strict";

// Past this many points in a rectangle, only the feasible ones are looked at.
const MOST_CELLS = 100000;
// The least distance between points that have marks, and the distance after zooming in.
const LEAST_FOR_MARKS = 5;
const ZOOMED_CELL = 16;
// The height that the window needs beside the plot, for its controls and the answer to a click.
const ROOM_AROUND_PLOT = 335;
// The size of a title's letters, and the width of one as a share of that.
const TITLE_SIZE = 13;
const TITLE_CHARACTER = 0.56;

// Round values from `low` to `high`, at most `most` of them.
function ticks([low, high], most) {
  const steps = range(0, 15).flatMap((power) => [1, 2, 5].map((digit) => digit * 10 ** power));
  const step = steps.find((step) => (high - low) / step < most);
  return range(Math.ceil(low / step) * step, high, step);
}

function lengthOf([low, high]) {
  return high - low + 1;
}

// The points of `box`, or null if there are too many.
function pointsIn([across, up]) {
  if (lengthOf(across) * lengthOf(up) > MOST_CELLS) return null;
  const ys = range(...up);
  return range(...across).flatMap((x) => ys.map((y) => [x, y]));
}

// The part of `whole` with at most `count` values that is nearest to being centred on `centre`.
function around(centre, count, whole) {
  const length = Math.min(Math.floor(count), lengthOf(whole));
  const low = clamp(centre - Math.floor(length / 2), whole[0], whole[1] - length + 1);
  return [low, low + length - 1];
}

class Plot {
  // `onPick` gets a point that is clicked, or reached with the arrow keys.
  constructor(names, onPick) {
    this.names = names;
    this.picked = null;
    this.zoomed = false;
    this.isLit = () => false;
    this.lights = svg("g");
    this.cursor = svg("g", { class: "pointer" });
    this.legend = html("ul", { class: "legend" });
    this.zoom = button("", () => this.setZoom(!this.zoomed), { class: "zoom" });
    this.node = svg("svg", {
      class: "plot",
      tabindex: 0,
      role: "application",
      "aria-label": `${names[1]} against ${names[0]}. The arrow keys move from point to point.`,
      onclick: (event) => {
        const toPlot = this.node.getScreenCTM().inverse();
        const { x, y } = new DOMPoint(event.clientX, event.clientY).matrixTransform(toPlot);
        const distance = ({ at }) => Math.hypot(this.x(at[0]) - x, this.y(at[1]) - y);
        onPick(cheapest(this.cells, distance).at);
      },
      onkeydown: (event) => {
        const step = ARROWS[event.key];
        if (!step || event.altKey) return;
        event.preventDefault();
        const next = this.picked?.map((value, axis) => value + step[axis]) ?? this.hull.feasible[0];
        if (inBox(this.box, next)) onPick(next);
      },
    });
  }

  // Shows `hull` on axes that span `box`. `kindOf` says what a point is.
  show(hull, box, kindOf) {
    Object.assign(this, { hull, box, kindOf });
    this.width = figureWidth();
    this.height = clamp(innerHeight - ROOM_AROUND_PLOT, 260, this.width * 0.85);
    const digits = box.map((ends) => Math.max(...ends.map((end) => String(end).length)));
    this.frame = {
      left: 34 + 8 * digits[1],
      right: this.width - 4,
      top: 4,
      bottom: this.height - 44,
    };
    const { left, right, top, bottom } = this.frame;
    this.room = [right - left, bottom - top];
    this.mostTicks = [this.room[0] / (16 + 8 * digits[0]), this.room[1] / 22];
    const closest = Math.min(...box.map((ends, axis) => this.room[axis] / lengthOf(ends)));
    this.isCrowded = closest < LEAST_FOR_MARKS;
    this.zoom.hidden = closest >= ZOOMED_CELL;
    if (this.picked && !inBox(box, this.picked)) this.picked = null;
    this.setZoom(this.zoomed && !this.zoom.hidden);
  }

  setZoom(zoomed) {
    const { feasible } = this.hull;
    const centre = this.picked ?? feasible[Math.floor(feasible.length / 2)];
    const part = (whole, axis) => around(centre[axis], this.room[axis] / ZOOMED_CELL, whole);
    this.zoomed = zoomed;
    this.zoom.textContent = zoomed ? "Show all" : "Zoom in";
    this.draw(zoomed ? this.box.map(part) : this.box);
  }

  // Draws the points of `view`, which is a part of the box.
  draw(view) {
    const { left, right, top, bottom } = this.frame;
    this.view = view;
    this.cell = view.map((ends, axis) => this.room[axis] / lengthOf(ends));
    this.x = (value) => left + (value - view[0][0] + 0.5) * this.cell[0];
    this.y = (value) => bottom - (value - view[1][0] + 0.5) * this.cell[1];
    this.isTiled = this.isCrowded && !this.zoomed;
    const all = pointsIn(view);
    this.cells = (all ?? this.hull.feasible).map((at) => ({ at, kind: this.kindOf(at) }));
    const ofKind = (kind) => this.cells.filter((cell) => cell.kind === kind);
    const isDrawn = (kind) => ofKind(kind).length > 0 && !(this.isTiled && kind === "outside");
    this.kinds = Object.keys(MARKS).filter(isDrawn);

    const corners = this.hull.corners.map(([x, y]) => `${this.x(x)},${this.y(y)}`).join(" ");
    const inside = { x: left, y: top, width: right - left, height: bottom - top };
    const points = this.kinds.toReversed().map((kind) => this.marks(kind, ofKind(kind)));
    this.node.setAttribute("viewBox", `0 0 ${this.width} ${this.height}`);
    replaceContent(
      this.node,
      this.axes(),
      svg("clipPath", { id: "inside" }, svg("rect", inside)),
      svg("polygon", { class: "hull", points: corners, "clip-path": "url(#inside)" }),
      this.isTiled ? [points, this.lights] : [this.lights, points],
      this.cursor,
    );
    replaceContent(
      this.legend,
      plotLegend(all ? [...this.kinds, "excluded"] : this.kinds, this.isTiled),
      !all && html("li", {}, "Zoom in for the other points."),
    );
    this.light(this.isLit);
    this.drawCursor();
  }

  axes() {
    const { left, right, top, bottom } = this.frame;
    const title = (axis, transform) =>
      svg(
        "text",
        { class: "title", transform, style: `font-size: ${this.titleSize(axis)}px` },
        svg("tspan", { class: "variable" }, "R"),
        svg("tspan", { class: "subscript", dy: 3 }, axis + 1),
        svg("tspan", { dy: -3 }, ` = ${this.names[axis]}`),
      );
    const [across, up] = this.view.map((ends, axis) => ticks(ends, this.mostTicks[axis]));
    const label = (value, place) => svg("text", place, String(value).replace("-", "−"));
    return [
      svg("path", { class: "axis", d: `M${left},${top}V${bottom}H${right}` }),
      across.map((value) => label(value, { x: this.x(value), y: bottom + 16 })),
      up.map((value) => label(value, { class: "end", x: left - 8, y: this.y(value) + 4 })),
      title(0, `translate(${(left + right) / 2} ${this.height - 7})`),
      title(1, `translate(14 ${this.height / 2}) rotate(-90)`),
    ];
  }

  // The size of the letters of an axis's title, which a long name makes smaller.
  titleSize(axis) {
    const room = axis === 0 ? this.room[0] : this.height;
    return Math.min(TITLE_SIZE, room / (TITLE_CHARACTER * `R1 = ${this.names[axis]}`.length));
  }

  marks(kind, cells) {
    const centre = ({ at }) => [this.x(at[0]), this.y(at[1])];
    if (this.isTiled) return tiles(kind, cells.map(centre), this.cell);
    const size = Math.min(...this.cell);
    return cells.map((cell) => fill(mark(kind, ...centre(cell), size), { "data-at": cell.at }, []));
  }

  // Lights up the points that pass `isLit`.
  light(isLit) {
    this.isLit = isLit;
    const lit = this.cells.filter(({ at }) => isLit(at));
    replaceContent(this.lights, this.marks("excluded", lit));
  }

  // Rings the point `at`. A crowded plot zooms in on it, and a zoomed one keeps it off the edge.
  pick(at) {
    this.picked = at;
    const inner = this.view.map(([low, high]) => [low + 1, high - 1]);
    if (this.zoomed ? !inBox(inner, at) : this.isCrowded) this.setZoom(true);
    else this.drawCursor();
  }

  drawCursor() {
    const [at, r] = [this.picked, clamp(Math.min(...this.cell) * 0.46, 6, 15)];
    const ring = at && svg("circle", { class: "cursor", cx: this.x(at[0]), cy: this.y(at[1]), r });
    replaceContent(this.cursor, ring);
  }
}
