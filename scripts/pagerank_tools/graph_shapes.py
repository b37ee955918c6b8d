"""Draws how graphs differ: in their degrees, their locality, their ranks and their convergence."""

from collections.abc import Iterator, Sequence
from typing import Any

from .figures import LIFTS, Drawing, pages
from .reports import Run, group_by
from .style import COLOURS, literal, look, new_figure

CAPTION = (
    "Where two curves lie on each other, the graphs are alike. A curve that reaches far to the "
    "right shows hubs, or a few nodes with very high ranks. A dead end is a node without "
    "out-links. A link's length is the difference between the numbers of its two nodes, and short "
    "links are cheap to follow. The residual is how far an iteration moves the ranks, so a flat "
    "curve means many iterations. Each kind of graph is shown at its largest size."
)
PANELS = {
    "out_degree": ("Out-degrees", "links from a node", "share of nodes with at least this"),
    "in_degree": ("In-degrees", "links into a node", "share of nodes with at least this"),
    "link_length": ("Locality", "length of a link (nodes)", "share of links at least this long"),
    "rank": ("Ranks", "rank (times the mean)", "share of nodes with at least this"),
}


def share_at_least(histogram: Sequence[tuple[float, int]]) -> tuple[list[float], list[float]]:
    """Leaves out zero, which a logarithmic axis cannot show."""
    total = sum(count for _, count in histogram)
    shares = [sum(n for _, n in histogram[entry:]) / total for entry in range(1, len(histogram))]
    return [least for least, _ in histogram[1:]], shares


def draw_shapes(runs: Sequence[Run], narrow: bool) -> Any:
    figure, (*panels, residuals, key) = new_figure("How the graphs differ", 6, narrow=narrow)
    for index, run in enumerate(runs):
        # Curves may coincide, so each is thinner than the one beneath it.
        size = 1 - index / len(runs)
        style = {"lw": 0.5 + 2 * size, "ms": 2 + 6 * size, **look(index)}
        for axes, name in zip(panels, PANELS, strict=True):
            axes.plot(*share_at_least(run.histograms[name]), **style)
        steps = range(1, len(run.residuals) + 1)
        residuals.plot(steps, run.residuals, markevery=max(1, len(steps) // 12), **style)
        nodes = run.settings["nodes"]
        facts = f"{nodes:,} nodes, {run.dead_ends / nodes:.0%} dead ends, {len(steps)} iterations"
        key.plot([], [], label=f"{literal(run.settings['graph'])}\n{facts}", **style)
    for axes, (name, (title, x, y)) in zip(panels, PANELS.items(), strict=True):
        axes.set(title=title, xlabel=x, ylabel=y)
        if any(len(run.histograms[name]) > 1 for run in runs):
            axes.set(xscale="log", yscale="linear" if name == "link_length" else "log")
    residuals.set(title="Convergence", xlabel="iteration", ylabel="residual")
    if any(residual > 0 for run in runs for residual in run.residuals):
        residuals.set_yscale("log")
    key.axis("off")
    key.legend(loc="center", labelspacing=1 if len(runs) < 6 else 0.2)
    return figure


def shapes(runs: Sequence[Run]) -> Iterator[Drawing]:
    """Ranks and residuals depend on the settings, so it takes those that most graphs share."""
    solved_by = ["beta", "norm", "precision", "accelerate", "personalized", "dangling"]
    groups = group_by([run for run in runs if run.histograms], solved_by)
    kinds = max((group_by(group, ["graph"]) for group in groups), key=len, default=[])
    largest = [max(kind, key=lambda r: (r.settings["nodes"], len(r.residuals))) for kind in kinds]
    if len(largest) < 2:
        return
    largest.sort(key=lambda run: run.settings["seed"] is not None)  # Real graphs get bold lines.
    caption = f"{CAPTION} The ranks are those for β={largest[0].settings['beta']:g}."
    if any(run.known_distance is not None for run in largest):
        caption += f" {LIFTS} Its long links lead to any copy, and so grow with it."
    for suffix, page in pages(largest, len(COLOURS)):
        yield Drawing(f"shapes{suffix}", caption, *(draw_shapes(page, n) for n in (False, True)))
