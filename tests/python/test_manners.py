"""The package in a program that has threads, signals, children and a memory limit."""

import importlib.metadata
import json
import os
import subprocess
import sys
import sysconfig
import threading
import typing
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pytest
from reference import SANITIZED, measures_memory, run_python

import pagerank
from pagerank import _watch

ENDLESS = 10**12
PEAK = """
import re, numpy as np, pagerank
def mib(field):
    return int(re.search(field + r":\\s*(\\d+)", open("/proc/self/status").read())[1]) / 1024
def growth(work):
    open("/proc/self/clear_refs", "w").write("5")
    before = mib("VmRSS")
    work()
    return mib("VmHWM") - before
"""


class Stop(Exception):
    pass


@pytest.mark.parametrize("call", ["rank(graph", "rank_many(graph, [[1]] * 16"])
def test_another_thread_runs_meanwhile_and_its_ctrl_c_interrupts(call):
    said = run_python(f"""
        import os, signal, threading, pagerank
        signal.signal(signal.SIGINT, signal.default_int_handler)
        graph = pagerank.generate(20000)
        threading.Timer(0.5, os.kill, [os.getpid(), signal.SIGINT]).start()
        try:
            pagerank.{call}, iterations={ENDLESS})
        except KeyboardInterrupt:
            print("interrupted", pagerank.rank(graph).converged)
    """)
    assert said == "interrupted True\n"


@pytest.mark.parametrize("stage", ["opening", "reading", "unpacking", "seeds"])
def test_ctrl_c_interrupts_a_stalled_pipe(stage):
    os.mkfifo("pipe")
    said = run_python(f"""
        import gzip, os, signal, threading, pagerank
        signal.signal(signal.SIGINT, signal.default_int_handler)
        stage = {stage!r}
        def feed():
            if stage != "opening":
                text = b"".join(b"%d %d\\n" % (i, i * i % 99991) for i in range(400000))
                data = gzip.compress(text, 1)[:-9999] if stage == "unpacking" else b"0 1\\n"
                os.write(os.open("pipe", os.O_WRONLY), data)
            threading.Timer(0.3, os.kill, [os.getpid(), signal.SIGINT]).start()
        threading.Thread(target=feed).start()
        try:
            pagerank.rank([(0, 1)] if stage == "seeds" else "pipe", personalize="pipe")
        except KeyboardInterrupt:
            print("interrupted")
    """)
    assert said == "interrupted\n"


def test_type_hints_can_be_resolved():
    graph, result = pagerank.Graph, pagerank.Result
    for function in (
        pagerank.rank,
        pagerank.rank_many,
        pagerank.generate,
        graph.__init__,
        graph.save,
    ):
        assert "progress" in typing.get_type_hints(function)
    assert typing.get_type_hints(result)["converged"] is bool


def test_importing_takes_only_numpy_and_no_signals():
    run_python("""
        import re, sys, numpy
        def caught():
            status = open("/proc/self/status").read()
            return int(re.search(r"SigCgt:\\s*(\\w+)", status)[1], 16) % 2**31
        before, known = caught(), {name.split(".")[0] for name in sys.modules}
        import pagerank
        pagerank.rank([("a", "b")])
        new = {name.split(".")[0] for name in sys.modules} - known - sys.stdlib_module_names
        assert new == {"pagerank"} and caught() == before, new
    """)


def test_python_may_exit_while_a_daemon_thread_ranks():
    run_python("""
        import threading, time, pagerank
        graph = pagerank.generate(5000)
        def work():
            while True:
                pagerank.rank(graph)
        for _ in range(3):
            threading.Thread(target=work, daemon=True).start()
        time.sleep(0.3)
    """)


def test_threads_share_a_graph():
    graph = pagerank.generate(20000)

    def work(seed):
        return pagerank.rank(graph, personalize=[seed]).ranks

    with ThreadPoolExecutor(4) as pool:
        assert np.array_equal(list(pool.map(work, range(8))), list(map(work, range(8))))


def test_forked_children_rank_and_send_results_back():
    run_python("""
        import multiprocessing, warnings, pagerank
        warnings.simplefilter("ignore", DeprecationWarning)  # Python's own, of threads and fork.
        graph = pagerank.generate(20000, threads=2)
        def work(seed):
            return pagerank.rank(graph, personalize=[seed])
        expected = [work(seed).to_dict() for seed in range(4)]
        with multiprocessing.get_context("fork").Pool(2) as pool:
            assert [result.to_dict() for result in pool.map(work, range(4))] == expected
    """)


def test_progress_comes_on_the_callers_thread_and_may_cancel():
    heard = []

    def listen(phase, done, total):
        heard.append((phase, total, threading.current_thread()))
        raise Stop

    with pytest.raises(Stop):
        pagerank.rank(pagerank.generate(20000), iterations=ENDLESS, progress=listen)
    assert heard == [("iterating", ENDLESS, threading.current_thread())]


def test_the_bar_waits_for_long_work_and_clears_up(monkeypatch, capfd):
    monkeypatch.setattr(_watch.Bar, "PATIENCE", 1e9)
    pagerank.rank([(0, 1)], progress=True)
    assert capfd.readouterr().err == ""
    monkeypatch.setattr(_watch.Bar, "PATIENCE", 0)
    pagerank.rank([(0, 1)], progress=True)
    drawn = capfd.readouterr().err.split("\r")
    assert drawn[1].startswith("reading [###") and drawn[-2].isspace() and drawn[-1] == ""


@measures_memory
@pytest.mark.parametrize("weights", ["False", "np.linspace(1, 2, 10**7)"])
def test_ten_million_edges_take_32_bytes_each_and_no_objects(weights):
    said = run_python(f"""{PEAK}
import sys
edges, weights = np.random.default_rng(1).integers(0, 10**6, (10**7, 2)), {weights}
pagerank.rank([(0, 1)])
blocks = [sys.getallocatedblocks()]
def work():
    count = lambda *_: blocks.append(sys.getallocatedblocks())
    result = pagerank.rank(edges, weights=weights, progress=count)
    count(result.ids, result.ranks, result.top(10))
print(growth(work) * 2**20 / 10**7, max(blocks) - blocks[0])
""")
    bytes_an_edge, objects = map(float, said.split())
    assert 4 < bytes_an_edge <= 32 and objects < 5000


@measures_memory
def test_rank_many_holds_no_more_for_more():
    said = run_python(f"""{PEAK}
graph = pagerank.generate(20000)
for count in (32, 640):
    dense = (np.random.default_rng(seed).random(20000) for seed in range(count))
    print(growth(lambda: pagerank.rank_many(graph, dense, top=5, among=range(999))))
""")
    few, many = map(float, said.split())
    assert many < few + 10  # Keeping the ranks of 640 would take 98 MiB.


@measures_memory
def test_a_stream_is_not_held_whole():
    said = run_python(f"""{PEAK}
import pyarrow as pa
def batch(seed):
    ends = np.random.default_rng(seed).integers(0, 50000, (2, 20000))
    return pa.record_batch([*ends, pa.repeat("x" * 100, 20000)], ["source", "target", "text"])
def work(count):
    stream = pa.RecordBatchReader.from_batches(batch(0).schema, map(batch, range(count)))
    print(pagerank.Graph(stream, memory="32M", duplicates="count").edges)
work(2)
print(growth(lambda: work(200)))
""")
    _, edges, mib = map(float, said.split())
    assert edges == 4e6 and mib < 48  # The stream has 460 MiB, and its ends alone 61.


def test_the_wheel_has_a_licence_text_for_each_library_in_it():
    files = importlib.metadata.files("pagerank-engine")
    libraries = [file.name for file in files if file.parent.name.endswith(".libs")]
    if not libraries:
        pytest.skip("the package was not installed from a repaired wheel")
    texts = [file for file in files if file.parent.parent.name == "licenses"]
    packages = " ".join(text.parent.name for text in texts)
    for name in [
        "pcg",
        "cli11",
        "hwy",
        "json",
        "nanobind",
        *(own.split("-")[0] for own in libraries),
    ]:
        assert name in packages
    assert any(
        "Apache License" in text.read_text() for text in texts if "bench" in text.parent.name
    )


def test_the_programs_are_on_the_environments_path():
    def run(*words):
        path = f"{sysconfig.get_path('scripts')}:/bin"
        return subprocess.run(words, env={"PATH": path}, capture_output=True, text=True, check=True)

    run("bench_pagerank", "--N=1000", "--repetitions=1", "--out=r.json")
    assert "agree" in run("pagerank-compare", "r.json", "r.json").stdout
    run("pagerank-plot", "r.json")
    assert any(name.endswith(".html") for name in os.listdir("plots"))  # noqa: PTH208
    assert pagerank.__version__ in run("pagerank", "--version").stdout
    run("pagerank", "generate", "--N=500", "--model=web", "--seed=3", "-o", "g.stripes")
    drawn = pagerank.generate(500, model="web", seed=3)
    assert pagerank.rank(Path("g.stripes")).ranks == pytest.approx(
        pagerank.rank(drawn).ranks, abs=1e-8
    )


@pytest.mark.skipif(SANITIZED, reason="slow, and other tests run the same C++")
def test_the_race_of_whole_calls_gives_everyone_the_same_ranks():
    Path("g").write_text("0 1\n1 2\n2 0\n1 1\n0 3\n")
    script = Path(__file__).resolve().parents[2] / "scripts/peers.py"
    tasks = ["from-array", "from-csr", "from-list"]
    flags = f"--N= --input=g --rounds=1 --tasks={','.join(tasks)} --pages=small --out=p --bin"
    call = [sys.executable, script, *flags.split(), sysconfig.get_path("scripts")]
    subprocess.run(call, capture_output=True, check=True)
    races = json.loads(Path("p/peers.json").read_text())["races"]
    assert [race["task"] for race in races] == tasks
    for race in races:
        agree = {
            entry["name"] for entry in race["entries"] if entry["ranks_agree"] and entry["call"]
        }
        assert agree >= {"ours, from Python", "SciPy", "igraph", "NetworkX"}
    assert Path("p/from-csr.png").exists()
