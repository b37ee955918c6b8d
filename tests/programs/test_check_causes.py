"""Seeded properties of the search for causes, against a PageRank with planted faults."""

import itertools
import random

import numpy as np
import pytest
from planted import as_text, random_edges, student_ranks
from support import checked, write, write_edges

COMBINING = [
    "steps",
    "dead-ends-leak",
    "dead-ends-loop",
    "beta",
    "unused-ids",
    "duplicates",
    "scaled-to-n",
]
READINGS = ["reversed", "undirected", "weights"]
PLANTED = [
    *((cause,) for cause in COMBINING + READINGS),
    *(pair for pair in itertools.combinations(COMBINING, 2) if pair != tuple(COMBINING[1:3])),
    *((cause, "steps") for cause in READINGS),
    ("duplicates", "beta", "dead-ends-leak", "steps"),
]


def with_values(causes, draw):
    values = {
        "steps": draw.randint(1, 5),
        "beta": draw.choice([0.15, 0.5, 0.8, 0.84, 0.9, 0.95]),
        "unused-ids": draw.randrange(2),
    }
    return {cause: values.get(cause) for cause in causes}


def names_of(row):
    return {cause["cause"] for cause in row["causes"]}


@pytest.mark.parametrize("seed", range(2))
def test_each_cause_and_each_pair_is_named_with_its_value(seed):
    draw, edges = random.Random(seed), random_edges(seed)
    planted = [with_values(causes, draw) for causes in PLANTED]
    line = ["{} {}", "{} {:.7g}"][seed]
    files = [write(f"{i}", as_text(student_ranks(edges, f), line)) for i, f in enumerate(planted)]
    largest_id = max(max(edge[:2]) for edge in edges)
    for faults, row in zip(planted, checked(write_edges(edges), files), strict=True):
        if "unused-ids" in faults:
            faults["unused-ids"] += largest_id
        assert row["verdict"] == "explained", faults
        assert {cause["cause"]: cause["value"] for cause in row["causes"]} == faults


@pytest.mark.parametrize("seed", range(3))
def test_rounded_lists_get_their_causes_or_none(seed):
    draw = random.Random(seed)
    edges = random_edges(10 + seed, nodes=[12, 60, 150][seed])
    files = []
    for causes in PLANTED:
        line = draw.choice(["{} {:.2g}", "{} {:.3g}", "{} {:.4f}", "{} {:.6f}", "{} {:.5e}"])
        ranks = student_ranks(edges, with_values(causes, draw))
        files.append(write(f"{len(files)}", as_text(ranks, line, draw.choice([3, 5, 10, 100]))))
    rows = checked(write_edges(edges), files)
    for causes, row in zip(PLANTED, rows, strict=True):
        # A cause may leave no mark on so few digits. Then the others are the whole explanation.
        assert names_of(row) <= set(causes), (causes, row)
        assert row["verdict"] != "right" or row["few_digits"], (causes, row)
    whole = sum(names_of(row) == set(causes) for causes, row in zip(PLANTED, rows, strict=True))
    assert whole >= len(PLANTED) // 3


def unknown_bugs(edges, draw):
    right = student_ranks(edges)
    ids = sorted(right)
    best = sorted(ids, key=right.get, reverse=True)
    victim = draw.randrange(len(ids))
    one_node = np.arange(len(ids)) == victim
    lost = draw.choice([edge for edge in edges if edges.count(edge) == 1 and edge[1] == best[0]])
    return {
        "a lost edge": student_ranks([edge for edge in edges if edge[:2] != lost[:2]]),
        "a node that is never updated": student_ranks(
            edges, bug=lambda old, new: np.where(one_node, old, new)
        ),
        "a node that is cleared": right | {ids[victim]: 0.0},
        "one score off by a thousandth": right | {best[0]: right[best[0]] * 1.001},
        "rounding within the loop": student_ranks(edges, bug=lambda _, new: new.round(4) + 1e-9),
        "a teleport that is too large": student_ranks(
            edges, bug=lambda _, new: new + one_node / 1e3
        ),
        "ids shifted by one": dict(zip(ids, np.roll([right[own] for own in ids], 1), strict=True)),
        "a good node left out": {own: right[own] for own in ids if own != best[3]},
        "the worst nodes instead of the best": {own: right[own] for own in best[-20:]},
        "a stranger among the best": right | {ids[-1] + 1: right[best[1]]},
        "a score that is no number": right | {ids[victim]: float("nan")},
        "a negative score": right | {ids[victim]: -right[ids[victim]]},
        "no step at all": dict.fromkeys(ids, 1 / len(ids)),
        "all zero": dict.fromkeys(ids, 0),
    }


@pytest.mark.parametrize("seed", range(3))
def test_a_bug_outside_the_table_is_wrong_and_gets_no_cause(seed):
    edges = random_edges(20 + seed)
    bugs = unknown_bugs(edges, random.Random(seed))
    line = ["{} {}", "{} {:.6g}", "{} {:.8f}"][seed]
    files = [write(name, as_text(ranks, line)) for name, ranks in bugs.items()]
    verdicts = {row["file"]: row["verdict"] for row in checked(write_edges(edges), files)}
    assert verdicts == dict.fromkeys(bugs, "wrong")


@pytest.mark.parametrize(
    ("flags", "fault", "advice"),
    [
        ("--duplicates=count", "duplicates", "--duplicates=merge"),
        ("--weights", "weights", "weights are ignored"),
        ("--undirected", "undirected", "only one way"),
        ("--reverse", "reversed", "--reverse"),
        ("--beta=0.8", "beta", "--beta=0.85"),
        ("--iterations=3", "steps", "exactly 3 steps"),
    ],
)
def test_a_convention_can_differ_in_the_other_direction(flags, fault, advice):
    edges = random_edges(1)
    graph, plain = write_edges(edges), write("plain", as_text(student_ranks(edges)))
    own = write("own", as_text(student_ranks(edges, {fault: 0.8 if fault == "beta" else 3})))
    right, other = checked(graph, own, plain, flags)
    assert right["verdict"] == "right"
    assert names_of(other) == {fault} and advice in other["causes"][0]["message"]


def test_a_factor_is_named_only_where_nothing_else_fits():
    edges = random_edges(2)
    ranks = {own: rank * 100 for own, rank in student_ranks(edges).items()}
    [row] = checked(write_edges(edges), write("percent", as_text(ranks)))
    [cause] = row["causes"]
    assert cause["cause"] == "factor" and cause["value"] == pytest.approx(100, rel=1e-5)


def test_two_explanations_that_both_fit_give_none():
    edges = [(a, b, 1) for a in range(9) for b in range(9) if (a + 1) % (b + 2) or a == b]
    edges.append((0, 9, 1))  # The one dead end stays last, even if it keeps its rank.
    edges += [(a, 0, 1) for a in range(10, 60)]
    leaked = student_ranks(edges, {"dead-ends-leak": None})
    few, whole = write("few", as_text(leaked, top=1)), write("whole", as_text(leaked))
    undecided, decided = checked(write_edges(edges), few, whole)
    assert undecided["verdict"] == "wrong" and "dead-ends-loop" in undecided["remarks"][0]
    assert names_of(decided) == {"dead-ends-leak"}


def test_causes_are_found_although_the_best_nodes_are_badly_selected():
    edges = random_edges(3)
    lines = as_text(student_ranks(edges, {"steps": 2})).splitlines(keepends=True)
    [row] = checked(write_edges(edges), write("gaps", "".join(lines[:60:2])))
    assert names_of(row) == {"steps"} and "lacks nodes" in row["remarks"][0]
