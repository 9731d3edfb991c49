"""Models for HiGHS, written with PuLP."""

import tempfile
import time
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

import highspy
import pulp
import tsinv

Builder = Callable[[pulp.LpProblem, list[Any]], None]


def solve(
    build: Builder, prices: Sequence[int], greatest: int, limit: float, seed: int = 0, whole_arcs: bool = False
) -> tuple[str, float, float]:
    """The status, the least cost of a series from 0 to `greatest`, and the CPU time of HiGHS alone."""
    model = pulp.LpProblem("benchmark")
    x = [model.add_variable(f"x{place}", 0, greatest, "Integer") for place in range(len(prices))]
    model += pulp.lpDot(prices, x)
    build(model, x)
    for variable in model.variables() if whole_arcs else []:
        variable.cat = "Integer"
    highs = highspy.Highs()
    highs.silent()
    for option, value in [("threads", 1), ("time_limit", limit), ("random_seed", seed)]:
        highs.setOptionValue(option, value)
    with tempfile.TemporaryDirectory() as folder:
        path = str(Path(folder, "model.lp"))
        model.writeLP(path)
        highs.readModel(path)
    start = time.process_time()
    highs.run()
    seconds = time.process_time() - start
    statuses = {highspy.HighsModelStatus.kOptimal: "found", highspy.HighsModelStatus.kInfeasible: "impossible"}
    return statuses.get(highs.getModelStatus(), "undecided"), highs.getObjectiveValue(), seconds


def with_targets(targets: dict[str, int], separate: bool = False, **options: Any) -> Builder:
    """Fixes results. If `separate`, each constraint gets a flow of its own."""

    def build(model: pulp.LpProblem, x: list[Any]) -> None:
        for names in [[name] for name in targets] if separate else [list(targets)]:
            for name, result in tsinv.post(model, x, names, **options).items():
                model += result == targets[name]

    return build


def schedule_by_hand(model: pulp.LpProblem, x: list[Any]) -> None:
    """Twenty values on in at most two runs, with a variable for the start of a run at each place."""
    starts = [model.add_variable(f"start{place}", cat="Binary") for place in range(len(x))]
    for start, value, before in zip(starts, x, [0, *x]):
        model += start >= value - before
    model += pulp.lpSum(starts) <= 2
    model += pulp.lpSum(x) == 20


def schedule_by_post(model: pulp.LpProblem, x: list[Any]) -> None:
    results = tsinv.post(model, x, ["nb_on", "sum_width_on"], values=(0, 1))
    model += results["nb_on"] <= 2
    model += results["sum_width_on"] == 20
