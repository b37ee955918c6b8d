"""Reads a Parquet file or folder as the table that was written to it."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from pagerank import _native
from pagerank._sources.columns import ALL_ROWS, Column
from pagerank._sources.frames import (
    SAMPLE_ROWS,
    STREAMED_ROWS,
    Frame,
    Wanted,
    first_cells,
    frame_of,
    spooled,
)

NUMBER_OR_NULL = r"0|-?[1-9]\d{0,18}|__HIVE_DEFAULT_PARTITION__"


def parquet_frame(datasets: Any, path: str, keywords: Mapping[str, Any]) -> Frame:
    """`datasets` is the module pyarrow.dataset. Only the wanted columns are read to their end."""
    import pyarrow

    # The keys of partitions stand in the folders' names, and would be taken for numbers if they
    # look like such. So they are read as text, unless the files hold them too.
    plain = datasets.dataset(path)
    folders = Path(plain.files[0]).resolve().relative_to(Path(path).resolve()).parts[:-1]
    keys = [folder.partition("=")[0] for folder in folders if "=" in folder]
    keys = [key for key in keys if key not in plain.schema.names]
    as_text = pyarrow.schema([(key, pyarrow.string()) for key in keys])
    dataset = datasets.dataset(path, partitioning=datasets.partitioning(as_text, flavor="hive"))
    for index in (plain.schema.pandas_metadata or {}).get("index_columns", []):
        # pandas stores an index that counts as its bounds alone, though it may be one of the ends.
        is_named_range = isinstance(index, dict) and index["name"] is not None
        if is_named_range and not _can_hold_both_ends([*plain.schema.names, *keys]):
            counts = pyarrow.array(range(index["start"], index["stop"], index["step"]))
            table = plain.to_table().add_column(0, str(index["name"]), counts)
            return replace(frame_of(table, keywords), has_index=True)
    names, order_is_known = _order_of(plain.schema, keys)
    if not keywords.get("matrix"):  # What pandas calls an index without a name labels only those.
        names = [name for name in names if not re.fullmatch(r"__index_level_\d+__", name)]

    def batches(columns: list[Any], rows: int) -> Iterator[list[_native.ArrowColumn]]:
        projection = {str(place): column for place, column in enumerate(columns)}
        scanner = dataset.scanner(
            projection, batch_size=rows, batch_readahead=1, fragment_readahead=1
        )
        yield from (_columns_of(batch) for batch in scanner.to_batches() if len(batch))
        yield _columns_of(scanner.projected_schema.empty_table())

    def typed(name: str, role: str, ends: list[str]) -> Any:
        """A partition's key is cast to numbers if it is a weight, or an id beside no text."""
        field = datasets.field(name)
        if name not in keys or role == "weight":
            return field.cast("float64") if name in keys else field
        texts = (re.findall(f"(?:^|/){re.escape(name)}=([^/]*)/", file) for file in plain.files)
        is_number = all(re.fullmatch(NUMBER_OR_NULL, text) for found in texts for text in found)
        others = (str(plain.schema.field(end).type) for end in ends if end not in keys)
        return field.cast("int64") if is_number and "string" not in "".join(others) else field

    def read(wanted: Wanted) -> list[Column]:
        ends = [names[place] for place, _ in wanted[:2]]
        chosen = batches([typed(names[p], role, ends) for p, role in wanted], 16 * STREAMED_ROWS)
        return spooled(chosen, list(enumerate(role for _, role in wanted)), keywords)

    first = next(batches([datasets.field(name) for name in names], SAMPLE_ROWS))
    return Frame(names, lambda place: first_cells(first[place]), read, not order_is_known)


def _order_of(schema: Any, keys: list[str]) -> tuple[list[str], bool]:
    """Returns the likely order of the columns, and whether it is sure. Files put an index last."""
    metadata = schema.pandas_metadata or {}
    written = [column["field_name"] for column in metadata.get("columns", [])]
    names = [name for name in written if name in schema.names or name in keys]
    lost = [name for name in keys if name not in names]
    index = [name for name in metadata.get("index_columns", []) if name in names]
    moved = [name for name in index if not name.startswith("__index_level_")] + lost
    rest = [name for name in dict.fromkeys([*names, *schema.names]) if name not in moved]
    if len(moved) == 2 or not _can_hold_both_ends(rest):
        return moved + rest, not lost and len(moved) != 1
    return rest + moved, not moved


def _can_hold_both_ends(names: list[str]) -> bool:
    """Two columns can be the ends by themselves, as beside a row's id or a date."""
    return sum(not re.fullmatch(r"weight|__index_level_\d+__", name) for name in names) >= 2


def _columns_of(table: Any) -> list[_native.ArrowColumn]:
    return _native.ArrowStream(table.__arrow_c_stream__()).read(ALL_ROWS)
