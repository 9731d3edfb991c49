"""The examples print an allowed answer, which no other beats."""

import itertools
import re
import runpy
from collections.abc import Iterator

import pytest
from definition import ROOT, Series, obeys, result


def schedules(length: int, start: Series = ()) -> Iterator[Series]:
    """Those that go on from `start`, in which each run has three hours on or two off, or more."""
    if len(start) == length:
        yield start
    for value in [1 - start[-1]] if start else [0, 1]:
        for width in range(2 + value, length - len(start) + 1):
            yield from schedules(length, start + (value,) * width)


def test_the_schedule_is_the_cheapest(capsys: pytest.CaptureFixture[str]) -> None:
    example = runpy.run_path(str(ROOT / "examples/schedule/schedule.py"))
    digits, _, printed_cost = capsys.readouterr().out.split()
    costs = {}
    for on in schedules(24):
        if sum(on) == 10:
            starts = result("nb_on", on)
            costs[on] = sum(itertools.compress(example["PRICES"], on)) + example["COST_OF_A_START"] * starts
    assert costs[tuple(map(int, digits))] == int(printed_cost) == min(costs.values())


def test_the_roster_has_the_fewest_blocks(capsys: pytest.CaptureFixture[str]) -> None:
    example = runpy.run_path(str(ROOT / "examples/roster/roster.py"))
    _, *lines, total = capsys.readouterr().out.splitlines()
    weeks = [
        week for week in itertools.product((0, 1), repeat=7) if sum(week) == 5 and obeys("max_width_on <= 4", week)
    ]
    blocks: dict[tuple[Series, ...], int] = {}
    for roster in itertools.combinations_with_replacement(weeks, 4):
        if all(sum(day) >= needed for day, needed in zip(zip(*roster), example["STAFF_NEEDED"])):
            blocks[roster] = sum(result("nb_on", week) or 0 for week in roster)
    printed = tuple(sorted(tuple(int(day == "x") for day in line.split()[1]) for line in lines))
    assert blocks[printed] == int(total.split()[0]) == min(blocks.values())


def test_the_shifts_obey_their_rules_and_cover_each_day(capsys: pytest.CaptureFixture[str]) -> None:
    runpy.run_path(str(ROOT / "examples/roster/shifts.py"))
    _, *lines, total = capsys.readouterr().out.splitlines()
    rows = [line.split()[1] for line in lines]
    for row in rows:
        assert not re.search(r"LE|[EL]{6}|\.[EL]\.|[EL]\.[EL]", row)
        assert row.count(".") == 7 and ".." in (row[5:7], row[12:14])
    assert all({"E", "L"} <= set(day) for day in zip(*rows))
    # Seven days of work are two blocks at least.
    assert sum(len(re.findall("[EL]+", row)) for row in rows) == int(total.split()[0]) == 2 * len(rows)


def test_the_rolling_plan_keeps_minimum_times_from_day_to_day(capsys: pytest.CaptureFixture[str]) -> None:
    example = runpy.run_path(str(ROOT / "examples/commitment/rolling.py"))
    plans = dict(map(str.split, capsys.readouterr().out.splitlines()))
    for unit, (*_, up, down) in example["UNITS"].items():
        _, *finished, _ = [(state, len(list(run))) for state, run in itertools.groupby(plans[unit] + "-")][:-1]
        assert all(width >= (up if state == "1" else down) for state, width in finished)
    steps = example["DAYS"] * example["STEPS_A_DAY"]
    for step, needed in enumerate(example["DEMAND"][:steps]):
        assert sum(example["UNITS"][unit][0] for unit, plan in plans.items() if plan[step - steps] == "1") >= needed
