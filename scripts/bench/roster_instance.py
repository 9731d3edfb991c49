"""Instances of Curtois and Qu's shift scheduling benchmark, and the cost of a roster by their definition."""

import itertools
from dataclasses import dataclass, field
from pathlib import Path

WEEK, SATURDAY = 7, 5
#: For each person and each day, the shift or None.
Roster = dict[str, list[str | None]]


@dataclass
class Person:
    most_shifts: dict[str, int]
    most_minutes: int
    least_minutes: int
    longest_work: int
    shortest_work: int
    shortest_rest: int
    most_weekends: int
    days_off: set[int] = field(default_factory=set)


class Instance:
    def __init__(self, path: Path) -> None:
        sections: dict[str, list[list[str]]] = {}
        for line in map(str.strip, path.read_text().splitlines()):
            if line.startswith("SECTION_"):
                rows = sections[line.removeprefix("SECTION_")] = []
            elif line and not line.startswith("#"):
                rows.append(line.split(","))

        self.name = path.stem
        self.days = range(int(sections["HORIZON"][0][0]))
        self.saturdays = self.days[SATURDAY:-1:WEEK]
        self.minutes = {shift: int(minutes) for shift, minutes, _ in sections["SHIFTS"]}
        self.cannot_follow = {shift: later.split("|") for shift, _, later in sections["SHIFTS"] if later}
        #: Lists of shifts, of which none of the first may be followed by any of the second.
        self.successions = [
            ([shift for shift, others in self.cannot_follow.items() if set(later) <= set(others)], list(later))
            for later in sorted(set(map(tuple, self.cannot_follow.values())))
        ]
        self.people = {}
        for name, limits, *numbers in sections["STAFF"]:
            most_shifts = {shift: int(most) for shift, most in (limit.split("=") for limit in limits.split("|"))}
            most, least, longest, shortest, rest, weekends = map(int, numbers)
            self.people[name] = Person(most_shifts, most, least, longest, shortest, rest, weekends)
        for name, *days in sections["DAYS_OFF"]:
            self.people[name].days_off.update(map(int, days))
        self.wanted, self.unwanted = (
            [(name, int(day), shift, int(weight)) for name, day, shift, weight in sections[f"SHIFT_{kind}_REQUESTS"]]
            for kind in ("ON", "OFF")
        )
        self.cover = [
            (int(day), shift, int(needed), int(under), int(over))
            for day, shift, needed, under, over in sections["COVER"]
        ]

    def allows(self, person: Person, shifts: list[str | None]) -> bool:
        runs = [(works, len(list(run))) for works, run in itertools.groupby(shifts, bool)]
        minutes = sum(self.minutes[shift] for shift in shifts if shift)
        return (
            all(shifts.count(shift) <= most for shift, most in person.most_shifts.items())
            and person.least_minutes <= minutes <= person.most_minutes
            and all(width <= person.longest_work for works, width in runs if works)
            # A run at either end may go on outside the horizon.
            and all(width >= (person.shortest_work if works else person.shortest_rest) for works, width in runs[1:-1])
            and sum(any(shifts[day : day + 2]) for day in self.saturdays) <= person.most_weekends
            and not any(shifts[day] for day in person.days_off)
            and not any(a and b in self.cannot_follow.get(a, ()) for a, b in itertools.pairwise(shifts))
        )

    def cost(self, roster: Roster) -> int | None:
        """The cost of `roster`, or None if it breaks a rule. No solver is involved."""
        if not all(self.allows(person, roster[name]) for name, person in self.people.items()):
            return None
        cost = sum(weight for name, day, shift, weight in self.wanted if roster[name][day] != shift)
        cost += sum(weight for name, day, shift, weight in self.unwanted if roster[name][day] == shift)
        for day, shift, needed, under, over in self.cover:
            present = sum(shifts[day] == shift for shifts in roster.values())
            cost += under * max(0, needed - present) + over * max(0, present - needed)
        return cost
