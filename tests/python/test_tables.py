"""A table is read by the rules for the same rows in a file."""

import warnings
from decimal import Decimal

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
from reference import assert_ranks, columns_of, exact, pairs_of, random_edges

import pagerank
from pagerank._sources import columns as _columns
from pagerank._sources import frames as _frames

EDGES = [(a, b, 1 + weight) for a, b, weight in random_edges(1, lambda node: f"n{node}")]
SOURCES, TARGETS, WEIGHTS = columns_of(EDGES)
NUMBERS = list(range(len(EDGES)))
DEGREES = [number % 5 for number in NUMBERS]


def in_file(name, write):
    return lambda frame: (write(frame, name, index=False), name)[1]


FORMS = {
    "csv": in_file("t.csv", pd.DataFrame.to_csv),
    "parquet": in_file("t.parquet", pd.DataFrame.to_parquet),
    "pandas": lambda frame: frame,
    "objects": lambda frame: frame.astype(object),
    "polars": pl.from_pandas,
    "stream": lambda frame: pa.Table.from_pandas(frame).to_reader(7),
}


@pytest.fixture(params=FORMS)
def form(request, monkeypatch):
    monkeypatch.setattr(_columns, "PART_ROWS", 16)
    monkeypatch.setattr(_frames, "SAMPLE_ROWS", 40)
    monkeypatch.setattr(_frames, "STREAMED_ROWS", 1)
    return lambda columns: FORMS[request.param](pd.DataFrame(columns))


@pytest.mark.parametrize(
    "columns",
    [
        {"source_degree": DEGREES, "target_degree": DEGREES, "source": SOURCES, "target": TARGETS},
        {"source": SOURCES, "target": TARGETS, "source_degree": DEGREES, "target_degree": DEGREES},
        {"head": SOURCES, "relation": "r", "tail": TARGETS},
        {"node2": TARGETS, "node1": SOURCES},
        {"to_page": TARGETS, "from_url": SOURCES},
        {"id_target": TARGETS, "id_source": SOURCES},
    ],
    ids=" ".join,
)
def test_the_same_columns_are_chosen(form, columns):
    assert_ranks(pagerank.rank(form(columns)), exact(pairs_of(EDGES)))


def test_the_third_column_holds_the_weights_wherever_it_stands(form):
    table = {"target": TARGETS, "cost": WEIGHTS, "source": SOURCES}
    assert_ranks(pagerank.rank(form(table), weights=True), exact(EDGES))


@pytest.mark.parametrize(
    ("columns", "doubt"),
    [
        ({"k": NUMBERS, "a": SOURCES, "b": TARGETS}, "row numbers.*columns="),
        ({"winner": SOURCES, "loser": TARGETS}, "reverse=True"),
        ({"source": ["Ann", "ann"], "target": ["b", "c"]}, "letter case"),
        ({"source": ["NA", "a"], "target": ["b", "c"]}, "skip_missing=True"),
        ({"to_page": TARGETS, "n": DEGREES, "from_url": SOURCES}, "from 'from_url' to 'to_page'"),
    ],
)
def test_the_same_doubts_are_raised(form, columns, doubt):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        pagerank.rank(form(columns), weights=False)
    assert len(caught) == 1
    with pytest.raises(pagerank.InputWarning, match=doubt):
        raise caught[0].message


@pytest.mark.parametrize("order", ["nab", "anb", "abn"])
def test_the_weights_are_never_an_end(form, order):
    columns = {"a": SOURCES, "b": TARGETS, "n": WEIGHTS}
    table = form({name: columns[name] for name in order})
    assert_ranks(pagerank.rank(table, weights="n"), exact(EDGES))


@pytest.mark.parametrize("names", [("tail", "head"), ("head", "tail")])
def test_of_head_and_tail_the_first_is_the_source(names):
    table = pd.DataFrame(pairs_of(EDGES), columns=names)
    assert_ranks(pagerank.rank(table), exact(pairs_of(EDGES)))


def test_a_list_of_records():
    records = [{"weight": w, "target": b, "source": a} for a, b, w in EDGES]
    assert_ranks(pagerank.rank(records, weights=True), exact(EDGES))
    with pytest.raises(pagerank.InputError, match="some are not"):
        pagerank.rank([*records, (1, 2)])


def test_triples_of_a_knowledge_graph_get_advice_that_works():
    triples = [("Curie", "won", "Nobel"), ("Nobel", "in", "Sweden")]
    with pytest.warns(pagerank.InputWarning, match=r"columns=\(0, 2\)"):
        pagerank.rank(triples)
    assert_ranks(pagerank.rank(triples, columns=(0, 2)), exact([edge[::2] for edge in triples]))


def test_the_advice_names_a_tables_columns_and_works():
    table = pd.DataFrame({"k": NUMBERS, "a": SOURCES, "b": TARGETS})
    with pytest.warns(pagerank.InputWarning, match=r"columns=\('a', 'b'\) gives"):
        pagerank.rank(table)
    assert_ranks(pagerank.rank(table, columns=("a", "b")), exact(pairs_of(EDGES)))


def test_a_header_that_was_read_wrongly():
    pd.DataFrame(pairs_of(random_edges(1))).to_csv("bare.csv", index=False, header=False)
    with pytest.warns(pagerank.InputWarning, match="if that is an edge"):
        pagerank.rank(pd.read_csv("bare.csv"))
    pd.DataFrame({"source": SOURCES, "target": TARGETS}).to_csv("headed.csv", index=False)
    with pytest.warns(pagerank.InputWarning, match="looks like the names of the columns"):
        pagerank.rank(pd.read_csv("headed.csv", header=None))


@pytest.mark.parametrize("name", [int, "n{}".format, lambda node: 2**60 + node])
@pytest.mark.parametrize("memory", [None, "64M"])
def test_rows_that_lack_an_id(form, name, memory):
    edges = [(a, b, 1 + weight) for a, b, weight in random_edges(2, name)]
    rows = [
        (None, name(77), 1.0),
        *edges[:50],
        (name(88), None, None),
        (None, None, 1.0),
        *edges[50:],
    ]
    sources, targets, weights = columns_of(rows)
    kind = "str" if isinstance(name(0), str) else "Int64"
    table = {
        "source": pd.array(sources, kind),
        "target": pd.array(targets, kind),
        "weight": weights,
    }
    with pytest.raises(pagerank.InputError, match="skip_missing=True"):
        pagerank.rank(form(table), weights=True)
    graph = pagerank.Graph(form(table), weights=True, skip_missing=True, memory=memory)
    assert_ranks(pagerank.rank(graph), exact(edges, [name(77), name(88)]))
    assert "rows with a missing id, and so no edge: 3" in graph.summary


def test_other_ways_to_lack_an_id():
    expected = exact([(1, 2)], [3])
    for source in (
        np.array([[1, 2], [3, np.nan], [np.nan, np.nan]]),
        np.ma.masked_equal([[1, 2], [9, 3], [9, 9]], 9),
        [(1, 2), (None, 3), (3, "NA")],
    ):
        assert_ranks(pagerank.rank(source, skip_missing=True), expected)
    names = pl.DataFrame({"a": ["x", "", "NULL"], "b": ["y", "z", "x"]})
    assert_ranks(pagerank.rank(names, skip_missing=True), exact([("x", "y")], ["z"]))
    with pytest.raises(pagerank.InputError, match="weight in row 2 is missing"):
        pagerank.rank(([None, 1, 2], [1, 2, 3], [None, 1, None]), skip_missing=True)
    with pytest.raises(pagerank.InputError, match="no row has two ids"):
        pagerank.rank([(None, 1)], skip_missing=True)


@pytest.mark.parametrize("period", [1, 3])
def test_gephis_column_of_types(form, period):
    edges = [(a, b, 1 + weight) for a, b, weight in random_edges(3)]
    types = ["Directed" if row % period else "Undirected" for row in range(len(edges))]
    back = [(b, a, weight) for a, b, weight in edges[::period] if a != b]
    table = dict(
        zip(["Source", "Target", "Weight", "Type"], [*columns_of(edges), types], strict=True)
    )
    assert_ranks(pagerank.rank(form(table), weights=True), exact(edges + back))
    assert_ranks(pagerank.rank(pd.DataFrame(table), weights=True, undirected=False), exact(edges))


@pytest.mark.parametrize(
    ("kind", "values"),
    [
        (pa.bool_(), [True, False, True]),
        (pa.float16(), [2.0**-20, 3 * 2.0**-12, 1000.5]),
        *(
            (kind(9, 2), [Decimal("1234567.25"), Decimal("0.75"), Decimal(7)])
            for kind in (pa.decimal32, pa.decimal64, pa.decimal128, pa.decimal256)
        ),
        (pa.decimal128(30, 1), [Decimal(10**25), Decimal(3 * 10**25), Decimal(1)]),
    ],
    ids=str,
)
def test_arrows_other_types_of_weights(kind, values):
    ends = {"source": [9, 0, 0, 1], "target": [9, 1, 2, 0]}
    table = pa.table({**ends, "weight": pa.array([values[0], *values], kind)}).slice(1)
    expected = exact([(0, 1, float(values[0])), (0, 2, float(values[1])), (1, 0)])
    assert_ranks(pagerank.rank(table, weights=True), expected)
    if kind != pa.bool_():
        negative = table.set_column(2, "weight", pa.array([-value for value in values], kind))
        with pytest.raises(pagerank.InputError, match="row 0 is negative"):
            pagerank.rank(negative, weights=True)
