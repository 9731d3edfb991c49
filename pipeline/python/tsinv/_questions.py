"""The functions that need no solver."""

import json
import math
import os
import tempfile
import warnings
from collections.abc import Iterable, Mapping, Sequence
from decimal import Decimal
from pathlib import Path
from typing import Any

from ._arguments import (
    Texts,
    flag,
    integer,
    interval,
    is_instance,
    is_masked,
    items,
    number,
    pair,
    texts,
)
from ._command import NO, Error
from ._options import Config, Values, options

Target = int | tuple[int, int] | range


class Impossible(Error):
    """No series has the results that were asked for.

    `conflict` lists targets that cannot hold together, each as {"constraint": name, "start": 1, "length": 24}.
    `proved` is true if integer arithmetic confirmed that, and false if only HiGHS says so. `formula`
    is an invariant that shows it, if there is one, with R1, R2, ... for the entries of `conflict`.
    """

    def __init__(
        self,
        text: str,
        conflict: Sequence[dict[str, Any]] = (),
        proved: bool = False,
        formula: str | None = None,
    ) -> None:
        super().__init__(text)
        self.conflict, self.proved, self.formula = list(conflict), proved, formula


def evaluate(
    series: Iterable[Any],
    names: Texts | None = None,
    *,
    config: Config = None,
    values: Values = None,
    rules: Texts | None = None,
    gaps: str | None = None,
    missing: Any = None,
    above: Any = None,
    step: Any = None,
    strict: bool = False,
    **more: Any,
) -> dict[str, Any]:
    """The results of the constraints `names` on a series of numbers; by default the 44, or with `features` more.

    A result is None if an automaton of your own does not accept the series, or if there is no match
    and the result then depends on `values`. A series that breaks the values or a rule raises `Error`.

    So does a gap, unless `gaps` is "skip" or "split". A gap is None, NaN, a masked value, or one of
    the numbers `missing`. `above`, `step` and `strict` are as for `tsinv eval`.
    """
    arguments = [
        "-",
        "--json",
        "--no-header",
        "--decimal=point",
        *["--strict"] * flag(strict, "strict"),
    ]
    if names is not None:
        if not (listed := texts(names, "names")):
            raise Error("names is empty; leave it out to evaluate all")
        arguments.append("--only=" + ",".join(listed))
    for option, setting in [("gaps", gaps), ("above", above), ("step", step)]:
        if setting is not None:
            arguments.append(f"--{option}={setting}")
    marks = (
        []
        if missing is None
        else list(missing)
        if isinstance(missing, Iterable) and not isinstance(missing, str)
        else [missing]
    )
    numbers = items(series, "the series")
    lines = numerals(numbers, marks, allows_gaps=gaps is not None)
    done = options(config, values, rules, **more).run(
        "eval", arguments, "\n".join(lines)
    )
    results = json.loads(
        done.stdout,
        parse_float=Decimal if any(isinstance(x, Decimal) for x in numbers) else float,
    )
    if "broken rule" in results:
        raise Error(f"the series is not allowed: {results['broken rule']['text']}")
    return results


def is_gap(value: Any, marks: list[Any]) -> bool:
    if value is None or is_masked(value) or type(value).__name__ == "NAType":
        return True
    # Only NaN differs from itself.
    return value != value or value in marks  # noqa: PLR0124


def numerals(series: list[Any], marks: list[Any], allows_gaps: bool) -> list[str]:
    """The values as text that keeps their order. Those among `marks` are gaps."""
    lines = []
    rounded: dict[str, Any] = {}
    for place, value in enumerate(series, 1):
        if isinstance(value, float) and math.isfinite(value) and not marks:
            lines.append(str(value))
            continue
        if is_gap(value, marks):
            if not allows_gaps:
                raise Error(
                    f'value {place} of the series is {value!r}, a gap; give gaps="skip" or gaps="split"'
                )
            lines.append("NaN")
            continue
        found = number(value)
        if found is None:
            raise Error(
                f"value {place} of the series is {value!r}, which is not a finite number"
            )
        if is_instance(value, "numpy", "floating"):
            lines.append(str(value))
        elif isinstance(found, (int, float, Decimal)):
            lines.append(str(found))
        else:
            lines.append(repr(float(found)))
            if rounded.setdefault(lines[-1], found) != found:
                raise Error(
                    f"value {place} of the series is {value!r}, and no float tells it from an earlier one"
                )
    return lines


def generate(
    length: int | None,
    targets: Mapping[str, Target] | Sequence[Mapping[str, Any]],
    *,
    count: int = 1,
    distinct: str = "shapes",
    near: Iterable[Any] | None = None,
    within: float | str | None = None,
    plot: str | os.PathLike[str] | None = None,
    seed: int | None = None,
    time_limit: float | None = None,
    config: Config = None,
    values: Values = None,
    rules: Texts | None = None,
    **more: Any,
) -> Any:
    """Up to `count` series of this `length` that meet the `targets`, as a list of lists.

    `targets` gives each name a result, or a pair (least, greatest). It may also be a list of
    segments, each as {"start": 1, "length": 24, "results": {"nb_peak": 2}}, and then `length` may
    be None. It raises `Impossible` if there is no such series, and `Error` if that is still open
    after `time_limit` seconds.

    The series differ in their "shapes", or with `distinct="values"` only in their values. They stay
    close to the series `near`, if it is given, and `within` a distance such as 300 or "5%" of it. If
    that is an array of NumPy or pandas, the answer is a NumPy array with a row for each series.
    `plot` names an SVG file to draw them in.
    """
    given = options(config, values, rules, **more)
    arguments = [
        "--json",
        "--no-db",
        f"--count={integer(count, 'count')}",
        f"--distinct={distinct}",
    ]
    if within is not None:
        if near is None:
            raise Error("within needs near, the series to stay close to")
        arguments.append(f"--within={within}")
    if plot is not None:
        arguments.append(f"--plot={os.fsdecode(plot)}")
    if length is not None:
        arguments.append(f"--length={integer(length, 'length')}")
    if seed is not None:
        arguments.append(f"--seed={integer(seed, 'seed')}")
    if time_limit is not None:
        arguments.append(f"--time-limit={time_limit}")
    if hasattr(targets, "items"):
        wanted, text = (
            ["--", *(target(name, result) for name, result in targets.items())],
            "",
        )
    else:
        wanted, text = ["--targets=-"], json.dumps(list(targets), default=plain)
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "near")
        if near is not None:
            path.write_text(
                "\n".join(numerals(items(near, "near"), [], allows_gaps=False)),
                encoding="utf-8",
            )
            arguments += [f"--near={path}", "--no-header", "--decimal=point"]
        try:
            done = given.run("generate", [*arguments, *wanted], text)
        except Error as error:
            raise Error(str(error).replace(str(path), "near")) from None
    answer = json.loads(done.stdout)
    if done.returncode == NO:
        raise Impossible(
            why_impossible(answer),
            answer["conflict"],
            answer["proved"],
            answer.get("formula"),
        )
    # An automaton whose letters are only names has no series of numbers.
    found = answer.get("series") or answer["signatures"]
    if len(found) < count and not answer["all"]:
        warnings.warn(
            f"found {len(found)} of {count} series by the time limit; there may be more",
            stacklevel=2,
        )
    if hasattr(near, "__array__"):
        import numpy

        return numpy.array(found)
    return found


def plain(given: Any) -> Any:
    """A part of a segment that JSON has no form for: a range, an array or a number of NumPy."""
    return (
        pair(given, "a target")
        if hasattr(given, "__len__")
        else integer(given, "a target")
    )


def why_impossible(answer: dict[str, Any]) -> str:
    if not answer["conflict"]:
        return answer["text"]
    listed = []
    for entry in answer["conflict"]:
        listed.append(
            f"{entry['constraint']} on values {entry['start']} to {entry['start'] + entry['length'] - 1}"
        )
    reason = f", since {answer['text']}" if "text" in answer else ""
    doubt = "" if answer["proved"] else "; that is not proved, and HiGHS alone says so"
    return f"no series meets the targets for {' and '.join(listed)}{reason}{doubt}"


def target(name: str, wanted: Any) -> str:
    what = f"the target of {name}"
    return f"{name}={interval(wanted, what) if hasattr(wanted, '__len__') else integer(wanted, what)}"


def invariants(
    *names: Texts,
    config: Config = None,
    values: Values = None,
    rules: Texts | None = None,
    **more: Any,
) -> list[dict[str, Any]]:
    """The proved invariants among the constraints `names`, as the records of the JSON Lines export.

    In each, R1, R2, ... are the results of its "constraints", which are sorted.
    """
    only = ",".join(name for given in names for name in texts(given, "names"))
    done = options(config, values, rules, **more).run(
        "export", ["--format=jsonl", "--no-db", f"--only={only}"]
    )
    return [json.loads(line) for line in done.stdout.splitlines()]


def prove(
    formula: str,
    *,
    proofs: bool = False,
    time_limit: float | None = None,
    results: Texts | None = None,
    config: Config = None,
    values: Values = None,
    rules: Texts | None = None,
    **more: Any,
) -> dict[str, Any]:
    """Whether `formula` holds of every series, as {"formula": ..., "verdict": ...}.

    The verdict is "proved", "unknown", or "refuted" with a short "series". `results` names R1, R2, ...
    if the formula has those.
    """
    if not isinstance(formula, str):
        raise TypeError(f"the formula must be one string, and {formula!r} is not")
    arguments = ["--json", *["--proofs"] * flag(proofs, "proofs")]
    if time_limit is not None:
        arguments.append(f"--time-limit={time_limit}")
    if results is not None:
        arguments.append("--results=" + ",".join(texts(results, "results")))
    (answer,) = json.loads(
        options(config, values, rules, **more)
        .run("prove", [*arguments, "--", formula])
        .stdout
    )
    return answer
