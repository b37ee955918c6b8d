"""Writes one graph in the form that each program reads, and finds ranks to hold theirs against."""

from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np

from .shell import output_of


class PeerGraph:
    """Nodes are renumbered from 0; the edges, self-loops too, are the same for everyone."""

    def __init__(self, name: str, flags: list[str], pagerank: Path, folder: Path) -> None:
        self.name = name
        self.flags = flags
        self.folder = folder
        self._pagerank = pagerank
        self._matrix_market = folder / "graph.mtx"
        source = flags[0].removeprefix("--input=")
        making = ["generate", *flags] if source == flags[0] else ["convert", source]
        output_of([pagerank, *making, "-o", self._matrix_market])
        with self._matrix_market.open() as text:
            text.readline()
            self.nodes = int(text.readline().split()[0])
        self.edges = np.loadtxt(self._matrix_market, np.int32, skiprows=2, ndmin=2) - 1
        self.edge_count = len(self.edges)

    @cached_property
    def ranks(self) -> Any:
        """Returns ranks that are far more exact than those of any timed run."""
        path = self.folder / "ranks.tsv"
        output_of(
            [
                self._pagerank,
                "rank",
                self._matrix_market,
                "--epsilon=1e-12",
                "--verify",
                "--top=all",
                "-o",
                path,
            ]
        )
        table = np.loadtxt(path, ndmin=2)
        return table[np.argsort(table[:, 0]), 1]

    @cached_property
    def dead_end_rank(self) -> float:
        return float(self.ranks[np.bincount(self.edges[:, 0], minlength=self.nodes) == 0].sum())

    def _compressed_rows(self, column: int) -> tuple[Any, Any]:
        keys = self.edges[:, column].astype(np.int64) << 32 | self.edges[:, 1 - column]
        keys.sort()
        starts = np.searchsorted(keys, np.arange(self.nodes + 1, dtype=np.int64) << 32)
        return starts, keys.astype(np.int32)

    def _write(self, name: str, *arrays: Any) -> Path:
        with (self.folder / name).open("wb") as file:
            for array in arrays:
                array.tofile(file)
        return self.folder / name

    @cached_property
    def for_numpy(self) -> Path:
        np.save(self.folder / "edges.npy", self.edges)
        return self.folder / "edges.npy"

    @cached_property
    def for_gap(self) -> Path:
        """Writes GAP's serialised form, because its text reader would drop the self-loops."""
        header = np.array([True]), np.array([self.edge_count, self.nodes], np.int64)
        return self._write(
            "graph.sg", *header, *self._compressed_rows(0), *self._compressed_rows(1)
        )

    @cached_property
    def for_gpop(self) -> Path:
        starts, destinations = self._compressed_rows(0)
        header = np.array([self.nodes, self.edge_count], np.uint32)
        return self._write("graph.csr", header, starts[:-1].astype(np.uint32), destinations)

    @cached_property
    def as_text(self) -> Path:
        output_of([self._pagerank, "convert", self._matrix_market, "-o", self.folder / "graph.el"])
        return self.folder / "graph.el"
