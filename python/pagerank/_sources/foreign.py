"""Reads the edges of NetworkX's and igraph's graphs, as those libraries mean them."""

from __future__ import annotations

import ctypes
import sys
from collections.abc import Callable
from itertools import chain
from typing import Any

import numpy as np
from numpy.typing import NDArray

from pagerank import _native
from pagerank._errors import InputError, OptionError, warn
from pagerank._numbers import unfit
from pagerank._sources.columns import NO_ROWS, column_of, object_array
from pagerank._sources.edges import Edges, between_places


def reader_for(source: Any) -> Callable[[Any, Any, bool], Edges] | None:
    """A library that is not imported yet cannot have made the source."""
    if (networkx := sys.modules.get("networkx")) and isinstance(source, networkx.Graph):
        return _networkx_edges
    if (igraph := sys.modules.get("igraph")) and isinstance(source, igraph.Graph):
        return _igraph_edges
    return None


def networkx_arrays(graph: Any, nodes: list[Any], key: Any) -> _native.EdgeArrays:
    """Returns the sources, the targets and the weights. An undirected edge comes once."""
    networkx = sys.modules["networkx"]
    classes = networkx.Graph, networkx.DiGraph, networkx.MultiGraph, networkx.MultiDiGraph
    if type(graph) in classes:
        arrays = _native.walk_adjacency(
            nodes, graph._adj, key, graph.is_directed(), graph.is_multigraph()
        )
        if arrays is not None:
            return arrays
    # Views and subclasses may make up their edges on the fly.
    places = {node: place for place, node in enumerate(nodes)}
    rows = ((places[u], places[v], _real(w)) for u, v, w in graph.edges(data=key, default=1))
    table = np.fromiter(chain.from_iterable(rows), np.float64).reshape(-1, 3)
    return table[:, 0].astype(np.uint32), table[:, 1].astype(np.uint32), table[:, 2]


def _real(weight: Any) -> float:
    if isinstance(weight, str | bytes):
        raise TypeError("must be real number, not str")
    return float(weight)


def _networkx_edges(graph: Any, weights: Any, undirected: bool) -> Edges:
    if not isinstance(weights, bool | str | None):
        raise OptionError("for a NetworkX graph, weights takes False or an attribute's name")
    absent = object()
    key = absent if weights is False else weights if isinstance(weights, str) else "weight"
    nodes = list(graph)
    try:
        sources, targets, values = networkx_arrays(graph, nodes, key)
    except (TypeError, OverflowError) as error:
        raise InputError(f"the edges' attribute {key!r} is not always a number: {error}") from error
    if (wrong := unfit(values)).any():
        row = int(wrong.argmax())
        raise InputError(
            f"the edge {nodes[sources[row]]!r} -> {nodes[targets[row]]!r} has the weight "
            f"{values[row]}; weights must not be NaN, negative or infinite"
        )
    if weights and len(values) and not any(key in data for *_, data in graph.edges(data=True)):
        warn(f"no edge has the attribute {key!r}, so all weigh the same")
    return between_places(
        len(nodes),
        sources,
        targets,
        weights=None if (values == 1).all() else column_of(values, "weight"),
        objects=nodes,
        undirected=undirected or not graph.is_directed(),
        counts_duplicates=graph.is_multigraph(),
    )


def _stored_ends(graph: Any) -> NDArray[np.int64] | None:
    """Copies igraph's two vectors of ends, as a C extension would, to spare a tuple for each edge.

    None unless the igraph_t is laid out as in the versions 0.10 to 1.0: the number of vertices,
    the direction, and for each vector where it begins, where its room ends and where it ends.
    """
    count = graph.ecount()
    version = sys.modules["igraph"].__igraph_version__
    if not count or not version.startswith(("0.10.", "1.0.")) or sys.maxsize < 2**32:
        return None
    words = (ctypes.c_uint64 * 8).from_address(graph._raw_pointer())
    if (words[0], words[4] - words[2], words[7] - words[5]) != (
        graph.vcount(),
        8 * count,
        8 * count,
    ):
        return None
    ends = np.empty((2, count), np.int64)
    # igraph stores the larger end of an undirected edge first, but its Python interface shows the
    # smaller end first. So the two vectors are swapped for an undirected graph.
    for row, word in zip(ends, (2, 5) if graph.is_directed() else (5, 2), strict=True):
        ctypes.memmove(row.ctypes.data, words[word], 8 * count)
    agree = all(tuple(ends[:, edge]) == graph.es[edge].tuple for edge in (0, count // 2, count - 1))
    return ends.T if agree else None


def _igraph_edges(graph: Any, weights: Any, undirected: bool) -> Edges:
    ends = _stored_ends(graph)
    if ends is None:
        ends = np.fromiter(chain.from_iterable(graph.get_edgelist()), np.int64).reshape(-1, 2)
    undirected = undirected or not graph.is_directed()
    attributes = graph.edge_attributes()
    if weights is None and "weight" in attributes:
        warn("the attribute 'weight' is ignored; weights=True uses it, False hides this")
    if weights is True or isinstance(weights, str):
        key = "weight" if weights is True else weights
        if key not in attributes and len(ends):
            raise InputError(f"the edges have no attribute {key!r}; they have {attributes}")
        weights = graph.es[key] if len(ends) else None
    values = None if weights is None or weights is False else column_of(weights, "weight")
    if values and values.gaps is not None and values.size == len(ends):
        source, target = ends[values.gaps[0]].tolist()
        raise InputError(f"the weight of the edge from vertex {source} to {target} is missing")
    loops = np.flatnonzero(ends[:, 0] == ends[:, 1]) if undirected else NO_ROWS
    if len(loops) and (not values or values.size == len(ends)):
        rows = np.concatenate([np.arange(len(ends)), loops])  # igraph counts such a loop twice.
        if values and values.kind in "iuf":
            values = column_of(values.part(0, values.size)[rows], "weight")
        elif values:
            values = column_of(object_array(values.tolist())[rows], "weight")
        ends = ends[rows]
    names = graph.vs["name"] if "name" in graph.vertex_attributes() else None
    if names is not None and (None in names or len(set(names)) != len(names)):
        warn("some vertices share a name or lack one, so their ids are their indices")
        names = None
    return between_places(
        graph.vcount(),
        ends[:, 0],
        ends[:, 1],
        weights=values,
        objects=names,
        undirected=undirected,
        counts_duplicates=True,
    )
