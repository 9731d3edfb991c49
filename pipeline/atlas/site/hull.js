// The feasible points of one length, with their convex hull and its holes.
"use strict";

function turn(a, b, c) {
  return (b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0]);
}

function gcd(a, b) {
  return b === 0 ? Math.abs(a) : gcd(b, a % b);
}

// The corners of the convex hull of sorted points, anticlockwise.
function cornersOf(points) {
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

class Hull {
  // `feasible` is sorted and not empty.
  constructor(feasible) {
    this.feasible = feasible;
    this.corners = cornersOf(feasible);
    this.edges = this.corners.map((corner, i, all) => [corner, all[(i + 1) % all.length]]);
    // The least and the greatest value of each result.
    this.box = [0, 1].map((axis) => {
      const values = this.corners.map((corner) => corner[axis]);
      return [Math.min(...values), Math.max(...values)];
    });
    this.columns = new Map(feasible.map(([x]) => [x, new Set()]));
    for (const [x, y] of feasible) this.columns.get(x).add(y);
  }

  isFeasible([x, y]) {
    return this.columns.get(x)?.has(y) ?? false;
  }

  contains(point) {
    return inBox(this.box, point) && this.edges.every(([a, b]) => turn(a, b, point) >= 0);
  }

  // By Pick's theorem, a polygon has area + boundary/2 + 1 integer points.
  get holes() {
    let twice = 2;
    for (const [a, b] of this.edges) {
      twice += turn(this.corners[0], a, b) + gcd(b[0] - a[0], b[1] - a[1]);
    }
    return twice / 2 - this.feasible.length;
  }
}

function inBox(box, point) {
  return box.every(([low, high], axis) => low <= point[axis] && point[axis] <= high);
}
