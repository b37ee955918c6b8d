"""Sets how every figure looks, and saves it."""

import io
import math
import textwrap
import warnings
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import matplotlib
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, LogLocator, NullFormatter

from .shell import printable, write_file

# Colour-blind readers can tell Okabe and Ito's colours apart. Markers differ as well.
COLOURS = ["#0072B2", "#E69F00", "#009E73", "#D55E00", "#CC79A7", "#56B4E9", "#000000", "#999999"]
MARKERS = "os^DvPX*"

matplotlib.rcParams.update(
    {
        "axes.spines.top": False,
        "axes.spines.right": False,
        "axes.grid": True,
        "axes.axisbelow": True,
        "axes.titlesize": 10,
        "grid.color": "#e6e6e6",
        "font.size": 9,
        "legend.frameon": False,
        "lines.markersize": 4.5,
        "svg.fonttype": "none",
        "svg.hashsalt": "pagerank",
    }
)
warnings.filterwarnings("ignore", message="Glyph .* missing")


def literal(text: str) -> str:
    """Keeps matplotlib from reading a user's text as mathematics, or hiding it for a leading _."""
    text = printable(text).replace("$", r"\$")
    return f" {text}" if text.startswith("_") else text


def look(index: int) -> dict[str, str]:
    return {"color": COLOURS[index % len(COLOURS)], "marker": MARKERS[index % len(MARKERS)]}


def new_figure(
    title: str, panels: int = 1, height: float = 3.6, narrow: bool = False
) -> tuple[Any, list[Any]]:
    """Four or six panels stand in two rows. A `narrow` figure, for a phone, has one column."""
    columns = 1 if narrow else panels // 2 if panels >= 4 else panels
    rows = panels // columns
    size = (3.9 if narrow else max(7.5, 3.7 * columns), height if rows == 1 else 2.8 * rows)
    figure = Figure(figsize=size, constrained_layout=True)
    figure.suptitle(textwrap.fill(title, 36) if narrow else title, fontsize=11, fontweight="bold")
    return figure, list(figure.subplots(rows, columns, squeeze=False).flat)


def legend_below(figure: Any, axes: Any) -> None:
    handles, labels = axes.get_legend_handles_labels()
    columns = max(1, min(4, int(figure.get_figwidth() * 13 / (max(map(len, labels)) + 8))))
    figure.legend(handles, labels, loc="upper center", bbox_to_anchor=(0.5, 0), ncol=columns)


def spans_decades(values: Sequence[float]) -> bool:
    return min(values) > 0 and max(values) / min(values) > 15


def scale_to(axes: Any, which: str, values: Sequence[float]) -> None:
    """Makes the axis logarithmic where the values span decades, and otherwise linear from zero."""
    values = [value for value in values if not math.isnan(value)]
    if not values:
        axes.text(0.5, 0.5, "not measured on this system", ha="center", transform=axes.transAxes)
        axes.set(**{f"{which}ticks": []})
        return
    if not spans_decades(values):
        axes.set(**{f"{which}lim": (0, max(values) * 1.1 or 1)})
        return
    axes.set(**{f"{which}scale": "log"})
    axis = axes.xaxis if which == "x" else axes.yaxis
    label = axis.get_label_text()
    gap = "\n" if which == "y" and len(label) > 26 else " "  # It would be taller than the axes.
    axis.set_label_text(f"{label},{gap}log scale")
    if max(values) / min(values) < 300:
        axis.set_major_locator(LogLocator(subs=(1, 2, 5)))
    axis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:g}"))
    axis.set_minor_formatter(NullFormatter())


def rendered(figure: Any, kind: str = "svg") -> bytes:
    content = io.BytesIO()
    metadata = {"Date": None} if kind == "svg" else {}
    figure.savefig(content, format=kind, dpi=130, bbox_inches="tight", metadata=metadata)
    return content.getvalue()


def save(figure: Any, stem: Path) -> bytes:
    """Writes PNG and SVG, and returns the SVG."""
    for kind in ("png", "svg"):
        content = rendered(figure, kind)
        write_file(stem.with_name(f"{stem.name}.{kind}"), content)
    return content
