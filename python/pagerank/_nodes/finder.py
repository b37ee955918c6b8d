"""Finds the nodes that a caller names, by their ids or in a file."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from pagerank import _native, _options
from pagerank._errors import InputError
from pagerank._graph import Graph
from pagerank._nodes.ids import Ids
from pagerank._sources.edges import edgeless
from pagerank._watch import watching


class Finder:
    def __init__(self, graph: Graph, ignores_unknown: bool) -> None:
        self._graph = graph
        self._ignores_unknown = ignores_unknown
        self.count = graph.nodes
        self.warn_of_order = graph._warn_of_order

    @property
    def ids(self) -> NDArray[Any]:
        return self._graph.ids

    def knows(self, own: Any) -> bool:
        return own in self._graph

    def looks_like_mask(self, entries: Any) -> bool:
        """A 0 or a 1 for every node is more likely meant as a mask than as ids."""
        return len(entries) == self.count > 2 and all(own in (0, 1) for own in entries)

    def with_values(
        self, ids: Any, values: NDArray[Any], role: str, may_be_unknown: bool = False
    ) -> tuple[NDArray[np.int64], NDArray[Any]]:
        """Returns the nodes of a list or an array of ids, each with its value."""
        if ids is self.ids:
            return np.arange(self.count), values
        nodes = self._graph._ids.places.find_all(ids)
        if not len(nodes) or nodes.min() >= 0:
            return nodes, values
        example = f"whose ids are like {self.ids[:1].tolist()[0]!r}"
        place = int(nodes.argmin())
        unknown = ids[place : place + 1].tolist()[0] if isinstance(ids, np.ndarray) else ids[place]
        known = nodes >= 0
        if not (self._ignores_unknown or may_be_unknown):
            advice = '; unknown_ids="ignore" leaves such ids out' if known.any() else ""
            raise InputError(
                f"{role}: {unknown!r} is not in the graph, {example}{advice}", option="unknown_ids"
            )
        if not known.any():
            raise InputError(
                f"{role}: none of its ids, such as {unknown!r}, is in the graph, {example}"
            )
        return nodes[known], values[known]

    def values_in_file(self, path: Any, role: str) -> tuple[NDArray[Any], NDArray[np.float64]]:
        found, graph, options = self._for_file(path, role)
        with watching() as watcher:
            nodes, values = graph.load_values(found, options, watcher)
        return self._own_nodes(graph, nodes), values

    def nodes_in_file(self, path: Any, role: str) -> NDArray[Any]:
        found, graph, options = self._for_file(path, role)
        with watching() as watcher:
            return self._own_nodes(graph, graph.load_nodes(found, options, watcher))

    def _for_file(self, path: Any, role: str) -> tuple[bytes, _native.Graph, dict[str, Any]]:
        """The library reads the file, so it needs a graph that has the user's ids."""
        try:
            found = _options.existing(role, path)
        except FileNotFoundError as error:
            error.strerror = f"{role} takes a string for a path, and ids in a list. No such file"
            raise
        options = self._graph._reading | {"unknown_ids": self._ignores_unknown}
        ids = self._graph._ids
        if ids.are_the_librarys:
            return found, self._graph._native, options
        if ids.for_files is None:
            raise InputError(f"{role}: a file cannot name this graph's ids; give a dict or a set")
        return found, edgeless(ids.for_files), options

    def _own_nodes(self, graph: _native.Graph, nodes: NDArray[Any]) -> NDArray[Any]:
        if graph is self._graph._native:
            return nodes
        return self._graph._ids.places.find_all(Ids(graph).array[nodes])
