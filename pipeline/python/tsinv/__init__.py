"""Time-series constraints for OR-Tools, PuLP and Pyomo models.

    results = tsinv.post(model, x, ["nb_on"], values=(0, 1), rules=["min_width_on >= 3"])
    model.add(results["nb_on"] <= 2)

Each function runs the `tsinv` command, which does the mathematics, and none reads a database. They
share these options:

    config    a TOML file with your own patterns and automata, or a dictionary with the same keys
    values    the least and the greatest value of the series, in place of the configuration's
    rules     what every series obeys, such as "max_width_on <= 5", in place of the configuration's
    patterns  more patterns, such as {"quick": "21", "weekend": {"regex": "1.|.1", "at": 6, "every": 7}}
    open      "start", "end" or "both": the series may go on there, so a run need not be finished
    history   the values that came before the series, the latest last
    cyclic    whether the series is repeated for ever
"""

from ._command import Error
from ._items import choice
from ._post import post
from ._questions import Impossible, evaluate, generate, invariants, prove

__all__ = ["Error", "Impossible", "choice", "evaluate", "generate", "invariants", "post", "prove"]
