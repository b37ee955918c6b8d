"""Draws the degrees and the locality of generated graphs beside those of a real crawl."""

import tempfile
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from .figures import Drawing
from .reports import Run
from .shell import ToolError, output_of
from .style import legend_below, literal, look, new_figure

CAPTION = (
    "Degrees, locality and convergence. A heavy tail is a line that falls slowly. "
    "A link's length is the difference between the numbers of its two nodes; "
    "there, uniform and rmat coincide."
)


@dataclass(frozen=True)
class Shape:
    out_degrees: Any
    in_degrees: Any
    link_lengths: Any


def shape_of(graph: Path, pagerank: Path) -> Shape:
    listing = output_of([pagerank, "stats", "--per-node", graph]).split("out-links\n", 1)[1]
    rows = [line.split("\t") for line in listing.splitlines()]
    try:
        ids, out_degrees, in_degrees = np.array([row[:3] for row in rows], dtype=np.uint64).T
        targets = np.array(" ".join(row[3] for row in rows).split(), dtype=np.uint64)
    except ValueError as error:
        raise ToolError(f"{graph}: a crawl needs numbers for its ids") from error
    sources = np.repeat(np.arange(len(ids)), out_degrees.astype(np.int64))
    return Shape(out_degrees, in_degrees, np.abs(np.searchsorted(ids, targets) - sources))


def generated_shape(run: Run, pagerank: Path) -> Shape:
    with tempfile.TemporaryDirectory() as folder:
        graph = Path(folder, "graph.stripes")
        flags = [f"--model={run.settings['graph']}", f"--N={run.settings['nodes']}"]
        output_of([pagerank, "generate", *flags, f"--seed={run.settings['seed']}", "-o", graph])
        return shape_of(graph, pagerank)


def share_at_least(values: Any) -> tuple[Any, Any]:
    steps = np.unique(np.geomspace(1, max(1, values.max()), 60).round())
    return steps, 1 - np.searchsorted(np.sort(values), steps) / len(values)


def shapes(runs: Sequence[Run], crawl: Path, pagerank: Path) -> Drawing:
    figure, (outward, inward, lengths, residuals) = new_figure("Models beside a real crawl", 4)
    for index, run in enumerate(runs):
        real = run.settings["seed"] is None
        shape = shape_of(crawl, pagerank) if real else generated_shape(run, pagerank)
        dead_ends = np.mean(shape.out_degrees == 0)
        label = literal(f"{run.settings['graph']} ({dead_ends:.0%} dead ends)")
        style = {"label": label, "markevery": (0.04 * index, 0.16), **look(index)}
        outward.loglog(*share_at_least(shape.out_degrees), **style)
        inward.loglog(*share_at_least(shape.in_degrees), **style)
        lengths.semilogx(*share_at_least(shape.link_lengths), **style)
        residuals.semilogy(range(1, len(run.residuals) + 1), run.residuals, **style)
    outward.set(xlabel="out-degree", ylabel="share of nodes with at least this")
    inward.set(xlabel="in-degree", ylabel="share of nodes with at least this")
    lengths.set(xlabel="length of a link (nodes)", ylabel="share of links at least this long")
    residuals.set(xlabel="iteration", ylabel="residual (l1 norm)")
    legend_below(figure, outward)
    return Drawing("shapes", CAPTION, figure)
