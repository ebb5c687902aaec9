"""The probability of each source in a small outbreak, by going through all its histories.

A person's course is a moment of infection and a period of infectiousness, or no infection. A history is a
course for everybody. Times are whole days, so one course stands exactly for all onsets of a day, and for all
infections from outside between two midnights. Only contacts that last need a finer grid, and are integrated
on it; their `min_wait` must be a step or more, or two people could infect each other within one.
"""

from collections import defaultdict
from dataclasses import dataclass, field

import numpy as np

SHORTEST, LONGEST = 1, 3


@dataclass
class Outbreak:
    people: int
    contacts: list  # (one, other, start, end)
    onsets: dict  # the day of each case's
    probability: float = 0.3
    rate: float = 0.4
    importation: float = 0.02
    reported: float = 1
    before: float = np.inf
    after: float = np.inf
    min_wait: float = 0
    max_wait: float = np.inf
    isolated_from: dict = field(default_factory=dict)
    kinship: dict = field(default_factory=dict)  # a factor on (source, case)
    steps_in_a_day: int = 1

    def days_at_risk(self, person):
        days = {
            day
            for one, other, start, end in self.contacts
            if person in (one, other)
            for day in range(start - LONGEST, end + LONGEST)
        }
        if person in self.onsets:
            days |= set(range(self.onsets[person] - LONGEST, self.onsets[person] + 1 - SHORTEST))
        return np.array(sorted(day for day in days if day < self.isolated_from.get(person, np.inf)))

    def courses(self, person):
        """Rows of: time, the width of its step or 0 for an instant, the infectious period, and a weight."""
        isolated = self.isolated_from.get(person, np.inf)
        own = [(start, end) for one, other, start, end in self.contacts if person in (one, other)]
        step = 1 / self.steps_in_a_day
        moments = [
            (day + (part + 0.5) * step, step)
            for day in self.days_at_risk(person)
            for part in range(self.steps_in_a_day)
        ]
        moments += [
            (start, 0) for start in {start for start, end in own if start == end and start < isolated}
        ]
        is_case = person in self.onsets
        weights = defaultdict(float, {} if is_case else {(np.inf, 0, np.inf, -np.inf): 1.0})
        for time, width in moments:
            for day in (
                [self.onsets[person]] if is_case else range(int(np.floor(time)), int(time) + LONGEST + 2)
            ):
                share = (min(day + 1, time + LONGEST) - max(day, time + SHORTEST)) / (LONGEST - SHORTEST)
                first = max(time + max(self.min_wait, 1e-6 * (width == 0)), day + 0.5 - self.before)
                last = min(time + self.max_wait, day + 0.5 + self.after, isolated - 1e-6)
                parts = [
                    (max(first, start), min(last, end))
                    for start, end in own
                    if max(first, start) <= min(last, end)
                ]
                period = (min(parts)[0], max(end for _, end in parts)) if parts else (np.inf, -np.inf)
                if share > 0 and (is_case or self.reported < 1):
                    weights[(time, width, *period)] += share * (1 if is_case else 1 - self.reported)
        return np.array([(*course, weight) for course, weight in weights.items()])

    def history_count(self):
        return np.prod([float(len(self.courses(person))) for person in range(self.people)])

    def probabilities(self):
        """For each case, by source, with "unreported" and "outside"."""

        def along(person):
            shape = [-1 if other == person else 1 for other in range(self.people)]
            return [column.reshape(shape) for column in self.courses(person).T]

        courses = [along(person) for person in range(self.people)]
        total, shares = 1.0, {}
        for person, (time, width, _, _, weight) in enumerate(courses):
            exposed_until = np.minimum(time, self.isolated_from.get(person, np.inf))
            escaped = self.importation * np.clip(time[..., None] - self.days_at_risk(person), 0, 1).sum(
                axis=-1
            )
            hazards = defaultdict(float, outside=self.importation * width)
            for one, other, start, end in self.contacts:
                if person not in (one, other):
                    continue
                giver = one + other - person
                first, last = np.maximum(courses[giver][2], start), np.minimum(courses[giver][3], end)
                if start == end:
                    hazard = -np.log1p(-self.probability) * (first <= last)
                    escaped = escaped + hazard * (start < exposed_until)
                    hazards[giver] = hazards[giver] + hazard * (time == start)
                else:
                    escaped = escaped + self.rate * np.maximum(np.minimum(last, exposed_until) - first, 0)
                    overlap = np.minimum(last, time + width / 2) - np.maximum(
                        first, np.minimum(time, 1e9) - width / 2
                    )
                    hazards[giver] = hazards[giver] + self.rate * np.maximum(overlap, 0)
            hazard = np.maximum(sum(hazards.values()), 1e-300)
            chance = np.where(width > 0, hazard, -np.expm1(-hazard))
            fitting = {giver: own * self.kinship.get((giver, person), 1) for giver, own in hazards.items()}
            explained = sum(fitting.values())
            total = total * (
                weight * np.exp(-escaped) * np.where(np.isinf(time), 1, chance * explained / hazard)
            )
            if person in self.onsets:
                shares[person] = {
                    giver: own / np.maximum(explained, 1e-300) for giver, own in fitting.items()
                }
        total /= total.sum()
        result = defaultdict(float)
        for case, by_giver in shares.items():
            for giver, share in by_giver.items():
                source = giver if giver == "outside" or giver in self.onsets else "unreported"
                result[case, source] += (total * share).sum()
        return result
