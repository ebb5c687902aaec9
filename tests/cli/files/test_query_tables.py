"""Batches: bad cells, dates and clock times, coordinates."""
import pandas as pd
import pytest

from support import read_answers, write_tables

EDGES = {"source": [1, 2], "target": [2, 3], "cost": [1, 1], "time": [30, 30], "cost_profile": [0, -1]}
VERTICES = {"id": [1, 2, 3, 4], "lon": [0, 0.01, 0.02, 0.0101], "lat": [0, 0, 0, 0]}


@pytest.fixture
def answers(pathmill, tmp_path):
    """The first edge costs 10 more on Tuesdays from 08:00 to 09:00."""
    def run(queries, *options, zone="Europe/Paris"):
        write_tables("n.h5", {"time_unit": "min", "period": 7 * 1440, "time_zone": zone}, edges=EDGES,
                     vertices=VERTICES,
                     cost_profiles={"profile": [0] * 3, "at": [0, 32 * 60, 33 * 60], "toll": [0, 10, 0]})
        (tmp_path / "q.csv").write_text(queries)
        (tmp_path / "a.csv").unlink(missing_ok=True)
        run.message = pathmill("run", "n.h5", "q.csv", "-o", "a.csv", *options).stderr
        return pd.read_csv("a.csv", dtype={"id": str, "source": str, "depart": str, "arrive": str})
    return run


def test_a_bad_cell_spoils_only_its_row(answers):
    rows = answers("id,source,target,budget,kind,bugdet\n007,1.0,3,1h,\nb,x,3,,\nc,1,9,,\nd,1,3,soon,\n"
                   "e,1,3,,best\nf,1,3,NA, Shortest\n")
    assert rows.reason.tolist() == ["none", "unknown_source", "unknown_target", "bad_value", "unknown_kind",
                                    "none"]
    assert rows.id[0] == "007" and rows.source.tolist()[:2] == ["1", "x"]
    assert "line 5: 'soon'" in answers.message and "'bugdet'" in answers.message


def test_a_unit_in_the_header_is_converted(answers):
    assert answers("from,to,Budget (h)\n1,3,1\n1,3,0.99\n").status.tolist() == ["optimal", "none"]


def test_a_date_finds_its_local_place_in_the_week(answers):
    rows = answers("source,target,depart\n1,3,2026-03-03 08:00\n1,3,2026-07-07T06:30Z\n"
                   "1,3,4 Mar 2026 8:30 AM\n", "--budget", "1h")
    assert rows.cost.tolist() == [12, 12, 2]
    assert rows.arrive.tolist() == ["2026-03-03 09:00:00", "2026-07-07T09:30:00+02:00", "2026-03-04 09:30:00"]
    assert answers("source,target,depart,budget\n1,3,2026-03-03T08:30-05:00,60\n", zone="").cost[0] == 12


@pytest.mark.parametrize("day", ["2026-03-29", "2045-03-26"])  # no zone file lists the changes of 2045
def test_a_change_of_the_clocks_shortens_the_window(answers, day):
    rows = answers(f"source,target,depart,arrive_by\n1,3,{day} 01:30,03:29\n1,3,{day} 01:30,03:30\n"
                   f"1,3,{day} 02:30,05:00\n")
    assert rows.reason.tolist() == ["too_late", "none", "bad_value"]
    assert rows.arrive[1] == f"{day} 03:30:00"


def test_an_earlier_clock_time_means_the_next_day(answers):
    rows = answers("source,target,depart\n1,3,23:30\n1,3,23:31\n1,3,2026-03-02 23:30\n1,3,00:10\n",
                   "--arrive-by", "00:30")
    assert rows.status.tolist() == ["optimal", "none", "optimal", "none"]
    assert rows.arrive[[0, 2]].tolist() == ["24:30:00", "2026-03-03 00:30:00"]


def test_times_need_a_unit(pathmill):
    write_tables("n.h5", contacts={"source": [1], "target": [2], "time": [5]})
    write_tables("q.h5", queries={"source": [1], "target": [2], "max_wait": ["2d"]})
    assert "--time-unit" in pathmill("run", "n.h5", "q.h5", "-o", "a.h5", code=2).stderr
    pathmill("run", "n.h5", "q.h5", "-o", "a.h5", "--time-unit", "h")
    assert read_answers("a.h5").hops.tolist() == [1]


def test_coordinates_snap_to_usable_vertices(answers):
    rows = answers("source_lon,source_lat,target_lon,target_lat\n0.0101,0,0.02,0.001\n0,0.1,0.02,0\n"
                   "0,95,0,0\n", "--max-snap", "500")
    assert (rows.source[0], rows.target[0], rows.hops[0]) == ("2", 3, 1)
    assert rows.reason.tolist() == ["none", "too_far_to_snap", "bad_value"]
    assert rows.target_snap[0] == pytest.approx(111.2, abs=0.05)


def test_an_empty_batch_is_fine(answers):
    assert answers("source,target\n").empty
