"""Real files, as their publishers give them."""
import shlex

import pytest

from support import read_answers, write_tables

TIJ = " --contacts --columns time,source,target --time-unit s"
MANHATTAN = ("manhattan/edges.csv --columns id,source,target --vertices manhattan/points.csv "
             "--vertex-columns id,lat,lon --time-profiles manhattan/week.csv --profile-columns id "
             "--profile-values time --period 24h --time-unit s")
IMPORTS = {
    "dimacs/USA-road-d.NY.gr.gz dimacs/USA-road-t.NY.gr.gz dimacs/USA-road-d.NY.co.gz":
        ["vertices: 264,346,", "coordinates", "edges: 733,846,", "3,746 parallel"],
    "orlib/rcsp1.csv": ["vertices: 100,", "edges: 955,"],
    "tntp/Anaheim_net.tntp": ["vertices: 416,", "38 may not", "edges: 914,", "unit: min"],
    "tntp/Braess_net.tntp": ["edges: 5,"],
    "tntp/Goldcoast_network_2016_01.tntp": ["edges: 11,140,", "critical_speed"],
    "tntp/Philadelphia_net.tntp tntp/Philadelphia_node.tntp": ["edges: 40,003,", "0 on 9,802", "not degrees"],
    "tntp/SiouxFalls_net.tntp tntp/SiouxFalls_node.tntp": ["edges: 76,", "and coordinates"],
    "gmns/Lima": ["edges: 6,095, directed", "read in foot"],
    "gmns/Cambridge --length-unit m --speed-unit km/h --uses all": ["206 of its 2963 rows", "edges: 3,169,"],
    "osm/monaco.osm.pbf": ["and coordinates", "toll", "unit: s"],
    "osm/andorra.osm.pbf": ["and coordinates", "toll", "unit: s"],
    "osmnx/monaco_edges.csv osmnx/monaco_nodes.csv": ["edges: 2,659,", "11 loops", "unit: s"],
    "pandana/osm_sample.h5": ["edges: 1,702,", "vertices: 1,498, with integer ids and coordinates"],
    MANHATTAN: ["edges: 9,452,", "time profiles: 9,452, with 226,848 points"],
    "sociopatterns/HighSchool2013_proximity_net.csv.gz" + TIJ: ["vertices: 327,", "contacts: 188,508,"],
    "sociopatterns/primaryschool.csv.gz" + TIJ: ["vertices: 242,", "contacts: 125,773,"],
    "sociopatterns/hospital_lyon_contacts.dat.gz" + TIJ: ["vertices: 75,", "contacts: 32,424,"],
    "sociopatterns/workplace_InVS_tij.dat.zip" + TIJ: ["vertices: 92,", "contacts: 9,827,"],
    "sociopatterns/SFHH_tij.dat.gz" + TIJ: ["vertices: 403,", "contacts: 70,261,"],
    "sociopatterns/tnet_malawi_pilot.csv.gz": ["vertices: 86,", "contacts: 102,293,", "'contact_time'"],
    "contacts/Kissler_DataS1.csv" + TIJ: ["vertices: 469,", "contacts: 102,831,"],
    "contacts/calls.csv --column source=caller --column target=callee --directed --ignore duration":
        ["vertices: 536,", "contacts: 3,600, directed"],
    "contacts/CollegeMsg.txt.gz --contacts --directed --columns source,target,time":
        ["vertices: 1,899,", "contacts: 59,835,"],
    "contacts/out.sociopatterns-infectious": ["vertices: 410,", "contacts: 17,298, undirected"],
    "contacts/transfers.csv.gz --directed": ["vertices: 11,904,", "contacts: 70,190,", "span: 2005-08-01"],
}
REFUSED = {"2d_float32": "float32", "lzf": "gzip", "blosc": "gzip", "bzip2": "gzip",
           "fixed_str": "data_columns", "int_na": "NA", "newer/h5py_latest": "libver"}


@pytest.mark.parametrize("command", IMPORTS, ids=lambda command: command.split()[0])
def test_counts(pathmill, test_data, tmp_path, command):
    message = pathmill("import", *shlex.split(command), "-o", tmp_path / "n.h5", cwd=test_data).stderr
    assert all(words in message for words in IMPORTS[command]), message


def test_every_hdf5_form(pathmill, test_data):
    write_tables("numbers.h5", queries={"source": [1] * 3, "target": [4] * 3, "budget": [23, 22, 19]})
    write_tables("names.h5", queries={"source": ["A"] * 3, "target": ["depot 4"] * 3, "budget": [23, 22, 19]})
    # A factor's levels are not in the file, so its codes are all that anyone can read.
    paths = [path for path in (test_data / "hdf5-forms").rglob("*.h5") if "factor" not in path.name]
    assert len(paths) > 50
    for number, path in enumerate(paths):
        remedy = next((words for key, words in REFUSED.items() if key in "/".join(path.parts[-2:])), None)
        if remedy:
            assert remedy in pathmill("import", path, "-o", "n.h5", code=2).stderr
        elif "contacts" in path.name:
            unit = ["--time-unit", "s"] if "iso" in path.name else []  # of its bare durations
            span = pathmill("import", path, "--contacts", "--time-zone", "UTC", *unit, "-o", "n.h5").stderr
            assert "span: 2024-03-30 23:30" in span.replace("T23", " 23") or "span: 1711841400" in span, path
        else:
            queries = "names.h5" if "_str" in path.name or "categorical" in path.name else "numbers.h5"
            options = ["--columns", "source,target,cost,time"] if "matrix" in path.name else []
            pathmill("run", path, queries, "-o", f"{number}.h5", *options)
            assert read_answers(f"{number}.h5").cost.fillna(-1).tolist() == [4.6, 7, -1], path
