"""Ranks for many seeds, and gives the results as the rows of one sparse matrix."""

from __future__ import annotations

import os
from collections.abc import Hashable, Iterable, Mapping, Set
from itertools import chain, islice
from typing import Any, Literal

import numpy as np

from pagerank import _keywords, _native, _options
from pagerank._errors import ConvergenceError, InputError
from pagerank._keywords import Unpack
from pagerank._nodes.finder import Finder
from pagerank._nodes.values import Queries, checked_csr
from pagerank._rank import RankCall
from pagerank._sources.sparse import is_sparse
from pagerank._watch import Progress, reporting, watching


def rank_matrix(
    graph: Any,
    seeds: Any = None,
    top: int | Literal["all"] | None = None,
    *,
    among: Any = None,
    exclude_seeds: bool = False,
    verify: bool = False,
    progress: Progress = None,
    **keywords: Unpack[_keywords.Rank],
) -> Any:
    """Returns a SciPy CSR array with a row for each query, and a column for each of `Graph.ids`.

    `seeds` is a sequence of ids, one for each row, or the personalizations that `rank_many` takes.
    Without it, every node is the seed of its own row. A row keeps its `top` best values and no
    zeros, and is not scaled again. The rows are exact unless `threshold` is given, which is far
    faster. `graph` and the keywords are as for `rank`.
    """
    try:
        from scipy.sparse import csr_array
    except ImportError as error:
        raise ImportError("rank_matrix needs SciPy; pip install scipy") from error
    with reporting(progress) as report:
        job = RankCall(graph, keywords, top, verify, report)
        job.choose_nodes(among, _options.switch("exclude_seeds", exclude_seeds))
        queries, count = _queries_in(seeds, job.graph, job.finder)
        with watching(report and (lambda phase, done, _: report(phase, done, count))) as watcher:
            values, columns, starts, failed = _native.matrix_of(
                job.graph._native, queries, job.options, watcher
            )
    index = np.int32 if max(len(values), job.graph.nodes) < 2**31 else np.int64
    parts = values, columns.astype(index), starts.astype(index)
    matrix = csr_array(parts, shape=(len(starts) - 1, job.graph.nodes))
    if len(failed):
        unconverged = ConvergenceError(
            f"not converged: {len(failed)} of {len(starts) - 1}, first number {failed[0]}; raise "
            "max_iterations or epsilon, or take this exception's `result` as it is"
        )
        unconverged.result = matrix
        raise unconverged
    return matrix


def _queries_in(seeds: Any, graph: Any, finder: Finder) -> tuple[Any, int]:
    """Returns the queries as the native module takes them, and their number if that is known."""
    if seeds is None:
        return _as_rows(np.arange(finder.count + 1), np.arange(finder.count), np.ones(finder.count))
    if is_sparse(seeds):
        rows = checked_csr(seeds, finder, "seeds")
        is_sound = rows.dtype.kind in "biuf" and np.diff(rows.indptr).all()
        if is_sound and ((rows.data > 0) & (rows.data < np.inf)).all():
            return _as_rows(rows.indptr, rows.indices, rows.data)
    elif isinstance(seeds, str | bytes | Set | Mapping) or not isinstance(seeds, Iterable):
        raise TypeError(
            f"seeds takes a list with an entry for each row, not {type(seeds).__name__}"
        )
    else:
        is_array = hasattr(seeds, "__array__")
        if is_array and (np.ma.is_masked(seeds) or hasattr(seeds, "columns")):
            raise InputError("seeds: give one column of ids without gaps, or a matrix of values")
        seeds = np.asarray(seeds) if is_array else seeds
        first = list(islice(entries := iter(seeds), 1))
        seeds = chain(first, entries) if entries is seeds else seeds
        if first and _is_id(first[0], finder):
            nodes = _nodes_of(seeds if is_array else list(seeds), graph, finder)
            return _as_rows(np.arange(len(nodes) + 1), nodes, np.ones(len(nodes)))
    queries = Queries(seeds, finder)
    return queries.next, queries.count


def _nodes_of(ids: Any, graph: Any, finder: Finder) -> Any:
    if finder.looks_like_mask(ids) or isinstance(ids[0], bool | np.bool_):
        raise InputError("seeds: it takes ids, not a mask; give graph.ids[mask]")
    nodes = graph._ids.places.find_all(ids)
    if nodes.min() < 0:  # Leaving a seed out would shift the rows behind it.
        row = int(nodes.argmin())
        unknown = ids[row].item() if isinstance(ids[row], np.generic) else ids[row]
        raise InputError(f"seeds: {unknown!r} is not in the graph, and row {row} needs a seed")
    return nodes


def _is_id(entry: Any, finder: Finder) -> bool:
    """A tuple may be a node or some seeds, and a string a node or a file. The graph decides."""
    if isinstance(entry, Hashable) and not isinstance(entry, Mapping) and finder.knows(entry):
        return True
    return not os.path.isfile(entry) if isinstance(entry, str) else np.isscalar(entry)  # noqa: PTH113


def _as_rows(starts: Any, nodes: Any, values: Any) -> tuple[Any, int]:
    arrays = starts.astype(np.uint64), nodes.astype(np.uint32), values.astype(np.float64)
    return arrays, len(starts) - 1
