"""Each reader does what its format's specification says, or refuses."""
import os
import warnings
from pathlib import Path

import h5py
import numpy as np
import pandas as pd

from support import write_tables

INF = float("inf")
UNITS = "short_length,long_length,speed\nm,km,kph\n"
LINK = "link_id,from_node_id,to_node_id,directed,length,free_speed,lanes,allowed_uses\n"


def with_cost(make, **ends):
    write_tables("n.h5", edges=ends or {"source": [1, 2], "target": [2, 3]})
    with h5py.File("n.h5", "a") as file:
        make(file["edges"])
    return "n.h5"


def virtual(parts):
    layout = h5py.VirtualLayout((2,), "f8")
    for part in parts:
        write_tables(f"{part}.h5", part={"cost": [7.0]})
        layout[part:part + 1] = h5py.VirtualSource(f"{part}.h5", "part/cost", (1,))
    return with_cost(lambda edges: edges.create_virtual_dataset("cost", layout))


def test_a_virtual_column(imported):
    network = imported(virtual([0, 1]))
    assert network.edges.cost.tolist() == [7, 7] and "warning" not in network.message
    write_tables("1.h5", part={"cost": np.zeros(0)})
    assert "shorter" in imported("n.h5", code=2)
    write_tables("1.h5", other={"cost": [7.0]})
    assert "1.h5:part/cost is missing" in imported("n.h5", code=2)
    os.remove("1.h5")
    assert "1.h5:part/cost is missing" in imported("n.h5", code=2)
    assert "never written" in imported(virtual([0]), code=2)


def test_a_virtual_column_from_another_folder(imported, tmp_path):
    virtual([0, 1])
    os.mkdir("away")
    for name in ("n.h5", "0.h5", "1.h5"):
        os.rename(name, f"away/{name}")
    assert imported("away/n.h5").edges.cost.tolist() == [7, 7]


def test_cells_that_were_never_written(imported):
    def half(**layout):
        return with_cost(lambda edges: edges.create_dataset("cost", (2,), "f8", **layout).__setitem__(0, 5))
    assert "never written" in imported(half(chunks=(1,)), code=2)
    assert "never written" in imported(half(chunks=(1,), fillvalue=0), code=2)
    assert imported(half(chunks=(1,), compression="gzip", fillvalue=9)).edges.cost.tolist() == [5, 9]
    assert "never written" in imported(
        with_cost(lambda edges: edges.create_dataset("cost", (2,), "f8")), code=2
    )


def test_a_file_that_is_still_being_written(imported):
    write_tables("n.h5", edges={"source": [1], "target": [2], "cost": [3]})
    with h5py.File("n.h5", "r"):
        imported("n.h5")
    with h5py.File("n.h5", "a"):
        assert "open for writing" in imported("n.h5", code=2)


def test_an_external_file_that_is_cut_short(imported):
    with_cost(lambda edges: edges.create_dataset("cost", data=[1.0, 2.0], external=[("raw", 0, 16)]))
    assert imported("n.h5").edges.cost.tolist() == [1, 2]
    os.truncate("raw", 8)
    assert "cut short" in imported("n.h5", code=2)


def test_the_attributes_of_netcdf(imported):
    def costs(**attributes):
        return with_cost(lambda edges: edges.create_dataset("cost", data=[1, 9999]).attrs.update(attributes))
    assert "empty" in imported(costs(_FillValue=9999), code=2)
    assert "scale_factor" in imported(costs(scale_factor=0.1), code=2)


def test_narrow_floats(imported):
    write_tables("n.h5", edges={"source": np.float16([1, 2049]), "target": [2, 3], "cost": [1, 1]})
    assert "float16" in imported("n.h5", code=2)
    write_tables("n.h5", contacts={"source": [1], "target": [2], "time": np.float32([1772353801])})
    assert "multiples of 128" in imported("n.h5", code=2)


def test_a_dangling_link(imported):
    def link(name):
        return with_cost(lambda edges: edges.update({name: h5py.SoftLink("/gone")}), source=[1], target=[2],
                         cost=[4])
    assert "'notes'" in imported(link("notes")).message
    assert "gone" in imported(link("time"), code=2)


def test_strings_in_a_code_page(imported):
    write_tables("n.h5", edges={"source": np.array(["Łódź".encode("cp1250")]), "target": [b"b"], "cost": [1]})
    assert "--encoding" in imported("n.h5", code=2)
    assert imported("n.h5", "--encoding", "cp1250").edges.source.tolist() == ["Łódź"]
    frame = pd.DataFrame({"source": ["Łódź"], "target": ["b"], "cost": [1]})
    frame.to_hdf("p.h5", key="edges", format="table", encoding="cp1250")
    assert imported("p.h5").edges.source.tolist() == ["Łódź"]


def test_pandas_columns_that_are_not_named_by_strings(imported):
    def frame(name):
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            columns = {"source": [1], "target": [3], "cost": [1.0], name: [99.0], "time": [7.0]}
            pd.DataFrame(columns).to_hdf("n.h5", key="edges", format="table", mode="w")
        return "n.h5"
    assert imported(frame(0.5)).rows() == imported(frame(3)).rows() == [(1, 3, 1, 7)]
    assert "name" in imported(frame(("a", "b")), code=2)


def test_an_empty_tntp_cell_closes_its_link_and_shifts_nothing(imported):
    head = ("<NUMBER OF LINKS> 2\n<END OF METADATA>\n"
            "~\tinit_node\tterm_node\tcapacity\tlength\tfree_flow_time\tb\t;\n")
    network = imported("n", n=head + "\t1\t2\t\t3\t4\t0.15\t;\n\t2\t3\t900\t5\t\t0.15\t;\n")
    assert network.rows() == [(1, 2, 3, 4), (2, 3, 5, INF)]
    assert "1 edges have an empty cell" in network.message
    assert "promises 2" in imported("n", "--where", "length > 0", code=2,
                                    n=head + "\t1\t2\t9\t3\t4\t0.15\t;\n")


def test_the_types_of_konect(imported):
    assert "dynamic" in imported("k", code=2, k="% sym dynamic\n1 2 +1 100\n1 2 -1 200\n")
    assert imported("k", "--where", "weight > 0").contacts.time.tolist() == [100]
    assert "bipartite" in imported("k", "--columns", "source,target", "--cost", 1, code=2,
                                   k="% bip unweighted\n1 1\n")
    assert "counts or rates" in imported("k", k="% asym positive\n1 2 5\n", code=2)
    assert imported("k", "--cost", "weight").edges.cost.tolist() == [5]


def test_pgrouting(pathmill, imported):
    table = ("id,source,target,cost,reverse_cost,cost_s,reverse_cost_s\n"
             "1,1,2,1,2,10,20\n2,2,3,3,-1,30,-1\n3,4,3,-1,5,-1,50\n")
    arcs = [(1, 1, 2, 1, 10), (2, 2, 3, 3, 30), (1, 2, 1, 2, 20), (3, 3, 4, 5, 50)]
    assert imported("e", "--time", "cost_s", e=table).rows(columns="id source target cost time") == arcs
    Path("out.h5").rename("base.h5")
    assert imported("base.h5").rows(columns="id source target cost time") == arcs
    pd.read_csv("e").to_hdf("e.h5", key="edges")
    assert imported("e.h5", "--time", "cost_s").rows(columns="id source target cost time") == arcs
    assert "line 2, column 'cost'" in imported("e", code=2, e="source,target,cost,reverse_cost\n1,2,1,x\n")


def test_the_uses_and_lanes_of_gmns(imported):
    links = LINK + ('a,1,2,1,1,50,1,AUTO\nb,2,3,1,1,50,,"walk, bike"\nc,3,4,1,1,50,0,\n'
                    "d,4,5,1,1,50,2,\ne,5,6,1,1,50,1,motor\n")

    def kept(*options, **files):
        return "".join(imported("g", *options, **files).edges.id)
    assert kept(**{"g/link.csv": links, "g/config.csv": UNITS}) == "ad"
    assert kept("--uses", "all") == "abcde" and kept("--uses", "bike") == "bcd"
    assert kept(**{"g/use_group.csv": 'use_group,uses\nmotor,"light, truck"\nlight,"sov, hov2"\n'}) == "ade"


def test_the_hours_of_gmns_open_and_close_links(pathmill, imported):
    imported("g", **{"g/config.csv": UNITS,
                     "g/link.csv": LINK + "1,1,2,1,1,60,1,auto\n2,3,4,1,1,60,1,bus\n3,5,6,1,1,60,0,\n"
                                          "4,7,8,1,1,0,1,\n5,1,8,1,1,60,1,bus\n",
                     "g/link_tod.csv": "link_id,time_day,lanes,free_speed,allowed_uses\n"
                                       "1,01000000_0700_0900,,,bus\n"
                                       "2,01000000_0700_0900,,,auto\n3,01000000_0700_0900,1,,\n"
                                       "4,01000000_0700_0900,,30,\n5,01000000_0700_0900,,20,\n"})
    Path("q").write_text("source,target,depart\n" + "".join(
        f"{a},{a + 1},Mon {hour}\n" for hour in ("06:00", "08:00") for a in (1, 3, 5, 7)))
    pathmill("run", "out.h5", "q", "-o", "a.csv")
    assert [arrival[:5] for arrival in pd.read_csv("a.csv").arrive] == [
        "06:01", "07:01", "07:01", "07:02", "09:01", "08:01", "08:01", "08:02"]


def test_gmns_lengths_may_be_empty(imported):
    network = imported("g", **{"g/config.csv": "short_length,long_length,speed\nfoot,mile,mph\n",
                               "g/link.csv": LINK + "1,1,2,1,5280,60,1,\n2,2,3,1,,60,1,\n3,3,1,1,,60,1,\n"})
    assert network.edges.time.tolist() == [60, INF, INF] and "2 edges have an empty cell" in network.message
