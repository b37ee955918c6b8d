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
