"""Fixtures that every command-line test shares. Plain helpers are in support.py."""
import os
import sys
from pathlib import Path

import pytest

sys.path.insert(0, str(Path(__file__).parent))
pytest.register_assert_rewrite("support")

import support  # noqa: E402


@pytest.fixture
def pathmill(tmp_path, monkeypatch):
    """Runs the program in a fresh current folder: pathmill("run", ..., code=2).stderr"""
    monkeypatch.chdir(tmp_path)
    return support.pathmill


@pytest.fixture(scope="session")
def test_data():
    """The folder of real networks."""
    if not os.environ.get("PATHMILL_TEST_DATA"):
        pytest.skip("PATHMILL_TEST_DATA is not set")
    return Path(os.environ["PATHMILL_TEST_DATA"])
