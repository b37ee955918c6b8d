import csv
import io
import json
import os
import pty
import subprocess
from pathlib import Path

import pytest
from support import BIN, assert_refused, bench, call, pagerank, rank, ranks, ranks_of, stats, write

NAMES = ["=1+1", 'say "hi", twice', "\x1b[2Jred", "two\nlines", "#tag", "東京", "\x9b31m"]


@pytest.fixture
def named():
    with Path("g.csv").open("w", newline="", encoding="utf-8") as file:
        rows = [("source", "target"), *zip(NAMES, NAMES[1:] + NAMES[:1], strict=True)]
        csv.writer(file, quoting=csv.QUOTE_ALL).writerows(rows)
    return "g.csv"


def on_terminal(*words, program="pagerank"):
    ours, theirs = pty.openpty()
    call(BIN / program, *words, stdout=theirs, status=None)
    os.close(theirs)
    with os.fdopen(ours, "rb", buffering=0) as terminal:
        return terminal.read(65536).decode()


@pytest.fixture(params=["", "--queries=q.csv"])
def ranking(request, named):
    """A command that ranks all names. With queries, each name also names one of those."""
    with Path("q.csv").open("w", newline="", encoding="utf-8") as file:
        rows = [("query", "id", "value"), *((name, name, 1) for name in NAMES)]
        csv.writer(file, quoting=csv.QUOTE_ALL).writerows(rows)
    return f"rank {named} --top=all {request.param}"


def test_names_stay_text_in_csv(ranking):
    header, *rows = csv.reader(io.StringIO(pagerank(ranking, "--format=csv").stdout))
    assert {len(row) for row in rows} == {len(header)}
    for column in range(len(header) - 1):
        assert {row[column] for row in rows} == {"'=1+1", *NAMES[1:]}


def test_names_stay_text_in_json(named):
    assert set(ranks(named)) == set(NAMES)
    assert {entry["node"] for entry in stats(named, "--per-node")["per_node"]} == set(NAMES)
    assert set(ranks_of(bench(f"--input={named} --blocks=1")[0])) == set(NAMES)


def test_names_stay_one_field_in_tsv(ranking):
    rows = [line.split("\t") for line in pagerank(ranking, "--format=tsv").stdout.splitlines()]
    assert {len(row) for row in rows} == {3 if "queries" in ranking else 2}


def assert_harmless(shown):
    assert "red" in shown and "\x1b" not in shown and "\x9b" not in shown


@pytest.mark.parametrize("form", ["table", "tsv", "csv", "json", "brackets"])
def test_ranked_names_do_not_command_the_terminal(ranking, form):
    if form in ("json", "brackets") and "queries" in ranking:
        assert_refused(pagerank(ranking, f"--format={form}", status=2), f"not {form}")
    else:
        assert_harmless(on_terminal(ranking, f"--format={form}"))


def test_names_do_not_command_the_terminal_in_other_commands(named):
    for form in ("table", "json"):
        assert_harmless(on_terminal("stats --per-node", named, f"--format={form}"))
        write("mine.csv", f'id,rank\n"{NAMES[2]}",0.9\n{NAMES[0]},0.1\n')
        assert_harmless(on_terminal("check", named, "mine.csv", f"--format={form}"))
    flags = f"--input={named} --blocks=1 --repetitions=1 --beta=0.5,0.85 --out=r.json"
    assert_harmless(on_terminal(flags, program="bench_pagerank"))


def test_converted_names_read_back_or_are_harmless(named):
    assert "'=1+1' as a formula" in pagerank("convert", named, "-o copy.csv").stderr
    pagerank("convert", named, "-o g.triplets")
    assert_harmless(Path("g.triplets").read_text())


def test_a_carriage_return_in_a_quoted_name_is_kept():
    assert set(ranks(write("g.csv", 'source,target\n"a\rb","c\r\nd"\n'))) == {"a\rb", "c\r\nd"}


def test_a_name_that_belies_its_content_is_warned_of(stripes):
    for name in ("g.npz", "g.sg"):
        assert "whatever its name says" in pagerank("generate --N=100 -o", name).stderr
        assert stats(name)["nodes"] == 100
    assert "whatever its name says" in pagerank("rank", stripes, "-o r.npy").stderr
    done = call(BIN / "bench_pagerank", "--N=100 --blocks=1 --repetitions=1 --out=a.csv")
    assert "the report is JSON" in done.stderr and json.loads(Path("a.csv").read_text())["runs"]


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


def test_slow_convergence_names_the_flag_that_helps():
    command = "--undirected --beta=0.99", write("g", "0 1\n1 2\n")
    assert "--accelerate" in pagerank("rank", *command, status=3).stderr
    assert rank(*command, "--accelerate")["converged"]


def test_nodes_that_no_seed_reaches_get_no_rank():
    command = write("g", "0 1\n1 0\n2 3\n3 2\n"), "--personalize", write("seed", "0 1\n")
    assert [ranks(*command)[node] for node in (2, 3)] == [0, 0]
    # A fixed number of iterations starts from equal ranks, as the textbook's does.
    assert ranks(*command, "--iterations=1")[2] == pytest.approx(0.85 / 4)


def test_the_summary_says_that_an_edge_list_was_read_as_directed():
    assert "read as directed (--undirected" in pagerank("rank", write("g", "0 1\n1 2\n")).stderr
    assert "read as directed" not in pagerank("rank g --undirected").stderr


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
    del found["checksum"], found["histograms"]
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
