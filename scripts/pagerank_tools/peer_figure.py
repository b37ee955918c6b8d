"""The picture of a comparison with the peers."""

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
        if race["task"] == "solve":
            note += f" (build {entry['build']['median'] * scale:,.0f})"
        axes.text(timing["max"] * scale, row, note, va="center", fontsize=8)
    axes.set_yticks(range(len(entries)))
    axes.set_yticklabels([entry["name"] for entry in entries])
    axes.set_xlim(
        0,
        max(e[phase]["max"] for e in entries) * scale * (2.1 if race["task"] == "solve" else 1.25),
    )
    axes.invert_yaxis()
    axes.grid(axis="y", visible=False)
    axes.set_title(literal(race["graph"]))


def draw_races(races: Sequence[dict[str, Any]], iterations: int, folder: Path) -> None:
    tasks = {
        "iteration": ("One iteration", "ns an edge"),
        "solve": ("Solving to 1e-9, with the time to build beside it", "ms"),
    }
    for task, (title, unit) in tasks.items():
        chosen = [race for race in races if race["task"] == task]
        if not chosen:
            continue
        columns = min(COLUMNS, len(chosen))
        rows = -(-len(chosen) // columns)
        figure = Figure(figsize=(4.2 * columns, 0.4 + 2.3 * rows), constrained_layout=True)
        figure.suptitle(f"{title} (shorter is better)", fontsize=11, fontweight="bold")
        for index, race in enumerate(chosen):
            axes = figure.add_subplot(rows, columns, index + 1)
            scale = 1e3 if task == "solve" else 1e9 / iterations / race["edges"]
            draw_race(axes, race, "solve", scale)
            axes.set_xlabel(unit)
        save(figure, folder / task)
