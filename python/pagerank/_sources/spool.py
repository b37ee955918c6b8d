"""Keeps a column of a stream, which can be read only once, and lets the rest of each batch go."""

import io
import tempfile
import weakref
from typing import IO, Any

import numpy as np
from numpy.typing import NDArray

from pagerank import _native
from pagerank._sources.columns import NO_ROWS, Column


class Spool:
    """A Spool keeps the column in memory, or under a memory cap in scratch files without a name."""

    def __init__(self, first: Column, folder: Any, on_disk: bool) -> None:
        self._role, self._kind = first.role, first.kind
        # A name's number says where its letters end.
        self._type = np.dtype(np.uint64) if first.kind == "U" else first.part(0, 0).dtype
        self._numbers, self._letters = (self._open(folder, on_disk) for _ in range(2))
        self._gaps = [NO_ROWS]
        self._size = 0

    def _open(self, folder: Any, on_disk: bool) -> IO[bytes]:
        file = tempfile.TemporaryFile(dir=folder) if on_disk else io.BytesIO()  # noqa: SIM115
        weakref.finalize(self, file.close)
        return file

    def add(self, batch: Column) -> None:
        if batch.gaps is not None:
            self._gaps.append(self._size + batch.gaps)
        self._size += batch.size
        for _, part in batch.parts():
            if self._kind == "U":
                letters, ends = part.letters_and_ends()
                part = ends + np.uint64(self._letters.tell())
                self._letters.write(letters)
            self._numbers.write(part.data)

    def column(self) -> Column:
        whole = Column(self._role, self._size, self._kind, self._part)
        return whole.with_gaps(np.concatenate(self._gaps))

    def _numbers_of(self, start: int, stop: int) -> NDArray[Any]:
        self._numbers.seek(start * self._type.itemsize)
        return np.frombuffer(self._numbers.read((stop - start) * self._type.itemsize), self._type)

    def _part(self, start: int, stop: int) -> Any:
        numbers = self._numbers_of(start, stop)
        if self._kind != "U":
            return numbers
        first = self._numbers_of(start - 1, start)[0] if start else np.uint64(0)
        self._letters.seek(int(first))
        letters = self._letters.read(int(numbers[-1] - first))
        return _native.Names.of_letters(letters, numbers - first)
