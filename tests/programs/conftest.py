import signal

import pytest
from support import DATA, in_ram, pagerank, write_weighted_graph

# A shell's background job ignores SIGINT, and the programs under test would inherit that.
signal.signal(signal.SIGINT, signal.default_int_handler)


@pytest.fixture(autouse=True)
def own_folders(tmp_path, monkeypatch):
    """Every test runs in an empty folder, and must leave its scratch folder empty."""
    for name in ("cwd", "scratch"):
        (tmp_path / name).mkdir()
    monkeypatch.chdir(tmp_path / "cwd")
    monkeypatch.setenv("TMPDIR", str(tmp_path / "scratch"))
    yield
    assert not list((tmp_path / "scratch").iterdir())
    assert not list((tmp_path / "cwd").glob(".*"))


@pytest.fixture
def data():
    if DATA is None:
        pytest.skip("PAGERANK_DATA_DIR does not name the folder of public test data")
    return DATA


@pytest.fixture
def wiki(data):
    return data / "wiki-vote/WikiData.txt"


@pytest.fixture
def tmpfs():
    if not in_ram("/dev/shm"):
        pytest.skip("there is no tmpfs at hand")
    return "/dev/shm"


@pytest.fixture
def stripes():
    pagerank("generate --N=5000 --dead-ends=0.1 --blocks=4 -o g.stripes")
    return "g.stripes"


@pytest.fixture(params=["wiki", "generated", "weighted and personalized"])
def job(request):
    """The words that follow `pagerank rank`."""
    if request.param == "wiki":
        return [request.getfixturevalue("wiki")]
    if request.param == "generated":
        # More nodes than one window holds.
        pagerank("generate --N=70001 --degree=0:3 -o g.stripes")
        return ["g.stripes", "-e", "1e-4"]
    write_weighted_graph()
    return ["weighted.txt", "--weights", "--personalize=wishes.txt", "--dangling=ends.txt"]
