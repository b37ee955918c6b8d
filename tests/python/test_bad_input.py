"""Bad input raises an exception that names the cause, and doubtful input a warning."""

import pickle
from pathlib import Path

import igraph
import networkx as nx
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
import scipy.sparse as sp
from reference import assert_ranks, exact

import pagerank
from pagerank import InputError, InputWarning, OptionError

NAN = float("nan")
PATH = [(0, 1), (1, 2)]


@pytest.mark.parametrize(
    ("source", "cause"),
    [
        (np.array([[0, 1], [1, NAN]]), "target in row 1 is missing"),
        (np.array([[0, 1], [1.5, 2]]), "source in row 1 is 1.5, a float that is no whole"),
        (np.array([[0, 2**24 + 1]], np.float32), "too large to be exact"),
        (np.ma.masked_equal([[0, 1], [1, 9]], 9), "target in row 1 is missing"),
        ([("a", "b"), (None, "b")], "source in row 1 is missing"),
        ([("a", "b"), ("b", NAN)], "target in row 1 is missing"),
        ([("a", "b"), ("b", "")], "target in row 1 is missing"),
        ([(1, "b"), (2, "")], "missing"),
        ([("a", "b\0")], "zero byte"),
        ([([1], [2])], "hashable"),
        (pd.DataFrame({"a": [0, 1], "b": pd.array([1, None], "Int64")}), "target in row 1 is miss"),
        (pd.DataFrame({"a": ["x", None], "b": ["y", "z"]}), "source in row 1 is missing"),
        (pd.DataFrame({"a": [0]}), "two columns"),
        (pd.DataFrame({"a": [0], "b": pd.to_datetime(["2020"])}), "datetime64"),
        (pl.DataFrame({"a": ["x", "y"], "b": ["y", None]}), "target in row 1 is missing"),
        (pl.DataFrame({"a": [1], "b": [None]}), "target in row 0 is missing"),
        (pa.table({"a": [1], "b": pa.DictionaryArray.from_arrays([1], ["x", None])}), "missing"),
        (pa.table({"a": [1], "b": [[1]]}), "targets have the Arrow type"),
        (([0, 1], [1, 2], np.array([1, NAN])), "weight in row 1 is NaN"),
        (([0, 1], [1, 2], [1, -2]), r"weight in row 1 is negative \(-2"),
        (([0, 1], [1, 2], [np.inf, 1]), "weight in row 0 is infinite"),
        (([0, 1], [1, 2], [1, None]), "weight in row 1 is missing"),
        (([0, 1], [1, 2], ["1", "2"]), "weights are text"),
        ((np.arange(3), np.arange(2)), "length: 3 sources and 2 targets"),
        (([0, 1], [1, 2], [1]), "length: 2 sources and 1 weights"),
        ([(0, 1), (1, 2, 3)], "row 1 has 3 values"),
        (["ab", "cd"], "a tuple or a list of two or three, not str"),
        ([(1, 2), {"source": 1, "target": 2}], "not dict"),
        ([("a", "\udc80")], "not valid Unicode"),
        (pl.DataFrame(np.array([[0, 2**24 + 1]], np.float32)), "too large to be exact"),
        (np.ones((4, 5)), r"adjacency matrix is square, not \(4, 5\)"),
        (np.diag([1, 1, -2, 1]), r"-2 at \[2, 2\]"),
        (np.full((4, 4), NAN), r"nan at \[0, 0\]"),
        (np.full((4, 4), "a"), "must be numbers"),
        ({"source": [1, 2], "target": [3]}, "2 sources and 1 targets"),
        ({"a": "b"}, "'a' needs a list of its targets"),
        (np.full((3, 3), 0.5), "no whole number; .*matrix=True"),
        (np.arange(4), r"not \(4,\)"),
        ([], "empty"),
        (sp.csr_array((2, 3)), r"square.*\(2, 3\)"),
        (sp.csr_array([[0, -1], [1, 0]]), "negative"),
        (sp.csr_array([[0, 1], [NAN, 0]]), "weight in row 1 is NaN"),
        (sp.csr_array([[0, np.inf], [np.inf, 0]]), "weight in row 0 is infinite"),
        (sp.csr_array((0, 0)), "empty"),
        (sp.csr_array([[0, 1j], [1, 0]]), "complex"),
        (nx.DiGraph([("a", "b", {"weight": NAN})]), "'a' -> 'b' has the weight nan"),
        (nx.DiGraph([("a", "b", {"weight": "2"})]), "not always a number"),
        (nx.Graph(), "empty"),
    ],
)
def test_bad_edges(source, cause):
    with pytest.raises(InputError, match=cause):
        pagerank.rank(source)


@pytest.mark.parametrize("weights", [None, False])
@pytest.mark.parametrize("undirected", [False, True])
@pytest.mark.parametrize("form", [sp.csr_array, sp.csc_array])
@pytest.mark.parametrize(
    ("field", "values", "cause"),
    [
        ("indptr", [1, 1, 2, 3], "indptr"),
        ("indptr", [0, 2, 1, 3], "indptr"),
        ("indptr", [0, -1, 2, 3], "indptr"),
        ("indptr", [0, 2**30, 2, 3], "indptr"),
        ("indptr", [0, 1, 2, 4], "indptr"),
        ("indptr", [0, 1, 2, -1], "indptr"),
        ("indptr", [0, 1, 3], "indptr"),
        ("indices", [1, 2], "indptr"),
        ("indices", [1, 3, 0], " 3, but .* nodes are 0 to 2"),
        ("indices", [1, -1, 0], " -1, but .* nodes are 0 to 2"),
        ("indices", [1, 2**32, 0], " 4294967296, but"),
    ],
)
def test_a_damaged_matrix(weights, undirected, form, field, values, cause):
    matrix = form(np.array([[0, 1, 0], [0, 0, 2.0], [3, 0, 0]]))
    setattr(matrix, field, np.array(values))
    with pytest.raises(InputError, match=cause):
        pagerank.rank(matrix, weights=weights, undirected=undirected)


def test_a_matrix_of_coordinates_with_one_out_of_range():
    matrix = sp.coo_array(np.eye(2))
    matrix.col[1] = 7
    with pytest.raises(InputError, match="index 7"):
        pagerank.rank(matrix)


@pytest.mark.parametrize(
    ("keywords", "kind", "cause"),
    [
        ({"alpha": 0.5}, TypeError, "did you mean 'beta'.*NetworkX.*PyTorch.*1 - beta"),
        ({"restart": 0.7}, TypeError, "did you mean 'beta'.*1 minus the chance of a restart"),
        ({"weight": None}, TypeError, "weight=None is weights=False"),
        ({"exclude_seeds": True}, OptionError, "needs seeds"),
        ({"unknown_ids": "skip"}, OptionError, "'raise' or 'ignore'"),
        ({"among": [9]}, InputError, "among: 9 is not in the graph"),
        ({"among": [True]}, InputError, "a mask needs 3 entries"),
        ({"among": np.array([0, 1, 1])}, InputError, "look like a mask"),
        ({"among": pd.Series([False, None, True])}, InputError, "entries are missing"),
        ({"among": np.ma.masked_equal([1, 2], 2)}, InputError, "entries are missing"),
        ({"among": 1}, TypeError, "ids, a mask or a path"),
        ({"personalize": sp.csr_array((1, 4))}, InputError, "a column for each of the 3 nodes"),
        ({"personalize": sp.csr_array((2, 3))}, InputError, "rank_many takes several"),
        ({"personalization": {}}, TypeError, "did you mean 'personalize'"),
        ({"beta": 0.5, "damping": 0.5}, TypeError, "twice"),
        ({"beta": "0.5"}, TypeError, "beta takes a number"),
        ({"undirected": "no"}, TypeError, "True or False"),
        ({"progress": 1}, TypeError, "progress"),
        ({"beta": 1}, OptionError, "below 1"),
        ({"epsilon": NAN}, OptionError, "epsilon"),
        ({"threads": -1}, OptionError, "threads takes a whole number"),
        ({"blocks": 1.5}, OptionError, "blocks takes a whole number"),
        ({"norm": "l3"}, OptionError, "'l1' or 'l2' or 'linf'"),
        ({"memory": "lots"}, OptionError, "a size such as"),
        ({"memory": "1M"}, OptionError, "the smallest that works"),
        ({"iterations": 2, "accelerate": True}, OptionError, "cannot be accelerated"),
        ({"encoding": "gbk"}, OptionError, "encoding does not apply"),
        ({"weights": True}, InputError, "third column"),
        ({"personalize": {7: 1}}, InputError, "7 is not in the graph"),
        ({"personalize": ["1"]}, InputError, "'1' is not in the graph, whose ids are like 0"),
        ({"personalize": {1: -1}}, InputError, "1 has the value -1"),
        ({"dangling": np.array([0, NAN, 1])}, InputError, "dangling: 1 has the value nan"),
        ({"personalize": {1: "2"}}, InputError, "must be numbers"),
        ({"personalize": {1: [1, 2]}}, InputError, "each id takes one"),
        ({"personalize": np.ma.masked_equal([1, 2, 3], 2)}, InputError, "masked"),
        ({"personalize": {1: 0}}, InputError, "all values are zero"),
        ({"personalize": []}, InputError, "empty"),
        ({"personalize": [0, 1, 0]}, InputError, "a list names some nodes"),
        ({"start": np.ones(2)}, InputError, "each of the 3 nodes"),
        ({"personalize": 1}, TypeError, "a list of ids"),
        ({"personalize": "Alice"}, FileNotFoundError, "ids in a list"),
    ],
)
def test_bad_keywords(keywords, kind, cause):
    with pytest.raises(kind, match=cause):
        pagerank.rank(PATH, **keywords)


def test_other_wrong_calls():
    table = pd.DataFrame([*PATH, (2, 0)])
    with pytest.raises(InputError, match="another index"):
        pagerank.rank(table, weights=table[1][::-1])
    with pytest.raises(OptionError, match="threads applies when a Graph is built"):
        pagerank.rank(pagerank.Graph(PATH), threads=1)
    with pytest.raises(InputError, match="from vertex 1 to 2 is missing"):
        pagerank.rank(igraph.Graph(PATH, edge_attrs={"weight": [1, None]}), weights=True)
    with pytest.raises(TypeError, match="not int"):
        pagerank.rank(7)
    with pytest.raises(InputError, match="personalization 1: 7 is not in the graph"):
        pagerank.rank_many(PATH, [[0], [7]])
    with pytest.raises(TypeError, match="a list of them"):
        pagerank.rank_many(PATH, {0: 1})


@pytest.mark.parametrize(
    ("source", "keywords", "option"),
    [
        (PATH, {"beta": 2}, "beta"),
        (PATH, {"blocks": 9}, "blocks"),
        (PATH, {"norm": "l3"}, "norm"),
        (PATH, {"memory": "1M"}, "memory"),
        ([(0, 1), (None, 2)], {}, "skip_missing"),
        ("a,b\n,c\nb,c\n", {}, "skip_missing"),
        ([], {}, None),
    ],
)
def test_an_error_carries_its_option(source, keywords, option):
    if isinstance(source, str):
        Path("g.csv").write_text(source)
        source = "g.csv"
    with pytest.raises(pagerank.Error) as raised:
        pagerank.rank(source, **keywords)
    assert raised.value.option == pickle.loads(pickle.dumps(raised.value)).option == option
    assert "--" not in str(raised.value)


def test_an_id_that_looks_like_a_flag_is_quoted_as_it_is():
    Path("g.csv").write_text("source,target\nuse --weights here,\nb,c\n")
    with pytest.raises(InputError, match="use --weights here.*skip_missing=True"):
        pagerank.rank("g.csv")


def test_bad_files():
    with pytest.raises(FileNotFoundError, match="absent.txt"):
        pagerank.rank("absent.txt")
    with pytest.raises(OSError, match="folder|directory"):
        pagerank.rank(".")
    Path("g.txt").write_bytes(b"a b\nb \xe9\x1b\n")
    with pytest.raises(
        InputError, match=r"g.txt: line 2: .* not UTF-8; give its encoding="
    ) as raised:
        pagerank.rank("g.txt")
    assert str(raised.value).isprintable()


@pytest.mark.parametrize(
    ("source", "doubt"),
    [
        (np.array([(0, 1, 5), (1, 2, 7)]), "third value is ignored"),
        (pd.DataFrame([(0, 1, 5), (1, 2, 7)], columns=["a", "b", "weight"]), "'weight' is ignored"),
        (pd.DataFrame([(0, 1, 5), (1, 2, 7)], columns=["a", "b", "c"]), "from 'a' to 'b'"),
        (pl.DataFrame({"a": [0, 1], "b": [1, 2], "to_x": [0, 1], "from_x": [0, 0]}), "'a' to 'b'"),
        (igraph.Graph(3, PATH, True, edge_attrs={"weight": [5, 7]}), "'weight' is ignored"),
        (igraph.Graph(3, PATH, True, vertex_attrs={"name": list("aab")}), "share a name"),
        (pd.DataFrame({"to_page": [1, 2], "n": [5, 7], "from_url": [0, 1]}), "from 'from_url'"),
        (((0, 1), (1, 2)), "each inner tuple is taken as an edge"),
        (pd.Series([5.0, 7], pd.MultiIndex.from_tuples(PATH, names=["a", "b"])), "from 'a' to 'b'"),
        ("0 1 5\n1 2 7\n", "column 3 ignored"),
        ("# Nodes: 9 Edges: 20\n0 1\n1 2\n", "cut off"),
    ],
)
def test_doubts_become_warnings_at_the_callers_line(source, doubt):
    if isinstance(source, str):
        Path("g.txt").write_text(source)
        source = "g.txt"
    with pytest.warns(InputWarning, match=doubt) as caught:
        result = pagerank.rank(source)
    assert [warning.filename for warning in caught] == [__file__]
    assert_ranks(result, exact(PATH))


def test_the_advice_on_a_files_weights_works():
    Path("g.csv").write_text("payer,payee,day,sum\na,b,7,3\na,c,7,1\nb,a,8,1\n")
    with pytest.raises(pagerank.InputError, match='weights="NAME"'):
        pagerank.rank("g.csv", weights=True)
    expected = exact([("a", "b", 3), ("a", "c", 1), ("b", "a", 1)])
    assert_ranks(pagerank.rank("g.csv", weights="sum"), expected)
    assert_ranks(pagerank.rank("g.csv", columns=(1, 2, "sum")), expected)
    assert_ranks(pagerank.rank("g.csv", columns=(2, 1, "sum"), reverse=True), expected)


def test_more_doubts():
    with pytest.warns(InputWarning, match="if it holds ids"):
        pagerank.rank(PATH, personalize=pd.DataFrame(PATH, columns=["a", "b"]).b)
    with pytest.warns(InputWarning, match="if it holds ids"):
        pagerank.rank([*PATH, (2, 3), (3, 4)], personalize=pd.Series([3, 4]))
    with pytest.warns(InputWarning, match="if they name columns"):
        pagerank.rank({"u": [1, 2, 3], "v": [2, 3, 1]})
    with pytest.warns(InputWarning, match="by position") as caught:
        pd.DataFrame({"pr": pagerank.rank(PATH)}, index=[2, 1, 0])
    assert caught[0].filename == __file__
    with pytest.warns(InputWarning, match="the number 1 and the string '1'"):
        assert len(pagerank.rank(([0, 1], ["1", "2"]))) == 4
    with pytest.warns(InputWarning, match="no edge has the attribute 'cost'"):
        pagerank.rank(nx.DiGraph(PATH), weights="cost")
