"""Measures `tsinv prove` beside z3, on one thread each, and holds every verdict against the definitions."""

import argparse
import collections
import itertools
import json
import random
import resource
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np
import parikh
import z3
from formulas import ARRAYS, NAME, TERMS, Pattern, catalogue, evaluate, results, shapes

Json = dict[str, Any]
Table = Mapping[str, Any]

#: The lengths up to which signatures, and series of 0 and 1, are enumerated.
LONGEST_SHAPE, LONGEST_BINARY = 9, 13
RUNS = {"on": Pattern("1+", 0, reads_values=True), "rest": Pattern("10+1", 2, reads_values=True)}
RUNS_CONFIG = 'values = [0, 1]\n[[pattern]]\nname = "rest"\nregex = "10+1"\nbefore = 1\nafter = 1\n'


def seeded_formula(rng: random.Random, table: Table) -> str:
    """An upper bound on two to five results that is tight on the series of `table`, or one too tight."""
    while True:
        sums = sorted(name for name in table if name.startswith(("nb_", "sum_")))
        names = rng.sample(sums, rng.randint(2, 5))
        guard, left = random_guard(rng, names), " + ".join(random_term(rng, name, names) for name in names)
        counted = evaluate(guard or "n >= 1", table, ARRAYS)
        values, lengths = evaluate(left, table, ARRAYS)[counted], table["n"][counted]
        if not (lengths <= LONGEST_SHAPE - 3).any():
            continue
        # The least slope at which the three longest lengths do not raise the constant.
        for divisor, slope in sorted(itertools.product([1, 2, 3], range(40)), key=lambda it: it[1] / it[0]):
            excess = values - slope * lengths // divisor
            if excess.max() == excess[lengths <= LONGEST_SHAPE - 3].max():
                right = f"{slope}*n" + (f" div {divisor}" if divisor > 1 else "")
                bound = f"{left} <= {right} + {excess.max() - rng.randint(0, 1)}"
                return (f"{guard} -> {bound}" if guard else bound).replace("+ -", "- ")


def random_term(rng: random.Random, name: str, names: Sequence[str]) -> str:
    other, small = rng.choice([other for other in names if other != name]), rng.randint(2, 3)
    special = [f"min({name}, {other})", f"max({name}, {other})", f"({name} div {small})", f"({name} mod {small})"]
    special.append(f"if {other} >= {small - 1} then {name} else 0 endif")
    return f"{rng.choice([1, 1, 1, 2, 3, -1, -2])}*{rng.choice(special) if rng.random() < 0.2 else name}"


def random_guard(rng: random.Random, names: Sequence[str]) -> str:
    a, b = rng.sample(list(names), 2)
    atoms = [f"{a} >= {rng.randint(1, 2)}", f"{b} = 0", f"{a} = {b}", f"{a} > {b}", f"{b} mod 2 = 1", "n >= 4"]
    return rng.choice([" /\\ ", " \\/ "]).join(rng.sample(atoms, rng.choice([0, 0, 1, 1, 2])))


def prove(tsinv: str, formulas: Sequence[str], config: str = "") -> tuple[list[Json], float]:
    """The verdicts, and the CPU seconds of the whole command."""
    with tempfile.NamedTemporaryFile("w", suffix=".toml") as file:
        file.write(config)
        file.flush()
        before = resource.getrusage(resource.RUSAGE_CHILDREN)
        command = [tsinv, "prove", "--json", "--jobs=1", "--file=-", f"--config={file.name}"]
        done = subprocess.run(command, input="\n".join(formulas), stdout=subprocess.PIPE, text=True, check=False)
        after = resource.getrusage(resource.RUSAGE_CHILDREN)
    return json.loads(done.stdout), after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime


def is_wrong(record: Json, table: Table, patterns: Mapping[str, Pattern]) -> bool:
    """Whether an enumerated series breaks what is called proved, or the given series does not."""
    first = 1 if record["verdict"] == "proved" else record.get("holds_from", sys.maxsize)
    if (~evaluate(record["formula"], table, ARRAYS) & (table["n"] >= first)).any():
        return True
    named = {pattern: patterns[pattern] for _, pattern in NAME.findall(record["formula"])}
    return "series" in record and evaluate(record["formula"], results(named, [record["series"]]), ARRAYS).all()


def report(label: str, records: Sequence[Json], seconds: float, wrong: Callable[[Json], bool]) -> int:
    """Prints one line, and each formula that is wrong or unknown. Returns the number of wrong ones."""
    counts = collections.Counter(record["verdict"] for record in records)
    mistakes = [record for record in records if wrong(record)]
    print(
        f"{label}: {len(records)} formulas, {counts['proved']} proved, {counts['refuted']} refuted, "
        f"{counts['unknown']} unknown, {len(mistakes)} wrong, {seconds:.2f} s",
        flush=True,
    )
    for record in mistakes + [record for record in records if record["verdict"] == "unknown"]:
        print(f"  {'WRONG' if record in mistakes else 'unknown'}: {record['formula']}", file=sys.stderr)
    return len(mistakes)


def ask_z3(facts: Any, formula: str, variables: Table, seconds: float) -> tuple[str, float]:
    """z3's verdict and its CPU seconds. Building the encoding is not counted."""
    solver = z3.SimpleSolver()
    solver.set(timeout=int(1000 * seconds))
    solver.add(*facts, z3.Not(evaluate(formula, variables, TERMS)))
    start = time.process_time()
    answer = str(solver.check())
    return {"unsat": "proved", "sat": "refuted"}.get(answer, "unknown"), time.process_time() - start


def seeded(options: argparse.Namespace) -> int:
    patterns, rng = catalogue(), random.Random(options.seed)
    table = results(patterns, shapes(LONGEST_SHAPE))
    formulas = [seeded_formula(rng, table) for _ in range(options.count)]
    records, seconds = prove(options.tsinv, formulas)
    wrong = report("seeded", records, seconds, lambda record: is_wrong(record, table, patterns))

    sample = formulas[:: options.z3_every] if options.z3_every else []
    if not sample:
        return wrong
    records, seconds = prove(options.tsinv, sample)
    lists = [sorted({match[0] for match in NAME.finditer(formula)}) for formula in sample]
    automata = subprocess.check_output([options.joint, *map(",".join, lists)], text=True).splitlines()
    total, unknown = 0.0, 0
    for record, names, automaton in zip(records, lists, automata, strict=True):
        variables = ["n", *names]
        flow = z3.parse_smt2_string(parikh.encode(json.loads(automaton), variables))
        terms = {name: z3.Int(name) for name in variables}
        verdict, taken = ask_z3(flow, record["formula"], terms, options.z3_seconds)
        total, unknown = total + taken, unknown + (verdict == "unknown")
        if {verdict, record["verdict"]} == {"proved", "refuted"}:
            print(f"  z3 disagrees: {record['formula']}", file=sys.stderr)
            wrong += 1
    print(f"{len(sample)} of them: z3 {total:.2f} s with {unknown} unknown, ", end="")
    print(f"tsinv {seconds:.2f} s, {total / seconds:.1f} times as fast")
    return wrong


def facts_of_runs(variables: Table) -> list[Any]:
    """What z3 is told of runs and of the rests between them. tsinv is told nothing."""
    facts = [
        "n >= 1 /\\ nb_rest = max(nb_on - 1, 0) /\\ sum_width_on + sum_width_rest <= n",
        *(
            text.replace("K", f"nb_{name}")
            .replace("S", f"sum_width_{name}")
            .replace("M", f"max_width_{name}")
            .replace("L", f"min_width_{name}")
            for name in RUNS
            for text in [
                "K >= 0 /\\ (K = 0 -> S = 0 /\\ M = 0 /\\ L = n + 1)",
                "K >= 1 -> 1 <= L /\\ L <= M /\\ L*(K - 1) + M <= S /\\ S <= M*(K - 1) + L",
            ]
        ),
    ]
    return [evaluate(fact, variables, TERMS) for fact in facts]


def one_too_tight(formula: str) -> str:
    """A bound `R <= ...` or `R >= ...`, made strict. That sign is the first outside any `if`."""
    depth = 0
    for place, word in enumerate(words := formula.split(" ")):
        depth += word.lstrip("(").startswith("if") - word.startswith("endif")
        if depth == 0 and word in ("<=", ">="):
            return " ".join([*words[:place], word[0], *words[place + 1 :]])
    raise ValueError(f"no bound: {formula}")


def on_patterns(formula: str, on: str, rest: str) -> str:
    """A bound on runs, with these patterns in place of its own."""
    return NAME.sub(lambda name: f"{name[1]}_{on if name[2] == 'on' else rest}", formula)


def bounds(options: argparse.Namespace) -> int:
    listed = [json.loads(line) for line in options.bounds.read_text().splitlines()]
    binary = [series for n in range(1, LONGEST_BINARY + 1) for series in itertools.product([0, 1], repeat=n)]
    table, wrong = results(RUNS, binary), 0
    groups = {
        "false": [it["formula"] for it in listed if not it["holds"]],
        "linear": [it["formula"] for it in listed if it["holds"] and it["linear"]],
        "with products": [it["formula"] for it in listed if it["holds"] and not it["linear"]],
        "one too tight": [one_too_tight(it["formula"]) for it in listed if it["holds"]],
    }
    variables = {name: z3.Int(name) for name in table}
    for label, formulas in groups.items():
        records, seconds = prove(options.tsinv, formulas, RUNS_CONFIG)
        wrong += report(label, records, seconds, lambda record: is_wrong(record, table, RUNS))
        if options.z3_every and label in ("linear", "with products"):
            facts, sample = facts_of_runs(variables), formulas[:: options.z3_every]
            answers = [ask_z3(facts, formula, variables, options.z3_seconds) for formula in sample]
            proved, total = sum(it[0] == "proved" for it in answers), sum(it[1] for it in answers)
            print(f"  z3, given the facts of runs, proves {proved} of {len(sample)} in {total:.2f} s")

    patterns, rng = catalogue(), random.Random(options.seed)
    table, moved = results(patterns, shapes(LONGEST_SHAPE)), list[str]()
    while len(moved) < options.count:
        formula = on_patterns(rng.choice(listed)["formula"], *rng.sample(sorted(patterns), 2))
        if np.all(evaluate(formula, table, ARRAYS)):
            moved.append(formula)
    records, seconds = prove(options.tsinv, moved)
    label = f"on other patterns, true up to n = {LONGEST_SHAPE}"
    return wrong + report(label, records, seconds, lambda record: is_wrong(record, table, patterns))


def main() -> None:
    parser = argparse.ArgumentParser(prog="scripts/benchmark-prove", description=__doc__)
    parser.add_argument("tsinv", help=argparse.SUPPRESS)
    parser.add_argument("joint", help=argparse.SUPPRESS)
    parser.add_argument(
        "--bounds",
        type=Path,
        help="try these bounds on runs in place of seeded formulas: JSON Lines with `formula`, `linear` and `holds`, "
        "over the patterns `on` and `rest`, such as the `group` files of cquimper/MapSeekerAAAI24 in tsinv's names",
    )
    parser.add_argument("--count", type=int, default=500, help="how many formulas are drawn")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--z3-every", type=int, default=1, help="give z3 one formula in this many, or none with 0")
    parser.add_argument("--z3-seconds", type=float, default=20, help="z3's time for one formula")
    options = parser.parse_args()
    sys.exit(1 if (bounds if options.bounds else seeded)(options) else 0)


if __name__ == "__main__":
    main()
