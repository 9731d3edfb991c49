"""How `post` takes a model and its variables."""

import itertools
from pathlib import Path
from typing import Any

import numpy
import pandas
import pulp
import pyomo.environ as pyomo
import pytest
import tsinv
from definition import OWN, obeys, result
from solvers import OrTools, Pulp, Pyomo, assert_optima

each_library = pytest.mark.parametrize("library", [OrTools, Pulp, Pyomo])


@each_library
def test_many_calls_on_overlapping_slices(library: type) -> None:
    calls = [
        (0, 4, "nb_peak", (0, 4)),
        (2, 5, "nb_valley", (0, 19)),
        (0, 4, "nb_peak", (0, 29)),
        (1, 4, "nb_on", (0, 2)),
    ]
    solver = library()
    x = solver.variables(5, 0, 4)
    results = [tsinv.post(solver.model, x[i:j], [name], values=values)[name] for i, j, name, values in calls]
    allowed = [series for series in itertools.product(range(5), repeat=5) if max(series[1:4]) <= 2]
    solutions: Any = [(*series, *(result(name, series[i:j]) for i, j, name, _ in calls)) for series in allowed]
    assert_optima(solver, x + results, solutions, tries=5)


def test_overlapping_slices_share_their_comparisons() -> None:
    solver = OrTools()
    x = solver.variables(6, 0, 99)
    tsinv.post(solver.model, x[:4], "nb_peak")
    tsinv.post(solver.model, x[2:], "nb_valley")
    assert sum(".rise." in variable.name for variable in solver.model.proto.variables) == 5


@each_library
@pytest.mark.parametrize("greatest", [1, 4, 12])
def test_a_series_may_repeat_variables_and_hold_known_values(library: type, greatest: int) -> None:
    solver = library()
    a, b, c = solver.variables(3, 0, greatest)
    names, rule = ["nb_peak", "sum_width_on"], "max_width_off <= 2"
    results = tsinv.post(solver.model, [1, a, b, b, c, a, numpy.int64(0)], names, rules=rule)
    solutions: Any = []
    for i, j, k in itertools.product(range(greatest + 1), repeat=3):
        if obeys(rule, series := (1, i, j, j, k, i, 0)):
            solutions.append((i, j, k, *(result(name, series) for name in names)))
    assert_optima(solver, [a, b, c, *results.values()], solutions, tries=5)


@each_library
def test_wide_bounds_stand_for_the_values(library: type) -> None:
    solver = library()
    x = solver.variables(7, 0, 10000)
    results = tsinv.post(solver.model, x, ["nb_peak", "nb_steady"])
    solver.require(results["nb_peak"] == 3)
    assert solver.minimum([1] * 7, x) == (0, 1, 0, 1, 0, 1, 0)
    assert solver.minimum([-1] * 7, x) == (9999, 10000, 9999, 10000, 9999, 10000, 9999)
    assert solver.minimum([1, -1, 1, -1, 1, -1, 1], x) == (0, 10000, 0, 10000, 0, 10000, 0)


def test_only_a_solver_with_tolerances_is_warned_of_a_vast_range(recwarn: pytest.WarningsRecorder) -> None:
    exact = OrTools()
    x = exact.variables(3, -(2**31), 2**31)
    exact.require(tsinv.post(exact.model, x, "nb_peak")["nb_peak"] == 1)
    assert exact.minimum([1, 1, 1], x) == (-(2**31), 1 - 2**31, -(2**31))
    assert not recwarn
    floating = Pulp()
    with pytest.warns(UserWarning, match="tolerances"):
        tsinv.post(floating.model, floating.variables(3, 0, 10**6), "nb_peak")


def test_the_values_of_a_configuration_come_before_the_bounds(tmp_path: Path) -> None:
    config = tmp_path / "given.toml"
    config.write_text('values = [0, 2]\nrules = ["step <= 0"]')
    solver = OrTools()
    x = solver.variables(2, 1, 5)
    results = tsinv.post(solver.model, x, "nb_on", config=config)
    assert solver.solutions([*x, results["nb_on"]]) == [(1, 1, 1), (2, 2, 1)]
    wide = OrTools()
    x = wide.variables(2, 999, 1001)
    tsinv.post(wide.model, x, "nb_peak", config=config, values=(0, 1000))
    assert wide.solutions(x) == [(999, 999), (1000, 1000)]


@pytest.mark.parametrize("wrap", [tuple, iter, numpy.array, pandas.Series, lambda x: dict(zip("cba", x))])
def test_any_sequence_of_variables_will_do(wrap: Any) -> None:
    solver = OrTools()
    x = solver.variables(3, 0, 1)
    solver.require(
        tsinv.post(solver.model, wrap(x), numpy.array(["nb_peak"]), values=numpy.array([0, 1]))["nb_peak"] == 1
    )
    assert solver.solutions(x) == [(0, 1, 0)]


def test_a_negated_boolean_is_a_variable() -> None:
    solver = OrTools()
    flag = solver.model.new_bool_var("flag")
    peaks = tsinv.post(solver.model, [flag, ~flag, flag], "nb_peak")["nb_peak"]
    assert solver.solutions([flag, peaks]) == [(0, 1), (1, 0)]


def test_pyomo_takes_an_indexed_variable_and_the_removal_of_a_block() -> None:
    solver = Pyomo()
    x = solver.variables(3, 0, 99)
    tsinv.post(solver.model, solver.model.x, "nb_valley")
    solver.model.del_component("tsinv")
    solver.require(tsinv.post(solver.model, solver.model.x, "nb_peak")["nb_peak"] == 1)
    assert solver.minimum([1, 1, 1], x) == (0, 1, 0)


def test_a_variable_of_pulp_gets_a_value_even_if_no_row_needs_it(tmp_path: Path) -> None:
    solver = Pulp()
    x = solver.variables(1, 3, 9)
    results = tsinv.post(solver.model, x, "nb_peak")
    assert solver.minimum([1], [results["nb_peak"]]) == (0,)
    assert 3 <= x[0].value() <= 9


@each_library
def test_rules_that_allow_no_series_give_a_warning_and_no_solution(library: type) -> None:
    solver = library()
    x = solver.variables(2, 0, 1)
    with pytest.warns(UserWarning, match="The rules allow no series of length 1 to 2"):
        tsinv.post(solver.model, x, "nb_on", rules=["min_width_on >= 3", "min_width_off >= 3"])
    assert solver.minimum([1, 1], x) is None


@pytest.mark.parametrize(
    ("name", "greatest", "options", "reason"),
    [
        ("nb_paek", 9, {}, "^unknown constraint `nb_paek`; did you mean `nb_peak`"),
        ("--help", 9, {}, "^unknown constraint `--help`"),
        ("nb_peak", None, {}, "needs the least and the greatest value"),
        ("nb_on", 1000, {}, "0..1000 has more than 128 values"),
        ("nb_peak", 9, {"values": (3, 1)}, "the least value, 3, is above the greatest, 1$"),
        ("nb_peak", 9, {"rules": ["max_width_peak < 3"]}, "expected `<=`"),
        ("nb_peak", 9, {"config": "absent.toml"}, "absent.toml"),
        ("colours", 1, {"config": OWN}, "`colours`.* neither comparisons nor whole numbers"),
    ],
)
def test_a_refusal_has_its_reason_and_leaves_the_model_alone(
    name: str, greatest: Any, options: Any, reason: str
) -> None:
    solver = Pulp()
    with pytest.raises(tsinv.Error, match=reason):
        tsinv.post(solver.model, solver.variables(3, 0, greatest), [name], **options)
    assert solver.model.numConstraints() == 0


def test_what_is_no_model_or_no_integer_variable_is_refused() -> None:
    problem, concrete = pulp.LpProblem(), Pyomo().model
    concrete.real = pyomo.Var(bounds=(0, 1))
    cp_sat = OrTools()
    for model, x, reason in [
        (object(), [0], "must be an OR-Tools CpModel"),
        (pyomo.AbstractModel(), [0], "not AbstractModel"),
        (problem, [0, problem.add_variable("real", 0, 1)], r"x\[1\] is real"),
        (concrete, [concrete.real], r"x\[0\] is real"),
        (problem, cp_sat.variables(1, 0, 1), "neither an integer variable"),
        (cp_sat.model, [cp_sat.variables(1, 0, 1)[0] * 0.5], "neither an integer variable"),
        (cp_sat.model, [0, 1.5], r"x\[1\] is 1.5"),
        (cp_sat.model, numpy.ma.array([1, 0], mask=[0, 1]), r"x\[1\] is --"),
        (cp_sat.model, {("a", 0): 0, ("a", 1): 0, ("b", 0): 0}, "more than one index"),
        (cp_sat.model, numpy.array([cp_sat.variables(2, 0, 1)]), "one dimension"),
    ]:
        with pytest.raises(TypeError, match=reason):
            tsinv.post(model, x, "nb_peak")
    with pytest.raises(ValueError, match="x is empty"):
        tsinv.post(problem, [], "nb_peak")


@pytest.mark.parametrize("library", [OrTools, Pyomo])
def test_a_variable_of_another_model_is_refused(library: type) -> None:
    solver, other = library(), library()
    x = solver.variables(3, 0, 1)
    with pytest.raises(TypeError, match=r"x\[1\] .* belongs to another model"):
        tsinv.post(solver.model, [x[0], other.variables(3, 0, 1)[1]], "nb_peak")


@each_library
def test_a_known_value_may_be_any_whole_number(library: type) -> None:
    solver = library()
    known = [numpy.False_, 1.0, numpy.float32(0), numpy.True_, False]
    peaks = tsinv.post(solver.model, known, "nb_peak")["nb_peak"]
    assert solver.minimum([1], [peaks]) == solver.minimum([-1], [peaks]) == (2,)
    tsinv.post(solver.model, [0, 2, 2, 0], [], rules="step <= 1")
    assert solver.minimum([1], [peaks]) is None


def test_pyomo_gives_every_place_of_one_index_and_refuses_two() -> None:
    model = pyomo.ConcreteModel()
    model.sparse = pyomo.Var(range(5), domain=pyomo.Binary, dense=False)
    model.table = pyomo.Var(["a", "b"], range(5), domain=pyomo.Binary, dense=False)
    model.loose = pyomo.Var(pyomo.Any, domain=pyomo.Binary, dense=False)
    for touched in (model.sparse[3], model.table["a", 3], model.loose[0], model.loose[2]):
        touched.value = 0
    for x in (model.sparse, model.table["a", :]):
        assert tsinv.post(model, x, "sum_width_on")["sum_width_on"].ub == 5
    for x, reason in [
        (model.table, "more than one index"),
        (model.table[:, :], "more than one"),
        (model.loose, "gaps"),
    ]:
        with pytest.raises(TypeError, match=reason):
            tsinv.post(model, x, "nb_on")


def test_pyomo_takes_a_call_while_it_builds_an_instance() -> None:
    def two_runs(model: Any) -> None:
        model.required.add(tsinv.post(model, model.x, "nb_on")["nb_on"] == 2)

    template = pyomo.AbstractModel()
    template.x = pyomo.Var(range(3), domain=pyomo.Binary)
    template.required = pyomo.ConstraintList()
    template.action = pyomo.BuildAction(rule=two_runs)
    template.cost = pyomo.Objective(expr=0)
    solver = Pyomo()
    solver.model = template.create_instance()
    assert solver.minimum([1, 1, 1], list(solver.model.x.values())) == (1, 0, 1)


def test_a_library_of_the_wrong_version_is_named(monkeypatch: pytest.MonkeyPatch) -> None:
    monkeypatch.setattr(pulp, "__version__", "4.0.0")
    monkeypatch.setattr("pyomo.version.version_info", (6, 7, 1, "final", 0))
    for library, reason in [(Pulp, "needs PuLP 3, and this is 4.0.0"), (Pyomo, "needs Pyomo 6.7.2 or later")]:
        with pytest.raises(tsinv.Error, match=reason):
            tsinv.post(library().model, [0, 1], "nb_on")


@pytest.mark.parametrize(
    ("options", "reason"),
    [
        ({"invariants": "never"}, "must be True or False"),
        ({"values": {0, 1}}, "must be a pair"),
        ({"rules": {"step <= 1": False}}, "not a dictionary"),
    ],
)
def test_an_option_that_could_be_misread_is_refused(options: Any, reason: str) -> None:
    with pytest.raises(TypeError, match=reason):
        tsinv.post(Pulp().model, [0, 1], "nb_on", **options)
