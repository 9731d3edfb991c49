"""Solves models with a widest or a narrowest match in Gecode, with and without the invariants.

An instance pairs such a width with a count or a summed width, of the same pattern in every other
instance. Both come from a random series. There are two tasks: to find a series with both results,
and to prove the greatest count or sum that goes with the width. Times are CPU seconds of solving,
and an instance that is not solved counts with its work up to the limit.
"""

import argparse
import json
import random
import re
import subprocess
import tempfile
from collections import defaultdict
from dataclasses import dataclass
from pathlib import Path
from statistics import mean

from solve import timed

LEVELS = ("none", "whole")
MODEL = """include "time_series.mzn";
array[1..{length}] of var 1..{length}: x;
var int: other :: add_to_output;
constraint time_series(x, [{width}, other]);
{fixed}
solve :: time_series_search(x) {goal};
"""


@dataclass(frozen=True)
class Run:
    """Whether a task was finished, the second result if the solver gave it, and the work."""

    solved: bool
    answer: int | None
    failures: int
    seconds: float


def call(tsinv: Path, *arguments: str, text: str = "") -> str:
    command = [str(tsinv), *arguments]
    return subprocess.run(command, input=text, capture_output=True, text=True, check=True).stdout


def instance(tsinv: Path, chance: random.Random, length: int, alike: bool) -> dict[str, int]:
    """An extreme width of a pattern that a random series has, and one more of its results."""
    series = "\n".join(str(chance.randrange(4)) for _ in range(length))
    options = ["--json", "--features", "max_width,min_width"]
    results: dict[str, int] = json.loads(call(tsinv, "eval", "-", *options, text=series))
    extremes = [name for name in results if name.startswith(("max_", "min_"))]
    first = chance.choice([name for name in extremes if 1 <= results[name] <= length])
    pattern = first.split("_width_")[1]
    sums = [name for name in results if name not in extremes]
    second = chance.choice([f"nb_{pattern}", f"sum_width_{pattern}"] if alike else sums)
    return {first: results[first], second: results[second]}


def solve(model: str, folder: Path, limit: float) -> Run:
    source, flat, log = (folder / name for name in ("model.mzn", "model.fzn", "log"))
    source.write_text(model)
    timed(["minizinc", "--solver", "gecode", "--compile", str(source)], log)
    seconds = timed(["fzn-gecode", "-s", str(flat)], log, limit)
    text = log.read_text()
    if "UNSATISFIABLE" in text:
        raise RuntimeError(f"a real series is ruled out:\n{model}")
    found, failures = re.findall(r"other = (\d+)", text), re.search(r"failures=(\d+)", text)
    finished = "----------" if "satisfy" in model else "=========="
    solved = finished in text and seconds <= limit
    # The compiler leaves out a result that it has fixed.
    answer = int(found[-1]) if solved and found else None
    return Run(solved, answer, int(failures[1]) if failures else 0, seconds)


def main() -> None:
    parser = argparse.ArgumentParser(prog="scripts/evaluate-widths", description=__doc__)
    add = parser.add_argument
    add("--tsinv", type=Path, required=True, help="the binary")
    add("--pairs", type=int, default=20, help="default: %(default)s")
    add("--length", type=int, default=30, help="default: %(default)s")
    add("--limit", type=float, default=1, help="seconds for an instance; default: %(default)s")
    add("--seed", type=int, default=1, help="default: %(default)s")
    options = parser.parse_args()
    chance, length = random.Random(options.seed), options.length
    runs: dict[tuple[str, str], list[Run]] = defaultdict(list)
    with tempfile.TemporaryDirectory() as scratch:
        for number in range(options.pairs):
            results = instance(options.tsinv, chance, length, number % 2 == 0)
            width, other = results.values()
            tasks = {
                "Find": {"fixed": f"constraint other = {other};", "goal": "satisfy"},
                "Maximise": {"fixed": "", "goal": "maximize other"},
            }
            for level in LEVELS:
                file = call(options.tsinv, "minizinc", *results, "--no-db", "--invariants", level)
                (Path(scratch) / "time_series.mzn").write_text(file)
                for task, parts in tasks.items():
                    model = MODEL.format(length=length, width=width, **parts)
                    runs[task, level].append(solve(model, Path(scratch), options.limit))
            optima = {runs["Maximise", level][-1].answer for level in LEVELS} - {None}
            if len(optima) > 1:
                raise RuntimeError(f"the levels give the optima {optima} for {results}")
    print("| Task | Level | Solved | Mean failures | Mean time (s) |\n|---|---|---|---|---|")
    for (task, level), group in sorted(runs.items()):
        solved = f"{sum(run.solved for run in group)} of {len(group)}"
        failures, seconds = mean(r.failures for r in group), mean(r.seconds for r in group)
        print(f"| {task} | `{level}` | {solved} | {failures:,.0f} | {seconds:.2f} |")


if __name__ == "__main__":
    main()
