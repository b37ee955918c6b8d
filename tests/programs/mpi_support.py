"""Runs the MPI programs as a user would."""

import json
import re
import shlex
import subprocess
import tempfile
from pathlib import Path

import pytest
from support import BIN, BUILD, SANITIZER_OPTIONS, call

CACHE = (BUILD / "CMakeCache.txt").read_text()
# The launcher that belongs to the library that the programs were built with.
LAUNCHER = "".join(re.findall(r"^MPIEXEC_EXECUTABLE:\w+=(/.*)", CACHE, re.MULTILINE))
HAS_MPI = (BIN / "pagerank_mpi").exists() and bool(LAUNCHER)
IS_MPICH = HAS_MPI and "HYDRA" in subprocess.getoutput(f"{shlex.quote(LAUNCHER)} --version")
needs_mpi = pytest.mark.skipif(not HAS_MPI, reason="MPI is not installed")
if IS_MPICH:
    FLAGS = "-launcher fork -hosts localhost -iface lo"
    SHARED_MEMORY = "-genv UCX_TLS sm,self"
    LOOPBACK = "-genv MPIR_CVAR_NOLOCAL 1 -genv UCX_TLS tcp,self -genv UCX_NET_DEVICES lo"
else:
    FLAGS = (
        "--allow-run-as-root --oversubscribe --bind-to none --host localhost:16 --mca pml ob1"
        " --mca oob_tcp_if_include lo --mca mpi_yield_when_idle 1 --mca odls_base_sigkill_timeout 0"
    )
    SHARED_MEMORY = "--mca btl self,vader"
    LOOPBACK = "--mca btl self,tcp --mca btl_tcp_if_include lo"


def mpirun(*parts, transport=SHARED_MEMORY, **options):
    # Open MPI never frees some of its memory, and keeps files of its own in TMPDIR.
    with tempfile.TemporaryDirectory() as folder:
        env = {
            "ASAN_OPTIONS": SANITIZER_OPTIONS["ASAN_OPTIONS"] + ":detect_leaks=0",
            "TMPDIR": folder,
        }
        done = call([LAUNCHER], FLAGS, transport, *parts, env=env, **options)
    # MPICH and its transports warn at exit of what a program has left behind.
    assert not re.search("WARN|leaked", done.stdout + done.stderr), done.stdout + done.stderr
    return done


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
