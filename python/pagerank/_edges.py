"""Checks columns of edges, and hands them to the library's builder a part at a time."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import chain
from typing import Any

import numpy as np
from numpy.typing import NDArray

from pagerank import _native
from pagerank._columns import Column, column_of
from pagerank._errors import InputError, warn
from pagerank._ids import Ids
from pagerank._watch import Report


@dataclass(frozen=True)
class Edges:
    """What every source in memory becomes."""

    sources: Column
    targets: Column
    weights: Column | None = None
    nodes: Column | None = None
    """These exist even without edges."""
    objects: Sequence[Any] | None = None
    """The user's ids, where the columns hold only their places."""
    undirected: bool = False
    counts_duplicates: bool = False
    note: str = ""
    """For the summary."""

    @property
    def id_columns(self) -> list[Column]:
        """Those that are not empty, as only they have a kind."""
        return [
            column for column in (self.sources, self.targets, self.nodes) if column and column.size
        ]


def between_places(count: int, sources: Any, targets: Any, **others: Any) -> Edges:
    """Edges between the nodes 0 to `count` - 1."""
    ends = column_of(sources, "source"), column_of(targets, "target")
    return Edges(*ends, nodes=column_of(range(count), "node"), **others)


def build(
    edges: Edges, options: dict[str, Any], watcher: _native.Watcher, report: Report | None
) -> tuple[_native.Graph, Ids]:
    for column in (edges.targets, edges.weights):
        if column and column.size != edges.sources.size:
            raise InputError(
                f"the columns differ in length: {edges.sources.size} sources "
                f"and {column.size} {column.role}s"
            )
    options = {"duplicates": edges.counts_duplicates, **options}
    if edges.undirected:
        options["undirected"] = True
    weights = edges.weights
    if weights and _are_all_equal(weights):
        weights = None  # The kernels without weights are faster.
        options["duplicates"] = True
    edges, offset = _with_library_ids(edges)

    builder = _native.Builder({**options, "weights": weights is not None}, watcher)
    for start, sources in edges.sources.parts():
        stop = start + len(sources)
        builder.add_edges(
            _library_ids(edges.sources, start, sources, offset),
            _library_ids(edges.targets, start, edges.targets.part(start, stop), offset),
            _floats(weights.part(start, stop) if weights else []),
        )
        if report:
            report("reading", stop, edges.sources.size)
    if edges.nodes:
        for start, nodes in edges.nodes.parts():
            builder.add_nodes(_library_ids(edges.nodes, start, nodes, offset))
    graph = builder.finish()
    return graph, Ids(graph, offset, edges.objects)


def _floats(values: Any) -> NDArray[np.float64]:
    return np.ascontiguousarray(values, np.float64)


def _are_all_equal(weights: Column) -> bool:
    """Raises InputError unless all are finite and not negative."""
    if weights.kind == "U":
        raise InputError("the weights are text; convert them to numbers")
    least, most = np.inf, 0.0
    for start, part in weights.parts():
        try:
            values = _floats(part)
        except (TypeError, ValueError, OverflowError) as error:
            raise InputError(f"the weights must be numbers: {error}") from error
        if not 0 <= values.min() <= values.max() < np.inf:
            row = int(np.argmin((values >= 0) & (values < np.inf)))
            value = values[row]
            cause = "is NaN" if value != value else "is negative" if value < 0 else "is infinite"
            raise weights.refuse(start + row, f"{cause} ({value})" if value < 0 else cause)
        least, most = min(least, values.min()), max(most, values.max())
    return bool(least >= most > 0)


def _with_library_ids(edges: Edges) -> tuple[Edges, int]:
    """The library takes names, or numbers from 0. Also returns what to take off the numbers."""
    kinds = {column.kind for column in edges.id_columns}
    if kinds == {"U"}:
        return edges, 0
    bounds = [0, *chain.from_iterable(_bounds(c) for c in edges.id_columns if c.kind in "iuf")]
    if kinds <= set("iuf") and (min(bounds) == 0 or max(bounds) < 2**63):
        return edges, min(bounds)
    return _with_places(edges), 0


def _bounds(ids: Column) -> list[int]:
    """The least and the greatest of each part. Raises InputError for floats that are no ids."""
    bounds = []
    for start, part in ids.parts():
        if ids.kind == "f":
            exact = 2.0 ** min(np.finfo(part.dtype).nmant + 1, 62)
            if not (good := (part == np.floor(part)) & (abs(part) < exact)).all():
                row = int(good.argmin())
                if np.isnan(part[row]):
                    raise ids.refuse(start + row, "is missing (NaN)")
                cause = "no whole number" if abs(part[row]) < exact else "too large to be exact"
                raise ids.refuse(start + row, f"is {part[row]}, a float that is {cause}")
        bounds += [int(part.min()), int(part.max())]
    return bounds


def _with_places(edges: Edges) -> Edges:
    """For ids of any hashable kind, or of several kinds."""
    sources, targets, nodes = (
        _own_ids(column) for column in (edges.sources, edges.targets, edges.nodes)
    )
    try:
        objects = list(dict.fromkeys(chain(nodes, sources, targets)))
    except TypeError as error:
        raise InputError(f"ids must be hashable: {error}") from error
    places = {own: place for place, own in enumerate(objects)}
    if "" in places:
        raise InputError("an id is missing (an empty string)")
    twin = next((own for own in objects if isinstance(own, int) and str(own) in places), None)
    if twin is not None:
        warn(f"the number {twin} and the string '{twin}' are taken as two nodes")
    ends = (np.fromiter(map(places.__getitem__, ids), np.int64) for ids in (sources, targets))
    placed = between_places(len(objects), *ends)
    return replace(
        edges, sources=placed.sources, targets=placed.targets, nodes=placed.nodes, objects=objects
    )


def _own_ids(column: Column | None) -> list[Any]:
    ids = column.tolist() if column else []
    return list(map(int, ids)) if column and column.kind == "f" else ids


def _library_ids(column: Column, start: int, part: Any, offset: int) -> Any:
    if column.kind == "U":
        if (row := part.first_empty()) >= 0:
            raise column.refuse(start + row, "is missing (an empty string)")
        return part
    numbers = np.ascontiguousarray(part, np.uint64 if column.kind == "u" else np.int64)
    return numbers.view(np.uint64) + np.uint64(-offset) if offset else numbers.view(np.uint64)
