"""Asks CP-SAT for a series whose segments have given results."""

from dataclasses import dataclass
from typing import Any

import tsinv
from models_common import cpu_seconds
from ortools.sat.python import cp_model


@dataclass
class Outcome:
    """`status` is "found", "impossible" or "undecided". Only solving is limited, and both count CPU time."""

    status: str
    series: list[int] | None
    build_seconds: float
    solve_seconds: float


def solve(
    length: int,
    segments: list[dict[str, Any]],
    *,
    separate: bool,
    limit: float,
    values: tuple[int, int] | None = None,
    invariants: bool | None = None,
) -> Outcome:
    """Solves with one worker. `segments` is what `tsinv eval --segments --json` prints.

    If `separate`, each constraint gets a flow of its own and no invariants. The flows still share
    the comparisons. The default `values` leave room for every shape.
    """
    start = cpu_seconds()
    model = cp_model.CpModel()
    x = [model.new_int_var(*(values or (0, length - 1)), f"x{place}") for place in range(length)]
    for segment in segments:
        targets, window = segment["results"], x[segment["start"] - 1 :][: segment["length"]]
        for names in [[name] for name in targets] if separate else [list(targets)]:
            results = tsinv.post(model, window, names, invariants=False if separate else invariants)
            for name, result in results.items():
                model.add(result == targets[name])
    built = cpu_seconds()

    solver = cp_model.CpSolver()
    solver.parameters.num_workers = 1
    solver.parameters.max_time_in_seconds = limit
    status = solver.solve(model)
    seconds = (built - start, cpu_seconds() - built)
    if status == cp_model.OPTIMAL:
        return Outcome("found", [solver.value(value) for value in x], *seconds)
    return Outcome("impossible" if status == cp_model.INFEASIBLE else "undecided", None, *seconds)
