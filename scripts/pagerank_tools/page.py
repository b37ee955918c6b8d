"""Writes the figures as files, and one self-contained HTML page with them and the tables."""

import base64
import html
import math
import re
from collections.abc import Iterable, Sequence
from itertools import chain
from pathlib import Path

from . import guide, programs
from .answer import answers
from .figures import Drawing, draw_all
from .graph_shapes import shapes
from .reports import MIB, Report, Run, distinguishing, group_by, human_seconds
from .shell import printable, write_file
from .sizes import sizes
from .style import rendered, save
from .trade import trade

MOST_TOP_ROWS = 100
STYLE = """
body { font: 15px/1.45 system-ui, sans-serif; max-width: 72em; margin: 2em auto; padding: 0 1em; }
h1 { font-size: 1.4em; overflow-wrap: anywhere; } .lead { font-size: 1.2em; }
img { max-width: 100%; } figure { margin: 1.5em 0; } figcaption { color: #555; max-width: 55em; }
h3 { font-size: 1em; margin: 1.2em 0 0; } h3 + p { margin: .2em 0; }
@media (max-width: 40em) {
  .wide img { max-width: none; width: 46em; } .prose td { min-width: 9em; }
}
details { margin: .8em 0; }
div { overflow-x: auto; } table { border-collapse: collapse; font-variant-numeric: tabular-nums; }
td, th { padding: .2em .7em; border-bottom: 1px solid #ddd; text-align: left; }
td { white-space: nowrap; } .prose td { white-space: normal; vertical-align: top; }
p, li { max-width: 55em; } li { margin: .4em 0; } pre { overflow-x: auto; margin: .3em 0; }
"""


def text(value: object) -> str:
    return html.escape(printable(str(value)))


def table(heading: Sequence[object], rows: Iterable[Sequence[object]]) -> str:
    def row(tag: str, cells: Sequence[object]) -> str:
        return "<tr>" + "".join(f"<{tag}>{text(cell)}</{tag}>" for cell in cells) + "</tr>\n"

    return f"<div><table>{row('th', heading)}{''.join(row('td', r) for r in rows)}</table></div>"


def with_commands(sentence: str) -> str:
    """What follows a line break is a command."""
    prose, *commands = sentence.split("\n")
    return f"<p>{text(prose)}</p>{''.join(f'<pre>{text(c)}</pre>' for c in commands)}"


def items(sentences: Iterable[str], kind: str = "ul") -> str:
    return f"<{kind}>{''.join(f'<li>{text(sentence)}</li>' for sentence in sentences)}</{kind}>"


def is_lead(finding: str) -> bool:
    return finding.startswith(("In short", "At which size", "Does beta change"))


def lead(reports: Sequence[Report]) -> Iterable[str]:
    """Yields the findings that open the page.

    They come from the report with the largest graph, which the first figure shows. If the runs have
    the setting "report", which keeps reports apart, each report gives its own.
    """
    are_apart = reports[0].runs[0].settings["report"] is not None
    largest = max(reports, key=lambda report: max(run.settings["nodes"] for run in report.runs))
    for report in reports if are_apart else [largest]:
        if are_apart:
            yield f"<h3>{text(report.origin)}</h3>"
        for finding in filter(is_lead, report.findings):
            for part in re.split(r"(?<=\.) (?=\S+ is a \w+ stand-in)", finding):
                yield f'<p class="lead">{text(part.removeprefix("In short: "))}</p>'


def findings(reports: Sequence[Report]) -> Iterable[str]:
    """Each report gives its own findings, as only runs timed in rotation compare fairly."""
    by_question: dict[str, dict[str, list[str]]] = {}
    for report in reports:
        told = ["".join(parts) for parts in programs.findings_on_programs(report)]
        for finding in report.findings:
            if not is_lead(finding) and finding not in told:
                question = "".join(re.findall(r"^[^?.:]*\? ", finding))
                answer = finding.removeprefix(question)
                by_question.setdefault(question, {}).setdefault(answer, []).append(report.name)
    if by_question:
        yield "<h2>Findings</h2>"
    for question, answered in by_question.items():
        yield f"<h3>{text(question)}</h3>" if question else ""
        for answer, names in answered.items():
            yield with_commands(f"[{', '.join(names)}] " * (len(names) < len(reports)) + answer)


def figure_of(drawing: Drawing, folder: Path) -> str:
    def address(svg: bytes) -> str:
        return f"data:image/svg+xml;base64,{base64.b64encode(svg).decode()}"

    svg = save(drawing.figure, folder / drawing.name)
    image = f'<img alt="{drawing.name}" src="{address(svg)}">'
    if drawing.narrow:
        source = f'<source media="(max-width: 40em)" srcset="{address(rendered(drawing.narrow))}">'
        image = f"<picture>{source}{image}</picture>"
    else:
        image = f'<div class="wide">{image}</div>'
    return f"<figure>{image}<figcaption>{text(drawing.caption)}</figcaption></figure>"


def programs_part(reports: Sequence[Report], folder: Path) -> Iterable[str]:
    """Goes report by report, as only programs that were timed in rotation compare fairly."""
    having = [report for report in reports if report.programs]
    for number, report in enumerate(having, 1):
        yield f"<h2>Your programs{f' in {text(report.name)}' * (len(reports) > 1)}</h2>"
        for question, answer in programs.findings_on_programs(report):
            yield f"<h3>{text(question)}</h3><p>{text(answer)}</p>"
        for drawing in programs.drawings(report.programs, "programs" + f"{number}" * (number > 1)):
            yield figure_of(drawing, folder)
        yield table(programs.HEADING, programs.table_rows(report.programs))
        notes: dict[str, str] = {}
        for one in report.programs:
            lines = "\n".join(map(text, one.standard_error.splitlines()))
            note = f"{text(' '.join(one.sentences))}</p>{f'<pre>{lines}</pre>' * bool(lines)}"
            if one.sentences:
                notes.setdefault(
                    one.name + note, f"<p>{text(f'{one.name} on {one.graph}')}: {note}"
                )
        yield from notes.values()
        yield f"<p>{text(programs.ABOUT)}</p>"
    if having:
        yield "<h2>Our methods, phase by phase</h2>"


def choosing(reports: Sequence[Report]) -> Iterable[str]:
    yield f"<h2>Which method?</h2><p>{text(guide.TERMS)}</p>"
    yield f'<div class="prose">{table(["method", "how", "use it when"], guide.METHODS)}</div>'
    yield f"<h2>How many blocks?</h2>{items(guide.how_many_blocks(reports))}"


def runs_table(runs: Sequence[Run]) -> str:
    names = distinguishing(runs)
    notes = list(dict.fromkeys(note for run in runs for note in run.notes))
    heading = ["run", "solve", "build", "top-K", "verified", "edges", "blocks", "iterations"]
    heading += ["ns/edge", "MiB read per iteration", "MiB of traffic (modelled)"]
    heading += ["peak MiB", "kernel", "nodes in a tile", "error bound"]
    has_lifts = any(run.known_distance is not None for run in runs)
    return table(
        [*heading, *["distance to the known ranks"] * has_lifts, "notes"],
        (
            [
                run.label(names),
                *(human_seconds(run.seconds[name].median) for name in ("solve", "build", "top_k")),
                run.standing,
                f"{run.edges:,}",
                run.blocks,
                f"{len(run.residuals)}{run.ending}",
                f"{run.ns_per_edge:.2f}",
                f"{run.bytes_read / MIB:.1f}",
                f"{run.cache_bytes / MIB:.1f}" if run.cache_bytes else "",
                "-" if math.isnan(run.peak_mib) else f"{run.peak_mib:.1f}",
                run.kernel or "",
                run.tile_size or "",
                f"{run.error_bound:.1e}",
                *["" if run.known_distance is None else f"{run.known_distance:.1e}"] * has_lifts,
                ", ".join(f"note {notes.index(note) + 1}" for note in run.notes),
            ]
            for run in runs
        ),
    ) + items(notes, "ol")


def most_exact_runs(runs: Sequence[Run]) -> Iterable[tuple[str, list[Run]]]:
    """Gives each graph's name, and a run for each beta."""
    names = distinguishing(runs, ["graph", "nodes", "seed", "checksum"])
    for graph in group_by(sorted(runs, key=lambda run: -run.settings["nodes"]), names):
        betas = group_by(sorted(graph, key=lambda run: run.settings["beta"]), ["beta"])
        yield graph[0].label(names), [min(g, key=lambda run: run.error_bound) for g in betas]


def beta_tables(runs: Sequence[Run]) -> Iterable[str]:
    sweeps = [(name, betas) for name, betas in most_exact_runs(runs) if len(betas) > 1]
    for number, (name, betas) in enumerate(sweeps):
        tops = [run.top[:MOST_TOP_ROWS] for run in betas]
        columns = [[f"{node} ({rank:.4g})" for node, rank in top] for top in tops]
        rows = [[place, *row] for place, row in enumerate(zip(*columns, strict=False), 1)]
        heading = ["place", *(f"{run.label(['beta'])}: node (rank)" for run in betas)]
        shown = " open" * (number == 0 and len(rows) <= 20)
        yield f"<details{shown}><summary>The best nodes for each β: {text(name)}</summary>"
        yield f"{table(heading, rows)}</details>"


def top_tables(runs: Sequence[Run]) -> Iterable[str]:
    singles = [(name, betas[0]) for name, betas in most_exact_runs(runs) if len(betas) == 1]
    yield "<h2>Top nodes</h2>" * bool(singles)
    for name, run in singles:
        top = run.top[:MOST_TOP_ROWS]
        rows = ([place, node, f"{rank:.6g}"] for place, (node, rank) in enumerate(top, 1))
        yield f"<details><summary>Top {len(top)}: {text(name)}</summary>"
        yield f"{table(['place', 'node', 'rank'], rows)}</details>"


def described(value: object) -> object:
    if isinstance(value, dict):
        return ", ".join(f"{key}: {item}" for key, item in value.items())
    return value


def machine_table(reports: Sequence[Report]) -> str:
    keys = dict.fromkeys(key for report in reports for key in report.context)
    return table(
        ["", *(report.name for report in reports)],
        ([key, *(described(report.context.get(key, "")) for report in reports)] for key in keys),
    )


def publish(reports: Sequence[Report], folder: Path) -> Path:
    """Writes the figures and the page into the folder, and returns the page's path."""
    runs = [run for report in reports for run in report.runs]
    names = [report.name for report in reports]
    title = "PageRank: " + text(", ".join(names) if len(names) <= 3 else f"{len(names)} reports")
    trades = list(trade(runs))
    # The figure from trade() already plots against the blocks. If every run is in it, draw_all()
    # need not draw another such figure.
    drawn = ["blocks"] if trades and all(run.settings["cache"] for run in runs) else []
    leading, *others = (
        figure_of(drawing, folder)
        for drawing in chain(trades, sizes(runs), answers(runs), draw_all(runs, drawn))
    )
    parts = [
        '<!doctype html><html lang="en"><meta charset="utf-8">',
        '<meta name="viewport" content="width=device-width">',
        f"<title>{title}</title><style>{STYLE}</style><h1>{title}</h1>",
        *programs_part(reports, folder),
        *lead(reports),
        leading,
        *(figure_of(drawing, folder) for drawing in shapes(runs)),
        *beta_tables(runs),
        runs_table(runs),
        f"<details><summary>What the columns mean</summary>{items(guide.COLUMNS)}</details>",
        *findings(reports),
        "<h2>More figures</h2>",
        *others,
        *top_tables(runs),
        "<h2>Machine</h2>",
        machine_table(reports),
        *choosing(reports),
        "</html>\n",
    ]
    write_file(folder / "index.html", "\n".join(parts).encode())
    return folder / "index.html"
