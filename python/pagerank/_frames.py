"""One way to read the tables of pandas, Polars, Arrow, NumPy and Parquet, and dicts of columns."""

import re
from collections.abc import Callable, Iterable, Iterator, Mapping, Sized
from dataclasses import dataclass
from itertools import chain, islice
from typing import Any

import numpy as np

from pagerank import _native
from pagerank._columns import ALL_ROWS, Column, column_of, is_missing
from pagerank._spool import Spool

SAMPLE_ROWS = _native.Table.sample_rows
# So few rows of a stream are held whole, with the columns that nobody wants.
STREAMED_ROWS = 1024

Wanted = list[tuple[int, str]]
"""The place and the role of each column."""


@dataclass(slots=True)
class Frame:
    names: list[Any]
    first_cells: Callable[[int], list[Any]]
    """Of the column at a place."""
    read: Callable[[Wanted], list[Column]]
    """Call it once."""
    has_index: bool = False
    """Whether some of the columns are levels of a pandas index."""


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
    if hasattr(table, "iloc"):
        return _of_pandas(table.to_frame() if table.ndim == 1 else table)
    stream = _native.ArrowStream(table.__arrow_c_stream__())
    if hasattr(table, "num_rows") or hasattr(table, "height"):
        columns = stream.read(ALL_ROWS)
        return _in_memory([column.name for column in columns], columns.__getitem__)
    first = stream.read(SAMPLE_ROWS)
    return Frame(
        [column.name for column in first],
        lambda place: _first_cells(first[place]),
        lambda wanted: _spooled(chain([first], _batches(stream)), wanted, keywords),
    )


def parquet_frame(dataset: Any, keywords: Mapping[str, Any]) -> Frame:
    """Of a pyarrow.dataset.Dataset. Only the wanted columns are read to their end."""
    names = dataset.schema.names
    if not keywords.get("matrix"):  # What pandas calls an index without a name labels only those.
        names = [name for name in names if not re.fullmatch(r"__index_level_\d+__", name)]

    def batches(columns: list[str], rows: int) -> Iterator[list[_native.ArrowColumn]]:
        scanner = dataset.scanner(
            list(dict.fromkeys(columns)), batch_size=rows, batch_readahead=1, fragment_readahead=1
        )
        yield from (
            _columns_of(batch.select(columns)) for batch in scanner.to_batches() if len(batch)
        )
        yield _columns_of(scanner.projected_schema.empty_table().select(columns))

    def read(wanted: Wanted) -> list[Column]:
        chosen = batches([names[place] for place, _ in wanted], 16 * STREAMED_ROWS)
        return _spooled(chosen, list(enumerate(role for _, role in wanted)), keywords)

    first = next(batches(names, SAMPLE_ROWS))
    return Frame(names, lambda place: _first_cells(first[place]), read)


def _columns_of(table: Any) -> list[_native.ArrowColumn]:
    return _native.ArrowStream(table.__arrow_c_stream__()).read(ALL_ROWS)


def _in_memory(names: list[Any], take: Callable[[int], Any]) -> Frame:
    return Frame(
        names,
        lambda place: _first_cells(take(place)),
        lambda wanted: [column_of(take(place), role) for place, role in wanted],
    )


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
    """Whether a pandas index only counts from 0, as it does where nobody gave labels."""
    return type(index).__name__ == "RangeIndex" and (index.start, index.step) == (0, 1)


def _first_cells(values: Any) -> list[Any]:
    """None stands for a missing value."""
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


def _spooled(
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
