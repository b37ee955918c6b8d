import ctypes
import json
import os
import re
import signal
import subprocess
import time
from pathlib import Path

import jsonschema
import pytest
from support import BIN, ROOT, assert_refused, bench, call, measures_memory, pagerank, write

BENCH = BIN / "bench_pagerank"


def test_cross_product_table_and_default_report():
    done = call(BENCH, "--N 2k --blocks=2,10 --repetitions=3")
    (path,) = Path().glob("pagerank-*.json")
    assert path.name in done.stderr
    runs = json.loads(path.read_text())["runs"]
    assert [(run["method"], run["blocks"]) for run in runs] == [
        *((method, k) for method in ("block-stripe", "block-based") for k in (2, 10)),
        ("unblocked", 1),
    ]
    assert done.stdout.count(" yes") == 5 and done.stdout.count("Top 10") == 1
    for run in runs:
        solve = run["seconds"]["solve"]
        assert sorted(solve["samples"]) == [solve["min"], solve["median"], solve["max"]]
        swept = run["graph"]["edges"] * run["iterations"]
        assert run["edges_per_second"] == pytest.approx(swept / solve["median"])


def test_reports_follow_the_schema():
    schema = json.loads((ROOT / "docs/report.schema.json").read_text())
    write("named.txt", "a b\nb c\n")
    outputs = [
        call(BENCH, "--N=100 --input=named.txt --blocks=auto,2 --precision=single --out=-"),
        call(BENCH, "--N=100 --degree=0 --storage=sqlite --memory=1G --out=-"),
        pagerank("rank named.txt --format=json --max-iterations=1", status=3),
    ]
    for done in outputs:
        report = json.loads(done.stdout, parse_constant=pytest.fail)
        jsonschema.validate(report, schema)
        assert report["runs"][0].keys() == schema["$defs"]["run"]["properties"].keys()
    del report["runs"][0]["verified"]
    with pytest.raises(jsonschema.ValidationError):
        jsonschema.validate(report, schema)


@pytest.mark.parametrize(
    ("flags", "status", "phrase"),
    [
        ("--N=1e5,15", 2, "too small"),
        ("--blocks=0", 2, "--blocks"),
        ("--N=100 --blocks=2,101", 2, "more blocks"),
        ("--blocks=2 --block-size=5", 2, "not both"),
        ("--beta=1", 2, "beta"),
        ("--beta=nan", 2, "--beta"),
        ("--N=1.5", 2, "--N"),
        ("--N=", 2, "--N"),
        ("--N=5e9", 2, "4294967295"),
        ("--N=4e9 --degree=1000 --storage=memory", 2, "cannot fit in memory"),
        ("--N=1e4,4e9 --degree=9000 --memory=100G", 1, "no space on the disk"),
        ("--N=1e5 --route=dense", 2, "30000"),
        ("--frobnicate", 2, "--frobnicate"),
        ("--weights", 2, "--input"),
        ("--undirected=no", 2, "--undirected takes no value"),
        ("--memory=lots", 2, "--memory"),
        ("--work-dir=absent", 2, "--work-dir"),
        ("--accelerate --iterations=3", 2, "accelerated"),
        ("--benchmark_format=xml", 2, "--benchmark_format"),
        ("--benchmark_nonsense=1", 2, "--benchmark_nonsense"),
        ("--out=absent/report.json", 1, "absent/report.json"),
        ("--input=absent", 1, "absent"),
    ],
)
def test_wrong_calls_are_refused_before_any_work(flags, status, phrase):
    done = call(BENCH, flags, status=status)
    assert_refused(done, phrase)
    assert (done.stdout, done.stderr.count("\n"), list(Path().iterdir())) == ("", 1, [])


@pytest.mark.parametrize("words", ["bench_pagerank", "pagerank", "pagerank rank", "pagerank stats"])
def test_help_and_version(words):
    program, *command = words.split()
    assert "Examples:" in call(BIN / program, command, "--help").stdout
    assert call(BIN / program, command, "--version").stdout.startswith(f"{program} 1.")


def test_google_benchmarks_flags():
    flags = "--N=100 --blocks=2 --benchmark_filter=based --benchmark_repetitions=2"
    (run,) = bench(flags, "--benchmark_out=google.json")
    assert (run["method"], len(run["seconds"]["solve"]["samples"])) == ("block-based", 2)
    first, second, mean, *_ = json.loads(Path("google.json").read_text())["benchmarks"]
    assert [first["solve_seconds"], second["solve_seconds"]] == run["seconds"]["solve"]["samples"]
    assert mean["cpu_time"] == pytest.approx((first["cpu_time"] + second["cpu_time"]) / 2)
    assert first["cpu_time"] > 0 and "cpu_seconds" not in first
    listed = call(BENCH, "--N=100 --blocks=2 --benchmark_list_tests").stdout.splitlines()
    assert len(listed) == 3 and not list(Path().glob("pagerank-*"))
    shown = call(BENCH, "--N=100 --repetitions=1 --benchmark_format=json --out=r.json").stdout
    assert len(json.loads(shown)["benchmarks"]) == 1


@pytest.mark.parametrize(
    "flag", ["--benchmark_min_warmup_time=0.2", "--benchmark_min_time=1", "--max-iterations=2"]
)
def test_idle_flags_are_named_and_change_nothing(flag):
    done = call(BENCH, "--N=100 --iterations=3 --repetitions=2 --out=-", flag)
    assert f"{flag.split('=')[0]} is ignored" in done.stderr
    (run,) = json.loads(done.stdout)["runs"]
    assert (run["iterations"], len(run["seconds"]["solve"]["samples"])) == (3, 2)


def test_unconverged_run_is_reported():
    assert not bench("--N=100 --max-iterations=2", status=3)[0]["converged"]


@pytest.mark.parametrize("out", ["r.json", "-"])
@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGTERM])
def test_interrupt_keeps_what_was_timed(stop, out):
    command = [BENCH, "--N=100,1e6", "--iterations=2000", f"--out={out}"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        table = process.stderr if out == "-" else process.stdout
        assert b"graph" in table.readline()
        process.send_signal(stop)
        text = process.stdout.read() if out == "-" else None
        assert b"uniform:100 " in table.read()
    assert process.returncode == -stop
    (run,) = json.loads(text or Path(out).read_text())["runs"]
    # One sample only: the next is due after the first of the slow case.
    assert (run["graph"]["nodes"], len(run["seconds"]["solve"]["samples"])) == (100, 1)
    assert run["verified"] and len(run["top"]) == 10


def test_interrupt_in_a_later_round_finds_all_cases_level():
    command = [BENCH, "--N=100,200,300", "--repetitions=20000", "--out=r.json"]

    def counts():
        runs = json.loads(Path("r.json").read_text())["runs"]
        return [len(run["seconds"]["solve"]["samples"]) for run in runs]

    with subprocess.Popen(command, stdout=subprocess.PIPE) as process:
        process.stdout.readline()
        while min(counts()) < 2:
            time.sleep(0.05)
        process.send_signal(signal.SIGINT)
    assert len(counts()) == 3 and max(counts()) - min(counts()) <= 1


def findings(*parts, **options):
    done = call(BENCH, "--out=r.json", *parts, **options)
    said = json.loads(Path("r.json").read_text())["findings"]
    shown = " ".join(done.stdout.split())
    assert all(" ".join(one.split("? ")[-1].split()) in shown for one in said)
    return {re.split("[?:] ", one)[0]: one for one in said}


def test_findings_answer_what_the_runs_ask():
    said = findings("--N=1000 --blocks=2,50 --repetitions=1")
    assert list(said)[0] == "In short" and "too few samples" in said["In short"]
    for question in ("What do more blocks cost", "Do blocks beat none"):
        assert "too few samples" in said[question]
    assert "\nbench_pagerank --N=" in said["When do blocks save memory"]
    assert not any("times as long" in one for one in said.values())

    said = findings("--N=100 --kernel=plain,tuned --input", write("ring", "0 1\n1 2\n2 0\n"))
    assert "and the real graph 1." in said["Is a synthetic graph like a real one"]
    assert "Which kernel is faster" in said and "Do blocks beat none" not in said


def test_a_case_listed_twice_runs_twice():
    assert "Does the same case take the same time twice" in findings("--N=100 --blocks=2,2")
    assert [run["blocks"] for run in bench("--N=100 --blocks=2,2")] == [2, 2, 2, 2, 1]


def times_opened(name, flags):
    libc = ctypes.CDLL(None)
    if not hasattr(libc, "inotify_init1"):
        pytest.skip("only Linux tells who opens a file")
    opened, closed = 0x20, 0x10  # Equal events in a row would be merged, so both are watched.
    with os.fdopen(libc.inotify_init1(os.O_NONBLOCK), "rb", buffering=0) as events:
        libc.inotify_add_watch(events.fileno(), name.encode(), opened | closed)
        runs = bench(flags)
        return memoryview(events.read()).cast("I")[1::4].tolist().count(opened), runs


def test_short_cases_repeat_and_a_small_graph_is_rehearsed_when_it_follows_another():
    write("small.txt", "0 1\n1 2\n")

    def untimed_opens(flags):
        opens, runs = times_opened("small.txt", f"--input=small.txt --beta=0.8,0.9 {flags}")
        own = (run for run in runs if run["graph"]["seed"] is None)
        return opens - sum(
            r["runs_per_sample"] * len(r["seconds"]["solve"]["samples"]) for r in own
        )

    # The file is looked at once, and each case has a warm-up and perhaps a run to tell its length.
    assert 3 <= untimed_opens("--repetitions=9") <= 5
    assert untimed_opens("--repetitions=9 --N=100") >= 3 + 8


def test_a_sweep_of_beta_gives_one_table_and_a_finding():
    # Node 0 has three leaves, and the pair of 4 and 5 keeps all that reaches it.
    write("g", "1 0\n2 0\n3 0\n0 4\n4 5\n5 4\n")
    flags = "--input=g --beta=0.1,0.9 --top=2 --blocks=2,3"
    said = findings(flags)["Does beta change the best nodes"]
    assert "Yes: from beta 0.1 to 0.9, 1 of the best 2 stay among them, and 0 in their" in said
    heading, *rows = call(BENCH, flags, "--out=r.json").stdout.split("\nTop ")[1].splitlines()[1:]
    assert heading.split() == ["#", "beta", "0.1", "beta", "0.9"]
    assert [row.split()[::2] for row in rows] == [["1", "0", "4"], ["2", "4", "5"]]


def test_findings_leave_out_unconverged_runs():
    said = findings("--N=100 --blocks=2,3 --max-iterations=2", status=3)
    assert list(said) == ["5 of 5 runs did not converge or verify, and are left out here."]


@pytest.mark.parametrize("repetitions", [1, 3])
def test_no_note_cuts_the_table(repetitions):
    flags = ["--N=100", "--input=ring", "--max-iterations=2", f"--repetitions={repetitions}"]
    write("ring", "0 1\n1 2\n2 0\n")
    said = subprocess.run([BENCH, *flags], stdout=subprocess.PIPE, stderr=subprocess.STDOUT).stdout
    lines = said.decode().splitlines()
    heading = next(place for place, line in enumerate(lines) if line.startswith("graph "))
    assert [line.split()[0] for line in lines[heading + 1 : heading + 3]] == ["uniform:100", "ring"]
    assert b"edge list" in said and b"warning: not converged" in said


@pytest.mark.parametrize(("kernel", "blocks"), [("tuned", 100), ("plain", 20), ("plain", 1000)])
def test_the_modelled_traffic_is_that_of_the_graphs_cache_lines(kernel, blocks):
    pagerank("generate --N=20000 --model=web -o g.txt")
    (run,) = bench(
        f"--N=20000 --model=web --blocks={blocks} --kernel={kernel} --method=block-stripe"
    )
    edges = (map(int, line.split()) for line in Path("g.txt").read_text().splitlines())
    lines = {(source // 8, target * blocks // 20000) for source, target in edges}
    fetched = run["modelled_cache_bytes_per_iteration"] - run["matrix_bytes_read_per_iteration"]
    assert fetched == 64 * len(lines)


def test_bad_second_input_keeps_finished_cases():
    runs = bench("--input", write("good", "0 1\n"), "--input", write("bad", "0\n"), status=1)
    assert [run["graph"]["source"] for run in runs] == ["good"]


@measures_memory
def test_peak_memory_is_each_runs_own():
    large, small = bench("--N=1e6,1e3 --iterations=1")
    assert large["peak_rss_bytes"] > 3 * small["peak_rss_bytes"]
