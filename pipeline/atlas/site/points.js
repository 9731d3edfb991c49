// The feasible points of a pair, computed from its product automaton and never from the invariants,
// so the plot is right also where the invariants are not exact.
//
// A weight is [n, R1, R2], and every arc adds 1 to n. Layer k holds, for each state, the results of
// the paths of k letters into it. Walking back through the layers gives a word for a point.
"use strict";

class Points {
  // The most results to keep over all layers, which bounds the memory and the wait.
  static MOST_KEPT = 4e6;

  constructor({ initial, accepting, arcs: lists }, longest) {
    const arcs = lists.map(([from, letter, to, x, y]) => ({ from, letter, to, weight: [1, x, y] }));
    const largest = (rows) => rows.reduce((most, row) => Math.max(most, row.weight[2]), 0);
    this.stride = 1 + largest(initial) + longest * largest(arcs) + largest(accepting);
    this.accepting = accepting;
    this.arcs = arcs;
    this.shortest = initial[0]?.weight[0] ?? 1;
    this.layers = [new Map()];
    this.kept = 0;
    for (const { state, weight } of initial) this.add(this.layers[0], state, [0], weight);
  }

  // Two results as one number, such that adding keys adds results.
  key([, x, y]) {
    return x * this.stride + y;
  }

  add(layer, state, keys, weight) {
    if (!layer.has(state)) layer.set(state, new Set());
    const [target, shift] = [layer.get(state), this.key(weight)];
    this.kept -= target.size;
    for (const key of keys) target.add(key + shift);
    this.kept += target.size;
  }

  // The feasible points [R1, R2] of length n, sorted, or null if there are too many to find.
  at(n) {
    while (this.layers.length <= n - this.shortest) {
      if (this.kept > Points.MOST_KEPT) return null;
      const [last, next] = [this.layers.at(-1), new Map()];
      for (const { from, to, weight } of this.arcs) {
        if (last.has(from)) this.add(next, to, last.get(from), weight);
      }
      this.layers.push(next);
    }
    const keys = new Set();
    for (const { state, weight } of this.accepting) {
      const reached = this.layers[n - this.shortest]?.get(state) ?? [];
      for (const key of reached) keys.add(key + this.key(weight));
    }
    const sorted = [...keys].sort((a, b) => a - b);
    return sorted.map((key) => [Math.floor(key / this.stride), key % this.stride]);
  }

  // The letters of a word that reaches a point [n, R1, R2] which `at` has listed.
  word(point) {
    let [layer, key] = [point[0] - this.shortest, this.key(point)];
    const reached = (state, weight) => this.layers[layer].get(state)?.has(key - this.key(weight));
    let { state, weight } = this.accepting.find((end) => reached(end.state, end.weight));
    const word = [];
    while (layer-- > 0) {
      key -= this.key(weight);
      const arc = this.arcs.find((arc) => arc.to === state && reached(arc.from, arc.weight));
      [state, weight] = [arc.from, arc.weight];
      word.push(arc.letter);
    }
    return word.reverse();
  }
}

function turn(a, b, c) {
  return (b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0]);
}

// The corners of the convex hull of sorted points, anticlockwise.
function hullOf(points) {
  const side = (ordered) => {
    const chain = [];
    for (const point of ordered) {
      while (chain.length > 1 && turn(chain.at(-2), chain.at(-1), point) <= 0) chain.pop();
      chain.push(point);
    }
    return chain.slice(0, -1);
  };
  return points.length < 2 ? points : [...side(points), ...side([...points].reverse())];
}

function inHull(hull, point) {
  const between = (axis) =>
    hull.some((corner) => corner[axis] <= point[axis]) &&
    hull.some((corner) => corner[axis] >= point[axis]);
  const left = (corner, index) => turn(corner, hull[(index + 1) % hull.length], point) >= 0;
  return between(0) && between(1) && hull.every(left);
}

// Whether an atom, in the form that the JSON export gives it, holds at [n, R1, ...].
function holds({ coefficients, modulus, relation, constant }, point) {
  let value = coefficients.reduce((sum, coefficient, axis) => sum + coefficient * point[axis], 0);
  if (modulus) value = ((value % modulus) + modulus) % modulus;
  if (relation === ">=") return value >= constant;
  if (relation === "<=") return value <= constant;
  return (value === constant) === (relation === "=");
}

function excludes({ atoms: { guards, conclusion } }, point) {
  return guards.every((guard) => holds(guard, point)) && !holds(conclusion, point);
}
