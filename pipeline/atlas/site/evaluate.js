// Turns the MiniZinc text of an invariant into a function of a point [n, R1, R2].
"use strict";

// The binary operators, from the loosest to the tightest. Division rounds towards zero.
const OPERATORS = [
  { "->": (a, b) => !a || b },
  { "\\/": (a, b) => a || b },
  { "/\\": (a, b) => a && b },
  {
    "=": (a, b) => a === b,
    "!=": (a, b) => a !== b,
    "<": (a, b) => a < b,
    "<=": (a, b) => a <= b,
    ">": (a, b) => a > b,
    ">=": (a, b) => a >= b,
  },
  { "+": (a, b) => a + b, "-": (a, b) => a - b },
  { "*": (a, b) => a * b, div: (a, b) => Math.trunc(a / b), mod: (a, b) => a % b },
];

function compile(text) {
  const tokens = text.match(/\w+|->|[<>!]=|\\\/|\/\\|\S/g);
  const expect = (fine) => {
    if (!fine) throw new Error(`The atlas cannot read the formula ${text}.`);
  };

  const operand = () => {
    const token = tokens.shift();
    if (token === "-") {
      const negated = operand();
      return (point) => -negated(point);
    }
    if (token === "(") {
      const inner = expression(0);
      expect(tokens.shift() === ")");
      return inner;
    }
    expect(/^(n|R\d|\d+)$/.test(token));
    const [number, axis] = [Number(token), Number(token.slice(1))];
    return Number.isNaN(number) ? (point) => point[axis] : () => number;
  };

  const expression = (level) => {
    if (level === OPERATORS.length) return operand();
    let whole = expression(level + 1);
    while (tokens[0] in OPERATORS[level]) {
      const [left, apply, right] = [whole, OPERATORS[level][tokens.shift()], expression(level + 1)];
      whole = (point) => apply(left(point), right(point));
    }
    return whole;
  };

  const holds = expression(0);
  expect(tokens.length === 0);
  return holds;
}
