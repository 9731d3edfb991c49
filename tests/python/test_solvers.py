"""On short series, each solver has the solutions or the optimum of brute force."""

import os
import random
import subprocess
from pathlib import Path

import highspy
import pytest
import tsinv
from definition import BUILT_IN, OWN, Case
from solvers import OrTools, Pulp, Pyomo, assert_optima

CASES = [
    Case("on and off", ["nb_on", "sum_width_on", "nb_increasing"], (0, 1), 8),
    Case("up and down times", ["nb_on", "sum_width_on"], (0, 1), 9, ["min_width_on >= 3", "min_width_off >= 2"]),
    Case("rules alone", [], (0, 2), 5, ["max_width_on <= 2", "nb_zigzag = 0"]),
    Case("one value", ["nb_steady", "nb_peak"], (7, 7), 4),
    Case("negative values", ["nb_peak", "sum_width_zigzag", "nb_off"], (-2, 0), 5, ["step <= 1"]),
    Case("many values", ["nb_peak", "nb_valley"], (1, 11), 3, ["max_width_increasing_sequence <= 2"]),
    Case("both kinds", ["sum_width_on", "nb_decreasing"], (0, 10), 4, ["step <= 2", "min_width_on >= 2"]),
    Case("all 44", BUILT_IN, (1, 3), 5),
    Case("all 44 on comparisons", BUILT_IN, (0, 4), 4),
    Case("own patterns", ["nb_echo", "sum_width_echo", "sum_width_ridge"], (0, 2), 5),
    Case("own comparisons", ["climb"], (0, 3), 4),
    Case("own comparisons of many values", ["climb"], (0, 10), 3),
    Case("own values", ["ones", "closed", "nb_peak"], (0, 2), 5, ["min_width_off >= 2"]),
]
each_case = pytest.mark.parametrize(
    ("case", "length"),
    [pytest.param(case, length, id=f"{case.label}, {length}") for case in CASES for length in (1, 2, case.longest)],
)
pytestmark = pytest.mark.filterwarnings("ignore:.*the model has no solution")


def flat(case: Case, length: int) -> list[tuple[int, ...]]:
    return [series + results for series, results in case.solutions(length).items()]


@each_case
@pytest.mark.parametrize("invariants", [False, True])
def test_cp_sat_lists_each_solution_once(case: Case, length: int, invariants: bool) -> None:
    solver = OrTools()
    x = solver.variables(length, -5, 15)
    options = {"values": case.values, "rules": case.rules, "config": OWN, "invariants": invariants}
    results = tsinv.post(solver.model, x, case.names, **options)
    assert list(results) == list(case.names)
    assert solver.solutions([*x, *results.values()]) == flat(case, length)


@each_case
@pytest.mark.parametrize("library", [Pulp, Pyomo])
def test_highs_finds_the_optimum(case: Case, length: int, library: type) -> None:
    solver = library()
    x = solver.variables(length, None, None)
    results = tsinv.post(solver.model, x, case.names, values=case.values, rules=case.rules, config=OWN)
    assert_optima(solver, [*x, *results.values()], flat(case, length))


def read_lp(arguments: list[str], folder: Path) -> highspy.Highs:
    text = subprocess.check_output([os.environ["TSINV"], "model", "--format=lp", *arguments])
    (folder / "model.lp").write_bytes(text)
    highs = highspy.Highs()
    highs.silent()
    highs.setOptionValue("mip_rel_gap", 0)
    assert highs.readModel(str(folder / "model.lp")) == highspy.HighsStatus.kOk
    return highs


def column(highs: highspy.Highs, name: str) -> int:
    status, index = highs.getColByName(name)
    assert status == highspy.HighsStatus.kOk
    return index


@each_case
def test_an_lp_file_gives_a_series_its_results_and_no_others(case: Case, length: int, tmp_path: Path) -> None:
    options = [f"--length={length}", "--values={}..{}".format(*case.values), f"--config={OWN}"]
    highs = read_lp([*case.names, *options, *(f"--rule={rule}" for rule in case.rules)], tmp_path)
    x = [column(highs, f"x{place + 1}") for place in range(length)]
    results = [column(highs, name) for name in case.names]
    solutions, chance = case.solutions(length), random.Random(length)
    tried = list(case.series(length))
    for series in chance.sample(tried, min(len(tried), 40)) + chance.sample(list(solutions), min(len(solutions), 20)):
        highs.changeColsBounds(length, x, list(series), list(series))
        costs = [chance.randint(1, 9) * chance.choice([-1, 1]) for _ in results]
        for sign in (1, -1):
            highs.changeColsCost(len(results), results, [sign * cost for cost in costs])
            highs.run()
            feasible = highs.getModelStatus() == highspy.HighsModelStatus.kOptimal
            found = highs.getSolution().col_value
            assert (tuple(round(found[result]) for result in results) if feasible else None) == solutions.get(series)


@pytest.mark.parametrize("name", ["x0", "x4", "X1", "x01", "obj", "arc", "flow", "e", "energy", "in", "_", "to", "s"])
def test_a_name_that_an_lp_file_takes_is_read_as_written(name: str, tmp_path: Path) -> None:
    config = tmp_path / "own.toml"
    config.write_text(OWN.read_text().replace('"ones"', f'"{name}"'))
    highs = read_lp([name, "--length=3", "--values=0..1", f"--config={config}"], tmp_path)
    highs.changeColCost(column(highs, name), -1)
    highs.run()
    assert list(highs.getSolution().col_value) == [1, 1, 1, 3]
