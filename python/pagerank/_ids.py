"""From nodes to the user's own ids, and back."""

from collections.abc import Sequence
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from pagerank import _native
from pagerank._columns import object_array
from pagerank._errors import InputError


class Ids:
    """The library holds names, or numbers less `offset`, or else only places among `objects`."""

    def __init__(
        self, graph: _native.Graph, offset: int = 0, objects: Sequence[Any] | None = None
    ) -> None:
        self._graph = graph
        self._offset = offset
        self._objects = objects
        self.count = graph.nodes
        self.are_the_librarys = offset == 0 and objects is None

    @cached_property
    def array(self) -> NDArray[Any]:
        ids = self._graph.ids() if self._objects is None else self._objects
        if not isinstance(ids, np.ndarray):
            ids = object_array(ids)
        elif self._offset or ids[-1] < 2**63:
            ids = (ids + np.uint64(self._offset % 2**64)).view(np.int64)
        ids.flags.writeable = False
        return ids

    @cached_property
    def _nodes(self) -> dict[Any, int]:
        return {own: node for node, own in enumerate(self.array.tolist())}

    def nodes_of(self, ids: list[Any], role: str) -> NDArray[np.uint32]:
        """Raises InputError for an id that the graph lacks."""
        nodes = self._search(ids)
        if nodes is None:
            nodes = np.array([self._nodes.get(own, -1) for own in ids], np.int64)
        if (nodes < 0).any():
            unknown = ids[int(nodes.argmin())]
            example = self.array[:1].tolist()[0]
            raise InputError(
                f"{role}: {unknown!r} is not in the graph, whose ids are like {example!r}"
            )
        return nodes.astype(np.uint32)

    def _search(self, ids: list[Any]) -> NDArray[np.int64] | None:
        """Numbers ascend, so they need no dict."""
        if self.array.dtype != np.int64 or not set(map(type, ids)) <= {int, np.int64, np.int32}:
            return None
        try:
            wanted = np.array(ids, np.int64)
        except OverflowError:
            return None
        places = np.minimum(np.searchsorted(self.array, wanted), len(self.array) - 1)
        return np.where(self.array[places] == wanted, places, -1)
