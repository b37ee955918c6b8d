"""Explains the methods for the page, with the sizes of the largest graph that it shows."""

import math
from collections.abc import Sequence

from .reports import MIB, Report

TERMS = (
    "Each run builds a graph, by generating or reading it, and then solves for the ranks by "
    "iterating. An iteration reads the link matrix and the old ranks, and adds up the new ranks. "
    "To need less room, the new ranks can be cut into k blocks that are computed one at a time. "
    "The methods unblocked, block-stripe and block-based differ in how."
)
COLUMNS = [
    "Top-K is the time to select the best nodes, and ns/edge is the solve's time for one edge in "
    "one iteration.",
    "The bytes read count the matrix and each vector as they are handed to the kernel. The traffic "
    "also has the old ranks that each block or tile fetches through the caches again.",
    "The kernel is the loop over edges. Plain is the textbook's, and csr is the fastest that we "
    "know without blocks. The others cut each block further into tiles, whose sums fit the "
    "processor's cache. Direct adds each edge to its tile at once, binned goes through buffers "
    "that cost memory and save time on large graphs, filter is the scan of block-based, and pull "
    "sums each node's in-links.",
    "The error bound limits the distance to the exact ranks, so it is large after a small, fixed "
    "number of iterations. Verified means that an independent step confirmed the last iteration. "
    "Rough means that it did, but the bound is above 1e-4, so the ranks may be far from right.",
    "A graph whose name starts with like- is a lift: it has many copies of each node of a real "
    "graph, linked so that each keeps its degrees and an equal part of its rank. Its ranks are "
    "thus known in advance, and the distance to them is the true error.",
]
METHODS = [
    [
        "unblocked",
        "There is one block, and one scan of the matrix. In memory the edges are first sorted by "
        "destination. Our build goes through them twice to save memory, and so is slower.",
        "You want a baseline, or the simplest program. It keeps up with block-stripe only while "
        "the ranks fit one core's own cache.",
    ],
    [
        "block-stripe",
        "The matrix is split into k stripes, each with the links that lead into one block. An "
        "iteration reads the matrix once. Ranks on disk are read k times.",
        "Almost always: it is the default. Once the ranks outgrow a core's own cache it saves "
        "time, and once they outgrow the memory it makes the job possible.",
    ],
    [
        "block-based",
        "The matrix stays whole, and is scanned again for each block: k times an iteration.",
        "The ranks outgrow the memory and the matrix cannot be rewritten. It holds the same part "
        "of the ranks as block-stripe, and reads far more.",
    ],
]


def how_many_blocks(reports: Sequence[Report]) -> list[str]:
    pairs = ((run, report) for report in reports for run in report.runs)
    run, report = max(pairs, key=lambda pair: pair[0].settings["nodes"])
    size = run.settings["nodes"] * run.rank_bytes
    in_memory = (
        "With the ranks in memory, use block-stripe. For a graph that you have not timed, leave "
        "the count to --blocks=auto, which chooses by the caches. No count "
        "saves memory. Time is saved by pieces that fit the processor's cache, and the default "
        "loops cut large blocks into such pieces by themselves, so the count matters little "
        "until the blocks are smaller than those pieces."
    )
    caches = report.context.get("caches")
    if isinstance(caches, dict) and isinstance(l2 := caches.get("l2"), int) and l2 > 0:
        in_memory += (
            f" The textbook's loop (--kernel=plain) does not, and wants blocks that fit one core's "
            f"own L2 cache ({l2 / MIB:.3g} MiB here): {math.ceil(size / l2)} or more."
        )
    return [
        f"The largest graph here has {run.settings['nodes']:,} nodes, so one vector of ranks takes "
        f"{size / MIB:.3g} MiB, and one of k blocks a k-th of that.",
        in_memory,
        "With the ranks on disk, take the fewest blocks that fit the memory you have, as "
        "--memory=SIZE does by itself. Each further block reads the old ranks once more, while "
        "the memory that it saves dwindles. The peak is more than one block's ranks, because the "
        "buffers for the matrix grow with the block, and the program itself takes some memory.",
    ]
