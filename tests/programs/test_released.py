"""What was released keeps working. tests/released/interface.json is that release's own output."""

import json
import re

import pytest
from support import BIN, ROOT, call, pagerank, rank, ranks_of, stats, write

RELEASED = json.loads((ROOT / "tests/released/interface.json").read_text())


def flags_in(help_text):
    """Each flag, with its choices if it has any."""
    found = re.findall(r"^  (-\S+)(?: (\S+\|\S+))?", help_text, re.MULTILINE)
    return {
        name: re.findall(r"[a-z][a-z0-9-]*", choices)
        for names, choices in found
        for name in names.split(",")
    }


def types_in(value, path=""):
    """Of every field of some JSON, by its path."""
    if isinstance(value, dict):
        return {p: t for key in value for p, t in types_in(value[key], f"{path}/{key}").items()}
    if isinstance(value, list):
        return types_in(value[0], f"{path}/0") if value else {}
    return {path: type(value).__name__}


def run_line(line, **options):
    write("g.txt", "# a comment\n1 2 0.5\n1 3 2\n3 1 1\n3 3 1\n")
    write("bad.txt", "1 2\n3\n")
    program, *words = line.split()
    return call(BIN / program, words, **options)


def test_a_program_that_uses_every_public_name():
    call(BIN / "every_name", write("g", "0 1\n"))


@pytest.mark.parametrize("command", RELEASED["flags"])
def test_flags_and_their_choices(command):
    now = flags_in(run_line(f"{command} --help").stdout)
    for flag, choices in RELEASED["flags"][command].items():
        assert set(choices) <= set(now[flag]), flag


@pytest.mark.parametrize("line", RELEASED["statuses"])
def test_exit_statuses(line):
    run_line(line, status=RELEASED["statuses"][line])


@pytest.mark.parametrize("line", RELEASED["outputs"])
def test_outputs(line):
    assert run_line(line).stdout == RELEASED["outputs"][line]


@pytest.mark.parametrize("line", RELEASED["report fields"])
def test_report_fields(line):
    now = types_in(json.loads(run_line(line).stdout))
    assert RELEASED["report fields"][line].items() <= now.items()


def test_the_tables_columns_keep_their_places():
    heading = run_line("bench_pagerank --N=100 --out=r.json").stdout.split("\n")[0].split()
    assert heading[: len(RELEASED["columns"])] == RELEASED["columns"]


@pytest.mark.parametrize("flags", RELEASED["checksums"])
def test_seeded_graphs(flags):
    pagerank("generate -o g.stripes", flags)
    assert stats("g.stripes")["checksum"] == RELEASED["checksums"][flags]


def test_accelerated_version_1_checkpoint_still_resumes():
    pagerank("generate --N=300 --degree=1:3 --model=rmat -o g.stripes")
    write("c", (ROOT / "tests/stored/accelerated-v1.checkpoint").read_bytes())
    resumed, exact = rank("g.stripes --accelerate --checkpoint=c"), rank("g.stripes -e 1e-14")
    assert 1 < resumed["resumed_after"] < resumed["iterations"] and resumed["converged"]
    found = ranks_of(resumed)
    assert sum(abs(found[node] - value) for node, value in ranks_of(exact).items()) < 6e-9
