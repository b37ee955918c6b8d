"""The programs of another system's build, beside this one's. .ci/systems names that build."""

import json
import os
import shutil
import subprocess
from pathlib import Path

import jsonschema
import networkx as nx
import pytest

ROOT = Path(__file__).resolve().parents[2]
HERE = ROOT / "build"
OTHER = Path(os.environ["PAGERANK_OTHER_BUILD"])
STORED = ROOT / "tests/stored/5c9a480"
IS_POSIX = "PAGERANK_SYSTEM:STRING=POSIX" in (OTHER / "CMakeCache.txt").read_text()
both_ways = pytest.mark.parametrize(
    ("writer", "reader"), [(HERE, OTHER), (OTHER, HERE)], ids=["there", "back"]
)


@pytest.fixture(autouse=True)
def own_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def run(build, line, *paths, status=0):
    program, *words = line.split()
    emulator = (build / "tests/emulator").read_text().split(";") if build == OTHER else []
    call = [*filter(None, emulator), build / "bin" / program, *words, *paths]
    done = subprocess.run(call, capture_output=True, text=True, timeout=600)
    assert done.returncode == status, done.stderr
    return done.stdout


def rank(build, flags, *paths, status=0):
    line = f"pagerank rank --top=all --format=json {flags}"
    return json.loads(run(build, line, *paths, status=status))["runs"][0]


def distance(found, expected):
    return sum(abs(entry["rank"] - expected[entry["node"]]) for entry in found["top"])


def ranks_of(found):
    return {entry["node"]: entry["rank"] for entry in found["top"]}


def test_the_cards_command_verifies_and_plots():
    card = "bench_pagerank --N=100000 --blocks=2,10,100 --repetitions=1 --out=-"
    own, other = (json.loads(run(build, card)) for build in (HERE, OTHER))
    jsonschema.validate(other, json.loads((ROOT / "docs/report.schema.json").read_text()))
    assert IS_POSIX or other["context"]["simd"].startswith("NEON")
    assert len(other["runs"]) == 7
    for ours, theirs in zip(own["runs"], other["runs"], strict=True):
        assert theirs["verified"] and theirs["graph"] == ours["graph"]
        assert ranks_of(theirs) == pytest.approx(ranks_of(ours), rel=1e-9)
    Path("report.json").write_text(json.dumps(other))
    subprocess.run([ROOT / "scripts/plot.py", "report.json", "--out=plots"], check=True)
    assert Path("plots/by-blocks.png").exists()


@pytest.mark.parametrize("model", ["uniform", "rmat", "web"])
def test_a_seed_gives_the_same_graph(model):
    line = f"pagerank generate --N=20001 --seed=7 --dead-ends=0.1 --model={model} -o -"
    assert run(HERE, line).splitlines() == run(OTHER, line).splitlines() != []


@both_ways
@pytest.mark.parametrize("kind", ["stripes", "sqlite", "csv"])
def test_files_cross(writer, reader, kind):
    graph = nx.relabel_nodes(nx.gnm_random_graph(300, 2000, 1, directed=True), "é {}".format)
    for number, (*_, data) in enumerate(graph.edges(data=True)):
        data["weight"] = (1 + number % 17) / 3e20
    nx.write_weighted_edgelist(graph, "g.tsv", delimiter="\t")
    run(writer, f"pagerank convert g.tsv --weights --blocks=3 -o g.{kind}")
    found = rank(reader, f"g.{kind} --weights --accelerate")
    assert found["verified"] and distance(found, nx.pagerank(graph, tol=1e-14, max_iter=999)) < 1e-8


@both_ways
def test_a_checkpoint_crosses(writer, reader):
    shutil.copy(STORED / "personalized.txt", "seeds")
    graph, job = STORED / "web.stripes", "--personalize=seeds --checkpoint=c"
    rank(writer, f"{job} --max-iterations=5", graph, status=3)
    resumed = rank(reader, job, graph)
    assert resumed["resumed_after"] == 5 and resumed["verified"]


@pytest.mark.skipif(not IS_POSIX, reason="Linux measures all of this")
def test_what_is_not_measured_is_null_or_noted():
    line = "bench_pagerank --N=2000 --blocks=2,4 --storage=file --cache=cold --repetitions=1"
    table = run(OTHER, line, "--out=report.json")
    report = json.loads(Path("report.json").read_text())
    assert report["context"]["caches"] == {"l1": None, "l2": None, "l3": None}
    for found in report["runs"]:
        assert found["peak_rss_bytes"] is found["device_bytes_read_per_iteration"] is None
        assert found["cache"] == "warm" and "cannot drop files" in found["notes"][-1]
    assert "not cold" in table and "peak memory" not in table and "L3" not in table
    subprocess.run([ROOT / "scripts/plot.py", "report.json", "--out=plots"], check=True)
    page = Path("plots/index.html").read_text()
    assert ">nan<" not in page and "not measured" in Path("plots/trade.svg").read_text()
    assert [path.name for path in Path().glob(".*")] == []
