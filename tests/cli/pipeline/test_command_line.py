"""Help, options and --config."""
import re
from pathlib import Path

import pytest
from support import contents, read_answers


def test_every_command_has_help_with_an_example(pathmill):
    commands = re.findall(r"^  ([a-z]+)  ", pathmill("--help").stdout, re.M)
    assert {"run", "prepare", "submit", "status", "merge", "verify", "info", "generate"} <= set(commands)
    for command in commands:
        text = pathmill(command, "--help").stdout
        examples = text[text.index("\nExample"):]
        assert f"  pathmill {command} " in examples
        options = re.findall(r"^  (?:-\w \[ )?(--[\w-]+)", text, re.M)
        assert len(options) == len(set(options))
        assert set(re.findall(r"--[\w-]+", re.sub(" -- .*", "", examples))) <= set(options)


def test_version(pathmill):
    assert re.fullmatch(r"pathmill \d+\.\d+\.\d+\n", pathmill("--version").stdout)


@pytest.mark.parametrize("words, said", [
    ([], "Usage"),
    (["walk"], "'walk' is no command"),
    (["run", "n.h5", "-o", "a.h5"], "NETWORK QUERIES"),
    (["run", "n.h5", "q.h5"], "-o"),
    (["run", "absent.h5", "q.h5", "-o", "a.h5"], "absent.h5"),
])
def test_a_wrong_command_line(pathmill, words, said):
    assert said in pathmill(*words, code=2).stderr
    assert list(Path().iterdir()) == []


@pytest.mark.parametrize("option, value", [
    ("--thread", "2"), ("--threads", "0"), ("--threads", "1.5"), ("--effort", "-1"), ("--memory", "lots"),
    ("--memory", "G"), ("--shard", "4/4"), ("--shard", "1"), ("--kernel", "magic"), ("--kind", "nice"),
    ("--checkpoint-every", "soon"), ("--max-hops", "2.5"), ("--sum", "a,,b"),
])
def test_a_bad_option_is_named(pathmill, roads, option, value):
    assert option in pathmill("run", *roads.inputs, "-o", "a.h5", option, value, code=2).stderr


@pytest.mark.plain_build
@pytest.mark.parametrize("size", ["512M", "0.5G", "512MiB", "512 mb", "536870912"])
def test_spellings_of_a_size(pathmill, contacts, size):
    assert "within 512 MiB" in pathmill("run", *contacts.inputs, "-o", "a.h5", "--memory", size).stderr


def test_config_gives_way_to_the_command_line(pathmill, roads):
    Path("q.csv").write_text("source,target\n0,1000\n")
    Path("site.ini").write_bytes(b"\xef\xbb\xbf# nightly\r\nthreads = 3\r\nshards = 64\r\nno_paths = true\r\n"
                                 b"output = 'my answers.h5'\r\n[run]\r\nthreads = 5\r\nslack = 0.1\r\n"
                                 b"[submit]\r\nkind = front\r\n")
    words = ["run", roads.network, "q.csv", "--config", "site.ini"]
    assert "on 5 threads" in pathmill(*words).stderr
    assert list(read_answers("my answers.h5").kind) == ["budget"]
    assert "on 1 thread" in pathmill(*words, "--threads=1").stderr


@pytest.mark.parametrize("text, said", [("thraeds = 2", "thraeds"), ("threads 2", "name = value"),
                                        ("strict = maybe", "true or false"),
                                        ("[run]\nshards = 2", "run.shards")])
def test_a_bad_config_is_refused(pathmill, roads, text, said):
    Path("site.ini").write_text(text)
    message = pathmill("run", *roads.inputs, "-o", "a.h5", "--config", "site.ini", code=2).stderr
    assert "site.ini" in message and said in message


@pytest.mark.parametrize("text", ["# site\r[run]\rno-paths = true\r", "[Run]\r\nNo_Paths = TRUE\r\n"])
def test_a_config_as_other_editors_save_it(pathmill, roads, text):
    Path("site.ini").write_bytes(text.encode())
    pathmill("run", *roads.inputs, "-o", "a.h5", "--config", "site.ini")
    pathmill("run", *roads.inputs, "-o", "bare.h5", "--no-paths")
    pathmill("run", *roads.inputs, "-o", "whole.h5")
    assert contents("a.h5") == contents("bare.h5") != contents("whole.h5")
