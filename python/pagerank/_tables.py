"""Edges from arrays, lists of pairs, and the tables of pandas, Polars and Arrow."""

import re
from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np

from pagerank import _native
from pagerank._columns import column_of
from pagerank._edges import Edges
from pagerank._errors import InputError, OptionError, warn

# Two columns are the ends of the edges if their names differ in just these words.
PAIRED_WORDS = [
    (
        {"source", "src", "from", "origin", "orig"},
        {"target", "tgt", "dst", "dest", "destination", "to"},
    ),
    ({"citing", "citer"}, {"cited", "citee"}),
    ({"follower"}, {"followee", "followed", "following"}),
    ({"sender"}, {"receiver", "recipient"}),
    ({"caller"}, {"callee"}),
]
NODE_WORDS = {"id", "uid", "node", "vertex", "name", "user", "page", "url", "paper", "index"}
WEIGHT_NAMES = ["weight", "weights", "edge weight", "wt", "w", "value"]


def is_table(source: Any) -> bool:
    return hasattr(source, "__arrow_c_stream__") or hasattr(source, "iloc")


def is_array(source: Any) -> bool:
    return hasattr(source, "__array__") or hasattr(source, "__arrow_c_stream__")


def table_edges(table: Any, columns: Any, weights: Any) -> Edges:
    names, take = _open(table)
    if len(names) < 2:
        raise InputError(f"edges need two columns, and the table has {len(names)}")
    if columns is None:
        places = _guess_ends(names)
    else:
        wanted = columns.split(",") if isinstance(columns, str) else list(columns)
        places = [_place_of(name, names) for name in wanted]
        if len(places) not in (2, 3) or len(set(places)) != len(places):
            raise OptionError(
                f"columns names a source, a target and perhaps a weight, not {wanted}"
            )
    others = [place for place in range(len(names)) if place not in places]
    likely = places[2:] or [p for p in others if " ".join(_words(names[p])) in WEIGHT_NAMES]
    if weights is True or (weights is None and len(places) == 3):
        if len(likely or others) != 1:
            raise InputError(
                f"say which column holds the weights, as weights=NAME; there are {names}"
            )
        weights = take((likely or others)[0])
    elif isinstance(weights, str):
        weights = take(_place_of(weights, names))
    elif weights is None and likely:
        warn(f"the column {names[likely[0]]!r} is ignored; weights=True uses it, False hides this")
    return _edges(take(places[0]), take(places[1]), weights)


def array_edges(source: Any, weights: Any) -> Edges:
    """From two or three columns, or from rows of two or three."""
    if isinstance(source, np.ndarray) and source.dtype.names:
        return table_edges(source, None, weights)
    by_column = not is_array(source) and _holds_columns(source)
    columns: Sequence[Any] = source
    if not by_column:
        columns = _columns_of_array(source) if is_array(source) else _columns_of_rows(source)
    if isinstance(weights, str):
        raise OptionError("these edges have no named columns; give weights=True or an array")
    if len(columns) == 3 and (weights is True or (weights is None and by_column)):
        weights = columns[2]
    elif len(columns) == 3 and weights is None:
        warn(
            "each row is taken as an edge, and its third value is ignored; "
            "weights=True uses it, False hides this"
        )
    elif weights is True:
        raise InputError("weights=True needs a third column")
    return _edges(columns[0], columns[1], weights)


def _edges(sources: Any, targets: Any, weights: Any) -> Edges:
    weighted = weights is not None and weights is not False
    return Edges(
        column_of(sources, "source"),
        column_of(targets, "target"),
        column_of(weights, "weight") if weighted else None,
    )


def _open(table: Any) -> tuple[list[Any], Callable[[int], Any]]:
    """The names of the columns, and how to get the one at a place."""
    if isinstance(table, np.ndarray):
        fields = list(table.dtype.names or ())
        return fields, lambda place: table[fields[place]]
    if hasattr(table, "iloc"):
        return list(getattr(table, "columns", [None])), lambda place: table.iloc[:, place]
    columns = _native.read_arrow_stream(table.__arrow_c_stream__())
    return [column.name for column in columns], columns.__getitem__


def _place_of(name: Any, names: list[Any]) -> int:
    if names.count(name) != 1:
        raise InputError(
            f"the table has {names.count(name)} columns named {name!r}: it has {names}"
        )
    return names.index(name)


def _words(name: Any) -> list[str]:
    """ "fromUid", "from_uid" and "From UID" have the same."""
    return [word.lower() for word in re.findall(r"[A-Z]+(?![a-z])|[A-Z]?[a-z]+|\d+", str(name))]


def _guess_ends(names: list[Any]) -> list[int]:
    words = [set(_words(name)) for name in names]
    pairs = [
        [source, target]
        for source, own in enumerate(words)
        for target, other in enumerate(words)
        for starts, ends in PAIRED_WORDS
        if own & starts and other & ends and own - starts == other - ends
    ]
    # A pair such as from_date and to_date holds no nodes.
    likely = [pair for pair in pairs if words[pair[0]] & words[pair[1]] <= NODE_WORDS]
    if len(likely) == 1 or (len(names) == 2 and pairs):
        return (likely or pairs)[0]
    if likely:
        raise InputError(
            f"several pairs of {names} may be the edges; give columns=(source, target)"
        )
    if len(names) > 2 and " ".join(_words(names[2])) not in WEIGHT_NAMES or len(names) > 3:
        warn(
            f"the edges are taken to lead from {names[0]!r} to {names[1]!r}; "
            "columns=(source, target) says which they are"
        )
    return [0, 1]


def _holds_columns(source: Any) -> bool:
    """A tuple of lists or arrays does, and so does a list of two long arrays. Others hold rows."""
    if not isinstance(source, tuple | list) or len(source) not in (2, 3):
        return False
    if isinstance(source, list):
        return all(is_array(column) and len(column) > 3 for column in source)
    return all(is_array(column) or isinstance(column, list | range) for column in source)


def _columns_of_array(source: Any) -> Sequence[Any]:
    array = source if isinstance(source, np.ma.MaskedArray) else np.asarray(source)
    if array.ndim == 2 and array.shape[1] in (2, 3):
        return list(array.T)
    if array.ndim == 2 and array.shape[0] == 2:
        return list(array)
    square = array.ndim == 2 and array.shape[0] == array.shape[1]
    raise InputError(
        f"an array of edges has the shape (E, 2), (E, 3) or (2, E), not {array.shape}"
        + ("; for an adjacency matrix give scipy.sparse.csr_array(matrix)" if square else "")
    )


def _columns_of_rows(source: Any) -> Sequence[Any]:
    if isinstance(source, Mapping) or hasattr(source, "read") or not hasattr(source, "__iter__"):
        raise TypeError(
            "the source must be a path, edges in arrays or a table, a sparse matrix or a graph, "
            f"not {type(source).__name__}"
        )
    rows = list(source)
    widths = [
        len(r) if hasattr(r, "__len__") and not isinstance(r, str | bytes) else 1 for r in rows
    ]
    for place, width in enumerate(widths):
        if width not in (2, 3) or width != widths[0]:
            raise InputError(
                f"row {place} has {width} values, where all rows need 2, or all 3; "
                "give columns as a tuple: (sources, targets)"
            )
    return [[row[place] for row in rows] for place in range(widths[0] if rows else 2)]
