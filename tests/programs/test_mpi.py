"""Several processes rank as one does, and fail as one does."""

import json
import re
from pathlib import Path

import pytest
from mpi_support import LOOPBACK, bench_on, mpirun, needs_mpi, rank_on
from support import (
    BIN,
    BUILD,
    ROOT,
    SANITIZED,
    adds_no_code_paths,
    assert_refused,
    assert_same_result,
    bench,
    faults,
    measures_memory,
    pagerank,
    rank,
    ranks,
    ranks_of,
    write,
)

pytestmark = needs_mpi


def distance(run, expected):
    wanted = ranks_of(expected)
    return sum(abs(value - wanted[node]) for node, value in ranks_of(run).items())


@pytest.mark.parametrize("processes", [5] if SANITIZED else [1, 2, 3, 5, 16])
def test_same_result_as_one_machine(job, processes):
    reader_flags = [word for word in job if word == "--weights"]
    pagerank("convert", [job[0]], reader_flags, "--blocks=4 -o four.stripes")
    expected = rank(job)
    assert_same_result(rank_on(processes, job), expected)
    assert_same_result(rank_on(processes, "four.stripes", job[1:], "--blocks=4"), expected)


@pytest.mark.parametrize("processes", [2] if SANITIZED else [2, 3, 5, 16])
def test_acceleration_with_weights_and_lists(job, processes):
    run = rank_on(processes, job, "--accelerate --blocks=4 -e 1e-9")
    assert distance(run, rank(job, "-e 1e-14")) <= run["error_bound"] + 1e-13 < 7e-9


@adds_no_code_paths
@pytest.mark.parametrize("processes", [1, 2, 3, 5, 16])
@pytest.mark.parametrize("line", ["{0} 0\n", "0 {0}\n", "{0} 9999\n9999 {0}\n"])
def test_a_star(processes, line):
    write("star.txt", "".join(line.format(leaf) for leaf in range(1, 20_000)))
    # Without blocks, one process adds the hub's in-links up in several parts, and so rounds less.
    assert_same_result(rank_on(processes, "star.txt --blocks=16"), rank("star.txt --blocks=16"))


@adds_no_code_paths
def test_more_processes_than_nodes():
    write("three.txt", "1 2\n2 3\n1 3")
    assert_same_result(rank_on(5, "three.txt"), rank("three.txt"))


def test_narrow_shares_with_teleports_to_dead_ends():
    pagerank("generate --N=20000 --dead-ends=0.3 --blocks=6 -o g.stripes")
    write("wishes.txt", "".join(f"{node} 1\n" for node in range(0, 20_000, 7)))
    job = "g.stripes --personalize=wishes.txt"
    run, plain = rank_on(3, job, "--accelerate"), rank(job, "-e 1e-14")
    assert distance(run, plain) <= run["error_bound"] + 1e-13
    assert run["iterations"] <= rank(job)["iterations"] + 1


@pytest.mark.parametrize("processes", [3] if SANITIZED else [2, 3, 16])
def test_stripes_on_disk_give_the_same_bits(job, processes):
    in_memory = rank_on(processes, job, "--blocks=7")
    for flags in ("--threads=2 --cache=cold",) if SANITIZED else ("", "--threads=2 --cache=cold"):
        on_disk = rank_on(processes, job, "--blocks=7 --storage=file", flags)
        assert on_disk["storage"] == "file" and on_disk["top"] == in_memory["top"]


@measures_memory
@pytest.mark.parametrize("name", ["g.stripes", "g.txt"])
def test_a_portion_that_does_not_fit_is_swept_from_disk(name):
    pagerank("generate --N=400000 --degree=20:60 --blocks=12 -o", name)
    flags = "--iterations=3 --top=20"
    program = BIN / "pagerank_mpi"
    done = mpirun("-n 2", program, "rank --memory=76M -o out.json", name, flags)
    assert "with the stripes of 2 of the 2 processes on disk" in done.stderr
    run = json.loads(Path("out.json").read_text())["runs"][0]
    assert run["verified"] and run["storage"] == "file" and run["peak_rss_bytes"] <= 76 << 20
    assert_same_result(run, rank(name, flags))


@measures_memory
def test_only_the_process_with_too_many_edges_leaves_memory():
    lines = (f"{node} {link}\n" for node in range(40_000) for link in range(node % 2, 400, 2))
    write("lopsided.txt", "".join(lines))
    pagerank("convert lopsided.txt --blocks=3 -o g.stripes")
    done = mpirun("-n 3", BIN / "pagerank_mpi", "rank g.stripes --memory=64M --top=all -o out.json")
    assert "with the stripes of 1 of the 3 processes on disk" in done.stderr
    run = json.loads(Path("out.json").read_text())["runs"][0]
    assert_same_result(run, rank("g.stripes --blocks=3"))


@measures_memory
def test_a_file_whose_stripes_are_too_narrow_to_fit_is_striped_again():
    pagerank("generate --N=1e6 --degree=1:1 --blocks=30000 -o many.stripes")
    run = rank_on(3, "many.stripes --memory=71M --iterations=2 --top=1")
    assert run["storage"] == "memory" and run["blocks"] < 100


@measures_memory
def test_memory_falls_with_the_share():
    flags = "--N=3e6 --iterations=2"
    idle = bench_on(8, "--N=100")[0]["peak_rss_bytes"]
    two, eight = (bench_on(count, flags)[0]["peak_rss_bytes"] - idle for count in (2, 8))
    assert eight < two / 2.5


@measures_memory
def test_processes_on_one_machine_share_its_memory():
    def available(processes):
        flags = "--N=4e9 --degree=60000:60000 --storage=memory"
        done = mpirun(f"-n {processes}", BIN / "bench_pagerank_mpi", flags, status=2)
        return int(re.search(r"(\d+) MiB are available", done.stderr)[1])

    assert available(4) < available(1) / 2


def test_over_tcp_with_threads_and_acceleration(stripes):
    assert_same_result(rank_on(3, stripes, "--threads=2", transport=LOOPBACK), rank(stripes))
    assert ranks_of(rank_on(2, stripes, "--accelerate")) == pytest.approx(ranks(stripes), abs=1e-9)


@pytest.mark.parametrize("processes", [3] if SANITIZED else [1, 2, 3, 5])
def test_generation(processes):
    flags = "--N=150000 --degree=1:3 --model=uniform,rmat,web --blocks=2,9"
    flags += " --method=block-stripe --iterations=3 --top=50"
    for run, expected in zip(bench_on(processes, flags), bench(flags), strict=True):
        assert_same_result(run, expected)
        assert run["edges_scanned_per_iteration"] == run["graph"]["edges"]


@pytest.mark.parametrize("processes", [3] if SANITIZED else [2, 3, 7])
def test_an_exchange_of_several_rounds(processes):
    # So tight a cap makes the rounds small.
    flags = "--N=600000 --degree=1:3 --iterations=3 --top=50"
    runs = bench_on(processes, flags, "--memory=70M --storage=memory,file")
    for run in runs:
        assert_same_result(run, bench(flags)[0])


def test_standard_output_is_tsv(stripes):
    lines = mpirun("-n 2", BIN / "pagerank_mpi", "rank", stripes).stdout.splitlines()
    assert [int(line.split("\t")[0]) for line in lines] == list(ranks(stripes))[:10]


def test_long_messages_are_split():
    mpirun("-n 3", BIN / "split_messages")


@pytest.mark.parametrize(
    ("flags", "status", "phrase"),
    [
        ("absent.stripes", 1, "absent.stripes"),
        ("g.stripes --beta=2", 2, "beta"),
        ("g.stripes --method=block-based", 2, "block-stripe"),
        ("g.stripes --kernel=plain", 2, "one process"),
        ("g.stripes --personalize=seeds --threshold=1e-4", 2, "push runs in one process"),
        ("g.stripes --storage=sqlite", 2, "not in SQLite"),
        ("g.stripes --memory=30M", 2, "a process needs at least"),
        ("damaged.stripes --storage=file", 1, "damaged"),
        ("g.stripes -o absent/out.tsv", 1, "absent/out.tsv"),
        ("damaged.stripes", 1, "damaged"),
    ],
)
def test_an_error_in_any_process_ends_the_job_with_one_message(stripes, flags, status, phrase):
    write("seeds", "1 1\n")
    content = bytearray(Path(stripes).read_bytes())
    content[len(content) * 3 // 4] ^= 1  # In the last stripe, which one process reads.
    write("damaged.stripes", bytes(content))
    assert_refused(mpirun("-n 3", BIN / "pagerank_mpi", "rank", flags, status=status), phrase)


def test_job_that_lost_a_process_resumes(stripes):
    program = [BIN / "pagerank_mpi", "rank", stripes, "--checkpoint=c"]
    doom = [f"{name}={value}" for name, value in faults("rename", signal=9).items()]
    assert mpirun("-n 1 env", doom, program, ": -n 2", program, status=None).returncode != 0
    assert Path("c").exists()
    expected = rank_on(3, stripes)
    resumed = mpirun("-n 3", program, "--top=all -o out.json")
    assert "resuming" in resumed.stderr
    assert json.loads(Path("out.json").read_text())["runs"][0]["top"] == expected["top"]


def test_a_checkpoint_of_the_first_release_resumes():
    write("c", (ROOT / "tests/stored/numbered-v1.checkpoint").read_bytes())
    graph = ROOT / "tests/stored/numbered.csv"
    run = rank_on(3, graph, "--checkpoint=c")
    assert run["resumed_after"] == 3
    assert_same_result(run, rank(graph))
    assert rank(graph, "--checkpoint=c")["top"] == run["top"]


WATCHED = ["env", f"LD_PRELOAD={BUILD}/tests/libmpi_watch.so"]


def test_nothing_is_left_when_mpi_ends(stripes):
    done = mpirun("-n 3", WATCHED, BIN / "pagerank_mpi", "rank", stripes)
    assert len(re.findall(r"watch: [1-9]\d* types made, 0 left, 0 unread", done.stderr)) == 3
    failed = mpirun("-n 3", WATCHED, BIN / "pagerank_mpi", "rank absent", status=1)
    assert re.findall(r"\d+ unread", failed.stderr) == ["0 unread"] * 3


def test_an_mpi_that_allows_no_threads_gets_none(stripes):
    program = [*WATCHED, "MPI_WATCH_SINGLE=1", BIN / "pagerank_mpi", "rank", stripes]
    mpirun("-n 1", program, "-o out.json")
    assert json.loads(Path("out.json").read_text())["runs"][0]["threads"] == 1
    assert_refused(mpirun("-n 2", program, "--threads=2", status=2), "allows no threads")
