"""Runs the MPI programs as a user would."""

import json
import shutil
import tempfile
from pathlib import Path

import pytest
from support import BIN, SANITIZER_OPTIONS, call

needs_mpi = pytest.mark.skipif(
    not (BIN / "pagerank_mpi").exists() or not shutil.which("mpirun"), reason="MPI is not installed"
)
SHARED_MEMORY = "--mca btl self,vader"
LOOPBACK = "--mca btl self,tcp --mca btl_tcp_if_include lo"


def mpirun(*parts, transport=SHARED_MEMORY, **options):
    launcher = (
        "mpirun --allow-run-as-root --oversubscribe --bind-to none --host localhost:16"
        " --mca pml ob1 --mca oob_tcp_if_include lo --mca mpi_yield_when_idle 1"
        " --mca odls_base_sigkill_timeout 0"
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


def bench_on(processes, *parts, **options):
    program = BIN / "bench_pagerank_mpi"
    mpirun(f"-n {processes}", program, "--repetitions=1 --out=out.json", *parts, **options)
    runs = json.loads(Path("out.json").read_text())["runs"]
    assert all(run["verified"] for run in runs)
    return runs
