"""Archives, compressed streams, code pages, and ids and times of several columns."""
import gzip
import io
import subprocess
import tarfile
import zipfile
from pathlib import Path

import h5py
import pandas as pd
import pytest

from support import tool

CLEAN = b"source,target,cost,time\n1,2,3,4\n"


def tarred(mode, **members):
    archive = io.BytesIO()
    with tarfile.open(fileobj=archive, mode=mode) as file:
        for name, content in members.items():
            entry = tarfile.TarInfo(name)
            entry.size = len(content)
            file.addfile(entry, io.BytesIO(content))
    return archive.getvalue()


def zipped(**members):
    archive = io.BytesIO()
    with zipfile.ZipFile(archive, "w") as file:
        for name, content in members.items():
            file.writestr(name, content)
    return archive.getvalue()


@pytest.mark.parametrize("mode", ["w", "w:gz", "w:xz"])
def test_a_tar_of_daily_files(imported, mode):
    days = tarred(mode, **{"./b.gz": gzip.compress(b"90 2 3\n"), "./a": b"20 1 2\n", "./._a": b"\0\5",
                           "README": b"Hi"})
    words = "--contacts", "--columns", "time,source,target"
    network = imported("days", *words, days=days)
    assert network.rows("contacts", "source time") == [(1, 20), (2, 90)] and "README" in network.message
    assert imported("days:/a", *words).contacts.time.tolist() == [20]


def test_a_gmns_folder_in_a_zip(imported):
    network = imported("z", z=zipped(**{
        "city/link.csv": "link_id,from_node_id,to_node_id,length,free_speed\n1,1,2,1,60\n",
        "city/config.csv": "long_length,speed\nkm,kph\n",
        "city/node.csv": "node_id,x_coord,y_coord\n1,9,47\n2,9,47.01\n"}))
    assert network.rows() == [(1, 2, 1, 60)] and network.vertices.lat.tolist() == [47, 47.01]


def test_a_member_with_an_accent_in_any_locale(pathmill):
    Path("z").write_bytes(zipped(**{"Straßen.csv": CLEAN, "other.csv": "x\n"}))
    pathmill("import", "z:/Straßen.csv", "-o", "n.h5", env={"LC_ALL": "C"})


def test_gzip_may_be_padded_but_not_damaged(imported):
    assert imported("e", e=gzip.compress(CLEAN) + bytes(1000)).rows() == [(1, 2, 3, 4)]
    for packed in (gzip.compress(CLEAN, 0), gzip.compress(tarred("w", e=CLEAN + b"\n" * 300_000), 0),
                   zipped(e=CLEAN)):
        assert "damaged" in imported("e", code=2, e=packed.replace(b"3,4", b"3,5"))


def test_any_zstd_stream(imported):
    def packed(content, *options):
        return subprocess.run([tool("zstd"), *options], input=content, capture_output=True, check=True).stdout
    skippable = b"\x5a\x2a\x4d\x18\x01\0\0\0x"
    for stream in (packed(CLEAN, "--long=31"), skippable + packed(CLEAN[:9]) + skippable + packed(CLEAN[9:])):
        assert imported("e", e=stream).rows() == [(1, 2, 3, 4)]
    assert "truncated" in imported("e", code=2, e=packed(CLEAN)[:-5])


@pytest.mark.parametrize("encoding, name", [("cp1250", "Łódź"), ("shift_jis", "ソ表"), ("latin1", "Köln")])
def test_every_table_is_read_in_the_given_encoding(pathmill, encoding, name):
    for file, text in (("e", f"u,v,cost\n{name},b,3\n"), ("u", f"u,v,cost\n{name},b,4\n"),
                       ("q", f"u,v\n{name},b\n")):
        Path(file).write_bytes(text.encode(encoding))
    assert "warning" not in pathmill("run", "e", "q", "--update", "u", "--encoding", encoding, "-o",
                                     "a.csv").stderr
    assert pd.read_csv("a.csv")[["source", "cost"]].values.tolist() == [[name, 4]]


def test_one_table_has_an_encoding_of_its_own(pathmill):
    Path("e").write_bytes("u,v,cost\nŁódź,b,3\n".encode("cp1250"))
    Path("q").write_bytes("u,v\nŁódź,b\n".encode())
    for words in (["e=cp1250"], ["./e=cp1250"], ["cp1250", "--encoding", "q=utf-8"]):
        pathmill("run", "e", "q", "--encoding", *words, "-o", "a.csv")
        assert pd.read_csv("a.csv")[["source", "cost"]].values.tolist() == [["Łódź", 3]]
    assert "no file 'f'" in pathmill("run", "e", "q", "--encoding", "f=cp1250", "-o", "a.csv", code=2).stderr


def test_ignored_columns_are_not_read(imported):
    network = imported("e", "--ignore", "Time,absent", e="u,v,cost,time (s),note\na,b,3,soon,x\n")
    assert network.rows() == [("a", "b", 3, 3)]


def test_an_encoding_that_is_missing_or_wrong(imported):
    assert "--encoding" in imported("e", code=2, e="u,v,cost\nŁódź,b,3\n".encode("cp1250"))
    assert "not utf-8" in imported("e", "--encoding", "utf-8", code=2)
    assert "unknown" in imported("e", "--encoding", "nosuch", code=2)
    marked = "u,v,cost\nŁódź,b,3\n".encode("utf-8-sig")
    assert imported("e", "--encoding", "cp1250", e=marked).edges.source.tolist() == ["Łódź"]


def test_ids_of_several_columns(pathmill):
    Path("c").write_text("h1,m1,h2,m2,day,hour\n1,12,11,2.0,1,12\n11,2,a+,b,2,9\n")
    Path("q").write_text("h1,m1,target\n1,12,11+2\n")
    words = "--contacts", "--column", "source=h1+m1", "--column", "target=h2+m2", "--time", "24*day + hour"
    assert "warning" not in pathmill("run", "c", "q", *words, "-o", "a.csv").stderr
    assert pd.read_csv("a.csv")[["source", "arrive"]].values.tolist() == [["1+12", 36]]


@pytest.mark.parametrize("columns, cells", [("day,clock", "1970-01-02,8:30"), ("day,h,m", "02.01.1970,8,30"),
                                            ("year,month,day,h,m", "1970,1,2,8,30")])
def test_a_time_of_several_columns(imported, columns, cells):
    network = imported("c", "--column", "time=" + columns.replace(",", "+"),
                       c=f"u,v,{columns}\n1,2,{cells}\n")
    assert network.contacts.time.tolist() == [86400 + 8.5 * 3600]


def test_numbers_are_not_joined_into_a_time(imported):
    assert "--time" in imported("c", "--contacts", "--column", "time=d+s", code=2, c="u,v,d,s\n1,2,1,120\n")


def test_the_kenyan_households_by_one_command(pathmill, test_data):
    pathmill("import", test_data / "sociopatterns" / "scc2034_household_contact_dataset.zip", "--contacts",
             "--column", "source=h1+m1", "--column", "target=h2+m2", "--time", "24*day + hour", "--time-unit",
             "h",
             "-o", "n.h5")
    with h5py.File("n.h5") as file:
        assert (len(file["vertices/id"]), len(file["contacts/time"])) == (75, 32643)


def test_many_columns_are_kept(imported):
    count = 1500
    header = ";".join(f"c{i}" for i in range(count))
    network = imported("e", e=f"u;v;cost;{header}\n1;2;0,5{';1,500' * count}\n")
    assert network.edges[f"c{count - 1}"].tolist() == [1.5]
