"""Re-proves invariants with z3, on the flow (Parikh) encoding of each job's product automaton.

An integer counts the uses of each arc. Flow is conserved, and each state in use is entered from one
that is nearer the start, so the counts are those of one accepting path.
"""

import time
from typing import Any

import z3

Json = dict[str, Any]
VARIABLES = ["n", "R1", "R2"]


def total(terms: list[str]) -> str:
    return f"(+ 0 {' '.join(terms)})" if terms else "0"


def number(value: int) -> str:
    return str(value) if value >= 0 else f"(- {-value})"


def encode(automaton: Json, variables: list[str] = VARIABLES) -> str:
    """SMT-LIB whose models are the feasible values of n and the results."""
    # An edge is a variable, a source, a target and a weight. None is the outside.
    edges = [(f"a{i}", source, target, weight) for i, (source, target, weight) in enumerate(automaton["arcs"])]
    edges += [(f"s{i}", None, state, weight) for i, (state, weight) in enumerate(automaton["initial"])]
    edges += [(f"e{i}", state, None, weight) for i, (state, weight) in enumerate(automaton["endings"])]
    states = range(automaton["states"])
    names = variables + [edge[0] for edge in edges] + [f"d{state}" for state in states]

    facts = [f"(>= {edge[0]} 0)" for edge in edges]
    facts.append(f"(= 1 {total([name for name, source, _, _ in edges if source is None])})")
    for state in states:
        entering = [(name, source) for name, source, target, _ in edges if target == state != source]
        leaving = [name for name, source, target, _ in edges if source == state != target]
        facts.append(f"(= {total([name for name, _ in entering])} {total(leaving)})")
        used = total([name for name, source, _, _ in edges if source == state])
        ways = [
            f"(> {name} 0)" if source is None else f"(and (> {name} 0) (< d{source} d{state}))"
            for name, source in entering
        ]
        facts.append(f"(or (= {used} 0) {' '.join(ways)})")
    for axis, variable in enumerate(variables):
        terms = [f"(* {number(weight[axis])} {name})" for name, _, _, weight in edges if weight[axis]]
        facts.append(f"(= {variable} {total(terms)})")
    return "".join(f"(declare-const {name} Int)" for name in names) + "".join(f"(assert {fact})" for fact in facts)


def atom(parts: Json) -> str:
    value = total([f"(* {number(a)} {name})" for a, name in zip(parts["coefficients"], VARIABLES, strict=False) if a])
    if parts["modulus"] is not None:
        value = f"(mod {value} {parts['modulus']})"
    return f"({parts['relation'].replace('!=', 'distinct')} {value} {number(parts['constant'])})"


def solve(text: str, limit: int | None = None) -> tuple[str, float]:
    """z3's answer and its solving time, of `limit` seconds at most. Reading the formula is not counted."""
    # The plain core is the fastest of z3's solvers on problems this small.
    solver = z3.SimpleSolver()
    if limit is not None:
        solver.set("timeout", 1000 * limit)
    solver.from_string(text)
    start = time.perf_counter()
    answer = solver.check()
    return str(answer), time.perf_counter() - start


def reprove(automata: list[Json], invariants: list[Json], limit: int | None = None) -> tuple[float, list[str]]:
    """The total solving time, and a line for each invariant that z3 does not prove."""
    encodings = {tuple(automaton["constraints"]): encode(automaton) for automaton in automata}
    seconds, disagreements = 0.0, []
    for invariant in invariants:
        encoding, atoms = encodings[tuple(invariant["constraints"])], invariant["atoms"]
        guards = "".join(f"(assert {atom(guard)})" for guard in atoms["guards"])
        answer, taken = solve(f"{encoding}{guards}(assert (not {atom(atoms['conclusion'])}))", limit)
        seconds += taken
        if answer != "unsat":
            disagreements.append(f"{invariant['id']} {invariant['formula']}: {answer}")
    # An encoding with no model would prove anything.
    for names, encoding in encodings.items():
        if solve(f"{encoding}(assert (= n 30))", limit)[0] == "unsat":
            disagreements.append(f"{', '.join(names)}: the encoding has no model")
    return seconds, disagreements
