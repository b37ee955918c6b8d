"""Values for nodes: a personalization, where dead ends lead, or the ranks to start from."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

import numpy as np

from pagerank import _native, _options
from pagerank._errors import InputError, warn
from pagerank._graph import Graph
from pagerank._result import Result
from pagerank._watch import watching


def node_values(given: Any, graph: Graph, role: str) -> _native.NodeValues:
    if _options.is_path(given):
        return _from_file(given, graph, role)
    if isinstance(given, Result):
        given = given.ranks if given.ids is graph.ids else given.to_dict()
    if hasattr(given, "keys") and hasattr(given, "items"):  # A pandas Series too.
        _warn_if_column_of_ids(given, role)
        pairs = list(given.items())
        nodes = graph._ids.nodes_of([own for own, _ in pairs], role)
        values = _numbers([value for _, value in pairs], role)
    elif given is graph.ids:
        raise InputError(f"{role}: an array holds values, not ids; give ids as a set")
    elif hasattr(given, "__array__"):
        values = _numbers(given, role)
        if values.shape != (graph.nodes,):
            raise InputError(
                f"{role}: an array needs a value for each of the {graph.nodes} nodes, and this has "
                f"the shape {values.shape}; give ids as a list, a set or a dict"
            )
        nodes = np.flatnonzero(values != 0).astype(np.uint32)
        values = values[nodes]
    else:
        nodes = graph._ids.nodes_of(_seeds(given, graph, role), role)
        values = np.ones(len(nodes))
    if not (good := (values >= 0) & (values < np.inf)).all():
        place = int(good.argmin())
        raise InputError(
            f"{role}: {graph.ids[nodes[place : place + 1]].tolist()[0]!r} has the value "
            f"{values[place]}; values must not be NaN, negative or infinite"
        )
    if not values.any():
        raise InputError(f"{role}: it is empty, or all values are zero")
    return nodes, values


def _warn_if_column_of_ids(series: Any, role: str) -> None:
    is_column = getattr(series, "name", None) is not None and hasattr(series, "iloc")
    if is_column and series.dtype.kind in "iu" and series.index.name is None:
        warn(f"{role}: a Series maps its index to values; if it holds ids, give set(series)")


def _from_file(path: Any, graph: Graph, role: str) -> _native.NodeValues:
    try:
        found = _options.existing(role, path)
    except FileNotFoundError as error:
        error.strerror = f"{role} takes a string for a path, and ids in a list. No such file"
        raise
    if not graph._ids.are_the_librarys:
        raise InputError(f"{role}: a file cannot name this graph's ids; give a dict")
    with watching() as watcher:
        return graph._native.load_values(found, graph._reading, watcher)


def _numbers(values: Any, role: str) -> Any:
    try:
        array = np.asarray(values)
        if np.ma.is_masked(values):
            raise ValueError("some are masked")
        if array.ndim != 1 and isinstance(values, list):
            raise ValueError("each id takes one")
        if array.dtype.kind not in "biufO":
            raise TypeError(f"they have the type {array.dtype}")
        return np.ascontiguousarray(array, np.float64)
    except (TypeError, ValueError, OverflowError) as error:
        raise InputError(f"{role}: the values must be numbers: {error}") from error


def _seeds(given: Any, graph: Graph, role: str) -> list[Any]:
    if not isinstance(given, Iterable) or hasattr(given, "tocsr"):
        raise TypeError(
            f"{role} takes a dict, a list of ids, an array or a path, not {type(given).__name__}"
        )
    ids = list(given)
    # igraph takes a list for a value a node. Read as ids, [0, 1, 0] would give wrong ranks.
    like_values = len(ids) == graph.nodes > 1 and not isinstance(given, set | frozenset)
    if like_values or len(set(ids)) != len(ids):
        raise InputError(
            f"{role}: a list names some nodes, each of them once; give a set of ids, a dict, "
            "or a NumPy array with a value for each node"
        )
    return ids
