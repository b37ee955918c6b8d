"""Draws the first figure for runs in memory: the time against the blocks, and its usual cause."""

from collections.abc import Iterator, Sequence
from itertools import cycle
from typing import Any

from .figures import SPREAD, Drawing, extremes, mark_x_axis, milliseconds, phase_label
from .reports import MIB, Run, distinguishing, group_by
from .style import COLOURS, legend_below, literal, look, new_figure, scale_to
from .trade import METHODS, by_method, draw_values

COMPARED = ("method", "blocks", "block_size", "report")
CAPTION = (
    "A block is a part of the new ranks that is computed at one time. Block-stripe reads only the "
    "links into each block, block-based reads all links for each, and unblocked has one block. "
    "Each block needs the old ranks of the nodes that link into it. They stay in memory, so no "
    "more is read, but they pass through the processor's caches again. That traffic is not "
    f"measured, but modelled, by counting the cache lines that each block's links need. {SPREAD}"
)
AUTO = (
    " A star is --blocks=auto. That may also choose another kernel, or loop over the edges, so the "
    "same number of blocks need not be as fast if you give it."
)
LINES = ["-", "--", "-.", ":"]


def draw_report(time: Any, cause: Any, runs: Sequence[Run], line: str, name: str) -> None:
    for index, series in by_method([run for run in runs if not run.auto_blocks]):
        times, spread = milliseconds(series, "solve")
        if METHODS[index] == "unblocked":
            time.axhline(times[0], color=COLOURS[index], lw=1, ls=line, zorder=1)
        blocks = [run.blocks for run in series]
        style = {"ls": line, "mfc": None if line == "-" else "white", **look(index)}
        time.errorbar(blocks, times, yerr=spread, capsize=2, label=METHODS[index] + name, **style)
    # --blocks=auto may run another kernel than any given count does, so its mark lies on no line.
    for index, series in by_method([run for run in runs if run.auto_blocks]):
        times, spread = milliseconds(series, "solve")
        label = f"{METHODS[index]}, auto ({literal(str(series[0].kernel))} kernel){name}"
        style = {"color": COLOURS[index], "mfc": None if line == "-" else "white"}
        time.errorbar(
            [r.blocks for r in series], times, spread, fmt="*", ms=11, label=label, **style
        )
    modelled = [run for run in runs if run.cache_bytes and not run.auto_blocks]
    draw_values(cause, modelled, lambda run: (run.cache_bytes or 0) / MIB, ":")


def draw_answer(runs: Sequence[Run], label: str, narrow: bool) -> Any:
    figure, (time, cause) = new_figure(literal(label), 2, narrow=narrow)
    for own, line in zip(group_by(runs, ["report"]), cycle(LINES)):
        name = f", {literal(own[0].settings['report'])}" if own[0].settings["report"] else ""
        draw_report(time, cause, own, line, name)
    time.set(title="Time", ylabel=f"{phase_label('solve', runs)}, ms")
    scale_to(time, "y", extremes(runs, ["solve"]))
    cause.set(title="Traffic through the caches", ylabel="MiB an iteration (modelled)")
    scale_to(cause, "y", [run.cache_bytes / MIB for run in runs if run.cache_bytes])
    for axes in (time, cause):
        mark_x_axis(axes, "blocks", [run.blocks for run in runs])
    cause.set_xlim(time.get_xlim())
    legend_below(figure, time)
    return figure


def is_blocked(run: Run) -> bool:
    return bool(run.cache_bytes) or run.auto_blocks


def answers(runs: Sequence[Run]) -> Iterator[Drawing]:
    """Draws a figure for each graph and kernel, the largest graph first."""
    apart = distinguishing(runs, [name for name in runs[0].settings if name not in COMPARED])
    groups = [
        group
        for group in group_by(sorted(runs, key=lambda run: -run.settings["nodes"]), apart)
        if len({(run.blocks, run.auto_blocks) for run in group if is_blocked(run)}) > 1
        and any(run.cache_bytes for run in group)
    ]
    for number, group in enumerate(groups, 1):
        label = group[0].label(dict.fromkeys(["graph", "nodes", *apart]))
        if number == 1:
            caption = CAPTION + AUTO * any(run.auto_blocks for run in group)
            yield Drawing("answer", caption, *(draw_answer(group, label, n) for n in (False, True)))
        else:
            yield Drawing(f"answer-{number}", SPREAD, draw_answer(group, label, False))
