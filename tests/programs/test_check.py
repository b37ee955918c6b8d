"""The command `pagerank check`: the layouts that it reads, its verdicts and its outputs."""

import csv
import gzip
import json
import os
import pty
import signal
import subprocess
from pathlib import Path

import pytest
from planted import as_text, best_first, random_edges, student_ranks
from support import (
    BIN,
    assert_refused,
    checked,
    least_cap,
    measures_memory,
    pagerank,
    peak_mib,
    write,
    write_edges,
)

EDGES = random_edges(0)
RIGHT = student_ranks(EDGES)
LINES = [
    "{} {}",
    "{:>6}  {:.6f}",
    "{}\t\t{}",
    "[{}] [{}]",
    "[{}]\t[{:.9f}]",
    "[{}][{}]",
    "{},  {:.6g}",
    "{};{:.5E}",
    "({},{})",
    "({}, np.float64({}))",
    "[{}, {}]",
    "{}: {}",
    "{}:{}",
    "Node {}: {:.8f}",
    "NodeID: {}, Score: {}",
    "{:.1f} {}",
    "{1} {0}",
]
TITLES = [
    "",
    "/******pagerank_result******/ \nnodeID\tPageRank\n",
    "Top 10 nodes:\n\n",
    "PageRank results\n",
    "Iteration 1: 0.51\nIteration 2: 0.02\n",
]


@pytest.fixture
def graph():
    return write_edges(EDGES)


def verdicts(rows):
    return [row["verdict"] for row in rows]


def test_layouts_that_people_write(graph):
    texts = [
        title + as_text(RIGHT, line, 10) + footer
        for line in LINES
        for title in TITLES
        for footer in ("", f"time: 3.5\n{min(RIGHT)} ms\n")
    ]
    places = list(enumerate(best_first(RIGHT, 10), 1))
    texts += [
        "Rank Node Score\n" + "".join(f"{p} {own} {rank}\n" for p, (own, rank) in places),
        "".join(f"{p}. {own} {rank}\n" for p, (own, rank) in places),
        "".join(f"{p}. Node {own}: {rank}\n" for p, (own, rank) in places),
        ",page,pagerank\n" + "".join(f"{p - 1},{own},{rank}\n" for p, (own, rank) in places),
        "page,score,links\n" + as_text(RIGHT, "{},{},3", 10),
        as_text(RIGHT, "{};{:.8f}", 10).replace(".", ","),
        as_text(RIGHT, "{} {:.8f}", 10).replace(".", ","),
        as_text(RIGHT, top=10).replace("\n", "\r\n").encode("utf-16"),
        gzip.compress(as_text(RIGHT, top=10).encode()),
    ]
    rows = checked(graph, [write(f"{i}", text) for i, text in enumerate(texts)])
    for text, row in zip(texts, rows, strict=True):
        assert (row["verdict"], row["listed"], row["best_agreeing"]) == ("right", 10, 10), text


@pytest.mark.parametrize("ids", ["numbers", "names"])
def test_our_own_outputs_are_right(graph, ids):
    formats = ["table", "tsv", "csv", "brackets"]
    for name in formats:
        pagerank("rank", graph, f"--ids={ids} --top=all --format={name} -o {name}")
    assert verdicts(checked(graph, formats, f"--ids={ids} --top=all")) == ["right"] * 4


def test_names_with_spaces_quotes_and_commas():
    names = {own: f"St. {own}, town" for own in RIGHT}
    write("g.tsv", "".join(f"{names[a]}\t{names[b]}\n" for a, b, _ in EDGES))
    ranks = {names[own]: rank for own, rank in RIGHT.items()}
    lines = ["{} {}", "{}\t\t{}", '"{}",{}', "({!r}, {})", "{}: {}", "[{}] [{}]"]
    files = [write(f"{i}", "Top 10\n" + as_text(ranks, line, 10)) for i, line in enumerate(lines)]
    rows = checked("g.tsv", files)
    assert [(row["verdict"], row["listed"]) for row in rows] == [("right", 10)] * len(lines)


def test_a_score_may_be_off_by_within_and_by_its_digits(graph):
    worst = best_first(RIGHT)[7][0]
    near, far = (
        write(f"{e}", as_text(RIGHT | {worst: RIGHT[worst] * e})) for e in (1.00009, 1.0002)
    )
    coarse = write("coarse", as_text(RIGHT, "{} {:.3f}"))
    rows = checked(graph, near, far, coarse)
    assert verdicts(rows) == ["right", "wrong", "right"]
    assert rows[1]["worst_node"] == str(worst)
    assert rows[1]["worst_error"] == pytest.approx(2e-4, rel=1e-2)
    assert [row["few_digits"] for row in rows] == [False, False, True]
    assert "too few" in rows[2]["remarks"][0]
    assert verdicts(checked(graph, near, far, "--within=1e-3")) == ["right", "right"]
    assert verdicts(checked(graph, near, "--within=1e-5")) == ["wrong"]


def test_a_few_broken_scores_are_named_as_such(graph):
    own = best_first(RIGHT)[5][0]
    stray, broken = (write(f"{v}", as_text(RIGHT | {own: v})) for v in (103689, float("nan")))
    rows = checked(graph, stray, broken)
    assert verdicts(rows) == ["wrong"] * 2
    assert f"All but 1 of its {len(RIGHT)} scores are right." in rows[0]["remarks"]
    said = rows[0]["remarks"][-1]
    assert f"Node '{own}' has 103689 instead of " in said
    assert float(said.split("instead of ")[1].split(". ")[0]) == pytest.approx(RIGHT[own], 1e-4)
    assert "1 score of nan" in rows[1]["remarks"][0]


def test_a_short_score_among_long_ones_is_taken_at_its_word(graph):
    own, rank = best_first(RIGHT)[0]
    [row] = checked(graph, write("r", as_text(RIGHT | {own: round(rank, 3)})))
    assert row["verdict"] == "wrong"


def test_the_exact_ranks_hold_on_a_small_part_that_converges_slowly():
    """The total error is tiny long before these two nodes, which swap their rank, are right."""
    ring = "".join(f"{node} {(node + 1) % 200_000}\n" for node in range(200_000))
    write("g.txt", ring + "200000 200001\n200001 200000\n200002 200000\n")
    # In units of 1/N: c = 0.15, a = 0.15 + 0.85 (b + c), and b = 0.15 + 0.85 a.
    a = (0.15 + 0.85 * 0.3) / (1 - 0.85**2)
    write("r", f"200000 {a / 200_003}\n200001 {(0.15 + 0.85 * a) / 200_003}\n")
    [row] = checked("g.txt r --within=1e-6")
    assert row["verdict"] == "right"


def test_ties_come_in_any_order_and_top_demands_a_count():
    write("g.txt", "1 0\n2 0\n3 0\n0 1\n0 2\n0 3\n")
    hub = (0.15 / 4 + 0.85) / 1.85
    write("r", f"3 {(1 - hub) / 3}\n0 {hub}\n")
    write("headless", f"3 {(1 - hub) / 3}\n")
    right, headless = checked("g.txt r headless")
    assert right["verdict"] == "right" and "Node '0' is missing" in headless["remarks"][0]
    assert verdicts(checked("g.txt r --top=2")) == ["right"]
    [short] = checked("g.txt r --top=100")
    assert short["verdict"] == "wrong" and "2 nodes where 4 are wanted" in short["remarks"][0]


def test_unused_ids_may_be_listed_too(graph):
    everything = dict.fromkeys(range(max(RIGHT)), min(RIGHT.values())) | RIGHT
    strangers = write("strangers", "1000 0.5\n1001 0.5\n")
    row, foreign = checked(graph, write("r", as_text(everything)), strangers)
    assert row["verdict"] == "right" and row["unknown_ids"] == len(everything) - len(RIGHT)
    assert "that the graph lacks" in row["remarks"][0]
    assert foreign["verdict"] == "wrong" and "None of its ids" in foreign["remarks"][0]


def test_one_bad_file_does_not_stop_the_others(graph):
    good, first = as_text(RIGHT), min(RIGHT)
    bad = {
        "empty": ("", "no id with a score"),
        "prose": ("Segmentation fault\n", "no id with a score"),
        "cut": (f"{good}{first}", "score of"),
        "word": (f"{good}{first} None\n", "'None' is not a number"),
        "wide": (f"{good}{first} 0.1 0.2\n", "expected an id and a value"),
    }
    files = [write(name, text) for name, (text, _) in bad.items()]
    *rows, absent, folder, last = checked(graph, files, "absent .", write("good", good))
    assert verdicts([*rows, absent, folder, last]) == ["unreadable"] * 7 + ["right"]
    for row in rows:
        assert bad[row["file"]][1] in row["remarks"][0]


def test_table_and_csv_keep_a_files_name_as_text(graph):
    name = write("=1+1\x1b[2J", as_text(student_ranks(EDGES, {"steps": 2, "beta": 0.8})))
    table = pagerank("check", graph, name, status=1).stdout
    assert "\x1b" not in table and "beta, steps" in table and "--iterations=2" in table
    pagerank("check", graph, name, write("good", as_text(RIGHT)), "-o marks.csv", status=1)
    with Path("marks.csv").open() as marks:
        first, second = csv.DictReader(marks)
    assert first["file"] == f"'{name}" and first["causes"] == "beta steps"
    assert (second["verdict"], second["best_agreeing"], second["best"]) == ("right", "100", "100")


def test_graphs_from_pipes_and_stores_and_with_seeds(graph):
    backwards = write("backwards", as_text(student_ranks(EDGES, {"reversed": None})))
    pagerank("convert", graph, "-o g.stripes")
    for [row] in (
        checked("-", backwards, input=graph.read_text()),
        checked("g.stripes", backwards, "--storage=file --ranks=file --blocks=3"),
        checked(graph, "- --kernel=plain --memory=40M", input=backwards.read_text()),
    ):
        assert [cause["cause"] for cause in row["causes"]] == ["reversed"]
    # From node 5 a walk goes on to 9 or starts again.
    write("r", f"5 {1 / 1.85}\n9 {0.85 / 1.85}\n7 1e-30\n")
    write("seeds", "5 1\n")
    assert verdicts(checked(write("g", "5 9\n7 5\n"), "r --personalize=seeds")) == ["right"]
    assert verdicts(checked("g r")) == ["wrong"]


def test_a_loose_stopping_rule_does_not_loosen_the_check(graph):
    pagerank("rank", graph, "--epsilon=0.01 -o r")
    done = pagerank("check", graph, "r --epsilon=0.01", status=1)
    assert "--epsilon is ignored" in done.stderr and "steps" in done.stdout


@pytest.mark.parametrize(
    ("words", "status", "phrase"),
    [
        ("g.txt", 2, "FILE is required"),
        ("g.txt r --within=0", 2, "within must be"),
        ("g.txt r -o r", 2, "is also read"),
        ("- -", 2, "only once"),
        ("absent r", 1, "absent"),
    ],
)
def test_wrong_calls(graph, words, status, phrase):
    write("r", "1 1\n")
    assert_refused(pagerank("check", words, status=status), phrase)
    assert Path("r").read_text() == "1 1\n"


@measures_memory
def test_the_search_keeps_to_the_least_memory_cap():
    pagerank("generate --N=400000 --degree=0:2 -o g.txt")
    pagerank("rank g.txt --undirected --iterations=3 --top=all -o r")
    cap = least_cap("check g.txt r")
    while (done := pagerank(f"check g.txt r --memory={cap}M", status=None)).returncode == 2:
        cap = int(done.stderr.split()[-1].removesuffix("M"))
    assert peak_mib(f"check g.txt r --memory={cap + 4}M -o found.json", status=1) <= cap + 4
    [row] = json.loads(Path("found.json").read_text())["files"]
    assert [cause["cause"] for cause in row["causes"]] == ["undirected", "steps"]


def test_the_search_shows_progress_and_can_be_interrupted():
    # A long path never lets the walk come to rest, so the search lasts.
    write("g.txt", "".join(f"{node} {node + 1}\n" for node in range(300_000)))
    files = [write(f"r{i}", "1 0.51234\n2 0.21234\n3 0.11234\n") for i in range(200)]
    terminal, its_end = pty.openpty()
    words = [BIN / "pagerank", "check", "g.txt", *files, "-o", "marks.csv"]
    with subprocess.Popen(words, stderr=its_end) as process:
        os.close(its_end)
        shown = b""
        while b"looking for causes" not in shown:
            shown += os.read(terminal, 4096)
        process.send_signal(signal.SIGINT)
    os.close(terminal)
    assert process.returncode == -signal.SIGINT and not Path("marks.csv").exists()


def test_published_result_files(data):
    """What each must give was read from the code of the program that wrote it."""
    folder = data / "results"
    if not folder.is_dir():
        pytest.skip("the folder of public test data has no result files")
    for case in json.loads((folder / "cases.json").read_text())["cases"]:
        [row] = checked(folder / case["graph"], folder / case["file"], "--duplicates=count")
        assert (row["verdict"] == "right") == (case["must"] == "right"), case
        assert sorted(cause["cause"] for cause in row["causes"]) == case.get("causes", []), case
