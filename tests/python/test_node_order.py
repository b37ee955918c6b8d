"""Names beside matrices, and arrays that may have been meant in another order of the nodes."""

import pickle

import numpy as np
import pandas as pd
import pytest
import scipy.sparse as sp
from reference import assert_ranks, exact

import pagerank

NAMES = ["zebra", "moon", "apple"]
PAIRS = [("zebra", "moon"), ("moon", "apple")]
FIRST = np.array([1.0, 0, 0])


@pytest.mark.parametrize(
    "use",
    [
        lambda graph: pagerank.rank(graph, personalize=FIRST),
        lambda graph: pagerank.rank(pickle.loads(pickle.dumps(graph)), dangling=FIRST),
        lambda graph: list(pagerank.rank_many(graph, sp.csr_array(np.eye(3)))),
        lambda graph: pagerank.rank(graph, among=FIRST > 0),
        lambda graph: pagerank.check(graph, FIRST),
    ],
)
def test_an_array_beside_reordered_nodes_is_doubted(use):
    with pytest.warns(pagerank.InputWarning, match="order of graph.ids"):
        use(pagerank.Graph(PAIRS, nodes=NAMES))
    use(pagerank.Graph(PAIRS, nodes=sorted(NAMES)))  # Any warning would be an error.


def test_the_order_of_numbers_is_compared_too():
    pagerank.rank(pagerank.Graph([(0, 1)], nodes=range(3)), personalize=FIRST)
    with pytest.warns(pagerank.InputWarning, match="order of graph.ids"):
        pagerank.rank(pagerank.Graph([(0, 1)], nodes=[2, 1, 0]), personalize=FIRST)


@pytest.mark.parametrize("form", [sp.csr_array, sp.coo_array, np.array])
def test_nodes_name_the_rows_of_a_matrix_in_their_order(form):
    matrix = form(np.eye(3, k=1))
    graph = pagerank.Graph(matrix, nodes=NAMES, matrix=True)
    assert graph.ids.tolist() == NAMES
    assert_ranks(pagerank.rank(graph, personalize=FIRST), exact(PAIRS, personalize={"zebra": 1}))
    with pytest.raises(pagerank.InputError, match="3 different names"):
        pagerank.Graph(matrix, nodes=["a", "a", "b"], matrix=True)


def test_labels_that_pandas_has_turned_into_a_range():
    table = pd.DataFrame({"node": [0, 1, 2], 0: [0, 0, 1], 1: [1, 0, 1], 2: [1, 1, 0]})
    edges = [(0, 1), (0, 2), (1, 2), (2, 0), (2, 1)]
    assert_ranks(pagerank.rank(table.set_index("node")), exact(edges))
    with pytest.raises(pagerank.InputError, match="labels"):
        pagerank.rank(table.set_index("node").rename(columns={0: 3}), matrix=True)
    seeds = {0: 2, 1: 5}
    assert_ranks(
        pagerank.rank(edges, personalize=pd.Series(seeds)), exact(edges, personalize=seeds)
    )


def test_pairs_among_the_targets_are_weights_unless_nodes_are_pairs():
    lists = {"a": [("b", 2.0), ("c", 1.0)], "b": [("a", 1)], "d": []}
    edges = [("a", "b", 2), ("a", "c", 1), ("b", "a", 1)]
    assert_ranks(pagerank.rank(lists), exact(edges, "d"))
    assert_ranks(pagerank.rank({(0, 0): [(0, 1)]}), exact([((0, 0), (0, 1))]))
