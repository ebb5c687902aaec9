"""Running the program, and writing and reading its files as a user would."""
import os
import pty
import shutil
import subprocess
import time
from pathlib import Path

import h5py
import numpy as np
import pandas as pd
import pytest

PROGRAM = str(Path(os.environ.get("PATHMILL", Path(__file__).parents[2] / "build" / "pathmill")).resolve())
FORMAT_VERSION = 3
IS_SANITIZED = bool(os.environ.get("PATHMILL_SANITIZE"))


def pathmill(*words, code=0, timeout=120, **options):
    """Runs one command to its end, and checks its exit code unless `code` is None."""
    result = subprocess.run([PROGRAM, *map(str, words)], capture_output=True, text=True, errors="replace",
                            timeout=timeout, **options)
    if "built without libosmium" in result.stderr and not os.environ.get("PATHMILL_REQUIRE_TOOLS"):
        pytest.skip("this build reads no OpenStreetMap")
    assert code is None or result.returncode == code, result.stderr
    return result


def run_to_answers(*words):
    """`pathmill run` to a.h5, which must exit with 3 if every row is invalid, and with 0 otherwise."""
    result = pathmill("run", *words, "-o", "a.h5", code=None)
    assert result.returncode in (0, 3), result.stderr
    assert (result.returncode == 3) == (set(read_answers("a.h5").status) == {"invalid"}), result.stderr
    return result


def write_tables(path, attributes=None, **tables):
    """write_tables("n.h5", {"period": 24, "edges/directed": 0}, edges={"source": [1], ...})"""
    with h5py.File(path, "w") as file:
        for table, columns in tables.items():
            group = file.create_group(table)
            for name, values in columns.items():
                values = np.asarray(values)
                is_text = values.dtype.kind in "UO"
                group[name] = values.astype(h5py.string_dtype()) if is_text else values
        for name, value in (attributes or {}).items():
            owner, _, key = name.rpartition("/")
            file[owner or "/"].attrs[key] = value
    return path


def _read_column(dataset):
    codes = h5py.check_enum_dtype(dataset.dtype)
    if codes:
        names = {code: name for name, code in codes.items()}
        return np.array([names[code] for code in dataset[:]], dtype=object)
    return dataset.asstr()[:] if h5py.check_string_dtype(dataset.dtype) else dataset[:]


def read_table(path, table):
    """A group of columns, with enums as their names and ids as str."""
    with h5py.File(path, "r") as file:
        return pd.DataFrame({name: _read_column(dataset) for name, dataset in file[table].items()})


def read_answers(path):
    return read_table(path, "answers")


def read_paths(path, column="vertex"):
    """For each answer, the list of one column of /paths."""
    with h5py.File(path, "r") as file:
        offset, values = file["paths/offset"][:], _read_column(file["paths"][column])
    return [values[first:last].tolist() for first, last in zip(offset, offset[1:])]


def contents(path):
    """The types and bytes of /answers and /paths, to compare two runs."""
    with h5py.File(path, "r") as file:
        return {f"{table}/{name}": (dataset.dtype.str, dataset[:].tobytes())
                for table in ("answers", "paths") if table in file for name, dataset in file[table].items()}


def start(*words, stderr=subprocess.PIPE, **options):
    """Starts a command, and returns at once."""
    return subprocess.Popen([PROGRAM, *map(str, words)], stderr=stderr, text=True, **options)


def shown_on_a_terminal(*words):
    """What a command that succeeds writes to a terminal."""
    reader, terminal = pty.openpty()
    process = start(*words, stderr=terminal)
    os.close(terminal)
    shown = b""
    with pytest.raises(OSError):  # how a terminal ends
        while True:
            shown += os.read(reader, 4096)
    os.close(reader)
    assert process.wait() == 0
    return shown.decode()


def wait_until(condition, seconds=120):
    """Polls until the condition gives something true, and returns that."""
    deadline = time.monotonic() + seconds
    while not (result := condition()):
        assert time.monotonic() < deadline, "waited in vain"
        time.sleep(0.01)
    return result


def flip_a_byte(path, dataset):
    """Damages the cells of a dataset, and leaves the file's structure sound."""
    with h5py.File(path, "r") as file:
        stored = file[dataset]
        offset = stored.id.get_chunk_info(0).byte_offset if stored.chunks else stored.id.get_offset()
    with open(path, "r+b") as file:
        file.seek(offset)
        byte = file.read(1)[0]
        file.seek(offset)
        file.write(bytes([byte ^ 1]))


def tool(name):
    """The path of another program. Without it the test is skipped, unless PATHMILL_REQUIRE_TOOLS is 1."""
    if IS_SANITIZED and name == "chromium":
        pytest.skip("a browser shows nothing more in a build with sanitizers")
    path = shutil.which(name)
    if path is None:
        give_up = pytest.fail if os.environ.get("PATHMILL_REQUIRE_TOOLS") == "1" else pytest.skip
        give_up(f"{name} is missing")
    return path


def read_matrices(path):
    """Every dataset of an OMX file, by its own name."""
    with h5py.File(path, "r") as file:
        return {name: _read_column(dataset) for group in file.values() for name, dataset in group.items()}


def matrix_bytes(path):
    return {name: cells.tobytes() if cells.dtype != object else list(cells)
            for name, cells in read_matrices(path).items()}


class Workload:
    """A generated network, a batch for it, and the answers of one plain run."""

    def __init__(self, folder, network_words, query_words, options=()):
        self.network, self.queries, self.answers = (folder / f"{name}.h5" for name in ("n", "q", "a"))
        pathmill("generate", *network_words, "-o", self.network)
        pathmill("generate", "queries", self.network, *query_words, "-o", self.queries)
        self.inputs = [self.network, self.queries, *options]
        pathmill("run", *self.inputs, "-o", self.answers, "--threads", 1, "--strict")
        self.expected = contents(self.answers)
