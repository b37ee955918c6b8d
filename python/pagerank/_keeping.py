"""Keeps a built graph: in a file that the library writes, or in a pickle.

docs/stored-formats.md describes the pickle, which every later release must open.
"""

import io
import os
import pickle
import zlib
from typing import Any

import numpy as np
from numpy.typing import NDArray

from pagerank import _native
from pagerank._errors import InputError, OptionError
from pagerank._nodes.ids import Ids
from pagerank._sources.columns import Column, column_of, object_array
from pagerank._sources.edges import Edges, build
from pagerank._watch import Report, watching

PICKLE_VERSION = 1


def save(
    graph: _native.Graph, ids: Ids, path: bytes, layout: dict[str, Any], report: Report | None
) -> None:
    name = os.fsdecode(path)
    own = None if ids.are_the_librarys else ids.for_files
    if own is None and not ids.are_the_librarys:
        raise InputError(
            f"{name}: a file holds ids that are all whole numbers from 0, or all strings that are "
            "not empty, and this graph's are neither; pickle it instead"
        )
    if name.lower().endswith(".mtx") and not _count_the_nodes(ids):
        raise InputError(
            f"{name}: Matrix Market only numbers its rows, so it cannot hold this graph's ids; "
            "use .stripes, .sqlite or .csv"
        )
    resources = _resources_in(layout)
    with watching(report) as watcher:
        if own is not None:
            graph = _with_ids(graph, own, resources, watcher)
        graph.save(path, resources, watcher)


def _resources_in(layout: dict[str, Any]) -> dict[str, Any]:
    return {name: layout[name] for name in ("threads", "memory", "work_dir") if name in layout}


def _count_the_nodes(ids: Ids) -> bool:
    """Tells whether the ids count from 0 or from 1, in any order."""
    numbers = ids.for_files
    if numbers is None or numbers.dtype == object:
        return False
    return bool(numbers.min() <= 1 and int(numbers.max()) - int(numbers.min()) == ids.count - 1)


def _with_ids(
    graph: _native.Graph, ids: NDArray[Any], resources: dict[str, Any], watcher: _native.Watcher
) -> _native.Graph:
    """Returns a copy in which the library holds the ids, and not only their places."""
    starts, targets, weights = graph.rows(resources, watcher)
    sources = np.repeat(np.arange(graph.nodes, dtype=np.uint32), np.diff(starts).astype(np.intp))
    nodes = column_of(ids, "node")

    def ids_at(places: NDArray[Any], role: str) -> Column:
        def part(start: int, stop: int) -> Any:
            return column_of(ids[places[start:stop]], role).part(0, stop - start)

        return Column(role, len(places), nodes.kind, part)

    edges = Edges(ids_at(sources, "source"), ids_at(targets, "target"), nodes=nodes)
    edges.weights = None if weights is None else column_of(weights, "weight")
    edges.counts_duplicates = True
    return build(edges, resources, watcher, None)[0]


class _BuiltinsPickler(pickle.Pickler):
    def reducer_override(self, value: Any) -> Any:
        raise pickle.PicklingError("it is of no built-in type")


def _sealed(facts: dict[str, Any]) -> bytes:
    file = io.BytesIO()
    _BuiltinsPickler(file, protocol=4).dump(facts)
    return file.getvalue()


def state_of(
    graph: _native.Graph, ids: Ids, layout: dict[str, Any], facts: dict[str, Any]
) -> tuple[Any, ...]:
    """`facts` are whatever else the caller wants back, in built-in types."""
    with watching() as watcher:
        starts, targets, weights = graph.rows(_resources_in(layout), watcher)
    facts = facts | {"nodes": graph.nodes, "checksum": graph.checksum}
    own, objects = ids.array, None
    if own.dtype == object:
        facts["objects"] = own.tolist()
    elif int(own[-1]) - int(own[0]) == len(own) - 1 and own.dtype == np.int64:
        facts["first"] = int(own[0])
    else:
        little = own.dtype.newbyteorder("<")
        facts["numbers"] = (little.str, own.astype(little, copy=False).tobytes())
    try:
        sealed = _sealed(facts)
    except pickle.PicklingError:
        # The caller's pickler may know more than ours, as joblib's does.
        objects = facts.pop("objects")
        sealed = _sealed(facts)
    arrays = ((np.diff(starts), "<u4"), (targets, "<u4"), (weights, "<f8"))
    rows = (None if array is None else np.asarray(array, code).tobytes() for array, code in arrays)
    return (PICKLE_VERSION, sealed, zlib.crc32(sealed), objects, *rows)


def facts_in(state: Any) -> dict[str, Any]:
    if not isinstance(state, tuple) or not state or type(state[0]) is not int:
        raise _damaged("it has no version")
    if state[0] != PICKLE_VERSION:
        raise InputError(
            f"this pickled Graph has the version {state[0]}, and this release reads only "
            f"{PICKLE_VERSION}; it is damaged, or needs a later release"
        )
    if len(state) != 7 or not isinstance(state[1], bytes) or zlib.crc32(state[1]) != state[2]:
        raise _damaged("its ids and options do not give their checksum")
    facts: dict[str, Any] = pickle.loads(state[1])
    return facts


def restored(
    state: tuple[Any, ...], facts: dict[str, Any], layout: dict[str, Any]
) -> tuple[_native.Graph, Ids]:
    objects, degrees, targets, weights = state[3:]
    try:
        starts = np.zeros(facts["nodes"] + 1, np.uint64)
        np.cumsum(np.frombuffer(degrees, "<u4"), out=starts[1:])
        targets = np.frombuffer(targets, "<u4")
        weights = None if weights is None else np.frombuffer(weights, "<f8")
        if weights is not None and len(weights) != len(targets):
            raise ValueError("it does not have a weight for each edge")
        options = layout | {"duplicates": True, "weights": weights is not None}
        with watching() as watcher:
            graph = _native.from_rows(starts, targets, weights, options, watcher)
    except OptionError:  # Such as too little memory.
        raise
    except (TypeError, ValueError) as error:
        raise _damaged(str(error)) from error
    if graph.checksum != facts["checksum"]:
        raise _damaged("its edges do not give their checksum")
    if "first" in facts:
        return graph, Ids(graph, offset=facts["first"])
    if "numbers" in facts:
        return graph, Ids(graph, objects=np.frombuffer(facts["numbers"][1], facts["numbers"][0]))
    objects = facts.get("objects", objects)
    if not isinstance(objects, list) or len(objects) != graph.nodes:
        raise _damaged("it does not have an id for each node")
    return graph, Ids(graph, objects=object_array(objects))


def _damaged(cause: str) -> InputError:
    return InputError(f"this pickled Graph is damaged: {cause}")
