"""Measures how far one call of pagerank.rank raises the peak memory of a fresh process."""

import multiprocessing
import re
from pathlib import Path
from typing import Any

import numpy as np
import scipy.sparse

import pagerank

EDGES_A_NODE = 10
SOURCES = ("array", "CSR", "strings", "large ids", "local links", "weights", "local weights")


def source_of(kind: str, nodes: int) -> Any:
    draw = np.random.default_rng(1)
    sources, targets = draw.integers(nodes, size=(2, EDGES_A_NODE * nodes))
    if kind.startswith("local"):
        targets = (sources + targets % 100) % nodes
    if kind.endswith("weights"):
        return sources, targets, draw.random(len(sources))
    if kind == "CSR":
        return scipy.sparse.csr_array((np.ones(len(sources)), (sources, targets)), (nodes, nodes))
    if kind == "strings":
        return sources.astype("U8"), targets.astype("U8")
    return np.column_stack((sources, targets)) << (32 if kind == "large ids" else 0)


def resident_bytes(field: str) -> int:
    return 1024 * int(re.findall(rf"{field}:\s*(\d+)", Path("/proc/self/status").read_text())[0])


def bytes_an_edge(kind: str, nodes: int) -> float:
    source = source_of(kind, nodes)
    Path("/proc/self/clear_refs").write_text("5")  # This makes Linux forget the peak so far.
    before = resident_bytes("VmRSS")
    pagerank.rank(source, weights=kind.endswith("weights"))
    return (resident_bytes("VmHWM") - before) / (EDGES_A_NODE * nodes)


def memory_by_source(nodes: int) -> dict[str, float]:
    """Each source gets a new process, because an old one would reuse memory that it has freed."""
    with multiprocessing.get_context("spawn").Pool(1, maxtasksperchild=1) as pool:
        return {kind: pool.apply(bytes_an_edge, (kind, nodes)) for kind in SOURCES}
