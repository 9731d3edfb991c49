"""The tutorial's program. Its commands are run with the rest of the manual, in tests/cli."""

import contextlib
import io
import re
from pathlib import Path

import tsinv

TOP = Path(__file__).parents[2]


def test_the_schedule_obeys_the_plant_and_is_as_good_as_the_one_shown(monkeypatch):
    page = (TOP / "docs/tutorial.md").read_text(encoding="utf-8")
    program, shown = re.search(r"```python\n(.*?)```\s*```text\n(.*?)```", page, re.DOTALL).groups()
    monkeypatch.chdir(TOP)
    with contextlib.redirect_stdout(io.StringIO()) as printed:
        exec(program, {})  # noqa: S102

    # Another schedule may be just as good, so only the cost must be the same.
    assert printed.getvalue().splitlines()[1] == shown.splitlines()[1]
    for text in (printed.getvalue(), shown):
        levels = [int(level) for level in text.splitlines()[0].split()]
        assert len(levels) == 24
        assert tsinv.evaluate(levels, ["nb_peak"], config="configs/plant.toml")["nb_peak"] <= 1
