"""Programs that were written for a release, and what they pickled, keep working."""

import pickle
import runpy
from pathlib import Path, PurePosixPath

import pytest
from reference import assert_ranks, exact

import pagerank

TESTS = Path(__file__).resolve().parents[1]


def test_a_program_that_uses_every_public_name():
    assert runpy.run_path(TESTS / "released/every_name_5c9a480.py")["drawn"].nodes == 50
    assert runpy.run_path(TESTS / "released/every_name_04edc8d.py")["graph"].nodes == 2


@pytest.mark.parametrize("release", ["5c9a480", "04edc8d"])
@pytest.mark.parametrize(
    ("name", "ids", "kept"),
    [
        ("names", "abc", 3),
        ("numbers", (-5, 7, 9), 3),
        ("objects", ((1,), 2.5, "c"), 3),
        ("top", "abc", 2),
    ],
)
def test_results_that_a_release_pickled(release, name, ids, kept):
    result = pickle.loads((TESTS / "stored" / release / "results.pickle").read_bytes())[name]
    a, b, c = ids
    expected = exact([(a, b), (b, c), (a, c)])
    best = [c, b, a][:kept]
    assert_ranks(result, {own: expected[own] for own in best})
    assert [own for own, _ in result.top()] == best and len(result) == kept
    assert result.converged and result.iterations == len(result.residuals) > 0
    assert "PageRank of" in repr(result)
    assert name != "numbers" or result.verify().verified


@pytest.mark.parametrize("file", ["graphs-v1.pickle", "04edc8d/graphs.pickle"])
@pytest.mark.parametrize(
    ("name", "ids"),
    [
        ("run", (-1, 0, 1)),
        ("numbers", (5, 70, 900)),
        ("names", "abc"),
        ("paths", tuple(map(PurePosixPath, "abc"))),
    ],
)
def test_graphs_pickled_in_version_1(file, name, ids):
    graph = pickle.loads((TESTS / "stored" / file).read_bytes())[name]
    a, b, c = ids
    weight = 1 if name == "run" else 3
    assert_ranks(pagerank.rank(graph), exact([(a, b, weight), (b, c, 1), (a, c, 1)]))
