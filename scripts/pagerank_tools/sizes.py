"""Draws the figure for several sizes of one graph, which shows where blocks begin to pay."""

from collections.abc import Iterator, Sequence
from typing import Any

from .figures import LIFTS, SPEED, SPREAD, Drawing, mark_x_axis, speed_whiskers
from .reports import Run, distinguishing, group_by
from .style import legend_below, literal, look, new_figure, scale_to

COMPARED = ("nodes", "checksum", "method", "blocks", "block_size")
CAPTION = (
    "A block is a part of the new ranks that is computed at one time, and k is their number. "
    "Blocks pay where the gain is above 1. An edge costs more once the ranks outgrow a cache of "
    "the processor, and blocks soften that. Large blocks are cut further into tiles that fit the "
    "cache, so even two can give the whole gain. On small graphs the methods differ only in their "
    f"loops over the edges. {LIFTS} {SPREAD}"
)


def gains(runs: Sequence[Run]) -> dict[int, float]:
    """Gives for each size the time of unblocked over that of the fastest stripes."""
    found = {}
    for size in group_by(runs, ["nodes"]):
        plain = [run.ns_per_edge for run in size if run.settings["method"] == "unblocked"]
        striped = [run.ns_per_edge for run in size if run.blocks > 1]
        if plain and striped:
            found[size[0].settings["nodes"]] = min(plain) / min(striped)
    return found


def draw_sizes(runs: Sequence[Run], label: str, narrow: bool) -> Any:
    figure, (cost, gain) = new_figure(f"When blocks pay: {literal(label)}", 2, narrow=narrow)
    layout = ["method", "blocks", "block_size"]
    for index, series in enumerate(group_by(runs, layout)):
        is_unblocked = series[0].settings["method"] == "unblocked"
        name = "unblocked" if is_unblocked else series[0].label(layout)
        cost.errorbar(
            [run.settings["nodes"] for run in series],
            [run.ns_per_edge for run in series],
            yerr=speed_whiskers(series),
            ls="--" if is_unblocked else "-",
            label=name,
            capsize=2,
            **look(index) | ({"color": "black"} if is_unblocked else {}),
        )
    cost.set(title="The cost of an edge", ylabel=SPEED.label)
    tops = zip(runs, speed_whiskers(runs)[1], strict=True)
    scale_to(cost, "y", [run.ns_per_edge + above for run, above in tops])
    found = gains(runs)
    gain.axhline(1, color="#777", lw=1)
    gain.plot(list(found), list(found.values()), color="#555", marker="o")
    gain.set(title="The gain from blocks", ylabel="time unblocked / best time with blocks")
    scale_to(gain, "y", [1, *found.values()])
    for axes in (cost, gain):
        mark_x_axis(axes, "nodes", [run.settings["nodes"] for run in runs])
    legend_below(figure, cost)
    return figure


def sizes(runs: Sequence[Run]) -> Iterator[Drawing]:
    runs = [run for run in runs if run.settings["method"] != "block-based" and run.ns_per_edge]
    if not runs:
        return
    apart = distinguishing(runs, [name for name in runs[0].settings if name not in COMPARED])
    groups = group_by(sorted(runs, key=lambda run: run.settings["nodes"]), apart)
    for number, group in enumerate((group for group in groups if len(gains(group)) > 1), 1):
        label = group[0].label(dict.fromkeys(["graph", *apart]))
        narrow = draw_sizes(group, label, True) if number == 1 else None
        name = "sizes" if number == 1 else f"sizes-{number}"
        yield Drawing(name, CAPTION, draw_sizes(group, label, False), narrow)
