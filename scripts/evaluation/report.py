"""The tables and the plot of an evaluation."""

from dataclasses import dataclass
from pathlib import Path
from statistics import mean, median
from typing import Any

from matplotlib.figure import Figure

Record = dict[str, Any]


@dataclass(frozen=True)
class Experiment:
    title: str
    panel: str
    levels: tuple[str, ...]
    limit: float


EXPERIMENTS = {
    1: Experiment("Random pairs", "A pair, n = {}", ("none", "whole", "suffix"), 2),
    2: Experiment("All constraints", "All constraints, 3 segments of {}", ("none", "suffix"), 10),
}
STYLES = {"none": ("#d55e00", "--"), "whole": ("#555555", ":"), "suffix": ("#0072b2", "-")}


def grouped(records: list[Record]) -> dict[int, dict[int, dict[str, list[Record]]]]:
    """The records by experiment, size and level."""
    groups: dict[int, dict[int, dict[str, list[Record]]]] = {}
    for record in records:
        levels = groups.setdefault(record["experiment"], {}).setdefault(record["size"], {})
        levels.setdefault(record["level"], []).append(record)
    return groups


def row(size: int, level: str, runs: list[Record]) -> str:
    solved = sum(run["solved"] for run in runs)
    cells = [str(size), f"`{level}`", f"{solved} of {len(runs)} ({solved / len(runs):.1%})"]
    for key, style in (("failures", ",.0f"), ("solving", ".2f"), ("flattening", ".2f")):
        values = [run[key] for run in runs]
        cells.append(f"{median(values):{style}} / {mean(values):{style}}")
    return f"| {' | '.join(cells)} |"


def tables(records: list[Record]) -> str:
    """Markdown. An instance that is not solved counts with the work done up to the limit."""
    lines = []
    for number, sizes in grouped(records).items():
        experiment = EXPERIMENTS[number]
        lines += [f"{experiment.title}, within {experiment.limit} s; median / mean:", ""]
        lines += [
            "| n | Level | Solved | Failures | Solving (s) | Flattening (s) |",
            "|---" * 6 + "|",
        ]
        for size, levels in sizes.items():
            lines += [row(size, level, runs) for level, runs in levels.items()]
        lines.append("")
    return "\n".join([*lines, f"Mean load: {mean(record['load'] for record in records):.1f}"])


def plot(records: list[Record], path: Path) -> None:
    """The share solved against solving time, with a row of panels for each experiment."""
    groups = grouped(records)
    figure = Figure(figsize=(11, 3.2 * len(groups)), layout="constrained")
    rows = figure.subplots(len(groups), 3, sharey=True, squeeze=False)
    for panels, (number, sizes) in zip(rows, groups.items(), strict=True):
        experiment = EXPERIMENTS[number]
        panels[0].set_ylabel("Solved (%)")
        for panel, (size, levels) in zip(panels, sizes.items(), strict=True):
            for level, runs in levels.items():
                times = sorted(run["solving"] for run in runs if run["solved"])
                shares = [100 * count / len(runs) for count in range(len(times) + 1)]
                colour, line = STYLES[level]
                xs, ys = [0, *times, experiment.limit], [*shares, shares[-1]]
                label = f"{level}: {shares[-1]:.1f}%"
                panel.step(xs, ys, where="post", color=colour, linestyle=line, label=label)
            panel.set(title=experiment.panel.format(size), xlabel="Solving time (CPU seconds)")
            panel.set(xlim=(0, experiment.limit), ylim=(0, 102))
            panel.grid(alpha=0.3)
            panel.legend(loc="lower right")
    figure.savefig(path, dpi=100)
