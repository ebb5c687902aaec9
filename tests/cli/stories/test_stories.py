"""The examples and the docs do what they say."""
import h5py
import pandas as pd
from pages import ROOT, follow_page, run_as_reader
from support import read_answers


def tell(story, folder):
    run_as_reader([str(ROOT / "examples" / story / "run.sh")], folder)


def test_the_readme(tmp_path):
    assert follow_page("../README.md", tmp_path) == 1


def test_the_road_tutorial(tmp_path):
    assert follow_page("guides/tutorial-roads.md", tmp_path) == 4
    assert "<td class=n>11</td><td class=n>15</td>" in (tmp_path / "report.html").read_text()


def test_the_python_page(tmp_path):
    assert follow_page("guides/python-and-r.md", tmp_path) == 2


def test_deliveries(tmp_path):
    tell("deliveries", tmp_path)
    before, today = (read_answers(tmp_path / name).set_index("id") for name in ("yesterday.h5", "today.h5"))
    assert today.reason[today.status != "optimal"].to_dict() == {
        "florist": "too_late",
        "kiosk": "unknown_target",
    }
    tolls = (today.cost - 0.4 * today.sum_km).round(6)
    assert tolls[tolls > 0].to_dict() == {"clinic": 6, "school": 6, "hotel": 6}
    assert today.cost["hotel"] > before.cost["hotel"] and today.cost["market"] == before.cost["market"]
    waits = pd.read_csv(tmp_path / "schedules.csv").query("wait > 0")
    assert waits[["id", "edge", "depart"]].values.tolist() == [["garage", "toll-bridge", "09:00:00"]]
    loads = pd.read_csv(tmp_path / "loads.csv").set_index("id").flow
    assert (loads["toll-bridge"], loads["old-bridge"]) == (16, 0)


def test_fleet(tmp_path):
    tell("fleet", tmp_path)
    trips = pd.read_csv(tmp_path / "trips.csv").set_index("id")
    assert trips.cost.dropna().to_dict() == {
        "van": 11, "courier": 20, "lorry": 15, "electric-lorry": 19, "airport-shuttle": 21, "moped": 23}
    assert trips.reason["electric-lorry-in-a-hurry"] == "over_limit"
    assert (trips.objective["courier"], trips.sum_energy["electric-lorry"]) == (35, 3.3)


def test_skims(tmp_path):
    tell("skims", tmp_path)
    for name, north_to_south in {
        "fastest": [19, 14, 3],
        "sharded": [19, 14, 3],
        "shortest": [11, 21, 0],
    }.items():
        with h5py.File(tmp_path / f"{name}.omx") as file:
            assert [file["data"][layer][0, 2] for layer in ("cost", "time", "sum_toll")] == north_to_south


def test_outbreak(tmp_path):
    tell("outbreak", tmp_path)
    exposed = pd.read_csv(tmp_path / "exposed.csv")
    assert set(exposed.target[exposed.source == "Ada"]) == {"Ben", "Cleo", "Dev", "Eli", "Fay", "Gus", "Hana"}
    assert read_answers(tmp_path / "links.h5").status.tolist() == ["optimal", "none"]
    assert pd.read_csv(tmp_path / "chains.csv").to.tolist() == ["Ben", "Dev", "Fay", "Gus", "Hana"]
