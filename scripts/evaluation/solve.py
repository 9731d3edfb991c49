"""Asks MiniZinc and Gecode for a series with the results of a real one, and measures the work.

Times and the limit are in CPU seconds, so other load on the machine hardly moves them. The solver's
time includes reading the flattened model. Every solution is checked with `tsinv eval`.
"""

import hashlib
import json
import os
import re
import signal
import subprocess
import time
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path

# Demand is rounded to this many megawatts, so that the flat patterns occur.
STEP = 250

# The search is that of time_series_search, written out so that the files of 0.1.0 take it too.
MODEL = """include "time_series.mzn";
array[1..{length}] of var 1..{length}: x :: add_to_output;
{constraints}
solve :: seq_search([int_search(time_series_signature(x), input_order, indomain_min),
                     int_search(x, input_order, indomain_min)]) satisfy;
"""


@dataclass(frozen=True)
class Instance:
    """The constraints `names` on segments of `size` values, at `offsets` in a window of demand."""

    experiment: int
    size: int
    start: int
    offsets: tuple[int, ...]
    names: tuple[str, ...]

    @property
    def length(self) -> int:
        return self.offsets[-1] + self.size


@dataclass(frozen=True)
class Outcome:
    solved: bool
    failures: int
    solving: float
    flattening: float
    writing: float
    load: float


def timed(command: list[str], output: Path, limit: float = float("inf")) -> float:
    """Runs `command`, interrupts it once it has used `limit`, and gives its CPU time."""
    with output.open("w") as sink:
        process = subprocess.Popen(command, stdout=sink, stderr=subprocess.STDOUT)
    interrupted = False
    while not (ended := os.wait4(process.pid, os.WNOHANG))[0]:
        ticks = Path(f"/proc/{process.pid}/stat").read_text().rpartition(")")[2].split()[11:13]
        if not interrupted and sum(map(int, ticks)) > limit * os.sysconf("SC_CLK_TCK"):
            os.kill(process.pid, signal.SIGINT)
            interrupted = True
        time.sleep(0.005)
    _, status, usage = ended
    process.returncode = os.waitstatus_to_exitcode(status)
    if process.returncode != 0 and not interrupted:
        raise RuntimeError(f"{command[0]} failed:\n{output.read_text()}")
    return usage.ru_utime + usage.ru_stime


@lru_cache(maxsize=1)
def search(flat: bytes, limit: float, scratch: Path) -> tuple[float, str]:
    """Gecode's time and output. A model that flattens to the same bytes as the last shares its run."""
    model, log = scratch / "search.fzn", scratch / "search.log"
    model.write_bytes(flat)
    return timed(["fzn-gecode", "-s", str(model)], log, limit), log.read_text()


class Solver:
    """One binary of tsinv, with a database of its own in the folder `scratch`."""

    def __init__(self, tsinv: Path, scratch: Path) -> None:
        self.tsinv, self.scratch = tsinv.resolve(), scratch
        self.digest = hashlib.sha256(tsinv.read_bytes()).hexdigest()[:8]
        self.database = scratch / self.digest
        self.call("run", "--db", str(self.database))

    def call(self, *arguments: str, text: str = "") -> str:
        command = [str(self.tsinv), *arguments]
        done = subprocess.run(command, input=text, capture_output=True, text=True, check=False)
        if done.returncode != 0:
            raise RuntimeError(f"tsinv {arguments[0]} failed:\n{done.stderr}")
        return done.stdout

    def evaluate(self, series: list[int], *options: str) -> dict[str, int]:
        text = "\n".join(map(str, series))
        results: dict[str, int] = json.loads(self.call("eval", "-", "--json", *options, text=text))
        return results

    def results(self, instance: Instance, series: list[int], step: int) -> list[list[int]]:
        """For each segment of `series`, its results in the order of the names."""
        options = ["--only", ",".join(instance.names), "--step", str(step)]
        segments = [series[offset : offset + instance.size] for offset in instance.offsets]
        found = [self.evaluate(segment, *options) for segment in segments]
        return [[results[name] for name in instance.names] for results in found]

    def solve(self, instance: Instance, demand: list[int], level: str, limit: float) -> Outcome:
        wanted = self.results(instance, demand[instance.start :], STEP)
        options = ["--invariants", level, "--db", str(self.database)]
        command = [str(self.tsinv), "minizinc", *instance.names, *options]
        writing = timed(command, self.scratch / "time_series.mzn")
        constraints = "\n".join(
            f"constraint time_series(x[{offset + 1}..{offset + instance.size}], {results});"
            for offset, results in zip(instance.offsets, wanted, strict=True)
        )
        model, flat, log = (self.scratch / name for name in ("model.mzn", "model.fzn", "log"))
        model.write_text(MODEL.format(length=instance.length, constraints=constraints))

        flattening = timed(["minizinc", "--solver", "gecode", "--compile", "-O-", str(model)], log)
        solving, text = search(flat.read_bytes(), limit, self.scratch)
        found = re.search(r"^x = .*\[(.*)\]", text, re.MULTILINE)
        if "UNSATISFIABLE" in text:
            raise RuntimeError(f"`{level}` rules out the real series of {instance}")
        if found and self.results(instance, json.loads(f"[{found[1]}]"), 1) != wanted:
            raise RuntimeError(f"`{level}` gives a series with other results for {instance}")
        # A solver that is stopped before its search starts prints no count.
        failures = re.search(r"failures=(\d+)", text)
        return Outcome(
            solved=found is not None and solving <= limit,
            failures=int(failures[1]) if failures else 0,
            solving=round(solving, 3),
            flattening=round(flattening, 3),
            writing=round(writing, 3),
            load=round(os.getloadavg()[0], 1),
        )
