"""Measures `tsinv generate` on features of values, near real demand, and on long series under rules.

Times are CPU time on one thread. Answers near a reference are checked here, by naive matching.
"""

import argparse
import functools
import itertools
import json
import os
import random
import resource
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

import demand
import re2
import tomllib

Series = list[int]

COPIES = 100
BAND_PERCENT = 5
STEP = 4000
PATTERNS = tomllib.loads(Path("configs/patterns.toml").read_text())["pattern"]


def tsinv(*arguments: str, text: Any = None) -> tuple[Any, float]:
    """The JSON that the command prints, or None if it does not exit 0, and its CPU time."""
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    command = [os.environ["TSINV"], *arguments, "--json"]
    done = subprocess.run(command, input=json.dumps(text), capture_output=True, text=True, check=False)
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    if done.returncode and "undecided" not in done.stderr:
        sys.exit(f"wrong answer to {command}: {done.stdout}{done.stderr}")
    seconds = after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime
    return (None if done.returncode else json.loads(done.stdout)), seconds


def generate(targets: Any, *arguments: str, near: Series | None = None) -> tuple[list[Series], float]:
    with tempfile.NamedTemporaryFile("w", suffix=".json") as file:
        json.dump(near, file)
        file.flush()
        band = [f"--near={file.name}", f"--within={BAND_PERCENT}%"] if near else []
        answer, seconds = tsinv("generate", "--no-db", "--targets=-", *band, *arguments, text=targets)
    return (answer["series"] if answer else []), seconds


def require(condition: bool, what: str) -> None:
    if not condition:
        sys.exit(f"wrong answer: {what}")


@functools.cache
def maximal_matches(word: str, expression: str) -> list[tuple[int, int]]:
    """Where each starts and ends. Python's own `re` takes exponential time on some patterns."""
    regex, reach, found = re2.compile(expression.replace("ε", "")), 0, []
    for start in (start for start in range(len(word)) if regex.match(word, start)):
        ends = (end for end in range(len(word), max(start, reach), -1) if regex.fullmatch(word, start, end))
        if end := next(ends, 0):
            found.append((start, end))
            reach = end
    return found


def cores(series: Series, pattern: dict[str, Any]) -> list[Series]:
    """The values that each maximal match keeps."""
    word = "".join("<" if a < b else ">" if a > b else "=" for a, b in itertools.pairwise(series))
    matches = maximal_matches(word, pattern["regex"])
    return [series[start + pattern["before"] : end + 1 - pattern["after"]] for start, end in matches]


def results(series: Series) -> dict[str, int]:
    """The 44 results, with the total and the highest peak."""
    values = {"total": sum(series)}
    for pattern in PATTERNS:
        kept = cores(series, pattern)
        values |= {f"nb_{pattern['name']}": len(kept), f"sum_width_{pattern['name']}": sum(map(len, kept))}
        if pattern["name"] == "peak" and kept:
            values["max_max_peak"] = max(map(max, kept))
    return values


def targets_like(day: Series) -> dict[str, tuple[int, int]]:
    """All 44 results of the day, and its total and its highest peak within 1%."""
    slack = {name: abs(value) // 100 * (name in ("total", "max_max_peak")) for name, value in results(day).items()}
    return {name: (value - slack[name], value + slack[name]) for name, value in results(day).items()}


def roughness(series: Series) -> float:
    return statistics.mean(abs(a - 2 * b + c) for a, b, c in zip(series, series[1:], series[2:], strict=False))


def in_band(series: Series, reference: Series) -> bool:
    return all(100 * abs(x - y) <= BAND_PERCENT * abs(y) for x, y in zip(series, reference, strict=True))


def with_cp_sat(day: Series, copies: int) -> float:
    """The time for each of some different series. Building the model is free, and it need not be smooth."""
    import tsinv as package
    from ortools.sat.python import cp_model

    model, targets = cp_model.CpModel(), targets_like(day)
    bounds = [(x - abs(x) * BAND_PERCENT // 100, x + abs(x) * BAND_PERCENT // 100) for x in day]
    values = [model.new_int_var(low, high, f"x{place}") for place, (low, high) in enumerate(bounds)]
    extent = (min(low for low, _ in bounds), max(high for _, high in bounds))
    for name, result in package.post(model, values, list(targets), values=extent).items():
        model.add_linear_constraint(result, *targets[name])
    start = time.process_time()
    for seed in range(copies):
        solver = cp_model.CpSolver()
        solver.parameters.num_workers, solver.parameters.random_seed = 1, seed
        require(solver.solve(model) in (cp_model.OPTIMAL, cp_model.FEASIBLE), "CP-SAT finds no series")
        model.add_forbidden_assignments(values, [[solver.value(value) for value in values]])
    return (time.process_time() - start) / copies


def days(load: Series, options: argparse.Namespace) -> None:
    """A hundred series near a day of each weekday, and near seeded walks."""
    chance = random.Random(options.seed)
    references = {f"Day {day + 1}": load[48 * day : 48 * day + 48] for day in range(7)}
    for number, step in enumerate([300, 300, 20], start=1):
        steps = (chance.randint(-step, step) for _ in range(47))
        references[f"Walk {number}"] = list(itertools.accumulate(steps, initial=20_000))
    row("Near", "Distinct", "Time", "Roughness, worst", "Spread", "CP-SAT, for each", "Times as fast")
    for (name, day), distinct in itertools.product(references.items(), ["values", "shapes"]):
        targets = targets_like(day)
        arguments = [f"--count={COPIES}", f"--distinct={distinct}", f"--rule=step <= {STEP}", "--time-limit=30"]
        found, seconds = generate(targets, *arguments, near=day)
        require(len(set(map(tuple, found))) == COPIES, f"only {len(found)} series")
        for series in found[: options.checked]:
            met = all(targets[key][0] <= value <= targets[key][1] for key, value in results(series).items())
            require(met and in_band(series, day), f"{series} is not like {day}")
        spread = statistics.mean(statistics.pstdev(at) / statistics.mean(at) for at in zip(*found, strict=True))
        peer = with_cp_sat(day, options.shared) if options.shared and distinct == "values" and "Day" in name else 0
        ratio = [f"{peer:.2f} s", f"{peer * COPIES / seconds:.0f}"] if peer else ["", ""]
        worst = max(map(roughness, found)) / roughness(day)
        row(name, distinct, f"{seconds:.2f} s", f"{worst:.2f}", f"{spread:.2%}", *ratio)


def year(load: Series, _: argparse.Namespace) -> None:
    """8,760 hours, with the 44 results and the total of each day, and the total of the year."""
    hours = (load[::2] * 5)[:8760]
    segments, _seconds = tsinv("eval", "-", "--segments=24:24", text=hours)
    for segment in segments:
        total = sum(hours[segment["start"] - 1 :][:24])
        segment["results"]["total"] = [total - total // 100, total + total // 100]
    for name, near, values in [("near the demand", hours, []), ("on 0..60000", None, ["--values=0..60000"])]:
        found, seconds = generate(segments, f"total={sum(hours)}", "--time-limit=60", *values, near=near)
        require(bool(found) and sum(found[0]) == sum(hours) and in_band(found[0], near or found[0]), "the year")
        for segment in segments:
            day = results(found[0][segment["start"] - 1 :][:24])
            for key, target in segment["results"].items():
                least, most = target if isinstance(target, list) else (target, target)
                require(least <= day[key] <= most, f"{key} of the day from {segment['start']}")
        megabytes = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss // 1024
        row(f"A year {name}", f"{seconds:.1f} s", f"at most {megabytes} MB")


def features(_: Series, options: argparse.Namespace) -> None:
    """24 values on 0..9, for five random results of a random series."""
    chance, times = random.Random(options.seed), []
    for _try in range(options.tries):
        series = chance.choices(range(10), k=24)
        every, _seconds = tsinv("eval", "-", "--features=all", "--values=0..9", text=series)
        targets = {name: every[name] for name in chance.sample(sorted(every), 5)}
        found, seconds = generate(targets, "--length=24", "--values=0..9", "--time-limit=8")
        times.append(seconds if found else float("inf"))
    quick = sum(seconds <= 4 for seconds in times)
    row(
        "Five of the 253",
        f"{quick} of {len(times)} in 4 s",
        f"median {statistics.median(times):.3f} s",
        f"slowest {max(times):.2f} s",
    )


def rules(_: Series, options: argparse.Namespace) -> None:
    """Long series under rules, and targets on each day beside one on the year."""
    chance = random.Random(options.seed)
    runs = ([on] * chance.randint(3, 12) for on in itertools.islice(itertools.cycle([0, 1]), 3000))
    plant = list(itertools.chain.from_iterable(runs))[:8760]
    daily, _seconds = tsinv("eval", "-", "--values=0..1", "--segments=24:24", "--only=nb_on,sum_width_on", text=plant)
    starts = sum(key for key, _run in itertools.groupby(plant))
    targets: Any
    for targets, line in [
        ({}, "--length=8760 nb_peak=365 sum_width_on=6000 --values=0..100 --rule=step<=10 --rule=min_width_on>=4"),
        (
            {},
            "--length=672 nb_peak=7 sum_width_peak=300 nb_on=7 --values=0..127 --rule=step<=10 --rule=max_width_peak<=60",
        ),
        (daily, f"nb_on={starts} --values=0..1 --rule=min_width_off>=3"),
    ]:
        found, seconds = generate(targets, *line.split(), f"--seed={options.seed}", "--time-limit=20")
        row(f"`{line}`{', and two targets a day' if targets else ''}", f"{seconds:.2f} s" if found else "undecided")


def row(*cells: str) -> None:
    print("|", " | ".join(cells), "|", flush=True)


def main() -> None:
    parts: dict[str, Callable[[Series, argparse.Namespace], None]] = {
        part.__name__: part for part in (features, days, year, rules)
    }
    parser = argparse.ArgumentParser(prog="scripts/benchmark-profiles", description=__doc__)
    parser.add_argument("--only", choices=parts, action="append", help="one part; may repeat")
    parser.add_argument("--shared", type=int, default=5, help="series a day for CP-SAT (default: %(default)s)")
    parser.add_argument("--checked", type=int, default=COPIES, help="series a day to check (default: %(default)s)")
    parser.add_argument("--tries", type=int, default=100, help="random series for features (default: %(default)s)")
    parser.add_argument("--seed", type=int, default=1, help="default: %(default)s")
    options = parser.parse_args()
    folder = Path("outputs/evaluation")
    folder.mkdir(parents=True, exist_ok=True)
    load = demand.load(folder)
    for name in options.only or parts:
        parts[name](load, options)


if __name__ == "__main__":
    main()
