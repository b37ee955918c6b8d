"""Runs the programs as a user would."""

import json
import os
import random
import re
import subprocess
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
BUILD = Path(os.environ.get("PAGERANK_BUILD_DIR", ROOT / "build"))
BIN = BUILD / "bin"
DATA = (
    Path(os.environ["PAGERANK_DATA_DIR"]).resolve() if os.environ.get("PAGERANK_DATA_DIR") else None
)
SANITIZED = "PAGERANK_SANITIZE:BOOL=ON" in (BUILD / "CMakeCache.txt").read_text()
# A sanitizer's finding must not look like the status of a refused input.
SANITIZER_OPTIONS = {
    "ASAN_OPTIONS": "exitcode=99:verify_asan_link_order=0",
    "UBSAN_OPTIONS": "exitcode=99",
}

measures_memory = pytest.mark.skipif(SANITIZED, reason="ASan's shadow memory would be counted")
adds_no_code_paths = pytest.mark.skipif(SANITIZED, reason="slow, and other tests run the same C++")


def words_of(parts):
    """Strings are split at spaces; paths and lists are taken as they are."""
    words = []
    for part in parts:
        if isinstance(part, str):
            words += part.split()
        else:
            words += map(str, part) if isinstance(part, list) else [str(part)]
    return words


def call(*parts, status=0, env=None, **options):
    options.setdefault("stdout", subprocess.PIPE)
    done = subprocess.run(
        words_of(parts),
        stderr=subprocess.PIPE,
        encoding="utf-8",
        env={**os.environ, **SANITIZER_OPTIONS, **(env or {})},
        timeout=300,
        **options,
    )
    assert status is None or done.returncode == status, done.stderr
    return done


def pagerank(*parts, **options):
    return call(BIN / "pagerank", *parts, **options)


def bench(*parts, **options):
    """The runs of the report."""
    done = call(BIN / "bench_pagerank", "--repetitions=1 --out=-", *parts, **options)
    return json.loads(done.stdout)["runs"]


def rank(*parts, **options):
    """The one run of a verified ranking of all nodes."""
    run = json.loads(pagerank("rank --top=all --format=json", *parts, **options).stdout)["runs"][0]
    assert run["verified"]
    return run


def ranks_of(run):
    return {entry["node"]: entry["rank"] for entry in run["top"]}


def ranks(*parts, **options):
    return ranks_of(rank(*parts, **options))


def stats(*parts):
    return json.loads(pagerank("stats --format=json", *parts).stdout)


def assert_same_result(run, expected):
    assert run["graph"]["checksum"] == expected["graph"]["checksum"]
    assert run["iterations"] == expected["iterations"]
    found, wanted = ranks_of(run), ranks_of(expected)
    assert found.keys() == wanted.keys()
    assert sum(abs(found[node] - wanted[node]) for node in wanted) < 1e-13


def assert_refused(done, *phrases):
    assert done.stderr.count("error:") == 1, done.stderr
    for phrase in phrases:
        assert phrase in done.stderr


def write(name, content):
    Path(name).write_bytes(content if isinstance(content, bytes) else content.encode())
    return Path(name)


def write_weighted_graph():
    draw = random.Random(1)
    lines = (
        f"{draw.randrange(1500) * 3} {draw.randrange(2000) * 3} {draw.random() * 9}\n"
        for _ in range(9000)
    )
    write("weighted.txt", "0 3 1\n" + "".join(lines))
    write("wishes.txt", "0 1\n3 2.5\n")
    write("ends.txt", "3 1\n")


def in_ram(folder):
    return call("stat -f -c %T", Path(folder), status=None).stdout.strip() in ("tmpfs", "ramfs")


def faults(kind, after=0, signal=0):
    return {
        "LD_PRELOAD": str(BUILD / "tests/libio_faults.so"),
        "FAULT": kind,
        "FAULT_AFTER": str(after),
        "FAULT_SIGNAL": str(int(signal)),
    }


def least_cap(*parts):
    """In MiB, as the refusal of a tiny one names it."""
    return int(re.search(r"(\d+)M$", pagerank(*parts, "--memory=1M", status=2).stderr)[1])


def peak_mib(*parts, **options):
    pagerank_call = ["time", "-f", "%M", BIN / "pagerank"]
    return int(call(pagerank_call, *parts, **options).stderr.split()[-1]) / 1024


def links(*parts):
    """Each node's out-links, and what the reader said."""
    done = pagerank("stats --format=json --per-node", *parts)
    nodes = json.loads(done.stdout)["per_node"]
    return {node["node"]: node["out_links"] for node in nodes}, done.stderr


def write_edges(edges):
    return write("g.txt", "".join(f"{a} {b} {weight}\n" for a, b, weight in edges))


def checked(*parts, **options):
    """The rows of `pagerank check`, whose status must match them."""
    done = pagerank("check --format=json", *parts, status=None, **options)
    assert done.stdout, done.stderr
    rows = json.loads(done.stdout)["files"]
    assert done.returncode == any(row["verdict"] != "right" for row in rows), done.stderr
    return rows
