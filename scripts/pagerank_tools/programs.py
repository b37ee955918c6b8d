"""Shows other people's programs beside our own command, each as a whole process."""

from collections.abc import Iterator, Sequence
from typing import Any

from .figures import MOST_ROWS, SPREAD, Drawing, pages
from .reports import OWN_PROGRAM, Program, Report, human_seconds
from .style import COLOURS, legend_below, literal, look, new_figure, scale_to

HEADING = ["graph", "program", "verdict", "wall time", "times ours", "its own solve time"]
HEADING += ["peak MiB", "nodes listed"]
ABOUT = (
    "Each program is timed as a whole process, from reading the edge list to writing the ranks. "
    f"The row {OWN_PROGRAM} is our own command on the same file. A verdict other than right means "
    "that the ranks differ from the exact ones, or that there were none; explained means that we "
    "know why. Only programs that are never wrong are compared. The times further down are phases "
    "within one process, and do not compare with these."
)


def table_rows(programs: Sequence[Program]) -> Iterator[list[str]]:
    for program in programs:
        causes = f": {', '.join(program.causes)}" if program.causes else ""
        yield [
            program.graph,
            program.label(programs),
            program.verdict + causes,
            human_seconds(program.seconds.median) if program.seconds else "",
            f"{program.times_ours:.3g}" if program.times_ours else "",
            human_seconds(program.solve_seconds.median) if program.solve_seconds else "",
            f"{program.peak_mib:.1f}" if program.peak_mib else "",
            f"{program.listed:,}" if program.seconds else "",
        ]


def findings_on_programs(report: Report) -> list[tuple[str, str]]:
    """Returns each finding as its question and its answer."""
    questions = [
        form.format(name)
        for name in dict.fromkeys(program.name for program in report.programs)
        for form in ("Is {} right? ", "How far is {} from ours? ", "How does the time of {} grow? ")
    ]
    return [
        (question, finding.removeprefix(question))
        for question in questions
        for finding in report.findings
        if finding.startswith(question)
    ]


def spread_of(programs: Sequence[Program]) -> tuple[list[float], list[list[float]], list[float]]:
    """Returns the medians, the whiskers and their ends, in milliseconds."""
    timings = [program.seconds for program in programs if program.seconds]
    whiskers = [
        [1e3 * (t.median - t.low) for t in timings],
        [1e3 * (t.high - t.median) for t in timings],
    ]
    ends = [1e3 * end for timing in timings for end in (timing.low, timing.high)]
    return [1e3 * timing.median for timing in timings], whiskers, ends


def draw_rows(axes: Any, page: Sequence[Program], programs: Sequence[Program]) -> None:
    """A program that is not right gets words in place of a time."""
    names = list(dict.fromkeys([OWN_PROGRAM, *(program.name for program in programs)]))
    for row, program in enumerate(page):
        if not program.is_comparable(programs):
            place = axes.get_yaxis_transform()
            why = "not always right" if program.verdict == "right" else "not right"
            why = "too few digits" if program.few_digits and program.verdict == "right" else why
            axes.text(
                0.01, row, f"{why}, so not compared", color="#777", transform=place, va="center"
            )
            continue
        [time], whiskers, ends = spread_of([program])
        axes.errorbar(time, row, xerr=whiskers, **look(names.index(program.name)))
        ratio = f"   {program.times_ours:.3g} times ours" if program.times_ours else ""
        if program.listed < max(one.listed for one in programs if one.graph == program.graph):
            ratio += f"   (lists only {program.listed:,})"
        axes.annotate(ratio, (max(ends), row), va="center", fontsize=8, annotation_clip=False)
    axes.set_yticks(range(len(page)))
    axes.set_yticklabels([literal(f"{one.graph}: {one.label(programs)}") for one in page])
    axes.set(ylim=(len(page) - 0.5, -0.5), xlabel="wall time (ms)")
    if ends := spread_of([program for program in page if program.is_comparable(programs)])[2]:
        scale_to(axes, "x", ends)


def draw_growth(series: Sequence[Sequence[Program]], programs: Sequence[Program]) -> Any:
    figure, (axes,) = new_figure("How the time grows")
    for index, line in enumerate(series):
        times, whiskers, _ = spread_of(line)
        sources = dict.fromkeys(program.source for program in line)
        style = "-" if len(sources) == 1 else ":"
        label = literal(f"{line[0].label(programs)}, on {' and '.join(sources)}")
        edges = [program.edges for program in line]
        axes.errorbar(edges, times, yerr=whiskers, ls=style, label=label, **look(index))
    axes.set(xscale="log", xlabel="edges, log scale", ylabel="wall time (ms)")
    scale_to(axes, "y", spread_of([program for line in series for program in line])[2])
    legend_below(figure, axes)
    return figure


def growing_lines(rows: Sequence[Program]) -> list[list[Program]]:
    """Returns a line for each kind of graph that comes in several sizes, or else one for all."""
    sources = dict.fromkeys(row.source for row in rows)
    kinds = [[row for row in rows if row.source == source] for source in sources]
    growing = [line for line in [*kinds, list(rows)] if len({row.edges for row in line}) > 1]
    return growing[:-1] or growing


def drawings(programs: Sequence[Program], stem: str) -> Iterator[Drawing]:
    for suffix, page in pages(programs, MOST_ROWS):
        figure, (axes,) = new_figure("From the file to the ranks", height=1.2 + 0.28 * len(page))
        draw_rows(axes, page, programs)
        yield Drawing(f"{stem}{suffix}", f"Each program as a whole process. {SPREAD}", figure)
    lines: dict[str, list[Program]] = {OWN_PROGRAM: []}
    for program in sorted(programs, key=lambda program: program.edges):
        if program.is_comparable(programs):
            lines.setdefault(program.label(programs), []).append(program)
    growing = [line for whole in lines.values() for line in growing_lines(whole)]
    caption = (
        "Right programs only. A dotted line joins graphs of different kinds, which also need "
        f"different numbers of iterations. {SPREAD}"
    )
    for suffix, series in pages(growing, len(COLOURS)):
        yield Drawing(f"{stem}-growth{suffix}", caption, draw_growth(series, programs))
