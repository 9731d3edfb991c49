"""Measures `tsinv generate` beside CP-SAT, each on one thread. Times are CPU time.

An instance is all 44 results of each segment of a series. Both solvers see only those results.
"""

import argparse
import itertools
import json
import os
import random
import statistics
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import demand
import models_cpsat

LIMIT_SECONDS = 30
ROUNDING_MEGAWATTS = 250
WALKS = 100

Series = list[int]
Segments = list[dict[str, Any]]


@dataclass(frozen=True)
class Layout:
    """Half-overlapping segments of one length."""

    segments: int
    segment_length: int
    most_instances: int = WALKS
    beside_cp_sat: bool = True

    def stride(self) -> int:
        return self.segment_length // 2

    def length(self) -> int:
        return self.segment_length + (self.segments - 1) * self.stride()

    def name(self) -> str:
        return f"{self.segments}x{self.segment_length}"


LAYOUTS = [
    Layout(3, 22),
    Layout(3, 24),
    Layout(3, 25),
    Layout(1, 48),
    Layout(1, 336, most_instances=12, beside_cp_sat=False),
    Layout(1, 4032, most_instances=12, beside_cp_sat=False),
    Layout(3, 48, most_instances=20, beside_cp_sat=False),
]


@dataclass
class Run:
    solved: bool
    seconds: float


def tsinv(arguments: list[str], text: str) -> subprocess.CompletedProcess[str]:
    command = [os.environ["TSINV"], *arguments, "--json"]
    return subprocess.run(
        command, input=text, capture_output=True, text=True, check=False
    )


def targets_of(series: Series, layout: Layout) -> Segments:
    segments = f"--segments={layout.segment_length}:{layout.stride()}"
    targets: Segments = json.loads(
        tsinv(["eval", "-", segments], json.dumps(series)).stdout
    )
    return targets


def require_targets(series: Series, targets: Segments, layout: Layout) -> None:
    if targets_of(series, layout) != targets:
        sys.exit(f"wrong answer: {series} misses its targets")


def with_tsinv(targets: Segments, layout: Layout, without: list[str]) -> Run:
    """Times the whole command, from its start to its exit."""
    start = models_cpsat.cpu_seconds()
    options = [
        f"--time-limit={LIMIT_SECONDS}",
        *(f"--without={method}" for method in without),
    ]
    done = tsinv(["generate", "--targets=-", "--no-db", *options], json.dumps(targets))
    seconds = models_cpsat.cpu_seconds() - start
    if done.returncode == 0:
        require_targets(json.loads(done.stdout)["series"][0], targets, layout)
    elif "undecided" not in done.stderr:
        sys.exit(f"wrong answer: {done.stdout}{done.stderr}")
    return Run(done.returncode == 0, seconds)


def with_cp_sat(targets: Segments, layout: Layout) -> Run:
    """Times the solver alone, on one automaton for each constraint. Building the model is free."""
    outcome = models_cpsat.solve(
        layout.length(), targets, separate=True, limit=LIMIT_SECONDS
    )
    if outcome.status == "impossible":
        sys.exit("wrong answer: CP-SAT finds no series")
    if outcome.series is not None:
        require_targets(outcome.series, targets, layout)
    return Run(outcome.status == "found", outcome.solve_seconds)


def windows(values: Series, length: int) -> list[Series]:
    """The stretch of this length from each midnight on, or the last one where that would overrun."""
    starts = {
        min(start, len(values) - length)
        for start in range(0, len(values), demand.VALUES_A_DAY)
    }
    return [values[start : start + length] for start in sorted(starts)]


def sources(
    load: Series, length: int, chance: random.Random
) -> dict[str, list[Series]]:
    rounded = [round(value / ROUNDING_MEGAWATTS) for value in load]
    walks = [
        list(itertools.accumulate(chance.choices([-1, 0, 1], k=length)))
        for _ in range(WALKS)
    ]
    return {
        "Demand": windows(load, length),
        "Demand, rounded": windows(rounded, length),
        "Walks": walks,
    }


def median_seconds(runs: list[Run]) -> float:
    return statistics.median(run.seconds for run in runs)


def solved(runs: list[Run]) -> str:
    return f"{sum(run.solved for run in runs)} of {len(runs)}"


def duration(seconds: float) -> str:
    return f"{seconds * 1000:.0f} ms" if seconds < 1 else f"{seconds:.1f} s"


def measure(
    instances: list[Segments], layout: Layout, shared: int, without: list[str]
) -> list[str]:
    """The cells of one row. CP-SAT gets the first `shared` instances, and the ratio is over those."""
    ours = [with_tsinv(targets, layout, without) for targets in instances]
    cells = [
        solved(ours),
        duration(median_seconds(ours)),
        duration(max(run.seconds for run in ours)),
    ]
    if not (layout.beside_cp_sat and shared):
        return [*cells, "", "", ""]
    theirs = [with_cp_sat(targets, layout) for targets in instances[:shared]]
    ratio = median_seconds(theirs) / median_seconds(ours[:shared])
    return [*cells, solved(theirs), duration(median_seconds(theirs)), f"{ratio:.0f}"]


def row(cells: list[str]) -> None:
    print("|", " | ".join(cells), "|", flush=True)


def main() -> None:
    names = [layout.name() for layout in LAYOUTS]
    parser = argparse.ArgumentParser(
        prog="scripts/benchmark-generate", description=__doc__
    )
    parser.add_argument(
        "--only",
        choices=names,
        action="append",
        help="one layout of segments; may repeat",
    )
    parser.add_argument(
        "--shared",
        type=int,
        default=9,
        help="instances a row for CP-SAT (default: %(default)s)",
    )
    parser.add_argument(
        "--without",
        action="append",
        default=[],
        help="switch a method off, such as flow; may repeat",
    )
    parser.add_argument("--seed", type=int, default=1, help="default: %(default)s")
    options = parser.parse_args()

    folder = Path("outputs/evaluation")
    folder.mkdir(parents=True, exist_ok=True)
    load = demand.load(folder)
    header = [
        "Segments",
        "Series",
        "Solved",
        "Median",
        "Slowest",
        "CP-SAT solved",
        "CP-SAT median",
        "Times as fast",
    ]
    row(header)
    row(["---"] * len(header))
    for layout in LAYOUTS:
        if layout.name() not in (options.only or names):
            continue
        chance = random.Random(options.seed)
        for source, all_series in sources(load, layout.length(), chance).items():
            chance.shuffle(all_series)
            instances = [
                targets_of(series, layout)
                for series in all_series[: layout.most_instances]
            ]
            label = f"{layout.segments} of {layout.segment_length:,}"
            row(
                [
                    label,
                    source,
                    *measure(instances, layout, options.shared, options.without),
                ]
            )


if __name__ == "__main__":
    main()
