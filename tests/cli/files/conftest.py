import h5py
import pytest

from support import read_table


@pytest.fixture
def imported(pathmill, tmp_path):
    """Writes the given files, imports with the given words, and returns the network's tables.

    imported("e.csv", "--edges", **{"e.csv": "u,v,time\\n..."}).edges; with code=2 it returns the message.
    """
    class Network:
        def __init__(self, message):
            self.message = message
            with h5py.File("out.h5") as file:
                self.attributes, names = dict(file.attrs), list(file)
                self.directed = {name: file[name].attrs.get("directed") for name in names}
            for name in names:
                setattr(self, name, read_table("out.h5", name))

        def rows(self, table="edges", columns="source target cost time"):
            return [tuple(row) for row in zip(*(getattr(self, table)[c].tolist() for c in columns.split()))]

    def run(*words, code=0, **files):
        for name, content in files.items():
            (tmp_path / name).parent.mkdir(exist_ok=True)
            (tmp_path / name).write_bytes(content if isinstance(content, bytes) else content.encode())
        (tmp_path / "out.h5").unlink(missing_ok=True)
        message = pathmill("import", *words, "-o", "out.h5", code=code).stderr
        assert (tmp_path / "out.h5").exists() == (code == 0)
        return Network(message) if code == 0 else message
    return run
