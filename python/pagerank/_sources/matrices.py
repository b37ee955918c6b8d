"""Reads dense adjacency matrices: NumPy's arrays, lists of lists and square data frames."""

from enum import Enum, auto
from typing import Any

import numpy as np
from numpy.typing import NDArray

from pagerank._errors import InputError, OptionError
from pagerank._numbers import numbers_of, unfit
from pagerank._sources.columns import column_of, is_missing
from pagerank._sources.edges import CsrRows
from pagerank._sources.frames import frame_of, is_default

# A square of so many rows may as well hold edges, and does unless the caller says otherwise.
DOUBTFUL_SIZES = (2, 3)
DOUBT = "each row is taken as an edge; matrix=True reads an adjacency matrix, False hides this"


class Look(Enum):
    EDGES = auto()
    EITHER = auto()
    MATRIX = auto()


def look_of(source: Any, weights: Any) -> Look:
    """Judges a source that the caller has called neither a matrix nor edges."""
    size = side_of(source)
    is_frame = hasattr(source, "iloc")
    if not size or (is_frame and not _may_be_matrix(source, weights)):
        return Look.EDGES
    if size not in DOUBTFUL_SIZES or (is_frame and _has_own_labels(source)):
        return Look.MATRIX
    cells = np.asarray(source, object).ravel().tolist()
    fits = all(isinstance(cell, int | float | np.number) and np.real(cell) >= 0 for cell in cells)
    # Two edges in a list are far more common than a matrix of two nodes.
    if fits and (size == 3 or not isinstance(source, list) or max(cells) <= 1):
        return Look.EITHER
    return Look.EDGES


def _may_be_matrix(frame: Any, weights: Any) -> bool:
    if _places_of_rows(frame) is None or not isinstance(weights, bool | None):
        return False
    return not any(isinstance(cell, str) for cell in frame.iloc[0])


def _has_own_labels(frame: Any) -> bool:
    """The rows of a small table without a header may have been sorted, and still only count."""
    if any(map(is_default, frame.axes)):
        return False
    counts = frame.columns.tolist() == list(range(len(frame)))
    return bool(frame.index.equals(frame.columns) or not counts)


def side_of(source: Any) -> int:
    """Returns the side of a square array, pandas frame or list of lists, and otherwise 0."""
    if isinstance(source, list):
        is_square = all(
            isinstance(row, list | np.ndarray) and len(row) == len(source) for row in source
        )
        return len(source) if is_square else 0
    shape: tuple[int, ...] = getattr(source, "shape", ())
    if len(shape) != 2 or shape[0] != shape[1]:
        return 0
    return shape[0] if hasattr(source, "iloc") or not hasattr(source, "__arrow_c_stream__") else 0


def _places_of_rows(frame: Any) -> list[int] | None:
    """Finds each row's label among the columns. read_csv makes text of only one side's labels."""
    for spelled in (lambda label: label, str):
        places = {spelled(label): place for place, label in enumerate(frame.columns)}
        found = [places.get(spelled(label), -1) for label in frame.index]
        if sorted(found) == list(range(len(frame.columns))):
            return found
    return None


def dense_rows(source: Any, weights: Any, reverse: bool, is_table: bool) -> CsrRows:
    check_weights_keyword(weights)
    labels = None
    if is_table:
        cells, labels = _cells_of_pandas(source) if hasattr(source, "iloc") else _cells_of(source)
    else:
        cells = _numbers(source.filled(0) if isinstance(source, np.ma.MaskedArray) else source)
    check_square(cells.shape)
    # Without weights any number is as good as another, but NaN may mean either an edge or none.
    wrong = np.isnan(cells) if weights is False else unfit(cells)
    if wrong.any():
        row, column = np.argwhere(wrong)[0].tolist()
        place = [labels[row], labels[column]] if labels else [row, column]
        raise InputError(
            f"the matrix has {cells[row, column]} at {place}; weights must not be NaN, negative "
            "or infinite, so set those to 0 that are no edges"
        )
    cells = cells.T if reverse else cells
    is_edge = cells != 0
    starts = np.concatenate([[0], np.cumsum(np.count_nonzero(is_edge, axis=1))])
    targets = np.broadcast_to(np.arange(len(cells), dtype=np.uint32), cells.shape)[is_edge]
    values = None if weights is False else column_of(cells[is_edge], "weight")
    return CsrRows(starts, targets, values, labels, note="an adjacency matrix")


def _numbers(cells: Any) -> NDArray[Any]:
    return numbers_of(cells, "the cells of an adjacency matrix")


def _cells_of_pandas(frame: Any) -> tuple[NDArray[Any], list[Any] | None]:
    """As in a file, an empty cell is no edge."""
    check_square(frame.shape)
    places, labels = _places_of_rows(frame), frame.index
    if places is None:
        if not any(map(is_default, frame.axes)):
            raise InputError("the rows and the columns of a matrix need the same labels, each once")
        labels = frame.columns if is_default(labels) else labels
    cells = frame.to_numpy()
    cells = _numbers(
        np.where(frame.isna().to_numpy(), 0, cells) if cells.dtype.kind in "fO" else cells
    )
    return cells if places is None else cells[:, places], _distinct(labels.tolist())


def _cells_of(table: Any) -> tuple[NDArray[Any], list[Any] | None]:
    """Reads a table without an index, whose first or last column may label the rows."""
    frame = frame_of(table, {})
    columns = frame.read([(place, "weight") for place in range(len(frame.names))])
    lists = [column.tolist() for column in columns]
    labels = frame.names
    for place in (0, len(lists) - 1) if lists and len(lists) == len(lists[0]) + 1 else ():
        by_name = {str(name): lists[other] for other, name in enumerate(labels) if other != place}
        if sorted(by_name) == sorted(map(str, lists[place])):
            labels = lists[place]
            lists = [by_name[str(label)] for label in labels]
            break
    cells = [[0 if is_missing(cell) else cell for cell in column] for column in lists]
    return _numbers(cells).T, _distinct(labels)


def _distinct(labels: list[Any]) -> list[Any]:
    if len(set(labels)) != len(labels):
        raise InputError("the labels of an adjacency matrix must be distinct")
    return labels


def check_square(shape: tuple[int, ...]) -> None:
    if len(shape) != 2 or shape[0] != shape[1]:
        raise InputError(f"an adjacency matrix must be square, and this has the shape {shape}")


def check_weights_keyword(weights: Any) -> None:
    if not isinstance(weights, bool | None):
        raise OptionError("a matrix's values are its weights; weights takes True or False")
