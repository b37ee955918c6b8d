"""A student's PageRank, with any fault that one asks for. It shares nothing with our solver."""

import random

import numpy as np


def random_edges(seed, nodes=120, stride=2):
    """Skewed, with dead ends, repeated edges, weights, and gaps between the ids."""
    draw = random.Random(seed)
    ids = [1 + stride * node + draw.randrange(stride) for node in range(nodes)]
    sources = draw.sample(ids, nodes * 4 // 5)
    edges = [
        (draw.choice(sources), ids[int(nodes * draw.random() ** 2)], draw.randint(1, 9))
        for _ in range(5 * nodes)
    ]
    return edges + draw.sample(edges, nodes // 4)


def student_ranks(edges, faults=(), bug=None, beta=0.85):
    """`faults` maps names of causes to their values. `bug(old, new)` may spoil each step."""
    faults = dict(faults)
    if "reversed" in faults:
        edges = [(target, source, weight) for source, target, weight in edges]
    if "undirected" in faults:
        edges = edges + [(b, a, weight) for a, b, weight in edges if a != b]
    if "weights" not in faults:
        pairs = [(source, target) for source, target, _ in edges]
        edges = [(*pair, 1) for pair in (pairs if "duplicates" in faults else set(pairs))]
    used = sorted({own for edge in edges for own in edge[:2]})
    place = {own: index for index, own in enumerate(used)}
    count = used[-1] + faults["unused-ids"] if "unused-ids" in faults else len(used)
    links = np.zeros((count, count))
    for source, target, weight in edges:
        links[place[target], place[source]] += weight
    dead = links.sum(axis=0) == 0
    if "dead-ends-loop" in faults:
        links[dead, dead] = 1
    elif "dead-ends-leak" not in faults:
        links[:, dead] = 1
    links /= np.maximum(links.sum(axis=0), 1)
    beta = faults.get("beta", beta)
    ranks = np.full(count, 1 / count)
    for _ in range(faults.get("steps", int(30 / (1 - beta)))):
        new = beta * (links * ranks).sum(axis=1) + (1 - beta) / count
        ranks = bug(ranks, new) if bug else new
    scale = count if "scaled-to-n" in faults else 1
    return {own: float(ranks[place[own]] * scale) for own in used}


def best_first(ranks, top=None):
    return sorted(ranks.items(), key=lambda entry: -entry[1])[:top]


def as_text(ranks, line="{} {}", top=None):
    return "".join(line.format(own, rank) + "\n" for own, rank in best_first(ranks, top))
