"""Reads reports, and works out what varies between their runs."""

import json
import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from .shell import ToolError

SCHEMA_VERSION = 1
MIB = 2**20
OWN_PROGRAM = "pagerank"
ROUGH_BOUND = 1e-4  # It serves reports that do not say which of their runs are rough.

# Each setting that can differ between runs has a format, which writes its value in a label.
SETTINGS = {
    "report": "{}",
    "graph": "{}",
    "nodes": "N={:,}",
    "seed": "seed {}",
    "route": "{} route",
    "method": "{}",
    "kernel": "{} kernel",
    "block_size": "{} a block",
    "blocks": "k={}",
    "precision": "{}",
    "accelerate": "{}",
    "memory_cap": "cap {:g} MiB",
    "storage": "matrix in {}",
    "ranks": "ranks in {}",
    "cache": "{} cache",
    "processes": "processes: {}",
    "threads": "threads: {}",
    "beta": "β={:g}",
    "epsilon": "ε={:g}",
    "norm": "{} norm",
    "fixed_iterations": "{} iterations",
    "personalized": "{}",
    "dangling": "{}",
    "checksum": "graph {:.6}",
}
# Reports that differ in one of these come from different machines or programs.
ORIGIN = ("cpu", "cores", "caches", "commit", "compiler", "build_type")


@dataclass(frozen=True)
class Timing:
    median: float
    low: float
    high: float
    samples: list[float]


@dataclass(frozen=True)
class Run:
    settings: dict[str, Any]
    seconds: dict[str, Timing]
    edges: int
    weighted: bool
    blocks: int
    kernel: str | None
    tile_size: int | None
    residuals: list[float]
    gave_up: bool
    verified: bool
    rough: bool
    error_bound: float
    edges_per_second: float
    bytes_read: int
    cache_bytes: int | None
    device_bytes: int
    peak_mib: float
    notes: list[str]
    top: list[tuple[str, float]]
    dead_ends: int
    auto_blocks: bool
    known_distance: float | None
    histograms: dict[str, list[tuple[float, int]]]
    """Each entry has the least value that it counts, and its count. Older reports have none."""

    @property
    def ns_per_edge(self) -> float:
        return 1e9 / self.edges_per_second if self.edges_per_second else 0.0

    @property
    def ending(self) -> str:
        """Returns an empty text if the run iterated until it converged."""
        if self.settings["fixed_iterations"]:
            return " (stopped at a fixed count)"
        return " (not converged)" if self.gave_up else ""

    @property
    def standing(self) -> str:
        if not self.verified:
            return "NO"
        return f"rough (error up to {self.error_bound:.2g})" if self.rough else "yes"

    @property
    def rank_bytes(self) -> int:
        return 8 if self.settings["precision"] == "double" else 4

    def label(self, names: Iterable[str]) -> str:
        shown = self.settings | {"blocks": "auto"} if self.auto_blocks else self.settings
        values = ((name, shown[name]) for name in names)
        text = ", ".join(SETTINGS[n].format(value) for n, value in values if value is not None)
        return text or str(self.settings["graph"])


@dataclass(frozen=True)
class Program:
    name: str
    source: str
    graph: str
    edges: int
    settings: dict[str, Any]
    verdict: str
    causes: list[str]
    sentences: list[str]
    standard_error: str
    listed: int
    few_digits: bool
    seconds: Timing | None
    solve_seconds: Timing | None
    times_ours: float | None
    peak_mib: float | None

    def is_comparable(self, programs: Sequence["Program"]) -> bool:
        """A row is comparable if its program never gave wrong ranks, and it has enough digits."""
        verdicts = {one.verdict for one in programs if one.name == self.name and one.seconds}
        return self.seconds is not None and not self.few_digits and verdicts == {"right"}

    def label(self, programs: Sequence["Program"]) -> str:
        """The label includes the settings in which the program's rows differ."""
        own = [program.settings for program in programs if program.name == self.name]
        varied = (
            SETTINGS[name].format(value)
            for name, value in self.settings.items()
            if any(other[name] != value for other in own)
        )
        return ", ".join([self.name, *varied])


@dataclass(frozen=True)
class Report:
    name: str
    context: dict[str, Any]
    runs: list[Run]
    findings: list[str]
    programs: list[Program]

    @property
    def origin(self) -> str:
        facts = {"cpu": "{}", "cores": "{} cores", "commit": "commit {}", "date": "{}"}
        known = (
            form.format(self.context[key]) for key, form in facts.items() if key in self.context
        )
        return f"{self.name} ({', '.join(known)})"


def _parse_timing(raw: dict[str, Any]) -> Timing:
    samples = [float(sample) for sample in raw["samples"]]
    return Timing(float(raw["median"]), float(raw["min"]), float(raw["max"]), samples)


def _parse_run(raw: dict[str, Any]) -> Run:
    graph = raw["graph"]
    cap = raw.get("memory_cap_bytes")
    cached = raw.get("modelled_cache_bytes_per_iteration")
    known = raw.get("distance_to_known_ranks")
    on_disk = {raw.get("storage"), raw.get("ranks")} != {"memory"}
    settings = {name: raw.get(name) for name in SETTINGS} | {
        "graph": str(graph["source"]),
        "nodes": int(graph["nodes"]),
        "seed": graph.get("seed"),
        "checksum": str(graph["checksum"]),
        "blocks": None if raw.get("auto_blocks") or raw.get("block_size") else int(raw["blocks"]),
        "accelerate": "accelerated" if raw["accelerate"] else "not accelerated",
        "kernel": "plain" if raw.get("kernel") == "plain" else "tuned",
        "cache": str(raw.get("cache", "warm")) if on_disk else None,
        "personalized": "personalized" if raw.get("personalized") else None,
        "dangling": "with --dangling" if raw.get("dangling") else None,
        "memory_cap": cap / MIB if cap else None,
        "beta": float(raw["beta"]),
        "epsilon": float(raw["epsilon"]),
        "report": None,
    }
    return Run(
        settings=settings,
        seconds={p: _parse_timing(raw["seconds"][p]) for p in ("build", "solve", "top_k")},
        edges=int(graph["edges"]),
        weighted=bool(graph.get("weighted")),
        blocks=int(raw["blocks"]),
        kernel=raw.get("kernel"),
        tile_size=raw.get("tile_size"),
        residuals=[float(residual or 0) for residual in raw["residuals"]],
        gave_up=not raw["converged"] and not raw.get("fixed_iterations"),
        verified=bool(raw["verified"]),
        rough=bool(raw.get("rough", (raw["error_bound"] or 0) > ROUGH_BOUND)),
        error_bound=float(raw["error_bound"] or 0),
        edges_per_second=float(raw["edges_per_second"] or 0),
        bytes_read=int(raw["bytes_read_per_iteration"] or 0),
        cache_bytes=cached and int(cached),
        device_bytes=int(raw.get("device_bytes_read_per_iteration") or 0),
        peak_mib=math.nan if raw["peak_rss_bytes"] is None else raw["peak_rss_bytes"] / MIB,
        notes=[str(note) for note in raw.get("notes", [])],
        top=[(str(entry["node"]), float(entry["rank"] or 0)) for entry in raw["top"]],
        dead_ends=int(graph["dead_ends"]),
        auto_blocks=bool(raw.get("auto_blocks")),
        known_distance=None if known is None else float(known),
        histograms={
            str(name): [(float(least), int(count)) for least, count in entries]
            for name, entries in raw.get("histograms", {}).items()
        },
    )


def _parse_program(raw: dict[str, Any], has_seeds: bool) -> Program:
    graph = raw["graph"]
    seed = f", seed {graph['seed']}" if has_seeds and graph["seed"] is not None else ""
    return Program(
        name=str(raw["name"]),
        source=str(graph["source"]),
        graph=f"{graph['source']}, N={graph['nodes']:,}{seed}",
        edges=int(graph["edges"]),
        settings={name: raw[name] for name in ("blocks", "threads", "beta", "epsilon")},
        verdict=str(raw["verdict"]),
        causes=[str(cause["cause"]) for cause in raw["causes"]],
        sentences=[str(one) for one in (*(c["message"] for c in raw["causes"]), *raw["remarks"])],
        standard_error=str(raw["standard_error"] or ""),
        listed=int(raw["listed"]),
        few_digits=bool(raw["few_digits"]),
        seconds=raw["seconds"] and _parse_timing(raw["seconds"]),
        solve_seconds=raw["solve_seconds"] and _parse_timing(raw["solve_seconds"]),
        times_ours=raw["times_ours"] and float(raw["times_ours"]),
        peak_mib=raw["peak_rss_bytes"] and raw["peak_rss_bytes"] / MIB,
    )


def _load_report(path: Path, name: str) -> Report:
    try:
        raw = json.loads(path.read_bytes())
    except ValueError as error:
        raise ToolError(f"{path}: not JSON, or cut off ({error})") from error
    if not isinstance(raw, dict) or "schema_version" not in raw:
        raise ToolError(f"{path}: not a report of bench_pagerank (it has no schema_version)")
    if raw["schema_version"] != SCHEMA_VERSION:
        raise ToolError(
            f"{path}: unknown schema version {raw['schema_version']}; this reads {SCHEMA_VERSION}"
        )
    try:
        programs = raw.get("programs", [])
        has_seeds = len({program["graph"]["seed"] for program in programs} - {None}) > 1
        report = Report(
            name,
            dict(raw["context"]),
            [_parse_run(run) for run in raw["runs"]],
            [str(finding) for finding in raw.get("findings", [])],
            [_parse_program(program, has_seeds) for program in programs],
        )
    except (KeyError, TypeError, ValueError, AttributeError) as error:
        raise ToolError(f"{path}: a field is missing or wrong: {error}") from error
    if not report.runs:
        raise ToolError(f"{path}: the report has no runs")
    return report


def _names_of(paths: Sequence[Path]) -> list[str]:
    """Returns the files' names, with as many of their folders as it takes to tell them apart."""
    whole = [path.resolve().parts for path in paths]
    for depth in range(1, max(map(len, whole)) + 1):
        names = [str(Path(*parts[-depth:])) for parts in whole]
        if len(set(names)) == len(set(whole)):
            break
    return names


def load_reports(paths: Sequence[Path]) -> list[Report]:
    """Reports that are parts of one study are drawn as one.

    If they come from different machines or commits, or have a case in common, each run gets its
    report's name as a setting, so that no line joins them.
    """
    reports = [_load_report(*named) for named in zip(paths, _names_of(paths), strict=True)]
    origins = {str([report.context.get(key) for key in ORIGIN]) for report in reports}
    cases = [case for one in reports for case in {str(run.settings) for run in one.runs}]
    if len(origins) > 1 or len(set(cases)) < len(cases):
        for report in reports:
            for run in report.runs:
                run.settings["report"] = report.name.removesuffix(".json")
    return reports


def group_by(runs: Iterable[Run], names: Sequence[str]) -> list[list[Run]]:
    groups: dict[tuple[Any, ...], list[Run]] = {}
    for run in runs:
        groups.setdefault(tuple(run.settings[name] for name in names), []).append(run)
    return list(groups.values())


def distinguishing(runs: Sequence[Run], among: Iterable[str] = SETTINGS) -> list[str]:
    """Returns the settings that tell runs apart, without those that follow from earlier ones."""
    names: list[str] = []
    for name in among:
        if len(group_by(runs, [*names, name])) > len(group_by(runs, names)):
            names.append(name)
    return names


def human_seconds(seconds: float) -> str:
    return f"{seconds:.3g} s" if seconds >= 0.9995 else f"{seconds * 1e3:.3g} ms"
