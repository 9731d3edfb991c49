"""`evaluate`, `generate` and `invariants`, and how the package finds and runs the command."""

import json
import os
import subprocess
import sys
from decimal import Decimal
from pathlib import Path
from typing import Any

import numpy
import pandas
import pytest
import tsinv
from definition import BUILT_IN, OWN, result
from solvers import OrTools


@pytest.mark.parametrize(
    "wrap", [list, iter, numpy.array, numpy.float32, lambda s: pandas.Series(s, index=s, dtype="Int64")]
)
def test_evaluate_takes_lists_arrays_and_series(wrap: Any) -> None:
    series = (2023, 1, 3, 3, -2, 5, 4, 6, 1, 1)
    assert tsinv.evaluate(wrap(series)) == {name: result(name, series) for name in BUILT_IN}


@pytest.mark.parametrize(
    "peak",
    [
        [1.234, 2, 1.5],
        [0.3, 0.1 + 0.2, 0.3],
        [1e-300, 1e300, -1e-7],
        [2**60, 2**60 + 1, 2**60],
        [Decimal(1), Decimal("1.00000000000000000001"), Decimal("1.0")],
        numpy.array([False, True, False]),
    ],
)
def test_evaluate_keeps_the_order_of_any_numbers(peak: Any) -> None:
    assert tsinv.evaluate(peak, ["nb_peak"]) == {"nb_peak": 1}


@pytest.mark.parametrize("bad", [float("nan"), float("inf"), None, pandas.NA, "7"])
def test_evaluate_names_the_place_of_what_is_no_number(bad: Any) -> None:
    with pytest.raises(tsinv.Error, match="value 3 of the series"):
        tsinv.evaluate([1, 2, bad])


def test_evaluate_takes_a_configuration_values_and_rules() -> None:
    assert tsinv.evaluate([5], "nb_peak") == {"nb_peak": 0}
    assert tsinv.evaluate([0, 1, 1], ["ones", "closed"], config=OWN) == {"ones": 2, "closed": None}
    assert tsinv.evaluate([-1, 0, 0], ["max_width_on"], values=(-1, 0), rules="nb_peak = 0") == {"max_width_on": 2}
    with pytest.raises(tsinv.Error, match="^the series is not allowed: values 2 to 3: `min_width_on >= 3` is broken"):
        tsinv.evaluate([0, 1, 1], ["closed"], config=OWN, values=(0, 1), rules=["min_width_on >= 3"])


def test_invariants_are_the_records_of_the_export() -> None:
    export = subprocess.check_output([os.environ["TSINV"], "export", "--no-db", "--only=nb_peak,nb_valley"])
    records = tsinv.invariants("nb_valley", "nb_peak")
    assert records == [json.loads(line) for line in export.splitlines()] == tsinv.invariants(["nb_peak", "nb_valley"])
    assert "R1 <= R2 + 1" in [record["formula"] for record in records]
    under_rule = tsinv.invariants("nb_on", "sum_width_on", values=(0, 1), rules=["max_width_on <= 5"])
    assert "R2 <= 5*R1" in [record["formula"] for record in under_rule]
    assert under_rule[0]["given"] == {"values": [0, 1], "rules": ["max_width_on <= 5"]}
    with pytest.raises(tsinv.Error, match="did you mean `nb_peak`"):
        tsinv.invariants("peak")


def test_a_database_in_the_current_folder_changes_nothing(tmp_path: Path, monkeypatch: pytest.MonkeyPatch) -> None:
    before = tsinv.invariants("nb_peak")
    monkeypatch.chdir(tmp_path)
    subprocess.run([os.environ["TSINV"], "run", "--only=nb_peak", "--values=0..1", "--rule=nb_peak = 0"], check=True)
    assert tsinv.invariants("nb_peak") == before
    solver = OrTools()
    x = solver.variables(3, 4, 5)
    solver.require(tsinv.post(solver.model, x, "nb_peak")["nb_peak"] == 1)
    assert solver.solutions(x) == [(4, 5, 4)]


def test_the_package_needs_no_other() -> None:
    script = "import tsinv; print(tsinv.evaluate([1, 3, 2], ['nb_peak']))"
    assert subprocess.check_output([sys.executable, "-S", "-c", script], text=True) == "{'nb_peak': 1}\n"


def test_a_missing_command_is_an_error(monkeypatch: pytest.MonkeyPatch) -> None:
    monkeypatch.setenv("TSINV", "absent-tsinv")
    with pytest.raises(tsinv.Error, match="cannot run the tsinv command.*absent-tsinv"):
        tsinv.evaluate([1])
