"""The first figure for runs in memory: the time against the blocks, beside its usual cause."""

from collections.abc import Iterator, Sequence
from typing import Any

from .figures import SPREAD, Drawing, extremes, mark_x_axis, milliseconds, phase_label
from .reports import MIB, Run, distinguishing, group_by
from .style import COLOURS, legend_below, literal, look, new_figure, scale_to
from .trade import METHODS, by_method, draw_values

COMPARED = ("method", "blocks", "block_size", "report")
CAPTION = (
    "A block is a part of the new ranks that is computed at one time. Block-stripe reads only the "
    "links into each block, block-based reads all links for each, and unblocked has one block. "
    "Every block needs most of the old ranks. They stay in memory, so no more is read, but they "
    "pass through the processor's caches again. That traffic is not measured, but modelled for "
    f"random links. {SPREAD}"
)


def draw_answer(runs: Sequence[Run], label: str, narrow: bool) -> Any:
    figure, (time, cause) = new_figure(literal(label), 2, narrow=narrow)
    for index, series in by_method(runs):
        times, spread = milliseconds(series, "solve")
        if METHODS[index] == "unblocked":
            time.axhline(times[0], color=COLOURS[index], lw=1, ls="--", zorder=1)
        blocks = [run.blocks for run in series]
        time.errorbar(blocks, times, yerr=spread, capsize=2, label=METHODS[index], **look(index))
    time.set(title="Time", ylabel=f"{phase_label('solve', runs)}, ms")
    scale_to(time, "y", extremes(runs, ["solve"]))
    modelled = [run for run in runs if run.cache_bytes]
    draw_values(cause, modelled, lambda run: (run.cache_bytes or 0) / MIB, ":")
    cause.set(title="Traffic through the caches", ylabel="MiB an iteration (modelled)")
    scale_to(cause, "y", [(run.cache_bytes or 0) / MIB for run in modelled])
    for axes in (time, cause):
        mark_x_axis(axes, "blocks", [run.blocks for run in runs])
    cause.set_xlim(time.get_xlim())
    legend_below(figure, time)
    return figure


def answers(runs: Sequence[Run]) -> Iterator[Drawing]:
    """One for each graph and kernel, the largest graph first."""
    apart = distinguishing(runs, [name for name in runs[0].settings if name not in COMPARED])
    groups = [
        group
        for group in group_by(sorted(runs, key=lambda run: -run.settings["nodes"]), apart)
        if len({run.blocks for run in group if run.cache_bytes}) > 1
    ]
    for number, group in enumerate(groups, 1):
        label = group[0].label(dict.fromkeys(["graph", "nodes", *apart]))
        if number == 1:
            yield Drawing("answer", CAPTION, *(draw_answer(group, label, n) for n in (False, True)))
        else:
            yield Drawing(f"answer-{number}", SPREAD, draw_answer(group, label, False))
