"""The probabilities of `trace` against all histories of small outbreaks, and against simulated truth."""

import itertools
import math
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from histories import LONGEST, SHORTEST, Outbreak

sys.path.append(str(Path(__file__).parents[2] / "bench"))
from simulated_hospital import LONGEST_DELAY, PERIODS, Hospital  # noqa: E402

pytestmark = pytest.mark.plain_build
TOLERANCE = 0.03
MOST_HISTORIES = 400_000


def day(number):
    return pd.Timestamp("2026-03-01") + pd.Timedelta(days=int(number))


def random_outbreak(seed, people, cases, longest_contact=0, **model):
    random = np.random.default_rng(seed)
    while True:
        pairs = [
            pair
            for pair in itertools.combinations(range(people), 2)
            for _ in range(2)
            if random.random() < 0.45
        ]
        starts = {(*pair, int(random.integers(1, 6))) for pair in pairs}
        contacts = [
            (*each, each[2] + (int(random.integers(1, longest_contact + 1)) if longest_contact else 0))
            for each in sorted(starts)
        ]
        outbreak = Outbreak(
            people, contacts, {case: int(random.integers(2, 7)) for case in range(cases)}, **model
        )
        if (
            len({person for each in contacts for person in each[:2]}) == people
            and outbreak.history_count() <= MOST_HISTORIES
        ):
            return outbreak


def assert_agreement(pathmill, outbreak, *words):
    contacts = pd.DataFrame(
        [(one, other, f"{day(start)}", f"{day(end)}") for one, other, start, end in outbreak.contacts],
        columns=["source", "target", "time", "end"],
    )
    lasts = (contacts.time != contacts.end).any()
    (contacts if lasts else contacts.drop(columns="end")).to_csv("contacts.csv", index=False)
    pd.DataFrame(
        [
            (
                case,
                day(onset).date(),
                f"{day(outbreak.isolated_from[case])}" if case in outbreak.isolated_from else "",
            )
            for case, onset in outbreak.onsets.items()
        ],
        columns=["id", "onset", "isolated_from"],
    ).to_csv("cases.csv", index=False)
    periods = {
        "--infectious-before": outbreak.before,
        "--infectious-after": outbreak.after,
        "--min-wait": outbreak.min_wait,
        "--max-wait": outbreak.max_wait,
    }
    pathmill(
        "trace",
        "contacts.csv",
        "cases.csv",
        "--time-unit",
        "d",
        "--incubation",
        f"{SHORTEST},{LONGEST}",
        *(word for pair in periods.items() if 0 < pair[1] < np.inf for word in pair),
        *(["--rate", outbreak.rate] if lasts else ["--probability", outbreak.probability]),
        "--importation",
        outbreak.importation,
        "--reported",
        outbreak.reported,
        *words,
        "-o",
        "out",
    )
    rows = pd.read_csv("out/infectors.csv")
    found = {
        (row.case, int(row.source) if row.origin == "case" else row.origin): row.probability
        for row in rows.itertuples()
    }
    exact = outbreak.probabilities()
    assert max(abs(found.get(key, 0) - exact[key]) for key in {*found, *exact}) <= TOLERANCE
    assert all(exact[key] > 0 for key in found)
    direct = set(
        pd.read_csv("out/links.csv")
        .query("hops == 1")[["target", "source"]]
        .itertuples(index=False, name=None)
    )
    assert {key for key in found if not isinstance(key[1], str)} <= direct


@pytest.mark.parametrize("seed", range(2))
@pytest.mark.parametrize(
    "people, cases, model",
    [
        (7, 7, {"before": 1, "after": 2}),
        (7, 5, {"before": 2, "after": 1, "probability": 0.7}),
        (7, 6, {"before": 1, "after": 2, "reported": 0.6}),
        (5, 3, {"before": 1, "after": 2, "reported": 0.4}),
        (6, 5, {"min_wait": 1, "max_wait": 3, "reported": 0.7, "isolated_from": {0: 4}}),
        (4, 4, {"longest_contact": 2, "steps_in_a_day": 8, "min_wait": 0.25}),
        (3, 2, {"longest_contact": 2, "steps_in_a_day": 8, "min_wait": 1, "max_wait": 3, "reported": 0.5}),
    ],
)
def test_the_probabilities_are_those_of_all_histories(pathmill, seed, people, cases, model):
    assert_agreement(pathmill, random_outbreak(seed, people, cases, **model))


def test_genomes_and_groups_weigh_each_link(pathmill):
    outbreak = random_outbreak(5, 6, 6, before=2, after=2)
    random = np.random.default_rng(5)
    snps = {pair: int(random.choice([0, 1, 2, 4, 25])) for pair in itertools.combinations(range(6), 2)}
    for (one, other), count in snps.items():

        def geometric(mean, count=count):
            return (mean / (1 + mean)) ** count / (1 + mean)

        linked = 0.9 * math.exp(-1) / math.factorial(count) + 0.1 * geometric(1)
        anyway = (list(snps.values()).count(count) + 10 * geometric(30)) / (len(snps) + 10)
        outbreak.kinship[one, other] = outbreak.kinship[other, one] = (
            linked / anyway * ((one < 4) == (other < 4))
        )
    pd.DataFrame([(*pair, count) for pair, count in snps.items()], columns=["a", "b", "snps"]).to_csv(
        "snps.csv", index=False
    )
    pd.DataFrame({"id": range(6), "cluster": list("xxxxyy")}).to_csv("people.csv", index=False)
    assert_agreement(
        pathmill,
        outbreak,
        "--snps",
        "snps.csv",
        "--snp-mean",
        1,
        "--vertices",
        "people.csv",
        "--same",
        "cluster",
    )


def simulated(seed):
    hospital = Hospital(wards=2, beds_in_ward=12, turns=15, seed=seed)
    hospital.spread(rate=0.04, importation=0.003)
    hospital.write_stays("stays.csv")
    return hospital


RANK = ["--stays", *PERIODS, "--no-links", "--draws", 600, "-o", "out"]


def test_intervals_and_probabilities_hold_the_truth_as_often_as_they_claim(pathmill):
    truth, fits, scores = pd.Series({"rate": 0.04, "importation": 0.003, "reported": 0.75}), [], []
    for seed in range(20):
        hospital = simulated(seed)
        hospital.line_list(truth.reported).to_csv("cases.csv", index=False)
        pathmill("trace", "stays.csv", "cases.csv", *RANK)
        fits.append(pd.read_csv("out/fitted.csv", index_col="name").loc[truth.index].assign(truth=truth))
        scores.append(hospital.score("out/infectors.csv"))
    fit, score = pd.concat(fits), pd.concat(scores).mean()
    # Fewer than 17 of 20 has a chance of 1.6% under a true 95%.
    assert ((fit.low <= fit.truth) & (fit.truth <= fit.high)).groupby(level=0).sum().min() >= 17
    assert (fit.high / fit.low).rate.median() < 3
    assert abs(score.right - score.stated) < 0.05


def test_negative_tests_and_genomes_each_help(pathmill):
    scores = {"positives": [], "negatives": [], "genomes": []}
    for seed in range(6):
        hospital = simulated(seed)
        swabs = hospital.swabs(0.75, days_between_screens=2)
        positives = swabs[swabs.result == "detected"]
        hospital.distances(sorted(set(positives.id))).to_csv("snps.csv", index=False)
        for name, own in scores.items():
            (swabs if name == "negatives" else positives).to_csv("tests.csv", index=False)
            pathmill(
                "trace",
                "stays.csv",
                "--tests",
                "tests.csv",
                "--test-delay",
                f"0,{LONGEST_DELAY}d",
                *RANK,
                *(["--snps", "snps.csv"] if name == "genomes" else []),
            )
            own.append(hospital.score("out/infectors.csv"))
    right = {name: pd.concat(own).right.mean() for name, own in scores.items()}
    assert right["positives"] < min(right["negatives"], right["genomes"])
