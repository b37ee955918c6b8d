"""Converts and checks numbers: weights, a matrix's cells and the values of nodes."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from pagerank._errors import InputError


def numbers_of(values: Any, what: str) -> NDArray[Any]:
    """Numbers keep their type, so that a large array is not copied."""
    try:
        array = np.asarray(values)
        if array.dtype.kind not in "biufO":
            raise TypeError(f"they have the type {array.dtype}")
        return array.astype(np.float64) if array.dtype.kind == "O" else array
    except (TypeError, ValueError, OverflowError) as error:
        raise InputError(f"{what} must be numbers: {error}") from error


def floats_of(values: Any, what: str) -> NDArray[np.float64]:
    """Returns the values as contiguous, aligned float64, which the library needs."""
    floats = np.ascontiguousarray(numbers_of(values, what), np.float64)
    return floats if floats.flags.aligned else floats.copy()


def unfit(values: NDArray[Any]) -> NDArray[np.bool_]:
    """Marks those that are NaN, negative or infinite."""
    return ~((values >= 0) & (values < np.inf))
