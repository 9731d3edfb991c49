"""The tables and the plot of an evaluation."""

from dataclasses import dataclass
from pathlib import Path
from statistics import mean, median
from typing import Any

from matplotlib.axes import Axes
from matplotlib.figure import Figure

Record = dict[str, Any]
# A level, and a mark for the binary, which is empty for the one that is evaluated.
Variant = tuple[str, str]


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
HEADINGS = ["n", "Level", "Solved", "Failures", "Solving (s)", "Flattening (s)", "Total (s)"]


def total(run: Record) -> float:
    """The time from the names of the constraints to the answer."""
    return float(run["writing"] + run["flattening"] + run["solving"])


def grouped(records: list[Record]) -> dict[int, dict[int, dict[Variant, list[Record]]]]:
    """The records by experiment, size and variant."""
    groups: dict[int, dict[int, dict[Variant, list[Record]]]] = {}
    for record in records:
        variants = groups.setdefault(record["experiment"], {}).setdefault(record["size"], {})
        variants.setdefault((record["level"], record["binary"]), []).append(record)
    return groups


def row(size: int, variant: Variant, runs: list[Record]) -> str:
    solved = sum(run["solved"] for run in runs)
    cells = [str(size), "`{}` {}".format(*variant).strip(), f"{solved} of {len(runs)}"]
    columns = [[run[key] for run in runs] for key in ("failures", "solving", "flattening")]
    columns.append([total(run) for run in runs])
    for values, style in zip(columns, (",.0f", ".2f", ".2f", ".2f"), strict=True):
        cells.append(f"{median(values):{style}} / {mean(values):{style}}")
    return f"| {' | '.join(cells)} |"


def comparison(records: list[Record], experiment: int, level: str) -> list[str]:
    """A line on the two binaries at one level, if both ran.

    A faster solver fails more often within the limit, so failures count where both got an answer.
    """
    runs = [run for run in records if (run["experiment"], run["level"]) == (experiment, level)]
    ours, theirs = ([run for run in runs if run["binary"] == mark] for mark in ("", "other"))
    if not theirs:
        return []
    both = [pair for pair in zip(ours, theirs, strict=True) if all(run["solved"] for run in pair)]
    failures = [sum(pair[side]["failures"] for pair in both) for side in (0, 1)]
    flattening = sum(run["flattening"] for run in ours) / sum(run["flattening"] for run in theirs)
    return [
        (
            f"- `{level}` takes {flattening:.2f} of the other's flattening time and "
            f"{sum(map(total, ours)) / sum(map(total, theirs)):.2f} of its total. On the "
            f"{len(both)} that both solve, it fails {failures[0]:,} times against {failures[1]:,}."
        )
    ]


def tables(records: list[Record]) -> str:
    """Markdown. An instance that is not solved counts with the work done up to the limit."""
    lines = []
    for number, sizes in grouped(records).items():
        experiment = EXPERIMENTS[number]
        lines += [f"{experiment.title}, within {experiment.limit} s of solving; median / mean:", ""]
        lines += [f"| {' | '.join(HEADINGS)} |", "|---" * len(HEADINGS) + "|"]
        for size, variants in sizes.items():
            lines += [row(size, variant, runs) for variant, runs in variants.items()]
        lines.append("")
        notes = [note for level in experiment.levels for note in comparison(records, number, level)]
        lines += [*notes, ""] if notes else []
    return "\n".join([*lines, f"Mean load: {mean(record['load'] for record in records):.1f}"])


def draw(panel: Axes, variants: dict[Variant, list[Record]]) -> None:
    """For each variant, the share solved within a total time."""
    longest = 1.1 * max(total(run) for runs in variants.values() for run in runs)
    for (level, binary), runs in variants.items():
        times = sorted(total(run) for run in runs if run["solved"])
        shares = [100 * count / len(runs) for count in range(len(times) + 1)]
        colour, line = STYLES[level]
        label = f"{level} {binary}".strip() + f": {len(times)} of {len(runs)}"
        style: dict[str, Any] = {"color": colour, "linestyle": line, "alpha": 0.35 if binary else 1}
        panel.step([0, *times, longest], [*shares, shares[-1]], where="post", label=label, **style)
    panel.set(xlabel="Total time (CPU seconds)", xlim=(0, longest), ylim=(0, 102))
    panel.grid(alpha=0.3)
    panel.legend(loc="lower right")


def plot(records: list[Record], path: Path) -> None:
    """A row of panels for each experiment, and in it one for each size."""
    groups = grouped(records)
    figure = Figure(figsize=(11, 3.2 * len(groups)), layout="constrained")
    rows = figure.subplots(len(groups), 3, sharey=True, squeeze=False)
    for panels, (number, sizes) in zip(rows, groups.items(), strict=True):
        panels[0].set_ylabel("Solved (%)")
        for panel, (size, variants) in zip(panels, sizes.items(), strict=True):
            panel.set_title(EXPERIMENTS[number].panel.format(size))
            draw(panel, variants)
    figure.savefig(path, dpi=100)
