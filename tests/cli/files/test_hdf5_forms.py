"""HDF5 as h5py, pandas and R write it."""
import h5py
import numpy as np
import pandas as pd
import pytest

from support import write_tables

NUMBERS = pd.DataFrame({"source": [1, 2, 2**33], "target": [2, 2**33, 3], "cost": [0.1, 0, 7.25],
                        "time": [10.0, 5, 3]})
NAMES = NUMBERS.assign(source=["b", "007", "Zürich"], target=["007", "Zürich", "12"])
DATES = pd.DataFrame({"source": [1, 2], "target": [2, 3],
                      "time": pd.to_datetime(["1970-01-02 00:00:00", "1970-01-02 00:00:30"])})


def datasets(convert, **options):
    def write(frame):
        with h5py.File("n.h5", "w") as file:
            for name in frame:
                file.create_dataset(f"edges/{name}", data=convert(frame[name].to_numpy()), **options)
    return write


def dataset(convert, **attributes):
    def write(frame):
        with h5py.File("n.h5", "w") as file:
            file["edges"] = convert(frame)
            file["edges"].attrs.update(attributes)
    return write


def store(convert=lambda frame: frame, **options):
    return lambda frame: convert(frame).to_hdf("n.h5", key="edges", **options)


def texts(dtype):
    return lambda values: np.array([v.encode() for v in values], dtype) if values.dtype == object else values


def indexed(frame):
    return frame.set_index(["source", "target"])


def categorical(frame):
    return frame.astype({"source": "category", "target": "category"})


FORMS = {
    "(n, 1)": (NUMBERS, datasets(lambda values: values[:, None])),
    "big-endian": (NUMBERS, datasets(lambda values: values.astype(values.dtype.newbyteorder(">")))),
    "float32": (NUMBERS, datasets(lambda v: v.astype("f4") if v.dtype.kind == "f" else v.astype("u8"))),
    "doubles": (NUMBERS, datasets(lambda values: values.astype("f8"))),
    "gzip": (NUMBERS, datasets(lambda values: values, compression="gzip", shuffle=True, chunks=(2,))),
    "fixed strings": (NAMES, datasets(texts("S9"))),
    "variable strings": (NAMES, datasets(texts(h5py.string_dtype()))),
    "compound": (NUMBERS, dataset(lambda frame: frame.to_records(index=False))),
    "matrix": (NUMBERS, dataset(lambda frame: frame.to_numpy(), columns=list(NUMBERS))),
    "transposed matrix": (NUMBERS, dataset(lambda frame: frame.to_numpy().T, columns=list(NUMBERS))),
    "fixed": (NUMBERS, store()),
    "fixed multi-index": (NUMBERS, store(indexed)),
    "table": (NAMES, store(format="table")),
    "table multi-index": (NUMBERS, store(indexed, format="table")),
    "table indexed by source": (NUMBERS, store(lambda frame: frame.set_index("source"), format="table")),
    "data columns": (NAMES, store(format="table", data_columns=True, complib="zlib", complevel=3)),
    "categories": (NAMES, store(categorical, format="table")),
    "integer categories": (NUMBERS, store(categorical, format="table", data_columns=True)),
}


@pytest.mark.parametrize("form", FORMS)
def test_each_form_gives_the_same_edges(imported, form):
    frame, write = FORMS[form]
    write(frame)
    assert imported("n.h5").rows() == list(frame.itertuples(index=False, name=None))


@pytest.mark.parametrize("form", ["fixed", "table"])
@pytest.mark.parametrize("zone, seconds", [(None, 86400), ("UTC", 86400), ("Asia/Tokyo", 86400 - 9 * 3600)])
def test_pandas_dates(imported, form, zone, seconds):
    DATES.assign(time=DATES.time.dt.tz_localize(zone)).to_hdf("n.h5", key="contacts", format=form)
    assert imported("n.h5").contacts.time.tolist() == [seconds, seconds + 30]
    in_new_york = imported("n.h5", "--time-zone", "America/New_York").contacts.time[0]
    assert in_new_york == seconds + (0 if zone else 5 * 3600)


@pytest.mark.parametrize("weight", ["cost", "time"])
def test_one_weight_stands_for_both_beside_further_columns(imported, weight):
    write_tables("n.h5", edges={"source": [1], "target": [2], weight: [3], "length": [4], "speed": [5]})
    assert imported("n.h5").rows(columns="cost time length speed") == [(3, 3, 4, 5)]


def test_opaque_dates(imported):
    times = DATES.time.to_numpy().astype("M8[ms]")
    opaque = times.astype(h5py.opaque_dtype(times.dtype))
    write_tables("n.h5", contacts={"u": [1, 2], "v": [2, 3], "t": opaque})
    assert imported("n.h5", "--time-unit", "min").contacts.time.tolist() == [1440, 1440.5]


def test_tables_elsewhere_and_of_many_blocks(imported):
    ids = np.random.default_rng(1).integers(-10**12, 10**12, 100_000)
    with h5py.File("n.h5", "w") as file:
        file["city/roads"] = np.column_stack([ids, ids[::-1], np.arange(len(ids))]).T
        file["city/roads"].attrs["rhdf5-NA.OK"] = [1]
        file["city/nodes/id"], file["city/nodes/through"] = ids[:1], [False]
        file["other"] = [1]
    assert "n.h5:/PATH" in imported("n.h5", code=2)
    network = imported("n.h5:/city/roads", "--columns", "source,target,cost")
    assert (network.edges.source == ids).all() and (network.edges.target == ids[::-1]).all()
    assert network.vertices.id.tolist() == sorted(set(ids))
    assert network.vertices.id[network.vertices.through == 0].tolist() == [ids[0]]


def with_column(name, **options):
    def write():
        write_tables("n.h5", edges=NUMBERS.drop(columns=name))
        with h5py.File("n.h5", "a") as file:
            file["edges"].create_dataset(name, **options)
    return write


def claiming(rows):
    def write():
        with h5py.File("n.h5", "w") as file:
            for name in NUMBERS:
                file.create_dataset(f"edges/{name}", (rows,), "i8", chunks=(100,))
    return write


def truncated():
    write_tables("n.h5", edges=NUMBERS)
    with open("n.h5", "r+b") as file:
        file.truncate(2000)


REFUSALS = {
    "negative": (with_column("cost", data=[1, -1, 1]), ["/edges, row 1", "'cost'", "negative"]),
    "nan": (with_column("time", data=[1, 1, np.nan]), ["row 2", "'time'", "NaN"]),
    "unequal": (with_column("time", data=[1, 1]), ["3 rows", "has 2"]),
    "missing": (lambda: write_tables("n.h5", edges=NUMBERS.drop(columns="target")), ["no column 'target'"]),
    "fraction": (with_column("source", data=[1, 2.5, 3]), ["row 1", "whole"]),
    "float32 ids": (with_column("source", data=np.float32([1, 2, 2**25])), ["float32"]),
    "NA of R": (with_column("source", data=np.int32([1, -2**31, 2])), ["row 1", "NA"]),
    "lzf": (with_column("cost", data=np.zeros(3), compression="lzf"), ["lzf", "gzip"]),
    "pickled": (lambda: store()(NAMES), ["data_columns=True"]),
    "unnamed": (lambda: dataset(lambda frame: frame.to_numpy())(NUMBERS), ["--columns"]),
    "vast": (claiming(10**12), ["limit"]),
    "hollow": (claiming(10**9), ["stores only 0 bytes"]),
    "truncated": (truncated, ["truncated"]),
    "queries": (lambda: write_tables("n.h5", queries={"source": [1]}), ["no /edges", "order"]),
    "newer": (lambda: write_tables("n.h5", {"format": "pathmill-network", "format_version": 99},
                                   edges=NUMBERS), ["99"]),
}


@pytest.mark.parametrize("case", REFUSALS)
def test_a_refusal_names_the_file_and_the_cause(imported, case):
    write, words = REFUSALS[case]
    write()
    message = imported("n.h5", code=2)
    assert all(word in message for word in ["n.h5", *words]), message
