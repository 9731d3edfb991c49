"""Results and rules straight from their definitions, with Python's own regular expressions."""

import itertools
import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

import tomllib

ROOT = Path(__file__).parents[2]
OWN = ROOT / "tests/fixtures/automata.toml"
Series = tuple[int, ...]

PATTERNS = {
    pattern["name"]: pattern
    for file in (ROOT / "configs/patterns.toml", OWN)
    for pattern in tomllib.loads(file.read_text())["pattern"]
}
BUILT_IN = [f"{feature}_{name}" for name in list(PATTERNS)[:22] for feature in ("nb", "sum_width")]


def signature(series: Series) -> str:
    return "".join("<" if a < b else "=" if a == b else ">" for a, b in itertools.pairwise(series))


def cores(pattern: str, series: Series, least: int) -> list[Series]:
    """The values that each maximal match keeps."""
    if pattern in ("on", "off"):
        runs = itertools.groupby(series, lambda value: "off" if value == least else "on")
        return [tuple(run) for kind, run in runs if kind == pattern]
    table, word = PATTERNS[pattern], signature(series)
    regex = re.compile(table["regex"].replace("ε", "").replace(" ", ""))
    found = [(i, j) for i, j in itertools.combinations(range(len(word) + 1), 2) if regex.fullmatch(word, i, j)]
    maximal = [(i, j) for i, j in found if not any(k <= i and j <= m and (k, m) != (i, j) for k, m in found)]
    return [series[i + table["before"] : j + 1 - table["after"]] for i, j in maximal]


def climb(series: Series) -> int | None:
    word = signature(series)
    # Its register starts at 1.
    return None if "=" in word else sum(map(len, re.findall("(<*)>", "<" + word)))


def ones(series: Series) -> int | None:
    return sum(series) if set(series) <= {0, 1} else None


def closed(series: Series) -> int | None:
    return signature(series).count(">") if set(series) <= {0, 1} and series[-1] == 0 else None


AUTOMATA: dict[str, Callable[[Series], int | None]] = {"climb": climb, "ones": ones, "closed": closed}


WHOLE: dict[str, Callable[[Series], int]] = {"total": sum, "highest": max, "lowest": min}
FEATURES: dict[str, Callable[[Series], int]] = {
    "one": lambda _: 1,
    "width": len,
    "surf": sum,
    "max": max,
    "min": min,
    "height": min,
    "range": lambda core: max(core) - min(core),
}


def result(name: str, series: Series, least: int = 0, greatest: int = 0) -> int | None:
    if name in AUTOMATA or name in WHOLE:
        return (AUTOMATA | WHOLE)[name](series)
    aggregator, feature, pattern = re.sub("^nb_", "sum_one_", name).split("_", 2)
    found = list(map(FEATURES[feature], cores(pattern, series, least)))
    if aggregator == "sum":
        return sum(found)
    below, above = {
        "width": (0, len(series) + 1),
        "surf": (min(0, least * len(series)) - 1, max(0, greatest * len(series)) + 1),
        "range": (0, greatest - least + 1),
    }.get(feature, (least - 1, greatest + 1))
    return max(found, default=below) if aggregator == "max" else min(found, default=above)


def obeys(rule: str, series: Series, least: int = 0) -> bool:
    subject, _, number = rule.split()
    if subject == "step":
        return all(abs(a - b) <= int(number) for a, b in itertools.pairwise(series))
    if subject.startswith("nb_"):
        return result(subject, series, least) == 0
    kind, _, pattern = subject.split("_", 2)
    return all(w <= int(number) if kind == "max" else w >= int(number) for w in map(len, cores(pattern, series, least)))


@dataclass(frozen=True)
class Case:
    """Constraints on the series of some values that obey some rules."""

    label: str
    names: Sequence[str]
    values: tuple[int, int]
    longest: int
    rules: Sequence[str] = ()

    def series(self, length: int) -> Iterator[Series]:
        return itertools.product(range(self.values[0], self.values[1] + 1), repeat=length)

    def solutions(self, length: int) -> dict[Series, Series]:
        """The results of each series that is allowed and accepted."""
        found, least = {}, self.values[0]
        for series in self.series(length):
            results = [result(name, series, *self.values) for name in self.names]
            if None not in results and all(obeys(rule, series, least) for rule in self.rules):
                found[series] = tuple(value for value in results if value is not None)
        return found
