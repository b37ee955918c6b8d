"""Reads edges from arrays, lists of pairs, tuples of columns and dicts of lists."""

from collections.abc import Mapping, Sequence, Set
from dataclasses import replace
from itertools import chain, repeat
from numbers import Real
from typing import Any

import numpy as np

from pagerank import _native
from pagerank._errors import InputError, OptionError, warn
from pagerank._sources.columns import PLAIN_KINDS, column_of, object_array, of_cells
from pagerank._sources.edges import Edges


def is_array(source: Any) -> bool:
    return hasattr(source, "__array__") or hasattr(source, "__arrow_c_stream__")


def is_dict(source: Any) -> bool:
    """NetworkX's G.edges is a mapping too, but is meant as a set of pairs."""
    return isinstance(source, Mapping) and not isinstance(source, Set)


def array_edges(source: Any, weights: Any) -> Edges:
    """Reads two or three columns, or rows of two or three."""
    by_column = not is_array(source) and _holds_columns(source)
    columns: Sequence[Any] = source
    first = None
    if is_array(source):
        columns = _columns_of_array(source)
    elif not by_column:
        columns, first = _columns_of_rows(source, weights is True)
    if isinstance(weights, str):
        raise OptionError("these edges have no named columns; give weights=True or an array")
    doubts = []
    if len(columns) == 3 and (weights is True or (weights is None and by_column)):
        weights = columns[2]
    elif len(columns) == 3 and weights is None:
        first = first or [next(iter(column), 0) for column in columns]
        doubts.append(_doubt_of_third(first, isinstance(source, list)))
    elif weights is True:
        raise InputError("weights=True needs a third column")
    return Edges(
        column_of(columns[0], "source"),
        column_of(columns[1], "target"),
        None if weights is None or weights is False else column_of(weights, "weight"),
        doubts=doubts,
    )


def _doubt_of_third(first: list[Any], is_list: bool) -> str:
    if not isinstance(first[2], str):
        return (
            "each row is taken as an edge, and its third value is ignored; "
            "weights=True uses it, False hides this"
        )
    advice = "columns=(0, 2)" if is_list else "only those two columns"
    return (
        f"the first row is taken as an edge from {first[0]!r} to {first[1]!r}; for triples of "
        f"subject, relation and object give {advice}; weights=False hides this"
    )


def list_edges(lists: Mapping[Any, Any], weights: Any) -> Edges:
    """Each node has a list of its targets, or a dict from them to weights or to attributes."""
    if not isinstance(weights, bool | str | None):
        raise OptionError("for a dict, weights takes True, False or an attribute's name")
    rows = []
    for node, targets in lists.items():
        if isinstance(targets, str | bytes) or not hasattr(targets, "__iter__"):
            raise InputError(f"the node {node!r} needs a list of its targets, not {targets!r}")
        if hasattr(targets, "iloc") and targets.dtype.kind == "f":
            targets = targets.to_dict()
        rows.append(targets if isinstance(targets, Mapping | list) else list(targets))
    if _are_weighted_targets(lists, rows):
        triples = [(node, *pair) for node, row in zip(lists, rows, strict=True) for pair in row]
        return replace(
            array_edges(triples, weights is not False), nodes=column_of(list(lists), "node")
        )
    edges = _edges_of_lists(list(lists), [row if type(row) is list else list(row) for row in rows])
    if weights is not False and any(isinstance(row, Mapping) for row in rows):
        key = weights if isinstance(weights, str) else "weight"
        values = (row.values() if isinstance(row, Mapping) else repeat(1, len(row)) for row in rows)
        flat = (_weight_in(own, key) for own in chain(*values))
        edges.weights = column_of(flat, "weight")
        return edges
    if weights:
        raise InputError("lists of targets have no weights; give dicts from targets to weights")
    if _may_be_columns(lists, rows):
        warn(f"the keys {list(lists)} are taken as nodes; if they name columns, give columns=")
    return edges


def _edges_of_lists(keys: list[Any], rows: list[list[Any]]) -> Edges:
    (nodes, targets), strings = _native.read_columns([[keys], rows], PLAIN_KINDS)
    sources = np.repeat(object_array(keys) if isinstance(nodes, list) else nodes, [*map(len, rows)])
    columns = of_cells([sources, targets, nodes], strings, ["source", "target", "node"])
    return Edges(columns[0], columns[1], nodes=columns[2])


def _are_weighted_targets(lists: Mapping[Any, Any], rows: list[Any]) -> bool:
    """Recognises a dict like {"a": [("b", 2.0)]}. Where a key is a tuple, such pairs are nodes."""
    targets = chain.from_iterable(rows)
    are_pairs = all(
        isinstance(pair, tuple | list) and len(pair) == 2 and isinstance(pair[1], Real)
        for pair in targets
    )
    has_lists = any(rows) and all(isinstance(row, list) for row in rows)
    return are_pairs and has_lists and not any(isinstance(node, tuple) for node in lists)


def _weight_in(value: Any, key: str) -> Any:
    if not isinstance(value, Mapping):
        return value
    if value and all(isinstance(own, Mapping) for own in value.values()):  # A multigraph's edges.
        return sum(own.get(key, 1) for own in value.values())
    return value.get(key, 1)


def _may_be_columns(lists: Mapping[Any, Any], rows: list[Any]) -> bool:
    if len(rows) not in (2, 3) or len(set(map(len, rows))) != 1 or len(rows[0]) < 3:
        return False
    has_numbers = not any(isinstance(row[0], str) for row in rows)
    return all(isinstance(key, str) for key in lists) and (has_numbers or len(rows[0]) > 100)


def _holds_columns(source: Any) -> bool:
    """Tells whether the parts are columns: lists or arrays in a tuple, or too long for rows."""
    if not isinstance(source, tuple | list) or len(source) not in (2, 3):
        return False
    if not all(is_array(part) or isinstance(part, list | tuple | range) for part in source):
        return False
    if any(len(part) > 3 for part in source) and len(source[0]) not in (2, 3):
        return True
    if isinstance(source, tuple) and all(isinstance(part, tuple) for part in source):
        warn("each inner tuple is taken as an edge; give edges in a list, and columns as lists")
        return False
    return isinstance(source, tuple)


def _columns_of_array(source: Any) -> Sequence[Any]:
    # NumPy imports its masked arrays when they are first named, which a plain array is spared.
    is_ready = type(source) is np.ndarray or isinstance(source, np.ma.MaskedArray)
    array = source if is_ready else np.asarray(source)
    if array.ndim == 2 and array.shape[1] in (2, 3):
        return [array[:, place] for place in range(array.shape[1])]
    if array.ndim == 2 and array.shape[0] == 2:
        return list(array)
    raise InputError(
        "an array of edges has the shape (E, 2), (E, 3) or (2, E), and an adjacency matrix is "
        f"square, not {array.shape}"
    )


def _columns_of_rows(source: Any, wants_third: bool) -> tuple[list[Any], list[Any]]:
    """Returns the columns, of which a third is empty unless it is wanted, and the first row."""
    if hasattr(source, "read") or not hasattr(source, "__iter__"):
        raise TypeError(
            "the source must be a path, edges in arrays or a table, a matrix, a dict or a graph, "
            f"not {type(source).__name__}{'; collect() it' if hasattr(source, 'collect') else ''}"
        )
    cells, strings, first = _native.read_rows(source, PLAIN_KINDS, check_row_type, wants_third)
    return [*of_cells(cells, strings, ["source", "target"]), *cells[2 : len(first)]], first


def check_row_type(kind: type) -> None:
    if issubclass(kind, str | bytes) or not issubclass(kind, Sequence | np.ndarray):
        raise InputError(f"an edge is a tuple or a list of two or three, not {kind.__name__}")
