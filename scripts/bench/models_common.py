"""What the benchmarks of linear models share."""

import resource
import sys
import time
from collections.abc import Sequence


def cpu_seconds() -> float:
    """The CPU time of this process, and of the commands that it has run."""
    children = resource.getrusage(resource.RUSAGE_CHILDREN)
    return time.process_time() + children.ru_utime + children.ru_stime


def table(title: str, header: Sequence[str], rows: Sequence[Sequence[str]]) -> None:
    print(f"\n{title}:\n")
    for row in [header, ["---"] * len(header), *rows]:
        print("|", " | ".join(row), "|", flush=True)


def require(condition: bool, what: str) -> None:
    if not condition:
        sys.exit(f"wrong answer: {what}")
