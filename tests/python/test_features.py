"""All 253 constraints, and the results of the whole series, against brute force."""

import itertools
import random
from decimal import Decimal

import pytest
import tsinv
from definition import OWN, PATTERNS, result
from solvers import OrTools, Pulp, Pyomo, assert_optima

FEATURES = ["width", "surf", "max", "min", "height", "range"]
WHOLE = ["total", "highest", "lowest"]
EXAMPLE = (1, 3, 3, 2, 2, 4, 5, 0, 0)


def random_names(chance: random.Random) -> list[str]:
    patterns = chance.sample(list(PATTERNS)[:22] + ["echo", "ridge"], 2)
    drawn = [f"{chance.choice(['sum', 'min', 'max'])}_{chance.choice(FEATURES)}_{pattern}" for pattern in patterns]
    return [*drawn, chance.choice(WHOLE)]


@pytest.mark.parametrize("seed", range(45))
def test_a_model_pins_each_result_whatever_the_objective(seed: int) -> None:
    chance = random.Random(seed)
    names, length, least = random_names(chance), chance.choice([1, 2, 5, 5, 5]), chance.choice([-4, -1, 0, 3])
    values = (least - chance.choice([0, 200]), least + chance.choice([2, 30]))
    solver = [OrTools, Pulp, Pyomo][seed % 3]()
    x = solver.variables(length, least, least + 2)
    got = tsinv.post(solver.model, x, names, values=values, config=OWN)
    words = itertools.product(range(least, least + 3), repeat=length)
    solutions = [(*word, *(result(name, word, *values) for name in names)) for word in words]
    if isinstance(solver, OrTools):
        assert solver.solutions([*x, *got.values()]) == solutions
    else:
        assert_optima(solver, [*x, *got.values()], solutions)


@pytest.mark.parametrize("least", [-(10**7), 10**7])
@pytest.mark.parametrize("greatest", [2, 1000])
def test_extremes_far_from_zero_are_exact_in_highs(least: int, greatest: int) -> None:
    names, values = ["max_max_peak", "min_max_peak", "sum_range_increasing", "lowest"], (least, least + greatest)
    solver = Pulp()
    x = solver.variables(5, least, least + 2)
    got = tsinv.post(solver.model, x, names, values=values)
    words = itertools.product(range(least, least + 3), repeat=5)
    assert_optima(solver, [*x, *got.values()], [(*w, *(result(name, w, *values) for name in names)) for w in words])


@pytest.mark.parametrize("names", [["max_width_peak", "sum_width_peak"], ["min_width_peak", "nb_peak"]])
def test_cp_sat_gets_the_invariants_with_products_and_loses_no_series(names: list[str]) -> None:
    solver = OrTools()
    x = solver.variables(6, 0, 2)
    got = tsinv.post(solver.model, x, names, values=(0, 99))
    assert any(variable.name.endswith(".product") for variable in solver.model.proto.variables)
    words = itertools.product(range(3), repeat=6)
    assert solver.solutions([*x, *got.values()]) == [(*w, *(result(name, w) for name in names)) for w in words]


def test_a_sum_far_from_zero_gets_a_warning() -> None:
    solver = Pulp()
    with pytest.warns(UserWarning, match="tolerances"):
        tsinv.post(solver.model, solver.variables(3, 10**7, 10**7 + 2), "sum_surf_peak")


def test_evaluate_and_post_take_the_whole_catalogue() -> None:
    found = tsinv.evaluate(EXAMPLE, values=(0, 5), features="all")
    catalogue = {name: value for name, value in found.items() if not name.endswith(("_on", "_off"))}
    # Five of the 44 are widths that the catalogue lacks.
    assert len(catalogue.keys() - WHOLE) == 253 + 5
    assert catalogue == {name: result(name, EXAMPLE, 0, 5) for name in catalogue}
    assert (found["min_max_peak"], found["max_max_zigzag"], found["min_surf_zigzag"]) == (3, -1, 46)
    solver = OrTools()
    got = tsinv.post(solver.model, EXAMPLE, list(catalogue), values=(0, 5))
    assert solver.solutions(list(got.values())) == [tuple(catalogue.values())]


def test_evaluate_keeps_decimals_and_has_no_result_without_a_match() -> None:
    names = ["sum_surf_peak", "max_max_zigzag"]
    assert tsinv.evaluate([0, 0.1, 0.2, 0], names) == {"sum_surf_peak": 0.3, "max_max_zigzag": None}
    assert tsinv.evaluate([0, Decimal("0.1"), Decimal("0.2"), 0], names)["sum_surf_peak"] == Decimal("0.3")
