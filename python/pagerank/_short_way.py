"""Ranks a tiny graph of numbered pairs without the questions that other sources need.

Those questions take longer than such a graph's whole solve. This way never reports anything. At any
fault it gives up, and the usual way starts afresh and tells the user.
"""

from collections.abc import Mapping
from typing import Any

import numpy as np

from pagerank import _native, _options
from pagerank._errors import Error
from pagerank._nodes.ids import Ids
from pagerank._result import Result
from pagerank._sources.arrays import check_row_type
from pagerank._sources.columns import PLAIN_KINDS, READY_IDS

# Fewer rows may be a matrix or columns. More would be worth other threads, and take so long that
# the usual way's questions do not count.
EDGE_COUNTS = range(4, 4096)
KEYWORDS = frozenset(["beta", "damping", "epsilon", "tolerance", "max_iterations"])


def rank_if_tiny(source: Any, keywords: Mapping[str, Any]) -> Result | None:
    if type(source) not in (np.ndarray, list) or not KEYWORDS.issuperset(keywords):
        return None
    try:
        if (ends := _ends_of(source)) is None:
            return None
        options = {"accelerate": True}
        if keywords:
            options |= _options.parsed(_options.given(keywords, KEYWORDS), _options.SOLVE)
        watcher = _native.Watcher(None, False, _options.keyword_for)
        builder = _native.Builder({"threads": 1}, watcher)
        builder.add_edges(*ends, None, False)
        graph = builder.finish()
        result = Result(_native.solve(graph, options, watcher), Ids(graph))
    except Error:
        return None
    return result if result.converged else None


def _ends_of(source: Any) -> tuple[Any, Any] | None:
    """Returns the sources and the targets, if the source is a few pairs of integers."""
    if type(source) is not list:
        fits = source.shape[1:] == (2,) and len(source) in EDGE_COUNTS and source.flags.aligned
        return (source[:, 0], source[:, 1]) if fits and source.dtype in READY_IDS else None
    first = source[0] if len(source) in EDGE_COUNTS else None
    if type(first) is not tuple or tuple(map(type, first)) != (int, int):
        return None
    (sources, targets, _), _, _ = _native.read_rows(source, PLAIN_KINDS, check_row_type, False)
    return None if list in (type(sources), type(targets)) else (sources, targets)
