"""Measures the linear model in CP-SAT and HiGHS, each on one thread. Times are CPU time."""

import argparse
import json
import os
import random
import statistics
import subprocess
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

import demand
import models_cpsat
import models_highs
import tsinv
from models_common import require, table

PARTS = ["segments", "schedule", "pairs", "prices"]
# Demand is rounded to this many megawatts.
STEP = 250
Targets = dict[str, int]


def summary(outcomes: Sequence[tuple[str, float]], digits: int = 2) -> str:
    """The mean time, and how many of `outcomes` the limit cut short."""
    undecided = sum(status == "undecided" for status, _ in outcomes)
    mean = f"{statistics.mean(seconds for _, seconds in outcomes):.{digits}f} s"
    return f"{mean}, {undecided} undecided" if undecided else mean


def segments(count: int, chance: random.Random) -> None:
    """All 44 results on three half-overlapping segments of 24 values of real demand."""
    folder = Path("outputs/evaluation")
    folder.mkdir(parents=True, exist_ok=True)
    load = [(value + STEP // 2) // STEP for value in demand.load(folder)]

    def results(series: list[int]) -> list[dict[str, Any]]:
        return [{"start": i + 1, "length": 24, "results": tsinv.evaluate(series[i : i + 24])} for i in (0, 12, 24)]

    days = [results(load[day * 48 :][:48]) for day in chance.sample(range(demand.DAYS), count)]
    rows, baseline = [], None
    for label, separate, invariants in [
        ("A flow for each constraint", True, False),
        ("`post`: one flow", False, None),
        ("One flow and the invariants", False, True),
    ]:
        outcomes = [models_cpsat.solve(48, day, separate=separate, invariants=invariants, limit=60) for day in days]
        for day, outcome in zip(days, outcomes):
            require(outcome.status == "undecided" or results(outcome.series or [0] * 48) == day, label)
        solving = statistics.mean(outcome.solve_seconds for outcome in outcomes)
        total = solving + statistics.mean(outcome.build_seconds for outcome in outcomes)
        baseline = baseline or (solving, total)
        solved = summary([(outcome.status, outcome.solve_seconds) for outcome in outcomes])
        rows.append([label, solved, f"{baseline[0] / solving:.1f}", f"{total:.2f} s", f"{baseline[1] / total:.1f}"])
    header = ["Model", "Solving", "Times as fast", "With building", "Times as fast"]
    table(f"All 44 on three segments of 24 in CP-SAT, mean of {count} days", header, rows)


def schedule(count: int, _: random.Random) -> None:
    """The cheapest 20 of 96 places, in at most two runs."""
    prices = [10 + 37 * i % 23 + abs(i % 48 - 24) for i in range(1, 97)]
    models = {"By hand": models_highs.schedule_by_hand, "`post`": models_highs.schedule_by_post}
    times: dict[str, list[float]] = {label: [] for label in models}
    for seed in range(3 * count):
        for label, build in models.items():
            status, cost, seconds = models_highs.solve(build, prices, 1, limit=60, seed=seed)
            require((status, round(cost)) == ("found", 431), f"{label} gives {cost}")
            times[label].append(seconds)
    medians = {label: statistics.median(seconds) for label, seconds in times.items()}
    rows = [
        [label, "431", f"{time * 1e3:.1f} ms", f"{time / medians['By hand']:.2f}"] for label, time in medians.items()
    ]
    table(f"The priced schedule in HiGHS, median of {3 * count} seeds", ["Model", "Cost", "Solving", "Ratio"], rows)


def draw_points(kind: str, count: int, length: int, chance: random.Random) -> list[Targets]:
    """Random points of random pairs. `kind` is "feasible" or "holes"."""
    names, drawn = list(tsinv.evaluate([0])), list[Targets]()
    while len(drawn) < count:
        pair = chance.sample(names, 2)
        command = [os.environ["TSINV"], "points", *pair, f"--length={length}", "--json", "--no-db"]
        if points := json.loads(subprocess.run(command, capture_output=True, check=True).stdout)[kind]:
            drawn.append(dict(zip(pair, chance.choice(points))))
    return drawn


def pairs(count: int, chance: random.Random) -> None:
    """What the joint flow, the invariants and arcs that need not be whole add for two results."""
    length, limit = 40, 3

    def cp_sat(separate: bool, invariants: bool) -> Callable[[Targets], tuple[str, float]]:
        def solve(targets: Targets) -> tuple[str, float]:
            segment = {"start": 1, "length": length, "results": targets}
            outcome = models_cpsat.solve(length, [segment], separate=separate, invariants=invariants, limit=limit)
            return outcome.status, outcome.solve_seconds

        return solve

    def highs(separate: bool, invariants: bool) -> Callable[[Targets], tuple[str, float]]:
        def solve(targets: Targets) -> tuple[str, float]:
            build = models_highs.with_targets(targets, separate, invariants=invariants)
            status, _, seconds = models_highs.solve(build, [0] * length, length - 1, limit)
            return status, seconds

        return solve

    points = {
        "found": draw_points("feasible", count, length, chance),
        "impossible": draw_points("holes", count, length, chance),
    }
    rows = []
    for label, separate, invariants in [
        ("A flow for each constraint", True, False),
        ("One flow", False, False),
        ("`post`: one flow and the invariants", False, True),
    ]:
        rows.append([label])
        for solver in (cp_sat, highs):
            for expected, drawn in points.items():
                outcomes = [solver(separate, invariants)(targets) for targets in drawn]
                require(all(status in (expected, "undecided") for status, _ in outcomes), label)
                rows[-1].append(summary(outcomes, digits=3))
    header = ["Model", "CP-SAT, feasible", "CP-SAT, hole", "HiGHS, feasible", "HiGHS, hole"]
    table(f"Two results of {length} values, mean of {count} pairs, within {limit} s", header, rows)


def prices(count: int, chance: random.Random) -> None:
    """What it adds to read few values themselves, and to let the arcs be fractions."""
    targets, greatest, limit = {"nb_peak": 4, "sum_width_plateau": 8}, 3, 5
    drawn = [[chance.randint(-20, 20) for _ in range(48)] for _ in range(max(1, count // 2))]
    rows, optima = [], dict[int, int]()
    # A range of more than ten values is read by comparisons. The variables keep their own bounds.
    for label, values, whole_arcs in [
        ("A flow of comparisons", (0, 10), False),
        ("A flow of values, with whole arcs", (0, greatest), True),
        ("`post`: a flow of values", (0, greatest), False),
    ]:
        build, outcomes = models_highs.with_targets(targets, values=values), []
        for number, costs in enumerate(drawn):
            status, cost, seconds = models_highs.solve(build, costs, greatest, limit, whole_arcs=whole_arcs)
            require(status == "undecided" or optima.setdefault(number, round(cost)) == round(cost), label)
            outcomes.append((status, seconds))
        rows.append([label, summary(outcomes)])
    title = f"The cheapest 48 values in 0..{greatest} with two results in HiGHS, mean of {len(drawn)}, within {limit} s"
    table(title, ["Model", "Solving"], rows)


def main() -> None:
    parser = argparse.ArgumentParser(prog="scripts/benchmark-models", description=__doc__)
    parser.add_argument("--only", choices=PARTS, action="append", help="one table; may repeat")
    parser.add_argument("--count", type=int, default=12, help="instances for each figure (default: %(default)s)")
    parser.add_argument("--seed", type=int, default=1, help="default: %(default)s")
    options = parser.parse_args()
    print(f"{os.cpu_count()} cores, load {os.getloadavg()[0]:.1f}")
    for part in (segments, schedule, pairs, prices):
        if part.__name__ in (options.only or PARTS):
            part(options.count, random.Random(options.seed))


if __name__ == "__main__":
    main()
