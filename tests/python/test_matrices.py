"""Dense adjacency matrices, and the shapes that may as well be edges."""

from pathlib import Path

import networkx as nx
import numpy as np
import pandas as pd
import polars as pl
import pytest
from reference import assert_ranks, exact

import pagerank

SMALL = [[0, 1, 1], [0, 0, 1], [1, 0, 0]]


def ranks_of(graph, **keywords):
    return nx.pagerank(graph, tol=1e-13, max_iter=999, **keywords)


@pytest.mark.parametrize("size", [1, 4, 30])
def test_a_square_array_is_a_matrix(size):
    draw = np.random.default_rng(size)
    cells = draw.integers(0, 4, (size, size)) * draw.integers(0, 2, (size, size))
    graph = nx.from_numpy_array(cells, create_using=nx.DiGraph)
    for source in (
        cells,
        cells / 7,
        cells.tolist(),
        np.asfortranarray(cells, ">f4"),
        np.ma.masked_equal(np.where(cells, cells, 9), 9),
        pd.DataFrame(cells),
    ):
        assert_ranks(pagerank.rank(source), ranks_of(graph), 1e-7)
        assert_ranks(pagerank.rank(source, weights=False), ranks_of(graph, weight=None))
    assert_ranks(pagerank.rank(cells > 0), ranks_of(graph, weight=None))


@pytest.mark.parametrize("hold", [np.array, list, pd.DataFrame])
def test_a_small_square_stays_edges_until_it_is_called_a_matrix(hold):
    source = hold(SMALL)
    as_edges = exact(SMALL)
    with pytest.warns(pagerank.InputWarning) as caught:
        assert_ranks(pagerank.rank(source, weights=True), as_edges)
    assert "matrix=True" in str(caught[0].message)
    assert_ranks(pagerank.rank(source, weights=True, matrix=False), as_edges)
    graph = nx.from_numpy_array(np.array(SMALL), create_using=nx.DiGraph)
    assert_ranks(pagerank.rank(source, matrix=True), ranks_of(graph))


def test_a_frame_whose_rows_and_columns_have_the_same_labels():
    club = nx.karate_club_graph()
    assert_ranks(pagerank.rank(nx.to_pandas_adjacency(club)), ranks_of(club))
    graph = nx.DiGraph([("x", "y", {"weight": 3}), ("x", "a"), ("a", "x")])
    frame = nx.to_pandas_adjacency(graph)
    for source in (
        frame,
        frame[["a", "x", "y"]],
        frame[frame > 0],
        frame[frame > 0].convert_dtypes(),
    ):
        assert_ranks(pagerank.rank(source), ranks_of(graph))
    for source in (frame.reset_index(drop=True), pl.from_pandas(frame.reset_index())):
        assert_ranks(pagerank.rank(source, matrix=True), ranks_of(graph))
    for source in (frame[::-1], frame[::-1].rename_axis("node")):
        source.to_parquet("m.parquet")
        assert_ranks(pagerank.rank("m.parquet", matrix=True), ranks_of(graph))
    path = nx.path_graph(3)
    assert_ranks(pagerank.rank(nx.to_pandas_adjacency(path)), ranks_of(path))
    nx.to_pandas_adjacency(club).to_csv("club.csv")
    assert_ranks(pagerank.rank(pd.read_csv("club.csv", index_col=0)), ranks_of(club))


def test_square_frames_that_hold_edges():
    edges = [(1, 2, 1), (2, 3, 5), (3, 1, 2)]
    with pytest.warns(pagerank.InputWarning, match="matrix=True"):
        table = pd.DataFrame(edges, columns=np.arange(3)).sort_values(2)
        assert_ranks(pagerank.rank(table, weights=True), exact(edges))
    edges.append((3, 4, 1))
    named = [(f"n{a}", f"n{b}", weight) for a, b, weight in edges]
    for rows, weights in ((edges, 2), (named, False)):
        with pytest.warns(pagerank.InputWarning, match="columns="):
            result = pagerank.rank(pd.DataFrame([(*row, 2020) for row in rows]), weights=weights)
        assert_ranks(result, exact(rows if weights else [row[:2] for row in rows]))


def test_what_cannot_be_a_matrix():
    with pytest.raises(pagerank.InputError, match=r"square.*\(1, 2\)"):
        pagerank.rank([(0, 1)], matrix=True)
    with pytest.raises(pagerank.InputError, match="nan at"):
        pagerank.rank(np.full((4, 4), np.nan), weights=False)
    with pytest.raises(pagerank.InputError, match="the same labels"):
        pagerank.rank(pd.DataFrame(SMALL, list("abc"), list("abd")), matrix=True)
    with pytest.raises(pagerank.InputError, match="an array of edges"):
        pagerank.rank(np.eye(4), matrix=False)
    with pytest.raises(pagerank.OptionError, match="skip_missing does not apply to an adjacency"):
        pagerank.rank(np.eye(4), skip_missing=True)


def test_the_keyword_settles_files_too():
    Path("m.txt").write_text("0 1\n0 0\n")
    assert sorted(pagerank.rank("m.txt", matrix=True).values()) == pytest.approx(
        sorted(exact([(0, 1)]).values())
    )
    assert_ranks(pagerank.rank("m.txt", matrix=False), exact([(0, 1), (0, 0)]))
