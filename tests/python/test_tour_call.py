"""Tours, breaks and batteries through the module."""

import pandas as pd

from comparing import solve_as_the_command
from pathmill import Network

ROADS = "source,target,cost,time,energy\na,b,1,200,30\nb,c,1,200,30\nb,s,1,5,1\n"


def test_a_tour_is_that_of_the_command(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "roads.csv").write_text(ROADS)
    network = Network.load("roads.csv", undirected=True)
    stops = pd.DataFrame({"tour": "van", "vertex": list("abc"), "service": [0, 10, 0], "arrive_by": 420})
    answers = network.tour(stops, depart=0, max_driving=270, break_=45, battery=70)
    assert answers["arrive"].tolist() == [0, 200, 445] and answers["late_by"].tolist() == [0, 0, 25]
    assert answers["arrive_charge"].tolist() == [70, 40, 10]
    solve_as_the_command(network, ["roads.csv", "--undirected"], stops, kind="tour", depart=0, battery=70)
