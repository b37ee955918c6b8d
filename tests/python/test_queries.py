"""Seeds, and the choice of the nodes that are listed."""

from pathlib import Path

import networkx as nx
import numpy as np
import pandas as pd
import pytest
import scipy.sparse as sp
from reference import assert_ranks, exact, pairs_of, random_edges

import pagerank


def best(expected, among, count=None):
    return {own: expected[own] for own in sorted(among, key=expected.get, reverse=True)[:count]}


@pytest.mark.parametrize("name", [lambda node: 3 * node, "n {}".format])
@pytest.mark.parametrize("hold", [list, nx.DiGraph])
def test_among_chooses_what_is_listed_and_changes_no_rank(name, hold):
    pairs = pairs_of(random_edges(1, name))
    graph = pagerank.Graph(hold(pairs))
    ids = graph.ids.tolist()
    chosen = ids[::2]
    mask = np.isin(graph.ids, chosen)
    Path("chosen.txt").write_text("".join(f"{own}\n" for own in chosen))
    flags = pd.Series(mask, ids)
    for among in (
        chosen,
        set(chosen),
        iter(chosen),
        np.array(chosen),
        pd.Series(chosen),
        mask,
        mask.tolist(),
        flags[::-1],
        flags.to_dict(),
        "chosen.txt",
    ):
        result = pagerank.rank(graph, among=among, top=4)
        assert_ranks(result, best(exact(pairs), chosen, 4))
        assert list(result) == list(best(exact(pairs), chosen, 4))
    assert_ranks(pagerank.rank(graph, among=chosen), best(exact(pairs), chosen))
    assert len(pagerank.rank(graph, among=[])) == 0


def test_seeds_are_left_out_of_their_own_query_alone():
    pairs = pairs_of(random_edges(2))
    graph = pagerank.Graph(pairs)
    ids = graph.ids.tolist()
    queries = [{own: 2, ids[0]: 1, ids[1]: 0} for own in ids[2:]]
    for among in (None, ids[:15]):
        results = pagerank.rank_many(graph, queries, among=among, exclude_seeds=True, verify=True)
        for query, result in zip(queries, results, strict=True):
            listed = [own for own in among or ids if not query.get(own)]
            expected = best(exact(pairs, personalize=query), listed)
            assert_ranks(result, expected)
            alone = pagerank.rank(graph, personalize=query, among=among, exclude_seeds=True, top=2)
            assert list(alone.values()) == pytest.approx(list(expected.values())[:2], abs=1e-8)


@pytest.mark.parametrize("form", [sp.csr_array, sp.csr_matrix, sp.coo_array, sp.lil_array])
def test_seeds_as_sparse_rows(form):
    pairs = pairs_of(random_edges(3, str))
    graph = pagerank.Graph(pairs)
    rows = np.eye(20, graph.nodes) + 3 * np.eye(20, graph.nodes, 2)
    results = pagerank.rank_many(graph, form(rows))
    for row, result in zip(rows, results, strict=True):
        expected = exact(pairs, personalize=dict(zip(graph.ids, row, strict=True)))
        assert_ranks(result, expected)
    for last in (form(rows[-1:]), form(rows[-1:].T), sp.coo_array(rows[-1])):
        assert_ranks(pagerank.rank(graph, personalize=last), expected)


def test_unknown_seeds():
    ring = [(0, 1), (1, 2), (2, 3), (3, 4), (4, 0)]
    queries = [[query % 5] for query in range(40)] + [[99, 3]]
    with pytest.raises(pagerank.InputError, match='personalization 40: 99 .*unknown_ids="ignore"'):
        pagerank.rank_many(ring, queries)
    expected = exact(ring, personalize={3: 1})
    results = pagerank.rank_many(ring, queries, unknown_ids="ignore")
    assert len(results) == 41
    assert_ranks(results[40], expected)
    Path("seeds.txt").write_text("99 5\n3 1\n")
    for seeds in ({99: 5, 3: 1}, {"x", 3}, "seeds.txt"):
        result = pagerank.rank(ring, personalize=seeds, among=[3, 77], unknown_ids="ignore")
        assert_ranks(result, {3: expected[3]})
    with pytest.raises(pagerank.InputError, match="personalization 1: none of its ids"):
        pagerank.rank_many(ring, [[1], [99]], unknown_ids="ignore")


def test_a_series_of_names_holds_seeds():
    pairs = pairs_of(random_edges(3, str))
    result = pagerank.rank(pairs, personalize=pd.Series(["3", "4"]))
    assert_ranks(result, exact(pairs, personalize={"3": 1, "4": 1}))
