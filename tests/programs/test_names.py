"""Names on many threads and beyond the memory cap, and titles for ids."""

import random
from pathlib import Path

import pytest
from support import assert_refused, links, measures_memory, pagerank, peak_mib, ranks, stats, write


def random_named_edges(seed, nodes, edges):
    """Names that share long starts, and that are the starts of each other."""
    draw = random.Random(seed)
    starts = ["", "https://example.org/wiki/", "é" * 150, "a" * draw.randrange(9)]
    names = [f"{draw.choice(starts)}p{draw.randrange(10 * nodes)}" for _ in range(nodes)]
    return [(draw.choice(names), draw.choice(names)) for _ in range(edges)]


def write_both(edges, line):
    """By name, and by the place of each name in the order of their bytes."""
    names = sorted({name for edge in edges for name in edge}, key=str.encode)
    places = {name: place for place, name in enumerate(names)}
    write("named", "from,to\n" + "".join(line.format(*edge) for edge in edges))
    write("numbered", "from to\n" + "".join(f"{places[a]} {places[b]}\n" for a, b in edges))
    return names


@pytest.mark.parametrize(
    ("seed", "line", "flags"),
    [
        (1, "{},{}\n", "--threads=1"),
        (2, '"{}","{}"\r\n', "--threads=5"),
        (3, "{},{}\n", "--memory=18M"),
    ],
)
def test_names_are_numbered_in_order(seed, line, flags):
    names = write_both(random_named_edges(seed, 30_000, 40_000), line)
    expected, _ = links("numbered")
    found, _ = links("named", flags)
    assert list(found) == names
    assert list(found.values()) == [[names[place] for place in row] for row in expected.values()]


@measures_memory
def test_names_beyond_the_cap():
    write_both(random_named_edges(4, 300_000, 400_000), "{},{}\n")
    assert peak_mib("rank named --memory=28M --top=all -o capped.tsv") <= 28
    pagerank("rank named --top=all -o free.tsv")
    capped, free = (
        dict(line.split("	") for line in Path(name).read_text().splitlines())
        for name in ("capped.tsv", "free.tsv")
    )
    assert capped.keys() == free.keys()
    assert sum(abs(float(capped[name]) - float(free[name])) for name in free) < 1e-13


TITLED = {"Tea": ["Washington, D.C."], "Washington, D.C.": ["1984"], "1984": []}
TABLES = {
    "spaces": "# titles\n1 Tea\n2 Washington, D.C.\n3 1984\n",
    "quoted after a space": '1 "Tea"\n2 "Washington, D.C."\n3 "1984"\n',
    "tabs and more columns": "3\t1984\tx\n1\tTea\ty\n2\tWashington, D.C.\tz\n",
    "unquoted commas": "1,Tea\n2,Washington, D.C.\n3,1984\n",
    "header": 'kind,Label,Id\nx,Tea,1\ny,"Washington, D.C.",2\nz,1984,3\n',
    "title row": 'Pages\nid,name,\n1,Tea,\n2,"Washington, D.C.",\n3,1984,\n',
    "title first": "Tea\t1\nWashington, D.C.\t2\n1984\t3\n",
    "a title a line": "Tea\nWashington, D.C.\n1984\n",
}


@pytest.mark.parametrize("table", TABLES)
def test_forms_of_a_table_of_titles(table):
    assert links(write("g", "1 2\n2 3\n"), "--labels", write("t", TABLES[table]))[0] == TITLED


@pytest.mark.parametrize("flags", ["", "--memory=24M"])
def test_titles_never_change_the_graph(flags):
    write("g", "10 20\n20 30\n30 40\n10 40\n50 10\n")
    write("t", "10\tA\n20\tA\n30\t40\n99\tZ\n50\tA (10)\n")
    names = {10: "A (10)", 20: "A (20)", 30: "40 (30)", 40: "40", 50: "A (10) (50)"}
    expected = {names[node]: value for node, value in ranks("g").items()}
    assert ranks("g --labels=t", flags) == pytest.approx(expected, abs=1e-15)
    assert "not in the graph: 1 (--nodes" in links("g --labels=t")[1]
    assert stats("g --labels=t --nodes=t")["nodes"] == 6


@pytest.mark.parametrize(
    ("table", "phrase"),
    [
        ("1 a\n2 b\n1 c\n", "line 3"),
        ("8 a\n9 b\n", "no node"),
        ("", "empty"),
        (b"1 \xff\n", "--encoding"),
    ],
)
def test_bad_tables(table, phrase):
    write("t", table)
    assert_refused(pagerank("rank --labels=t", write("g", "1 2\n"), status=1), "t: ", phrase)
