"""A made-up hospital with an outbreak whose truth is known. All times are in days."""

import heapq
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

FIRST_DAY = np.datetime64("2025-01-01T00:00")
SHORTEST, LONGEST, BEFORE, AFTER = 1, 5, 1, 4
PERIODS = [
    "--incubation",
    f"{SHORTEST}d,{LONGEST}d",
    "--infectious-before",
    f"{BEFORE}d",
    "--infectious-after",
    f"{AFTER}d",
]
LONGEST_DELAY = 4  # from an onset to the swab that it prompts
OUTSIDE = -1


def dates(days: Any, unit: Any = "m") -> Any:
    return np.datetime_as_string(
        FIRST_DAY + np.floor(np.asarray(days) * 1440).astype("timedelta64[m]"), unit=unit
    )


@dataclass
class Infection:
    time: float
    onset: float
    source: int
    mutations: int


class Hospital:
    """Full wards. A patient has one stay, or moves on to another bed that has just come free."""

    def __init__(self, wards: int, beds_in_ward: int, turns: int, seed: int) -> None:
        self.random = np.random.default_rng(seed)
        lengths = 0.25 + self.random.gamma(2, 3, (wards * beds_in_ward, turns))
        ends = np.cumsum(lengths + self.random.uniform(0.01, 0.3, lengths.shape), axis=1)
        order = np.argsort((ends - lengths).ravel())
        self.start, self.end = (
            np.round(times.ravel()[order] * 1440) / 1440 for times in (ends - lengths, ends)
        )
        self.ward = order // turns // beds_in_ward
        self.patient = np.arange(len(order))
        movers = np.arange(0, len(order), 4)
        beds = np.searchsorted(self.start, self.end[movers] + 1e-3)
        is_free = (beds < len(order)) & (beds % 4 != 0)
        beds, first = np.unique(beds[is_free], return_index=True)
        self.patient[beds] = movers[is_free][first]
        self.second_stay = dict(zip(self.patient[beds].tolist(), beds.tolist()))
        self.stays_in = [np.flatnonzero(self.ward == ward) for ward in range(wards)]
        self.starts_in = [self.start[stays] for stays in self.stays_in]
        self.longest_stay = float(lengths.max()) + 1
        self.infections: dict[int, Infection] = {}

    def write_stays(self, path: Path) -> None:
        pd.DataFrame(
            {
                "person": self.patient,
                "place": np.char.add("ward ", self.ward.astype(str)),
                "start": dates(self.start + 1e-6),
                "end": dates(self.end + 1e-6),
            }
        ).to_csv(path, index=False)

    def stays_of(self, patient: int) -> list[int]:
        return [patient, *([self.second_stay[patient]] if patient in self.second_stay else [])]

    def spread(self, rate: float, importation: float) -> None:
        """Infection from outside can come up to an incubation before admission, or after discharge."""
        patients = np.unique(self.patient)
        leaves = np.zeros(len(self.patient))
        np.maximum.at(leaves, self.patient, self.end)
        times = self.start[patients] - LONGEST + self.random.exponential(1 / importation, len(patients))
        is_hit = times < leaves[patients] + LONGEST
        waiting = sorted(
            (time, patient, OUTSIDE) for time, patient in zip(times[is_hit], patients[is_hit].tolist())
        )
        self.infections = {}
        while waiting:
            time, patient, source = heapq.heappop(waiting)
            if patient in self.infections:
                continue
            onset = time + self.random.uniform(SHORTEST, LONGEST)
            self.infections[patient] = Infection(
                time, onset, source, self.random.poisson(15 if source == OUTSIDE else 1)
            )
            for stay in self.stays_of(patient):
                first, last = max(self.start[stay], onset - BEFORE), min(self.end[stay], onset + AFTER)
                low, high = np.searchsorted(
                    self.starts_in[self.ward[stay]], [first - self.longest_stay, last]
                )
                others = self.stays_in[self.ward[stay]][low:high]
                moments = np.maximum(self.start[others], first) + self.random.exponential(
                    1 / rate, len(others)
                )
                for at in np.flatnonzero(moments < np.minimum(self.end[others], last)):
                    heapq.heappush(waiting, (moments[at], int(self.patient[others[at]]), patient))

    def line_list(self, reported: float) -> pd.DataFrame:
        cases = [patient for patient in sorted(self.infections) if self.random.random() < reported]
        return pd.DataFrame(
            {"id": cases, "onset": dates([self.infections[case].onset for case in cases], "D")}
        )

    def swabs(self, reported: float, days_between_screens: int) -> pd.DataFrame:
        """Symptoms prompt a swab for a share of the infected. Everybody in a bed is screened regularly."""
        rows = [
            (patient, infection.onset + self.random.uniform(0, LONGEST_DELAY), "detected")
            for patient, infection in self.infections.items()
            if self.random.random() < reported
        ]
        for day in np.arange(0.4, self.end.max(), days_between_screens):
            for patient in self.patient[(self.start < day) & (day < self.end)].tolist():
                since = day - self.infections[patient].onset if patient in self.infections else -1
                rows.append((patient, day, "detected" if 0 <= since < 10 else "not detected"))
        table = pd.DataFrame(rows, columns=["id", "date", "result"])
        return table.assign(date=dates(table.date, "D"))

    def distances(self, cases: list[int]) -> pd.DataFrame:
        """Mutations arise at each transmission, and never twice."""

        def lineage(patient: int) -> set[int]:
            return set() if patient == OUTSIDE else {patient} | lineage(self.infections[patient].source)

        lineages = {case: lineage(case) for case in cases}
        return pd.DataFrame(
            [
                (one, other, sum(self.infections[each].mutations for each in lineages[one] ^ lineages[other]))
                for one in cases
                for other in cases
                if one < other
            ],
            columns=["one", "other", "snps"],
        )

    def score(self, infectors: Path) -> pd.DataFrame:
        """For each case, whether its likeliest choice is right, and what probability that was given."""
        chances = (
            pd.read_csv(infectors).fillna({"source": OUTSIDE}).groupby(["case", "source"]).probability.sum()
        )
        best = chances.sort_values(ascending=False).reset_index().drop_duplicates("case")
        cases = set(best.case)
        truth = [
            source if (source := self.infections[case].source) in cases else OUTSIDE for case in best.case
        ]
        return pd.DataFrame({"right": best.source == truth, "stated": best.probability})
