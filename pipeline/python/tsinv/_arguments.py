"""Reads Python's values as texts, numbers and series. What could be read in two ways is refused."""

import math
import numbers
import sys
from collections.abc import Iterable, Mapping, Sequence
from collections.abc import Set as AbstractSet
from decimal import Decimal
from typing import Any

from ._command import Error

Texts = str | Iterable[str]


def is_instance(thing: Any, module: str, class_name: str) -> bool:
    """Whether `thing` is of that class. It cannot be if nobody has imported the module."""
    return isinstance(thing, getattr(sys.modules.get(module), class_name, ()))


def texts(given: Texts, what: str) -> list[str]:
    """One text, or several, as a list."""
    if isinstance(given, Mapping):
        raise TypeError(f"{what} must be a string or a list of strings, not a dictionary")
    listed = [given] if isinstance(given, str) else list(given)
    for text in listed:
        if not isinstance(text, str):
            raise TypeError(f"{what} must be strings, and {text!r} is not")
    return listed


def flag(given: Any, what: str) -> bool:
    """`given` as a bool. A text such as "never" is none, though Python takes it for true."""
    if number(given) not in (0, 1):
        raise TypeError(f"{what} must be True or False, and {given!r} is neither")
    return bool(given)


def is_masked(given: Any) -> bool:
    return is_instance(given, "numpy.ma", "MaskedArray") and bool(given.mask.any())


def number(given: Any) -> Any:
    """`given` as a finite number of Python's own, or None if it is anything else or is masked."""
    if is_masked(given):
        return None
    if not isinstance(given, (int, float)) and getattr(given, "shape", None) == ():
        given = given.item()
    if isinstance(given, numbers.Integral):
        return int(given)
    if isinstance(given, Decimal):
        return given if given.is_finite() else None
    return given if isinstance(given, numbers.Real) and math.isfinite(given) else None


def integer(given: Any, what: str) -> int:
    """`given` as an int. A whole float counts, since solvers and pandas give those."""
    found = number(given)
    if found is None or found != int(found):
        raise TypeError(f"{what} must be a whole number, and {given!r} is not")
    return int(found)


def pair(ends: Any, what: str) -> tuple[int, int]:
    """The least and the greatest, from a pair or a `range`."""
    if isinstance(ends, range) and ends.step == 1:
        return ends.start, ends.stop - 1
    if isinstance(ends, (str, bytes, range, AbstractSet, Mapping)) or not hasattr(ends, "__len__") or len(ends) != 2:
        raise TypeError(f"{what} must be a pair (least, greatest), and {ends!r} is not")
    least, greatest = (integer(end, f"each end of {what}") for end in ends)
    return least, greatest


def interval(ends: Any, what: str) -> str:
    """`LO..HI`, from a pair or a `range`."""
    return "{}..{}".format(*pair(ends, what))


def items(series: Any, what: str, may_be_empty: bool = False) -> list[Any]:
    """The items of a list, an array or a pandas series, or the values of a dictionary or of a Pyomo component."""
    if is_instance(series, "pyomo.core.base.indexed_component_slice", "IndexedComponent_slice"):
        series = sys.modules["pyomo.core"].Reference(series)
    if isinstance(series, (str, bytes, set, frozenset)) or getattr(series, "ndim", 1) != 1:
        raise TypeError(f"{what} must be a sequence with one dimension, not this {type(series).__name__}")
    if is_instance(series, "pyomo.core.base.indexed_component", "IndexedComponent"):
        listed = [series[index] for index in pyomo_indices(series, what)]
    elif hasattr(series, "keys"):
        require_one_dimension(series.keys(), what)
        listed = [item for _, item in series.items()]
    else:
        listed = list(series)
    if not listed and not may_be_empty:
        raise Error(f"{what} is empty, and a series has at least one value")
    return listed


def pyomo_indices(component: Any, what: str) -> Sequence[Any]:
    """All indices of `component` in order, with those that a sparse one has not made yet."""
    if not component.is_constructed():
        raise TypeError(f"{what} belongs to an abstract model; use its instance, or a BuildAction")
    places = component.index_set()
    indices = list(places if places.isfinite() else component.keys())
    require_one_dimension(indices, what)
    if not indices or places.isfinite() and (places.isordered() or component.is_reference()):
        return indices
    if not all(isinstance(index, int) for index in indices) or max(indices) - min(indices) >= len(indices):
        raise TypeError(f"the indices of {what} have gaps or no order; give a list of its items")
    return sorted(indices)


def require_one_dimension(keys: Iterable[Any], what: str) -> None:
    """Refuses keys such as (person, day), which would join several series into one."""
    parts = zip(*(key for key in keys if isinstance(key, tuple)))
    if sum(len(set(part)) > 1 for part in parts) > 1:
        raise TypeError(f"{what} has more than one index, and a series has one dimension; give one row, or a list")
