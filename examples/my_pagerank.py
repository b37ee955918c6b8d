"""A PageRank to start from. Change it, and let the benchmark check and time it:

bench_pagerank --program='mine=python3 my_pagerank.py {graph} {nodes} {beta} {epsilon}'
"""

import sys
import time
from pathlib import Path


def read_links(path: Path, nodes: int) -> list[list[int]]:
    """Each line of the file is an edge, and the ids run from 0 to nodes - 1."""
    links: list[list[int]] = [[] for _ in range(nodes)]
    with path.open() as lines:
        for line in lines:
            source, target = line.split()
            links[int(source)].append(int(target))
    return links


def pagerank(links: list[list[int]], beta: float, epsilon: float) -> list[float]:
    nodes = len(links)
    ranks = [1 / nodes] * nodes
    while True:
        sums = [0.0] * nodes
        for rank, targets in zip(ranks, links, strict=True):
            share = beta * rank / len(targets) if targets else 0
            for target in targets:
                sums[target] += share
        # What no link has carried, the teleports and the dead ends' rank, goes to all nodes.
        rest = (1 - sum(sums)) / nodes
        old, ranks = ranks, [value + rest for value in sums]
        if sum(abs(new - before) for new, before in zip(ranks, old, strict=True)) <= epsilon:
            return ranks


def main() -> None:
    path, nodes, beta, epsilon = sys.argv[1:]
    links = read_links(Path(path), int(nodes))
    start = time.perf_counter()
    ranks = pagerank(links, float(beta), float(epsilon))
    print(f"solve_seconds={time.perf_counter() - start}", file=sys.stderr)
    print("\n".join(f"{node} {rank}" for node, rank in enumerate(ranks)))


if __name__ == "__main__":
    main()
