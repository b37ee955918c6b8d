"""A Graph in a file or in a pickle."""

import enum
import pickle
import random
from pathlib import Path

import networkx as nx
import numpy as np
import pytest
from reference import assert_ranks, exact, pairs_of, random_edges, run_python

import pagerank

Colour = enum.Enum("Colour", [f"shade{node}" for node in range(99)], module=__name__)
FOR_FILES = {"sparse": lambda node: 7 * node + 3, "names": 'é, "{}"'.format}
NOT_FOR_FILES = {
    "negative": lambda node: node - 9,
    "tuples": lambda node: (node, "x"),
    "mixed": lambda node: node if node % 2 else f"n{node}",
    "huge": lambda node: 2**70 + node,
    "classes": lambda node: Colour(node + 1),
}
ALL = {"dense": int, "unsigned": lambda node: 2**64 - 1 - node} | FOR_FILES | NOT_FOR_FILES


def network_of(edges):
    graph = nx.MultiDiGraph()
    graph.add_weighted_edges_from(edges)
    return graph


@pytest.mark.parametrize("extension", ["stripes", "sqlite", "csv", "txt"])
@pytest.mark.parametrize("kind", FOR_FILES)
@pytest.mark.parametrize("hold", [list, network_of])
def test_a_saved_graph_reads_back(extension, kind, hold):
    edges = random_edges(1, FOR_FILES[kind])
    graph = pagerank.Graph(hold(edges), weights=True)
    for saved in (graph, pickle.loads(pickle.dumps(graph))):
        saved.save(Path(f"g.{extension}"))
        assert_ranks(pagerank.rank(f"g.{extension}", weights=True), exact(edges))


def test_what_a_file_cannot_hold_is_said():
    for name in NOT_FOR_FILES.values():
        with pytest.raises(pagerank.InputError, match="g.stripes: a file holds ids that"):
            pagerank.Graph(pairs_of(random_edges(1, name))).save("g.stripes")
    for name in FOR_FILES.values():
        with pytest.raises(pagerank.InputError, match="Matrix Market"):
            pagerank.Graph(pairs_of(random_edges(1, name))).save("g.mtx")
    assert not list(Path().iterdir())
    graph = pagerank.Graph([(1, 2)], nodes=[3])
    with pytest.warns(pagerank.InputWarning, match="leaves out the 1 nodes without edges"):
        graph.save("g.txt")
    graph.save("g.mtx")
    assert_ranks(pagerank.rank("g.mtx"), exact([(1, 2)], [3]))


@pytest.mark.parametrize("kind", ALL)
@pytest.mark.parametrize("hold", [list, network_of])
def test_a_pickled_graph_is_the_same_graph(kind, hold):
    edges = random_edges(2, ALL[kind]) + random_edges(3, ALL[kind])
    for weights in (True, False):
        graph = pagerank.Graph(hold(edges), weights=weights, duplicates="count")
        copy = pickle.loads(pickle.dumps(graph))
        assert copy.ids.tolist() == graph.ids.tolist() and copy.ids.dtype == graph.ids.dtype
        assert (copy.edges, copy.summary) == (graph.edges, graph.summary)
        seeds = {edges[0][0]: 1}
        expected = exact(edges if weights else pairs_of(edges), personalize=seeds)
        assert_ranks(pagerank.rank(copy, personalize=seeds, verify=True), expected)


@pytest.mark.parametrize(
    "layout",
    [
        {"storage": "sqlite"},
        {"method": "unblocked", "kernel": "plain"},
        {"memory": "32M", "storage": "file", "blocks": np.int64(3)},
    ],
)
def test_a_pickle_keeps_the_layout_and_needs_no_folder(layout):
    pairs = pairs_of(random_edges(4))
    Path("work").mkdir()
    data = pickle.dumps(pagerank.Graph(pairs, work_dir=Path("work"), **layout))
    Path("work").rmdir()
    copy = pickle.loads(data)
    assert copy._layout == layout
    assert_ranks(pagerank.rank(copy), exact(pairs))


@pytest.mark.parametrize("kind", ["sparse", "names", "tuples"])
def test_a_damaged_pickle_raises(kind):
    state = pagerank.Graph(random_edges(5, ALL[kind]), weights=True).__getstate__()
    draw = random.Random(1)
    parts = [place for place, part in enumerate(state) if isinstance(part, bytes)]
    assert len(parts) == 4
    for place in parts * 50:
        part = bytearray(state[place])
        part[draw.randrange(len(part))] ^= 1 << draw.randrange(8)
        for damaged in (bytes(part), state[place][:-8]):
            with pytest.raises(pagerank.InputError, match="damaged"):
                pagerank.Graph.__new__(pagerank.Graph).__setstate__(
                    (*state[:place], damaged, *state[place + 1 :])
                )
    with pytest.raises(pagerank.InputError, match="version 2.*later release"):
        pagerank.Graph.__new__(pagerank.Graph).__setstate__((2, *state[1:]))


def test_a_graph_goes_to_processes_that_are_not_forked():
    said = run_python("""
        import functools, multiprocessing, pagerank
        graph = pagerank.Graph([("a", "b")])
        work = functools.partial(pagerank.rank_many, graph)
        with multiprocessing.get_context("spawn").Pool(1) as pool:
            print(pool.map(work, [[{"a"}]])[0][0]["a"])
    """)
    assert float(said) == pytest.approx(exact([("a", "b")], personalize={"a": 1})["a"])
