"""Reads the tables of pandas, Polars, Arrow and NumPy, and dicts and lists, all in one way."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sized
from dataclasses import dataclass
from itertools import chain, islice
from typing import Any

import numpy as np

from pagerank import _native
from pagerank._errors import InputError
from pagerank._sources.columns import ALL_ROWS, Column, column_of, is_missing
from pagerank._sources.spool import Spool

SAMPLE_ROWS = _native.Table.sample_rows
# So few rows of a stream are held whole, with the columns that nobody wants.
STREAMED_ROWS = 1024

Wanted = list[tuple[int, str]]
"""This lists the place and the role of each column that is to be read."""


@dataclass(slots=True)
class Frame:
    names: list[Any]
    first_cells: Callable[[int], list[Any]]
    """This gives the first cells of the column at a place."""
    read: Callable[[Wanted], list[Column]]
    """This reads the wanted columns. A stream allows that only once."""
    has_index: bool = False
    """This is true if some of the columns are levels of a pandas index."""


def frame_of(table: Any, keywords: Mapping[str, Any]) -> Frame:
    if isinstance(table, Frame):
        return table
    if isinstance(table, np.ndarray):
        fields = list(table.dtype.names or ())
        return _in_memory(fields, lambda place: table[fields[place]])
    if isinstance(table, Mapping):
        # DataFrame.to_dict() maps each row's label to its cell.
        lists = [list(own.values()) if isinstance(own, Mapping) else own for own in table.values()]
        return _in_memory(list(table), lists.__getitem__)
    if isinstance(table, list):
        return _of_rows(table)
    if hasattr(table, "iloc"):
        return _of_pandas(table.to_frame() if table.ndim == 1 else table)
    stream = _native.ArrowStream(table.__arrow_c_stream__())
    if hasattr(table, "num_rows") or hasattr(table, "height"):
        columns = stream.read(ALL_ROWS)
        return _in_memory([column.name for column in columns], columns.__getitem__)
    first = stream.read(SAMPLE_ROWS)
    return Frame(
        [column.name for column in first],
        lambda place: first_cells(first[place]),
        lambda wanted: spooled(chain([first], _batches(stream)), wanted, keywords),
    )


def _in_memory(names: list[Any], take: Callable[[int], Any]) -> Frame:
    return Frame(
        names,
        lambda place: first_cells(take(place)),
        lambda wanted: [column_of(take(place), role) for place, role in wanted],
    )


def _of_rows(rows: list[Any]) -> Frame:
    """Each row is a dict, or else a tuple whose columns are called 0, 1 and so on."""
    if is_list_of_records(rows):
        if not all(isinstance(row, Mapping) for row in rows):
            raise InputError("some of the rows are dicts, and some are not")
        names = list(dict.fromkeys(chain.from_iterable(rows)))
        return _in_memory(names, lambda place: [row.get(names[place]) for row in rows])
    if len(widths := set(map(len, rows))) != 1:
        raise InputError("columns= needs rows that all have the same length")
    return _in_memory(list(range(widths.pop())), lambda place: [row[place] for row in rows])


def is_list_of_records(source: Any) -> bool:
    return isinstance(source, list) and bool(source) and isinstance(source[0], Mapping)


def _of_pandas(table: Any) -> Frame:
    columns = list(table.items())
    levels = [
        (name, table.index.get_level_values(level))
        for level, name in enumerate(table.index.names)
        if name is not None and name not in table.columns
    ]
    # groupby leaves its two keys in the index.
    columns = levels + columns if len(levels) == 2 else columns + levels
    frame = _in_memory([name for name, _ in columns], lambda place: columns[place][1])
    frame.has_index = bool(levels)
    return frame


def is_default(index: Any) -> bool:
    """Tells whether a pandas index only counts from 0, as it does where nobody gave labels."""
    # pandas 3 also turns the labels 0 to n - 1 into a range, but those keep their column's name.
    is_range = type(index).__name__ == "RangeIndex" and index.name is None
    return is_range and (index.start, index.step) == (0, 1)


def first_cells(values: Any) -> list[Any]:
    """Returns a sample from the top of a column, in which None stands for a missing value."""
    if isinstance(values, _native.ArrowColumn):
        count = min(len(values), SAMPLE_ROWS)
        cells: list[Any] = ["?"] * count if values.kind == "?" else values.part(0, count).tolist()
        for row in values.null_rows(count):
            cells[row] = None
    else:
        values = getattr(values, "array", values) if isinstance(values, Sized) else ()
        first = values[:SAMPLE_ROWS] if hasattr(values, "tolist") else None
        cells = list(islice(values, SAMPLE_ROWS)) if first is None else first.tolist()
    return [None if is_missing(cell) else cell for cell in cells]


def _batches(stream: _native.ArrowStream) -> Iterator[list[_native.ArrowColumn]]:
    while len((batch := stream.read(STREAMED_ROWS))[0]):
        yield batch
        del batch  # Before the next one is made.


def spooled(
    batches: Iterable[list[_native.ArrowColumn]], wanted: Wanted, keywords: Mapping[str, Any]
) -> list[Column]:
    spools: list[Spool] = []
    folder, on_disk = keywords.get("work_dir"), "memory" in keywords
    for batch in batches:
        columns = [column_of(batch[place], role) for place, role in wanted]
        spools = spools or [Spool(column, folder, on_disk) for column in columns]
        for spool, column in zip(spools, columns, strict=True):
            spool.add(column)
        del batch, columns, column
    return [spool.column() for spool in spools]
