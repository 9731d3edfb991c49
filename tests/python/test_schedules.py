"""Ends, counts, choices, and the starts and ends of runs, against brute force."""

import functools
import itertools
import random
from dataclasses import dataclass
from typing import Any

import pytest
import tsinv
from definition import Series, signature
from solvers import OrTools, Pulp, Pyomo, assert_optima

PATTERNS = {"quick": "10|21", "weekend": {"regex": "[^0].|.[^0]", "at": 2, "every": 3}}
#: No rule below asks for a run that needs more values than this to finish it.
FINISH = 2
pytestmark = pytest.mark.filterwarnings("ignore:.*the model has no solution", "ignore:.*history")


def runs(series: Series, kind: str) -> list[int]:
    return [len(list(run)) for on, run in itertools.groupby(series, bool) if on == (kind == "on")]


def count(name: str, series: Series) -> int:
    if name == "nb_weekend":
        return sum(any(series[day : day + 2]) for day in range(1, len(series) - 1, 3))
    return {"nb_on": len(runs(series, "on")), "sum_width_on": sum(runs(series, "on")), "total": sum(series)}[name]


def obeys(rule: str, series: Series, cyclic: bool = False) -> bool:
    name, relation, bound, *window = rule.split()
    word = series * 12 if cyclic else series
    if window:
        width = int(window[1])
        found = [count(name, word[start : start + width]) for start in range(len(word) - width + 1)]
    elif name == "step":
        found = [abs(a - b) for a, b in itertools.pairwise(word)]
    elif name == "nb_quick":
        found = [pair in ((1, 0), (2, 1)) for pair in itertools.pairwise(word)]
    elif name.startswith(("min_", "max_")):
        # Both ends of the word cut a run of the cycle, unless it has no end.
        turn = next((i for i in range(len(series)) if bool(series[i]) != bool(series[i - 1])), None)
        whole = series[turn:] + series[:turn] if cyclic and turn is not None else word
        found = runs(whole, name.rpartition("_")[2])
    else:
        found = [count(name, series)]
    return all({"<=": x <= int(bound), "=": x == int(bound), ">=": x >= int(bound)}[relation] for x in found)


@dataclass(frozen=True)
class Schedule:
    greatest: int
    length: int
    rules: tuple[str, ...]
    counts: tuple[str, ...]
    open: str | None = None
    history: Series | None = None
    cyclic: bool = False

    def words(self, *lengths: int) -> list[Series]:
        return [word for length in lengths for word in itertools.product(range(self.greatest + 1), repeat=length)]

    def extends(self, word: Series, at_start: bool, at_end: bool) -> bool:
        before, after = (self.words(*range(1 + FINISH * is_open)) for is_open in (at_start, at_end))
        return any(all(obeys(rule, a + word + b) for rule in self.rules) for a in before for b in after)

    @functools.cached_property
    def past(self) -> Series:
        past = self.history or ()
        while past and not self.extends(past, False, True):
            past = past[1:]
        return past

    def allows(self, series: Series) -> bool:
        if not all(obeys(rule, series) for rule in self.counts):
            return False
        if self.cyclic:
            return all(obeys(rule, series, cyclic=True) for rule in self.rules)
        return self.extends(self.past + series, self.open in ("start", "both"), self.open in ("end", "both"))

    def marks(self, series: Series) -> Series:
        """The starts of `on`, and then its ends."""
        before = series[-1] if self.cyclic else (self.history or (0,))[-1]
        after = series[0] if self.cyclic else 0
        starts = [int(now > 0 and last == 0) for last, now in zip((before, *series), series)]
        return (*starts, *(int(now > 0 and later == 0) for now, later in zip(series, (*series[1:], after))))

    def post(self, model: Any, x: list[Any], names: list[str], **more: Any) -> dict[str, Any]:
        ends = {"open": self.open, "history": self.history, "cyclic": self.cyclic}
        rules = self.rules + self.counts
        patterns = PATTERNS if self.greatest > 1 else {**PATTERNS, "quick": "10"}
        return tsinv.post(model, x, names, values=(0, self.greatest), rules=rules, patterns=patterns, **ends, **more)


def random_schedule(chance: random.Random) -> Schedule:
    greatest, pick = chance.choice([1, 2]), chance.randint
    rules = [
        f"min_width_on >= {pick(2, 3)}",
        f"min_width_off >= {pick(2, 3)}",
        f"max_width_on <= {pick(1, 4)}",
        f"sum_width_on {chance.choice(['<=', '>='])} {pick(1, 2)} per {pick(3, 4)}",
        "step <= 1",
        "nb_quick = 0",
    ]
    counts = [f"nb_weekend <= {pick(0, 1)}", f"nb_on = {pick(1, 2)}", f"total >= {pick(1, 4)}"]
    history = tuple(pick(0, greatest) for _ in range(pick(1, 4)))
    ends: list[dict[str, Any]] = [{"open": side} for side in (None, "start", "end", "both")]
    ends += [{"history": history}, {"history": history, "open": "end"}, {"cyclic": True}]
    length = chance.choice([1, 2, 5, 7] if greatest == 1 else [1, 2, 4, 4])
    drawn = tuple(chance.sample(rules, pick(1, 3))), tuple(chance.sample(counts, pick(0, 1)))
    return Schedule(greatest, length, *drawn, **chance.choice(ends))


@pytest.mark.parametrize("seed", range(90))
def test_random_rules_and_ends_agree_with_brute_force(seed: int) -> None:
    chance = random.Random(seed)
    schedule, solver = random_schedule(chance), [OrTools, Pulp, Pyomo][seed % 3]()
    print(schedule)
    if chance.random() < 0.5:
        x = series = solver.variables(schedule.length, 0, schedule.greatest)
        values = list
    else:
        x = solver.variables(schedule.length * schedule.greatest, 0, 1)
        series = [tsinv.choice(x[day :: schedule.length]) for day in range(schedule.length)]

        def values(word: Series) -> list[int]:
            return [int(value == shift + 1) for shift in range(schedule.greatest) for value in word]

    names, counts = ["nb_on", "starts_on", "ends_on"], chance.choice(["auto", "states", "rows"])
    got = schedule.post(solver.model, series, names, counts=counts)
    variables = [*x, got["nb_on"], *got["starts_on"], *got["ends_on"]]
    allowed = filter(schedule.allows, schedule.words(schedule.length))
    solutions = sorted((*values(word), count("nb_on", word), *schedule.marks(word)) for word in allowed)
    if isinstance(solver, OrTools):
        assert solver.solutions(variables) == solutions
    else:
        assert_optima(solver, variables, solutions)


UP_AND_DOWN = ["min_width_on >= 3", "min_width_off >= 2"]
SLOW = ["min_width_on >= 4", "min_width_off >= 2"]
WORK = ["min_width_on >= 2", "max_width_on <= 5", "min_width_off >= 2", "nb_weekend <= 1"]


@pytest.mark.parametrize(
    ("rules", "length", "ends", "expected"),
    [
        (UP_AND_DOWN, 8, {}, 14),
        (UP_AND_DOWN, 8, {"open": "both"}, 49),
        (UP_AND_DOWN, 8, {"cyclic": True}, 34),
        (SLOW, 8, {"history": [1, 1], "open": "end"}, 17),
        (SLOW, 6, {"history": [0, 1, 0, 0, 0], "open": "end"}, 10),
        (["sum_width_on <= 5 per 7"], 10, {}, 893),
        (WORK, 14, {"open": "both"}, 569),
    ],
)
def test_known_numbers_of_schedules(rules: list[str], length: int, ends: Any, expected: int) -> None:
    solver, patterns = OrTools(), {"weekend": {"regex": "[^0].|.[^0]", "at": 6, "every": 7}}
    x = solver.variables(length, 0, 1)
    tsinv.post(solver.model, x, [], rules=rules, patterns=patterns, **ends)
    assert len(solver.solutions(x)) == expected


def test_a_run_of_the_history_is_finished_and_a_broken_past_is_noted() -> None:
    solver = Pulp()
    x = solver.variables(8, 0, 1)
    tsinv.post(solver.model, x, [], rules=SLOW, history=[1, 1], open="end")
    assert solver.minimum([5, 5, 5, 5, 5, 5, -9, -9], x) == (1, 1, 0, 0, 0, 0, 1, 1)
    with pytest.warns(UserWarning, match="history"):
        tsinv.post(solver.model, x, [], rules=SLOW, history=[0, 1, 0, 0, 0], open="end")


@pytest.mark.parametrize("ends", [{}, {"history": (0, 2, 2)}, {"cyclic": True}], ids=str)
@pytest.mark.parametrize("greatest", [2, 40])
def test_the_start_of_a_peak_sees_the_history_and_the_cycle(ends: Any, greatest: int) -> None:
    solver = OrTools()
    x = solver.variables(4, 0, 2)
    starts = tsinv.post(solver.model, x, "starts_peak", values=(0, greatest), **ends)["starts_peak"]
    expected = []
    for series in itertools.product(range(3), repeat=4):
        before, after = (series * 2, series * 2) if "cyclic" in ends else (ends.get("history", ()), ())
        word = "=" + signature(before + series + after)
        # A peak keeps the values from its first rise on, if a fall follows.
        places = range(len(before), len(before) + 4)
        is_start = [word[i] == "<" and ">" in word[i:] and not word[:i].rstrip("=").endswith("<") for i in places]
        expected.append((*series, *map(int, is_start)))
    assert solver.solutions([*x, *starts]) == expected


@pytest.mark.parametrize("library", [OrTools, Pulp, Pyomo])
def test_an_item_may_be_a_linear_expression(library: type) -> None:
    solver = library()
    a, b, c = solver.variables(3, 0, 1)
    config = {"pattern": [{"name": "high", "regex": "[2-3]+"}], "rules": ["step <= 2"]}
    got = tsinv.post(solver.model, [a + b, 2 * c + a, 1 - b, a + a - a], "nb_high", config=config)
    solutions = []
    for i, j, k in itertools.product((0, 1), repeat=3):
        if obeys("step <= 2", series := (i + j, 2 * k + i, 1 - j, i)):
            solutions.append((i, j, k, int(max(series) >= 2)))
    assert_optima(solver, [a, b, c, got["nb_high"]], solutions, tries=5)


def test_minimum_times_take_one_variable_and_three_rows_a_step() -> None:
    solver = Pulp()
    rules = ["min_width_on >= 8", "min_width_off >= 6"]
    tsinv.post(solver.model, solver.variables(100, 0, 1), "starts_on", rules=rules, history=[0] * 6, open="end")
    # The last few steps need more, since a run may be left unfinished there.
    assert solver.model.numVariables() - 100 <= 120
    assert solver.model.numConstraints() <= 320


def test_choices_need_no_indicators_and_calls_share_their_model(monkeypatch: pytest.MonkeyPatch) -> None:
    solver, options = Pulp(), {"rules": ["nb_quick = 0"], "patterns": {"quick": "21|3[12]"}}
    x = solver.variables(24, 0, 1)
    days = [tsinv.choice(*x[day::8]) for day in range(8)]
    tsinv.post(solver.model, days[:4], [], **options)
    monkeypatch.delattr("subprocess.run")
    tsinv.post(solver.model, days[4:], [], **options)
    assert solver.model.numVariables() == len(x)


@pytest.mark.parametrize(
    ("x", "options", "error", "reason"),
    [
        ([tsinv.choice(1, 2)], {}, TypeError, r"part 2 of the choice x\[0\] is no Boolean"),
        ([0, 1], {"history": [0, 2]}, tsinv.Error, "history"),
        ([0, 1], {"history": [0], "cyclic": True}, tsinv.Error, "cycl"),
        ([0, 1], {"open": "left"}, tsinv.Error, "left"),
        ([0, 1], {"config": {"rule": ["step <= 1"]}}, tsinv.Error, "^config.*unknown key `rule`"),
        ([0, 1], {"patterns": {"p": {"regex": "1", "evry": 7}}}, tsinv.Error, "^patterns.*`evry`"),
    ],
)
def test_bad_schedules_are_refused(x: list[Any], options: Any, error: type[Exception], reason: str) -> None:
    with pytest.raises(error, match=reason):
        tsinv.post(Pulp().model, x, "nb_on", **options)
