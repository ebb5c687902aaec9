"""What `verify` and `status` must not let pass."""
import json
import shutil
import time
from pathlib import Path

import h5py
import numpy as np
import pytest
from support import flip_a_byte, read_answers, write_tables


@pytest.fixture(autouse=True)
def two_roads(pathmill):
    Path("e.csv").write_text("source,target,cost,time\n1,2,1,100\n1,2,9,10\n")
    Path("q.csv").write_text("source,target\n1,2\n")


@pytest.mark.parametrize("options", [[], ["--depart", 500]])
def test_verify_checks_the_slack(pathmill, options):
    pathmill("run", "e.csv", "q.csv", "--slack", 9, *options, "-o", "a.h5")
    assert read_answers("a.h5").time[0] == 100
    pathmill("verify", "e.csv", "q.csv", "a.h5")
    assert "slack allows" in pathmill("verify", "e.csv", "q.csv", "a.h5", "--slack", 8.9, code=1).stderr


def test_every_reader_checks_the_checksum(pathmill):
    pathmill("run", "e.csv", "q.csv", "-o", "a.h5")
    shutil.copy("a.h5", "sound.h5")
    flip_a_byte("a.h5", "answers/least_time")
    assert "checksum" in pathmill("verify", "e.csv", "q.csv", "a.h5", code=1).stderr
    for words in (["info", "a.h5"], ["export", "a.h5", "--steps", "-o", "s.csv"],
                  ["export", "a.h5", "--flows", "--network", "e.csv", "-o", "s.csv"],
                  ["report", "sound.h5", "--against", "a.h5", "-o", "r.html"]):
        assert "a.h5 is damaged" in pathmill(*words, code=2).stderr


def test_verify_accepts_a_hierarchy_that_the_network_does_not_have(pathmill):
    ends = np.random.default_rng(5).integers(3000, size=(2, 30000))
    write_tables("n.h5", edges={"source": ends[0], "target": ends[1], "cost": np.ones(30000)})
    pathmill("run", "n.h5", "q.csv", "--kernel", "hierarchy", "-o", "a.h5", code=3)
    assert list(read_answers("a.h5").reason) == ["kernel_unfit"]
    pathmill("verify", "n.h5", "q.csv", "a.h5")
    pathmill("verify", "n.h5", "q.csv", "a.h5", "--kernel", "dijkstra", code=1)


@pytest.mark.parametrize("words", [["run", "e.csv", "broken.csv"], ["run", "e.csv", "q.csv", "--broken"],
                                   ["run", "e.csv", "broken.csv", "--shard", "0/1"], ["merge", "broken.csv"]])
def test_status_tells_tonight_from_last_night(pathmill, words):
    def status():
        return json.loads(pathmill("status", "a.h5", "--json").stdout)

    pathmill("run", "e.csv", "q.csv", "-o", "a.h5")
    Path("broken.csv").write_text("nothing\n1\n")
    pathmill(*words, "-o", "a.h5", code=2)
    assert status()["written"] == time.strftime("%FT%TZ", time.gmtime(Path("a.h5").stat().st_mtime))
    attempt = status()["failed_attempt"]
    assert attempt["outcome"] == "refused" and "broken" in attempt["error"]
    assert "The last attempt was refused" in pathmill("status", "a.h5").stdout
    pathmill("run", "e.csv", "q.csv", "-o", "a.h5")
    assert status()["failed_attempt"] is None and not Path("a.h5.work").exists()


def test_a_changed_unit_is_damage(pathmill):
    pathmill("run", "e.csv", "q.csv", "--time-unit", "min", "--depart", "08:00", "-o", "a.h5")
    with h5py.File("a.h5", "r+") as file:
        file.attrs["time_unit"] = "h"
    assert "damaged" in pathmill("export", "a.h5", "-o", "a.csv", code=2).stderr
