"""Two models of a roster in PuLP. They differ only in how they state the rules on each person's days."""

from collections.abc import Callable
from typing import Any

import pulp
import tsinv
from roster_instance import SATURDAY, WEEK, Instance, Person

#: For each day, the variable of each shift that the person may work.
Days = list[dict[str, Any]]
Rules = Callable[[pulp.LpProblem, Instance, str, Days], None]


def build(instance: Instance, add_rules: Rules) -> tuple[pulp.LpProblem, dict[str, Days]]:
    model = pulp.LpProblem("roster")
    works = {name: add_shifts(model, instance, name, person) for name, person in instance.people.items()}
    for name, days in works.items():
        add_rules(model, instance, name, days)

    costs = [weight * (1 - works[name][day].get(shift, 0)) for name, day, shift, weight in instance.wanted]
    costs += [weight * works[name][day].get(shift, 0) for name, day, shift, weight in instance.unwanted]
    for day, shift, needed, under, over in instance.cover:
        missing, spare = (model.add_variable(f"{kind}_{day}_{shift}", 0, cat="Integer") for kind in ("under", "over"))
        model += pulp.lpSum(days[day].get(shift, 0) for days in works.values()) + missing - spare == needed
        costs += [under * missing, over * spare]
    model += pulp.lpSum(costs)
    return model, works


def add_shifts(model: pulp.LpProblem, instance: Instance, name: str, person: Person) -> Days:
    """The variables of one person, with the limits on each shift and on the minutes."""
    days: Days = [{} for _ in instance.days]
    for shift, most in person.most_shifts.items():
        free = [day for day in instance.days if most > 0 and day not in person.days_off]
        for day in free:
            days[day][shift] = model.add_variable(f"works_{name}_{day}_{shift}", cat="Binary")
        if most < len(free):
            model += pulp.lpSum(days[day][shift] for day in free) <= most
    minutes = pulp.lpSum(instance.minutes[shift] * works for day in days for shift, works in day.items())
    model += minutes >= person.least_minutes
    model += minutes <= person.most_minutes
    return days


def by_hand(model: pulp.LpProblem, instance: Instance, name: str, days: Days) -> None:
    """A start and a stop variable for each day, with the tight rows of Rajan and Takriti."""
    person, on = instance.people[name], [pulp.lpSum(day.values()) for day in days]
    starts, stops = [], []
    model += on[0] <= 1
    for day in instance.days[1:]:
        starts.append(model.add_variable(f"start_{name}_{day}", cat="Binary"))
        stops.append(model.add_variable(f"stop_{name}_{day}", cat="Binary"))
        model += on[day] - on[day - 1] == starts[-1] - stops[-1]
        model += pulp.lpSum(starts[-person.shortest_work :]) <= on[day]
        model += pulp.lpSum(stops[-person.shortest_rest :]) <= 1 - on[day]
        if day >= person.longest_work:
            model += pulp.lpSum(starts[-person.longest_work :]) >= on[day]
        for earlier, later in instance.successions:
            both = [days[day - 1].get(shift, 0) for shift in earlier] + [days[day].get(shift, 0) for shift in later]
            model += pulp.lpSum(both) <= 1

    weekends = [model.add_variable(f"weekend_{name}_{day}", cat="Binary") for day in instance.saturdays]
    for weekend, saturday in zip(weekends, instance.saturdays):
        model += weekend >= on[saturday]
        model += weekend >= on[saturday + 1]
    model += pulp.lpSum(weekends) <= person.most_weekends


def by_post(model: pulp.LpProblem, instance: Instance, name: str, days: Days, counts: str = "auto") -> None:
    person, shifts = instance.people[name], list(instance.minutes)

    def any_of(wanted: list[str]) -> str:
        return "|".join(f"[{value}..{value}]" for value, shift in enumerate(shifts, 1) if shift in wanted)

    patterns: dict[str, Any] = {"weekend": {"regex": "[^0].|.[^0]", "at": SATURDAY + 1, "every": WEEK}}
    rules = [
        f"max_width_on <= {person.longest_work}",
        f"min_width_on >= {person.shortest_work}",
        f"min_width_off >= {person.shortest_rest}",
        f"nb_weekend <= {person.most_weekends}",
    ]
    for number, (earlier, later) in enumerate(instance.successions):
        patterns[f"quick_{number}"] = f"({any_of(earlier)})({any_of(later)})"
        rules.append(f"nb_quick_{number} = 0")
    series = [tsinv.choice([day.get(shift, 0) for shift in shifts]) for day in days]
    tsinv.post(model, series, [], values=(0, len(shifts)), rules=rules, patterns=patterns, open="both", counts=counts)
