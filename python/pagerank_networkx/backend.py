"""NetworkX calls these. NotImplementedError declines a call, which it may then run itself."""

import math
import numbers
import operator
from typing import Any

import networkx as nx
import numpy as np
from numpy.typing import NDArray

from pagerank import ConvergenceError, Graph, rank
from pagerank._sources.columns import column_of
from pagerank._sources.edges import between_places
from pagerank._sources.foreign import networkx_arrays

# Beyond these, NetworkX's sums and reciprocals overflow.
LEAST_VALUE, GREATEST_VALUE = 1e-290, 1e290
# Whether a residual gets below this depends on the order of the sums.
ROUNDING = 1e-15


def convert_from_nx(graph: Any, **_: Any) -> Any:
    """Each call reads the graph anew, as a cached copy would miss a weight that is set in place."""
    return graph


def convert_to_nx(result: Any, **_: Any) -> Any:
    return result


def pagerank(
    G: Any,
    alpha: float = 0.85,
    personalization: Any = None,
    max_iter: int = 100,
    tol: float = 1.0e-6,
    nstart: Any = None,
    weight: Any = "weight",
    dangling: Any = None,
) -> dict[Any, float]:
    """Computes `nx.pagerank`, step for step."""
    (getattr(G, "__networkx_cache__", None) or {}).get("backends", {}).pop("pagerank", None)
    nodes = list(G)
    if not nodes:
        return {}
    if not (isinstance(alpha, numbers.Real) and 0 <= alpha < 1):
        raise NotImplementedError(f"alpha must be at least 0 and below 1, not {alpha!r}")
    if not isinstance(tol, numbers.Real) or math.isnan(tol):
        raise NotImplementedError(f"tol must be a number, not {tol!r}")
    graph = _graph_of(G, nodes, weight)
    start = _values_of(nstart, nodes, "nstart")
    teleports = _values_of(personalization, nodes, "personalization")
    if teleports is not None and not teleports.any():
        raise ZeroDivisionError
    from_dead_ends = _values_of(dangling, nodes, "dangling")
    if any(values is not None and not values.any() for values in (start, from_dead_ends)):
        raise NotImplementedError("nstart and dangling must not sum to 0")
    if start is None and teleports is not None:
        start = np.ones(len(nodes))  # NetworkX does not start from the personalization, as we do.
    limit = float(len(nodes) * tol)
    if operator.index(max_iter) <= 0 or limit <= 0:
        raise nx.PowerIterationFailedConvergence(max_iter)
    try:
        result = rank(
            graph,
            beta=float(alpha),
            epsilon=math.nextafter(limit, 0),  # NetworkX stops below the limit, and we at it.
            max_iterations=min(max_iter, 2**62),
            accelerate=False,
            personalize=teleports,
            dangling=from_dead_ends,
            start=start,
        )
    except ConvergenceError as error:
        if error.result.residuals[-1] < ROUNDING:
            raise NotImplementedError(f"tol={tol} is below the rounding errors") from None
        raise nx.PowerIterationFailedConvergence(max_iter) from None
    return dict(zip(nodes, result.ranks.tolist(), strict=True))


def _require_ordinary(values: NDArray[np.float64], what: str) -> None:
    if not ((values == 0) | ((values >= LEAST_VALUE) & (values <= GREATEST_VALUE))).all():
        raise NotImplementedError(f"{what} must not be negative, NaN or near the limits of floats")


def _graph_of(G: Any, nodes: list[Any], weight: Any) -> Graph:
    if isinstance(weight, bool):
        raise NotImplementedError("weight must be the key of an attribute, or None")
    try:
        sources, targets, weights = networkx_arrays(G, nodes, weight)
    except (TypeError, OverflowError) as error:
        raise NotImplementedError(f"the weights must be real numbers: {error}") from error
    _require_ordinary(weights, "the weights")
    column = column_of(weights, "weight")
    edges = between_places(len(nodes), sources, targets, weights=column)
    return Graph(edges, undirected=not G.is_directed())


def _values_of(given: Any, nodes: list[Any], what: str) -> NDArray[np.float64] | None:
    if given is None:
        return None
    values = np.array([given.get(node, 0) for node in nodes], dtype=float)
    if values.ndim != 1:
        raise NotImplementedError(f"{what} must hold numbers")
    _require_ordinary(values, what)
    return values
