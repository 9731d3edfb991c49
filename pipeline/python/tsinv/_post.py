"""Copies the linear model that `tsinv model` writes into a model of the user's."""

import json
import math
import numbers
import warnings
import weakref
from collections.abc import Hashable, Iterable
from typing import Any

from ._adapters import Adapter, adapter_for
from ._arguments import Config, Texts, Values, items, options, texts
from ._command import run

# For each model, the indicators of earlier calls, such as the one for "x[3] < x[4]". Calls on
# overlapping slices share them. Each is kept with the variables that it tests, so that no other
# variable can take over their identity.
INDICATORS: "weakref.WeakKeyDictionary[Any, dict[Hashable, tuple[Any, list[Any]]]]" = weakref.WeakKeyDictionary()


def post(
    model: Any,
    x: Iterable[Any],
    names: Texts,
    *,
    config: Config = None,
    values: Values = None,
    rules: Texts | None = None,
    invariants: bool | None = None,
) -> dict[str, Any]:
    """Adds the constraints `names` on the series `x` to `model`, and returns a variable for each result.

    `model` is an OR-Tools CpModel, a PuLP LpProblem or a Pyomo ConcreteModel. `x` holds its integer
    variables, and whole numbers where a value is known. The model then allows only series that lie
    within the values and obey the rules. If neither `values` nor the configuration gives the values,
    they run from the least lower bound in `x` to the greatest upper bound.

    Invariants change no solution, and help a solver to see that some results are impossible. By
    default they are added for up to eight constraints.
    """
    adapter = adapter_for(model)
    series = items(x, "x")
    arguments = ["model", "--no-db", "--format=json", f"--length={len(series)}", *options(config, values, rules)]
    if bounds := overall_bounds(adapter, series):
        arguments.append(f"--bounds={bounds}")
    if invariants is not None:
        arguments.append("--invariants=always" if invariants else "--invariants=never")
    linear = json.loads(run([*arguments, "--", *texts(names, "names")]).stdout)
    for warning in (linear["infeasible"], None if adapter.exact else linear["imprecise"]):
        if warning:
            warnings.warn(warning, stacklevel=2)

    variables = add_variables(adapter, linear, series, INDICATORS.setdefault(model, {}))
    confine(adapter, linear, variables)
    for row in linear["rows"]:
        lower = None if row["sense"] == "<=" else row["constant"]
        upper = None if row["sense"] == ">=" else row["constant"]
        adapter.add_row([variables[index] for index in row["variables"]], row["coefficients"], lower, upper)
    return {name: variables[index] for name, index in linear["results"].items()}


def overall_bounds(adapter: Adapter, series: list[Any]) -> str | None:
    """`LO..HI` for the bounds of all of `series`, if they are finite."""
    least, greatest = math.inf, -math.inf
    for place, item in enumerate(series):
        bounds = (int(item), int(item)) if isinstance(item, numbers.Integral) else adapter.bounds(item)
        if bounds is None:
            raise TypeError(f"x[{place}] is {item!s}, which is neither an integer variable of this model nor an int")
        lower, upper = bounds
        least = min(least, -math.inf if lower is None else lower)
        greatest = max(greatest, math.inf if upper is None else upper)
    return f"{math.ceil(least)}..{math.floor(greatest)}" if math.isfinite(greatest - least) else None


def add_variables(
    adapter: Adapter, linear: dict[str, Any], series: list[Any], known: dict[Hashable, tuple[Any, list[Any]]]
) -> dict[int, Any]:
    """The variable of the user's model for each one of `linear`, by its index."""
    variables: dict[int, Any] = {}

    def add(index: int) -> Any:
        return adapter.add_variable(**linear["variables"][index])

    for index, item in zip(linear["series"], series):
        if isinstance(item, numbers.Integral):
            item = adapter.add_variable(f"known.{index}", int(item), int(item), integer=True)
        variables[index] = item
    for indicator in linear["indicators"]:
        tested = [variables[index] for index in indicator["of"]]
        key = (indicator["test"], *map(adapter.identity, tested))
        if key not in known or not adapter.holds(known[key][0]):
            known[key] = (add(indicator["variable"]), tested)
        variables[indicator["variable"]] = known[key][0]
    for index in range(len(linear["variables"])):
        if index not in variables:
            variables[index] = add(index)
    return variables


def confine(adapter: Adapter, linear: dict[str, Any], variables: dict[int, Any]) -> None:
    """Keeps the series within the values, and sees that each of its variables is in some row.

    PuLP and Pyomo give no value to a variable that is in none.
    """
    least, greatest = linear["given"]["values"]
    in_rows = set().union(*(row["variables"] for row in linear["rows"]))
    for index in linear["series"]:
        lower, upper = adapter.bounds(variables[index]) or (None, None)
        if lower is None or lower < least or index not in in_rows:
            adapter.add_row([variables[index]], [1], least, None)
        if upper is None or upper > greatest:
            adapter.add_row([variables[index]], [1], None, greatest)
