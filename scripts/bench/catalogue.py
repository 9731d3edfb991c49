"""Times the full catalogue beside z3, and the triples. Started by scripts/benchmark-catalogue."""

import argparse
import json
import re
import subprocess
import sys
import tempfile
from pathlib import Path

import parikh
from values import Outcome, heading, measure, row

RUNS = {
    "full": ["--config", "configs/full.toml"],
    "three-values": ["--config", "configs/full.toml", "--values", "0..2"],
    "triples": ["--config", "configs/triples.toml"],
}
# The pairs of the 175 sums. A pair with one of the other 78 is never complete.
PAIRS_OF_SUMS = 175 * 174 // 2
# z3 gets the invariants of this many pairs, and so long for each.
SAMPLED_PAIRS = 60
Z3_SECONDS = 10


def run_and_verify(tsinv: str, name: str, db: Path) -> Outcome:
    shared = ["--db", str(db), "--jobs", "2"]
    run = measure(tsinv, "run", *RUNS[name], *shared)
    verify = measure(tsinv, "verify", *shared)
    jobs = "triples" if name == "triples" else "pairs"
    complete = re.search(rf"(\d+) of (\d+) {jobs}", verify.output)
    if complete is None:
        raise SystemExit(f"verify did not count the complete {jobs}:\n{verify.output}")
    done, possible = int(complete[1]), int(complete[2]) if name == "triples" else PAIRS_OF_SUMS
    times = [f"{run.seconds:.0f} s", f"{run.cpu_seconds:.0f} s", f"{run.megabytes:.0f} MB", f"{verify.seconds:.0f} s"]
    row(f"`{' '.join(RUNS[name][1:])}`", f"{done:,} of {possible:,} ({done / possible:.1%})", *times)
    return run


def beside_z3(tsinv: str, sampler: str, db: Path, run: Outcome) -> bool:
    """Compares the CPU time of `run` with that of z3 on all invariants, judged by a sample."""
    sample = json.loads(subprocess.run([sampler, db, str(SAMPLED_PAIRS)], capture_output=True, check=True).stdout)
    pairs = {tuple(automaton["constraints"]) for automaton in sample["automata"]}
    with subprocess.Popen([tsinv, "export", "--format", "jsonl", "--db", db], stdout=subprocess.PIPE) as export:
        records = map(json.loads, export.stdout or [])
        # A proof by cases knows that no match outdoes an extreme, which the flow encoding does not.
        of_paths = (record for record in records if record["atoms"] and record["proof"] != ["cases"])
        invariants = [record for record in of_paths if tuple(record["constraints"]) in pairs]
    seconds, failures = parikh.reprove(sample["automata"], invariants, Z3_SECONDS)
    wrong = [failure for failure in failures if not failure.endswith("unknown")]
    estimate = seconds * sample["pairs"] / len(pairs)
    print(f"\nz3 took {seconds:.0f} s on the {len(invariants)} invariants of {len(pairs)} pairs,", end=" ")
    print(f"and gave up on {len(failures) - len(wrong)} after {Z3_SECONDS} s each.")
    print(f"All pairs would take {estimate:,.0f} s, which is {estimate / run.cpu_seconds:,.0f} times the CPU time of `run`.")
    print(*wrong, sep="\n")
    return not wrong


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("tsinv")
    parser.add_argument("sampler")
    parser.add_argument("runs", nargs="*", help=f"some of {', '.join(RUNS)}")
    parser.add_argument("--keep", type=Path, help="a new folder in which the databases stay")
    arguments = parser.parse_intermixed_args()
    if unknown := set(arguments.runs) - set(RUNS):
        parser.error(f"there is no run named {min(unknown)}")
    with tempfile.TemporaryDirectory() as scratch:
        folder = arguments.keep or Path(scratch)
        folder.mkdir(exist_ok=arguments.keep is None)
        heading("Configuration", "Complete for every n", "`run`", "Its CPU time", "Peak memory", "`verify`")
        runs = {name: run_and_verify(arguments.tsinv, name, folder / name) for name in arguments.runs or RUNS}
        return int("full" in runs and not beside_z3(arguments.tsinv, arguments.sampler, folder / "full", runs["full"]))


if __name__ == "__main__":
    sys.exit(main())
