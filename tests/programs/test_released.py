"""What was released keeps working. Each interface*.json is the output of its release."""

import json
import re

import pytest
from support import BIN, ROOT, assert_same_result, call, pagerank, rank, ranks_of, stats, write

RELEASES = [
    json.loads(path.read_text()) for path in sorted(ROOT.glob("tests/released/interface*.json"))
]
for_each_release = pytest.mark.parametrize(
    "folder", [pytest.param(ROOT / "tests/stored" / one, id=one) for one in ("5c9a480", "04edc8d")]
)


def for_each_pinned(kind):
    cases = [
        pytest.param(key, value, id=f"{release['commit']} {key}")
        for release in RELEASES
        for key, value in release[kind].items()
    ]
    return pytest.mark.parametrize(("given", "pinned"), cases)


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
    for release in RELEASES:
        for name, content in release.get("files", {}).items():
            write(name, content)
    program, *words = line.split()
    return call(BIN / program, words, **options)


@pytest.mark.parametrize("program", ["every_name", "every_name_5c9a480", "every_name_04edc8d"])
def test_a_program_that_uses_every_public_name(program):
    call(BIN / program, write("g", "0 1\n"))


@for_each_pinned("flags")
def test_flags_and_their_choices(given, pinned):
    now = flags_in(run_line(f"{given} --help").stdout)
    for flag, choices in pinned.items():
        assert set(choices) <= set(now[flag]), flag


@for_each_pinned("statuses")
def test_exit_statuses(given, pinned):
    run_line(given, status=pinned)


@for_each_pinned("outputs")
def test_outputs(given, pinned):
    assert run_line(given).stdout == pinned


@for_each_pinned("report fields")
def test_report_fields(given, pinned):
    assert pinned.items() <= types_in(json.loads(run_line(given).stdout)).items()


def test_the_tables_columns_keep_their_places():
    heading = run_line("bench_pagerank --N=100 --out=r.json").stdout.split("\n")[0].split()
    for release in RELEASES:
        assert heading[: len(release["columns"])] == release["columns"]


@for_each_pinned("checksums")
def test_seeded_graphs(given, pinned):
    pagerank("generate -o g.stripes", given)
    assert stats("g.stripes")["checksum"] == pinned


def test_accelerated_version_1_checkpoint_still_resumes():
    pagerank("generate --N=300 --degree=1:3 --model=rmat -o g.stripes")
    write("c", (ROOT / "tests/stored/accelerated-v1.checkpoint").read_bytes())
    resumed, exact = rank("g.stripes --accelerate --checkpoint=c"), rank("g.stripes -e 1e-14")
    assert 1 < resumed["resumed_after"] < resumed["iterations"] and resumed["converged"]
    found = ranks_of(resumed)
    assert sum(abs(found[node] - value) for node, value in ranks_of(exact).items()) < 6e-9


@for_each_release
@pytest.mark.parametrize("name", ["named", "numbered"])
@pytest.mark.parametrize(("kind", "storage"), [("stripes", "file"), ("sqlite", "sqlite")])
def test_released_stores_still_open(folder, name, kind, storage):
    text = [folder.parent / f"{name}.csv", *(["--weights"] if name == "named" else [])]
    stored = folder / f"{name}.{kind}"
    assert stats(stored, "--per-node") == stats(text, "--per-node")
    for flags in ("", f"--storage={storage}"):
        assert_same_result(rank(stored, flags), rank(text))


@for_each_release
@pytest.mark.parametrize(
    ("name", "flags", "steps", "within"),
    [
        ("plain", "", {"5c9a480": 5, "04edc8d": 5}, 6e-9),
        ("accelerated", "--accelerate", {"5c9a480": 23, "04edc8d": 18}, 6e-9),
        ("on-disk", "--accelerate --ranks=file", {"5c9a480": 6, "04edc8d": 2}, 6e-9),
        ("personalized", "--personalize=seeds.txt", {"5c9a480": 5, "04edc8d": 5}, 6e-9),
        ("single", "--accelerate --precision=single", {"5c9a480": 3, "04edc8d": 18}, 1e-5),
    ],
)
def test_released_checkpoints_still_resume(folder, name, flags, steps, within):
    write("seeds.txt", (folder / "personalized.txt").read_bytes())
    write("c", (folder / f"{name}.checkpoint").read_bytes())
    resumed = rank(folder / "web.stripes", flags, "--checkpoint=c")
    assert resumed["resumed_after"] == steps[folder.name] and resumed["converged"]
    seeds = flags if name == "personalized" else ""
    found, exact = ranks_of(resumed), ranks_of(rank(folder / "web.stripes", seeds, "-e 1e-14"))
    assert sum(abs(found[node] - value) for node, value in exact.items()) < within
