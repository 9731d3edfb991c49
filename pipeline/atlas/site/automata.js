// Weighted automata, whose states are numbers. `initial` lists the moves {to, gain} into the first
// states, `moves(state)` lists for each letter the moves out of a state, and `ending(state)` is the
// gain for ending there, or undefined. A word's result is the sum of the gains along its path.
"use strict";

// The automaton of one constraint, as the atlas stores it.
class StoredAutomaton {
  constructor({ initial, accepting, arcs }) {
    this.initial = initial.map(([to, gain]) => ({ to, gain }));
    this.endings = new Map(accepting);
    this.leaving = [];
    for (const [from, letter, to, gain] of arcs) {
      ((this.leaving[from] ??= [])[letter] ??= []).push({ to, gain });
    }
    const gains = [initial, accepting, arcs].flat().map((row) => Math.abs(row.at(-1)));
    this.largestGain = gains.reduce((a, b) => Math.max(a, b), 0);
  }

  moves(state) {
    return this.leaving[state] ?? [];
  }

  ending(state) {
    return this.endings.get(state);
  }
}

// Numbers the states of an automaton that is built as far as it is followed.
class Numbering {
  numbers = new Map();
  states = [];

  of(key, state) {
    let number = this.numbers.get(key);
    if (number === undefined) this.numbers.set(key, (number = this.states.push(state) - 1));
    return number;
  }
}

// The stored automaton of `max_width_peak` guesses one peak, so a word has a path for each of its
// peaks, and its result is that of the `best` one. This follows all paths of a word at once. A state
// lists the stored states that they are in, each with the best gain so far, less that of the first.
class BestPath {
  constructor(guessing, best) {
    Object.assign(this, { guessing, best, numbering: new Numbering(), leaving: [] });
    this.initial = this.joined(guessing.initial);
  }

  // The one move that stands for all of `paths`, in a list. It is empty if there are none.
  joined(paths) {
    const gains = new Map();
    for (const { to, gain } of paths) gains.set(to, this.best(gains.get(to) ?? gain, gain));
    if (gains.size === 0) return [];
    const sorted = [...gains].sort((a, b) => a[0] - b[0]);
    const gain = sorted[0][1];
    const state = sorted.map(([stored, own]) => [stored, own - gain]);
    return [{ to: this.numbering.of(String(state), state), gain }];
  }

  moves(state) {
    if (!this.leaving[state]) {
      const paths = [];
      for (const [stored, lead] of this.numbering.states[state]) {
        this.guessing.moves(stored).forEach((moves, letter) => {
          for (const { to, gain } of moves) (paths[letter] ??= []).push({ to, gain: lead + gain });
        });
      }
      this.leaving[state] = paths.map((onLetter) => this.joined(onLetter));
    }
    return this.leaving[state];
  }

  ending(state) {
    const ends = this.numbering.states[state].flatMap(([stored, lead]) => {
      const gain = this.guessing.ending(stored);
      return gain === undefined ? [] : [lead + gain];
    });
    return ends.length ? this.best(...ends) : undefined;
  }
}

// Two automata on one word. Its gains are pairs, which `pack` makes into one number.
class Product {
  // More than either factor has states.
  static STATES = 2 ** 24;

  constructor(factors, pack) {
    Object.assign(this, { factors, pack, numbering: new Numbering(), leaving: [] });
    this.initial = this.together(factors[0].initial, factors[1].initial);
  }

  // Adds to `arcs` each of the moves `firsts` together with each of `seconds`.
  together(firsts, seconds, letter, arcs = []) {
    for (const a of firsts) {
      for (const b of seconds) {
        const to = this.numbering.of(a.to * Product.STATES + b.to, [a.to, b.to]);
        arcs.push({ letter, to, gain: this.pack(a.gain, b.gain) });
      }
    }
    return arcs;
  }

  // The moves out of `state` in one list, each with its letter.
  arcs(state) {
    if (!this.leaving[state]) {
      const [first, second] = this.numbering.states[state].map((q, i) => this.factors[i].moves(q));
      const arcs = (this.leaving[state] = []);
      first.forEach((moves, letter) => this.together(moves, second[letter] ?? [], letter, arcs));
    }
    return this.leaving[state];
  }

  ending(state) {
    const gains = this.numbering.states[state].map((q, i) => this.factors[i].ending(q));
    return gains.includes(undefined) ? undefined : this.pack(...gains);
  }
}
