"""bench_pagerank --program: what a program is given, how it is judged, and that it ends."""

import json
import os
import shlex
import signal
import subprocess
import sys
import time
from pathlib import Path

import jsonschema
import pytest
from support import BIN, ROOT, assert_refused, call, measures_memory, pagerank, write

MINE = f"{BIN}/my_pagerank {{graph}} {{nodes}} {{beta}} {{epsilon}}"
EXAMPLE = (
    f"{sys.executable} {ROOT}/examples/my_pagerank.py {{graph}} {{nodes}} {{beta}} {{epsilon}}"
)


def flags_of(programs):
    return [f"--program={name}={command}" for name, command in programs.items()]


def in_shell(script, *arguments):
    return shlex.join(["sh", "-c", script, "sh", *arguments])


def timed(flags, status=0, **programs):
    """The report, and the table."""
    words = [BIN / "bench_pagerank", "--repetitions=2", "--out=r.json", *flags.split()]
    table = call(words, flags_of(programs), status=status).stdout
    return json.loads(Path("r.json").read_text()), table


def rows_of(report, name):
    return [row for row in report["programs"] if row["name"] == name]


def is_running(process):
    return Path(f"/proc/{process}").exists()


def wait_until(holds):
    deadline = time.monotonic() + 100
    while not holds():
        assert time.monotonic() < deadline
        time.sleep(0.01)


def test_both_examples_are_right_and_compared_with_our_whole_process():
    write("g.txt", "from to\na b\nb c\na c\n")
    flags = "--N=300 --model=rmat --blocks=2,3 --input=g.txt --repetitions=1"
    report, table = timed(flags, py=EXAMPLE, cpp=MINE + " {blocks}")
    schema = json.loads((ROOT / "docs/report.schema.json").read_text())
    jsonschema.validate(report, schema)
    rows = report["programs"]
    assert rows[0].keys() == schema["$defs"]["program"]["properties"].keys()
    each_graph = [("py", None), ("cpp", 2), ("cpp", 3), ("pagerank", None)]
    assert [(row["name"], row["blocks"]) for row in rows] == each_graph * 2
    assert {row["verdict"] for row in rows} == {"right"}
    for row, own in ((rows[0], rows[3]), (rows[6], rows[7])):
        assert row["times_ours"] == row["seconds"]["median"] / own["seconds"]["median"]
        assert 0 < row["solve_seconds"]["median"] < row["seconds"]["median"]
        assert row["listed"] == own["listed"] == row["graph"]["nodes"]
    assert rows[0]["graph"]["nodes"] < 300  # Some have no edges, so the file lacks them.
    assert "Is py right? Yes" in table and "How far is cpp from ours?" in table


@pytest.mark.parametrize(("chance", "is_advised"), [(0, True), (0.1, False)])
def test_a_right_program_is_told_if_it_has_met_no_dead_end(chance, is_advised):
    report, _ = timed(f"--N=100 --dead-ends={chance}", mine=MINE + " 1")
    assert report["findings"][0].startswith("Is mine right? Yes.")
    assert ("--dead-ends=0.1" in report["findings"][0]) == is_advised


def test_a_program_runs_in_rotation_for_each_value_that_it_names():
    def logging(name, *named):
        script = f'echo {name} "$3" >>log; exec {BIN}/pagerank rank "$1" -b "$2" --top=5'
        return in_shell(script, "{graph}", *named)

    flags = "--N=100 --beta=0.5,0.9 --threads=1,2 --precision=double,single --epsilon=1e-6"
    report, _ = timed(flags, a=logging("a", "{beta}", "{beta}"), b=logging("b", "0.5", "{threads}"))
    each_round = ["a 0.5", "a 0.9", "b 1", "b 2"]
    first_round = [line for line in each_round for _ in ("warm-up", "sample")]
    assert Path("log").read_text().splitlines() == first_round + each_round
    own = [(row["beta"], row["threads"], row["listed"]) for row in rows_of(report, "pagerank")]
    assert own == [(0.5, 1, 5), (0.9, 1, 5), (0.5, 2, 5)]


def test_the_graph_is_a_plain_list_and_words_stay_text():
    write("g.txt", "10 70 2\n70 10 1\n10 30 0.5\n")
    pagerank("convert g.txt --weights -o g.stripes")
    Path("a {nodes}; $(b)").mkdir()
    script = f'cp "$1" seen; printf "%s\\n" "$@" >words; {BIN}/pagerank rank "$1" --weights -o "$2"'
    command = (
        in_shell(script, "{graph}", "{ranks}") + r""" n={nodes} "a \"b\" \x"c\ d '$HOME' '' {x}"""
    )
    words = [BIN / "bench_pagerank", "--input=g.stripes", "--work-dir=a {nodes}; $(b)"]
    call(words, flags_of({"p": command}), "--repetitions=1 --out=r.json")
    assert sorted(Path("seen").read_text().splitlines()) == ["0 1 0.5", "0 2 2", "2 0 1"]
    graph, _, *rest = Path("words").read_text().splitlines()
    assert "/a {nodes}; $(b)/" in graph and rest == ["n=3", r'a "b" \xc d', "$HOME", "", "{x}"]
    assert not list(Path("a {nodes}; $(b)").iterdir())


def test_a_wrong_program_is_compared_with_nothing():
    write("g.txt", "0 1\n1 0\n")  # Any beta gives the right ranks here.
    other_beta = MINE.replace("{beta}", "0.5") + " 1"
    report, table = timed("--N=200 --input=g.txt", status=1, quick=other_beta)
    wrong, right = rows_of(report, "quick")
    assert (wrong["verdict"], wrong["causes"][0]["cause"]) == ("explained", "beta")
    assert right["verdict"] == "right" and right["times_ours"] is wrong["times_ours"] is None
    assert "Only in 1 of 2 cases" in table and "How far" not in table


def test_too_few_digits_earn_no_comparison():
    report, table = timed("--N=20000", fake="echo 7 0.0001")
    [row] = rows_of(report, "fake")
    assert row["few_digits"] and row["times_ours"] is None and "How far" not in table


def test_a_loose_epsilon_is_named_as_the_cause():
    report, _ = timed("--N=200 --epsilon=0.01", status=1, mine=MINE + " 1")
    assert all("lower --epsilon" in row["remarks"][-1] for row in report["programs"])


def test_a_program_that_is_right_only_at_first_is_not_right():
    script = f'{BIN}/pagerank rank "$1" -b "$(cat beta || echo 0.85)"; echo 0.5 >beta'
    report, _ = timed("--N=200", status=1, flaky=in_shell(script, "{graph}"))
    [row] = rows_of(report, "flaky")
    assert row["verdict"] == "explained" and "earlier run was right" in row["remarks"][-1]


def test_a_failure_marks_its_row_and_is_not_repeated():
    failing = {
        "exit": ("seq 50 >&2; printf 'last\\033[2J' >&2; exit 7", "crashed", "status 7"),
        "signal": ("kill -SEGV $$", "crashed", "signal 11"),
        "silent": ("true", "no-output", "printed nothing"),
        "fileless": ("echo 1 0.5 # {ranks}", "no-output", "wrote nothing"),
        "chatty": ("echo hello", "unreadable", "Its output: it holds no id"),
        "slow": ("sleep 1000", "timed-out", "--program-timeout"),
    }
    programs = {
        name: in_shell(f"echo {name} >>log; {script}", "{graph}")
        for name, (script, _, _) in failing.items()
    }
    programs |= {"absent": "./absent {graph}", "good": MINE + " 1"}
    report, table = timed("--N=100 --program-timeout=3", status=1, **programs)
    assert Path("log").read_text().split() == list(failing)
    for name, (_, verdict, phrase) in (failing | {"absent": ("", "crashed", "No such")}).items():
        [row] = rows_of(report, name)
        assert (row["verdict"], row["seconds"]) == (verdict, None) and phrase in row["remarks"][0]
    assert rows_of(report, "exit")[0]["standard_error"].startswith("44\n")
    assert "    50\n    last\\x1b[2J\n" in table
    assert len(rows_of(report, "good")[0]["seconds"]["samples"]) == 2 and report["runs"]


@measures_memory
def test_the_peak_memory_is_the_programs_own():
    hungry = f"{sys.executable} -c \"b'x' * (150 << 20); print(0, 1)\" {{graph}}"
    report, _ = timed("--N=6e5 --repetitions=1", status=1, tiny="echo 0 1", hungry=hungry)
    tiny, large, _ = (row["peak_rss_bytes"] >> 20 for row in report["programs"])
    assert tiny < 10 < 40 < report["runs"][0]["peak_rss_bytes"] >> 20 and 150 <= large < 190


@pytest.mark.parametrize(
    "ending", [signal.SIGINT, signal.SIGTERM, signal.SIGKILL, "timeout", "exit"]
)
def test_no_descendant_outlives_the_benchmark(ending):
    stubborn = (
        "trap '' INT TERM; sleep 1000 & a=$!; setsid sleep 1000 & echo $$ $a $! >.p; mv .p pids"
    )
    command = in_shell(stubborn + ("" if ending == "exit" else "; wait"), "{graph}")
    limit = f"--program-timeout={3 if ending == 'timeout' else 1000}"
    words = [BIN / "bench_pagerank", "--N=100", "--out=r.json", limit, *flags_of({"p": command})]
    with subprocess.Popen(words, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as bench:
        wait_until(Path("pids").exists)
        if isinstance(ending, signal.Signals):
            bench.send_signal(ending)
    if ending == signal.SIGKILL:  # Nothing can wait for the tidying up then.
        wait_until(lambda: not list(Path(os.environ["TMPDIR"]).iterdir()))
    assert not any(map(is_running, Path("pids").read_text().split()))
    assert bench.returncode == (-ending if isinstance(ending, signal.Signals) else 1)
    assert json.loads(Path("r.json").read_text())["runs"]


@pytest.mark.parametrize(
    ("flags", "phrase"),
    [
        (["--program=./mine {graph}"], "NAME=COMMAND"),
        (["--program=./mine --beta=0.85"], "NAME=COMMAND"),
        (["--program=a= "], "no command"),
        (["--program=a=./mine '{graph}"], "never closed"),
        (["--program=a=./mine < {graph}"], "without a shell"),
        (["--program=pagerank=./mine"], "our own row"),
        (["--program=a=x {graph}", "--program=a=y {graph}"], "two programs"),
        (["--program=a=x {graph}", "--program-timeout=0"], "above 0"),
        (["--program-timeout=5"], "needs --program"),
    ],
)
def test_wrong_calls(flags, phrase):
    assert_refused(call(BIN / "bench_pagerank", flags, status=2), phrase)


def test_a_loose_bound_is_called_rough():
    pagerank("generate --N=1000 --model=rmat -o g.txt")
    loose = "--epsilon=0.01 --norm=l2"
    report, table = timed(f"--input=g.txt {loose}")
    [run] = report["runs"]
    assert run["verified"] and run["rough"] and run["error_bound"] > 1e-4
    assert " rough " in table and f"error up to {run['error_bound']:.2g}" in table
    assert " rough " not in timed("--input=g.txt")[1]
    write("seeds", Path("g.txt").read_text().split()[0])
    for flags in ("", "--verify", "--queries=seeds", "--queries=seeds --verify"):
        said = pagerank("rank g.txt", loose, flags).stderr
        assert "; rough, L1 error up to 0." in said and "verified" not in said
        assert "rough" not in pagerank("rank g.txt", flags).stderr
