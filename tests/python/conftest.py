import os
import warnings
from pathlib import Path

import pytest

import pagerank


@pytest.fixture(autouse=True)
def quiet_and_tidy(tmp_path, monkeypatch, capfd):
    """Every test runs in an empty folder, prints nothing, and gets no unexpected warning."""
    monkeypatch.chdir(tmp_path)
    with warnings.catch_warnings():
        warnings.simplefilter("error", pagerank.InputWarning)
        yield
    assert tuple(capfd.readouterr()) == ("", "")


@pytest.fixture
def data():
    if not os.environ.get("PAGERANK_DATA_DIR"):
        pytest.skip("PAGERANK_DATA_DIR does not name the folder of public test data")
    return Path(os.environ["PAGERANK_DATA_DIR"])
