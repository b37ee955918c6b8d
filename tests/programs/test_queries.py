"""pagerank rank --queries."""

import csv
import io
from pathlib import Path

import networkx as nx
import pytest
from support import assert_refused, pagerank, write

EDGES = [("a", "b"), ("a", "New York"), ("b", "a"), ("New York", "#tag"), ("#tag", "b"), ("b", "z")]


@pytest.fixture(autouse=True)
def graph():
    write("g.csv", "source,target\n" + "".join(f'"{a}","{b}"\n' for a, b in EDGES))


def answers(text, *flags):
    done = pagerank(
        "rank g.csv --top=all --verify --format=csv --queries", write("q.txt", text), *flags
    )
    found = {}
    for row in csv.DictReader(io.StringIO(done.stdout)):
        found.setdefault(row["query"], {})[row["id"]] = float(row["rank"])
    return found


def assert_answers(found, queries):
    assert list(found) == list(queries)
    for name, values in queries.items():
        expected = nx.pagerank(nx.DiGraph(EDGES), personalization=values, tol=1e-13, max_iter=999)
        assert found[name] == pytest.approx(expected, abs=1e-8)
        assert list(found[name].values()) == sorted(found[name].values(), reverse=True)


@pytest.mark.parametrize("flags", ["", "--accelerate", "--blocks=2 --ranks=file"])
def test_each_query_gets_its_own_ranks(flags):
    queries = {f"q{n}": {"a": n, "z": 20 - n} for n in range(19, 0, -1)}
    lines = [f"{name} {node} {values[node]}\n" for node in "az" for name, values in queries.items()]
    assert_answers(answers("".join(lines), flags), queries)


@pytest.mark.parametrize(
    "text", ["New York\n#tag\na\n", 'id\r\n"New York"\r\n\r\n# comment\r\n#tag\r\na']
)
def test_a_list_of_ids_is_a_query_for_each(text):
    assert_answers(answers(text), {node: {node: 1} for node in ("New York", "#tag", "a")})


def test_a_spreadsheets_file_and_a_query_that_looks_like_a_formula():
    found = answers('\ufeffquery;id;value\n=1+1;New York;0,5\n=1+1;a;1,5\n"#1";b;1\n')
    assert_answers(found, {"'=1+1": {"New York": 1, "a": 3}, "#1": {"b": 1}})


def test_a_header_places_the_columns():
    assert_answers(answers("Node,remark,Weight,Query\na,x,1,b\nz,,2,b\n"), {"b": {"a": 1, "z": 2}})


def test_lines_of_tsv_open_with_the_query():
    done = pagerank("rank g.csv --top=1 --beta=0 --queries=-", input="b\nz\n")
    assert done.stdout == "b\tb\t1\nz\tz\t1\n"


def test_unconverged_queries_are_written_and_named():
    flags = "rank g.csv --queries=- --max-iterations=2 -o out.tsv"
    assert "2 of 2 rankings, first the query b" in pagerank(flags, input="b\na\n", status=3).stderr
    assert len(Path("out.tsv").read_text().splitlines()) == 10


@pytest.mark.parametrize(
    ("text", "flags", "status", "phrase"),
    [
        ("a\nq\n", "", 1, "line 2: unknown id 'q'"),
        ("a 1\nb 2\n", "", 1, "nor a query, an id and a value"),
        ("q a 1\nq b\n", "", 1, "line 2: expected a query, an id and a value"),
        ("q a 1\nq y 1\n", "", 1, "unknown id 'y'"),
        ("q a 1\nq b -1\n", "", 1, "negative"),
        ("q a 1\nr b 0\n", "", 1, "the query 'r' are zero"),
        ("q a 1\n#r b 1\n", "", 1, "a query or a comment"),
        ("x,y,z\nq,a,1\n", "", 1, "a header names the columns"),
        ("", "", 1, "empty"),
        ("a\n", "--personalize=q.txt", 2, "not both"),
        ("a\n", "--checkpoint=c", 2, "not both"),
        ("a\n", "--format=json", 2, "not json"),
    ],
)
def test_refusals_leave_the_output_alone(text, flags, status, phrase):
    write("q.txt", text)
    kept = write("out.tsv", "kept")
    assert_refused(pagerank("rank g.csv --queries=q.txt -o out.tsv", flags, status=status), phrase)
    assert kept.read_text() == "kept"


def listed(*flags):
    rows = csv.DictReader(io.StringIO(pagerank("rank g.csv --format=csv", *flags).stdout))
    return [(row.get("query"), row["id"], float(row["rank"])) for row in rows]


def best(query, seeds, among):
    ranks = nx.pagerank(nx.DiGraph(EDGES), personalization=seeds, tol=1e-13, max_iter=999)
    order = sorted(among, key=ranks.get, reverse=True)
    return [(query, node, pytest.approx(ranks[node], abs=1e-8)) for node in order]


@pytest.mark.parametrize(
    "text",
    [
        "z\nNew York\n#tag\n",
        'id\n# a comment\n"z"\n\nNew York\n#tag\nz\n',
        "kind,Id\nx,z\nx,New York\nx,#tag\n",
        'z\t0.5\nNew York\t1\na\t0\n"#tag"\t2e-3\n',
    ],
)
def test_among_lists_only_those_nodes(text):
    expected = best(None, None, ["z", "New York", "#tag"])
    assert listed("--among", write("among.txt", text)) == expected
    assert listed("--among=among.txt --top=2 --ranks=file") == expected[:2]


def test_seeds_are_left_out_of_their_own_query():
    write("among.txt", "a\nb\nz\n")
    write("seeds.txt", "a\nb\n")
    flags = "--among=among.txt --exclude-seeds"
    expected = best("a", {"a": 1}, "bz") + best("b", {"b": 1}, "az")
    assert listed("--queries=seeds.txt", flags) == expected
    write("seeds.txt", "a 1\nb 1\n")
    assert listed("--personalize=seeds.txt", flags) == best(None, {"a": 1, "b": 1}, "z")
    assert_refused(pagerank("rank g.csv --exclude-seeds", status=2), "needs seeds")
    assert_refused(pagerank("rank g.csv --among=among.txt -o among.txt", status=2), "is also read")


def test_unknown_ids_may_be_ignored_but_each_query_needs_a_seed():
    ignore = "--unknown-ids=ignore"
    assert_answers(answers("q a 1\nq gone 9\n", ignore), {"q": {"a": 1}})
    write("ids.txt", "gone 1\nb 1\n")
    for flag in ("--among=ids.txt", "--personalize=ids.txt"):
        assert_refused(pagerank("rank g.csv", flag, status=1), "line 1", "'gone'", ignore)
        assert "1 unknown id ignored" in pagerank("rank g.csv", flag, ignore).stderr
    both = "--among=ids.txt --personalize=ids.txt"
    assert listed(both, ignore) == best(None, {"b": 1}, "b")
    write("q.txt", "q a 1\nr gone 1\n")
    write("none.txt", "gone 1\n")
    write("lone.txt", "b\ngone\n")
    for flag, cause in [
        ("--queries=q.txt", "no id of the query 'r'"),
        ("--queries=lone.txt", "its query has no seed"),
        ("--personalize=none.txt", "none of its ids"),
        ("--among=none.txt", "no node of the graph"),
    ]:
        assert_refused(pagerank("rank g.csv", flag, ignore, status=1), cause)


def test_a_tiny_threshold_gives_the_exact_ranks_of_the_nodes_that_are_reached():
    assert_answers(answers("a\nb\n", "--threshold=1e-12"), {"a": {"a": 1}, "b": {"b": 1}})
    assert answers("z\n", "--threshold=1e-4") == {"z": {"z": pytest.approx(1)}}


def test_a_threshold_serves_one_personalization_and_states_its_error():
    """The seed hands each of its two targets 0.25, which is too little for another push."""
    write("seeds", "a 1\n")
    write("among", "a\nb\nz\n")
    flags = "--threshold=0.3 --beta=0.5 --personalize=seeds --among=among --exclude-seeds"
    done = pagerank("rank g.csv", flags)
    assert done.stdout == "b\t0.125\n" and "L1 error 0.25" in done.stderr


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        ("", "needs seeds"),
        ("--queries=q --epsilon=1e-3", "--epsilon is for the iteration"),
        ("--queries=q --storage=file", "needs the graph in memory"),
        ("--personalize=q --format=json", "describes an iteration"),
    ],
)
def test_a_threshold_says_why_it_cannot_serve(flags, cause):
    write("q", "a 1\n" if "personalize" in flags else "a\n")
    done = pagerank("rank g.csv -q --threshold=1e-4", flags, status=2)
    assert_refused(done, cause)
