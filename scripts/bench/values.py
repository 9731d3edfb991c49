"""Measures completeness under values and rules. Started by scripts/benchmark-values."""

import argparse
import json
import re
import subprocess
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path

VALUES = [2, 3, 4, 5, 6, 10, 100]
RULES = [
    ["min_width_on >= 96", "min_width_off >= 48"],
    ["min_width_on >= 200", "min_width_off >= 200"],
    ["max_width_on <= 200"],
    ["min_width_on >= 96", "max_width_on <= 200", "min_width_off >= 48"],
    ["max_width_on <= 24", "max_width_off <= 12"],
    ["max_width_on <= 200", "max_width_off <= 200"],
]


@dataclass
class Outcome:
    output: str
    seconds: float
    cpu_seconds: float
    megabytes: float


def measure(tsinv: str, *arguments: str) -> Outcome:
    """Runs the binary, which must succeed."""
    # A child of Python would inherit Python's peak memory, so a small program starts it.
    command = ["/usr/bin/time", "--format=%U %S %M", tsinv, *arguments]
    start = time.perf_counter()
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    seconds = time.perf_counter() - start
    if done.returncode != 0:
        raise SystemExit(f"tsinv {' '.join(arguments)} failed:\n{done.stdout}{done.stderr}")
    user, system, kilobytes = map(float, done.stderr.split()[-3:])
    return Outcome(done.stdout, seconds, user + system, kilobytes / 1024)


def row(*cells: object) -> None:
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)


def heading(*cells: str) -> None:
    row(*cells)
    print("|" + "---|" * len(cells))


def catalogue_row(tsinv: str, values: int, only: list[str]) -> None:
    with tempfile.TemporaryDirectory() as folder:
        shared = ["--db", str(Path(folder) / "db"), "--jobs", "2"]
        run = measure(tsinv, "run", "--values", f"0..{values - 1}", *only, *shared)
        verify = measure(tsinv, "verify", *shared)
    complete = re.search(r"(\d+) of (\d+) pairs complete", verify.output)
    if complete is None:
        raise SystemExit(f"verify did not count the complete pairs:\n{verify.output}")
    pairs = f"{complete[1]} of {complete[2]}"
    row(values, pairs, f"{run.seconds:.1f} s", f"{run.megabytes:.0f} MB", f"{verify.seconds:.1f} s")


def rules_row(tsinv: str, rules: list[str]) -> None:
    options = [word for rule in rules for word in ("--rule", rule)]
    show = measure(tsinv, "show", "nb_on", "sum_width_on", "--values", "0..1", *options)
    states = dict(re.findall(r"^(R1, R2|R1|R2) \w+: ([^,\n]*)", show.output, re.MULTILINE))
    names = ", ".join(f"`{rule}`" for rule in rules)
    row(names, states["R1, R2"], states["R2"], f"{show.seconds:.2f} s")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("tsinv")
    parser.add_argument("--short", action="store_true", help="leave out 100 values")
    arguments = parser.parse_args()

    # With no values there is no `on` and no `off`, so these are the 44.
    listed = json.loads(measure(arguments.tsinv, "list", "--json", "--no-db").output)
    the_44 = ["--only", ",".join(constraint["name"] for constraint in listed)]
    heading("Values", "Pairs complete", "`run`", "Peak memory", "`verify`")
    for values in VALUES[:-1] if arguments.short else VALUES:
        catalogue_row(arguments.tsinv, values, the_44)
    print("\nWith `on` and `off`, 48 constraints:\n")
    heading("Values", "Pairs complete", "`run`", "Peak memory", "`verify`")
    for values in VALUES[:-2]:
        catalogue_row(arguments.tsinv, values, [])
    print()
    heading("Rules", "The pair", "`sum_width_on` alone", "`show`")
    for rules in RULES:
        rules_row(arguments.tsinv, rules)


if __name__ == "__main__":
    main()
