"""When to leave, paid time, places to wait and limits, from the command line."""
import re
import shutil
from pathlib import Path

import h5py
import numpy as np
import pandas as pd
import pytest

from pages import INTERPRETERS, ROOT, run_as_reader
from support import matrix_bytes, read_answers, read_matrices, read_paths, run_to_answers

# The bridge charges 30 from 07:00 to 08:30. The ring road is slow around eight, and closed at lunch.
FILES = {
    "roads.csv": "id,source,target,cost,time,height\nramp,depot,junction,12,70,5\n"
                 "bridge,junction,port,8,40,3\nring,junction,port,25,60,5\n",
    "tolls.csv": "id,start,end,toll\nbridge,07:00,08:30,30\nring,12:00,13:00,inf\nramp,06:10,09:00,4\n",
    "traffic.csv": "id,at,factor\nring,06:00,1\nring,08:00,1.5\nring,10:00,1\n",
    "places.csv": "id,stop\ndepot,0\njunction,1\nport,0\n",
}


@pytest.fixture
def ask(pathmill):
    """Runs rows from the depot to the port, verifies them, and returns their answers as CSV shows them."""
    for name, text in FILES.items():
        Path(name).write_text(text)
    pathmill("import", "roads.csv", "--cost-profiles", "tolls.csv", "--time-profiles", "traffic.csv",
             "--vertices", "places.csv", "--time-unit", "min", "--time-zone", "Europe/Paris", "-o", "n.h5")

    def run(*rows, options=(), network="n.h5"):
        pd.DataFrame(rows).assign(source="depot", target="port").to_csv("q.csv", index=False)
        notes = run_to_answers(network, "q.csv", *options).stderr
        pathmill("verify", network, "q.csv", "a.h5", *options)
        pathmill("export", "a.h5", "-o", "a.csv")
        answers = pd.read_csv("a.csv")
        answers.attrs["notes"] = notes
        return answers
    return run


def test_the_latest_departure_and_one_that_a_closure_sets(ask):
    answers = ask({"arrive_by": "09:00"}, {"arrive_by": "13:30", "avoid": "height < 4"},
                  {"arrive_by": "01:30"})
    assert list(answers.depart) == ["07:10:00", "10:50:00", "-00:20:00"]
    assert list(answers.arrive) == ["09:00:00", "13:00:00", "01:30:00"]
    assert list(answers.cost) == [54, 37, 20]
    assert 650 - 1e-3 < read_answers("a.h5").depart[1] < 650


def test_a_wait_is_weighed_against_the_wage(ask):
    answers = ask(*({"depart": "06:00", "minimise": f"cost + {wage}*time"} for wage in (0.1, 0.5, 2)))
    assert list(answers.cost) == [20, 50, 50]
    assert list(answers.objective) == pytest.approx([39, 105, 270]) == list(answers.lower_bound)


def test_the_best_start_in_an_interval(ask):
    row = {"depart": "06:00", "depart_by": "09:00", "minimise": "time", "avoid": "height < 4"}
    answers = ask(row, {**row, "depart_by": "06:30"}, {**row, "minimise": "cost + time", "avoid": ""})
    assert list(answers.depart) == ["08:50:00", "06:00:00", "09:00:00"]
    assert list(answers.objective) == pytest.approx([130, 147.5, 130])


def test_each_rule_of_waiting_has_its_own_schedule_and_verify_holds_it(pathmill, ask):
    rules = ["anywhere", "Stops", "source"]
    answers = ask(*({"depart": "06:00", "arrive_by": "09:30", "wait_at": rule} for rule in rules))
    assert list(answers.cost) == [20, 20, 24]
    assert read_paths("a.h5", "depart") == [[360, 510], [360, 510], [440, 510]]
    with h5py.File("a.h5", "r+") as file:
        file["paths/depart"][4] = 430
    result = pathmill("verify", "n.h5", "q.csv", "a.h5", code=1)
    assert "wait_at forbids" in result.stdout + result.stderr


def test_limits_hold_in_windows(ask):
    row = {"depart": "06:00", "arrive_by": "09:30"}
    answers = ask({**row, "max_time": "2h"}, {**row, "max_hops": 1}, {**row, "max_height": 7},
                  {"depart": "06:00", "max_cost": 40}, {"arrive_by": "09:00", "max_cost": 45})
    assert list(answers.reason) == ["none", "over_limit", "over_limit", "none", "none"]
    assert list(answers.cost.dropna()) == [24, 37, 41]
    assert answers.time[0] <= 120 and answers.sum_height[0] == 8


def test_rows_that_cannot_be_meant_are_invalid_and_say_why(ask):
    answers = ask({"depart": "06:00", "minimise": "cost"}, {"depart": "06:00", "wait_at": "home"},
                  {"arrive_by": "09:00", "minimise": "cost"},
                  {"depart": "06:00", "minimise": "9*height - 0.1*time"},
                  {"depart": "06:00", "minimise": "time - height"}, {"depart": "06:00", "avoid": "width < 2"})
    assert list(answers.reason) == ["missing_value", "bad_value", "unused_value"] + ["bad_value"] * 3
    for words in "needs a term in time", "anywhere, source or stops", "factor of time", "width":
        assert words in answers.attrs["notes"]


def test_a_deadline_as_an_option_asks_for_the_latest_departure(ask):
    assert ask({"id": "a"}, options=["--arrive-by", "09:00"]).depart[0] == "07:10:00"
    assert ask({"id": "a"}, options=["--arrive-by", "09:00", "--kind", "latest"]).depart[0] == "07:10:00"


def test_across_midnight_and_a_change_of_the_clocks(pathmill, ask):
    answers = ask({"arrive_by": "2026-03-02 01:00"}, {"arrive_by": "2026-03-29 03:30"},
                  {"arrive_by": "2026-10-25 03:30"},
                  {"depart": "2026-03-28 23:00", "depart_by": "01:30", "minimise": "cost + time"})
    assert list(answers.depart) == ["2026-03-01 23:10:00", "2026-03-29 00:40:00", "2026-10-25 02:40:00+02:00",
                                    "2026-03-28 23:00:00"]
    assert list(answers.time) == [110] * 4


def test_steps_are_measured_on_the_clock_that_their_row_used(pathmill, ask):
    Path("night.csv").write_text("id,start,end,toll\nbridge,02:30,04:00,9\nramp,00:00,02:10,50\n")
    pathmill("import", "roads.csv", "--cost-profiles", "night.csv", "--time-unit", "min", "--time-zone",
             "Europe/Paris", "-o", "night.h5")
    answers = ask({"arrive_by": "2026-03-29 03:30"},
                  {"depart": "2026-03-29 01:00", "budget": "190min", "wait_at": "source"}, network="night.h5")
    assert list(answers.cost) == [79, 29]
    pathmill("export", "a.h5", "--network", "night.h5", "--steps", "-o", "steps.csv")
    assert list(pd.read_csv("steps.csv").cost) == [62, 17, 12, 17]


def test_a_turn_takes_its_time_before_the_next_edge(pathmill, ask):
    Path("turns.csv").write_text("source,via,target,cost,time\ndepot,junction,port,1,10\n")
    pathmill("import", "n.h5", "--turns", "turns.csv", "-o", "turns.h5")
    answers = ask({"arrive_by": "09:00"}, {"depart": "06:00", "arrive_by": "09:30", "wait_at": "source"},
                  {"depart": "06:00", "arrive_by": "09:30", "wait_at": "stops", "max_hops": 2},
                  network="turns.h5")
    assert list(answers.cost) == [55, 25, 21]
    assert read_paths("a.h5", "depart") == [[420, 500], [430, 510], [360, 510]]


@pytest.mark.parametrize("times, endings", [("07:00,8:30", ["_0700", "_0830"]), ("420,08:30", ["_0", "_1"]),
                                            ("Mar 2, 2026 07:00,Mar 3, 2026 08:30", ["_0", "_1"])])
def test_each_departure_of_a_matrix_has_its_layers(pathmill, ask, times, endings):
    pathmill("matrix", "n.h5", "places.csv", "--depart", times, "--sum", "height", "-o", "all.omx")
    for ending, depart in zip(endings, ["Mar 1, 2026 07:00", "08:30"]):
        pathmill("matrix", "n.h5", "places.csv", "--depart", depart, "--sum", "height", "-o", "one.omx")
        for layer in "cost", "time", "sum_height":
            assert matrix_bytes("all.omx")[layer + ending] == matrix_bytes("one.omx")[layer]


def test_a_matrix_by_a_deadline_counts_from_the_latest_departure(pathmill, roads):
    zones = np.random.default_rng(2).choice(1500, 20, replace=False)
    pd.DataFrame({"id": zones}).to_csv("z.csv", index=False)
    pd.DataFrame({"source": zones.repeat(20), "target": np.tile(zones, 20), "arrive_by": 30000}).to_csv(
        "q.csv", index=False)
    pathmill("run", roads.network, "q.csv", "-o", "a.h5")
    expected = 30000 - read_answers("a.h5").depart.to_numpy().reshape(20, 20)
    for kernel in "hierarchy", "timed-dijkstra":
        pathmill("matrix", roads.network, "z.csv", "--arrive-by", "30000,61000", "--kernel", kernel,
                 "--threads", 3, "-o", "m.omx")
        np.testing.assert_allclose(read_matrices("m.omx")["time_0"], expected, rtol=0, atol=1e-8)
    both = pathmill("matrix", roads.network, "z.csv", "--arrive-by", 9, "--depart", 1, "-o", "m.omx", code=2)
    assert "not both" in both.stderr


def test_the_tutorial_answers_its_questions_in_manhattan(tmp_path, test_data):
    page = (ROOT / "docs/guides/tutorial-roads.md").read_text()
    commands, shown = re.search(r"in Manhattan\n.*?```bash\n(.*?)```\s*```csv\n(.*?)```", page, re.S).groups()
    shutil.copytree(test_data / "manhattan", tmp_path, dirs_exist_ok=True, copy_function=shutil.copyfile)
    tmp_path.chmod(0o700)
    assert run_as_reader([*INTERPRETERS["sh"], commands], tmp_path) == shown


def test_one_who_may_not_wait_drives_round_a_loop_between_two_gates(pathmill):
    Path("e.csv").write_text("id,source,target,cost,time\nin,a,b,1,1\nloop,b,b,1,3\nout,b,c,1,1\n")
    Path("gates.csv").write_text("id,at,toll\nin,0,0\nin,1,inf\nout,0,inf\nout,10,0\n")
    Path("q.csv").write_text("source,target,depart,wait_at\na,c,0,source\na,c,0,\n")
    pathmill("import", "e.csv", "--cost-profiles", "gates.csv", "-o", "n.h5")
    pathmill("run", "n.h5", "q.csv", "-o", "a.h5")
    pathmill("verify", "n.h5", "q.csv", "a.h5")
    assert read_paths("a.h5", "depart") == [[0, 1, 4, 7, 10], [0, 10]]


@pytest.mark.plain_build
def test_one_long_window_needs_no_core_to_keep_its_corridor_small(pathmill):
    """Sweeping all that the deadline allows, over and over, takes more effort than this."""
    pathmill("generate", "roads", "--vertices", 100_000, "--profiles", "jagged", "-o", "n.h5")
    Path("q.csv").write_text("source,target,kind,depart,slack\n500,99000,window,27000,0.3\n")
    pathmill("run", "n.h5", "q.csv", "--effort", 2_000_000, "-o", "a.h5")
    assert list(read_answers("a.h5").status) == ["optimal"]
