"""A weekly roster in which nobody works more than four days in a row, with the fewest blocks of work.

pip install ortools
"""

import tsinv
from ortools.sat.python import cp_model

STAFF_NEEDED = [3, 3, 3, 3, 4, 2, 2]
PEOPLE = ["A", "B", "C", "D"]

model = cp_model.CpModel()
works = {person: [model.new_bool_var(f"{person}{day}") for day in range(7)] for person in PEOPLE}

blocks = []
for week in works.values():
    results = tsinv.post(model, week, ["nb_on", "sum_width_on"], rules=["max_width_on <= 4"])
    model.add(results["sum_width_on"] == 5)
    blocks.append(results["nb_on"])
for day, needed in enumerate(STAFF_NEEDED):
    model.add(sum(week[day] for week in works.values()) >= needed)
model.minimize(sum(blocks))

solver = cp_model.CpSolver()
solver.solve(model)
print("  MTWTFSS")
for person, week in works.items():
    print(person, "".join("x" if solver.value(day) else "." for day in week))
print(f"{solver.objective_value:.0f} blocks")
