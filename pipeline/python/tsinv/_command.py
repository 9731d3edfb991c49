"""Finds the `tsinv` command, and runs it."""

import functools
import importlib.metadata
import os
import shutil
import subprocess
from collections.abc import Iterator
from pathlib import Path

NAME = "tsinv.exe" if os.name == "nt" else "tsinv"
YES, NO, FAILED = 0, 1, 2
Done = subprocess.CompletedProcess[str]


class Error(ValueError):
    """tsinv refused the input, or could not answer. The text is its own message."""


def binary() -> str:
    """The path in the variable TSINV, or else that of the command that came with this package."""
    return os.environ.get("TSINV") or installed_binary()


@functools.cache
def installed_binary() -> str:
    for path in places():
        if path.is_file():
            return str(path.resolve())
    raise Error("cannot find the tsinv command; install the package with pip, or set TSINV to its path")


def places() -> Iterator[Path]:
    site = Path(__file__).parent.parent
    # Where `pip install --target` puts it.
    yield site / "bin" / NAME
    for distribution in importlib.metadata.distributions(name="tsinv"):
        for file in distribution.files or []:
            if file.name == NAME:
                yield Path(file.locate())
    if on_path := shutil.which(NAME):
        yield Path(on_path)


def run(arguments: list[str], text: str = "") -> Done:
    """Runs the command with `text` as its input. It raises unless there is an answer."""
    try:
        done = subprocess.run([binary(), *arguments], input=text, capture_output=True, encoding="utf-8", check=False)
    except OSError as problem:
        raise Error(f"cannot run the tsinv command: {problem}") from problem
    # `prove` gives the verdict "unknown" with the code of a failure.
    is_unknown = arguments[0] == "prove" and done.returncode == FAILED and done.stdout
    if done.returncode not in (YES, NO) and not is_unknown:
        raise Error(message(done))
    return done


def message(done: Done) -> str:
    """What the command gave as its reason, without its notes and its hints on usage."""
    notes, _, error = ("\n" + done.stderr).partition("\nerror: ")
    reason = (error or notes).partition("\n\nUsage:")[0].partition("\n\nFor more information")[0]
    return reason.strip() or f"tsinv ended with the code {done.returncode}"
