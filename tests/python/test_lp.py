"""HiGHS, GLPK and CBC read the LP files as they are meant."""

import os
import random
import re
import subprocess
from pathlib import Path

import highspy
import pytest
from definition import OWN, Case
from test_solvers import CASES, each_case, flat


def lp_text(arguments: list[str]) -> str:
    return subprocess.check_output([os.environ["TSINV"], "model", "--format=lp", *arguments], text=True)


def arguments_of(case: Case, length: int) -> list[str]:
    options = [f"--length={length}", "--values={}..{}".format(*case.values), f"--config={OWN}"]
    return [*case.names, *options, *(f"--rule={rule}" for rule in case.rules)]


def read_lp(arguments: list[str], folder: Path) -> highspy.Highs:
    (folder / "model.lp").write_text(lp_text(arguments))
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
    highs = read_lp(arguments_of(case, length), tmp_path)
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


@pytest.mark.parametrize("name", ["x0", "x4", "X1", "x01", "obj", "arc", "flow", "energy", "in", "_", "to", "s"])
def test_a_name_that_an_lp_file_takes_is_read_as_written(name: str, tmp_path: Path) -> None:
    config = tmp_path / "own.toml"
    config.write_text(OWN.read_text().replace('"ones"', f'"{name}"'))
    highs = read_lp([name, "--length=3", "--values=0..1", f"--config={config}"], tmp_path)
    highs.changeColCost(column(highs, name), -1)
    highs.run()
    assert list(highs.getSolution().col_value) == [1, 1, 1, 3]


def test_values_far_from_zero_are_compared_rightly(tmp_path: Path) -> None:
    highs = read_lp(["nb_peak", "nb_steady", "--length=4", "--values=10000000..10000006"], tmp_path)
    series = [10**7 + value for value in (5, 2, 5, 6)]
    highs.changeColsBounds(4, [0, 1, 2, 3], series, series)
    highs.changeColCost(column(highs, "nb_steady"), -1)
    highs.run()
    assert round(highs.getSolution().col_value[column(highs, "nb_steady")]) == 0


def glpk(model: Path, answer: Path) -> float:
    subprocess.run(["glpsol", "--lp", model, "--write", answer], check=True, capture_output=True)
    return float(re.search(r"^s mip \d+ \d+ o (\S+)$", answer.read_text(), re.MULTILINE)[1])


def cbc(model: Path, answer: Path) -> float:
    said = subprocess.check_output(["cbc", model, "solve", "solution", answer], text=True, stdin=subprocess.DEVNULL)
    assert "###" not in said
    return float(re.match(r"Optimal - objective value (\S+)", answer.read_text())[1])


@pytest.mark.parametrize("reader", [glpk, cbc])
@pytest.mark.parametrize("case", [*CASES, Case("no rows", [], (0, 1), 3, ["step <= 1"])], ids=lambda case: case.label)
def test_other_readers_find_the_optimum(case: Case, reader, tmp_path: Path) -> None:
    # The costs add up to nothing, so that the optimum is small even if the values are not.
    chance = random.Random(case.label)
    costs = [chance.randint(-9, 9) for _ in range(case.longest - 1)]
    costs += [-sum(costs), *(chance.randint(-9, 9) for _ in case.names)]
    signed = iter(costs)
    text = re.sub(r"\+ 0 ", lambda _: f"{next(signed):+} ", lp_text(arguments_of(case, case.longest)))
    (tmp_path / "model.lp").write_text(text)
    least = min(sum(cost * value for cost, value in zip(costs, solution)) for solution in flat(case, case.longest))
    assert round(reader(tmp_path / "model.lp", tmp_path / "answer")) == least
