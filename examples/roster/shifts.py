"""Two weeks of early and late shifts, with as few blocks of work as the rules allow.

pip install ortools
"""

import tsinv
from ortools.sat.python import cp_model

DAYS = range(14)
PEOPLE = "ABCD"
PATTERNS = {
    "quick": "21",  # an early shift after a late one
    "weekend": {"regex": "[^0].|.[^0]", "at": 6, "every": 7},  # work on a Saturday or a Sunday
}
RULES = ["min_width_on >= 2", "max_width_on <= 5", "min_width_off >= 2", "nb_quick = 0", "nb_weekend <= 1"]

model = cp_model.CpModel()
early = {person: [model.new_bool_var(f"early_{person}{day}") for day in DAYS] for person in PEOPLE}
late = {person: [model.new_bool_var(f"late_{person}{day}") for day in DAYS] for person in PEOPLE}

blocks = []
for person in PEOPLE:
    # A day is 0 if it is free, 1 if early and 2 if late. Life goes on before and after these weeks.
    days = [tsinv.choice(early[person][day], late[person][day]) for day in DAYS]
    got = tsinv.post(model, days, ["nb_on", "sum_width_on"], rules=RULES, patterns=PATTERNS, open="both")
    model.add(got["sum_width_on"] == 7)
    blocks.append(got["nb_on"])
for day in DAYS:
    for shift in (early, late):
        model.add(sum(shift[person][day] for person in PEOPLE) >= 1)
model.minimize(sum(blocks))

solver = cp_model.CpSolver()
solver.solve(model)
print("  MTWTFSSMTWTFSS")
for person in PEOPLE:
    print(person, "".join(".EL"[solver.value(early[person][day] + 2 * late[person][day])] for day in DAYS))
print(f"{solver.objective_value:.0f} blocks")
