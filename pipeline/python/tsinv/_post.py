"""Copies the linear model that `tsinv model` writes into a model of the user's."""

import functools
import json
import math
import warnings
import weakref
from collections.abc import Hashable, Iterable
from typing import Any

from ._adapters import OrTools, adapter_for
from ._arguments import Texts, flag, items, texts
from ._command import binary
from ._items import Column, Columns, Item, Sum, weighted
from ._options import Config, Options, Patterns, Values, options

#: How many linear models are kept for later calls that ask for the same.
MODELS_KEPT = 16

# For each model, the indicators of earlier calls, such as the one for "x[3] < x[4]". Calls on
# overlapping slices share them. Each is kept with the variables that it tests, so that no other
# variable can take over their identity.
Shared = dict[Hashable, tuple[Any, list[Column]]]
INDICATORS: "weakref.WeakKeyDictionary[Any, Shared]" = weakref.WeakKeyDictionary()


def post(
    model: Any,
    x: Iterable[Any],
    names: Texts,
    *,
    config: Config = None,
    values: Values = None,
    rules: Texts | None = None,
    patterns: Patterns = None,
    open: str | None = None,
    history: Iterable[int] | None = None,
    cyclic: bool | None = None,
    invariants: bool | None = None,
    counts: str = "auto",
) -> dict[str, Any]:
    """Adds the constraints `names` on the series `x` to `model`, and returns a variable for each result.

    `model` is an OR-Tools CpModel, a PuLP LpProblem or a Pyomo ConcreteModel. An item of `x` is an
    integer variable, a whole number, a linear expression of those, or a `choice`. The model then
    allows only series that lie within the values and obey the rules. If neither `values` nor the
    configuration gives the values, they run from the least lower bound in `x` to the greatest upper bound.

    A name `starts_P` or `ends_P` gives a list, with a Boolean for each place: whether a match of the
    pattern P starts or ends there. `counts` may be "states" for the tightest model of the rules on
    counts, or "rows" for the smallest.

    Invariants change no solution, and help a solver to see that some results are impossible. By
    default they are added for up to eight constraints.
    """
    adapter = adapter_for(model)
    columns = Columns(adapter)
    series = [columns.item(item, f"x[{place}]") for place, item in enumerate(items(x, "x"))]
    given = options(config, values, rules, patterns=patterns, open=open, history=history, cyclic=cyclic)
    arguments = [f"--length={len(series)}", f"--counts={counts}", "--solver=cp" if adapter.exact else "--solver=mip"]
    least, greatest = min(item.lower for item in series), max(item.upper for item in series)
    if math.isfinite(greatest - least):
        arguments.append(f"--bounds={least}..{greatest}")
    if invariants is not None:
        arguments.append("--invariants=always" if flag(invariants, "invariants") else "--invariants=never")
    wanted = texts(names, "names")
    linear = linear_model(binary(), given, (*arguments, "--", *wanted))
    for warning in (linear["broken_history"], linear["infeasible"], None if adapter.exact else linear["imprecise"]):
        if warning:
            warnings.warn(warning, stacklevel=2)

    copy = Copy(linear, columns, series)
    copy.add_indicators(INDICATORS.setdefault(model, {}))
    copy.add_rows()
    copy.confine_series()
    if isinstance(adapter, OrTools):
        copy.add_products(adapter)
    found = {name: copy.variable(index) for name, index in linear["results"].items()}
    found |= {name: [copy.variable(index) for index in marks] for name, marks in linear["marks"].items()}
    return {name: found[name] for name in wanted}


@functools.lru_cache(maxsize=MODELS_KEPT)
def linear_model(_binary: str, given: Options, arguments: tuple[str, ...]) -> dict[str, Any]:
    """The JSON of `tsinv model`. Calls for each employee or each unit ask for the same, and share it."""
    return json.loads(given.run("model", ["--no-db", "--format=json", *arguments]).stdout)


class Copy:
    """A linear model on its way into the user's. Each of its variables becomes a sum of the user's columns."""

    def __init__(self, linear: dict[str, Any], columns: Columns, series: list[Item]) -> None:
        self.linear, self.columns, self.adapter = linear, columns, columns.adapter
        self.series = dict(zip(linear["series"], series))
        self.sums = {index: item.value for index, item in self.series.items()}
        self.in_no_row = set(columns)

    def sum(self, index: int) -> Sum:
        if index not in self.sums:
            wanted = self.linear["variables"][index]
            self.sums[index] = self.columns.enter(self.adapter.add_variable(**wanted), wanted["lower"], wanted["upper"])
        return self.sums[index]

    def variable(self, index: int) -> Any:
        (identity,) = self.sum(index).terms
        return self.columns[identity].variable

    def add_indicators(self, shared: Shared) -> None:
        """Spares the indicators that a choice has as its Booleans, and those that an earlier call has added."""
        for indicator in self.linear["indicators"]:
            index, test = indicator["variable"], indicator["test"]
            tested = [self.series[place] for place in indicator["of"]]
            if len(tested) == 1 and (cases := tested[0].cases):
                least, greatest = map(int, test.split(".."))
                self.sums[index] = weighted(cases, [least <= value <= greatest for value in range(len(cases))])
                continue
            key = (test, *((frozenset(item.value.terms.items()), item.value.constant) for item in tested))
            if key in shared and self.adapter.holds(shared[key][0]):
                self.sums[index] = self.columns.enter(shared[key][0], 0, 1)
            else:
                kept = [self.columns[identity] for item in tested for identity in item.value.terms]
                shared[key] = self.variable(index), kept

    def add_rows(self) -> None:
        for row in self.linear["rows"]:
            total = weighted(map(self.sum, row["variables"]), row["coefficients"])
            # The Booleans of a choice obey most rows on its letters by themselves.
            if row["role"] != "letter" or not self.is_implied(total, row["sense"], row["constant"]):
                self.add_row(total, row["sense"], row["constant"])

    def add_products(self, solver: OrTools) -> None:
        for row in self.linear["products"]:
            factors = [list(map(self.variable, term)) for term in row["factors"]]
            solver.add_products(
                factors, row["coefficients"], None if row["when"] is None else self.variable(row["when"])
            )

    def confine_series(self) -> None:
        """Keeps the series within the values, and each choice to one Boolean."""
        least, greatest = self.linear["given"]["values"]
        for item in self.series.values():
            if item.cases and not self.is_implied(item.cases[0], ">=", 0):
                self.add_row(item.cases[0], ">=", 0)
            # PuLP and Pyomo give no value to a variable that is in no row.
            if item.lower < least or not self.in_no_row.isdisjoint(item.value.terms):
                self.add_row(item.value, ">=", least)
            if item.upper > greatest:
                self.add_row(item.value, "<=", greatest)

    def is_implied(self, total: Sum, sense: str, constant: int) -> bool:
        least, greatest = self.columns.range(total)
        return (sense == "<=" or least >= constant) and (sense == ">=" or greatest <= constant)

    def add_row(self, total: Sum, sense: str, constant: int) -> None:
        if total.terms:
            variables = [self.columns[identity].variable for identity in total.terms]
            self.adapter.add_row(variables, list(total.terms.values()), sense, constant - total.constant)
            self.in_no_row.difference_update(total.terms)
        elif not self.is_implied(total, sense, constant):
            # Known values break the row. No library takes a row without a variable.
            zero = self.adapter.add_variable(f"impossible.{len(self.columns)}", 0, 0, integer=True)
            self.add_row(self.columns.enter(zero, 0, 0), ">=", 1)
