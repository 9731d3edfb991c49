// How the kinds of point look. Each has a shape of its own. Where points are too close for shapes,
// each is a tile that fills its cell, so that none covers another.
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
  const r = Math.min(size * (size < 12 ? 0.36 : 0.27), 9);
  const shape = (tag, attributes) =>
    svg(tag, { class: `mark ${kind}`, "stroke-width": Math.max(r / 3.5, 0.8), ...attributes });
  if (kind === "admitted") {
    const s = Math.min(r * 1.6, size / 2);
    return shape("path", { d: `M${x - s},${y}l${s},${-s}l${s},${s}l${-s},${s}z` });
  }
  if (kind === "excluded") {
    const s = Math.min(size * 0.44, 15);
    return shape("rect", { x: x - s, y: y - s, width: 2 * s, height: 2 * s, rx: s / 3 });
  }
  const radius = { feasible: r, hole: r * 0.87, outside: Math.max(r / 5, 0.7) }[kind];
  return shape("circle", { cx: x, cy: y, r: radius });
}

// The tiles of one kind of point, each centred on one of `centres` and at least one unit in size.
function tiles(kind, centres, cell) {
  const [width, height] = cell.map((side) =>
    side > 8 ? Math.min(side * 0.8, 24) : Math.max(side, 1),
  );
  const short = (length) => Number(length.toFixed(2));
  const outline = `h${short(width)}v${short(height)}h${-short(width)}z`;
  const tile = ([x, y]) => `M${short(x - width / 2)},${short(y - height / 2)}${outline}`;
  return svg("path", { class: `tiles ${kind}`, d: centres.map(tile).join("") });
}

// What stands for a kind of point in a legend, centred on (x, y).
function sample(kind, x, y, tiled) {
  return tiled ? tiles(kind, [[x, y]], [14, 14]) : mark(kind, x, y, 20);
}

function plotLegend(kinds, tiled) {
  const icon = (kind) => svg("svg", { viewBox: "0 0 20 20" }, sample(kind, 10, 10, tiled));
  return kinds.map((kind) => html("li", {}, icon(kind), MARKS[kind]));
}
