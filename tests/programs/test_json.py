"""The shapes of JSON beside NetworkX's node-link form, which test_documents.py has."""

import json
import random

import networkx as nx
import pytest
from support import assert_refused, links, pagerank, ranks, write

ABC = {"a": ["b"], "b": ["c"], "c": []}


def records(graph):
    return [{"dst": b, "n": 1, "src": a, "weight": w} for a, b, w in graph.edges(data="weight")]


def gephi(graph):
    return {
        "options": {"type": "directed"},
        "nodes": [{"key": node, "attributes": {"id": 7}} for node in graph],
        "edges": [
            {"source": a, "target": b, "attributes": {"weight": weight, "source": "x"}}
            for a, b, weight in graph.edges(data="weight")
        ],
    }


def elements(graph):
    both = nx.cytoscape_data(graph)["elements"]
    return both["nodes"] + both["edges"]


WRITERS = {
    "lists": lambda graph: json.dumps(nx.to_dict_of_lists(graph)),
    "records": lambda graph: json.dumps(records(graph)),
    "lines": lambda graph: "\n".join(map(json.dumps, records(graph))),
    "triples": lambda graph: json.dumps(list(graph.edges(data="weight"))),
    "cytoscape": lambda graph: json.dumps(nx.cytoscape_data(graph)),
    "elements": lambda graph: json.dumps(elements(graph)),
    "gephi": lambda graph: json.dumps(gephi(graph)),
}


@pytest.mark.parametrize("form", WRITERS)
def test_round_trip(form):
    draw = random.Random(form)
    names = [f"x{''.join(draw.choices('aé😀 ,{' + chr(34), k=3))}{i}" for i in range(30)]
    names += ["nodes", "links", "source"]
    graph = nx.DiGraph()
    for _ in range(120):
        graph.add_edge(draw.choice(names), draw.choice(names), weight=draw.random())
    weight = None if form == "lists" else "weight"
    expected = nx.pagerank(graph, weight=weight, tol=1e-13, max_iter=1000)
    found = ranks(write("g", WRITERS[form](graph)), "--weights" if weight else "")
    assert found == pytest.approx(expected, abs=1e-8)


def test_an_attribute_called_data_does_not_replace_ids_or_ends():
    graph = nx.DiGraph()
    graph.add_node("a", data={"id": "x"})
    graph.add_edges_from(["ab", "bc"], data={"source": "web"})
    assert links(write("g", json.dumps(nx.node_link_data(graph))))[0] == ABC
    write("g", '{"nodes": [{"id": 1, "data": {"label": "x"}}], "links": [[1, 1]]}')
    assert links("g")[0] == {1: [1]}


def test_keys_may_be_named():
    write("g", '[{"u": "a", "v": "b"}, {"v": "c", "u": "b"}]')
    assert_refused(pagerank("stats g", status=1), "--columns", "'u', 'v'")
    assert links("g --columns=u,v")[0] == ABC


def test_each_edge_of_a_mixed_graph_has_its_direction():
    edges = [{"source": "a", "target": "b"}, {"source": "b", "target": "c", "undirected": True}]
    write("g", json.dumps({"options": {"type": "mixed"}, "edges": edges}))
    assert links("g")[0] == ABC | {"c": ["b"]}


def test_tables_are_not_taken_for_lists_in_silence():
    write("g", '{"user": [1, 2, 3], "item": [7, 8, 7]}')
    assert "columns of a table" in links("g")[1]
    assert_refused(pagerank("stats g --columns=user,item", status=1), "columns of a table")
    assert links(write("g", '[["source", "target"], ["a", "b"], ["b", "c"]]'))[0] == ABC
    assert "triples" in links(write("g", '[["a", "knows", "b"]]'))[1]


def test_nodes_without_an_id_are_not_lost_in_silence():
    nodes = [{"site": name} for name in "abz"]
    write("g", json.dumps({"directed": True, "nodes": nodes, "links": [["a", "b"]]}))
    assert "left out: 1" in links("g")[1]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ('{"source": ["a", "b"], "target": ["b", "c"]}', "columns of a table"),
        ('{"a": ["b"], "version": 3}', "not a node-link graph"),
        ('{"nodes": [], "links": []}', "not a node-link graph"),
        ('[{"source": "a", "target": ["b", "c"]}]', "each target is a list"),
        ("[[0, 0.5, 0.5], [1, 0, 0], [1, 0, 0]]", "matrix"),
        ("[[0, 1, 1, 0], [1, 0, 0, 0]]", "matrix"),
        ("[[0, 1, 1], [1, 0, 0], [0, 1, 0]]", "matrix"),
        ('{"from": 1, "to": 2}\n{"from": 1}', "line 2"),
    ],
)
def test_refusals(text, cause):
    assert_refused(pagerank("stats", write("g.json", text), status=1), cause)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ('{"1.0": [2.0], "2.0": [1.0]}', {"1.0": ["2.0"], "2.0": ["1.0"]}),
        (
            '[{"source": -1, "target": 2}, {"source": 2, "target": -1.0}]',
            {"-1": ["2"], "2": ["-1"]},
        ),
        ('[{"Source": "a", "Target": "b", "Type": "Undirected"}]', {"a": ["b"], "b": ["a"]}),
    ],
)
def test_ids_and_directions_mean_what_they_do_in_a_table(text, expected):
    assert links(write("g.json", text))[0] == expected
