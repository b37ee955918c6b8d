"""Skips the rows that lack an id. As in a file, the id that such a row does have is a node."""

from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from pagerank import _native
from pagerank._errors import InputError
from pagerank._sources.columns import NO_ROWS, Column, column_of
from pagerank._sources.edges import Edges, check_lengths


def without_gaps(edges: Edges) -> Edges:
    check_lengths(edges)
    no_source, no_target = _missing_rows(edges.sources), _missing_rows(edges.targets)
    skipped = np.union1d(no_source, no_target)
    if not len(skipped):
        return edges
    if len(skipped) == edges.sources.size:
        raise InputError("no row has two ids, so no edge is left")
    nodes = edges.nodes.tolist() if edges.nodes else []
    nodes += _values_at(edges.sources, np.setdiff1d(no_target, no_source, assume_unique=True))
    nodes += _values_at(edges.targets, np.setdiff1d(no_source, no_target, assume_unique=True))
    note = f"rows with a missing id, and so no edge: {len(skipped)}"
    marks = edges.undirected_rows
    return replace(
        edges,
        sources=_without(edges.sources, skipped),
        targets=_without(edges.targets, skipped),
        weights=edges.weights and _without(edges.weights, skipped),
        undirected_rows=None if marks is None else np.delete(marks, skipped),
        nodes=column_of(nodes, "node") if nodes else None,
        note="; ".join(filter(None, [edges.note, note])),
    )


def _missing_rows(ids: Column) -> NDArray[np.int64]:
    found = [NO_ROWS if ids.gaps is None else ids.gaps]
    for start, part in ids.parts() if ids.kind in "fUO" else ():
        if ids.kind == "f":
            found.append(start + np.flatnonzero(np.isnan(part)))
            continue
        if ids.kind == "O":
            texts = [own if isinstance(own, str) and own.isascii() else "?" for own in part]
            part = _native.Names.of_strings(texts)
        found.append(start + part.missing())
    return np.unique(np.concatenate(found))


def _values_at(column: Column, rows: NDArray[np.int64]) -> list[Any]:
    values: list[Any] = []
    for start, part in column.parts() if len(rows) else ():
        first, last = np.searchsorted(rows, [start, start + len(part)])
        values += part[rows[first:last] - start].tolist()
    return values


def _without(column: Column, skipped: NDArray[np.int64]) -> Column:
    kept_before = skipped - np.arange(len(skipped))

    def users_row(kept: Any) -> Any:
        return kept + np.searchsorted(kept_before, kept, "right")

    def part(start: int, stop: int) -> Any:
        rows = users_row(np.arange(start, stop))
        return column.part(int(rows[0]), int(rows[-1]) + 1)[rows - rows[0]]

    gaps = NO_ROWS if column.gaps is None else np.setdiff1d(column.gaps, skipped)
    kept = Column(column.role, column.size - len(skipped), column.kind, part, users_row=users_row)
    return kept.with_gaps(gaps - np.searchsorted(skipped, gaps))
