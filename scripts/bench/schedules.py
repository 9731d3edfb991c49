"""Measures `post` beside models by hand, in HiGHS on one thread. Times are CPU time, building included."""

import argparse
import functools
import math
import random
import statistics
import tempfile
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import highspy
import pulp
import roster_models
import tsinv
from models_common import cpu_seconds, require, table
from roster_instance import Instance

#: The published optima, which an answer that HiGHS calls optimal must equal.
OPTIMA = {f"Instance{number}": cost for number, cost in enumerate([607, 828, 1001, 1716, 1143, 1950], 1)}
#: Minimum on and off times.
UNITS = [(3, 2), (8, 6), (24, 12)]
COST_OF_A_START = 60


@dataclass
class Outcome:
    cost: float
    is_optimal: bool
    values: dict[str, float]
    seconds: float


def solve(model: pulp.LpProblem, limit: float, seed: int = 0, relaxed: bool = False) -> Outcome:
    highs = highspy.Highs()
    highs.silent()
    options = {"threads": 1, "time_limit": limit, "random_seed": seed, "mip_rel_gap": 0, "solve_relaxation": relaxed}
    for option, value in options.items():
        highs.setOptionValue(option, value)
    start = time.process_time()
    with tempfile.TemporaryDirectory() as folder:
        path = str(Path(folder, "model.lp"))
        model.writeLP(path)
        highs.readModel(path)
    highs.run()
    seconds = time.process_time() - start
    is_optimal = highs.getModelStatus() == highspy.HighsModelStatus.kOptimal
    values = dict(zip(highs.getLp().col_names_, highs.getSolution().col_value))
    return Outcome(highs.getObjectiveValue() + model.objective.constant, is_optimal, values, seconds)


def roster_row(instance: Instance, rules: roster_models.Rules, seeds: int, limit: float) -> tuple[list[str], float]:
    """The size, the bound, the cost and the median time of one model, as text; and that time."""
    start = cpu_seconds()
    model, works = roster_models.build(instance, rules)
    building = cpu_seconds() - start
    relaxation = solve(model, limit, relaxed=True)
    size = [f"{model.numVariables():,}", f"{model.numConstraints():,}"]
    bound = f"{relaxation.cost:.1f}" if relaxation.is_optimal else "undecided"
    outcomes = [solve(model, limit, seed) for seed in range(seeds)]
    for outcome in (outcome for outcome in outcomes if math.isfinite(outcome.cost)):
        roster = {
            name: [next((shift for shift, x in day.items() if outcome.values[x.name] > 0.5), None) for day in days]
            for name, days in works.items()
        }
        cost = instance.cost(roster)
        require(cost is not None and cost <= round(outcome.cost), f"a roster of {instance.name} costs {cost}")
        if outcome.is_optimal:
            require(cost == round(outcome.cost) == OPTIMA.get(instance.name, cost), f"{instance.name} gives {cost}")
    seconds = building + statistics.median([outcome.seconds for outcome in outcomes] or [0])
    undecided = sum(not outcome.is_optimal for outcome in outcomes)
    least = f"{min(outcome.cost for outcome in outcomes):.0f}" if outcomes else ""
    return [*size, bound, least, f"{seconds:.1f} s" + (f", {undecided} undecided" if undecided else "")], seconds


def rosters(paths: list[Path], counts: str, seeds: int, limit: float) -> None:
    models: dict[str, roster_models.Rules] = {
        "By hand": roster_models.by_hand,
        "`post`": functools.partial(roster_models.by_post, counts=counts),
    }
    rows, totals = [], dict.fromkeys(models, 0.0)
    for instance in map(Instance, paths):
        for label, rules in models.items():
            row, seconds = roster_row(instance, rules, seeds, limit)
            rows.append([instance.name, label, *row])
            totals[label] += seconds
    header = ["Instance", "Model", "Variables", "Rows", "Bound", "Cost", "Time"]
    table(f"Rosters, median of {seeds} seeds, within {limit:g} s", header, rows)
    print(f"\nIn all, `post` takes {totals['`post`'] / totals['By hand']:.2f} times as long.")


def unit_by_hand(model: pulp.LpProblem, on: list[Any], up: int, down: int) -> list[Any]:
    """The usual start and stop rows, for a unit that has long been off. It returns the starts."""
    starts, stops = [], []
    for step, (now, before) in enumerate(zip(on, [0, *on])):
        starts.append(model.add_variable(f"start_{step}", cat="Binary"))
        stops.append(model.add_variable(f"stop_{step}", cat="Binary"))
        model += now - before == starts[-1] - stops[-1]
        model += pulp.lpSum(starts[-up:]) <= now
        model += pulp.lpSum(stops[-down:]) <= 1 - now
    return starts


def unit_by_post(model: pulp.LpProblem, on: list[Any], up: int, down: int) -> list[Any]:
    rules = [f"min_width_on >= {up}", f"min_width_off >= {down}"]
    return tsinv.post(model, on, "starts_on", rules=rules, history=[0] * down, open="end")["starts_on"]


def unit(prices: list[int], add_rules: Callable[..., list[Any]], up: int, down: int, limit: float) -> Outcome:
    start = cpu_seconds()
    model = pulp.LpProblem("unit")
    on = [model.add_variable(f"on_{step}", cat="Binary") for step in range(len(prices))]
    starts = add_rules(model, on, up, down)
    model += pulp.lpDot(prices, on) + COST_OF_A_START * pulp.lpSum(starts)
    building = cpu_seconds() - start
    outcome = solve(model, limit)
    outcome.seconds += building
    return outcome


def units(steps: int, limit: float) -> None:
    """Costs that are negative at the height of each day, with noise."""
    chance = random.Random(1)
    prices = [round(30 * math.cos(step * math.tau / 24) + chance.gauss(0, 25)) for step in range(steps)]
    rows = []
    for up, down in UNITS:
        hand, post = (unit(prices, rules, up, down, limit) for rules in (unit_by_hand, unit_by_post))
        require(hand.is_optimal and post.is_optimal, "the time limit is too short")
        require(round(hand.cost) == round(post.cost), f"{post.cost} is not {hand.cost}")
        times = [f"{hand.seconds:.1f} s", f"{post.seconds:.1f} s", f"{post.seconds / hand.seconds:.2f}"]
        rows.append([f"{up}, {down}", f"{post.cost:.0f}", *times])
    table(f"One unit over {steps:,} steps", ["On, off", "Cost", "By hand", "`post`", "Ratio"], rows)


def main() -> None:
    parser = argparse.ArgumentParser(prog="scripts/benchmark-schedules", description=__doc__)
    parser.add_argument(
        "paths",
        nargs="*",
        type=Path,
        help="instances from https://www.schedulingbenchmarks.org/nrp/, or a folder of them; with none, a unit is run",
    )
    parser.add_argument("--seeds", type=int, default=5, help="0 gives only sizes and bounds (default: %(default)s)")
    parser.add_argument("--time-limit", type=float, default=120, help="seconds for each run (default: %(default)s)")
    parser.add_argument("--counts", choices=["auto", "states", "rows"], default="auto", help="as for `post`")
    parser.add_argument("--steps", type=int, default=8760, help="of the unit (default: %(default)s)")
    options = parser.parse_args()
    files = [file for path in options.paths for file in (path.glob("*.txt") if path.is_dir() else [path])]
    if options.paths:
        files.sort(key=lambda file: (len(file.name), file.name))
        rosters(files, options.counts, options.seeds, options.time_limit)
    else:
        units(options.steps, options.time_limit)


if __name__ == "__main__":
    main()
