"""On short series, each solver has the solutions or the optimum of brute force."""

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
    Case("far above zero", ["nb_peak", "nb_steady", "sum_width_on"], (10**7, 10**7 + 6), 3),
    Case("far below zero", ["nb_valley", "nb_on"], (-(10**7) - 12, -(10**7)), 3, ["step <= 3"]),
    Case("two values far from zero", ["nb_on", "nb_steady"], (10**7, 10**7 + 1), 7, ["min_width_on >= 2"]),
    Case("features", ["min_max_peak", "max_width_on", "sum_surf_increasing", "total"], (-1, 1), 4),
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
    x = solver.variables(length, case.values[0] - 3, case.values[1] + 3)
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
