"""Figures that others have published."""

import gzip
import json
import re
from pathlib import Path

import pytest
from support import BIN, ROOT, SANITIZED, bench, call, pagerank, rank, ranks, stats, write

WIKI_FIGURES = [
    (0.85, 1e-9, 26, "1.07315 0.335084 0.0874721", "4037 0.00460717 15 0.00367986 6634 0.00358685"),
    (0.8, 1e-9, 24, "1.01002 0.296822 0.0729261", "4037 0.00451539 15 0.00354166 6634 0.0032586"),
    (0.9, 1e-9, 28, "1.13627 0.375665 0.103834", "4037 0.00468003 6634 0.00395283 15 0.00380942"),
    (0.85, 1e-7, 19, "1.07315 0.335084 0.0874721", "4037 0.00460717 15 0.00367986 6634 0.00358685"),
    (0.85, 1e-5, 13, "1.07315 0.335084 0.0874721", "4037 0.00460717 15 0.00367987 6634 0.00358652"),
]


@pytest.mark.parametrize(("beta", "epsilon", "iterations", "residuals", "top"), WIKI_FIGURES)
def test_wiki_figures(wiki, beta, epsilon, iterations, residuals, top):
    (run,) = bench("--input", wiki, f"-b {beta} -e {epsilon} --top=3")
    assert run["iterations"] == iterations
    assert " ".join(f"{residual:.6g}" for residual in run["residuals"][:3]) == residuals
    assert " ".join(f"{entry['node']} {entry['rank']:.6g}" for entry in run["top"]) == top


@pytest.mark.parametrize("method", ["block-stripe", "block-based", "unblocked"])
def test_every_wiki_rank(wiki, method):
    text = (wiki.parent / "published-ranks.txt").read_text()
    published = {
        int(node): float(value) for node, value in re.findall(r"\[(\d+)\] +\[(.+)\]", text)
    }
    assert len(published) == 7115
    layouts = {1: 7115, 50: 143, 100: 72, 500: 15, 7115: 1}
    if SANITIZED and method == "block-based":
        del layouts[1]  # Twenty billion instrumented loads.
    for size, blocks in {0: 1}.items() if method == "unblocked" else layouts.items():
        run = rank(wiki, f"--method={method}", f"-n {size}" if size else "")
        assert (run["blocks"], run["iterations"]) == (blocks, 26)
        assert {entry["node"]: float(f"{entry['rank']:.6g}") for entry in run["top"]} == published


def test_brackets_are_the_published_lines(wiki):
    published = (wiki.parent / "published-ranks.txt").read_text().splitlines()[:100]
    for path in (wiki, wiki.parent / "Wiki-Vote.txt"):
        assert pagerank("rank --top=100 --format=brackets", path).stdout.splitlines() == published


def test_acceleration_saves_sweeps_on_wiki(wiki):
    run = rank(wiki, "--accelerate")
    assert run["iterations"] < 26
    assert run["error_bound"] <= 0.85 * 1e-9 / 0.15


def test_synthetic_residuals():
    by_l1, by_l2 = bench("--N=100000 --beta=0.8 --epsilon=0.01 --norm=l1,l2")
    assert by_l1["residuals"] == pytest.approx([0.2056, 0.0520, 0.0134, 0.00346], rel=0.04)
    assert by_l1["top"][0]["rank"] == pytest.approx(2.4e-5, rel=0.15)
    assert by_l2["iterations"] == 1


@pytest.mark.parametrize(
    ("name", "flags", "expected"),
    [
        (
            "wiki-vote/Wiki-Vote.txt",
            "",
            {
                "nodes": 7115,
                "edges": 103689,
                "dead_ends": 1005,
                "nodes_with_out_links": 6110,
                "min_id": 3,
                "max_id": 8297,
            },
        ),
        ("ldbc/dir-input", "--input-format=adjacency", {"nodes": 50, "edges": 246}),
        ("ldbc/example-directed.e", "", {"nodes": 10, "edges": 17}),
        ("formats/p2p-Gnutella08.txt.gz", "", {"nodes": 6301, "edges": 20777, "dead_ends": 3836}),
        ("formats/email-Eu-core.txt", "", {"nodes": 1005, "edges": 25571, "self_loops": 642}),
        ("formats/out.opsahl-usairport", "--weights", {"nodes": 1574, "edges": 28236}),
        ("formats/web-polblogs.mtx", "", {"nodes": 643, "edges": 2 * 2280}),
        ("formats/karate.mtx", "", {"nodes": 34, "edges": 2 * 78}),
        ("formats/west0067.mtx", "", {"nodes": 67}),
        ("formats/ldbc-directed-example.mtx", "", {"nodes": 10, "edges": 17}),
        ("formats/4.el", "--duplicates=count", {"nodes": 13, "edges": 256}),
        ("formats/4.gr", "--duplicates=count", {"nodes": 14, "edges": 256}),
        ("formats/jazz.graph", "", {"nodes": 198, "edges": 2 * 2742}),
        ("large/cnr-2000.txt.gz", "", {"nodes": 325557, "edges": 3216152, "dead_ends": 78056}),
    ],
)
def test_counts(data, name, flags, expected):
    found = stats(data / name, flags)
    assert {key: found[key] for key in expected} == expected


@pytest.mark.parametrize(
    ("name", "flags", "output"),
    [
        ("dir-input", "--input-format=adjacency --iterations=14", "dir-output"),
        ("example-directed.e", "--iterations=2", "example-directed-PR"),
    ],
)
def test_ldbc(data, name, flags, output):
    lines = (line.split() for line in (data / "ldbc" / output).read_text().splitlines())
    expected = {int(node): float(value) for node, value in lines}
    assert ranks(data / "ldbc" / name, flags) == pytest.approx(expected, rel=1e-4)


def test_networkx_and_lagraph_cases(data):
    cases = json.loads((data / "published-cases.json").read_text())["cases"]
    assert cases
    for case in cases:
        assert case["weights"] is None and case["dangling"] is None
        write("edges", "".join(f"{a} {b}\n" for a, b in case["edges"]))
        write("nodes", "".join(f"{node}\n" for node in case["nodes"]))
        flags = f"edges --nodes=nodes --duplicates=count -b {case['damping']}"
        if case["personalization"]:
            wishes = zip(case["nodes"], case["personalization"], strict=True)
            write("wishes", "".join(f"{node} {value}\n" for node, value in wishes))
            flags += " --personalize=wishes"
        expected = dict(zip(case["nodes"], case["expected"], strict=True))
        found = ranks(flags, "" if case["directed"] else "--undirected")
        assert found == pytest.approx(expected, abs=case["abs_tolerance"]), case["name"]


def test_library_example(wiki):
    assert call(BIN / "example", wiki).stdout.startswith("4037\t0.00460717\n15\t0.00367986\n")


def test_download(wiki):
    original = (wiki.parent / "Wiki-Vote.txt").read_bytes()
    url = write("served.gz", gzip.compress(original)).resolve().as_uri()
    call(ROOT / "scripts/get-wiki-vote", "got.txt", [url])
    assert Path("got.txt").read_bytes() == original


def test_download_refuses_other_content():
    url = write("served.gz", gzip.compress(b"1 2\n")).resolve().as_uri()
    assert "SHA-256" in call(ROOT / "scripts/get-wiki-vote", "got.txt", [url], status=1).stderr
    assert [path.name for path in Path().iterdir()] == ["served.gz"]
