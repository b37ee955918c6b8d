"""Maps nodes to the user's own ids, and back."""

import numbers
from bisect import bisect_left
from collections.abc import Sequence
from decimal import Decimal
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from pagerank import _native
from pagerank._sources.columns import object_array


class Places:
    """Finds the places of ids in an array, by bisection for sorted integers or else by a dict."""

    def __init__(self, ids: NDArray[Any], is_sorted: bool) -> None:
        self._ids = ids
        self._numbers = ids.data if is_sorted and ids.dtype.kind in "iu" else None

    @cached_property
    def _dict(self) -> dict[Any, int]:
        return dict(zip(self._ids.tolist(), range(len(self._ids)), strict=True))

    def find(self, own: Any) -> int:
        """Returns the place of the id, or -1 if it is not there."""
        if self._numbers is None:
            return self._dict.get(own, -1)
        if isinstance(own, np.generic):
            own = own.item()
        if type(own) is not int and not isinstance(own, numbers.Real | Decimal):
            return -1
        number: Any = own
        place = bisect_left(self._numbers, number)
        return place if place < len(self._numbers) and self._numbers[place] == own else -1

    def find_all(self, wanted: list[Any] | NDArray[Any]) -> NDArray[np.int64]:
        ids = self._ids
        if self._numbers is not None and ids.dtype == np.int64:
            as_numbers = _as_numbers(wanted)
            if as_numbers is not None:
                first, last = int(ids[0]), int(ids[-1])
                is_run = last - first == len(ids) - 1
                if (
                    is_run
                    and len(as_numbers)
                    and first <= as_numbers.min() <= as_numbers.max() <= last
                ):
                    return as_numbers - first if first else as_numbers
                places = np.minimum(np.searchsorted(ids, as_numbers), len(ids) - 1)
                return np.where(ids[places] == as_numbers, places, -1)
        if isinstance(wanted, np.ndarray):
            wanted = wanted.tolist()
            # A graph that has only grown opens with its old ids.
            if len(wanted) > len(ids) // 2 and wanted == ids[: len(wanted)].tolist():
                return np.arange(len(wanted))
        return np.fromiter(map(self.find, wanted), np.int64, len(wanted))


def _as_numbers(ids: list[Any] | NDArray[Any]) -> NDArray[np.int64] | None:
    if isinstance(ids, np.ndarray):
        return ids.astype(np.int64, copy=False) if np.can_cast(ids.dtype, np.int64) else None
    try:
        return np.array(ids, np.int64) if set(map(type, ids)) <= {int, np.int64, np.int32} else None
    except OverflowError:
        return None


class Ids:
    """Maps nodes to the user's ids.

    The native graph holds either the names themselves, or the numbers minus `offset`, or only
    indexes into `objects`, which then holds the ids.
    """

    def __init__(
        self,
        graph: _native.Graph,
        offset: int = 0,
        objects: Sequence[Any] | NDArray[Any] | None = None,
    ) -> None:
        self._graph = graph
        self._offset = offset
        self._objects = objects
        self.count = graph.nodes
        self.are_the_librarys = offset == 0 and objects is None

    @cached_property
    def array(self) -> NDArray[Any]:
        """Returns every node's id. If they are numbers and not objects, they ascend."""
        ids = self._graph.ids() if self._objects is None else self._objects
        if not isinstance(ids, np.ndarray):
            ids = object_array(ids)
        elif self._objects is None and (self._offset or ids[-1] < 2**63):
            ids = (ids + np.uint64(self._offset % 2**64) if self._offset else ids).view(np.int64)
        ids.flags.writeable = False
        return ids

    @cached_property
    def places(self) -> Places:
        return Places(self.array, is_sorted=True)

    @cached_property
    def for_files(self) -> NDArray[Any] | None:
        """Returns the ids as numbers from 0 or as names, or None if they are neither."""
        ids = self.array
        types = set(map(type, ids)) if ids.dtype == object else {int}
        if all(issubclass(one, str) for one in types):
            return ids if all(own and "\0" not in own for own in ids) else None
        are_whole = all(one is int or issubclass(one, np.integer) for one in types)
        return ids.astype(np.uint64) if are_whole and 0 <= ids.min() <= ids.max() < 2**64 else None
