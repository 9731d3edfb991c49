"""Formulas and their results, worked out with no help from tsinv, for the benchmark of `prove`."""

import itertools
import operator
import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import tomllib
import z3

TOKEN = re.compile(r"\w+|<->|->|/\\|\\/|[<>!]=|\S")
NAME = re.compile(r"\b(nb|sum_width|max_width|min_width)_(\w+)")
COMPARISONS = {
    "<": operator.lt,
    "<=": operator.le,
    "=": operator.eq,
    "!=": operator.ne,
    ">=": operator.ge,
    ">": operator.gt,
}
#: The infix operators, from the loosest.
LEVELS: list[Sequence[str]] = [["<->"], ["->"], ["\\/"], ["/\\"], list(COMPARISONS), ["+", "-"], ["*", "div", "mod"]]


@dataclass(frozen=True)
class Algebra:
    """What a formula is evaluated in: arrays of numbers, or terms of z3."""

    number: Callable[[int], Any]
    choose: Callable[[Any, Any, Any], Any]
    both: Callable[[Any, Any], Any]
    negate: Callable[[Any], Any]
    #: The quotient of a natural number by a positive one.
    quotient: Callable[[Any, Any], Any]


ARRAYS = Algebra(np.int64, np.where, np.logical_and, np.logical_not, lambda a, b: a // np.maximum(b, 1))
TERMS = Algebra(z3.IntVal, z3.If, z3.And, z3.Not, operator.truediv)


def evaluate(text: str, variables: Mapping[str, Any], algebra: Algebra) -> Any:
    """The value of a MiniZinc expression."""
    return Evaluation(TOKEN.findall(text)[::-1], variables, algebra).infix(0)[0]


@dataclass
class Evaluation:
    """Each part gives its value, and the condition under which it has one."""

    tokens: list[str]
    variables: Mapping[str, Any]
    algebra: Algebra

    def infix(self, level: int) -> tuple[Any, Any]:
        if level == len(LEVELS):
            return self.operand()
        value, exists = self.infix(level + 1)
        while self.tokens and self.tokens[-1] in LEVELS[level]:
            symbol = self.tokens.pop()
            other, other_exists = self.infix(level + 1)
            value, exists = self.apply(symbol, value, other), self.algebra.both(exists, other_exists)
            if symbol in ("div", "mod"):
                exists = self.algebra.both(exists, other != 0)
            elif symbol in COMPARISONS:
                value, exists = self.algebra.both(exists, value), True
        return value, exists

    def apply(self, symbol: str, a: Any, b: Any) -> Any:
        choose, both, negate = self.algebra.choose, self.algebra.both, self.algebra.negate
        if symbol in ("div", "mod"):
            size = self.algebra.quotient(choose(a < 0, -a, a), choose(b < 0, -b, b))
            quotient = choose((a < 0) == (b < 0), size, -size)
            return quotient if symbol == "div" else a - b * quotient
        operators: dict[str, Callable[[Any, Any], Any]] = {
            "+": operator.add,
            "-": operator.sub,
            "*": operator.mul,
            "/\\": both,
            "\\/": lambda a, b: negate(both(negate(a), negate(b))),
            "->": lambda a, b: negate(both(a, negate(b))),
            "<->": operator.eq,
        }
        return (operators | COMPARISONS)[symbol](a, b)

    def enclosed(self) -> tuple[Any, Any]:
        """A whole expression, and the token that ends it."""
        inside = self.infix(0)
        self.tokens.pop()
        return inside

    def operand(self) -> tuple[Any, Any]:
        token, choose, number = self.tokens.pop(), self.algebra.choose, self.algebra.number
        if token == "(":
            return self.enclosed()
        if token in ("-", "not", "bool2int"):
            value, exists = self.operand()
            if token == "bool2int":
                return choose(value, number(1), number(0)), True
            return (-value if token == "-" else self.algebra.negate(value)), exists
        if token == "if":
            (condition, _), first, second = self.enclosed(), self.enclosed(), self.enclosed()
            return choose(condition, first[0], second[0]), choose(condition, first[1], second[1])
        if token in ("min", "max"):
            self.tokens.pop()
            (a, a_exists), (b, b_exists) = self.enclosed(), self.enclosed()
            return choose(a < b if token == "min" else a > b, a, b), self.algebra.both(a_exists, b_exists)
        return (number(int(token)) if token.isdigit() else self.variables[token]), True


@dataclass(frozen=True)
class Pattern:
    regex: str
    #: How many more letters a match has than its width.
    margin: int
    reads_values: bool = False

    def widths(self, series: Sequence[int]) -> list[int]:
        """Those of its maximal matches."""
        steps = ("<=>"[(a >= b) + (a > b)] for a, b in itertools.pairwise(series))
        word = "".join(map(str, series) if self.reads_values else steps)
        matches, widths, reached = re.compile(self.regex).fullmatch, [], 0
        for start in range(len(word)):
            end = next((end for end in range(len(word), max(start, reached), -1) if matches(word, start, end)), None)
            if end is not None:
                widths.append(end - start - self.margin)
                reached = end
        return widths


def catalogue() -> dict[str, Pattern]:
    """The built-in patterns of comparisons."""
    tables = tomllib.loads((Path(__file__).parents[2] / "configs/patterns.toml").read_text())["pattern"]
    return {it["name"]: Pattern(it["regex"].replace("ε", ""), it["before"] + it["after"] - 1) for it in tables}


def results(patterns: Mapping[str, Pattern], many: Sequence[Sequence[int]]) -> dict[str, Any]:
    """For `n` and each result of the `patterns`, an array with its value on each of `many` series."""
    lengths = [len(series) for series in many]
    table = {"n": lengths}
    for name, pattern in patterns.items():
        widths = [pattern.widths(series) for series in many]
        table[f"nb_{name}"], table[f"sum_width_{name}"] = list(map(len, widths)), list(map(sum, widths))
        table[f"max_width_{name}"] = [max(each, default=0) for each in widths]
        table[f"min_width_{name}"] = [min(each, default=n + 1) for each, n in zip(widths, lengths, strict=True)]
    return {name: np.array(column) for name, column in table.items()}


def shapes(longest: int) -> list[list[int]]:
    """A series for each signature of up to `longest` values."""
    steps = (word for n in range(longest) for word in itertools.product([1, 0, -1], repeat=n))
    return [list(itertools.accumulate(word, initial=0)) for word in steps]
