"""Draws the memory that blocks save, beside the reading and the time that they cost."""

from collections.abc import Callable, Iterator, Sequence
from typing import Any

from .figures import COST_MODEL, SPREAD, Drawing, mark_x_axis, modelled_mib
from .reports import MIB, Run, distinguishing, group_by
from .style import COLOURS, legend_below, literal, look, new_figure, scale_to

METHODS = ["block-stripe", "block-based", "unblocked"]
COMPARED = ("method", "blocks", "block_size", "cache")
CAPTION = (
    "A block is a part of the new ranks that is computed at one time. More blocks buy memory, "
    "and cost reading, and so time. Unblocked has one "
    "block, and is drawn as a level line for comparison. All methods hold the same ranks for the "
    "same blocks. Where their peaks differ, the larger has spent memory on buffers that add speed, "
    f"which a --memory cap shrinks. {COST_MODEL} Warm runs find their files in the system's page "
    f"cache, and cold runs must fetch them from the disk. {SPREAD}"
)


def by_method(runs: Sequence[Run]) -> Iterator[tuple[int, list[Run]]]:
    for index, method in enumerate(METHODS):
        if series := [run for run in runs if run.settings["method"] == method]:
            yield index, sorted(series, key=lambda run: run.blocks)


def draw_values(axes: Any, runs: Sequence[Run], of: Callable[[Run], float], line: str) -> None:
    for index, series in by_method(runs):
        xs, ys = [run.blocks for run in series], [of(run) for run in series]
        if METHODS[index] == "unblocked":
            axes.axhline(ys[0], color=COLOURS[index], lw=1, ls="--", zorder=1)
        # The methods meet at one block, so each mark is smaller than the one beneath it.
        axes.plot(xs, ys, ls=line, ms=8 - 2 * index, label=METHODS[index], **look(index))


def draw_bytes(axes: Any, runs: Sequence[Run], cold: Sequence[Run]) -> None:
    draw_values(axes, runs, lambda run: run.bytes_read / MIB, "")
    for index, series in by_method(runs):
        modelled = [modelled_mib(run) for run in series]
        axes.plot([run.blocks for run in series], modelled, ":", color=COLOURS[index])
    axes.plot([], [], ":", color="black", label="cost model")
    fetched = [run for run in cold if run.device_bytes]
    device = [run.device_bytes / MIB for run in fetched]
    if fetched:
        xs = [run.blocks for run in fetched]
        axes.plot(xs, device, "x", color="black", ms=4, label="from the device, when cold")
    axes.set(title="Bytes read: counted, beside the model", ylabel="MiB per iteration")
    counted = [mib for run in runs for mib in (run.bytes_read / MIB, modelled_mib(run))]
    scale_to(axes, "y", counted + device)


def iteration_ms(run: Run, seconds: float) -> float:
    return 1e3 * seconds / len(run.residuals)


def draw_times(axes: Any, runs: Sequence[Run], cache: str, scale: Sequence[Run]) -> None:
    def span(run: Run) -> list[float]:
        solve = run.seconds["solve"]
        return [iteration_ms(run, solve.low), iteration_ms(run, solve.high)]

    draw_values(axes, runs, lambda run: iteration_ms(run, run.seconds["solve"].median), "-")
    for index, series in by_method(runs):
        for run in series:
            axes.vlines(run.blocks, *span(run), color=COLOURS[index], lw=1)
    axes.set(title=f"Time, {cache}", ylabel="ms per iteration")
    ends = [end for run in scale for end in span(run)]
    scale_to(axes, "y", ends)
    if axes.get_yscale() == "log":  # Warm and cold share one scale.
        axes.set_ylim(min(ends) / 1.2, max(ends) * 1.2)


def draw_trade(runs: Sequence[Run], label: str, narrow: bool = False) -> Any:
    caches = {c: [run for run in runs if run.settings["cache"] == c] for c in ("warm", "cold")}
    caches = {cache: some for cache, some in caches.items() if some}
    # Memory and counted bytes do not depend on the page cache, so each layout is drawn once.
    layouts = list({(run.settings["method"], run.blocks): run for run in reversed(runs)}.values())
    title = f"What blocks buy and cost: {literal(label)}"
    figure, (memory, read, *times) = new_figure(title, 2 + len(caches), narrow=narrow)
    draw_values(memory, layouts, lambda run: run.peak_mib, "-")
    memory.set(title="Peak memory", ylabel="MiB resident")
    scale_to(memory, "y", [run.peak_mib for run in layouts])
    draw_bytes(read, layouts, caches.get("cold", []))
    for axes, (cache, some) in zip(times, caches.items(), strict=True):
        draw_times(axes, some, cache, runs)
    for axes in (memory, read, *times):
        mark_x_axis(axes, "blocks", [run.blocks for run in runs])
    legend_below(figure, read)
    return figure


def trade(runs: Sequence[Run]) -> Iterator[Drawing]:
    on_disk = [run for run in runs if run.settings["cache"] is not None]
    apart = distinguishing(on_disk, [n for n in runs[0].settings if n not in COMPARED])
    groups = [g for g in group_by(on_disk, apart) if len({run.blocks for run in g}) > 1]
    for number, group in enumerate(groups, 1):
        label = group[0].label(dict.fromkeys(["graph", "nodes", "storage", "ranks", *apart]))
        name = "trade" if number == 1 else f"trade-{number}"
        yield Drawing(
            name,
            CAPTION,
            draw_trade(group, label),
            draw_trade(group, label, True) if number == 1 else None,
        )
