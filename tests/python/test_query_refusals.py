"""The module gives the command's refusals, under the names of its keywords."""
import pandas as pd
import pathmill
import pytest

TRIP = {"source": ["a"], "target": ["c"]}


@pytest.fixture
def meetings():
    times = pd.to_datetime(["2026-03-01 09:00", "2026-03-02 15:00"])
    return pathmill.Network.from_contacts({"source": ["a", "b"], "target": ["b", "c"], "time": times})


def test_a_bare_duration_among_dates(meetings):
    with pytest.raises(pathmill.InputError, match="`max_wait` '72' has no unit"):
        meetings.solve(TRIP, max_wait=72)
    with pytest.raises(pathmill.InputError, match="'72' has no unit"):
        meetings.solve({**TRIP, "max_wait": [72]})
    assert meetings.solve(TRIP, max_wait=pd.Timedelta(hours=72)).hops[0] == 2


def test_a_date_alone_is_its_whole_day(meetings):
    day = pd.Timestamp("2026-03-02")
    for deadline in (day, day.date(), "2026-03-02"):
        assert meetings.solve(TRIP, arrive_by=deadline).status[0] == "optimal"
        assert meetings.solve({**TRIP, "arrive_by": [deadline]}).status[0] == "optimal"
    times = pd.DataFrame({"source": "a", "target": "c", "arrive_by": [day, day + pd.Timedelta(hours=15)]})
    assert meetings.solve(times).status.tolist() == ["none", "optimal"]


def test_limits_are_never_dropped():
    roads = pathmill.Network.from_edges({"source": ["a"], "target": ["c"], "time": [4]})
    with pytest.raises(pathmill.InputError, match="`budget` reaches no row"):
        roads.solve(TRIP, kind="shortest", budget=3)
    with pytest.raises(pathmill.InputError, match="'budjet'.*`ignore`"):
        roads.solve({**TRIP, "budjet": [3]})
    assert roads.solve({**TRIP, "budjet": [3]}, ignore="budjet").status[0] == "optimal"
    assert roads.solve(TRIP, arrive_by=10).depart[0] == 6
