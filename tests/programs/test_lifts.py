"""--like, and the histograms that tell one graph from another."""

import json
import random
import sys
from collections import Counter
from pathlib import Path

import pytest
from mpi_support import bench_on, needs_mpi
from support import (
    BIN,
    DATA,
    ROOT,
    assert_refused,
    bench,
    call,
    checked,
    least_cap,
    measures_memory,
    pagerank,
    peak_mib,
    rank,
    stats,
    write,
    write_weighted_graph,
)


def write_original(name="g.txt", nodes=500):
    """It has hubs, short and long links, dead ends and self-loops, and depends on no library."""
    edges = {(u, (u * u * k + k) % (nodes // k)) for u in range(nodes) for k in (1, 7, 40) if u % 9}
    edges |= {(u, u + 1) for u in range(nodes - 1) if u % 9} | {(1, 0)}
    write(name, "".join(f"{u} {v}\n" for u, v in sorted(edges)))
    return edges


def edges_in(name):
    return [tuple(map(int, line.split()[:2])) for line in Path(name).read_text().splitlines()]


def histogram(values, unit=1):
    counts = Counter(int(value / unit).bit_length() for value in values)
    return [[(1 << entry) // 2 * unit, counts[entry]] for entry in range(max(counts) + 1)]


def histograms_of(edges, nodes):
    out, into = Counter(u for u, _ in edges), Counter(v for _, v in edges)
    return {
        "out_degree": histogram(out[node] for node in range(nodes)),
        "in_degree": histogram(into[node] for node in range(nodes)),
        "link_length": histogram(abs(u - v) for u, v in edges),
    }


@pytest.mark.parametrize(
    ("flags", "checksum"),
    [
        ("--N=1e4", "bede43bb5ffbe508"),
        ("--N=1e4 --seed=2", "ec7fd2caae592462"),
        ("--N=2e5 --undirected", "60d8e717805dd971"),
    ],
)
def test_seeded_lifts_are_pinned(flags, checksum):
    write_original()
    assert checksum in pagerank("generate --like=g.txt -o l.stripes", flags).stderr


def test_a_lift_depends_on_the_graph_and_the_seed_alone():
    edges = write_original()
    said = pagerank("generate --like=g.txt --N=70200 -o l.txt").stderr
    assert "rounded to 70000, which is 140 copies of 500 nodes" in said
    lifted = edges_in("l.txt")
    assert Counter((u % 500, v % 500) for u, v in lifted) == dict.fromkeys(edges, 140)
    shuffled = random.Random(1).sample(sorted(edges), len(edges))
    write("shuffled.csv", "".join(f"{3 * u},{3 * v}\n" for u, v in shuffled))
    pagerank("convert g.txt --blocks=7 -o g.sqlite")
    runs = bench(
        "--like=g.txt --like=shuffled.csv --like=g.sqlite --N=70200 --threads=1,3",
        "--storage=memory,file --iterations=1",
    )
    assert {run["graph"]["checksum"] for run in runs} == {stats("l.txt")["checksum"]}
    assert runs[0]["graph"]["source"] == "like-g.txt" and runs[0]["graph"]["copies"] == 140


def test_the_benchmark_sets_other_graphs_beside_a_weighted_lift():
    write_weighted_graph()
    flags = "--like=weighted.txt --input=weighted.txt --weights --N=2e4 --model=web --degree=3"
    done = call(BIN / "bench_pagerank", flags, "--repetitions=1 --out=-")
    report = json.loads(done.stdout)
    lift, web, real = report["runs"]
    assert lift["graph"]["weighted"] and done.stderr.count("is rounded to") == 1
    assert done.stderr.count("A lift numbers its nodes anew") == 1
    assert lift["residuals"] == pytest.approx(real["residuals"], abs=1e-14)
    assert 0 < lift["distance_to_known_ranks"] <= lift["error_bound"] * 1.01
    assert web["distance_to_known_ranks"] is real["graph"]["copies"] is None
    opening = report["findings"][0]
    assert f"like-weighted.txt:{lift['graph']['nodes']} is a close stand-in" in opening
    assert "web:20000 is a poor stand-in for weighted.txt" in opening


@pytest.mark.parametrize(
    ("words", "phrase"),
    [
        ("generate --like=g.txt --degree=6:15 -o l", "--degree cannot apply"),
        ("generate --like=g.txt --model=uniform -o l", "--model cannot apply"),
        ("generate --like=g.txt --N=4294967295 -o l", "from 1 to 4294967000"),
        ("generate --like=g.txt -o g.txt", "is also read"),
        ("generate --like= -o l", "--like"),
        ("generate --weights -o l", "need --like"),
        ("bench --like=g.txt --dead-ends=0.1", "--dead-ends cannot apply"),
        ("bench --like=g.txt --route=split", "--route cannot apply"),
        ("bench --like=g.txt --N=1e3,1e19", "N must be"),
        ("bench --like=g.txt --N=100 --blocks=501", "more blocks"),
        ("bench --like=g.txt --out=g.txt", "is also read"),
        ("bench --like=-", "must be a file"),
    ],
)
def test_wrong_calls(words, phrase):
    edges = write_original()
    name, flags = words.split(" ", 1)
    program = [BIN / "bench_pagerank"] if name == "bench" else [BIN / "pagerank", name]
    assert_refused(call(program, flags, status=2), phrase)
    assert set(edges_in("g.txt")) == edges and not Path("l").exists()


def test_ties_upset_neither_check_nor_compare():
    write_original()
    pagerank("generate --like=g.txt --N=1e5 -o l.txt")
    pagerank("rank l.txt --top=100 --precision=single --epsilon=1e-7 --accelerate -o r")
    [row] = checked("l.txt r --top=100")
    assert (row["verdict"], row["best_agreeing"]) == ("right", 100)

    call(BIN / "bench_pagerank", "--like=g.txt --N=1e5 --repetitions=1 --out=old.json")
    report = json.loads(Path("old.json").read_text())
    for entry in report["runs"][0]["top"]:
        entry["node"] = (entry["node"] + 50_000) % 100_000  # This is another copy of it.
    write("new.json", json.dumps(report))
    assert (
        "agree" in call([sys.executable, ROOT / "scripts/compare.py"], "old.json new.json").stdout
    )


def test_another_program_is_checked_on_a_lift():
    write_original()
    mine = f"--program=mine={BIN}/my_pagerank {{graph}} {{nodes}} {{beta}} {{epsilon}} 1"
    done = call(BIN / "bench_pagerank", "--like=g.txt --N=2000 --repetitions=1 --out=-", [mine])
    report = json.loads(done.stdout)
    assert report["programs"][0]["graph"] == report["runs"][0]["graph"]


@measures_memory
def test_the_original_counts_towards_the_memory_cap():
    pagerank("generate --N=4e5 -o g.stripes")
    flags = "--like=g.stripes --N=2e6"
    cap = least_cap("generate -o l.stripes", flags)
    words = "generate -o l.stripes " + flags
    while (done := pagerank(words, f"--memory={cap}M", status=None)).returncode == 2:
        cap = int(done.stderr.split()[-1].removesuffix("M"))
    assert peak_mib(words, f"--memory={cap}M") <= cap
    [run] = bench(flags, f"--memory={cap + 8}M --iterations=2")
    assert run["storage"] == "file" and run["peak_rss_bytes"] <= (cap + 8) << 20


def test_histograms_are_those_of_the_edges_in_every_layout():
    edges = write_original(nodes=3000)
    expected = histograms_of(edges, 3000)
    assert stats("g.txt")["histograms"] == expected
    dead_ends, ones, twos = (count for _, count in expected["out_degree"][:3])
    line = f"nodes by out degree   0: {dead_ends}, {f'1: {ones}, ' * bool(ones)}2-3: {twos}"
    assert line in pagerank("stats g.txt").stdout
    ranked = rank("g.txt")
    expected["rank"] = histogram((3000 * entry["rank"] for entry in ranked["top"]), 1 / 8)
    layouts = "--blocks=auto,7 --kernel=tuned,plain --storage=memory,file --ranks=memory,file"
    runs = [ranked, *bench("--input=g.txt", layouts)]
    assert {"pull", "csr", "plain", "filter", "direct"} <= {run["kernel"] for run in runs}
    assert all(run["histograms"] == expected for run in runs)


@needs_mpi
@pytest.mark.parametrize("original", ["weighted.txt --weights", "g.stripes"])
def test_processes_make_the_same_lift_and_histograms(original):
    write_weighted_graph()
    pagerank("generate --N=40000 --model=web --degree=3 -o g.stripes")
    flags = f"--like={original} --N=1.2e5 --iterations=3"
    [alone], [shared] = bench(flags), bench_on(3, flags)
    assert (shared["graph"], shared["histograms"]) == (alone["graph"], alone["histograms"])
    assert shared["distance_to_known_ranks"] == pytest.approx(alone["distance_to_known_ranks"])


@pytest.mark.skipif(not DATA, reason="PAGERANK_DATA_DIR does not name the folder of public data")
def test_wiki_data_takes_26_iterations_at_any_size():
    flags = "--N=1e4,1e5 --blocks=2,100 --method=block-stripe"
    runs = bench("--like", DATA / "wiki-vote/WikiData.txt", flags)
    assert [run["iterations"] for run in runs] == [26] * 4
