"""Networks keep their further columns, and --where, --cost and --time speak the language of `avoid`."""
from pathlib import Path

import numpy as np
import pytest
from support import read_table, write_tables

ROADS = """source,target,cost,time,name,len (m),toll
1,2,1,1,Rock or Roll,3,
2,3,2,1,O'Brien and Sons,10,2
3,4,3,1,Old Tunnel,,0
4,5,4,1,,4,5
"""


def written(name, text):
    Path(name).write_text(text)
    return name


@pytest.mark.parametrize("test, costs", [
    ("name != 'Rock or Roll'", [2, 3, 4]),
    ("name != 'O''Brien and Sons'", [1, 3, 4]),
    ("len (m) < 5", [1, 4]),
    ("name = ''", [4]),
    ("toll != 2 AND cost >= 3", [3, 4]),
    ("name = 'Rock or Roll' or toll > 2", [1, 4]),
    ("(toll > 0 or name contains Tunnel) and cost in (2, 3)", [2, 3]),
    ("not (toll > 0) and name not in ('Old Tunnel', x)", [1]),
])
def test_where_keeps_the_rows_that_pass(pathmill, test, costs):
    message = pathmill("import", written("e.csv", ROADS), "--where", test, "-o", "n.h5").stderr
    assert read_table("n.h5", "edges").cost.tolist() == costs
    assert "warning" not in message


@pytest.mark.parametrize("option, text, words", [
    ("--where", "toll > 0 and (cost < 3", "at character 14: this bracket is never closed"),
    ("--where", "toll > high", "at character 8: 'high' is no number"),
    ("--where", "name = Old Tunnel or Bridge", "write several values as in"),
    ("--cost", "toll + cost*time", "at character 13"),
])
def test_a_mistake_names_its_place(pathmill, option, text, words):
    assert words in pathmill("import", written("e.csv", ROADS), option, text, "-o", "n.h5", code=2).stderr


def test_text_survives_import_twice(pathmill):
    """The column turns out to be text only after many blocks, some of whose rows are left out."""
    rows = 200_000
    refs = [f"{row % 100:03}" for row in range(rows - 1)] + ["A" * 50]
    lines = "".join(f"{row},{row + 1},{row % 3},1,{ref},{'x' * 2000 if row == 7 else ''}\n"
                    for row, ref in enumerate(refs))
    written("e.csv", "source,target,cost,time,ref,geometry\n" + lines)
    message = pathmill("import", "e.csv", "--where", "cost > 0", "-o", "n.h5").stderr
    assert "'geometry' is left out" in message
    pathmill("import", "n.h5", "-o", "again.h5")
    assert read_table("again.h5", "edges").ref.tolist() == [ref for row, ref in enumerate(refs) if row % 3]


def test_the_opposite_direction_repeats_the_text(pathmill):
    written("e.csv", "source,target,cost,directed,highway\n1,2,1,0,trunk\n2,3,1,1,path\n")
    pathmill("import", "e.csv", "-o", "n.h5")
    assert read_table("n.h5", "edges").highway.tolist() == ["trunk", "path", "trunk"]


def test_contacts_and_people_keep_their_columns(pathmill):
    written("one.csv", "i,j,day,hour,place\na,b,1,12,bus\n")
    written("two.csv", "i,j,day,hour,place,probability\nb,c,2,9,7,0.5\n")
    written("people.csv", "id,class,age\nc,PC,17\na,MP,\n")
    pathmill("import", "one.csv", "two.csv", "--contacts", "--vertices", "people.csv",
             "--time", "24*day + hour - 40", "-o", "n.h5")
    contacts, people = read_table("n.h5", "contacts"), read_table("n.h5", "vertices").set_index("id")
    assert contacts.time.tolist() == [-4, 17] and contacts.place.tolist() == ["bus", "7"]
    np.testing.assert_array_equal(contacts.probability, [np.nan, 0.5])
    assert people["class"].to_dict() == {"a": "MP", "b": "", "c": "PC"} and people.age["c"] == 17


def test_a_dataset_that_is_no_column_is_passed_over(pathmill):
    write_tables("e.h5", edges={"source": [1, 2], "target": [2, 3], "cost": [1, 1], "name": ["a", "b"],
                                "remarks": ["one", "two", "three"]})
    pathmill("import", "e.h5", "-o", "n.h5")
    assert set(read_table("n.h5", "edges")) == {"source", "target", "cost", "time", "name"}
