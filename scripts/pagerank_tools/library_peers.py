"""Times one library on one graph. peers.py starts this afresh for each sample, so that no
library's idle threads disturb another's.

Usage: python -m pagerank_tools.library_peers NAME EDGES.npy NODES THREADS TRIALS RANKS.npy
"""

import json
import statistics
import sys
import time
from collections.abc import Callable
from importlib import import_module
from typing import Any

import numpy as np

BETA = 0.85
EPSILON = 1e-9
Solve = Callable[[], Any]


def with_scipy(module: Any, edges: Any, nodes: int, _threads: int) -> Solve:
    degrees = np.bincount(edges[:, 0], minlength=nodes)
    values = BETA / degrees[edges[:, 0]]
    matrix = module.csr_matrix((values, (edges[:, 1], edges[:, 0])), shape=(nodes, nodes))
    dead_ends = np.flatnonzero(degrees == 0)

    def solve() -> Any:
        ranks = np.full(nodes, 1 / nodes)
        while True:
            new = matrix @ ranks
            new += (BETA * ranks[dead_ends].sum() + 1 - BETA) / nodes
            ranks -= new
            if np.abs(ranks, out=ranks).sum() <= EPSILON:
                return new
            ranks = new

    return solve


def with_igraph(module: Any, edges: Any, nodes: int, _threads: int) -> Solve:
    graph = module.Graph(n=nodes, edges=edges.tolist(), directed=True)
    # PRPACK has a fixed tolerance of its own, and takes its threads from OMP_NUM_THREADS.
    return lambda: graph.pagerank(damping=BETA)


def with_networkit(module: Any, edges: Any, nodes: int, threads: int) -> Solve:
    module.setNumberOfThreads(threads)
    graph = module.Graph(nodes, directed=True)
    graph.addEdges((edges[:, 0].astype(np.uint64), edges[:, 1].astype(np.uint64)))

    def solve() -> Any:
        # Its defaults are the L2 norm, and dead ends that keep their rank.
        sinks = module.centrality.SinkHandling.DistributeSinks
        ranking = module.centrality.PageRank(graph, damp=BETA, tol=EPSILON, distributeSinks=sinks)
        ranking.norm = module.centrality.Norm.L1_NORM
        return ranking.run()

    return solve


def with_networkx(module: Any, edges: Any, nodes: int, _threads: int) -> Solve:
    graph = module.DiGraph()
    graph.add_nodes_from(range(nodes))
    graph.add_edges_from(edges.tolist())
    # It multiplies the tolerance by the number of nodes.
    return lambda: list(module.pagerank(graph, BETA, max_iter=1000, tol=EPSILON / nodes).values())


def with_graph_tool(module: Any, edges: Any, nodes: int, threads: int) -> Solve:
    module.openmp_set_num_threads(threads)
    graph = module.Graph(directed=True)
    graph.add_vertex(nodes)
    graph.add_edge_list(edges)
    centrality = import_module("graph_tool.centrality")
    return lambda: centrality.pagerank(graph, damping=BETA, epsilon=EPSILON).a.copy()


def with_graphblas(module: Any, edges: Any, nodes: int, threads: int) -> Solve:
    module.ss.config["nthreads"] = threads
    in_links = module.Matrix.from_coo(edges[:, 1], edges[:, 0], True, nrows=nodes, ncols=nodes)
    in_links.wait()
    degrees = np.bincount(edges[:, 0], minlength=nodes)
    scales = module.Vector.from_dense(np.where(degrees > 0, BETA / np.maximum(degrees, 1), 0))
    dead_ends = module.Vector.from_coo(np.flatnonzero(degrees == 0), 1.0, size=nodes)

    def solve() -> Any:
        ranks = module.Vector.from_scalar(1 / nodes, nodes)
        new, shares = module.Vector(float, nodes), module.Vector(float, nodes)
        while True:
            shares << ranks.ewise_mult(scales)
            new[:] = (BETA * (dead_ends.inner(ranks).value or 0) + 1 - BETA) / nodes
            # This semiring reads only the matrix's pattern.
            new(module.binary.plus) << in_links.mxv(shares, module.semiring.plus_second[float])
            ranks(module.binary.minus) << new
            ranks << ranks.apply(module.unary.abs)
            if ranks.reduce().value <= EPSILON:
                return new.to_dense()
            ranks, new = new, ranks

    return solve


LIBRARIES = {
    "SciPy": ("scipy.sparse", with_scipy),
    "GraphBLAS": ("graphblas", with_graphblas),
    "igraph": ("igraph", with_igraph),
    "NetworKit": ("networkit", with_networkit),
    "NetworkX": ("networkx", with_networkx),
    "graph-tool": ("graph_tool", with_graph_tool),
}


def main() -> None:
    name, edges_path, nodes, threads, trials, ranks_path = sys.argv[1:]
    module_name, build = LIBRARIES[name]
    module = import_module(module_name)
    edges = np.load(edges_path)
    start = time.perf_counter()
    solve = build(module, edges, int(nodes), int(threads))
    built = time.perf_counter() - start
    seconds = []
    for _ in range(int(trials)):
        start = time.perf_counter()
        ranks = solve()
        seconds.append(time.perf_counter() - start)
    np.save(ranks_path, ranks.scores() if hasattr(ranks, "scores") else ranks)
    version = import_module(module_name.split(".")[0]).__version__.split()[0]
    solved = statistics.median(seconds[1:])
    print(json.dumps({"build": built, "solve": solved, "version": version}))


if __name__ == "__main__":
    main()
