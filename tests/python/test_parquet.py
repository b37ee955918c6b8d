"""Parquet files and folders give the graph of the table that was written to them."""

import decimal
import uuid
from pathlib import Path

import pandas as pd
import polars as pl
import pyarrow as pa
import pyarrow.parquet as pq
import pytest
from reference import assert_ranks, columns_of, exact

import pagerank

LINKS = [(1, 2), (1, 3), (2, 3), (3, 1), (3, 4), (4, 2), (5, 1), (5, 4)]


@pytest.mark.parametrize("keys", [["page"], ["link"], ["page", "link"], ["link", "page"]])
def test_partition_keys_keep_their_place(keys):
    table = pd.DataFrame(LINKS, columns=["page", "link"])
    table["weight"] = 1.0  # A file must keep some column.
    table.to_parquet("g.parquet", partition_cols=keys)
    assert_ranks(pagerank.rank("g.parquet", weights=False), exact(LINKS))


@pytest.mark.parametrize("names", [["page", "link"], ["tail", "head"]])
def test_an_index_comes_first_and_is_doubted_if_it_is_one_end(names):
    table = pd.DataFrame(LINKS, columns=names)
    table.set_index(names).to_parquet("g.parquet")
    assert_ranks(pagerank.rank("g.parquet"), exact(LINKS))
    table.set_index(names[0]).to_parquet("g.parquet")
    with pytest.warns(pagerank.InputWarning, match="says which they are"):
        assert_ranks(pagerank.rank("g.parquet"), exact(LINKS))


def test_an_index_that_only_numbers_the_rows_is_no_end():
    pd.DataFrame(LINKS, columns=["page", "link"]).rename_axis("row").to_parquet("g.parquet")
    assert_ranks(pagerank.rank("g.parquet"), exact(LINKS))


def test_an_index_that_counts_is_a_column_too():
    edges = [(0, 1, 5), (1, 2, 5), (2, 1, 7)]
    table = pd.DataFrame(edges, columns=["source", "target", "weight"])
    table.set_index("source").to_parquet("g.parquet")
    assert_ranks(pagerank.rank("g.parquet", weights=True), exact(edges))


@pytest.mark.parametrize("spell", ["0{}".format, str, "a b/{}".format, lambda node: node << 40])
def test_partition_keys_keep_their_ids(spell):
    links = [(spell(a), spell(b)) for a, b in LINKS]
    pd.DataFrame(links, columns=["src", "dst"]).to_parquet("g.parquet", partition_cols=["src"])
    assert_ranks(pagerank.rank("g.parquet"), exact(links))


def test_a_key_whose_place_is_lost_is_doubted():
    table = pa.table(dict(zip(["page", "link"], columns_of(LINKS), strict=True)))
    pq.write_to_dataset(table, "g.parquet", partition_cols=["page"])
    with pytest.warns(pagerank.InputWarning, match="columns"):
        pagerank.rank("g.parquet")
    assert_ranks(pagerank.rank("g.parquet", columns=("page", "link")), exact(LINKS))


def test_polars_keeps_the_key_in_its_files_too():
    table = pl.DataFrame(LINKS, ["page", "link"], orient="row")
    table.write_parquet("g.parquet", partition_by="page")
    assert_ranks(pagerank.rank("g.parquet"), exact(LINKS))


def test_a_folder_needs_no_extension():
    Path("edges").mkdir()
    pd.DataFrame(LINKS, columns=["src", "dst"]).to_parquet("edges/part-00000.snappy.parquet")
    assert_ranks(pagerank.rank("edges"), exact(LINKS))


@pytest.mark.parametrize(
    ("kind", "stored", "spell"),
    [
        (pa.uuid(), lambda id: uuid.UUID(id).bytes, lambda node: str(uuid.UUID(int=node << 99))),
        (pa.decimal128(20, 0), decimal.Decimal, lambda node: 2**62 + node),
    ],
    ids=["uuid", "decimal"],
)
def test_ids_of_databases(kind, stored, spell):
    links = [(spell(a), spell(b)) for a, b in LINKS]
    columns = [pa.array(map(stored, column), kind) for column in columns_of(links)]
    pq.write_table(pa.table(columns, ["src", "dst"]), "g.parquet")
    assert_ranks(pagerank.rank("g.parquet"), exact(links))
