"""The kind `outbreak`, from the command line."""

import signal
from pathlib import Path

import h5py
import numpy as np
import pandas as pd
import pytest
from support import FORMAT_VERSION, flip_a_byte, read_answers, start, wait_until, write_tables

FIGURES = ["size", "size_error", "size_median", "size_p95"]
TOWN = ["--kind", "outbreak", "--probability", 0.05, "--max-wait", "12h"]


def written(name, text):
    Path(name).write_text(text)
    return name


def everything(path):
    with h5py.File(path) as file:
        return {
            f"{group}/{name}": dataset[:].tobytes()
            for group in ("answers", "sizes", "people")
            for name, dataset in file[group].items()
        }


@pytest.fixture
def line(pathmill):
    """a meets b, b meets c, and c meets =d, on three days."""
    written("c.csv", "i,j,time,place\na,b,2026-03-01,home\nb,c,2026-03-02,bus\nc,=d,2026-03-03,bus\n")
    pathmill("import", "c.csv", "--contacts", "-o", "n.h5")
    return "n.h5"


def test_a_line_of_contacts_has_the_chances_of_a_product(pathmill, line):
    pathmill(
        "run",
        line,
        written("q.csv", "source\na\n"),
        "--kind",
        "outbreak",
        "--probability",
        "40%",
        "--runs",
        100_000,
        "--people",
        "people.csv",
        "-o",
        "a.csv",
        "--strict",
    )
    answer, people = pd.read_csv("a.csv").iloc[0], pd.read_csv("people.csv")
    assert (answer.status, answer.size_median, answer.size_p95) == ("estimated", 0, 3)
    assert answer.size_error == pytest.approx(0.00285, rel=0.03)
    assert answer["size"] == pytest.approx(0.624, abs=4 * answer.size_error)
    assert list(people) == ["query", "id", "probability"] and people.id.tolist() == ["b", "c", "'=d"]
    assert people.probability.tolist() == pytest.approx([0.4, 0.16, 0.064], abs=0.006)
    assert people.probability.sum() == pytest.approx(answer["size"])


def test_interventions_are_tests_on_contacts_and_people(pathmill, line):
    written("q.csv", "source,avoid,max_hops\na,,\na,place = bus,\na,id = c,\na,time >= 2026-03-03,\na,,2\n")
    pathmill("run", line, "q.csv", "--kind", "outbreak", "--probability", 1, "-o", "a.h5", "--strict")
    assert read_answers("a.h5")["size"].tolist() == [3, 1, 1, 2, 2]


def test_a_bad_row_is_invalid_and_spares_the_others(pathmill, line):
    rows = {
        "a,,1.5,,,": "bad_value",
        "a,,-0.1,,,": "bad_value",
        "a,,1,0,,": "bad_value",
        "a,,1,1e9,,": "bad_value",
        "a,,1,2.5,,": "bad_value",
        "a,,1,,-1,": "bad_value",
        "a,,1,,,ward = 3": "bad_value",
        "a,,,,,": "missing_value",
        ",b,1,,,": "missing_value",
        "a,b,1,,,": "unused_value",
        "a,,1,1,7,": "none",
    }
    written("q.csv", "source,target,probability,runs,seed,avoid\n" + "\n".join(rows))
    message = pathmill("run", line, "q.csv", "--kind", "outbreak", "-o", "a.h5").stderr
    assert read_answers("a.h5").reason.tolist() == list(rows.values())
    assert "no probability is given" in message and "no column 'ward'" in message


def test_other_batches_do_not_read_the_columns(pathmill, line):
    written("q.csv", "source,target,probability,seed\na,c,high,x\n")
    assert "ignored: 'probability', 'seed'" in pathmill("run", line, "q.csv", "-o", "a.h5", "--strict").stderr
    written("q.csv", "source,target,kind,probability\na,,outbreak,1\na,c,restless,\na,c,restless,1\n")
    pathmill("run", line, "q.csv", "-o", "a.h5")
    assert read_answers("a.h5").status.tolist() == ["estimated", "optimal", "invalid"]
    assert (
        "no outbreak"
        in pathmill("run", line, "--everyone", "source", "--people", "p.csv", "-o", "b.h5").stderr
    )


def sizes_of(pathmill, contacts, rows, *words):
    pathmill(
        "run",
        written("c.csv", contacts),
        written("q.csv", rows),
        "--kind",
        "outbreak",
        "--runs",
        40_000,
        *words,
        "-o",
        "a.h5",
        "--strict",
    )
    return read_answers("a.h5")["size"].tolist()


def test_under_a_rate_a_contact_of_no_length_infects_nobody(pathmill):
    visits = "source,target,start,end{}\n1,2,0,50{}\n1,3,7,7{}\n"
    assert sizes_of(
        pathmill, visits.format("", "", ""), "source,rate,probability\n1,9,\n1,9,1\n", "--intervals"
    ) == [1, 2]
    assert sizes_of(pathmill, visits.format(",rate", ",9", ",9"), "source\n1\n", "--intervals") == [1]


@pytest.mark.parametrize("periods", [("--latent", 2, "--infectious", 3), ("--min-wait", 2, "--max-wait", 5)])
def test_the_source_has_the_periods_of_everyone(pathmill, periods):
    contacts = "source,target,time\n1,2,0\n1,3,4\n1,4,10\n1,5,20\n"
    rows = "source,depart,depart_by\n1,0,\n1,0,10\n1,,inf\n1,,\n"
    sizes = sizes_of(pathmill, contacts, rows, "--contacts", "--probability", 1, *periods)
    # Of the 20 units in which it can be infected, 2 lead to the second contact, and 3 to each later one.
    assert sizes == [1, 3, 4, pytest.approx(8 / 20, abs=0.01)]


def test_a_contact_that_both_report_is_one_chance(pathmill):
    contacts = "source,target,time\n1,2,5\n2,1,5\n"
    assert sizes_of(pathmill, contacts, "source\n1\n", "--contacts", "--probability", 0.3) == [
        pytest.approx(0.3, abs=0.01)
    ]
    visits = "source,target,start,end\n1,2,0,6\n2,1,4,10\n"
    assert sizes_of(pathmill, visits, "source\n1\n", "--intervals", "--rate", 0.1) == [
        pytest.approx(1 - np.exp(-1), abs=0.01)
    ]


def own_values(probability):
    return write_tables(
        "n.h5",
        contacts={
            "source": [1, 1, 1],
            "target": [2, 3, 4],
            "time": [0.0, 0, 0],
            "end": [0.0, 10, 10],
            "probability": [probability, np.nan, np.nan],
            "rate": [np.nan, 0.1, np.nan],
        },
    )


def test_a_contact_may_have_its_own_probability_or_rate(pathmill):
    written("q.csv", "source,rate\n1,0.02\n1,\n")
    words = ["q.csv", "--kind", "outbreak", "--runs", 100_000, "--people", "p.csv", "-o", "a.h5"]
    assert "no rate is given" in pathmill("run", own_values(0.9), *words).stderr
    assert pd.read_csv("p.csv").probability.tolist() == pytest.approx([0.9, 0.632, 0.181], abs=0.006)
    said = pathmill("run", own_values(9), *words, code=3).stderr
    assert "'probability' is not from 0 to 1 in row 0" in said
    for shard, probability in (("0/2", 0.9), ("1/2", 0.8)):
        pathmill("run", own_values(probability), *words, "--shard", shard)
    pathmill("merge", "a.h5.work", "-o", "a.h5", code=2)


def test_the_result_depends_on_the_seed_and_the_row_alone(pathmill, contacts):
    words = ["run", contacts.network, "--everyone", "source", *TOWN, "--runs", 300, "--people"]
    pathmill(*words, "one.csv", "--threads", 1, "-o", "one.h5")
    for shard in range(3):
        pathmill(*words, "many.csv", "--threads", 3, "--shard", f"{shard}/3", "-o", "many.h5")
    pathmill("merge", "many.h5.work", "--people", "many.csv", "-o", "many.h5")
    assert everything("many.h5") == everything("one.h5")
    assert Path("many.csv").read_text() == Path("one.csv").read_text()
    pathmill("verify", contacts.network, "one.h5")
    pathmill("verify", contacts.network, "one.h5", "--seed", 1, code=1)

    written("q.csv", "source,seed\n9,\n4,0\n4,1\n")
    pathmill("run", contacts.network, "q.csv", *TOWN, "--runs", 300, "-o", "few.h5")
    few, one = (
        read_answers("few.h5")[FIGURES].values.tolist(),
        read_answers("one.h5")[FIGURES].values.tolist(),
    )
    assert few[:2] == [one[9], one[4]] and few[2] != few[1]


def test_a_stopped_run_resumes_to_the_same_files(pathmill, contacts):
    words = ["run", contacts.network, "--everyone", "source", *TOWN, "--runs", 4000, "--people"]
    pathmill(*words, "whole.csv", "-o", "whole.h5")
    process = start(*words, "p.csv", "-o", "a.h5", "--threads", 1, "--checkpoint-every", 0.01)
    wait_until(lambda: process.poll() is not None or list(Path().glob("a.h5.work/checkpoints/*.h5")))
    process.send_signal(signal.SIGUSR1)
    process.communicate(timeout=120)
    pathmill(*words, "p.csv", "-o", "a.h5")
    assert everything("a.h5") == everything("whole.h5")
    assert Path("p.csv").read_text() == Path("whole.csv").read_text()


def test_nobody_is_infected_whom_reach_excludes(pathmill, contacts):
    limits = ["--everyone", "source", "--min-wait", "10min", "--max-wait", "5h", "--max-hops", 4]
    pathmill("run", contacts.network, *limits, "--kind", "reach", "-o", "reach.h5", "--strict")
    pathmill(
        "run",
        contacts.network,
        *limits,
        "--kind",
        "outbreak",
        "--probability",
        0.6,
        "--runs",
        200,
        "--people",
        "p.csv",
        "-o",
        "a.h5",
    )
    reach, people = read_answers("reach.h5").query("status == 'optimal'"), pd.read_csv("p.csv")
    infected, possible = set(zip(people["query"], people.id)), set(zip(reach["query"], reach.target))
    assert infected <= possible and len(infected) > 0.8 * len(possible)


def test_the_lists_are_part_of_the_file(pathmill, contacts):
    pathmill("run", contacts.network, written("q.csv", "source\n4\n"), *TOWN[:3], 0.5, "-o", "a.h5")
    with h5py.File("a.h5") as file:
        assert file.attrs["format_version"] == FORMAT_VERSION and len(file["people/id"]) == 20
        mean = np.average(file["sizes/size"], weights=file["sizes/runs"])
        assert mean == pytest.approx(file["answers/size"][0])
    flip_a_byte("a.h5", "people/probability")
    assert "damaged" in pathmill("report", "a.h5", "-o", "r.html", code=2).stderr


@pytest.mark.parametrize("name", ["q.csv", "a.csv", "people.h5"])
def test_the_people_need_a_csv_file_of_their_own(pathmill, line, name):
    written("q.csv", "source\na\n")
    pathmill("run", line, "q.csv", *TOWN, "--people", name, "-o", "a.csv", code=2)


def test_the_high_school(pathmill, test_data):
    path = test_data / "sociopatterns" / "HighSchool2013_proximity_net.csv.gz"
    pathmill(
        "import", path, "--columns", "time,source,target,_,_", "--contacts", "--time-unit", "s", "-o", "n.h5"
    )
    with h5py.File("n.h5") as file:
        first = int(file["contacts/time"][:].min())
    pathmill(
        "run",
        "n.h5",
        "--everyone",
        "source",
        "--kind",
        "outbreak",
        "--probability",
        0.003,
        "--max-wait",
        "2d",
        "--depart",
        first,
        "--depart-by",
        first + 2 * 86400,
        "-o",
        "a.h5",
    )
    answers = read_answers("a.h5")
    error = np.linalg.norm(answers.size_error) / len(answers)
    assert answers["size"].mean() == pytest.approx(6.55, abs=3 * error + 0.005)
