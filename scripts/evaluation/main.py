"""Repeats the paper's evaluation: finds series with the results of real windows of demand.

1. Random pairs of constraints at n = 20, 50 and 90.
2. All constraints together on three half-overlapping segments of 22, 24 or 25 values.

The default sample takes about 6 minutes of one core, and is the start of the full one. Each outcome
is saved as it comes, and a second run with the same binary and folder goes on from there.
"""

import argparse
import json
import random
import sys
import tempfile
from collections.abc import Iterator
from dataclasses import asdict
from pathlib import Path

import demand
import report
from report import Record
from solve import Instance, Solver

# The random pairs at each length and the days, by default and with --full.
SAMPLE = (40, 4)
FULL_SAMPLE = (300, 16)
LEVELS = ("none", "whole", "suffix")


def pairs(names: list[str], count: int, seed: int) -> Iterator[Instance]:
    chance = random.Random(seed)
    for _ in range(count):
        for size in (20, 50, 90):
            start = chance.randrange(demand.DAYS * demand.VALUES_A_DAY - size + 1)
            yield Instance(1, size, start, (0,), tuple(chance.sample(names, 2)))


def days(names: list[str], count: int, seed: int) -> Iterator[Instance]:
    # Segments of 25 values run into the next day, so the last day is left out.
    order = random.Random(seed).sample(range(demand.DAYS - 1), demand.DAYS - 1)
    for day in order[:count]:
        for size in (22, 24, 25):
            yield Instance(2, size, day * demand.VALUES_A_DAY, (0, size // 2, size), tuple(names))


def arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        prog="scripts/evaluate",
        description=__doc__,
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    add = parser.add_argument
    add("--tsinv", type=Path, required=True, help="the binary")
    add("--against", type=Path, metavar="TSINV", help="another binary, to run on the same sample")
    add("--out", type=Path, default=Path("outputs/evaluation"), help="default: %(default)s")
    add("--seed", type=int, default=1, help="default: %(default)s")
    add("--full", action="store_true", help="{} pairs and {} days".format(*FULL_SAMPLE))
    add("--pairs", type=int, help=f"instances at each length (default: {SAMPLE[0]})")
    add("--days", type=int, help=f"days in experiment 2 (default: {SAMPLE[1]})")
    add("--levels", nargs="+", choices=LEVELS, default=LEVELS, help="default: all")
    options = parser.parse_args()
    most_pairs, most_days = FULL_SAMPLE if options.full else SAMPLE
    options.pairs = most_pairs if options.pairs is None else options.pairs
    options.days = most_days if options.days is None else options.days
    return options


class Outcomes:
    """The outcomes of runs, of which those in the file `saved` are not run again."""

    def __init__(self, saved: Path, series: list[int]) -> None:
        saved.touch()
        self.saved, self.series = saved, series
        self.known = {run["key"]: run for run in map(json.loads, saved.read_text().splitlines())}

    def of(self, solver: Solver, instance: Instance, level: str) -> Record:
        key = f"{solver.digest} {instance.size} {instance.start} {level} {' '.join(instance.names)}"
        if key not in self.known:
            limit = report.EXPERIMENTS[instance.experiment].limit
            outcome = asdict(solver.solve(instance, self.series, level, limit))
            place = {"experiment": instance.experiment, "size": instance.size, "level": level}
            self.known[key] = {"key": key, **place, **outcome}
            with self.saved.open("a") as sink:
                print(json.dumps(self.known[key]), file=sink)
            print(f"{key:.80}: {outcome}", file=sys.stderr)
        return self.known[key]


def main() -> None:
    options = arguments()
    options.out.mkdir(parents=True, exist_ok=True)
    outcomes = Outcomes(options.out / "runs.jsonl", demand.load(options.out))
    records = []
    with tempfile.TemporaryDirectory() as scratch:
        binaries = {"": options.tsinv} | ({"other": options.against} if options.against else {})
        solvers = {mark: Solver(binary, Path(scratch)) for mark, binary in binaries.items()}
        names, seed = sorted(solvers[""].evaluate([0])), options.seed
        for instance in [*pairs(names, options.pairs, seed), *days(names, options.days, seed)]:
            for level in report.EXPERIMENTS[instance.experiment].levels:
                for mark, solver in solvers.items() if level in options.levels else ():
                    records.append({**outcomes.of(solver, instance, level), "binary": mark})
    if not records:
        sys.exit("The sample is empty.")
    print(report.tables(records))
    report.plot(records, options.out / "evaluation.png")


if __name__ == "__main__":
    main()
