"""Hands columns of edges, or a matrix's rows, to the library.

The library checks ids and weights while it reads them. Only when it refuses some are they searched
here, for an error that names the row.
"""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import chain
from typing import Any

import numpy as np
from numpy.typing import NDArray

from pagerank import _native
from pagerank._errors import InputError, warn
from pagerank._nodes.ids import Ids
from pagerank._numbers import floats_of, unfit
from pagerank._sources.columns import PART_ROWS, READY_IDS, Column, column_of
from pagerank._watch import Report, watching

# Between parts, progress is reported and Ctrl-C is heard.
READY_PART_ROWS = 1 << 22
# A part of names takes 24 bytes for each.
NAMED_PART_ROWS = 1 << 15


@dataclass(slots=True)
class CsrRows:
    """Holds a compressed sparse matrix, whose row i is targets[starts[i]:starts[i + 1]]."""

    starts: NDArray[Any]
    targets: NDArray[Any]
    weights: Column | None
    objects: Sequence[Any] | None = None
    note: str = ""
    rules = None
    given_nodes = None
    doubts = ()


@dataclass(slots=True)
class Edges:
    """Holds columns of edges. Every source in memory that is no CsrRows becomes this."""

    sources: Column
    targets: Column
    weights: Column | None = None
    nodes: Column | None = None
    """These nodes exist even without edges."""
    objects: Sequence[Any] | None = None
    """These are the user's ids, if the columns hold only their places."""
    undirected: bool = False
    undirected_rows: NDArray[np.bool_] | None = None
    """Where only some edges lead both ways, this marks their rows."""
    counts_duplicates: bool = False
    note: str = ""
    """The graph's summary ends with this."""
    given_nodes: Column | None = None
    """These are the ids of the keyword `nodes`, in its order."""
    rules: _native.Table | None = None
    """These rules have chosen a table's columns, and are to judge the built graph too."""
    doubts: Sequence[str] = ()
    """These become warnings once the graph is built, as an error says more."""

    @property
    def id_columns(self) -> list[Column]:
        """Returns the columns of ids that are not empty, as only they have a kind."""
        return [
            column for column in (self.sources, self.targets, self.nodes) if column and column.size
        ]


def between_places(count: int, sources: Any, targets: Any, **others: Any) -> Edges:
    """Makes edges between the nodes 0 to `count` - 1."""
    ends = column_of(sources, "source"), column_of(targets, "target")
    return Edges(*ends, nodes=column_of(range(count), "node"), **others)


def build(
    edges: Edges | CsrRows, options: dict[str, Any], watcher: _native.Watcher, report: Report | None
) -> tuple[_native.Graph, Ids]:
    if isinstance(edges, Edges):
        check_lengths(edges)
        for column in (edges.sources, edges.targets, edges.weights, edges.nodes):
            if column and column.gaps is not None:
                raise column.refuse_missing(int(column.gaps[0]), "NaN, NA, null or None")
        options = {"duplicates": edges.counts_duplicates, **options}
        options["undirected"] = edges.undirected or options.get("undirected", False)
    elif not edges.weights:
        options = {**options, "duplicates": True}  # A matrix's entries add up, also when mirrored.
    weights = edges.weights
    if weights and _are_all_equal(weights):
        weights = None  # The kernels without weights are faster.
        options = {**options, "duplicates": True}
    options = {**options, "weights": weights is not None}
    try:
        if isinstance(edges, Edges):
            return _from_edges(edges, weights, options, watcher, report)
        values = _floats(weights.part(0, weights.size)) if weights else None
        graph = _native.from_rows(
            _integers(edges.starts), _integers(edges.targets), values, options, watcher
        )
        return graph, Ids(graph, objects=edges.objects)
    except InputError:
        if weights:
            _check_weights(weights)
        raise


def edgeless(ids: NDArray[Any]) -> _native.Graph:
    edges = Edges(column_of(ids[:0], "source"), column_of(ids[:0], "target"))
    edges.nodes = column_of(ids, "node")
    with watching() as watcher:
        return build(edges, {}, watcher, None)[0]


def check_lengths(edges: Edges) -> None:
    for column in (edges.targets, edges.weights):
        if column and column.size != edges.sources.size:
            raise InputError(
                f"the columns differ in length: {edges.sources.size} sources "
                f"and {column.size} {column.role}s"
            )


def _from_edges(
    edges: Edges,
    weights: Column | None,
    options: dict[str, Any],
    watcher: _native.Watcher,
    report: Report | None,
) -> tuple[_native.Graph, Ids]:
    def feed(edges: Edges, offset: int, names: Sequence[Column] = ()) -> tuple[_native.Graph, Ids]:
        builder = _native.Builder(options, watcher)
        sources, targets = edges.sources, edges.targets
        ready = sources.lies_ready and targets.lies_ready and (not weights or weights.lies_ready)
        step = READY_PART_ROWS if ready and not offset else PART_ROWS
        step = NAMED_PART_ROWS if sources.kind == "U" else step
        for start in range(0, sources.size, step):
            stop = min(start + step, sources.size)
            part = (
                _library_ids(sources, start, sources.part(start, stop), offset),
                _library_ids(targets, start, targets.part(start, stop), offset),
                _floats(weights.part(start, stop)) if weights else None,
            )
            if options["undirected"] or edges.undirected_rows is None:
                builder.add_edges(*part, options["undirected"])
            else:
                _add_by_direction(builder, part, edges.undirected_rows[start:stop])
            if report:
                report("reading", stop, sources.size)
        if edges.nodes:
            for start, part in edges.nodes.parts():
                nodes = _library_ids(edges.nodes, start, part, offset)
                builder.add_nodes(nodes if edges.nodes.kind == "U" else nodes.astype(np.uint64))
        if names:
            builder.set_names([own.part(0, own.size) for own in names])
        graph = builder.finish()
        return graph, Ids(graph, offset, edges.objects)

    # Under a memory cap, the names must not all be in memory at once.
    if edges.sources.coded and "memory" not in options:
        with suppress(InputError):  # The way below finds the fault again, and names its row.
            if coded := _by_codes(edges, options["undirected"]):
                return feed(coded[0], 0, coded[1])
    integers = edges.sources.kind in "iu" and edges.targets.kind in "iu"
    if not integers or (
        edges.nodes and (edges.nodes.kind not in "iu" or _has_negative(edges.nodes))
    ):
        return feed(*_with_library_ids(edges))
    try:
        return feed(edges, 0)
    except InputError:
        if not (_has_negative(edges.sources) or _has_negative(edges.targets)):
            raise
    return feed(*_with_library_ids(edges))


def _by_codes(edges: Edges, undirected: bool) -> tuple[Edges, list[Column]] | None:
    """Replaces names by their places in the dictionaries, which it returns too, if all have one."""
    firsts: dict[int, int] = {}
    dictionaries: list[Column] = []
    numbered: dict[str, Any] = {}
    for field in ("sources", "targets", "nodes") if edges.nodes else ("sources", "targets"):
        if not (coded := getattr(edges, field).coded):
            return None
        codes, dictionary = coded
        if id(dictionary) not in firsts:
            # A self-loop must not be mirrored, and two dictionaries would hide that it is one.
            if field == "targets" and (undirected or edges.undirected_rows is not None):
                return None
            firsts[id(dictionary)] = sum(own.size for own in dictionaries)
            dictionaries.append(dictionary)
        numbered[field] = _shifted(codes, firsts[id(dictionary)])
    return replace(edges, **numbered), dictionaries


def _shifted(codes: Column, first: int) -> Column:
    def part(start: int, stop: int) -> Any:
        return np.add(codes.part(start, stop), first, dtype=np.int64)

    return replace(codes, part=part, lies_ready=False) if first else codes


def _add_by_direction(builder: _native.Builder, part: tuple[Any, ...], marks: NDArray[Any]) -> None:
    for undirected in (False, True):
        rows = np.flatnonzero(marks == undirected)
        sources, targets, weights = (None if own is None else own[rows] for own in part)
        builder.add_edges(sources, targets, weights, undirected)


def _has_negative(ids: Column) -> bool:
    return any(part.min() < 0 for _, part in ids.parts())


def _floats(weights: Any) -> NDArray[np.float64]:
    return floats_of(weights, "the weights")


def _integers(values: NDArray[Any]) -> NDArray[Any]:
    if values.dtype in READY_IDS and values.flags.aligned:
        return values
    return values.astype(np.uint64 if values.dtype.kind == "u" else np.int64)


def _are_all_equal(weights: Column) -> bool:
    """Tells whether all weights are the same positive, finite number."""
    if weights.kind == "U":
        raise InputError("the weights are text; convert them to numbers")
    first = None
    for _, part in weights.parts():
        values = _floats(part) if weights.kind == "O" else part
        first = values[0] if first is None else first
        if values[-1] != first or not (values == first).all():
            return False
    return first is not None and bool(0 < first < np.inf)


def _check_weights(weights: Column) -> None:
    """Raises InputError unless all are finite and not negative."""
    for start, part in weights.parts():
        values = _floats(part)
        if (wrong := unfit(values)).any():
            row = int(wrong.argmax())
            value = values[row]
            cause = "is NaN" if value != value else "is negative" if value < 0 else "is infinite"
            raise weights.refuse(
                start + row, f"{cause} ({value})" if value < 0 else cause
            ) from None


def _with_library_ids(edges: Edges) -> tuple[Edges, int]:
    """Returns edges with names or numbers, and the offset that makes the numbers start from 0."""
    kinds = {column.kind for column in edges.id_columns}
    if kinds == {"U"}:
        return edges, 0
    bounds = [0, *chain.from_iterable(_bounds(c) for c in edges.id_columns if c.kind in "iuf")]
    if kinds <= set("iuf") and (min(bounds) == 0 or max(bounds) < 2**63):
        return edges, min(bounds)
    return _with_places(edges), 0


def _bounds(ids: Column) -> list[int]:
    """Lists each part's least and greatest id. Raises InputError for floats that are no ids."""
    bounds = []
    for start, part in ids.parts():
        if ids.kind == "f":
            exact = 2.0 ** min(np.finfo(part.dtype).nmant + 1, 62)
            if not (good := (part == np.floor(part)) & (abs(part) < exact)).all():
                row = int(good.argmin())
                if np.isnan(part[row]):
                    raise ids.refuse_missing(start + row, "NaN")
                cause = "no whole number" if abs(part[row]) < exact else "too large to be exact"
                raise ids.refuse(start + row, f"is {part[row]}, a float that is {cause}")
        bounds += [int(part.min()), int(part.max())]
    return bounds


def _with_places(edges: Edges) -> Edges:
    """Replaces ids of any hashable kind, or of several kinds, by their places in a list."""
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
            raise column.refuse_missing(start + row, "an empty string")
        return part
    if not offset:
        return _integers(part)
    return part.astype(np.int64).view(np.uint64) + np.uint64(-offset)
