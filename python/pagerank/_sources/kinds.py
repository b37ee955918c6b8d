"""Tells what kind of source it is given, and has its edges read."""

import importlib
import os
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from pagerank import _options
from pagerank._errors import InputError, OptionError
from pagerank._sources import arrays, foreign, matrices, sparse, tables
from pagerank._sources.columns import column_of
from pagerank._sources.edges import CsrRows, Edges
from pagerank._sources.gaps import without_gaps
from pagerank._sources.matrices import Look
from pagerank._sources.parquet import parquet_frame

ANY_SOURCE = {"weights", "reverse"}
ANY_MATRIX = ANY_SOURCE | {"matrix", "nodes"}
ANY_EDGES = ANY_SOURCE | {"matrix", "nodes", "skip_missing"}
# How the files start that other libraries open for us.
SIGNATURES = {".npy": b"\x93NUMPY", ".npz": b"PK", ".parquet": b"PAR1", ".pq": b"PAR1"}


def edges_of(source: Any, keywords: Mapping[str, Any]) -> Edges | CsrRows:
    if isinstance(source, Edges):
        return source
    # For a small graph, the questions below take long.
    if not keywords and _is_plain_array(source) and not matrices.side_of(source):
        return arrays.array_edges(source, None)
    weights = keywords.get("weights")
    weights = bool(weights) if isinstance(weights, np.bool_) else weights
    reverse, skip_missing, matrix = (
        _options.switch(name, keywords[name]) if name in keywords else None
        for name in ("reverse", "skip_missing", "matrix")
    )
    edges: Edges | CsrRows
    if sparse.is_sparse(source):
        _refuse_others(keywords, ANY_MATRIX if matrix else ANY_MATRIX - {"matrix"}, source)
        return _named(
            sparse.sparse_edges(source, weights, bool(reverse)), source.shape[0], keywords
        )
    is_table = tables.is_table(source, keywords)
    look = Look.MATRIX if matrix else Look.EDGES
    if matrix is None and "columns" not in keywords:
        look = matrices.look_of(source, weights)
    if read_foreign := foreign.reader_for(source):
        _refuse_others(keywords, ANY_SOURCE, source)
        edges = read_foreign(source, weights, bool(keywords.get("undirected")))
    elif look is Look.MATRIX:
        _refuse_others(keywords, ANY_MATRIX, "an adjacency matrix")
        rows = matrices.dense_rows(source, weights, bool(reverse), is_table)
        return _named(rows, len(rows.starts) - 1, keywords)
    elif is_table:
        _refuse_others(keywords, ANY_EDGES | {"columns"}, source)
        edges = tables.table_edges(source, keywords)
    else:
        _refuse_others(keywords, ANY_EDGES, source)
        read = arrays.list_edges if arrays.is_dict(source) else arrays.array_edges
        edges = read(source, weights)
    if look is Look.EITHER:
        edges.doubts = (matrices.DOUBT,)
    if "nodes" in keywords:
        more = edges.given_nodes = column_of(keywords["nodes"], "node")
        edges.nodes = (
            column_of(edges.nodes.tolist() + more.tolist(), "node") if edges.nodes else more
        )
    if skip_missing:
        edges = without_gaps(edges)
    return replace(edges, sources=edges.targets, targets=edges.sources) if reverse else edges


def _named(matrix: Edges | CsrRows, count: int, keywords: Mapping[str, Any]) -> Edges | CsrRows:
    """Beside a matrix, `nodes` names its rows in their order."""
    if "nodes" not in keywords:
        return matrix
    if matrix.objects is not None and list(matrix.objects) != list(range(count)):
        raise OptionError("nodes does not apply to a matrix that has labels", option="nodes")
    names = column_of(keywords["nodes"], "node").tolist()
    if not len(names) == len(set(names) - {None}) == count:
        raise InputError(f"nodes: a matrix of {count} rows needs {count} different names")
    matrix.objects = names
    return matrix


def _is_plain_array(source: Any) -> bool:
    return type(source) is np.ndarray and source.ndim == 2


def _refuse_others(keywords: Mapping[str, Any], usable: set[str], source: Any) -> None:
    for name in keywords:
        if name in _options.FILE and name not in usable:
            what = (
                source if isinstance(source, str) else f"a source of type {type(source).__name__}"
            )
            raise OptionError(f"{name} does not apply to {what}", option=name)


def opened(path: Any, keywords: Mapping[str, Any]) -> Any:
    """Returns what a file of NumPy, SciPy or Parquet holds, or None if the library reads it."""
    name = os.fsdecode(path).rstrip("/")
    extension = name[name.rfind(".") :].lower()
    signature = SIGNATURES.get(extension)
    if signature is None and Path(name).is_dir() and any(Path(name).rglob("*.parquet")):
        signature = b"PAR1"
    if signature is None or not (Path(name).is_dir() or _starts_with(name, signature)):
        return None
    try:
        if signature == b"PAR1":
            return parquet_frame(_imported("pyarrow.dataset", name), name, keywords)
        if extension == ".npy":
            return np.load(name, "r", allow_pickle=False)
        with Path(name).open("rb") as file, np.load(file, allow_pickle=False) as archive:
            return _in_archive(archive, name, keywords)
    except (InputError, MemoryError, PermissionError):
        raise
    except Exception as error:  # Each library has its own kinds.
        raise InputError(f"{name}: it cannot be read: {error}") from error


def _starts_with(name: str, signature: bytes) -> bool:
    if not Path(name).is_file():
        return False
    with Path(name).open("rb") as file:
        return file.read(len(signature)) == signature


def _in_archive(archive: Any, name: str, keywords: Mapping[str, Any]) -> Any:
    if {"format", "shape", "data"} <= set(archive):
        return _imported("scipy.sparse", name).load_npz(name)
    columns = {key: array for key, array in archive.items() if array.ndim}
    if len(columns) == 1:
        return columns.popitem()[1]
    if not tables.is_table(columns, keywords):
        raise InputError(
            f"{name}: it holds the arrays {list(columns)}; columns=(source, target) names two of "
            "them, or load it yourself and give one"
        )
    return columns


def _imported(module: str, name: str) -> Any:
    try:
        return importlib.import_module(module)
    except ImportError as error:
        package = module.partition(".")[0]
        raise InputError(f"{name}: reading it needs {package}; pip install {package}") from error
