"""Tables that pathmill writes."""
from pathlib import Path

import h5py
import pandas as pd


def test_one_long_text_does_not_widen_every_row(pathmill):
    Path("e").write_text("source,target,cost\n1,2,1\n")
    notes = ["short", "é" * 20_000, ""] + [f"note {row}" for row in range(9000)]
    pd.DataFrame({"source": 1, "target": 2, "note": notes}).to_csv("q", index=False)
    words = "run", "e", "q", "--keep", "note"
    pathmill(*words, "-o", "a.csv")
    for shard in (0, 1):
        pathmill(*words, "--shard", f"{shard}/2", "-o", "a.h5")
    pathmill("merge", "a.h5.work", "-o", "a.h5")
    pathmill("export", "a.h5", "-o", "b.csv")
    assert pd.read_csv("a.csv", keep_default_na=False).note.tolist() == notes
    assert Path("a.csv").read_bytes() == Path("b.csv").read_bytes()
    with h5py.File("a.h5", "a") as file:
        assert h5py.check_string_dtype(file["answers/note"].dtype).length is None
        file["answers/note"][5] = "changed"
    assert "checksum" in pathmill("export", "a.h5", "-o", "c.csv", code=2).stderr
