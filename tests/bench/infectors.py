"""Scores and times the ranking of `trace` in simulated hospitals."""

import pandas as pd
from harness import Bench, argument_parser, print_header, print_row
from simulated_hospital import LONGEST_DELAY, PERIODS, Hospital

RATE, IMPORTATION, REPORTED = 0.025, 0.001, 0.7


def rank(bench: Bench, *words: object) -> None:
    bench.pathmill(
        "trace", bench.path("stays.csv"), *words, "--stays", *PERIODS, "--no-links", "-o", bench.path("out")
    )


def small_hospital(bench: Bench, seed: int) -> Hospital:
    hospital = Hospital(wards=4, beds_in_ward=20, turns=15, seed=seed)
    hospital.spread(RATE, IMPORTATION)
    hospital.write_stays(bench.path("stays.csv"))
    return hospital


def score_evidence(bench: Bench, outbreaks: int) -> None:
    positives, tests, snps = (bench.path(f"{name}.csv") for name in ("positives", "tests", "snps"))
    evidence: dict[str, list[object]] = {
        "positive swabs": [positives],
        "and negative ones": [tests],
        "positive swabs and genomes": [positives, "--snps", snps],
        "all three": [tests, "--snps", snps],
    }
    scores: dict[str, list[pd.DataFrame]] = {title: [] for title in evidence}
    for seed in range(outbreaks):
        hospital = small_hospital(bench, seed)
        swabs = hospital.swabs(REPORTED, days_between_screens=3)
        swabs.to_csv(tests, index=False)
        swabs[swabs.result == "detected"].to_csv(positives, index=False)
        hospital.distances(sorted(set(swabs.id[swabs.result == "detected"]))).to_csv(snps, index=False)
        for title, words in evidence.items():
            rank(bench, "--test-delay", f"0,{LONGEST_DELAY}d", "--tests", *words)
            scores[title].append(hospital.score(bench.path("out") / "infectors.csv"))
    print_header(["Evidence", "Cases", "Right", "Stated"])
    for title, parts in scores.items():
        score = pd.concat(parts)
        print_row(title, len(score), f"{score.right.mean():.1%}", f"{score.stated.mean():.1%}")


def score_intervals(bench: Bench, outbreaks: int) -> None:
    fits = []
    for seed in range(outbreaks):
        small_hospital(bench, seed).line_list(REPORTED).to_csv(bench.path("cases.csv"), index=False)
        rank(bench, bench.path("cases.csv"))
        fits.append(pd.read_csv(bench.path("out") / "fitted.csv"))
    print_header(["Value", "True", "Median fit", "Intervals that hold it", "Marked vague or unsettled"])
    for name, truth in {"rate": RATE, "importation": IMPORTATION, "reported": REPORTED}.items():
        fit = pd.concat(fits).set_index("name").loc[[name]]
        print_row(
            name,
            str(truth),
            f"{fit.value.median():.3g}",
            f"{((fit.low <= truth) & (truth <= fit.high)).sum()} of {len(fit)}",
            int((fit.basis != "fitted").sum()),
        )


def time_large_hospital(bench: Bench, stays: int, cases: int) -> None:
    hospital = Hospital(wards=stays // 24 // 400, beds_in_ward=24, turns=400, seed=1)
    hospital.spread(RATE / 1.5, 1.4e-4 * cases / 5000 * 1e6 / stays)
    hospital.write_stays(bench.path("stays.csv"))
    listed = hospital.line_list(1).sample(cases, random_state=1)
    listed.to_csv(bench.path("cases.csv"), index=False)
    bench.pathmill("import", bench.path("stays.csv"), "--stays", "-o", bench.path("hospital.h5"))
    timing = bench.pathmill(
        "trace",
        bench.path("hospital.h5"),
        bench.path("cases.csv"),
        *PERIODS,
        "--no-links",
        "-o",
        bench.path("out"),
    )
    assert timing is not None
    score = hospital.score(bench.path("out") / "infectors.csv")
    print_header(["Stays", "Infected", "Cases", "Seconds", "MiB", "Right", "Stated"])
    print_row(
        len(hospital.start),
        len(hospital.infections),
        cases,
        timing.seconds,
        timing.mebibytes,
        f"{score.right.mean():.1%}",
        f"{score.stated.mean():.1%}",
    )


def main() -> None:
    parser = argument_parser(__doc__)
    parser.add_argument("part", choices=["evidence", "intervals", "large"])
    parser.add_argument("--outbreaks", type=int, default=20)
    parser.add_argument("--stays", type=int, default=1_000_000)
    parser.add_argument("--cases", type=int, default=5000)
    arguments = parser.parse_args()
    bench = Bench(arguments.build)
    if arguments.part == "large":
        time_large_hospital(bench, arguments.stays, arguments.cases)
    else:
        (score_evidence if arguments.part == "evidence" else score_intervals)(bench, arguments.outbreaks)


if __name__ == "__main__":
    main()
