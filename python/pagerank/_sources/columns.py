"""Reads one column of ids or weights, from any library, a part at a time."""

from array import array as typed_array
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from pagerank import _native
from pagerank._errors import InputError

PART_ROWS = 1 << 18
ALL_ROWS = 2**62
READY_IDS = frozenset(map(np.dtype, (np.int32, np.int64, np.uint32, np.uint64)))
READY_WEIGHTS = frozenset([np.dtype(np.float64)])
NO_ROWS: NDArray[np.int64] = np.empty(0, np.int64)
# The native reader makes an array of a column whose cells all have one of these very types.
PLAIN_KINDS: dict[type, str] = {int: "i", float: "f", np.float64: "f", str: "U", np.str_: "U"}
PLAIN_KINDS |= {np.dtype(letter).type: "i" for letter in "bBhHiIlLqQ"}


@dataclass(slots=True)
class Column:
    role: str
    size: int
    kind: str
    """The kind is NumPy's letter for integers ("i", "u"), floats ("f"), strings ("U") or objects
    ("O").
    """
    part: Callable[[int, int], Any]
    """This gives the rows from a start to a stop as an array, or as Names if they are strings."""
    lies_ready: bool = False
    """This is true if the library reads the column where it lies, so that a part costs no copy."""
    gaps: NDArray[np.int64] | None = None
    """These rows are marked as missing. A part has some other value in their place."""
    users_row: Callable[[int], Any] = int
    """This tells where a row stood before others were skipped."""
    coded: "tuple[Column, Column] | None" = None
    """Some columns of names know each row's place in a dictionary. These are the places and the
    dictionary, whose names need to be looked up only once.
    """

    def parts(self) -> Iterator[tuple[int, Any]]:
        for start in range(0, self.size, PART_ROWS):
            yield start, self.part(start, min(start + PART_ROWS, self.size))

    def tolist(self) -> list[Any]:
        values: list[Any] = []
        for _, part in self.parts():
            values += part.tolist()
        for row in () if self.gaps is None else self.gaps:
            values[row] = None
        return values

    def equals(self, values: NDArray[Any]) -> bool:
        """Compares a part at a time, and integers without a Python object for each."""
        for start, part in self.parts():
            others = values[start : start + len(part)]
            are_integers = self.kind in "iu" and others.dtype == part.dtype
            if not (
                np.array_equal(part, others) if are_integers else part.tolist() == others.tolist()
            ):
                return False
        return True

    def with_gaps(self, rows: NDArray[np.int64]) -> "Column":
        return replace(self, gaps=rows) if len(rows) else self

    def refuse(self, row: int, what: str) -> InputError:
        return InputError(f"the {self.role} in row {self.users_row(row)} {what}")

    def refuse_missing(self, row: int, how: str) -> InputError:
        if self.role not in ("source", "target"):
            return self.refuse(row, f"is missing ({how})")
        error = self.refuse(row, f"is missing ({how}); skip_missing=True skips such rows")
        error.option = "skip_missing"
        return error


def object_array(values: Any) -> NDArray[Any]:
    """np.asarray would turn a number among strings into a string, and tuples into rows."""
    return np.fromiter(values, object)


def column_of(values: Any, role: str) -> Column:
    if type(values) is np.ndarray and values.ndim == 1:
        return _of_array(values, role)
    if isinstance(values, Column):
        return values
    if isinstance(values, _native.ArrowColumn):
        return _of_arrow(values, role)
    if isinstance(values, np.ma.MaskedArray) and values.ndim == 1:
        return _of_marked(values.data, np.ma.getmaskarray(values), role)
    if hasattr(values, "isna") and values.ndim == 1:  # pandas, which may lack pyarrow.
        in_arrow = getattr(values.dtype, "storage", None) == "pyarrow"
        held = getattr(values, "array", values).__arrow_array__() if in_arrow else None
        if hasattr(held, "__arrow_c_stream__"):
            return column_of(held, role)
        missing = np.asarray(values.isna())
        if values.dtype == "category" and len(values) and not missing.any():
            values = getattr(values, "array", values)
            categories = object_array(values.categories)
            if set(map(type, categories)) == {str}:
                return _of_codes(values.codes, categories, _of_objects(categories, role), role)
        return _of_marked(values, missing, role)
    if hasattr(values, "__arrow_c_stream__") and not hasattr(values, "isna"):
        columns = _native.ArrowStream(values.__arrow_c_stream__()).read(ALL_ROWS)
        if len(columns) != 1:
            raise InputError(f"the {role}s must be one column, not {len(columns)}")
        return _of_arrow(columns[0], role)
    if role == "weight" and type(values) is list:
        with suppress(TypeError, OverflowError):  # Unlike NumPy, it takes no text for a number.
            values = np.asarray(typed_array("d", values))
    if isinstance(values, range):
        values = np.arange(values.start, values.stop, values.step)
    if isinstance(values, str | bytes) or not hasattr(values, "__iter__"):
        raise TypeError(f"the {role}s must be a column of values, not {values!r}")
    if not hasattr(values, "__array__"):
        cells = values if type(values) is list else list(values)
        return of_cells(*_native.read_columns([[cells]], PLAIN_KINDS), [role])[0]
    array = np.asarray(values)
    if array.ndim != 1:
        raise InputError(f"the {role}s must be one column, not an array of shape {array.shape}")
    return _of_array(array, role)


def of_cells(columns: list[Any], strings: list[str], roles: list[str]) -> list[Column]:
    """Makes columns of what the native reader has found. Their codes are places in `strings`."""
    objects = object_array(strings)
    dictionary = _of_strings(objects, "name")

    def of_one(cells: Any, role: str) -> Column:
        cells = object_array(cells) if isinstance(cells, list) else cells
        if cells.dtype.kind == "u":
            return _of_codes(cells, objects, dictionary, role)
        if cells.dtype.kind == "f":
            return _of_floats(cells, role) or _of_objects(cells.astype(object), role)
        return _of_array(cells, role)

    return list(map(of_one, columns, roles))


def _of_codes(codes: NDArray[Any], strings: NDArray[Any], dictionary: Column, role: str) -> Column:
    column = Column(role, len(codes), "U", lambda a, b: _names_of(strings[codes[a:b]], role))
    return replace(column, coded=(_of_array(codes, role), dictionary))


def _of_strings(strings: NDArray[Any], role: str) -> Column:
    return Column(role, len(strings), "U", lambda start, stop: _names_of(strings[start:stop], role))


def _of_floats(floats: NDArray[Any], role: str) -> Column | None:
    """Returns None for ids so large that a float may have rounded them."""
    if role != "weight" and (abs(floats) >= 2**53).any():
        return None
    return _of_array(floats, role).with_gaps(np.flatnonzero(np.isnan(floats)))


def _of_marked(values: Any, missing: NDArray[Any], role: str) -> Column:
    """Each gap is filled from a neighbour, so that the other values alone decide the kind."""
    if not missing.any():
        return _of_array(np.asarray(values), role)
    present = np.zeros(1, np.int64) if missing.all() else np.asarray(values[~missing])
    filled = present[np.maximum(np.cumsum(~missing) - 1, 0)]
    return _of_array(filled, role).with_gaps(np.flatnonzero(missing))


def _of_arrow(column: _native.ArrowColumn, role: str) -> Column:
    kind = "i" if column.kind == "b" and role == "weight" else column.kind
    if kind in "?b":
        raise InputError(
            f"the {role}s have the Arrow type {column.format!r}; "
            "cast them to integers, floats or strings"
        )
    whole = Column(role, len(column), kind, column.part)
    if (names := column.dictionary()) is not None:
        dictionary = Column(role, len(names), "U", lambda a, b: names[np.arange(a, b)])
        whole.coded = Column(role, len(column), "i", column.codes), dictionary
    return whole.with_gaps(column.null_rows(ALL_ROWS))


def _of_array(array: NDArray[Any], role: str) -> Column:
    if array.dtype in (READY_WEIGHTS if role == "weight" else READY_IDS):
        ready = array.flags.aligned and (role != "weight" or array.flags.c_contiguous)
        return Column(role, len(array), array.dtype.kind, lambda a, b: array[a:b], ready)
    if array.dtype.kind in "ST":
        array = array.astype(object)
    elif array.dtype.kind == "b" and role == "weight":
        array = array.view(np.uint8)
    if array.dtype.kind == "U":
        native_order = array.dtype.newbyteorder("=")

        def names(start: int, stop: int) -> _native.Names:
            codes = np.ascontiguousarray(array[start:stop], native_order).view(np.uint32)
            return _native.Names.of_code_points(codes, array.itemsize // 4)

        return Column(role, len(array), "U", names)
    if array.dtype.kind == "O":
        return _of_objects(array, role)
    if array.dtype.kind not in "iuf":
        raise InputError(f"the {role}s have the type {array.dtype}, which is not read")
    return Column(role, len(array), array.dtype.kind, lambda start, stop: array[start:stop])


def _of_objects(objects: NDArray[Any], role: str) -> Column:
    """Takes the objects as names or as numbers, where that loses nothing."""
    types = set(map(type, objects))
    if types and types <= {str, np.str_}:
        return _of_strings(objects, role)
    try:
        if all(one is int or issubclass(one, np.integer) for one in types):
            return _of_array(objects.astype(np.int64), role)
        are_numbers = types <= {int, float, np.float64}
        if are_numbers and (floats := _of_floats(objects.astype(np.float64), role)):
            return floats
    except OverflowError:
        pass
    if (missing := np.fromiter(map(is_missing, objects), bool, len(objects))).any():
        return _of_marked(objects, missing, role)
    return Column(role, len(objects), "O", lambda start, stop: objects[start:stop])


def _names_of(strings: NDArray[Any], role: str) -> _native.Names:
    try:
        return _native.Names.of_strings(strings.tolist())
    except UnicodeEncodeError as error:
        raise InputError(f"the {role} {error.object!r} is not valid Unicode") from error


def is_missing(value: Any) -> bool:
    if isinstance(value, float | np.floating):
        return bool(value != value)
    return value is None or type(value).__name__ in ("NAType", "NaTType")
