#!/usr/bin/env python3
"""Times the installed Python package beside NetworkX and igraph, on three graphs."""

import argparse
import gc
import json
import pickle
import random
import statistics
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

import igraph
import networkx as nx
import numpy as np

import pagerank
from pagerank_tools.python_memory import memory_by_source
from pagerank_tools.shell import (
    CHECKOUT,
    ToolError,
    context_of,
    output_of,
    run_main,
    text_table,
    write_file,
)

QUERIES = 64
SEEDS_A_QUERY = 5
NEW_EDGES = 10
IGRAPH_TOLERANCE = 1e-10  # igraph does not let a caller choose it.
PROGRAMS = Path(sys.executable).parent
Samples = tuple[list[float], list[float]]  # The seconds of the other side come first, then ours.


def generated(model: str, nodes: int) -> Any:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "edges.txt")
        program = PROGRAMS / "pagerank"
        output_of([program, "generate", f"--N={nodes}", f"--model={model}", "-o", path])
        graph = nx.empty_graph(nodes, nx.DiGraph)
        graph.add_edges_from(np.loadtxt(path, int).tolist())
    return graph


def clustered(nodes: int) -> Any:
    """Draws a graph like those of retrieval systems: undirected, weighted, with hubs and
    triangles.
    """
    graph = nx.powerlaw_cluster_graph(nodes, 5, 0.5, seed=1)
    draw = random.Random(1)
    for *_, data in graph.edges(data=True):
        data["weight"] = 0.1 + draw.random()
    return graph


def race(
    theirs: Callable[[], Any],
    ours: Callable[[], Any],
    rounds: int,
    within: float,
    ranks_of: Callable[[Any], Any] = lambda found: found,
) -> Samples:
    """Times both calls in turns. Their ranks must agree to an L1 distance of `within`."""
    seconds: Samples = [], []
    for _ in range(rounds):
        ranks = []
        for contender, samples in zip((theirs, ours), seconds, strict=True):
            gc.collect()
            start = time.perf_counter()
            found = contender()
            samples.append(time.perf_counter() - start)
            found = ranks_of(found)
            ranks.append(np.array(list(found.values()) if isinstance(found, dict) else found))
        if (distance := abs(ranks[0] - ranks[1]).sum(axis=-1).max()) > within:
            raise ToolError(f"the ranks differ by {distance:.3g}")
    return seconds


def races(network: Any, rounds: int) -> dict[str, Samples]:
    graph = pagerank.Graph(network)
    peer = igraph.Graph.from_networkx(network)
    weights = "weight" if "weight" in peer.edge_attributes() else None
    resets = np.zeros((QUERIES, graph.nodes))
    for seed, reset in enumerate(resets):
        reset[random.Random(seed).sample(range(graph.nodes), SEEDS_A_QUERY)] = 1
    listed = resets[0].tolist()
    return {
        "nx.pagerank, against NetworkX": race(
            lambda: nx.pagerank(network, backend="networkx"),
            lambda: nx.pagerank(network, backend="pagerank"),
            rounds,
            1e-12,
        ),
        "one query, against igraph": race(
            lambda: peer.personalized_pagerank(reset=listed, weights=weights),
            lambda: pagerank.rank(graph, personalize=resets[0], epsilon=IGRAPH_TOLERANCE).ranks,
            3 * rounds,
            1e-8,
        ),
        f"rank_many, against {QUERIES} queries": race(
            lambda: [pagerank.rank(graph, personalize=reset).ranks for reset in resets],
            lambda: [result.ranks for result in pagerank.rank_many(graph, resets)],
            rounds,
            2e-8,
        ),
    }


def upkeep_races(network: Any, rounds: int) -> dict[str, Samples]:
    """Times what a program does that keeps a graph, and changes it now and then."""
    peer = igraph.Graph.from_networkx(network)
    weighted = "weight" in peer.edge_attributes()
    columns = tuple(np.array(peer.get_edgelist()).T.copy())
    keywords: dict[str, Any] = {
        "weights": weighted and np.array(peer.es["weight"]),
        "undirected": not peer.is_directed(),
        "nodes": range(peer.vcount()),
    }
    graph = pagerank.Graph(columns, **keywords)
    old, pickled = pagerank.rank(graph), pickle.dumps(graph)

    def ranks_of(found: Any) -> Any:
        if not isinstance(found, pagerank.Graph):
            found = pagerank.Graph(found, **keywords)
        return pagerank.rank(found).ranks

    grown = peer.copy()
    grown.add_vertices(1)
    ends = [peer.vcount(), *random.Random(1).sample(range(peer.vcount()), 2 * NEW_EDGES - 1)]
    grown.add_edges(zip(ends[1::2], ends[::2], strict=True), {"weight": [1.0] * NEW_EDGES})
    changed = pagerank.Graph(grown, weights=weighted)
    return {
        "Graph of igraph, against get_edgelist": race(
            peer.get_edgelist,
            lambda: pagerank.Graph(peer, weights=weighted),
            rounds,
            2e-8,
            ranks_of,
        ),
        f"start after {NEW_EDGES} new edges, against none": race(
            lambda: pagerank.rank(changed).ranks,
            lambda: pagerank.rank(changed, start=old).ranks,
            3 * rounds,
            2e-8,
        ),
        "unpickling, against building from arrays": race(
            lambda: pagerank.Graph(columns, **keywords),
            lambda: pickle.loads(pickled),
            3 * rounds,
            2e-8,
            ranks_of,
        ),
    }


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--N", type=int, default=90_000, help="nodes [90000]")
    parser.add_argument("--rounds", type=int, default=5, help="each time is their median [5]")
    parser.add_argument("--out", type=Path, default=CHECKOUT / "results/local/python")
    arguments = parser.parse_args()
    makers: dict[str, Callable[[], Any]] = {
        "uniform": lambda: generated("uniform", arguments.N),
        "web": lambda: generated("web", arguments.N),
        "clustered": lambda: clustered(arguments.N * 10 // 9),
    }
    rows = [["graph", "edges", "call", "against", "ours", "speed-up"]]
    raced = []
    for name, make in makers.items():
        network = make()
        edges = network.number_of_edges()
        timed = races(network, arguments.rounds) | upkeep_races(network, arguments.rounds)
        for call, (theirs, ours) in timed.items():
            slow, fast = statistics.median(theirs), statistics.median(ours)
            times = [f"{slow * 1e3:.1f} ms", f"{fast * 1e3:.1f} ms", f"{slow / fast:.1f}"]
            rows.append([name, f"{edges:,}", call, *times])
            seconds = {"against": theirs, "ours": ours}
            raced.append({"graph": name, "edges": edges, "call": call, "seconds": seconds})
    print(text_table(rows))
    memory = memory_by_source(arguments.N * 100 // 9)
    print("Peak bytes an edge:", ", ".join(f"{kind} {size:.0f}" for kind, size in memory.items()))
    report = {
        "context": context_of(PROGRAMS / "bench_pagerank"),
        "versions": {module.__name__: module.__version__ for module in (igraph, nx, np)},
        "races": raced,
        "peak_bytes_an_edge": memory,
    }
    write_file(arguments.out / "python.json", json.dumps(report, indent=1).encode())
    return 0


if __name__ == "__main__":
    run_main(main)
