"""`evaluate`, `generate` and `invariants`, and how the package finds and runs the command."""

import json
import os
import pickle
import signal
import subprocess
import sys
from decimal import Decimal
from fractions import Fraction
from pathlib import Path
from typing import Any

import numpy
import pandas
import pytest
import tsinv
from definition import BUILT_IN, OWN, obeys, result, signature
from solvers import OrTools


@pytest.mark.parametrize(
    "wrap",
    [
        list,
        iter,
        numpy.array,
        numpy.float32,
        lambda s: pandas.Series(s, index=s, dtype="Int64"),
    ],
)
def test_evaluate_takes_lists_arrays_and_series(wrap: Any) -> None:
    series = (2023, 1, 3, 3, -2, 5, 4, 6, 1, 1)
    assert tsinv.evaluate(wrap(series)) == {
        name: result(name, series) for name in BUILT_IN
    }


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


def test_evaluate_refuses_what_it_would_misread() -> None:
    third = Fraction(1, 3)
    with pytest.raises(tsinv.Error, match="value 2 of the series is masked"):
        tsinv.evaluate(numpy.ma.array([5, 6, 7], mask=[0, 1, 0]))
    with pytest.raises(tsinv.Error, match="no float tells it from an earlier one"):
        tsinv.evaluate([third, third + Fraction(1, 10**30)])
    with pytest.raises(TypeError, match="more than one index"):
        tsinv.evaluate(pandas.DataFrame([[1, 2], [3, 4]]).stack())
    assert tsinv.evaluate(numpy.ma.array([5, 7, 6], mask=False), "nb_peak") == {
        "nb_peak": 1
    }


@pytest.mark.parametrize(
    "gap", [None, float("nan"), pandas.NA, numpy.ma.masked, -99.99]
)
def test_evaluate_skips_gaps_or_splits_at_them(gap: Any) -> None:
    series = [1, 3, gap, 2, 4, 1]
    assert tsinv.evaluate(series, "nb_peak", gaps="skip", missing=-99.99) == {
        "nb_peak": 2
    }
    assert tsinv.evaluate(series, "nb_peak", gaps="split", missing=[-99.99]) == {
        "nb_peak": 1
    }


def test_evaluate_takes_a_threshold_a_step_and_the_ends() -> None:
    assert tsinv.evaluate([24.5, 26, 25, 27], "nb_on", above=25) == {"nb_on": 2}
    assert tsinv.evaluate([1, 1.2, 1], "nb_peak", step=0.5) == {"nb_peak": 0}
    short = {"values": (0, 1), "rules": "min_width_on >= 3"}
    assert tsinv.evaluate([1, 0, 1], "nb_on", history=[1, 1], open="end", **short) == {
        "nb_on": 2
    }
    with pytest.raises(tsinv.Error, match="not allowed"):
        tsinv.evaluate([1, 0, 1], "nb_on", cyclic=True, **short)


def test_an_empty_list_of_rules_replaces_those_of_the_configuration(
    tmp_path: Path,
) -> None:
    config = tmp_path / "rules.toml"
    config.write_text('rules = ["nb_peak = 0"]')
    assert tsinv.evaluate([0, 1, 0], "nb_peak", config=config, rules=[]) == {
        "nb_peak": 1
    }
    with pytest.raises(tsinv.Error, match="`nb_peak = 0` is broken"):
        tsinv.evaluate([0, 1, 0], "nb_peak", config=config)


def test_evaluate_takes_a_configuration_values_and_rules() -> None:
    assert tsinv.evaluate([5], "nb_peak") == {"nb_peak": 0}
    assert tsinv.evaluate([0, 1, 1], ["ones", "closed"], config=OWN) == {
        "ones": 2,
        "closed": None,
    }
    assert tsinv.evaluate(
        [-1, 0, 0], ["max_width_on"], values=(-1, 0), rules="nb_peak = 0"
    ) == {"max_width_on": 2}
    with pytest.raises(
        tsinv.Error,
        match="^the series is not allowed: values 2 to 3: `min_width_on >= 3` is broken",
    ):
        tsinv.evaluate(
            [0, 1, 1],
            ["closed"],
            config=OWN,
            values=(0, 1),
            rules=["min_width_on >= 3"],
        )


def test_generate_gives_series_of_different_shapes() -> None:
    targets = {"nb_peak": numpy.int64(2), "nb_valley": (1, 2), "nb_steady": range(1, 3)}
    found = tsinv.generate(
        9, targets, count=5, seed=3, values=(-1, 2), rules=["step <= 1"]
    )
    assert len({signature(tuple(series)) for series in found}) == 5
    for series in map(tuple, found):
        assert (
            len(series) == 9
            and set(series) <= {-1, 0, 1, 2}
            and obeys("step <= 1", series)
        )
        assert result("nb_peak", series) == 2 and {
            result("nb_valley", series),
            result("nb_steady", series),
        } <= {1, 2}
    assert found == tsinv.generate(
        9, pandas.Series(targets), count=5, seed=3, values=(-1, 2), rules="step <= 1"
    )
    assert tsinv.generate(2, {"closed": 1}, count=9, config=OWN, values=(0, 1)) == [
        [1, 0]
    ]
    assert tsinv.generate(2, {"colours": 2}, config=OWN) == [["red", "red"]]


def test_generate_stays_near_a_series(tmp_path: Path) -> None:
    day = [20_000, 21_500, 30_000, 36_000, 33_000, 34_500, 27_000, 22_000]
    targets = {"nb_peak": 2, "total": sum(day)}
    keywords: dict[str, Any] = {"within": "5%", "count": 10, "distinct": "values"}
    found = tsinv.generate(
        None, targets, near=numpy.array(day), plot=tmp_path / "days.svg", **keywords
    )
    assert numpy.unique(found, axis=0).shape == (10, 8)
    assert (found.sum(axis=1) == sum(day)).all()
    assert (20 * abs(found - day) <= day).all()
    assert "within 5%" in (tmp_path / "days.svg").read_text()
    assert tsinv.generate(None, targets, near=day, **keywords) == found.tolist()
    with pytest.raises(tsinv.Error, match="near has 8 values"):
        tsinv.generate(9, targets, near=day)


def test_generate_takes_segments() -> None:
    segments = [
        {"start": start, "length": 3, "results": {"nb_peak": (1, 1)}}
        for start in numpy.array([1, 3])
    ]
    assert tsinv.generate(None, segments, values=(0, 1), time_limit=60) == [
        [0, 1, 0, 1, 0]
    ]


def test_impossible_targets_raise_with_the_conflict() -> None:
    with pytest.raises(
        tsinv.Impossible, match="nb_valley on values 1 to 11, since nb_peak"
    ) as raised:
        tsinv.generate(11, {"nb_peak": 4, "nb_valley": 2, "nb_steady": 1})
    for error in (raised.value, pickle.loads(pickle.dumps(raised.value))):
        assert [entry["constraint"] for entry in error.conflict] == [
            "nb_peak",
            "nb_valley",
        ]
        assert (error.proved, error.formula) == (True, "R1 <= R2 + 1")
    with pytest.raises(
        tsinv.Impossible, match="The rules allow no series of length 1 to 2"
    ):
        tsinv.generate(
            2,
            {"nb_on": 1},
            values=(0, 1),
            rules=["min_width_on >= 3", "min_width_off >= 3"],
        )


def test_bad_targets_are_not_impossible_ones() -> None:
    with pytest.raises(tsinv.Error, match="did you mean `nb_peak`") as raised:
        tsinv.generate(5, {"nb_paek": 1})
    assert not isinstance(raised.value, tsinv.Impossible)
    with pytest.raises(TypeError, match="the target of nb_peak must be a whole number"):
        tsinv.generate(5, {"nb_peak": 1.5})


def test_invariants_are_the_records_of_the_export() -> None:
    export = subprocess.check_output(
        [os.environ["TSINV"], "export", "--no-db", "--only=nb_peak,nb_valley"]
    )
    records = tsinv.invariants("nb_valley", "nb_peak")
    assert (
        records
        == [json.loads(line) for line in export.splitlines()]
        == tsinv.invariants(["nb_peak", "nb_valley"])
    )
    assert "R1 <= R2 + 1" in [record["formula"] for record in records]
    under_rule = tsinv.invariants(
        "nb_on", "sum_width_on", values=(0, 1), rules=["max_width_on <= 5"]
    )
    assert "R2 <= 5*R1" in [record["formula"] for record in under_rule]
    assert under_rule[0]["given"] == {"values": [0, 1], "rules": ["max_width_on <= 5"]}
    with pytest.raises(tsinv.Error, match="did you mean `nb_peak`"):
        tsinv.invariants("peak")


def test_prove_gives_a_verdict_and_raises_only_for_bad_input() -> None:
    assert tsinv.prove("nb_peak <= nb_valley + 1")["verdict"] == "proved"
    assert (
        tsinv.prove(
            "sum_width_on >= 3 * nb_on", values=(0, 1), rules="min_width_on >= 3"
        )["verdict"]
        == "proved"
    )
    refuted = tsinv.prove("nb_peak <= nb_valley")
    series = tuple(refuted["series"])
    assert refuted["verdict"] == "refuted" and result("nb_peak", series) > result(
        "nb_valley", series
    )
    with pytest.raises(tsinv.Error, match="nb_paek"):
        tsinv.prove("nb_paek <= 1")


def test_a_database_in_the_current_folder_changes_nothing(
    tmp_path: Path, monkeypatch: pytest.MonkeyPatch
) -> None:
    before = tsinv.invariants("nb_peak")
    monkeypatch.chdir(tmp_path)
    subprocess.run(
        [
            os.environ["TSINV"],
            "run",
            "--only=nb_peak",
            "--values=0..1",
            "--rule=nb_peak = 0",
        ],
        check=True,
    )
    assert tsinv.invariants("nb_peak") == before
    solver = OrTools()
    x = solver.variables(3, 4, 5)
    solver.require(tsinv.post(solver.model, x, "nb_peak")["nb_peak"] == 1)
    assert solver.solutions(x) == [(4, 5, 4)]


def test_the_package_needs_no_other() -> None:
    script = "import tsinv; print(tsinv.evaluate([1, 3, 2], ['nb_peak']))"
    assert (
        subprocess.check_output([sys.executable, "-S", "-c", script], text=True)
        == "{'nb_peak': 1}\n"
    )


def test_a_missing_command_is_an_error(monkeypatch: pytest.MonkeyPatch) -> None:
    monkeypatch.setenv("TSINV", "absent-tsinv")
    with pytest.raises(tsinv.Error, match="cannot run the tsinv command.*absent-tsinv"):
        tsinv.evaluate([1])


def test_a_run_started_from_python_saves_and_ends_at_sigterm(tmp_path: Path) -> None:
    command = [sys.executable, "-m", "tsinv", "-v", "run", "--values=0..9", "--jobs=1"]
    with subprocess.Popen(
        command, cwd=tmp_path, stderr=subprocess.PIPE, stdout=subprocess.DEVNULL
    ) as running:
        running.stderr.readline()
        running.send_signal(signal.SIGTERM)
        running.communicate()
    # That is the command's own code for a stop. A process that the signal kills has none.
    assert running.returncode == 130
