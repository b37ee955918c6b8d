"""The page's words on the methods, with the sizes of the largest graph that it shows."""

import math
from collections.abc import Sequence

from .reports import MIB, Report

TERMS = (
    "An iteration reads the link matrix and the old ranks, and adds up the new ranks. "
    "To need less room, the new ranks can be cut into k blocks that are computed one at a time."
)
KERNELS = (
    "The kernel is the loop over edges. Plain is the textbook's. Of the tuned ones, csr has no "
    "blocks at all, and the others cut every block further into tiles that fit the processor's "
    "cache. ns/edge is the solve's time for one edge in one iteration."
)


METHODS = [
    [
        "unblocked",
        "One block, and one scan of the matrix.",
        "The ranks fit the processor's cache, so that blocks have nothing to save.",
    ],
    [
        "block-stripe",
        "The matrix is split into k stripes, one for each block. An iteration reads the "
        "matrix once. Ranks on disk are read k times.",
        "The ranks outgrow the cache, where blocks save time, or the memory, where they "
        "make the job possible. It is the default.",
    ],
    [
        "block-based",
        "The matrix stays whole, and is scanned again for each block: k times an iteration.",
        "The ranks outgrow the memory and the matrix cannot be rewritten. It saves the same "
        "memory as block-stripe, and reads far more.",
    ],
]


def how_many_blocks(reports: Sequence[Report]) -> list[str]:
    pairs = ((run, report) for report in reports for run in report.runs)
    run, report = max(pairs, key=lambda pair: pair[0].settings["nodes"])
    size = run.settings["nodes"] * run.rank_bytes
    in_memory = (
        "With the ranks in memory, leave the count to --blocks=auto. The tuned kernels make their "
        "own tiles, so a few blocks or a few dozen take much the same time, and none save memory."
    )
    caches = report.context.get("caches")
    if isinstance(caches, dict) and isinstance(l2 := caches.get("l2"), int) and l2 > 0:
        in_memory += (
            f" The plain kernel wants blocks that fit the cache of one core ({l2 / MIB:.3g} MiB "
            f"here), which for this graph means {math.ceil(size / l2)} or more."
        )
    return [
        f"The largest graph here has {run.settings['nodes']:,} nodes, so one vector of ranks takes "
        f"{size / MIB:.3g} MiB, and one of k blocks a k-th of that.",
        in_memory,
        "With the ranks on disk, take the fewest blocks that fit the memory you have, as "
        "--memory=SIZE does by itself. Each further block reads the old ranks once more, while "
        "the memory that it saves dwindles: the program and its buffers need some 20 MiB anyway.",
    ]
