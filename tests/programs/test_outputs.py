import csv
import io
import os
import pty
import subprocess
from pathlib import Path

import pytest
from support import BIN, assert_refused, call, pagerank, rank, ranks, stats, write

NAMES = ["=1+1", 'say "hi", twice', "\x1b[2Jred", "two\nlines", "#tag", "東京", "\x9b31m"]


@pytest.fixture
def named():
    with Path("g.csv").open("w", newline="", encoding="utf-8") as file:
        rows = [("source", "target"), *zip(NAMES, NAMES[1:] + NAMES[:1], strict=True)]
        csv.writer(file, quoting=csv.QUOTE_ALL).writerows(rows)
    return "g.csv"


def on_terminal(*words):
    ours, theirs = pty.openpty()
    pagerank(*words, stdout=theirs)
    os.close(theirs)
    with os.fdopen(ours, "rb", buffering=0) as terminal:
        return terminal.read(65536).decode()


def test_names_stay_text(named):
    assert set(ranks(named)) == set(NAMES)
    rows = list(csv.reader(io.StringIO(pagerank("rank --format=csv", named).stdout)))
    assert {row[0] for row in rows[1:]} == {"'=1+1", *NAMES[1:]}
    shown = [
        on_terminal("rank", named, f"--format={name}")
        for name in ("table", "tsv", "csv", "json", "brackets")
    ]
    for text in [*shown, on_terminal("stats --per-node", named)]:
        assert "red" in text and "\x1b" not in text and "\x9b" not in text


def test_format_follows_terminal_and_extension(stripes):
    assert on_terminal("rank", stripes).split()[:3] == ["#", "rank", "node"]
    lines = (line.split("\t") for line in pagerank("rank --top=all", stripes).stdout.splitlines())
    assert {int(node): float(value) for node, value in lines} == ranks(stripes)
    for name, start in (("r.csv", "id,rank\n"), ("r.json", "{"), ("r.brackets", "[")):
        pagerank("rank", stripes, "-o", name)
        assert Path(name).read_text().startswith(start)


@pytest.mark.parametrize("name", ["r.tsv", "r.csv", "r.brackets"])
def test_warm_start_from_own_output(stripes, name):
    pagerank("rank --top=all", stripes, "-o", name)
    assert rank(stripes, "-e 1e-5 --start", name)["iterations"] == 1


def test_closed_pipe_ends_quietly(stripes):
    command = [BIN / "pagerank", "rank", stripes, "--top=all", "--quiet"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        process.stdout.close()
        assert (process.stderr.read(), process.wait()) == (b"", 0)


def test_full_device_is_an_error(stripes):
    with Path("/dev/full").open("w") as full:
        assert_refused(pagerank("rank", stripes, stdout=full, status=1), "No space left")


def test_unconverged_results_are_written_and_marked(stripes):
    run = rank(stripes, "--max-iterations=2", status=3)
    assert (run["converged"], len(run["top"])) == (False, 5000)
    assert rank(stripes, "--iterations=2")["top"] == run["top"]


def test_input_is_never_overwritten():
    graph = write("g.txt", "0 1\n")
    assert_refused(pagerank("rank g.txt -o ./g.txt", status=2), "also read")
    assert graph.read_text() == "0 1\n"
    write("g.v", "5\n")
    assert_refused(pagerank("rank", write("g.e", "0 1\n"), "-o g.v", status=2), "also read")
    assert_refused(pagerank("rank g.txt --checkpoint=c -o ./c", status=2), "also read")
    for flag in ("--out=g.txt", "--benchmark_out=g.txt"):
        assert_refused(call(BIN / "bench_pagerank", "--input=g.txt", flag, status=2), "also read")


def test_appending_to_an_inherited_file():
    with write("log", "keep\n").open("a") as log:
        pagerank("rank", write("g", "0 1\n"), "--top=1 -o /dev/fd/1", stdout=log)
    assert Path("log").read_text().startswith("keep\n1\t0.649")


@pytest.mark.parametrize("name", ["c.stripes", "c.sqlite", "c.txt", "c.csv"])
def test_convert_keeps_names_ids_and_weights(named, name):
    for source in (named, write("w", f"{2**64 - 1} 5 0.1\n5 {2**40} 1e-3\n5 5 7\n")):
        flags = "" if source == named else "--weights"
        pagerank("convert", source, flags, "--blocks=2 -o", name)
        assert stats(name, flags, "--per-node") == stats(source, flags, "--per-node")
        assert ranks(name, flags) == pytest.approx(ranks(source, flags), abs=1e-15)


def test_generate_gives_one_graph_in_every_format():
    checksums = set()
    for name in ("g.stripes", "g.sqlite", "g.mtx", "g.txt"):
        pagerank("generate --N=500 --seed=3 -o", name)
        checksums.add(stats(name)["checksum"])
    assert len(checksums) == 1


def test_blocks_of_a_format_without_them_are_named_as_ignored():
    assert "blocks are ignored" in pagerank("generate --N=50 --blocks=2 -o g.txt").stderr
    assert "ignored" not in pagerank("generate --N=50 --blocks=2 -o g.stripes").stderr


@pytest.mark.parametrize("name", ["g.adj", "g.metis", "g.gr", "g.json"])
def test_names_of_formats_that_are_not_written(name):
    assert_refused(pagerank("generate --N=50 -o", name, status=2), "not written")
    assert not Path(name).exists()


def test_unknown_command():
    assert_refused(pagerank("graph.txt", status=2), "'graph.txt' is not a command", "rank")


def test_triplets():
    pagerank(
        "convert", write("g", "0 1\n0 2\n0 3\n1 0\n2 3\n3 0\n3 1\n"), "--blocks=2 -o g.triplets"
    )
    assert Path("g.triplets").read_text().splitlines()[1:] == [
        "# stripe 0: destinations 0 to 1",
        *("0\t3\t1", "1\t1\t0", "3\t2\t0 1"),
        "# stripe 1: destinations 2 to 3",
        *("0\t3\t2 3", "2\t1\t3"),
    ]


def test_stats():
    found = stats(write("g", "1 2\n1 2\n1 1\n1 9\n2 9\n"))
    del found["checksum"]
    assert found == {
        "nodes": 3,
        "edges": 4,
        "nodes_with_out_links": 2,
        "dead_ends": 1,
        "self_loops": 1,
        "duplicates": 1,
        "min_id": 1,
        "max_id": 9,
        "out_degree": {"min": 0, "median": 1, "mean": 4 / 3, "max": 3},
        "in_degree": {"min": 1, "median": 1, "mean": 4 / 3, "max": 2},
    }


def test_dangling_leads_the_dead_ends_rank():
    # Node 1 is the dead end. With its rank led back to itself, node 0 keeps only its teleport.
    graph, back = write("g", "0 1\n"), write("d", "1 1\n")
    assert ranks(graph, "--dangling", back) == pytest.approx({0: 0.075, 1: 0.925}, abs=1e-9)
    assert_refused(pagerank("rank g --dangling d -o d", status=2), "also read")
    assert_refused(pagerank("rank g --dangling", write("d", "9 1\n"), status=1), "unknown id")
