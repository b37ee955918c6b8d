import json
import re
import resource
import signal
import sqlite3
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from pathlib import Path

import pytest
from support import (
    ROOT,
    assert_refused,
    assert_same_result,
    bench,
    faults,
    least_cap,
    measures_memory,
    pagerank,
    peak_mib,
    rank,
    ranks_of,
    stats,
    write,
)


def test_every_placement_gives_the_same_ranks(job):
    expected = rank(job)
    for storage in ("memory", "file", "sqlite"):
        for place in ("memory", "file"):
            for method in ("block-stripe", "block-based"):
                run = rank(job, f"--storage={storage} --ranks={place} --method={method} --blocks=3")
                assert (run["storage"], run["ranks"], run["blocks"]) == (storage, place, 3)
                assert_same_result(run, expected)


def test_counted_bytes_follow_the_cost_model():
    for run in bench("--N=3e5 --degree=2 --blocks=2,5 --storage=file --ranks=file --iterations=2"):
        scans = run["blocks"] if run["method"] == "block-based" else 1
        matrix = run["matrix_bytes_read_per_iteration"]
        assert matrix == pytest.approx(scans * 4 * 600_000, rel=0.02)
        assert run["bytes_read_per_iteration"] - matrix == (run["blocks"] + 2) * 8 * 300_000
        assert run["bytes_written_per_iteration"] == 2 * 8 * 300_000


@measures_memory
def test_peak_memory_falls_as_blocks_rise():
    pagerank("generate --N=4e6 --degree=1 -o g.stripes")
    flags = "rank g.stripes --storage=file --ranks=file --iterations=1"
    peaks = [peak_mib(flags, f"--blocks={blocks}") for blocks in (1, 2, 8)]
    assert peaks == sorted(peaks, reverse=True) and peaks[0] > peaks[2] + 15


@measures_memory
@pytest.mark.parametrize(
    "command",
    [
        "generate --N=1e6 -o out.stripes",
        "generate --N=3e5 --model=rmat -o out.sqlite",
        "convert g.txt -o out.stripes",
        "rank g.txt --iterations=2 --verify",
        "rank g.stripes --accelerate -e 1e-4 --verify",
        "rank g.stripes --iterations=2 --top=all -o out.json --checkpoint=c",
    ],
)
def test_the_smallest_cap_named_works_and_is_kept(command):
    for name in set(command.split()) & {"g.txt", "g.stripes"}:
        pagerank("generate --N=1e6 --degree=2:4 -o", name)
    smallest = least_cap(command)
    assert peak_mib(command, f"--memory={smallest}M") < smallest
    pagerank(command, f"--memory={smallest - 1}M", status=2)


@measures_memory
@pytest.mark.parametrize(("model", "cap"), [("uniform", 28), ("web", 70), ("web", 170)])
def test_acceleration_keeps_the_cap(model, cap):
    pagerank(f"generate --N=1e6 --degree=2:4 --model={model} -o g.txt")
    assert peak_mib("rank g.txt --accelerate -e 1e-6 --verify", f"--memory={cap}M") < cap


def test_all_nodes_come_in_order_under_a_cap():
    pagerank("generate --N=6e5 --degree=0:2 -o g.stripes")
    flags = "rank g.stripes --iterations=1 --top=all --threads=2"
    capped = pagerank(flags, "--memory=22M")
    assert "out of core" in capped.stderr
    order = [
        (-float(value), int(node)) for node, value in map(str.split, capped.stdout.splitlines())
    ]
    assert order == sorted(set(order)) and len(order) == 600_000


@measures_memory
@pytest.mark.parametrize("kind", [resource.RLIMIT_AS, resource.RLIMIT_DATA])
def test_goes_out_of_core_by_itself(kind):
    def limit():
        resource.setrlimit(kind, (300 << 20, 300 << 20))

    (run,) = bench("--N=3e6 --iterations=1 --threads=1", preexec_fn=limit)
    assert run["storage"] == "file" and run["verified"]


def test_a_thousand_stripes_need_few_open_files(stripes):
    def limit():
        resource.setrlimit(resource.RLIMIT_NOFILE, (32, 32))

    pagerank("convert", stripes, "--blocks=1000 -o many.stripes", preexec_fn=limit)
    run = rank("many.stripes --storage=file --ranks=file", preexec_fn=limit)
    assert run["blocks"] == 1000
    assert_same_result(run, rank(stripes))


def test_short_reads_and_writes(stripes):
    pagerank("convert", stripes, "-o g.txt", env=faults("short"))
    run = rank("g.txt --memory=64M --storage=file --ranks=file --blocks=3", env=faults("short"))
    assert_same_result(run, rank(stripes))


@pytest.mark.parametrize("after", [1000, 150_000])
@pytest.mark.parametrize("stop", [0, signal.SIGINT, signal.SIGKILL], ids=["full", "int", "kill"])
@pytest.mark.parametrize(
    "command",
    [
        "generate --N=5000 -o old.stripes",
        "generate --N=5000 -o old.sqlite",
        "generate --N=5000 -o old.txt",
        "rank g.stripes --ranks=file -o old.tsv",
    ],
)
def test_a_failed_write_harms_nothing(stripes, command, stop, after):
    old = write(command.split()[-1], "precious")
    done = pagerank(
        command, env=faults("signal" if stop else "full", after, stop), status=-stop or 1
    )
    assert stop or "No space left" in done.stderr or "disk is full" in done.stderr
    assert old.read_text() == "precious"
    assert {path.name for path in Path().iterdir()} == {stripes, old.name}


def test_two_runs_share_a_work_folder(stripes):
    Path("work").mkdir()
    kept = write("work/mine", "precious")
    flags = [
        f"--work-dir=work --storage={s} --ranks=file --blocks=5" for s in ("file", "sqlite") * 2
    ]
    with ThreadPoolExecutor(4) as pool:
        for run in pool.map(lambda more: rank(stripes, more), flags):
            assert_same_result(run, rank(stripes))
    assert list(Path("work").iterdir()) == [kept]


def changed(content, offset, byte=None):
    return (
        content[:offset]
        + bytes([content[offset] ^ 1 if byte is None else byte])
        + content[offset + 1 :]
    )


@pytest.mark.parametrize("storage", ["memory", "file"])
def test_damaged_stripe_file(stripes, storage):
    sound = Path(stripes).read_bytes()
    for content, phrase in (
        (sound[:-1], "cut off"),
        (sound[:5000], "cut off"),
        (changed(sound, 5000), "damaged"),
        (changed(sound, 8, 2), "version 2 is newer"),
        (b"0 1\n", "not a stripe file"),
    ):
        assert_refused(
            pagerank("rank", write(stripes, content), f"--storage={storage}", status=1), phrase
        )


def query(path, sql):
    with closing(sqlite3.connect(path)) as database, database:
        return database.execute(sql).fetchall()


def test_sqlite_store_can_be_queried():
    pagerank("convert", write("g", "10 20\n10 30\n10 40\n40 10\n"), "--blocks=2 -o g.sqlite")
    rows = query("g.sqlite", "SELECT part_num, src, degree, dest FROM part")
    assert [(*row[:3], json.loads(row[3])) for row in rows] == [
        (0, 0, 3, [1]),
        (0, 3, 1, [0]),
        (1, 0, 3, [2, 3]),
    ]
    assert query("g.sqlite", "SELECT id FROM node WHERE node = 3") == [(40,)]


@pytest.mark.parametrize("storage", ["memory", "sqlite"])
@pytest.mark.parametrize(
    ("sql", "phrase"),
    [
        ("DELETE FROM part WHERE src = 7", "damaged"),
        ("UPDATE part SET dest = '[999999]' WHERE src = 7", "damaged"),
        ("UPDATE part SET dest = json_replace(dest, '$[0]', 0) WHERE part_num = 0", "damaged"),
        ("UPDATE node SET degree = degree + 1 WHERE node = 7", "damaged"),
        ("UPDATE graph SET nodes = 4000000000", "damaged"),
        ("DROP TABLE part", "damaged"),
        ("PRAGMA user_version = 2", "version 2 is newer"),
        ("PRAGMA application_id = 0", "not a graph store"),
    ],
)
def test_damaged_or_foreign_database(sql, phrase, storage):
    pagerank("generate --N=200 --blocks=2 -o g.sqlite")
    query("g.sqlite", sql)
    assert_refused(pagerank(f"rank g.sqlite --storage={storage}", status=1), "g.sqlite", phrase)


def test_cut_off_database():
    pagerank("generate --N=2000 -o g.sqlite")
    assert_refused(
        pagerank("rank", write("g.sqlite", Path("g.sqlite").read_bytes()[:90_000]), status=1),
        "damaged",
    )


@pytest.mark.parametrize(
    "flags", ["", "--accelerate", "--precision=single --method=block-based --blocks=3"]
)
def test_killed_run_resumes_with_the_same_bits(stripes, flags):
    expected = rank(stripes, flags)
    size = 5000 * (4 if "single" in flags else 8)
    # Killed while it writes its second checkpoint.
    pagerank(
        "rank", stripes, flags, "--checkpoint=c", env=faults("signal", size * 3 // 2, 9), status=-9
    )
    done = pagerank("rank --top=all --format=json", stripes, flags, "--checkpoint=c")
    assert (
        0
        < int(re.search(r"resuming after iteration (\d+)", done.stderr)[1])
        < expected["iterations"]
    )
    run = json.loads(done.stdout)["runs"][0]
    assert (run["top"], run["residuals"]) == (expected["top"], expected["residuals"])


def test_accelerated_run_from_disk_resumes_between_plain_steps():
    pagerank("generate --N=20000 --dead-ends=0.2 --blocks=4 -o g.stripes")
    flags = "g.stripes --accelerate --ranks=file"
    # Killed once the first checkpoint is in place, which is before the second plain step.
    pagerank("rank", flags, "--checkpoint=c", env=faults("rename", 0, 9), status=-9)
    done = pagerank("rank --top=all --format=json --verify", flags, "--checkpoint=c")
    assert "resuming after iteration 2" in done.stderr
    run = json.loads(done.stdout)["runs"][0]
    assert run["accelerate"] and run["verified"]
    assert ranks_of(run) == pytest.approx(ranks_of(rank("g.stripes -e 1e-14")), abs=1e-11)


def test_wrong_checkpoints_are_refused_and_kept(stripes):
    pagerank("rank", stripes, "--checkpoint=c --max-iterations=3 --ranks=file", status=3)
    sound = Path("c").read_bytes()
    pagerank("generate --N=5000 --seed=2 -o other.stripes")
    for flags, content, phrase in (
        ("other.stripes", sound, "another graph"),
        (f"{stripes} --beta=0.8", sound, "other parameters"),
        (f"{stripes} --personalize={write('p', '1 1')}", sound, "other parameters"),
        (f"{stripes} --dangling=p", sound, "other parameters"),
        (stripes, changed(sound, 50), "damaged"),
        (stripes, changed(sound, 50), "remove it"),
        (stripes, changed(sound, 9000), "damaged"),
        (stripes, changed(sound, 9000), "remove it"),
        (stripes, sound[:-9], "cut off"),
        (stripes, changed(sound, 8, 2), "newer"),
        (stripes, b"my thesis", "not a checkpoint"),
    ):
        assert_refused(
            pagerank("rank", flags, "--checkpoint", write("c", content), status=1), phrase
        )
        assert Path("c").read_bytes() == content


STORED = ROOT / "tests/stored"


@pytest.mark.parametrize("name", ["named", "numbered"])
@pytest.mark.parametrize(("kind", "storage"), [("stripes", "file"), ("sqlite", "sqlite")])
def test_version_1_stores_still_open(name, kind, storage):
    text = [STORED / f"{name}.csv", *(["--weights"] if name == "named" else [])]
    stored = STORED / f"{name}-v1.{kind}"
    assert stats(stored, "--per-node") == stats(text, "--per-node")
    for flags in ("", f"--storage={storage}", "--blocks=3"):
        assert_same_result(rank(stored, flags), rank(text))


def test_version_1_checkpoint_still_resumes():
    write("c", (STORED / "numbered-v1.checkpoint").read_bytes())
    done = pagerank("rank --top=all --format=json --checkpoint=c", STORED / "numbered.csv")
    assert "resuming after iteration 3" in done.stderr
    assert_same_result(json.loads(done.stdout)["runs"][0], rank(STORED / "numbered.csv"))
