"""Turns Python's values into the command's arguments."""

import operator
import os
from collections.abc import Iterable, Sequence
from typing import Any

Config = str | os.PathLike[str] | None
Values = Sequence[int] | None
Texts = str | Iterable[str]


def options(config: Config, values: Values, rules: Texts | None) -> list[str]:
    """The three options that all functions share."""
    arguments = [f"--rule={rule}" for rule in texts(() if rules is None else rules, "rules")]
    if values is not None:
        arguments.append(f"--values={interval(values, 'values')}")
    if config is not None:
        arguments.append(f"--config={os.fspath(config)}")
    return arguments


def texts(given: Texts, what: str) -> list[str]:
    """One text, or several, as a list."""
    listed = [given] if isinstance(given, str) else list(given)
    for text in listed:
        if not isinstance(text, str):
            raise TypeError(f"{what} must be strings, and {text!r} is not")
    return listed


def integer(number: Any, what: str) -> int:
    """`number` as an int. A whole float counts, since solvers and pandas give those."""
    if isinstance(number, float) and number.is_integer():
        return int(number)
    try:
        return operator.index(number)
    except TypeError:
        raise TypeError(f"{what} must be a whole number, and {number!r} is not") from None


def interval(ends: Any, what: str) -> str:
    """`LO..HI`, from a pair or a `range`."""
    if isinstance(ends, range) and ends.step == 1:
        ends = (ends.start, ends.stop - 1)
    if isinstance(ends, (str, range)) or not hasattr(ends, "__len__") or len(ends) != 2:
        raise TypeError(f"{what} must be a pair (least, greatest), and {ends!r} is not")
    least, greatest = (integer(end, f"each end of {what}") for end in ends)
    return f"{least}..{greatest}"


def items(series: Any, what: str) -> list[Any]:
    """The items of a list, an array or a pandas series, or the values of a dictionary."""
    if isinstance(series, (str, bytes, set, frozenset)) or getattr(series, "ndim", 1) != 1:
        raise TypeError(f"{what} must be a sequence with one dimension, not this {type(series).__name__}")
    # To iterate over a dictionary, or over an indexed variable of Pyomo, gives its keys.
    listed = list(series.values() if callable(getattr(series, "values", None)) else series)
    if not listed:
        raise ValueError(f"{what} is empty, and a series has at least one value")
    return listed
