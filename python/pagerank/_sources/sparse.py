"""Reads edges from SciPy's sparse matrices."""

import sys
from typing import Any

import numpy as np
from numpy.typing import NDArray

from pagerank._errors import InputError
from pagerank._sources.columns import Column, column_of
from pagerank._sources.edges import CsrRows, Edges, between_places
from pagerank._sources.matrices import check_square, check_weights_keyword


def is_sparse(source: Any) -> bool:
    """A library that is not imported yet cannot have made the source."""
    return bool((sparse := sys.modules.get("scipy.sparse")) and sparse.issparse(source))


def _expanded(starts: NDArray[Any], role: str) -> Column:
    """Gives the row of each entry of a compressed matrix."""

    def part(start: int, stop: int) -> NDArray[Any]:
        first, last = np.searchsorted(starts, [start, stop - 1], side="right") - 1
        sizes = np.diff(np.clip(starts[first : last + 2], start, stop))
        return np.repeat(np.arange(first, last + 1), sizes)

    return Column(role, int(starts[-1]), "i", part)


def check_indices(matrix: Any) -> None:
    """SciPy checks few of a matrix's indices, and its own functions may crash on the rest."""
    rows, width = matrix.shape
    columns = [(matrix.row, rows), (matrix.col, width)] if matrix.format == "coo" else []
    if matrix.format in ("csr", "csc"):
        starts = matrix.indptr
        if starts[0] != 0 or (starts[1:] < starts[:-1]).any():
            raise InputError("the matrix's indptr must start at 0 and never fall")
        columns = [(matrix.indices[: starts[-1]], width if matrix.format == "csr" else rows)]
    for indices, size in columns:
        if len(indices) and not 0 <= indices.min() <= indices.max() < size:
            wrong = indices.min() if indices.min() < 0 else indices.max()
            raise InputError(f"the matrix has the index {wrong}, but its nodes are 0 to {size - 1}")


def _check_compressed_lengths(matrix: Any) -> None:
    starts, entries = matrix.indptr, min(len(matrix.indices), len(matrix.data))
    if len(starts) != matrix.shape[0] + 1 or not 0 <= starts[-1] <= entries:
        raise InputError(
            f"the matrix's indptr must hold {matrix.shape[0] + 1} numbers from 0 to {entries}"
        )


def _pattern_of(matrix: Any) -> Any:
    """Returns a CSR matrix that has each entry that is not 0 once."""
    if matrix.format == "csr" and matrix.has_canonical_format and matrix.data.all():
        return matrix
    matrix = matrix.copy() if matrix.format in ("csr", "csc", "coo") else matrix.tocsr(copy=True)
    matrix.data = matrix.data != 0  # Before any adding, in which small integers wrap round to 0.
    matrix = matrix.tocsr()
    matrix.sum_duplicates()
    matrix.eliminate_zeros()
    return matrix


def sparse_edges(matrix: Any, weights: Any, reverse: bool) -> Edges | CsrRows:
    check_square(matrix.shape)
    check_weights_keyword(weights)
    as_pattern = weights is False or matrix.dtype == bool
    if matrix.format in ("csr", "csc"):
        _check_compressed_lengths(matrix)
    # The library checks the rows that it reads.
    if as_pattern or reverse or matrix.format != "csr":
        check_indices(matrix)
    if reverse:
        matrix = matrix.T
    if as_pattern:
        matrix = _pattern_of(matrix)
    if matrix.format == "csr":
        count = matrix.indptr[-1]
        values = None if as_pattern else column_of(matrix.data[:count], "weight")
        return CsrRows(matrix.indptr, matrix.indices[:count], values)
    if matrix.format == "csc":
        ends = matrix.indices[: matrix.nnz], _expanded(matrix.indptr, "target")
    else:
        matrix = matrix.tocoo()
        ends = matrix.row, matrix.col
    values = column_of(matrix.data[: matrix.nnz], "weight")
    return between_places(matrix.shape[0], *ends, weights=values)
