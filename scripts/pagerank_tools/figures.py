"""Draws whatever varies between runs."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from .reports import MIB, Run, distinguishing, group_by
from .style import COLOURS, legend_below, literal, look, new_figure, scale_to, spans_decades

PHASES = {"build": "build (generate or read)", "solve": "solve (iterate)"}
SPREAD = "Medians; whiskers span the repetitions."
COST_MODEL = "The cost model predicts the bytes from the numbers of nodes, edges and blocks."
LIFTS = (
    "A graph called like-NAME is generated from many copies of the nodes of the real graph NAME."
)
MOST_ROWS = 30


@dataclass(frozen=True)
class Drawing:
    name: str
    caption: str
    figure: Any
    narrow: Any = None
    """A narrow figure shows the same on a phone."""


@dataclass(frozen=True)
class Measure:
    label: str
    of: Callable[[Run], float]
    model: Callable[[Run], float] | None = None


def modelled_mib(run: Run) -> float:
    """Applies the cost model of docs/algorithms.md to a graph whose links fall anywhere."""
    method, nodes = run.settings["method"], run.settings["nodes"]
    matrix: float = (12 if run.weighted else 4) * run.edges
    if run.settings["kernel"] == "plain":
        stripes = run.blocks if method == "block-stripe" else 1
        matrix += 8 * nodes * stripes * (1 - (1 - 1 / stripes) ** (run.edges / nodes))
    scans = run.blocks if method == "block-based" else 1
    vectors = (run.blocks if run.settings["ranks"] == "file" else 1) + 2
    return float(scans * matrix + vectors * run.rank_bytes * nodes) / MIB


ITERATIONS = Measure("iterations", lambda run: len(run.residuals))
MEMORY = Measure("peak resident memory (MiB)", lambda run: run.peak_mib)
SPEED = Measure("solve (ns an edge and iteration)", lambda run: run.ns_per_edge)
BYTES = Measure("read per iteration (MiB)", lambda run: run.bytes_read / MIB, modelled_mib)

# Each setting that can be an x axis has a label, and measures to show beside the two times.
AXES = {
    "blocks": ("blocks", [BYTES, MEMORY]),
    "block_size": ("nodes a block", [BYTES, MEMORY]),
    "nodes": ("nodes", [SPEED, MEMORY]),
    "threads": ("threads", [SPEED]),
    "processes": ("processes", [MEMORY]),
    "memory_cap": ("memory cap (MiB)", [MEMORY]),
    "beta": ("β", [ITERATIONS]),
    "epsilon": ("ε", [ITERATIONS]),
}


def pages(items: Sequence[Any], size: int) -> Iterator[tuple[str, Sequence[Any]]]:
    for start in range(0, len(items), size):
        yield (f"-{start // size + 1}" if start else ""), items[start : start + size]


def milliseconds(runs: Sequence[Run], phase: str) -> tuple[list[float], list[list[float]]]:
    timings = [run.seconds[phase] for run in runs]
    below = [max(0.0, t.median - t.low) * 1e3 for t in timings]
    above = [max(0.0, t.high - t.median) * 1e3 for t in timings]
    return [t.median * 1e3 for t in timings], [below, above]


def speed_whiskers(runs: Sequence[Run]) -> list[list[float]]:
    """Returns the solve's whiskers, in ns an edge."""
    times, spread = milliseconds(runs, "solve")
    scales = [run.ns_per_edge / time for run, time in zip(runs, times, strict=True)]
    return [[ms * scale for ms, scale in zip(side, scales, strict=True)] for side in spread]


def extremes(runs: Sequence[Run], phases: Sequence[str]) -> list[float]:
    timings = [run.seconds[phase] for run in runs for phase in phases]
    return [1e3 * end for timing in timings for end in (timing.low, timing.high)]


def phase_label(phase: str, runs: Sequence[Run]) -> str:
    """Returns the phase's label, which gives the iterations if all solves have one fixed count."""
    counts = {run.settings["fixed_iterations"] for run in runs}
    if phase == "solve" and len(counts) == 1 and (count := counts.pop()):
        return f"solve ({count} iteration{'s' * (count != 1)} only)"
    return PHASES[phase]


def name_rows(axes: Any, runs: Sequence[Run], names: Sequence[str]) -> None:
    labels = [
        run.label(names) + (" (not converged)" if run.gave_up else " (rough)" * run.rough)
        for run in runs
    ]
    axes.set_yticks(range(len(runs)))
    axes.set_yticklabels([literal(label) for label in labels])
    axes.set_ylim(len(runs) - 0.5, -0.5)
    axes.grid(axis="y", visible=False)


def phases(runs: Sequence[Run]) -> Iterator[Drawing]:
    names = distinguishing(runs)
    for suffix, page in pages(runs, MOST_ROWS):
        figure, (axes,) = new_figure("Building against solving", height=1.3 + 0.32 * len(page))
        ends = extremes(page, list(PHASES))
        for index, phase in enumerate(PHASES):
            label = phase_label(phase, page)
            rows = [row + 0.36 * index - 0.18 for row in range(len(page))]
            times, spread = milliseconds(page, phase)
            if spans_decades(ends):  # A bar's length means nothing on a logarithmic axis.
                axes.errorbar(times, rows, xerr=spread, ls="", label=label, **look(index))
            else:
                axes.barh(rows, times, 0.36, xerr=spread, color=COLOURS[index], label=label)
        name_rows(axes, page, names)
        axes.set_xlabel("wall time (ms)")
        scale_to(axes, "x", ends)
        legend_below(figure, axes)
        yield Drawing(f"phases{suffix}", f"The two phases of each run. {SPREAD}", figure)


def short_number(value: float) -> str:
    if value == 0 or 0.02 <= value < 1e4:
        return f"{value:g}"
    digits, exponent = f"{value:.2e}".split("e")
    return f"{float(digits):g}e{int(exponent)}"


def mark_x_axis(axes: Any, label: str, values: Sequence[float]) -> None:
    axes.set_xlabel(label)
    ticks = sorted(set(values))
    if ticks[0] > 0 and ticks[-1] / ticks[0] >= 8:
        axes.set_xscale("log")
        axes.minorticks_off()
    if len(ticks) <= 8:
        # Ticks that would touch are left out.
        kept = [t for i, t in enumerate(ticks) if i == 0 or t > 1.04 * ticks[i - 1]]
        axes.set_xticks(kept)
        axes.set_xticklabels([short_number(tick) for tick in kept])


def draw_series(
    panels: Sequence[Any], setting: str, series: list[Run], index: int, label: str
) -> None:
    series = sorted(series, key=lambda run: run.settings[setting])
    xs = [run.settings[setting] for run in series]
    for axes, phase in zip(panels, PHASES, strict=False):
        times, spread = milliseconds(series, phase)
        axes.errorbar(xs, times, yerr=spread, capsize=2, label=label, **look(index))
        for x, time, run in zip(xs, times, series, strict=True):
            if (run.gave_up or (run.rough and not run.ending)) and phase == "solve":
                axes.annotate(" not converged" if run.gave_up else " rough", (x, time), fontsize=7)
    for axes, measure in zip(panels[2:], AXES[setting][1], strict=True):
        axes.errorbar(
            xs,
            [measure.of(run) for run in series],
            yerr=speed_whiskers(series) if measure is SPEED else None,
            capsize=2,
            ls="" if measure.model else "-",
            **look(index),
        )
        if measure.model:
            axes.plot(xs, [measure.model(run) for run in series], ":", color=COLOURS[index])
            axes.set_title("points: counted; dotted: cost model")


def against(runs: Sequence[Run], setting: str) -> Iterator[Drawing]:
    runs = [run for run in runs if run.settings[setting] is not None]
    names = distinguishing(runs)
    if setting not in names:
        return
    others = [name for name in names if name != setting]
    all_series = group_by(runs, others)
    if max(len(series) for series in all_series) < 2:
        return
    label, measures = AXES[setting]
    for suffix, page in pages(all_series, len(COLOURS)):
        figure, panels = new_figure(f"By {label.split(' (')[0]}", 2 + len(measures))
        shown = [run for series in page for run in series]
        for index, series in enumerate(page):
            draw_series(panels, setting, series, index, literal(series[0].label(others)))
        for axes, phase in zip(panels, PHASES, strict=False):
            axes.set_ylabel(f"{phase_label(phase, shown)}, ms")
            scale_to(axes, "y", extremes(shown, [phase]))
        for axes, measure in zip(panels[2:], measures, strict=True):
            axes.set_ylabel(measure.label)
            heights = [of(run) for run in shown for of in (measure.of, measure.model) if of]
            if measure is ITERATIONS:  # On a linear axis, a steady rate is a straight line.
                heights.append(0)
            if measure is SPEED:
                above = speed_whiskers(shown)[1]
                heights += [height + more for height, more in zip(heights, above, strict=True)]
            scale_to(axes, "y", heights)
        for axes in panels:
            mark_x_axis(axes, label, [run.settings[setting] for run in shown])
        legend_below(figure, panels[0])
        caption = f'What the setting "{label}" does to each phase. {SPREAD}'
        if BYTES in measures:
            caption += f" {COST_MODEL}"
        yield Drawing(f"by-{setting.replace('_', '-')}{suffix}", caption, figure)


def longest_of_each(
    runs: Sequence[Run], among: Sequence[str], length: Callable[[Run], int]
) -> list[tuple[str, Run]]:
    names = distinguishing(runs, among)
    return [(literal(g[0].label(names)), max(g, key=length)) for g in group_by(runs, names)]


def convergence(runs: Sequence[Run]) -> Iterator[Drawing]:
    among = ["graph", "nodes", "seed", "checksum", "beta", "norm", "precision", "accelerate"]
    curves = longest_of_each(runs, among, lambda run: len(run.residuals))
    for suffix, page in pages(curves, len(COLOURS)):
        figure, (axes,) = new_figure("Convergence")
        for index, (label, run) in enumerate(page):
            axes.plot(
                range(1, len(run.residuals) + 1),
                run.residuals,
                label=label + run.ending,
                markevery=max(1, len(run.residuals) // 30),
                **look(index),
            )
        norms = ", ".join(sorted({literal(str(run.settings["norm"])) for _, run in page}))
        axes.set(xlabel="iteration", ylabel=f"residual ({norms} norm)")
        axes.xaxis.get_major_locator().set_params(integer=True)
        if any(residual > 0 for _, run in page for residual in run.residuals):
            axes.set_yscale("log")
        legend_below(figure, axes)
        yield Drawing(f"convergence{suffix}", "How far each iteration moves the ranks.", figure)


def graphs(runs: Sequence[Run]) -> Iterator[Drawing]:
    if len(group_by(runs, ["graph"])) < 2:
        return
    among = ["report", "graph", "nodes", "seed", "checksum"]
    names = distinguishing(runs, among)
    for suffix, page in pages(group_by(runs, names), len(COLOURS)):
        figure, (speed, spread) = new_figure("The graphs side by side", 2)
        fastest = [min(group, key=lambda run: run.ns_per_edge) for group in page]
        for index, (run, group) in enumerate(zip(fastest, page, strict=True)):
            whiskers = speed_whiskers([run])
            speed.barh(index, run.ns_per_edge, 0.6, xerr=whiskers, color=COLOURS[index])
            top = max(group, key=lambda run: len(run.top)).top
            spread.plot(
                range(1, len(top) + 1),
                [rank * run.settings["nodes"] for _, rank in top],
                label=literal(run.label(names)),
                markevery=0.1,
                **look(index),
            )
        name_rows(speed, fastest, names)
        speed.set_xlabel(SPEED.label)
        spread.set(xlabel="place", ylabel="rank (multiples of 1/N)")
        if heights := [rank * run.settings["nodes"] for run in fastest for _, rank in run.top]:
            spread.set(xscale="log")
            scale_to(spread, "y", heights)
        legend_below(figure, spread)
        caption = f"Each graph's fastest run, and the spread of its top ranks. {SPREAD}"
        yield Drawing(f"graphs{suffix}", caption, figure)


def draw_all(runs: Sequence[Run], but_against: Sequence[str] = ()) -> Iterator[Drawing]:
    yield from phases(runs)
    for setting in AXES:
        if setting not in but_against:
            yield from against(runs, setting)
    yield from convergence(runs)
    yield from graphs(runs)
