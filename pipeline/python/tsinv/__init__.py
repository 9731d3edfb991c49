"""Time-series constraints for OR-Tools, PuLP and Pyomo models.

    results = tsinv.post(model, x, ["nb_on"], values=(0, 1), rules=["min_width_on >= 3"])
    model.add(results["nb_on"] <= 2)

Each function runs the `tsinv` command, which does the mathematics, and none reads a database. They
share three options:

    config   a TOML file with your own patterns and automata, and perhaps values and rules
    values   the least and the greatest value of the series, in place of the configuration's
    rules    what every series obeys, such as "max_width_on <= 5", in place of the configuration's
"""

from ._command import Error
from ._post import post
from ._questions import Impossible, evaluate, generate, invariants

__all__ = ["Error", "Impossible", "evaluate", "generate", "invariants", "post"]
