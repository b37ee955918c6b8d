"""The back end gives what NetworkX gives, or declines."""

import os
import pickle
import random
import re
import subprocess
import sys
from fractions import Fraction

import networkx as nx
import numpy as np
import pytest
from reference import assert_ranks, run_python

CLASSES = [nx.Graph, nx.DiGraph, nx.MultiGraph, nx.MultiDiGraph]
NODES = [int, float, str, lambda n: n * 999 - 5000, lambda n: (n, None), lambda n: frozenset([n])]
WEIGHTS = [0, 1, 7, 0.25, 1e-200, 1e200, True, np.float32(2.5), np.int64(3), Fraction(1, 3)]


def random_graph(kind, draw):
    size = draw.randint(1, 30)
    names = [draw.choice(NODES) for _ in range(draw.choice([1, size]))]

    def node(number):  # Equal to the last one of its number, but seldom the same object.
        return names[number % len(names)](number)

    graph = kind()
    graph.add_nodes_from(map(node, draw.sample(range(size), size)))
    weights = draw.sample(WEIGHTS, draw.randint(1, 4))
    for _ in range(draw.randint(0, 4 * size)):
        data = {key: draw.choice(weights) for key in ("weight", "cost") if draw.random() < 0.7}
        graph.add_edge(node(draw.randrange(size)), node(draw.randrange(size)), **data)
    return graph


def random_view(graph, draw):
    some = [node for node in graph if draw.random() < 0.8]
    edges = [edge for edge in graph.edges if draw.random() < 0.7]
    views = [
        lambda: graph.subgraph(some),
        lambda: graph.edge_subgraph(edges),
        lambda: graph.to_directed(as_view=True).reverse(copy=False),
        lambda: graph.to_undirected(as_view=True),
        lambda: type("Subclass", (type(graph),), {})(graph),
    ]
    return draw.choice(views)() if draw.random() < 0.5 else graph


def random_arguments(graph, draw):
    arguments = {
        "alpha": draw.choice([0, 0.5, 0.85, np.float64(0.99)]),
        "tol": draw.choice([1e-2, 1e-6, 1e-11, 0]),
        "max_iter": draw.choice([0, 1, 7, 30, 3000]),
        "weight": draw.choice(["cost", None, "absent", len]),
    }
    for key in ("personalization", "nstart", "dangling"):
        arguments[key] = {node: draw.choice([0, 2, draw.random()]) for node in [*graph, "unknown"]}
        if key == "personalization":
            arguments[key] = dict(draw.sample(list(arguments[key].items()), min(len(graph), 2)))
        elif len(graph):
            arguments[key][next(iter(graph))] = 1
    return {key: value for key, value in arguments.items() if draw.random() < 0.5}


def outcome(graph, **arguments):
    try:
        return nx.pagerank(graph, **arguments)
    except (nx.PowerIterationFailedConvergence, ZeroDivisionError) as error:
        return type(error), str(error)


@pytest.mark.parametrize("kind", CLASSES)
def test_random_graphs_and_arguments(kind):
    draw = random.Random(CLASSES.index(kind))
    seen = set()
    for _ in range(150):
        graph = random_view(random_graph(kind, draw), draw)
        arguments = random_arguments(graph, draw)
        expected = outcome(graph, backend="networkx", **arguments)
        found = outcome(graph, backend="pagerank", **arguments)
        if isinstance(expected, dict):
            assert list(found) == list(expected)
            assert {type(rank) for rank in found.values()} <= {float}
            assert_ranks(found, expected, 1e-13)
        else:
            assert found == expected
        seen.add(dict if isinstance(expected, dict) else expected[0])
    assert seen == {dict, nx.PowerIterationFailedConvergence, ZeroDivisionError}


@pytest.mark.parametrize(
    ("weight", "arguments"),
    [
        (-0.5, {}),
        (float("nan"), {}),
        (1e308, {}),
        ("2", {}),
        (1, {"alpha": 1}),
        (1, {"alpha": -0.1}),
        (1, {"personalization": {0: 2, 1: -1}}),
        (1, {"nstart": {0: 0}}),
        (1, {"dangling": {}}),
    ],
)
def test_it_declines_what_it_cannot_do_exactly(weight, arguments):
    graph = nx.DiGraph([(0, 1, {"weight": weight}), (0, 2), (1, 0)])
    with pytest.raises(NotImplementedError):
        nx.pagerank(graph, backend="pagerank", **arguments)


@pytest.mark.filterwarnings("error")
def test_it_sees_every_change_and_leaves_nothing_on_the_graph():
    graph = nx.DiGraph([(0, 1), (0, 2), (1, 0)])
    view = graph.subgraph([0, 1, 2])
    for weight in (1, 9):
        graph[0][1]["weight"] = weight
        for one in (graph, view):
            assert_ranks(nx.pagerank(one, backend="pagerank"), nx.pagerank(graph), 1e-13)
    assert b"pagerank" not in pickle.dumps(graph)


def test_by_priority_it_is_loaded_late_and_networkx_takes_what_it_declines(monkeypatch):
    monkeypatch.setenv("NETWORKX_BACKEND_PRIORITY", "pagerank")
    run_python("""
        import sys, networkx as nx
        assert "pagerank" not in sys.modules and "numpy" not in sys.modules
        graph = nx.cycle_graph(4)
        assert nx.pagerank(graph)[0] == 0.25
        assert "pagerank" in sys.modules and "scipy" not in sys.modules
        assert nx.pagerank(graph, alpha=1)[0] == 0.25
        assert "scipy" in sys.modules
    """)


def test_networkxs_own_tests_pass_with_no_call_declined():
    done = subprocess.run(
        [sys.executable, "-m", "pytest", "-p", "no:cacheprovider", "--pyargs"]
        + ["networkx.algorithms.link_analysis.tests.test_pagerank"]
        + ["-o", "log_cli=true", "--log-cli-level=DEBUG"],
        env={**os.environ, "NETWORKX_TEST_BACKEND": "pagerank", "NETWORKX_FALLBACK_TO_NX": "True"},
        capture_output=True,
        text=True,
    )
    assert done.returncode == 0, done.stdout
    assert len(re.findall("Using backend 'pagerank' for call to 'pagerank'", done.stdout)) > 10
    assert not re.search(
        "(raised when calling|can't run|backend for call to) .pagerank", done.stdout
    )
