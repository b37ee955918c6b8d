"""Reads values for nodes: a personalization, where dead ends lead, or the ranks to start from."""

from collections.abc import Iterable, Iterator, Sized
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from pagerank import _options
from pagerank._errors import InputError, warn
from pagerank._nodes.finder import Finder
from pagerank._numbers import floats_of, unfit
from pagerank._result import Result
from pagerank._sources.frames import is_default
from pagerank._sources.sparse import check_indices, is_sparse


class NodeValues(NamedTuple):
    nodes: NDArray[Any]
    values: NDArray[Any]


class Queries:
    """Gives one personalization after another, from a list, a generator or a matrix's rows."""

    def __init__(self, given: Any, finder: Finder) -> None:
        self.count: int = (
            given.shape[0] if is_sparse(given) else len(given) if isinstance(given, Sized) else 0
        )
        rows = sparse_rows(given, finder, "personalizations") if is_sparse(given) else given
        self._numbered, self._finder = enumerate(rows), finder

    def next(self) -> NodeValues | None:
        for place, given in self._numbered:
            return node_values(given, self._finder, f"personalization {place}")
        return None


def node_values(given: Any, finder: Finder, role: str) -> NodeValues:
    nodes, values = _unchecked(given, finder, role)
    if isinstance(given, Result) and len(nodes) == given._nodes:  # All ranks need no check.
        return NodeValues(nodes.astype(np.uint32, copy=False), values)
    if len(values) and not 0 <= values.min() <= values.max() < np.inf:
        place = int(unfit(values).argmax())
        raise InputError(
            f"{role}: {finder.ids[nodes[place : place + 1]].tolist()[0]!r} has the value "
            f"{values[place]}; values must not be NaN, negative or infinite"
        )
    if not values.any():
        raise InputError(f"{role}: it is empty, or all values are zero")
    return NodeValues(nodes.astype(np.uint32, copy=False), values)


def checked_csr(matrix: Any, finder: Finder, role: str) -> Any:
    """The matrix's columns must be in the order of the graph's ids."""
    if len(matrix.shape) != 2 or matrix.shape[1] != finder.count:
        raise InputError(
            f"{role}: a sparse matrix needs a column for each of the {finder.count} nodes, and "
            f"this has the shape {matrix.shape}"
        )
    check_indices(matrix)
    finder.warn_of_order(role)
    return matrix.tocsr()


def sparse_rows(matrix: Any, finder: Finder, role: str) -> Iterator[NodeValues]:
    rows = checked_csr(matrix, finder, role)
    for start, stop in zip(rows.indptr, rows.indptr[1:], strict=False):
        yield NodeValues(rows.indices[start:stop], _numbers(rows.data[start:stop], role))


def _unchecked(given: Any, finder: Finder, role: str) -> tuple[NDArray[Any], NDArray[Any]]:
    if isinstance(given, NodeValues):
        return given
    if _options.is_path(given):
        return finder.values_in_file(given, role)
    if isinstance(given, Result):
        # Ranks to start from are only a guess, so nodes may have gone since.
        return finder.with_values(given.ids, given.ranks, role, may_be_unknown=role == "start")
    if is_sparse(given):
        is_line = given.shape in ((finder.count,), (finder.count, 1))
        row = given.reshape((1, finder.count)) if is_line else given
        if row.shape[0] != 1:
            raise InputError(f"{role}: it has the shape {row.shape}; rank_many takes several rows")
        return next(sparse_rows(row, finder, role))
    if hasattr(given, "iloc") and given.ndim == 1:
        if len(given) and all(isinstance(value, str) for value in given):
            return _unchecked(set(given), finder, role)
        _warn_if_column_of_ids(given, finder, role)
    if hasattr(given, "keys") and hasattr(given, "items"):
        pairs = list(given.items())
        values = _numbers([value for _, value in pairs], role)
        return finder.with_values([own for own, _ in pairs], values, role)
    if not hasattr(given, "__array__"):
        ids = _seeds(given, finder, role)
        return finder.with_values(ids, np.ones(len(ids)), role)
    if given is finder.ids:
        raise InputError(f"{role}: an array holds values, not ids; give ids as a set")
    values = _numbers(given, role)
    values = values[0] if values.shape == (1, finder.count) else values
    if values.shape != (finder.count,):
        raise InputError(
            f"{role}: an array needs a value for each of the {finder.count} nodes, and this has "
            f"the shape {values.shape}; give ids as a list, a set or a dict"
        )
    finder.warn_of_order(role.rstrip(" 0123456789"))  # Many queries get one warning.
    nodes = np.flatnonzero(values != 0)
    return nodes, values[nodes]


def _warn_if_column_of_ids(series: Any, finder: Finder, role: str) -> None:
    if series.index.name is not None or series.dtype.kind not in "iuf":
        return
    are_whole = series.dtype.kind != "f"
    doubtful = are_whole and series.name is not None
    if not doubtful and is_default(series.index):
        is_short = are_whole and len(series) < finder.count
        doubtful = (series.is_unique or is_short) and all(map(finder.knows, series))
    if doubtful:
        warn(f"{role}: a Series maps its index to values; if it holds ids, give set(series)")


def _numbers(values: Any, role: str) -> NDArray[np.float64]:
    what = f"{role}: the values"
    if np.ma.is_masked(values):
        raise InputError(f"{what} must be numbers: some are masked")
    floats = floats_of(values, what)
    if floats.ndim != 1 and isinstance(values, list):
        raise InputError(f"{what} must be numbers: each id takes one")
    return floats


def _seeds(given: Any, finder: Finder, role: str) -> list[Any]:
    if not isinstance(given, Iterable):
        raise TypeError(
            f"{role} takes a dict, a list of ids, an array or a path, not {type(given).__name__}"
        )
    ids = list(given)
    # In igraph such a list gives one value for each node, but here it gives ids. A list that may be
    # meant as values, such as [0, 1, 0], is refused because it would give wrong ranks.
    like_values = len(ids) == finder.count > 1 and not isinstance(given, set | frozenset)
    if like_values or len(set(ids)) != len(ids):
        raise InputError(
            f"{role}: a list names some nodes, each of them once; give a set of ids, a dict, "
            "or a NumPy array with a value for each node"
        )
    return ids
