"""Text tables in the spellings that people and spreadsheets produce."""
import bz2
import gzip
import io
import lzma
import subprocess
import zipfile

import pandas as pd
import pytest

from support import PROGRAM, read_answers

CLEAN = "source,target,cost,time\n007,Zürich,1234.5,10\nZürich,12,0.25,2000\n"
ROWS = [("007", "Zürich", 1234.5, 10), ("Zürich", "12", 0.25, 2000)]
GERMAN = "source;target;cost;time\n007;Zürich;1.234,5;10\nZürich;12;0,25;2.000\n"


def zipped(**members):
    archive = io.BytesIO()
    with zipfile.ZipFile(archive, "w", zipfile.ZIP_DEFLATED) as file:
        for name, text in members.items():
            file.writestr(name, text)
    return archive.getvalue()


SPELLINGS = {
    "semicolons": CLEAN.replace(",", ";"),
    "tabs": CLEAN.replace(",", "\t"),
    "aligned": CLEAN.replace(",", "  \t "),
    "spaces after commas": CLEAN.replace(",", ", "),
    "crlf": CLEAN.replace("\n", "\r\n"),
    "cr": CLEAN.replace("\n", "\r"),
    "no last line end": CLEAN[:-1],
    "quoted": "".join('"' + line.replace(",", '","') + '"\n' for line in CLEAN.splitlines()),
    "mark": CLEAN.encode("utf-8-sig"),
    "utf-16": CLEAN.encode("utf-16"),
    "titles": "sep=,\nTravel time from depot to shop\nExported,2026-03-01\n\n" + CLEAN,
    "comments and gaps": '# a 5" note\n' + CLEAN.replace("10\n", "10\n\n,,,\n% more\n"),
    "header in a comment": "# " + CLEAN,
    "usual names": CLEAN.replace("source,target,cost,time", " From ,TO,Length,Travel Time"),
    "decimal commas": GERMAN,
    "thousands": CLEAN.replace("1234.5", '"1,234.5"').replace("2000", '"2,000"'),
    "row names of R": 'source target cost time\n"1" 007 Zürich 1234.5 10\n"2" Zürich 12 0.25 2e+03\n',
    "gzip in two members": gzip.compress(CLEAN[:30].encode()) + gzip.compress(CLEAN[30:].encode()),
    "zip": zipped(**{"edges.csv": CLEAN, "__MACOSX/._edges.csv": "x"}),
    "bzip2": bz2.compress(CLEAN.encode()),
    "xz": lzma.compress(CLEAN.encode()),
}


@pytest.mark.parametrize("spelling", SPELLINGS)
def test_each_spelling_gives_the_clean_table(imported, spelling):
    assert imported("e.txt", **{"e.txt": SPELLINGS[spelling]}).rows() == ROWS


@pytest.mark.parametrize("spelling", ["decimal commas", "zip", "gzip in two members"])
def test_standard_input(imported, spelling):
    content = SPELLINGS[spelling]
    subprocess.run([PROGRAM, "import", "-", "-o", "piped.h5"], check=True, timeout=60,
                   input=content if isinstance(content, bytes) else content.encode())
    assert imported("piped.h5").rows() == ROWS


def test_whole_numbers_are_one_id_however_written(imported):
    network = imported("e", e="u,v,cost\n12.0,1e+05,1\n100000,12,1\n-3,9223372036854775807,1\n")
    assert network.rows(columns="source target") == [(12, 100000), (100000, 12), (-3, 2**63 - 1)]
    assert imported("e", e="u,v,cost\n1,18446744073709551615,1\n").vertices.id.tolist() == [1, 2**64 - 1]
    assert imported("e", e='u,v,cost\n1.0,1.1,1\n"NA",1E5,1\n').vertices.id.tolist() == [
        "1.0", "1.1", "1E5", "NA"]


def test_a_late_row_settles_an_early_doubt(imported):
    text = "u;v;cost\n" + "1;2;1,234\n" * 40000 + "1;2;0,5\n"
    assert imported("e", e=text).edges.cost[0] == 1.234
    text = "u,v,t\n" + "1,2,03/04/1970\n" * 40000 + "1,2,03/14/1970\n"
    assert imported("e", e=text).contacts.time[0] == (31 + 28 + 3) * 86400


REFUSALS = [
    ("u;v;cost\n1;2;1,234\n", [], ["line 2", "--decimal"]),
    ("u,v,t\n1,2,03/04/2026\n", [], ["line 2", "--day-first"]),
    ("u,v,time\n1,2,3\n", [], ["--edges", "--contacts"]),
    ("1 2 3\n4 5 6\n", [], ["--columns"]),
    ("u,v,length,weight\n1,2,3,4\n", [], ["--column cost="]),
    ("a,b,cost\n1,2,3\n", [], ["no column 'source'", "--column source="]),
    ("u,v,cost\n1,2,3\n", ["--column", "cost=prize"], ["prize"]),
    ("u,v,cost\n1,2,3\n\n1,2,-1\n", [], ["line 4", "'cost'", "negative"]),
    ("u,v,cost\n1,2,NULL\n", [], ["line 2", "empty"]),
    ("u,v,cost\n1,2,1,5\n", [], ["line 2", "4 cells"]),
    ('u,v,cost\n1,"2,3\n4,5,6\n', [], ["line 2", "quote"]),
    ("u,v,cost\n#REF!,2,3\n", [], ["line 2", "#REF!"]),
    ("u,v,cost\n8.62475E+11,2,3\n", [], ["line 2", "rounded"]),
    ("u,v,cost\n1,2,0.5\n1,2,\"0,5\"\n", [], ["line 3", "--decimal"]),
    ("u,v,t\n1,2,1711841400000000001\n", ["--contacts"], ["line 2", "2^53"]),
    ("u,v,t\n1,2,2026-03-29 02:30\n", ["--time-zone", "Europe/Paris"], ["line 2", "clocks change"]),
    ("u,v,t\n1,2,2026-03-29 04:30\n", ["--time-zone", "localtime"], ["'localtime'", "tzdata"]),
    ("u,v,start,end\n1,2,0,1e12\n", ["--step", "1"], ["limit"]),
    ("u,v,cost\n1,2,3\n", ["--where", "cost > 5"], ["keeps none"]),
    ("u,v,cost\n" + "x" * 2000 + ",2,3\n", [], ["line 2", "1024 bytes"]),
    ("u,v,cost\n1,2," + "3" * 9_000_000, [], ["line 2", "longer than 8 MB"]),
    (gzip.compress(CLEAN.encode())[:-6], [], ["truncated"]),
    (zipped(a=CLEAN, b=CLEAN), [], ["'a', 'b'", "e:/NAME"]),
    (zipped(**{"[Content_Types].xml": ""}), [], [".xlsx"]),
    (bytes(range(128)), [], ["not an HDF5 file"]),
    (CLEAN.encode("cp1252"), [], ["'007,Z'", "--encoding windows-1252"]),
    ("u,v,cost\n1,2,3\n".encode("utf-16-le"), [], ["--encoding UTF-16LE"]),
    ("", [], ["empty"]),
]


@pytest.mark.parametrize("number", range(len(REFUSALS)))
def test_a_refusal_names_the_cause(imported, number):
    content, options, words = REFUSALS[number]
    message = imported("e", *options, code=2, e=content)
    assert all(word in message for word in words), message


def test_an_archive_that_swells_is_refused(imported):
    member = gzip.compress(b"#" + b" " * 2**20 + b"\n")
    assert "200 times" in imported("e", code=2, e=gzip.compress(CLEAN.encode()) + member * 200)


def test_options_settle_what_was_refused(imported):
    assert imported("e", "--decimal", ",", e="u;v;cost\n1;2;1,234\n").edges.cost[0] == 1.234
    assert imported("e", "--decimal", ".").edges.cost[0] == 1234
    assert imported("e", "--day-first", e="u,v,t\n1,2,02/01/1970\n").contacts.time[0] == 86400
    assert imported("e", "--month-first").contacts.time[0] == 31 * 86400
    assert imported("e:/b", e=zipped(a="", b=CLEAN)).rows() == ROWS
    network = imported("e", "--contacts", "--columns", "time,_,source,target", e="5 x u v A\n6 y v w B\n")
    assert network.rows("contacts", "source target time") == [("u", "v", 5), ("v", "w", 6)]


def test_one_text_among_numbers_is_an_id_like_them(imported):
    network = imported("e", e="u,v,cost\n1,2,3\n3,4x,1\n")
    assert network.rows(columns="source target") == [("1", "2"), ("3", "4x")]


def test_a_start_and_an_end_make_a_contact_that_lasts(imported):
    assert imported("e", e="u,v,start,end\n1,2,0,40\n").rows("contacts", "time end") == [(0, 40)]


def test_sums_and_filters(imported):
    network = imported("e", "--cost", "toll + 0.1*'the length'", "--time", "seconds/60",
                       "--where", "class != path and seconds >= 30",
                       e="u,v,toll,the length,seconds,class\n1,2,0.2,1,90,road\n2,3,,3,30,\n3,4,x,1,60,path\n"
                         "4,5,1,1,29,road\n")
    assert network.rows() == [(1, 2, 0.3, 1.5), (2, 3, 0.3, 0.5)]
    assert "keeps 2 of 4" in network.message


def test_intervals_become_instants(imported):
    network = imported("a", "b", "--step", "20s",
                       a="i,j,start,end\n1,2,1970-01-01 00:01,1970-01-01 00:01:45\n",
                       b="i,j,start,duration\n2,3,1970-01-01 00:00,0\n3,4,1970-01-01 00:00,20s\n")
    assert network.rows("contacts", "source time") == [
        (1, 60), (1, 80), (1, 100), (1, 105), (2, 0), (3, 0), (3, 20)]
    assert network.attributes["time_unit"] in ("s", b"s")


def test_formulas_stay_text_and_read_back(pathmill, imported):
    ids = ["=1+1", "@sum", "-x", "+49", "'=quoted", "#tag", "NA"]
    pd.DataFrame({"source": ids, "target": "end", "cost": 1}).to_hdf("n.h5", key="edges", format="table")
    pd.DataFrame({"source": ids, "target": "end"}).to_hdf("q.h5", key="queries", format="table")
    pathmill("run", "n.h5", "q.h5", "-o", "a.csv")
    cells = pd.read_csv("a.csv", keep_default_na=False).source
    assert not any(cell[0] in "=@+-" for cell in cells)
    assert imported("a.csv").edges.source.tolist() == ids
    pathmill("run", "n.h5", "a.csv", "-o", "a.h5")
    assert read_answers("a.h5").source.tolist() == ids


def test_import_never_overwrites_an_input(pathmill, imported, tmp_path):
    imported("e", "--vertices", "v", e=CLEAN, v="id\n12\n")
    for victim in ("e", "v"):
        pathmill("import", "e", "--vertices", "v", "-o", victim, code=2)
    assert (tmp_path / "v").read_text() == "id\n12\n"
