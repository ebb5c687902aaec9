"""The equilibrium, against the command's."""

import pandas as pd
import pathmill
import pytest
from support import pathmill as command
from support import read_matrices

ROADS = pd.DataFrame(
    {"source": "a", "target": "b", "time": [10, 20], "capacity": [10, 60], "b": 1, "power": 1}
)
CARS, LORRIES = (
    pd.DataFrame({"origin": ["a"], "destination": ["b"], "weight": [trips]}) for trips in (20, 4)
)


def test_classes_and_skims_are_the_commands():
    for name, table in (("n", ROADS), ("cars", CARS), ("lorries", LORRIES)):
        table.to_csv(f"{name}.csv", index=False)
    command(
        "assign",
        "n.csv",
        "--demand",
        "cars.csv",
        "--demand",
        "lorries.csv",
        "--car-units",
        2.5,
        "--avoid",
        "capacity < 20",
        "--flows",
        "f.csv",
        "-o",
        "s.omx",
    )
    found = pathmill.Network.from_edges(ROADS).assign(
        [CARS, LORRIES],
        classes=["cars", "lorries"],
        car_units=[1, 2.5],
        avoid=[None, "capacity < 20"],
        skims=True,
    )
    assert found.flows.flow.tolist() == [15, 15] and found.has_converged and found.gaps[-1] <= 1e-4
    pd.testing.assert_frame_equal(found.flows, pd.read_csv("f.csv"), check_dtype=False)
    assert found.zones == ["a", "b"] and len(found.skims) == 4
    for name, layer in found.skims.items():
        assert layer.tobytes() == read_matrices("s.omx")[name].tobytes()


def test_a_run_that_stops_short_warns_and_another_starts_from_it(tmp_path):
    network = pathmill.Network.from_edges(ROADS)
    with pytest.warns(pathmill.InputWarning, match="raise `max_iterations`"):
        first = network.assign(CARS, max_iterations=1, save_state=tmp_path / "state.h5")
    assert not first.has_converged and first.skims == {}
    second = network.assign(CARS, start_from="state.h5", report="r.html", against=first.flows)
    assert second.flows.flow.tolist() == [12.5, 7.5] and "+7.5" in (tmp_path / "r.html").read_text()


@pytest.mark.parametrize("size", [{"vehicle_height": [None, 4]}, {"hazmat": [False, True]}])
def test_each_class_has_its_vehicle(size):
    network = pathmill.Network.from_edges(ROADS.assign(b=0, maxheight=[3, None], hazmat=["no", "yes"]))
    assert network.assign([CARS, LORRIES], **size).flows.flow.tolist() == [20, 4]


def test_each_class_needs_its_value():
    with pytest.raises(pathmill.InputError, match="`car_units` has 3 values, for 2"):
        pathmill.Network.from_edges(ROADS).assign([CARS, LORRIES], car_units=[1, 2, 3])
