#!/usr/bin/env python3
"""Draws time against the share of the true best nodes, for push and for solves that stop early."""

import argparse
import json
import statistics
import time
from pathlib import Path
from typing import Any

from pagerank_tools.shell import CHECKOUT, require, run_main, write_file

TOP = 32
SEEDS = 256
WAYS = {
    "threshold": ("push", (1e-3, 1e-4, 1e-5, 1e-6, 1e-7)),
    "epsilon": ("a solve that stops early", (1e-1, 1e-4, 1e-9)),
}


def measure(path: Path) -> dict[str, Any]:
    import numpy as np

    import pagerank

    graph = pagerank.Graph(path)
    seeds = np.random.default_rng(1).choice(graph.ids, min(SEEDS, graph.nodes), replace=False)
    best = pagerank.rank_matrix(graph, seeds, 8 * TOP, epsilon=1e-12)
    # A node that ties with the last of the true best is as good as that one.
    is_best = best.copy()
    for row in np.split(is_best.data, is_best.indptr[1:-1]):
        row[:] = row >= np.sort(row)[-TOP:][0] * (1 - 1e-6)
    wanted = np.minimum(np.diff(best.indptr), TOP).sum()
    points = []
    for keyword, (_, values) in WAYS.items():
        for value in values:
            options: dict[str, Any] = {keyword: value}
            seconds = []
            for _ in range(3):  # The median leaves out the making of the out-links.
                start = time.perf_counter()
                found = pagerank.rank_matrix(graph, seeds, TOP, **options)
                seconds.append((time.perf_counter() - start) / len(seeds))
            share = is_best.multiply(found > 0).sum() / wanted
            points.append({**options, "seconds": statistics.median(seconds), "share": share})
    return {"graph": path.name.split(".")[0], "edges": graph.edges, "points": points}


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("graphs", type=Path, nargs="+", help="one to three files")
    parser.add_argument("--out", type=Path, default=CHECKOUT / "results/local/push")
    arguments = parser.parse_args()
    if len(arguments.graphs) > 3:
        parser.error("give at most three graphs")
    require("numpy", "scipy", "matplotlib", "pagerank")
    from pagerank_tools.style import legend_below, literal, look, new_figure, save

    studies = list(map(measure, arguments.graphs))
    write_file(arguments.out / "push.json", json.dumps(studies, indent=1).encode())
    figure, panels = new_figure(f"Finding the best {TOP} nodes for a seed", len(studies))
    for study, axes in zip(studies, panels, strict=True):
        for index, (keyword, (name, _)) in enumerate(WAYS.items()):
            own = [point for point in study["points"] if keyword in point]
            places = [(point["seconds"] * 1e3, point["share"] * 100) for point in own]
            axes.plot(*zip(*places, strict=True), label=f"{name}, by {keyword}", **look(index))
            for point, place in zip(own, places, strict=True):
                label = f"{point[keyword]:.0e}".replace("-0", "-")
                axes.annotate(
                    label,
                    place,
                    (0, 6 - 32 * index),
                    textcoords="offset points",
                    rotation=90,
                    ha="center",
                    color=look(index)["color"],
                    fontsize=8,
                )
        axes.set(
            title=literal(study["graph"]), xscale="log", ylim=(0, 115), yticks=range(0, 101, 20)
        )
        axes.set(xlabel="ms a query, log scale", ylabel="% of the true best found")
    legend_below(figure, panels[0])
    save(figure, arguments.out / "push")
    return 0


if __name__ == "__main__":
    run_main(main)
