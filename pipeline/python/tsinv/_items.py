"""The items of a series in a user's model: numbers, variables, linear expressions and choices."""

import math
from collections.abc import Hashable, Iterable
from dataclasses import dataclass
from typing import Any, NamedTuple

from ._adapters import Adapter
from ._arguments import items, number


@dataclass(frozen=True, eq=False)
class Choice:
    """What `choice` returns."""

    booleans: tuple[Any, ...]


def choice(*booleans: Any) -> Choice:
    """An item of a series that is 1 if the first of `booleans` is set, 2 if the second is, and so on.

    It is 0 if none is set, and `post` lets no two be. They may also be given as one list.
    """
    if len(booleans) == 1 and is_collection(booleans[0]):
        booleans = tuple(items(booleans[0], "a choice", may_be_empty=True))
    return Choice(booleans)


def is_collection(given: Any) -> bool:
    # A variable of Pyomo is iterable even if it is not indexed, and a sum of PuLP is a dictionary.
    if hasattr(given, "is_indexed"):
        return bool(given.is_indexed())
    return isinstance(given, Iterable) and not hasattr(given, "addterm")


class Column(NamedTuple):
    """A variable of the user's model, with its bounds."""

    variable: Any
    lower: float
    upper: float


class Sum(NamedTuple):
    """The coefficient of some columns, by their identity, and a constant."""

    terms: dict[Hashable, int]
    constant: int = 0


def weighted(sums: Iterable[Sum], factors: Iterable[int]) -> Sum:
    terms: dict[Hashable, int] = {}
    constant = 0
    for part, factor in zip(sums, factors):
        constant += factor * part.constant
        for identity, coefficient in part.terms.items():
            terms[identity] = terms.get(identity, 0) + factor * coefficient
    if 0 in terms.values():
        terms = {identity: coefficient for identity, coefficient in terms.items() if coefficient}
    return Sum(terms, constant)


class Item(NamedTuple):
    """One value of a series."""

    value: Sum
    lower: float
    upper: float
    #: If it is a choice, a sum for each value from 0 on that is 1 if the item has that value.
    cases: list[Sum] | None = None


class Columns(dict[Hashable, Column]):
    """The variables that one call of `post` has met, by their identity."""

    def __init__(self, adapter: Adapter) -> None:
        super().__init__()
        self.adapter = adapter

    def enter(self, variable: Any, lower: float, upper: float) -> Sum:
        identity = self.adapter.identity(variable)
        self[identity] = Column(variable, lower, upper)
        return Sum({identity: 1})

    def range(self, total: Sum) -> tuple[float, float]:
        """The least and the greatest value that the bounds of its variables leave to `total`."""
        least: float = total.constant
        greatest: float = total.constant
        for identity, coefficient in total.terms.items():
            ends = coefficient * self[identity].lower, coefficient * self[identity].upper
            least, greatest = least + min(ends), greatest + max(ends)
        return least, greatest

    def item(self, given: Any, what: str) -> Item:
        if not isinstance(given, Choice):
            value = self.sum(given, what)
            return Item(value, *self.range(value))
        booleans = [self.sum(boolean, f"a part of the choice {what}") for boolean in given.booleans]
        for place, (least, greatest) in enumerate(map(self.range, booleans), 1):
            if least < 0 or greatest > 1:
                raise TypeError(f"part {place} of the choice {what} is no Boolean: it may be {least} to {greatest}")
        cases = [weighted([Sum({}, 1), *booleans], [1] + [-1] * len(booleans)), *booleans]
        return Item(weighted(cases, range(len(cases))), 0, len(booleans), cases)

    def sum(self, given: Any, what: str) -> Sum:
        """`given` as a sum. It must be whole in every solution."""

        def refusal(problem: str) -> TypeError:
            return TypeError(f"{what} is {given!s}, {problem}")

        def whole(factor: Any) -> int:
            found = number(factor)
            if found is None or found != int(found):
                raise refusal(
                    "which is neither an integer variable of this model, nor a whole number, nor a sum of those"
                )
            return int(found)

        terms, constant = self.adapter.expression(given) or ([], given)
        variables = []
        for variable, _ in terms:
            if not self.adapter.holds(variable):
                raise refusal(f"and the variable {variable} belongs to another model")
            bounds = self.adapter.bounds(variable)
            if bounds is None:
                raise refusal(f"and {variable} is no integer variable")
            lower, upper = bounds
            variables.append(self.enter(variable, rounded(lower, -math.inf), rounded(upper, math.inf)))
        return weighted([*variables, Sum({}, 1)], [*(whole(factor) for _, factor in terms), whole(constant)])


def rounded(bound: float | None, outwards: float) -> float:
    """The `bound` of an integer variable as an integer, or `outwards` if there is none."""
    if bound is None or math.isinf(bound):
        return outwards
    return math.ceil(bound) if outwards < 0 else math.floor(bound)
