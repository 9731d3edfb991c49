"""Times tsinv's commands and stages beside z3, in one run. Started by scripts/benchmark."""

import itertools
import json
import os
import random
import re
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from collections import Counter
from dataclasses import dataclass
from pathlib import Path

import parikh
import z3

REPEATS = 9
UNITS = {"ns": 1e-9, "µs": 1e-6, "ms": 1e-3, "s": 1.0}
# A stage's span, closed directly inside its job's.
STAGE = re.compile(r"job\{[^}]*\}(?::(\w+))?: close time\.busy=([\d.]+)(\S+)")


@dataclass
class Cost:
    seconds: float
    megabytes: float


class Bench:
    """Runs the binary on databases in a scratch folder."""

    def __init__(self, tsinv: str, folder: Path) -> None:
        self.tsinv, self.folder = tsinv, folder

    def command(self, db: str, arguments: tuple[str, ...], fresh: bool) -> list[str]:
        if fresh:
            shutil.rmtree(self.folder / db, ignore_errors=True)
        return [self.tsinv, *arguments, "--db", str(self.folder / db)]

    def output(self, db: str, *arguments: str, fresh: bool = False) -> subprocess.CompletedProcess[str]:
        return subprocess.run(self.command(db, arguments, fresh), capture_output=True, text=True, check=True)

    def cost(self, db: str, *arguments: str, fresh: bool = False, repeats: int = REPEATS) -> Cost:
        """The median wall time and the largest peak memory."""
        times, peaks = [], []
        for _ in range(repeats):
            # A child of Python would inherit Python's peak, so a small program starts it.
            command = ["/usr/bin/time", "--format=%M", *self.command(db, arguments, fresh)]
            start = time.perf_counter()
            done = subprocess.run(command, capture_output=True, text=True, check=True)
            times.append(time.perf_counter() - start)
            peaks.append(int(done.stderr.split()[-1]) / 1024)
        return Cost(statistics.median(times), max(peaks))

    def stages(self, db: str, *arguments: str) -> tuple[int, dict[str, float]]:
        """The number of distinct jobs, and the seconds in each stage, from the logs of a run."""
        log = self.output(db, "run", "-vv", "--jobs", "1", *arguments, fresh=True).stderr
        seconds: dict[str, float] = {}
        spans: Counter[str] = Counter()
        for stage, value, unit in STAGE.findall(log):
            seconds[stage] = seconds.get(stage, 0.0) + float(value) * UNITS[unit]
            spans[stage] += 1
        del seconds[""]
        return spans[""], seconds


def table(title: str, header: list[str], rows: list[list[str]]) -> None:
    print(f"\n### {title}\n")
    for row in [header, ["---"] * len(header), *rows]:
        print("| " + " | ".join(row) + " |")
    sys.stdout.flush()


def ten_times(path: Path) -> None:
    """Writes a configuration with 48 more patterns: two or three runs of letters, as the catalogue's are."""
    runs = [letter + repeat for letter in "<=>" for repeat in ("", "+")]
    shapes = [
        "".join(shape)
        for size in (2, 3)
        for shape in itertools.product(runs, repeat=size)
        if all(a[0] != b[0] for a, b in itertools.pairwise(shape))
    ]
    chosen = enumerate(random.Random(2020).sample(shapes, 48))
    path.write_text("".join(f'[[pattern]]\nname = "p{i}"\nregex = "{regex}"\nbefore = 1\nafter = 1\n' for i, regex in chosen))


def scaling(bench: Bench, one: Cost, distinct: int) -> None:
    config = bench.folder / "large.toml"
    ten_times(config)
    large = bench.cost("large", "run", "--jobs", "1", "--config", str(config), fresh=True, repeats=3)
    large_distinct = bench.stages("large", "--config", str(config))[0]
    rows = []
    for db, cost, jobs in [("default", one, distinct), ("large", large, large_distinct)]:
        summary = bench.output(db, "status").stdout
        exact = re.findall(r"(\d+ of \d+) pairs exact", summary)[0]
        rows.append([exact, str(jobs), f"{cost.seconds:.2f} s", f"{cost.seconds / jobs * 1e3:.2f} ms", f"{cost.megabytes:.1f} MB"])
    time_ratio, job_ratio = large.seconds / one.seconds, large_distinct / distinct
    ratios = [job_ratio, time_ratio, time_ratio / job_ratio, large.megabytes / one.megabytes]
    rows.append(["Ratio", *(f"{ratio:.2f}" for ratio in ratios)])
    table("Ten times the pairs, one thread", ["Pairs exact", "Distinct jobs", "Time", "Per distinct job", "Peak memory"], rows)


def latency(bench: Bench) -> None:
    commands = [
        ["show", "nb_peak", "sum_width_zigzag"],
        ["status"],
        ["explain", "--length", "100", "nb_peak=30", "nb_valley=31"],
        ["explain", "--length", "1000000", "nb_peak=300000", "nb_valley=300001"],
        ["run"],
    ]
    rows = [[f"`{' '.join(words)}`", f"{bench.cost('default', *words).seconds * 1e3:.0f} ms"] for words in commands]
    table("Answers on a finished database", ["Command", "Time"], rows)


def enumeration(measured: parikh.Json) -> None:
    rows = [
        [str(row["length"]), f"{row['walk'] * 1e3:.1f} ms", f"{row['enumeration'] * 1e6:.1f} µs", f"{row['walk'] / row['enumeration']:,.0f}"]
        for row in measured["walks"]
    ]
    title = f"Enumeration beside a walk of all signatures, mean of {measured['walks'][0]['pairs']:.0f} pairs"
    table(title, ["n", "Walk", "Enumeration", "Ratio"], rows)
    growth = measured["growth"]
    times = [f"{row['enumeration'] * 1e6:,.0f} µs" for row in growth]
    table("Enumeration, mean of all pairs", ["n", *(str(row["length"]) for row in growth)], [["Time", *times]])


def main(tsinv: str, measure: str, folder: Path, short: bool) -> int:
    bench = Bench(tsinv, folder)
    print(f"{os.cpu_count()} cores, load {os.getloadavg()[0]:.1f}, z3 {z3.get_version_string()}; medians of {REPEATS} runs")
    one, two = (bench.cost("default", "run", "--jobs", jobs, fresh=True) for jobs in "12")
    verify = bench.cost("default", "verify", "--jobs", "1")
    invariants = [json.loads(line) for line in bench.output("default", "export", "--format", "jsonl").stdout.splitlines()]
    measured = json.loads(subprocess.run([measure, folder / "default"], capture_output=True, check=True).stdout)
    solving, disagreements = parikh.reprove(measured["automata"], invariants)

    rows = [[f"z3, solving {len(invariants)} invariants", f"{solving:.2f} s", "1", ""]]
    for name, cost in [("`run --jobs 1`", one), ("`run --jobs 2`", two), ("`verify --jobs 1`", verify)]:
        rows.append([name, f"{cost.seconds:.3f} s", f"{solving / cost.seconds:.1f}", f"{cost.megabytes:.1f} MB"])
    table("The default catalogue", ["What", "Time", "Times as fast as z3", "Peak memory"], rows)
    print(f"\nz3 agrees on {len(invariants) - len(disagreements)} of {len(invariants)} invariants.", *disagreements, sep="\n")
    print(f"Two threads are {one.seconds / two.seconds:.2f} times as fast as one.")

    distinct, stages = bench.stages("default")
    rows = [[stage, f"{seconds * 1e3:.0f} ms", f"{seconds / sum(stages.values()):.0%}"] for stage, seconds in stages.items()]
    table(f"Stages, over {distinct} distinct jobs", ["Stage", "Time", "Share"], rows)
    if not short:
        enumeration(measured)
        scaling(bench, one, distinct)
        latency(bench)
    return 1 if disagreements else 0


if __name__ == "__main__":
    # Beside the binary, so that syncing costs what it does on a real disk.
    with tempfile.TemporaryDirectory(dir=Path(sys.argv[1]).parent) as scratch:
        sys.exit(main(sys.argv[1], sys.argv[2], Path(scratch), short="--short" in sys.argv[3:]))
