"""The plain and the tuned kernels, and cold runs."""

import json
import re
from pathlib import Path

import pytest
from support import (
    BIN,
    adds_no_code_paths,
    assert_same_result,
    bench,
    call,
    in_ram,
    least_cap,
    measures_memory,
    pagerank,
    peak_mib,
    rank,
    write,
)

ON_DISK = "--storage=file --ranks=file"


@pytest.mark.parametrize("method", ["block-stripe", "block-based", "unblocked"])
def test_plain_and_tuned_agree(job, method):
    layout = f"--method={method} --blocks={1 if method == 'unblocked' else 3}"
    tuned = rank(job, layout)
    assert_same_result(tuned, rank(job))
    for place in ("", ON_DISK, "--storage=sqlite"):
        plain = rank(job, layout, place, "--kernel=plain")
        assert (plain["kernel"], plain["tile_size"]) == ("plain", None)
        assert_same_result(plain, tuned)


def test_report_and_table_name_the_kernel_that_ran():
    flags = "--N=5000 --blocks=auto,4 --kernel=plain,tuned --repetitions=1 --out=r.json"
    rows = call(BIN / "bench_pagerank", flags).stdout.splitlines()[1:]
    runs = json.loads(Path("r.json").read_text())["runs"]
    kernels = ["plain", "plain", "pull", "direct", "plain", "plain", "filter", "filter"]
    assert [run["kernel"] for run in runs] == [*kernels, "plain", "csr"]
    for run, row in zip(runs, rows, strict=False):
        assert (run["tile_size"] is None) == (run["kernel"] in ("plain", "csr"))
        assert re.search(rf"yes +{run['kernel']} +{run['tile_size'] or '-'}", row)


def test_unblocked_has_tiles_only_where_it_says_so():
    flags = "--N=5000 --method=unblocked --storage=memory,file,sqlite --ranks=memory,file"
    done = call(BIN / "bench_pagerank", flags, "--repetitions=1 --iterations=2 --out=r.json")
    runs = json.loads(Path("r.json").read_text())["runs"]
    for run, row in zip(runs, done.stdout.splitlines()[1:], strict=False):
        tiled = run["storage"] != "memory"
        assert run["verified"] and (run["tile_size"] is not None) == tiled
        assert ("forces tiles" in str(run["notes"])) == ("tiles forced" in row) == tiled


def test_plain_stripes_cost_a_header_for_each_triplet():
    # Source 0 has links in both stripes, and each of the others in one.
    graph = write("g", "0 1\n0 2\n0 3\n1 0\n2 3\n3 0\n3 1\n3 3\n")
    assert rank(graph, "--kernel=plain --blocks=2")["matrix_bytes_read_per_iteration"] == 8 * 6 + 32


def test_plain_kernel_says_when_it_leaves_threads_idle():
    one, two = bench("--N=1000 --kernel=plain --threads=2 --method=block-stripe --blocks=1,2")
    assert "each thread a block" in one["notes"][0] and two["notes"] == []


@measures_memory
@pytest.mark.parametrize(
    "flags",
    [
        "--method=unblocked",
        "--method=unblocked --storage=memory",
        "--method=unblocked --storage=memory --ranks=file",
        "--kernel=plain",
        "--kernel=plain --blocks=50 --storage=memory --ranks=memory",
    ],
)
def test_untiled_packings_keep_to_the_cap(flags):
    pagerank("generate --N=1e6 --degree=2:4 --model=web -o g.stripes")
    command = f"rank g.stripes --iterations=2 --verify {flags}"
    smallest = least_cap(command)
    for cap in (smallest, smallest + 12):
        assert peak_mib(command, f"--memory={cap}M") < cap


@pytest.mark.parametrize("kernel", [pytest.param("plain", marks=adds_no_code_paths), "tuned"])
def test_cold_runs_read_from_the_device_what_was_counted(kernel):
    if in_ram("."):
        pytest.skip("the test's folder is in RAM")
    flags = f"--N=3e5 --degree=3 --blocks=4 {ON_DISK} --iterations=2 --kernel={kernel}"
    runs = bench(flags, "--cache=warm,cold")
    if not any(run["device_bytes_read_per_iteration"] for run in runs):
        assert "does not count its reads" in runs[1]["notes"][-1]
        pytest.skip("this file system does not count reads from its device")
    assert [run["cache"] for run in runs] == ["warm", "cold"] * 3
    for warm, cold in zip(runs[::2], runs[1::2], strict=True):
        assert warm["residuals"] == cold["residuals"]
        counted = cold["bytes_read_per_iteration"]
        assert cold["device_bytes_read_per_iteration"] == pytest.approx(counted, rel=0.2)
        assert warm["device_bytes_read_per_iteration"] < counted / 2
    (half,) = bench("--N=3e5 --degree=3 --storage=file --cache=cold --iterations=2")
    assert "the ranks, which are in memory" in half["notes"][0]


def test_runs_that_cannot_be_cold_say_so(tmpfs):
    (resident,) = bench("--N=1000 --cache=cold")
    assert (resident["cache"], resident["device_bytes_read_per_iteration"]) == (None, None)
    assert "no effect" in resident["notes"][0]
    flags = f"--N=1000 {ON_DISK} --cache=cold --work-dir={tmpfs} --repetitions=1 --out=-"
    done = call(BIN / "bench_pagerank", flags)
    (run,) = json.loads(done.stdout)["runs"]
    assert run["cache"] == "warm" and "tmpfs" in run["notes"][0]
    assert "(not cold)" in done.stderr and "tmpfs" in done.stderr
