"""Every kind of source gives the ranks of its edges, under the user's own ids."""

import random
import sys
from pathlib import Path

import igraph
import networkx as nx
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
import scipy.sparse as sp
from reference import assert_ranks, columns_of, exact, pairs_of, random_edges

import pagerank
from pagerank._sources import columns as _columns

NAMES = ["source", "target", "weight"]
NUMBERS = {
    "small": lambda node: node,
    "sparse": lambda node: node * 10**15 + 7,
    "negative": lambda node: (node - 9) * 3,
    "extreme": lambda node: -(2**63) + node if node % 2 else 2**63 - 1 - node,
}
STRINGS = {
    "names": lambda node: f"é字😀 {node}" * (1 + node % 3),
    "digits": lambda node: f"{node:02}",
}
OBJECTS = {
    "tuples": lambda node: (node, "x"),
    "mixed": lambda node: node if node % 2 else f"n{node}",
    "huge": lambda node: 2**70 + node,
}


def arrow(edges):
    return pa.table(dict(zip(NAMES, columns_of(edges), strict=True)))


def in_odd_batches(table):
    padded = pa.concat_tables([table.slice(0, 3), table]).combine_chunks().slice(3)
    return pa.concat_tables([padded.slice(0, 9), padded.slice(9, 0), padded.slice(9)])


HOLDERS = {
    "rows": list,
    "generator": iter,
    "lists": lambda edges: tuple(columns_of(edges)),
    "tuples": lambda edges: tuple(zip(*edges, strict=True)),
    "pandas": lambda edges: pd.DataFrame(edges, columns=NAMES),
    "pandas objects": lambda edges: pd.DataFrame(edges, columns=NAMES, dtype=object),
    "pandas nullable": lambda edges: pd.DataFrame(edges, columns=NAMES).convert_dtypes(),
    "pandas categories": lambda edges: pd.DataFrame(edges, columns=NAMES).astype("category"),
}
TYPED_HOLDERS = {
    "arrays": lambda edges: tuple(map(np.array, columns_of(edges))),
    "dict": lambda edges: dict(zip(NAMES, columns_of(edges), strict=True)),
    "dict of rows": lambda edges: pd.DataFrame(edges, columns=NAMES).to_dict(),
    "records": lambda edges: np.rec.fromarrays(columns_of(edges), names=NAMES),
    "arrow": lambda edges: in_odd_batches(arrow(edges)),
    "arrow reader": lambda edges: arrow(edges).to_reader(7),
    "arrow dictionaries": lambda edges: in_odd_batches(
        pa.table([column.dictionary_encode() for column in arrow(edges).columns], NAMES)
    ),
    "pandas on arrow": lambda edges: arrow(edges).to_pandas(types_mapper=pd.ArrowDtype),
    "polars": lambda edges: pl.from_arrow(in_odd_batches(arrow(edges)), rechunk=False),
    "polars columns": lambda edges: tuple(pl.from_arrow(arrow(edges))),
}


@pytest.fixture(autouse=True)
def small_parts(monkeypatch):
    monkeypatch.setattr(_columns, "PART_ROWS", 16)


@pytest.mark.parametrize("holder", [*HOLDERS, *TYPED_HOLDERS])
def test_columns_of_every_library_and_ids_of_every_kind(holder):
    kinds = NUMBERS | STRINGS | (OBJECTS if holder in HOLDERS else {})
    hold = (HOLDERS | TYPED_HOLDERS)[holder]
    for seed, name in enumerate(kinds.values()):
        edges = random_edges(seed, name)
        assert_ranks(pagerank.rank(hold(edges), weights=True), exact(edges))
        assert_ranks(pagerank.rank(hold(edges), weights=False), exact(pairs_of(edges)))


@pytest.mark.parametrize("code", ["i1", "u1", "i2", "u2", "i4", "u4", ">i4", "u8", "f4", "f8"])
def test_arrays_of_any_type_and_shape(code):
    pairs = pairs_of(random_edges(1))
    array = np.array(pairs, code)
    sources = [array, array.T, np.asfortranarray(array), array[::-1], list(array.T)]
    if array.dtype.isnative:
        sources.append(pa.table(list(array.T), ["a", "b"]))
    for source in sources:
        assert_ranks(pagerank.rank(source), exact(pairs))


def test_ids_beyond_signed_integers():
    pairs = pairs_of(random_edges(1, lambda node: 2**64 - 1 - node))
    result = pagerank.rank(np.array(pairs, np.uint64), personalize=[2**64 - 2])
    assert_ranks(result, exact(pairs, personalize={2**64 - 2: 1}))


@pytest.mark.parametrize("kind", [pa.string(), pa.large_string(), pa.string_view()])
def test_arrow_strings_beside_numbers_and_unread_columns(kind):
    pairs = [(a, f"a name that is long {b}") for a, b, _ in random_edges(2)]
    sources, targets = columns_of(pairs)
    table = pa.table({"to": pa.array(targets, kind), "x": [[1]] * len(pairs), "from": sources})
    assert_ranks(pagerank.rank(table), exact(pairs))


def test_polars_categories():
    pairs = pairs_of(random_edges(2, str))
    table = pl.DataFrame(pairs, {"a": pl.Categorical, "b": pl.Categorical}, orient="row")
    assert_ranks(pagerank.rank(table), exact(pairs))


@pytest.mark.parametrize(
    ("names", "keywords"),
    [
        (["Target", "cost", "Source"], {"weights": "cost"}),
        (["to_id", "cost", "from_id"], {"weights": True}),
        (["citedPaper", "Weight", "citingPaper"], {"weights": True}),
        (["dst_ip", "weight", "src_ip"], {"weights": True}),
        (["to_page", "to_date", "from_page"], {"weights": "to_date"}),
        (["b", "c", "a"], {"columns": ("a", "b", "c")}),
        (["b", "c", "a"], {"columns": "a,b", "weights": "c"}),
        ([0, 1, 2], {"columns": (2, 0, 1)}),
    ],
)
def test_columns_are_found_by_name(names, keywords):
    edges = random_edges(3)
    table = pd.DataFrame([(b, weight, a) for a, b, weight in edges], columns=names)
    assert_ranks(pagerank.rank(table, **keywords), exact(edges))
    if isinstance(names[2], str):
        graph = pagerank.Graph(table.set_index(names[2]), **keywords)
        assert_ranks(pagerank.rank(graph), exact(edges))
        assert f"edges from {names[2]!r} to {names[0]!r}" in graph.summary


@pytest.mark.parametrize("name", [int, str, OBJECTS["tuples"]])
def test_rules_for_edges(name):
    a, b, c, d = map(name, range(4))
    pairs = [(a, b), (a, b), (a, c), (c, c), (c, a)]
    merged = pairs[1:]
    assert_ranks(pagerank.rank(pairs), exact(merged))
    assert_ranks(pagerank.rank(pairs, duplicates="count"), exact(pairs))
    assert_ranks(pagerank.rank(pairs, weights=[2] * 5), exact(pairs))
    assert_ranks(pagerank.rank(pairs, weights=[0] * 5), exact([], [a, b, c]))
    assert_ranks(pagerank.rank(pairs, self_loops="drop"), exact([(a, b), (a, c), (c, a)]))
    assert_ranks(pagerank.rank(pairs, undirected=True), exact([*merged, (b, a)]))
    assert_ranks(pagerank.rank(pairs, nodes=[d, a]), exact(merged, [d]))
    assert_ranks(pagerank.rank([], nodes=[d, a]), {a: 0.5, d: 0.5})
    assert 'duplicates merged: 1; self-loops kept: 1; duplicates="count"' in (
        pagerank.Graph(pairs).summary
    )


@pytest.mark.parametrize("form", ["csr", "csc", "coo", "lil", "dok", "bsr", "dia"])
@pytest.mark.parametrize("family", ["array", "matrix"])
def test_scipy(form, family):
    edges = random_edges(4)
    sources, targets, weights = columns_of(edges)
    matrix = getattr(sp, f"coo_{family}")((weights, (sources, targets)), (30, 30)).asformat(form)
    stored = matrix.nnz
    assert_ranks(pagerank.rank(matrix), exact(edges, range(30)))
    present = pairs_of([edge for edge in edges if edge[2]])
    assert_ranks(pagerank.rank(matrix, weights=False), exact(present, range(30)))
    assert_ranks(pagerank.rank(matrix != 0), exact(present, range(30)))
    assert matrix.nnz == stored


def test_scipy_duplicates_add_up():
    matrix = sp.csr_array(([1, 1, 1, 1], [1, 2, 1, 0], [0, 3, 4, 4]), (3, 3))
    assert_ranks(pagerank.rank(matrix), exact([(0, 1, 2), (0, 2, 1), (1, 0, 1)]))
    assert_ranks(pagerank.rank(matrix, weights=False), exact([(0, 1), (0, 2), (1, 0)]))
    assert matrix.nnz == 4


@pytest.mark.parametrize("form", ["coo", "csr"])
def test_an_entry_that_is_repeated_until_its_type_overflows(form):
    ones, columns = np.ones(257, np.uint8), [1] * 256 + [2]
    if form == "coo":
        matrix = sp.coo_array((ones, ([0] * 257, columns)), (3, 3))
    else:
        matrix = sp.csr_array((ones, columns, [0, 257, 257, 257]), (3, 3))
    assert_ranks(pagerank.rank(matrix, weights=False), exact([(0, 1), (0, 2)]))
    assert_ranks(pagerank.rank(matrix), exact([(0, 1, 256), (0, 2, 1)]))


@pytest.mark.parametrize("kind", [nx.Graph, nx.DiGraph, nx.MultiGraph, nx.MultiDiGraph])
def test_networkx_graphs_mean_what_they_do_there(kind):
    graph = kind()
    graph.add_node("alone")
    graph.add_weighted_edges_from(random_edges(5, OBJECTS["mixed"]) + random_edges(6))
    for weights, weight in [(None, "weight"), (False, None)]:
        expected = nx.pagerank(graph, weight=weight, tol=1e-13, max_iter=999)
        assert_ranks(pagerank.rank(graph, weights=weights), expected)
    assert pagerank.rank(graph).ids.tolist() == list(graph)


def test_unweighted_networkx_graphs_follow_the_rules_for_edges():
    pairs = [(0, 1), (1, 0), (1, 2)]
    assert_ranks(pagerank.rank(nx.DiGraph(pairs).edges), exact(pairs))
    assert_ranks(pagerank.rank(nx.DiGraph(pairs), undirected=True), exact([*pairs, (2, 1)]))
    assert_ranks(pagerank.rank(nx.MultiDiGraph([*pairs, (1, 2)]), duplicates="merge"), exact(pairs))


@pytest.mark.parametrize("directed", [False, True])
@pytest.mark.parametrize("is_known", [False, True])
def test_igraph_graphs_mean_what_they_do_there(directed, is_known, monkeypatch):
    if is_known:
        monkeypatch.setattr(igraph.Graph, "get_edgelist", None)
    else:
        monkeypatch.setattr(igraph, "__igraph_version__", "99.0.0")
        monkeypatch.setattr(igraph.Graph, "_raw_pointer", None)
    edges = [*random_edges(7), *random_edges(8), (3, 3, 2.5)]
    graph = igraph.Graph(27, pairs_of(edges), directed)
    assert_ranks(pagerank.rank(graph), dict(enumerate(graph.pagerank())))
    graph.es["weight"] = [weight + 0.1 for *_, weight in edges]
    graph.vs["name"] = names = [f"v{99 - node}" for node in range(27)]
    draw = random.Random(1)
    reset = [draw.choice([0, draw.random()]) for _ in names]
    expected = graph.personalized_pagerank(damping=0.5, weights="weight", reset=reset)
    result = pagerank.rank(graph, damping=0.5, weights="weight", personalize=np.array(reset))
    assert_ranks(result, dict(zip(names, expected, strict=True)))


def test_igraphs_loops_count_twice_where_a_directed_graph_is_taken_as_undirected():
    graph = igraph.Graph([(0, 1), (1, 2), (2, 2)], directed=True, edge_attrs={"w": [1, 2, 3.5]})
    for weights in (None, "w"):
        expected = graph.pagerank(directed=False, weights=weights)
        assert_ranks(
            pagerank.rank(graph, undirected=True, weights=weights), dict(enumerate(expected))
        )


def test_dicts_of_lists_and_of_dicts():
    graph = nx.DiGraph()
    graph.add_node("alone")
    graph.add_weighted_edges_from(random_edges(9, str))
    plain, weighted = (
        nx.pagerank(graph, weight=key, tol=1e-13, max_iter=999) for key in (None, "weight")
    )
    numbers = {u: {v: data["weight"] for v, data in row.items()} for u, row in graph.adj.items()}
    assert_ranks(pagerank.rank(nx.to_dict_of_lists(graph)), plain)
    assert_ranks(pagerank.rank({node: set(graph[node]) for node in graph}), plain)
    for source in (numbers, nx.to_dict_of_dicts(graph), graph.adj):
        assert_ranks(pagerank.rank(source), weighted)
        assert_ranks(pagerank.rank(source, weights=False), plain)
    assert_ranks(pagerank.rank(nx.to_dict_of_dicts(nx.MultiDiGraph(graph))), weighted)
    series = {node: pd.Series(row, dtype=float) for node, row in numbers.items()}
    assert_ranks(pagerank.rank(series), weighted)
    # These names are nodes, for they are targets too.
    lists = {"to": ["from", "x"], "from": ["x", "y"]}
    assert_ranks(pagerank.rank(lists), exact([(u, v) for u in lists for v in lists[u]]))


def test_every_source_can_be_reversed():
    edges = random_edges(4)
    sources, targets, weights = columns_of(edges)
    matrix = sp.csr_array((weights, (sources, targets)), (25, 25))
    graph = nx.from_scipy_sparse_array(matrix, create_using=nx.DiGraph)
    expected = exact([(b, a, weight) for a, b, weight in edges], range(25))
    for source in (matrix, matrix.tocsc(), matrix.toarray(), graph, nx.to_dict_of_dicts(graph)):
        assert_ranks(pagerank.rank(source, reverse=True), expected)
    for source in (edges, arrow(edges)):
        assert_ranks(pagerank.rank(source, reverse=True, weights=True, nodes=range(25)), expected)


def test_files_of_numpy_scipy_and_parquet():
    edges = random_edges(4)
    sources, targets, weights = columns_of(edges)
    matrix = sp.csr_array((weights, (sources, targets)), (25, 25))
    sp.save_npz("sparse.npz", matrix)
    np.save("dense.npy", matrix.toarray())
    np.savez_compressed("dense.npz", matrix.toarray())
    for path in ("sparse.npz", Path("dense.npy"), b"dense.npz"):
        assert_ranks(pagerank.rank(path), exact(edges, range(25)))
    np.save("edges.npy", np.array(edges))
    np.savez("columns.npz", dst=targets, src=sources, weight=weights, n=25)
    frame = pd.DataFrame(edges, columns=NAMES, index=np.arange(len(edges)) ** 2)
    frame.to_parquet("edges.parquet", row_group_size=9)
    Path("parts.parquet").mkdir()
    Path("parts.parquet/_SUCCESS").touch()
    frame[:30].to_parquet("parts.parquet/0.parquet")
    frame[30:].to_parquet("parts.parquet/1.parquet")
    frame.to_parquet("by-source.parquet", partition_cols=["source"])
    for path in ("edges.npy", "columns.npz", "edges.parquet", "parts.parquet", "by-source.parquet"):
        assert_ranks(pagerank.rank(path, weights=True), exact(edges))
    Path("text.npy").write_text("0 1\n")
    assert_ranks(pagerank.rank("text.npy"), exact([(0, 1)]))


def test_such_files_that_cannot_be_read(monkeypatch):
    np.save("objects.npy", np.array([[{}, {}]]))
    np.savez("other.npz", a=[1], b=[2])
    sp.save_npz("sparse.npz", sp.eye_array(3).tocsr())
    pd.DataFrame({"a": [0], "b": [1]}).to_parquet("t.parquet")
    for path in map(Path, ("sparse.npz", "t.parquet")):
        path.with_stem("cut").write_bytes(path.read_bytes()[:-30])
    for path in ("objects.npy", "cut.npz", "cut.parquet"):
        with pytest.raises(pagerank.InputError, match=f"{path}: it cannot be read"):
            pagerank.rank(path)
    with pytest.raises(pagerank.InputError, match=r"arrays \['a', 'b'\]; columns="):
        pagerank.rank("other.npz")
    assert_ranks(pagerank.rank("other.npz", columns=("b", "a")), exact([(2, 1)]))
    monkeypatch.setitem(sys.modules, "pyarrow.dataset", None)
    with pytest.raises(pagerank.InputError, match="pip install pyarrow"):
        pagerank.rank("t.parquet")


def test_files_take_the_readers_flags():
    Path("g.csv").write_text("x|von|nach|w\n;skipped\n0|Ä|b|1,5\n0|Ä|c|3\n0|NA|c|1\n", "cp1252")
    Path("nodes.txt").write_text("d\n")
    Path("seeds.txt").write_text("Ä 1\nd 3\n", "cp1252")
    result = pagerank.rank(
        Path("g.csv"),
        columns=("von", "nach", "w"),
        separator="|",
        encoding="cp1252",
        decimal="comma",
        comments=";",
        header=True,
        skip_missing=True,
        nodes="nodes.txt",
        personalize="seeds.txt",
    )
    expected = exact([("Ä", "b", 1.5), ("Ä", "c", 3)], ["d"], personalize={"Ä": 1, "d": 3})
    assert_ranks(result, expected)
    Path("g.txt").write_text('"1"\t2\n2\t2\n')
    assert_ranks(
        pagerank.rank("g.txt", ids="names", quotes=False, self_loops="drop"), exact([('"1"', "2")])
    )
    assert_ranks(pagerank.rank("g.txt", ids="names"), exact([("1", "2"), ("2", "2")]))
    Path("g.gml").write_text('graph [ node [ id 1 label "a" ] node [ id 2 label "b" ] ]')
    assert pagerank.Graph("g.gml").ids.tolist() == ["a", "b"]
    assert pagerank.Graph("g.gml", labels=False).ids.tolist() == [1, 2]


def test_published_ranks(data):
    ranks = pagerank.rank(data / "wiki-vote/WikiData.txt").to_dict()
    assert round(ranks[4037], 8) == 0.00460717


@pytest.mark.parametrize("index_type", [np.int32, np.int64])
def test_rows_may_be_unsorted_and_repeat_their_columns(index_type):
    starts, columns = (np.array(each, index_type) for each in ([0, 4, 4, 6], [2, 1, 2, 0, 1, 0]))
    pairs = list(zip([0, 0, 0, 0, 2, 2], columns.tolist(), strict=True))
    for values in ([1.0, 2, 3, 4, 5, 6], [2] * 6):
        matrix = sp.csr_array((values, columns, starts), shape=(3, 3))
        expected = exact([(*pair, value) for pair, value in zip(pairs, values, strict=True)])
        assert_ranks(pagerank.rank(matrix), expected)
        assert_ranks(pagerank.rank(matrix, weights=False), exact(list(set(pairs))))
        assert matrix.indices.tolist() == [2, 1, 2, 0, 1, 0]


def test_arrays_are_read_at_any_stride_and_in_any_byte_order():
    pairs = pairs_of(random_edges(3))
    array = np.array(pairs)
    packed = np.zeros(len(pairs), [("flag", "i1"), ("source", "i8"), ("target", "u4")])
    packed["source"], packed["target"] = array.T
    for source in (
        array[::-1],
        np.asfortranarray(array, np.uint32),
        np.repeat(array, 3, axis=1)[:, ::3],
        array.astype(">i4"),
        array.astype(np.int8),
        (packed["source"], packed["target"]),
    ):
        assert_ranks(pagerank.rank(source), exact(pairs))
    star = (np.broadcast_to(7, 4), np.arange(4))
    assert_ranks(pagerank.rank(star), exact([(7, node) for node in range(4)]))


def test_a_graph_does_not_follow_later_changes_to_its_arrays():
    edges = random_edges(4)
    sources, targets, weights = map(np.array, columns_of(edges))
    matrix = sp.csr_array((weights, (sources, targets)), shape=(25, 25))
    of_columns, of_rows = pagerank.Graph((sources, targets, weights)), pagerank.Graph(matrix)
    for array in (sources, targets, weights, matrix.indptr, matrix.indices, matrix.data):
        array[:] = 0
    assert_ranks(pagerank.rank(of_columns, verify=True), exact(edges))
    assert_ranks(pagerank.rank(of_rows, verify=True), exact(edges, range(25)))
