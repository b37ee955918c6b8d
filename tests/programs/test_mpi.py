import json
import shutil
import tempfile
from pathlib import Path

import pytest
from support import (
    BIN,
    SANITIZED,
    SANITIZER_OPTIONS,
    assert_refused,
    assert_same_result,
    bench,
    call,
    faults,
    pagerank,
    rank,
    ranks,
    ranks_of,
    write,
)

pytestmark = pytest.mark.skipif(
    not (BIN / "pagerank_mpi").exists() or not shutil.which("mpirun"), reason="MPI is not installed"
)
SHARED_MEMORY = "--mca btl self,vader"
LOOPBACK = "--mca btl self,tcp --mca btl_tcp_if_include lo"


def mpirun(*parts, transport=SHARED_MEMORY, **options):
    launcher = (
        "mpirun --allow-run-as-root --oversubscribe --bind-to none --host localhost:8 --mca pml ob1"
        " --mca oob_tcp_if_include lo --mca mpi_yield_when_idle 1 --mca odls_base_sigkill_timeout 0"
    )
    # Open MPI never frees some of its memory, and keeps files of its own in TMPDIR.
    with tempfile.TemporaryDirectory() as folder:
        env = {
            "ASAN_OPTIONS": SANITIZER_OPTIONS["ASAN_OPTIONS"] + ":detect_leaks=0",
            "TMPDIR": folder,
        }
        return call(launcher, transport, *parts, env=env, **options)


def rank_on(processes, *parts, **options):
    program = BIN / "pagerank_mpi"
    mpirun(f"-n {processes}", program, "rank --top=all -o out.json", *parts, **options)
    run = json.loads(Path("out.json").read_text())["runs"][0]
    assert run["verified"] and run["processes"] == processes
    return run


@pytest.mark.parametrize("processes", [1, 3, 5] if SANITIZED else [1, 2, 3, 5])
def test_same_result_as_one_machine(job, processes):
    reader_flags = [word for word in job if word == "--weights"]
    pagerank("convert", [job[0]], reader_flags, "--blocks=4 -o four.stripes")
    expected = rank(job)
    assert_same_result(rank_on(processes, job), expected)
    assert_same_result(rank_on(processes, "four.stripes", job[1:], "--blocks=4"), expected)


def test_summary_counts_the_duplicates_of_all_processes():
    write("twice.txt", "".join(f"{node} 0\n" * 2 for node in range(5000)))
    done = mpirun("-n 3", BIN / "pagerank_mpi", "rank twice.txt")
    assert "duplicates merged: 5000; self-loops kept: 1" in done.stderr


@pytest.mark.parametrize("processes", [2, 5])
def test_acceleration_with_weights_and_lists(job, processes):
    run = rank_on(processes, job, "--accelerate --blocks=4 -e 1e-9")
    exact = ranks_of(rank(job, "-e 1e-14"))
    assert sum(abs(value - exact[node]) for node, value in ranks_of(run).items()) < 6e-9


def test_over_tcp_with_threads_and_acceleration(stripes):
    assert_same_result(rank_on(3, stripes, "--threads=2", transport=LOOPBACK), rank(stripes))
    assert ranks_of(rank_on(2, stripes, "--accelerate")) == pytest.approx(ranks(stripes), abs=1e-9)


@pytest.mark.parametrize("processes", [1, 2, 3, 5])
def test_generation_and_counted_bytes(processes):
    flags = "--N=150000 --degree=1:3 --model=uniform,rmat,web --blocks=2,9"
    flags += " --method=block-stripe --iterations=3 --top=50"
    mpirun(f"-n {processes}", BIN / "bench_pagerank_mpi", flags, "--repetitions=1 --out=r.json")
    for run, expected in zip(
        json.loads(Path("r.json").read_text())["runs"], bench(flags), strict=True
    ):
        assert_same_result(run, expected)
        assert run["verified"] and run["edges_scanned_per_iteration"] == run["graph"]["edges"]
        assert run["bytes_sent_per_iteration"] == pytest.approx(
            (processes - 1) * 8 * 150_000, rel=0.01
        )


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
        ("g.stripes -o absent/out.tsv", 1, "absent/out.tsv"),
        ("damaged.stripes", 1, "damaged"),
    ],
)
def test_an_error_in_any_process_ends_the_job_with_one_message(stripes, flags, status, phrase):
    content = bytearray(Path(stripes).read_bytes())
    content[len(content) * 3 // 4] ^= 1  # In the last stripe, which one process reads.
    write("damaged.stripes", bytes(content))
    assert_refused(mpirun("-n 3", BIN / "pagerank_mpi", "rank", flags, status=status), phrase)


def test_job_that_lost_a_process_resumes(stripes):
    program = [BIN / "pagerank_mpi", "rank", stripes, "--checkpoint=c"]
    doom = [f"{name}={value}" for name, value in faults("signal", 60_000, 9).items()]
    assert mpirun("-n 1 env", doom, program, ": -n 2", program, status=None).returncode != 0
    assert Path("c").exists()
    expected = rank_on(3, stripes)
    resumed = mpirun("-n 3", program, "--top=all -o out.json")
    assert "resuming" in resumed.stderr
    assert json.loads(Path("out.json").read_text())["runs"][0]["top"] == expected["top"]
