"""Draws the figures of a comparison with the peers."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

from matplotlib.figure import Figure

from .style import COLOURS, literal, save

COLUMNS = 3


def draw_race(axes: Any, race: dict[str, Any], phase: str, scale: float) -> None:
    entries = race["entries"]
    for row, entry in enumerate(entries):
        timing = entry[phase]
        value = timing["median"] * scale
        spread = [[value - timing["min"] * scale], [timing["max"] * scale - value]]
        colour = COLOURS[0] if entry["ours"] else COLOURS[7]
        axes.barh(row, value, 0.65, xerr=spread, color=colour, error_kw={"lw": 0.8})
        note = f" {value:.3g}" if value < 999.5 else f" {value:,.0f}"
        axes.text(timing["max"] * scale, row, note, va="center", fontsize=8)
    axes.set_yticks(range(len(entries)))
    axes.set_yticklabels([entry["name"] for entry in entries])
    axes.set_xlim(0, max(entry[phase]["max"] for entry in entries) * scale * 1.25)
    axes.invert_yaxis()
    axes.grid(axis="y", visible=False)
    axes.set_title(literal(race["graph"]))


def draw_races(races: Sequence[dict[str, Any]], iterations: int, folder: Path) -> None:
    tasks = {
        "from-array": ("From an array of edges to ranks within 1e-9", "call"),
        "from-csr": ("From a CSR matrix to ranks within 1e-9", "call"),
        "from-list": ("From a Python list of pairs to ranks within 1e-9", "call"),
        "iteration": ("One iteration", "solve"),
        "solve": ("Solving to 1e-9 on a graph that is built already", "solve"),
    }
    for task, (title, phase) in tasks.items():
        chosen = [race for race in races if race["task"] == task]
        if not chosen:
            continue
        columns = min(COLUMNS, len(chosen))
        rows = -(-len(chosen) // columns)
        figure = Figure(figsize=(4.2 * columns, 0.4 + 2.3 * rows), constrained_layout=True)
        figure.suptitle(f"{title} (shorter is better)", fontsize=11, fontweight="bold")
        for index, race in enumerate(chosen):
            axes = figure.add_subplot(rows, columns, index + 1)
            per_edge = task == "iteration"
            draw_race(axes, race, phase, 1e9 / iterations / race["edges"] if per_edge else 1e3)
            axes.set_xlabel("ns an edge" if per_edge else "ms")
        save(figure, folder / task)
