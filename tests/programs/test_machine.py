"""On a machine that is shared, limited or oddly set up."""

import itertools
import json
import os
import random
import sqlite3
import threading
from pathlib import Path

import pytest
from support import (
    BIN,
    assert_refused,
    bench,
    call,
    least_cap,
    measures_memory,
    pagerank,
    peak_mib,
    rank,
    write,
)

CLOSINGS = [
    " ".join(streams)
    for n in (1, 2, 3)
    for streams in itertools.combinations(("<&-", ">&-", "2>&-"), n)
]


def closed(closing, program, words):
    return call(["bash", "-c", f'exec "$@" {closing}', "_"], BIN / program, words, status=None)


@pytest.mark.parametrize(
    "words",
    [
        "convert g.txt -o out.stripes",
        "convert g.txt -o out.sqlite",
        "convert g.txt --memory=32M -o out.mtx",
        "generate --N=300 -o out.txt",
        "rank g.txt -o out.csv",
        "rank g.txt --storage=file --ranks=file -o out.csv",
    ],
)
def test_a_closed_stream_changes_no_file(words):
    pagerank("generate --N=300 -o g.txt")
    pagerank(words)
    output = Path(words.split()[-1])
    expected = output.read_bytes()
    for closing in CLOSINGS:
        output.write_text("old")
        assert closed(closing, "pagerank", words).returncode == 0
        assert output.read_bytes() == expected


@pytest.mark.parametrize("closing", CLOSINGS)
def test_the_benchmark_writes_a_whole_report_or_keeps_the_old(closing):
    write("r.json", "old")
    done = closed(closing, "bench_pagerank", "--N=300 --repetitions=1 --out=r.json")
    if ">&-" in closing.split():
        assert done.returncode == 1 and Path("r.json").read_text() == "old"
    else:
        assert (
            done.returncode == 0 and json.loads(Path("r.json").read_text())["runs"][0]["verified"]
        )


def test_a_closed_stream_that_is_needed_is_an_error(stripes):
    write("old.csv", "old")
    assert_refused(closed("<&-", "pagerank", "rank - -o old.csv"), "standard input")
    assert_refused(closed(">&-", "pagerank", f"rank {stripes} --checkpoint=c"), "standard output")
    assert_refused(closed(">&-", "pagerank", f"stats {stripes}"), "standard output")
    # The first file that the program opens for itself gets this number.
    done = closed("3>&-", "bench_pagerank", "--N=300 --out=/dev/fd/3")
    assert_refused(done, "not open for writing")
    assert Path("old.csv").read_text() == "old" and not Path("c").exists()


def test_the_default_thread_count_keeps_to_our_share(stripes):
    def threads(flags="", **options):
        return rank(stripes, flags, **options)["threads"]

    free = threads(env={"OMP_NUM_THREADS": ""})
    assert 1 <= free <= len(os.sched_getaffinity(0))
    for value, expected in {"1": 1, " 1,8": 1, "9999": free, "0": free, "many": free}.items():
        assert threads(env={"OMP_NUM_THREADS": value}) == expected
    assert threads("--threads=3", env={"OMP_NUM_THREADS": "1"}) == 3
    one_core = {min(os.sched_getaffinity(0))}
    assert threads(preexec_fn=lambda: os.sched_setaffinity(0, one_core)) == 1


def test_a_work_folder_in_ram_is_named_where_it_matters(stripes, tmpfs):
    for words in (
        f"rank {stripes} --ranks=file",
        f"rank {stripes} --storage=file --blocks=3",
        f"convert {stripes} --memory=32M -o g.txt",
        "stats g.txt --memory=32M",
    ):
        assert pagerank(words, f"--work-dir={tmpfs}").stderr.count("tmpfs") == 1
        assert pagerank(words, env={"TMPDIR": tmpfs}).stderr.count("tmpfs") == 1
    assert "tmpfs" not in pagerank("rank", stripes, f"--work-dir={tmpfs}").stderr
    (run,) = bench(f"--N=300 --storage=file --work-dir={tmpfs}")
    assert "tmpfs" in run["notes"][0]


def test_a_store_that_is_locked_for_a_moment_is_waited_for(stripes):
    pagerank("convert", stripes, "-o g.sqlite")
    other = sqlite3.connect("g.sqlite", isolation_level=None, check_same_thread=False)
    other.execute("BEGIN EXCLUSIVE")
    threading.Timer(1, other.close).start()
    assert rank("g.sqlite")["top"] == rank(stripes)["top"]


@pytest.mark.parametrize("source", ["stripes", "shuffled text"])
def test_tight_memory_gives_the_same_bits_on_any_threads(source):
    if source == "stripes":
        pagerank("generate --N=300000 --degree=0:3 -o g.stripes")
        job = "rank g.stripes"
    else:
        draw = random.Random(1).randrange
        write(
            "g.txt", "".join(f"{draw(99999)} {draw(99999)} {draw(99) / 7}\n" for _ in range(200000))
        )
        job = "rank g.txt --weights"
    least = least_cap(job)
    for cap in (least, least + 3, least + 8, least + 16):
        flags = f"--memory={cap}M --iterations=3 --top=500 --format=json"
        runs = [
            json.loads(pagerank(job, flags, f"--threads={n}").stdout)["runs"][0] for n in (1, 2, 7)
        ]
        for field in ("blocks", "tile_size", "storage", "ranks", "residuals", "top"):
            assert runs[0][field] == runs[1][field] == runs[2][field]
        assert runs[2]["threads"] == 7 or "no room for more threads" in str(runs[2]["notes"])
    assert runs[2]["threads"] > 1


@measures_memory
def test_many_threads_keep_to_a_tight_cap():
    pagerank("generate --N=400000 -o g.txt")
    least = least_cap("rank g.txt")
    for cap in (least, least + 20):
        assert peak_mib(f"rank g.txt --iterations=2 --threads=64 --memory={cap}M") <= cap
