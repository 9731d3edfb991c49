"""Unit commitment over a rolling horizon: each plan looks two days ahead, and its first day is carried out.

pip install pulp highspy
"""

import pulp
import tsinv

STEPS_A_DAY, DAYS = 8, 3
DEMAND = [40, 35, 70, 130, 90, 150, 110, 50, 30, 30, 60, 95, 85, 165, 90, 45] * 2
# Capacity, cost of a step on, cost of a unit of output, cost of a start, and minimum on and off times.
UNITS = {"coal": (100, 400, 10, 900, 6, 4), "gas": (60, 200, 25, 150, 3, 2), "oil": (30, 50, 60, 20, 1, 1)}

# What each unit has done so far. Coal was started two steps ago, so it must stay on for four more.
past = {"coal": [0, 0, 0, 0, 1, 1], "gas": [0] * 6, "oil": [0] * 6}
for day in range(DAYS):
    demand = DEMAND[day * STEPS_A_DAY :][: 2 * STEPS_A_DAY]
    model, costs = pulp.LpProblem("commitment"), []
    on, output = {}, {}
    for unit, (capacity, running, price, start, up, down) in UNITS.items():
        on[unit] = [model.add_variable(f"on_{unit}_{step}", cat="Binary") for step in range(len(demand))]
        output[unit] = [model.add_variable(f"output_{unit}_{step}", 0) for step in range(len(demand))]
        rules = [f"min_width_on >= {up}", f"min_width_off >= {down}"]
        starts = tsinv.post(model, on[unit], "starts_on", rules=rules, history=past[unit], open="end")["starts_on"]
        for step in range(len(demand)):
            model += output[unit][step] <= capacity * on[unit][step]
            costs.append(running * on[unit][step] + price * output[unit][step] + start * starts[step])
    for step, needed in enumerate(demand):
        model += pulp.lpSum(output[unit][step] for unit in UNITS) == needed
    model += pulp.lpSum(costs)

    model.solve(pulp.HiGHS(msg=False))
    for unit in UNITS:
        past[unit] += [round(step.value()) for step in on[unit][:STEPS_A_DAY]]

for unit, steps in past.items():
    print(f"{unit:4}", "".join(map(str, steps)))
