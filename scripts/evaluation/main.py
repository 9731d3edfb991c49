"""Repeats the paper's evaluation: finds series with the results of real windows of demand.

1. Random pairs of constraints at n = 20, 50 and 90.
2. All constraints together on three half-overlapping segments of 22, 24 or 25 values.

Each outcome is saved as it comes, and a second run into the same folder goes on from there.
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
from solve import Instance, Solver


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
    parser = argparse.ArgumentParser(prog="scripts/evaluate", description=__doc__)
    add = parser.add_argument
    add("--tsinv", type=Path, required=True, help="the binary")
    add("--out", type=Path, default=Path("outputs/evaluation"), help="default: %(default)s")
    add("--seed", type=int, default=1, help="default: %(default)s")
    add("--pairs", type=int, default=300, help="instances at each length (default: %(default)s)")
    add("--days", type=int, default=16, help="days in experiment 2 (default: %(default)s)")
    return parser.parse_args()


def main() -> None:
    options = arguments()
    options.out.mkdir(parents=True, exist_ok=True)
    series = demand.load(options.out)
    saved = options.out / f"outcomes-{options.seed}.jsonl"
    saved.touch()
    known = {record["key"]: record for record in map(json.loads, saved.read_text().splitlines())}
    records = []
    with tempfile.TemporaryDirectory() as scratch, saved.open("a") as sink:
        solver = Solver(options.tsinv, options.out / "database", Path(scratch))
        solver.call("run", "--db", str(solver.database))
        names = sorted(solver.evaluate([0]))
        seed = options.seed
        for instance in [*pairs(names, options.pairs, seed), *days(names, options.days, seed)]:
            experiment = report.EXPERIMENTS[instance.experiment]
            for level in experiment.levels:
                key = f"{instance.size} {instance.start} {level} {' '.join(instance.names)}"
                if key not in known:
                    outcome = asdict(solver.solve(instance, series, level, experiment.limit))
                    place = {"experiment": instance.experiment, "size": instance.size}
                    known[key] = {"key": key, **place, "level": level, **outcome}
                    print(json.dumps(known[key]), file=sink, flush=True)
                    print(f"{key:.80}: {outcome}", file=sys.stderr)
                records.append(known[key])
    print(report.tables(records))
    report.plot(records, options.out / "evaluation.png")


if __name__ == "__main__":
    main()
