"""Times one library on one graph. peers.py starts this afresh for each sample, so that no
library's idle threads disturb another's.

Usage: python -m pagerank_tools.library_peers NAME TASK EDGES.npy NODES THREADS TRIALS RANKS.npy

The task "solve" times the solve on a graph that is built already. "from-array", "from-csr" and
"from-list" time the whole way to the ranks, from an array of edges, a SciPy matrix or a list of
pairs.
"""

import json
import os
import statistics
import sys
import time
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from importlib import import_module
from itertools import chain
from operator import matmul
from pathlib import Path
from typing import Any

import numpy as np

BETA = 0.85
EPSILON = 1e-9
Solve = Callable[[], Any]


@dataclass(frozen=True)
class Given:
    """`source` is an array of shape (E, 2), a list of pairs, or a CSR matrix of ones with a row for
    each source. What a library needs in another form is converted within its time.
    """

    source: Any
    nodes: int
    threads: int
    solves_once: bool

    @property
    def is_matrix(self) -> bool:
        return not isinstance(self.source, np.ndarray | list)

    def ends(self) -> tuple[Any, Any]:
        if isinstance(self.source, list):  # This is twice as fast as np.array().
            flat = np.fromiter(chain.from_iterable(self.source), np.int64, 2 * len(self.source))
            return flat[0::2], flat[1::2]
        if not self.is_matrix:
            return self.source[:, 0], self.source[:, 1]
        return np.repeat(np.arange(self.nodes), np.diff(self.source.indptr)), self.source.indices

    def pairs(self) -> Iterable[tuple[int, int]]:
        if isinstance(self.source, list):
            return self.source
        return zip(*(column.tolist() for column in self.ends()), strict=True)


def matrix_of(sparse: Any, rows: Any, columns: Any, nodes: int) -> Any:
    return sparse.csr_matrix((np.ones(len(rows)), (rows, columns)), shape=(nodes, nodes))


def with_ours(module: Any, given: Given) -> Solve:
    nodes = None if given.is_matrix else range(given.nodes)
    graph = module.Graph(given.source, nodes=nodes, threads=given.threads)
    return lambda: module.rank(graph, beta=BETA, epsilon=EPSILON).ranks


def with_mkl(module: Any, given: Given) -> Solve:
    module.mkl_set_num_threads(given.threads)
    return with_scipy(import_module("scipy.sparse"), given, module.dot_product_mkl)


def with_scipy(module: Any, given: Given, multiply: Callable[[Any, Any], Any] = matmul) -> Solve:
    nodes = given.nodes
    links = given.source if given.is_matrix else matrix_of(module, *given.ends(), nodes)
    degrees = np.diff(links.indptr)
    scales = BETA / np.maximum(degrees, 1)
    dead_ends = np.flatnonzero(degrees == 0)
    # Rows of in-links make a step a little faster, but one solve does not repay sorting them.
    matrix = links.T if given.solves_once else links.T.tocsr()

    def solve() -> Any:
        ranks = np.full(nodes, 1 / nodes)
        while True:
            new = multiply(matrix, ranks * scales)
            new += (BETA * ranks[dead_ends].sum() + 1 - BETA) / nodes
            ranks -= new
            if np.abs(ranks, out=ranks).sum() <= EPSILON:
                return new
            ranks = new

    return solve


def with_igraph(module: Any, given: Given) -> Solve:
    graph = module.Graph(n=given.nodes, edges=given.pairs(), directed=True)
    # PRPACK has a fixed tolerance of its own, and takes its threads from OMP_NUM_THREADS.
    return lambda: graph.pagerank(damping=BETA)


def with_networkit(module: Any, given: Given) -> Solve:
    module.setNumberOfThreads(given.threads)
    graph = module.Graph(given.nodes, directed=True)
    graph.addEdges(tuple(column.astype(np.uint64) for column in given.ends()))

    def solve() -> Any:
        # NetworKit's defaults are the L2 norm, and dead ends that keep their rank.
        sinks = module.centrality.SinkHandling.DistributeSinks
        ranking = module.centrality.PageRank(graph, damp=BETA, tol=EPSILON, distributeSinks=sinks)
        ranking.norm = module.centrality.Norm.L1_NORM
        ranking.run()
        return ranking.scores() if given.solves_once else ranking

    return solve


def with_networkx(module: Any, given: Given) -> Solve:
    graph = module.DiGraph()
    graph.add_nodes_from(range(given.nodes))
    graph.add_edges_from(given.pairs())
    # NetworkX multiplies the tolerance by the number of nodes.
    return lambda: module.pagerank(graph, BETA, max_iter=1000, tol=EPSILON / given.nodes)


def with_rustworkx(module: Any, given: Given) -> Solve:
    graph = module.PyDiGraph()
    graph.add_nodes_from(range(given.nodes))
    pairs = given.pairs()
    graph.extend_from_edge_list(pairs if isinstance(pairs, list) else list(pairs))
    # rustworkx multiplies the tolerance by the number of nodes.
    return lambda: module.pagerank(graph, alpha=BETA, max_iter=1000, tol=EPSILON / given.nodes)


def with_graph_tool(module: Any, given: Given) -> Solve:
    module.openmp_set_num_threads(given.threads)
    graph = module.Graph(directed=True)
    graph.add_vertex(given.nodes)
    is_array = isinstance(given.source, np.ndarray)
    graph.add_edge_list(given.source if is_array else np.column_stack(given.ends()))
    centrality = import_module("graph_tool.centrality")
    return lambda: centrality.pagerank(graph, damping=BETA, epsilon=EPSILON).a.copy()


def with_graphblas(module: Any, given: Given) -> Solve:
    module.ss.config["nthreads"] = given.threads
    nodes, source = given.nodes, given.source
    if not given.is_matrix:
        sources, targets = given.ends()
        links = module.Matrix.from_coo(sources, targets, True, nrows=nodes, ncols=nodes)
        degrees = np.bincount(sources, minlength=nodes)
    else:
        links = module.Matrix.from_csr(source.indptr, source.indices, True, ncols=nodes)
        degrees = np.diff(source.indptr)
    in_links = links.T.new()
    in_links.wait()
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


OURS = "ours, from Python"
LIBRARIES = {
    OURS: ("pagerank", with_ours),
    "SciPy": ("scipy.sparse", with_scipy),
    "MKL": ("sparse_dot_mkl", with_mkl),
    "GraphBLAS": ("graphblas", with_graphblas),
    "igraph": ("igraph", with_igraph),
    "NetworKit": ("networkit", with_networkit),
    "rustworkx": ("rustworkx", with_rustworkx),
    "NetworkX": ("networkx", with_networkx),
    "graph-tool": ("graph_tool", with_graph_tool),
}


def array_of(ranks: Any) -> Any:
    if hasattr(ranks, "scores"):
        return ranks.scores()
    return [rank for _, rank in sorted(ranks.items())] if hasattr(ranks, "items") else ranks


def main() -> None:
    name, task, edges_path, nodes, threads, trials, ranks_path = sys.argv[1:]
    module_name, build = LIBRARIES[name]
    # Pip puts MKL where its wrapper does not look.
    for library in Path(sys.prefix, "lib").glob("libmkl_rt.*"):
        os.environ.setdefault("MKL_RT", str(library))
    module = import_module(module_name)
    source = np.load(edges_path).astype(np.int64)
    if task == "from-csr":
        source = matrix_of(import_module("scipy.sparse"), source[:, 0], source[:, 1], int(nodes))
    elif task == "from-list":
        source = list(zip(*source.T.tolist(), strict=True))
    given = Given(source, int(nodes), int(threads), solves_once=task != "solve")
    work: Solve = (lambda: build(module, given)()) if given.solves_once else build(module, given)
    seconds = []
    for _ in range(int(trials)):
        start = time.perf_counter()
        ranks = work()
        seconds.append(time.perf_counter() - start)
    np.save(ranks_path, array_of(ranks))
    version = import_module(module_name.split(".")[0]).__version__.split()[0]
    # The first trial is a warm-up, which also takes whatever a library imports or compiles late.
    print(json.dumps({"seconds": statistics.median(seconds[1:]), "version": version}))


if __name__ == "__main__":
    main()
