"""Takes one timing sample from each program."""

import importlib.util
import json
import re
import statistics
import sys
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from .library_peers import BETA, LIBRARIES
from .peer_graph import PeerGraph
from .shell import ToolError, context_of, output_of

ITERATIONS = 16
LARGE_EDGES = 5_000_000


@dataclass(frozen=True)
class Sample:
    """The times are in seconds."""

    build: float | None = None
    solve: float | None = None
    ranks_agree: bool | None = None  # It is None where the program gives no ranks.
    edges: int | None = None  # The edges are counted only where they are not the graph's.
    call: float | None = None  # A call goes the whole way from the edges to the ranks.


def trials(graph: PeerGraph) -> int:
    """Returns how often a program runs for one sample. Its first trial is a warm-up."""
    return 2 if graph.edge_count > LARGE_EDGES else 4


def after_warm_up(seconds: list[float]) -> float:
    return statistics.median(seconds[1:])


def numbers(pattern: str, text: str) -> list[float]:
    found = [float(value) for value in re.findall(pattern, text)]
    if not found:
        raise ToolError(f"expected a line like '{pattern}' in: {text[-300:]}")
    return found


class Contenders:
    def __init__(self, bench: Path, threads: int) -> None:
        self._bench = bench
        self._threads = threads
        self._environment = {
            "OMP_NUM_THREADS": str(threads),
            "PYTHONPATH": str(Path(__file__).resolve().parents[1]),
        }
        self.context = context_of(bench)
        self.versions: dict[str, str] = {}
        self._gap_agrees: dict[tuple[Path, str], bool] = {}

    def ours(self, graph: PeerGraph, *flags: str) -> Sample:
        source = [] if flags and flags[0].startswith("--input") else graph.flags
        repetitions = f"--repetitions={trials(graph) - 1}"
        call = [self._bench, *source, f"--threads={self._threads}", *flags, repetitions, "--out=-"]
        report = json.loads(output_of(call))
        run = report["runs"][0]
        return Sample(
            run["seconds"]["build"]["median"], run["seconds"]["solve"]["median"], run["verified"]
        )

    def gap(self, graph: PeerGraph, program: Path) -> Sample:
        call = [program, "-f", graph.for_gap, "-i", ITERATIONS, "-t", 0, "-n", trials(graph)]
        seconds = numbers(r"Trial Time:\s+(\S+)", output_of(call, self._environment))
        return Sample(None, after_warm_up(seconds), self._check_gap(graph, program))

    def _check_gap(self, graph: PeerGraph, program: Path) -> bool:
        """GAP prints five scores, which lack the dead ends' rank by a known factor."""
        if (program, graph.name) not in self._gap_agrees:
            call = [program, "-f", graph.for_gap, "-i", 100, "-t", 1e-5, "-n", 1, "-a"]
            scores = re.findall(r"^(\d+):(\S+)$", output_of(call, self._environment), re.MULTILINE)
            factor = 1 + BETA * graph.dead_end_rank / (1 - BETA)
            self._gap_agrees[program, graph.name] = bool(scores) and all(
                abs(float(score) * factor / graph.ranks[int(node)] - 1) < 5e-3
                for node, score in scores
            )
        return self._gap_agrees[program, graph.name]

    def gap_build(self, program: Path, *source: object) -> Sample:
        call = [program, *source, "-n", 1, "-i", 1]
        output_of(call, self._environment)  # GAP gets a warm-up, as our program does.
        text = output_of(call, self._environment)
        seconds = sum(numbers(r"(?:Read|Generate|Build) Time:\s+(\S+)", text))
        # Each undirected edge is stored, and swept, in both directions.
        edges = numbers(r"and (\d+) (?:un)?directed", text)[0] * (2 if "undirected" in text else 1)
        return Sample(build=seconds, edges=int(edges))

    def gpop(self, graph: PeerGraph, program: Path) -> Sample:
        call = [program, graph.for_gpop, "-t", self._threads]
        call += ["-iter", ITERATIONS, "-rounds", trials(graph)]
        return Sample(None, after_warm_up(numbers(r"pr_dense,.*, (\S+)", output_of(call))))

    def library(self, graph: PeerGraph, name: str, task: str) -> Sample:
        ranks = graph.folder / "peer-ranks.npy"
        call = [sys.executable, "-m", "pagerank_tools.library_peers", name, task, graph.for_numpy]
        call += [graph.nodes, self._threads, trials(graph), ranks]
        result = json.loads(output_of(call, self._environment).splitlines()[-1])
        self.versions[name] = result["version"]
        agree = bool(np.abs(np.load(ranks) - graph.ranks).sum() < 1e-7)
        phase = "solve" if task == "solve" else "call"
        return Sample(ranks_agree=agree, **{phase: result["seconds"]})


def installed(library: str) -> bool:
    return importlib.util.find_spec(LIBRARIES[library][0].split(".")[0]) is not None
