"""Reads edges from a table. The library chooses and judges its columns, as it does a file's."""

from collections.abc import Collection, Mapping
from dataclasses import replace
from itertools import islice
from typing import Any

import numpy as np

from pagerank import _native, _options
from pagerank._errors import InputError, OptionError, printable
from pagerank._sources.arrays import is_dict
from pagerank._sources.columns import Column, column_of
from pagerank._sources.edges import Edges
from pagerank._sources.frames import SAMPLE_ROWS, Frame, frame_of, is_list_of_records

LONGEST_CELL = 200


def is_table(source: Any, keywords: Mapping[str, Any]) -> bool:
    if isinstance(source, np.ndarray):
        return source.dtype.names is not None
    if isinstance(source, list):
        return "columns" in keywords or is_list_of_records(source)
    if is_dict(source):
        return "columns" in keywords or _holds_named_columns(source)
    return (
        isinstance(source, Frame)
        or hasattr(source, "__arrow_c_stream__")
        or hasattr(source, "iloc")
    )


def _holds_named_columns(lists: Mapping[Any, Any]) -> bool:
    """Tells whether the dict's values are columns, and not each node's targets."""
    if not 2 <= len(lists) <= 100 or not all(isinstance(name, str) for name in lists):
        return False
    unheard = _native.Watcher(None, False, _options.keyword_for)
    rules = _native.Table.of([_texts([name]) for name in lists], {}, unheard)
    if not rules.names_ends:
        return False
    names = list(lists)
    ends = (lists[names[place]] for place in (rules.source, rules.target))
    cells = (
        cell for own in ends if isinstance(own, Collection) for cell in islice(own, SAMPLE_ROWS)
    )
    return not any(isinstance(cell, str) and cell in lists for cell in cells)


def table_edges(table: Any, keywords: Mapping[str, Any]) -> Edges:
    weights = keywords.get("weights")
    both_pandas = hasattr(table, "iloc") and hasattr(weights, "iloc")
    if both_pandas and not keywords["weights"].index.equals(table.index):
        raise InputError("the weights have another index than the table; reindex them")
    frame = frame_of(table, keywords)
    names = frame.names
    options = _reading_options(names, keywords)
    rules, doubts = _judge(frame, options)
    if weights is None and rules.weight is not None and not options["weights"]:
        doubts.append(
            f"the column {names[rules.weight]!r} is ignored; weights=True uses it, False hides this"
        )

    wanted = [(rules.source, "source"), (rules.target, "target")]
    if options["weights"] and rules.weight is not None:
        wanted.append((rules.weight, "weight"))
    if (
        rules.type is not None
        and "undirected" not in keywords
        and _is_gephis_type(frame.first_cells(rules.type))
    ):
        wanted.append((rules.type, "type"))
    columns = {column.role: column for column in frame.read(wanted)}
    if not isinstance(weights, bool | np.bool_ | str | int | None):
        columns["weight"] = column_of(weights, "weight")
    note = f"edges from {names[rules.source]!r} to {names[rules.target]!r}"
    edges = Edges(
        columns["source"],
        columns["target"],
        columns.get("weight"),
        note=note,
        rules=rules,
        doubts=doubts,
    )
    return _with_types(edges, columns["type"]) if "type" in columns else edges


def _reading_options(names: list[Any], keywords: Mapping[str, Any]) -> dict[str, Any]:
    """A table's names may be numbers, so the library is given places, which it counts from 1."""
    columns, weights = keywords.get("columns"), keywords.get("weights")
    options: dict[str, Any] = {"skip_missing": bool(keywords.get("skip_missing"))}
    if keywords.get("matrix") is not None:
        options["input_format"] = _options.FILE["input_format"]("input_format", "edges")
    options["reverse"] = bool(keywords.get("reverse"))
    options["undirected"] = bool(keywords.get("undirected"))
    places = []
    if columns is not None:
        wanted = columns.split(",") if isinstance(columns, str) else list(columns)
        places = [_place_of(name, names) for name in wanted]
        if len(places) not in (2, 3) or len(set(places)) != len(places):
            raise OptionError(
                f"columns names a source, a target and perhaps a weight: not {wanted}"
            )
        options["columns"] = b",".join(b"%d" % (place + 1) for place in places)
    if isinstance(weights, bool | np.bool_ | None):
        return options | {"weights": len(places) == 3 if weights is None else bool(weights)}
    if isinstance(weights, str | int):
        return options | {"weights": True, "weight_name": b"%d" % (_place_of(weights, names) + 1)}
    return options | {"weights": False}


def _place_of(name: Any, names: list[Any]) -> int:
    places = [place for place, own in enumerate(names) if own == name] or [
        place for place, own in enumerate(names) if str(own).lower() == str(name).lower()
    ]
    if len(places) != 1:
        raise InputError(f"the table has {len(places)} columns named {name!r}: it has {names}")
    return places[0]


def _texts(cells: list[Any]) -> _native.Names:
    texts = ["" if cell is None else str(cell)[:LONGEST_CELL] for cell in cells]
    try:
        return _native.Names.of_strings(texts)
    except UnicodeEncodeError:
        return _native.Names.of_strings(list(map(printable, texts)))


def _judge(frame: Frame, options: dict[str, Any]) -> tuple[_native.Table, list[str]]:
    names = frame.names

    def wording(option: str, value: str) -> str:
        if option == "columns" and value:
            return f"columns={tuple(names[int(number) - 1] for number in value.split(','))}"
        if option == "input-format":
            return f"matrix={value == 'matrix' if value else ''}"
        return _options.keyword_for(option, value)

    sample = [
        [name if isinstance(name, str) else f"column {name}", *frame.first_cells(place)]
        for place, name in enumerate(names)
    ]
    rows = min(map(len, sample), default=0)
    watcher = _native.Watcher(None, False, wording)
    rules = _native.Table.of([_texts(cells[:rows]) for cells in sample], options, watcher)
    doubts = watcher.warnings
    is_plain = len(names) == 2 + (rules.weight is not None) and not frame.has_index
    # Of these two the first is the source, so they say nothing where the order may have changed.
    ends = {str(names[place]).lower() for place in (rules.source, rules.target)}
    names_help = rules.names_ends and not (frame.has_index and ends == {"head", "tail"})
    if not (names_help or is_plain or "columns" in options or doubts):
        doubts.append(
            f"the edges are taken to lead from {names[rules.source]!r} to "
            f"{names[rules.target]!r}; columns=(source, target) says which they are"
        )
    return rules, doubts


def _is_gephis_type(cells: list[Any]) -> bool:
    return any(str(cell).lower() in ("directed", "undirected") for cell in cells)


def _with_types(edges: Edges, types: Column) -> Edges:
    """Marks the rows that Gephi's column Type calls undirected."""
    marks = np.array([str(word).lower() == "undirected" for word in types.tolist()], bool)
    note = f"{edges.note}; undirected by the Type column: {marks.sum()}"
    return replace(edges, undirected_rows=marks, note=note) if marks.any() else edges
