"""Processes that parse a part of a file each understand it as one process does."""

import gzip
import json
import random
from pathlib import Path

import pytest
from mpi_support import mpirun, needs_mpi
from support import (
    BIN,
    SANITIZED,
    adds_no_code_paths,
    assert_refused,
    assert_same_result,
    pagerank,
    write,
)

pytestmark = needs_mpi
ADVICE = "; every process reads all of this text, so converting it first is faster"


def rows(pattern="{a} {b}\n", count=9000, step=1):
    draw = random.Random(count)
    return "".join(
        pattern.format(
            a=(draw.randrange(4000) + 1) * step,
            b=(draw.randrange(60) + 1) * step,
            weight=draw.random() * 10 ** draw.randrange(9),
        )
        for _ in range(count)
    )


def compare_with_one_process(*job, processes=3):
    """Returns whether the processes advise converting."""
    alone = pagerank("rank --top=all -o alone.json", *job)
    team = mpirun(f"-n {processes}", BIN / "pagerank_mpi", "rank --top=all -o team.json", *job)
    runs = [json.loads(Path(name).read_text())["runs"][0] for name in ("team.json", "alone.json")]
    assert runs[0]["verified"]
    assert_same_result(*runs)

    def about_the_file(done):
        lines = done.stderr.replace(ADVICE + " (`pagerank convert`)", "").splitlines()
        return [line.split(": ", 1)[-1] for line in lines if job[0] + ": " in line]

    assert about_the_file(team) == about_the_file(alone) != []
    return ADVICE in team.stderr


PARTED = {
    "repeated weighted edges": (rows("{a} {b} {weight}\n"), "--weights --undirected"),
    "ids far apart": (rows(step=2**50), ""),
    "counts on the first line": ("4100 9000\n" + rows(), ""),
    "a first line like counts": ("4100 9001 \n" + rows() + "7 7\n7 7", ""),
    "ids with gaps": (rows(step=3), "--self-loops=drop --duplicates=count"),
    "CR LF and a mark": ("\ufefffrom,to\r\n" + rows("{a},{b}\r\n"), ""),
    "lone CR": (rows("{a}\t{b}\r"), ""),
    "no edge in the first part": ("# far too many words\n" * 20 + "5 6\n" + "#\n" * 9, ""),
    "comments and zeros late": (rows() + "# the end\n007 7\n", ""),
    "missing ids": ("a,b\n" + rows("{a},{b}\n") + "9999,\n,8888\n", "--skip-missing"),
    "Matrix Market": (
        "%%MatrixMarket matrix coordinate pattern symmetric\n5000 5000 9000\n" + rows(),
        "",
    ),
}


@pytest.mark.parametrize("case", list(PARTED)[:2] if SANITIZED else PARTED)
def test_each_process_parses_a_part(case):
    text, flags = PARTED[case]
    write("g.txt", text)
    assert not compare_with_one_process("g.txt", flags)


@adds_no_code_paths
def test_more_ids_than_one_table_holds():
    write(
        "g.txt", "".join(f"{(n * 7919 % 300_007) << 30} {(n % 99) << 30}\n" for n in range(300_000))
    )
    assert not compare_with_one_process("g.txt", "--memory=52M --iterations=2")


@adds_no_code_paths
def test_a_node_list_and_labels_apply_to_all_parts():
    write("g.txt", rows())
    write("nodes.txt", "5000\n6000\n")
    write("titles.tsv", "".join(f"{node}\tpage {node}\n" for node in range(1, 4000, 2)))
    assert not compare_with_one_process("g.txt", "--nodes=nodes.txt --labels=titles.tsv")


def test_a_cut_inside_quotes_is_not_taken_for_a_line():
    remark = '"' + "98,99,x\n" * 9000 + '"'
    write("g.csv", "from,to,remark\n" + rows("{a},{b},x\n", 300) + f"1,2,{remark}\n3,4,y\n")
    assert compare_with_one_process("g.csv")


@adds_no_code_paths
def test_other_text_is_read_whole_with_advice():
    write("names.txt", rows("n{a} n{b}\n"))
    write("g.txt.gz", gzip.compress(rows().encode()))
    write("wide.txt", rows().encode("utf-16"))
    assert all(compare_with_one_process(name) for name in ("names.txt", "g.txt.gz", "wide.txt"))


def test_an_error_in_a_later_part_names_its_line():
    write("g.txt", "# a comment\n" + rows(count=30_000) + "5 x\n" + rows(count=10) + "y 5\n")
    done = mpirun("-n 3", BIN / "pagerank_mpi", "rank g.txt", status=1)
    assert_refused(done, "g.txt: line 30002: ")
