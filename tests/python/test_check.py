"""pagerank.check, for each form that ranks and graphs come in."""

import pickle
from pathlib import Path

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from reference import exact

import pagerank

EDGES = [(1, 3), (3, 4), (1, 4), (4, 7), (7, 1), (3, 9), (7, 3), (4, 3)]
RIGHT = exact(EDGES)


def causes_of(found):
    return {cause.name: cause.value for cause in found.causes}


def test_each_form_of_ranks():
    Path("r.txt").write_text("".join(f"{own} {rank:.8f}\n" for own, rank in RIGHT.items()))
    in_order = [RIGHT[own] for own in sorted(RIGHT)]
    by_id = np.array([RIGHT.get(own, 0) for own in range(10)])
    forms = [RIGHT, list(RIGHT.items()), pd.Series(RIGHT), "r.txt", Path("r.txt"), in_order, by_id]
    forms += [np.array(in_order, np.float32), np.array([in_order]).T, pagerank.rank(EDGES)]
    for ranks in forms:
        found = pagerank.check(EDGES, ranks, top="all")
        assert found and (found.listed, found.best_agreeing, found.causes) == (5, 5, ())
    assert pagerank.check(EDGES, by_id).unknown_ids == 5


def test_a_wrong_score_is_found_and_never_rescaled():
    found = pagerank.check(EDGES, RIGHT | {7: RIGHT[7] * 1.01})
    assert not found and (found.verdict, found.worst_node) == ("wrong", 7)
    assert found.worst_error == pytest.approx(0.01, abs=1e-5) and "at node 7" in str(found)
    assert pickle.loads(pickle.dumps(found)) == found
    assert pagerank.check(EDGES, RIGHT | {7: RIGHT[7] * 1.01}, within=0.02)
    assert not pagerank.check(EDGES, RIGHT | {7: np.nan})
    scaled = pagerank.check(EDGES, {own: 5 * rank for own, rank in RIGHT.items()})
    assert causes_of(scaled) == {"scaled-to-n": None}


def test_advice_is_in_keywords_and_following_it_gives_right():
    other = exact(EDGES, beta=0.8)
    [cause] = pagerank.check(EDGES, other).causes
    assert cause.value == 0.8 and "with beta=0.8)" in cause.message
    assert pagerank.check(EDGES, other, beta=0.8)
    assert pagerank.check(EDGES, exact(EDGES, personalize={1: 1}), personalize=[1])


@pytest.mark.parametrize("as_file", [False, True])
def test_a_source_is_read_again_for_what_reading_discarded(as_file):
    repeated = [(a, b, 1) for a, b in EDGES] + [(1, 3, 1)]
    weighted = [(a, b, a + b) for a, b in EDGES]
    for edges, cause in ((repeated, "duplicates"), (weighted, "weights")):
        source = edges if cause == "weights" else [edge[:2] for edge in edges]
        if as_file:
            np.savetxt("g.txt", source, "%d")
        keywords = {"weights": False} if cause == "weights" else {}
        found = pagerank.check("g.txt" if as_file else source, exact(edges), **keywords)
        assert causes_of(found) == {cause: None}
    assert causes_of(pagerank.check(EDGES, RIGHT, undirected=True)) == {"undirected": None}


def test_ids_that_only_python_knows():
    edges = [((a, "x"), (b, "x")) for a, b in EDGES]
    graph = pagerank.Graph(nx.DiGraph(edges))
    backwards = exact([(b, a) for a, b in edges])
    Path("r.txt").write_text("".join(f"{own}\t{rank}\n" for own, rank in backwards.items()))
    for ranks in (backwards, "r.txt"):
        found = pagerank.check(graph, ranks)
        assert causes_of(found) == {"reversed": None} and found.worst_node in backwards
    lacking = {own: rank for own, rank in exact(edges).items() if own != (3, "x")}
    assert "(3, 'x')" in pagerank.check(graph, lacking).remarks[0]


def test_networkx_stops_early_on_a_large_graph():
    draw = np.random.default_rng(1)
    graph = nx.DiGraph(draw.integers(0, 100_000, (300_000, 2)).tolist())
    graph.add_nodes_from(range(100_000))
    found = pagerank.check(graph, nx.pagerank(graph, backend="networkx"))
    assert causes_of(found).keys() == {"steps"} and "stopped after" in str(found)


def test_the_search_reports_progress_and_can_be_cancelled():
    def cancel(phase, *_):
        if "causes" in phase:
            raise KeyboardInterrupt

    path = np.arange(200_000)
    with pytest.raises(KeyboardInterrupt):
        pagerank.check((path, path + 1), {1: 0.51234, 2: 0.21234}, progress=cancel)


def test_wrong_calls():
    with pytest.raises(pagerank.InputError, match="each of the 5 nodes"):
        pagerank.check(EDGES, np.ones(3))
    with pytest.raises(pagerank.InputError, match="must be numbers"):
        pagerank.check(EDGES, {1: "high"})
    with pytest.raises(FileNotFoundError):
        pagerank.check(EDGES, "absent")
    with pytest.raises(pagerank.OptionError, match="within"):
        pagerank.check(EDGES, RIGHT, within=0)
    with pytest.warns(pagerank.InputWarning, match="epsilon is ignored"):
        assert pagerank.check(EDGES, RIGHT, epsilon=0.1)
    assert pagerank.check(EDGES, {}).verdict == "unreadable"
