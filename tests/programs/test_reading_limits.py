"""Small files that would take a reader minutes or gigabytes, if it followed them blindly."""

import gzip

import pytest
from support import assert_refused, links, measures_memory, pagerank, peak_mib, stats, write

MANY = 7 << 20


@measures_memory
@pytest.mark.parametrize(
    ("name", "row", "flags"),
    [
        ("g.csv", "0,", ""),
        ("g.csv", "0,", "--input-format=matrix"),
        ("g.txt", "0 ", "--input-format=adjacency"),
        ("g.sif", "b ", ""),
    ],
)
@pytest.mark.parametrize("fields", [MANY, MANY // 4, MANY // 32])
def test_long_rows_keep_the_cap(name, row, flags, fields):
    write(name, (row * fields + "1\n") * 2)
    assert peak_mib("stats", name, flags, "--memory=64M", status=None) <= 64


def test_the_limits_on_a_row_are_named():
    write("g.csv", "0," * MANY + "1\n")
    assert_refused(pagerank("stats g.csv --memory=64M", status=1), "longer than 4 MiB", "--memory")
    write("g.csv", "0," * 300_000 + "1\n")
    assert_refused(pagerank("stats g.csv --memory=64M", status=1), "262144 fields", "--memory")


def test_groups_of_dot_have_a_limit():
    sources, targets = (" ".join(f"{letter}{i}" for i in range(1000)) for letter in "ab")
    text = "digraph {" + f"{{{sources}}} -> {{{targets}}}\n" * 2000 + "}"
    write("g.dot.gz", gzip.compress(text.encode(), 1))
    assert_refused(pagerank("stats g.dot.gz", status=1), "past the limit")


def test_a_long_default_of_dot_is_not_copied_for_each_block():
    write("g.dot", 'digraph { edge [weight="1' + "0" * (4 << 20) + '"];' + "{}" * 200_000 + "a->b}")
    assert links("g.dot")[0] == {"a": ["b"], "b": []}
    assert_refused(pagerank("stats g.dot --weights", status=1), "too long for a number")


def test_a_long_name_with_many_targets_has_a_limit():
    def lists(targets):
        names = ",".join(f'"a{i}"' for i in range(targets))
        return write("g.json", '{"' + "k" * (1 << 20) + '":[' + names + "]}")

    assert stats(lists(10))["edges"] == 10
    assert_refused(pagerank("stats", lists(100_000), status=1), "use shorter names")
