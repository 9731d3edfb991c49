// The feasible points of a pair, computed from its automata and never from the invariants, so the
// plot is right also where the invariants are not exact.
//
// Layer k holds, for each state of the product, the results of the paths of k letters into it.
// Walking back through the layers gives a word for a point. Two results are packed into one key,
// such that adding keys adds results.
"use strict";

// The ascending `keys`, together with the ascending `others` moved up by `shift`.
function union(keys, others, shift) {
  const all = [];
  let next = 0;
  for (const other of others) {
    const key = other + shift;
    while (next < keys.length && keys[next] < key) all.push(keys[next++]);
    if (next === keys.length || keys[next] !== key) all.push(key);
  }
  while (next < keys.length) all.push(keys[next++]);
  return all;
}

class Points {
  // The most keys to keep over all layers, which bounds the memory and the wait. A state of a layer
  // costs as much as many keys.
  static MOST_KEPT = 12e6;
  static KEYS_IN_STATE = 30;

  // `stored` are the automata of the two results. Both read words of n − `shortest` letters.
  constructor(stored, longest) {
    const sums = stored.map((automaton) => new StoredAutomaton(automaton));
    const [across, up] = sums.map(({ largestGain }) => (longest + 2) * largestGain);
    this.stride = 2 * up + 1;
    this.shortest = stored[0].shortest;
    const exact = (sum, i) => (stored[i].best ? new BestPath(sum, Math[stored[i].best]) : sum);
    this.product = new Product(sums.map(exact), (x, y) => x * this.stride + y);
    this.fits = Number.isSafeInteger(4 * (across + 1) * this.stride);
    this.kept = 0;
    const first = new Map();
    for (const { to, gain } of this.product.initial) this.add(first, to, [0], gain);
    this.layers = [first];
  }

  add(layer, state, keys, shift) {
    const before = layer.get(state);
    const after = union(before ?? [], keys, shift);
    this.kept += after.length + (before ? -before.length : Points.KEYS_IN_STATE);
    layer.set(state, after);
  }

  // Adds a layer, unless that takes too much.
  grow() {
    const next = new Map();
    for (const [state, keys] of this.layers.at(-1)) {
      if (this.kept > Points.MOST_KEPT) return false;
      for (const { to, gain } of this.product.arcs(state)) this.add(next, to, keys, gain);
    }
    this.layers.push(next);
    return true;
  }

  // The greatest length whose points have been found.
  get reached() {
    return this.fits ? this.layers.length - 1 + this.shortest : 0;
  }

  // The feasible points [R1, R2] of length n, sorted, or null if there are too many to find.
  at(n) {
    while (this.reached < n) {
      if (!this.fits || !this.grow()) return null;
    }
    const found = new Set();
    for (const [state, keys] of this.layers[n - this.shortest]) {
      const gain = this.product.ending(state);
      if (gain !== undefined) for (const key of keys) found.add(key + gain);
    }
    const unpack = (key) => {
      const x = Math.floor(key / this.stride + 0.5);
      return [x, key - x * this.stride];
    };
    return [...found].sort((a, b) => a - b).map(unpack);
  }

  // The letters of a word that reaches a point which `at(n)` has listed.
  word(n, point) {
    let key = this.product.pack(...point);
    // Of the `steps` out of the states of `layer`, one that leads to `key`. It is taken back.
    const back = (layer, steps) => {
      for (const [from, keys] of layer) {
        const step = steps(from).find(({ gain }) => keys.includes(key - gain));
        if (!step) continue;
        key -= step.gain;
        return { from, letter: step.letter };
      }
    };
    const last = n - this.shortest;
    let step = back(this.layers[last], (state) => [{ gain: this.product.ending(state) }]);
    const word = [];
    for (const layer of this.layers.slice(0, last).reverse()) {
      const state = step.from;
      step = back(layer, (from) => this.product.arcs(from).filter(({ to }) => to === state));
      word.push(step.letter);
    }
    return word.reverse();
  }
}
