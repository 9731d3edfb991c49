"""The cheapest day for a pump that must run for ten hours, with minimum up and down times.

pip install pulp highspy
"""

import pulp
import tsinv

PRICES = [31, 24, 22, 35, 21, 30, 48, 66, 71, 58, 33, 25, 44, 23, 27, 45, 62, 80, 77, 59, 26, 41, 36, 28]
COST_OF_A_START = 15

model = pulp.LpProblem("pump")
on = [model.add_variable(f"on_{hour}", cat="Binary") for hour in range(len(PRICES))]

# Once started it runs for three hours or more, and it rests for two or more.
results = tsinv.post(model, on, ["nb_on", "sum_width_on"], rules=["min_width_on >= 3", "min_width_off >= 2"])
model += results["sum_width_on"] == 10
model += pulp.lpDot(PRICES, on) + COST_OF_A_START * results["nb_on"]

model.solve(pulp.HiGHS(msg=False))
print("".join(str(round(hour.value())) for hour in on))
print(f"cost {model.objective.value():.0f}")
