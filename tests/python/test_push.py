"""Local queries with `threshold`, and rank_matrix."""

import json
import pickle
import subprocess
import sys
import tracemalloc
from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow as pa
import pytest
import scipy.sparse
from reference import SANITIZED, exact, random_edges, run_python

import pagerank

EDGES = random_edges(1, name=lambda node: f"n{node}")


@pytest.fixture
def graph():
    return pagerank.Graph(EDGES, weights=True)


def exact_rows(graph, queries):
    return np.array([[*map(exact(EDGES, personalize=q).get, graph.ids)] for q in queries])


@pytest.mark.parametrize("threshold", [0.05, 1e-3, 1e-12])
def test_values_lie_below_the_exact_ranks_by_the_stated_error(graph, threshold):
    seeds = {"n1": 2, "n7": 1}
    expected = exact(EDGES, personalize=seeds, beta=0.7)
    result = pagerank.rank(graph, personalize=seeds, threshold=threshold, beta=0.7)
    assert all(0 < value <= expected[own] + 1e-14 for own, value in result.items())
    assert sum(expected[own] - result.get(own, 0) for own in expected) == pytest.approx(
        result.error_bound, abs=1e-13
    )
    assert (len(result) < 12) == (threshold == 0.05)
    assert result.verify().verified and result.iterations == 0 and "by push" in repr(result)
    copy = pickle.loads(pickle.dumps(result))
    assert (copy.top(), copy.error_bound) == (result.top(), result.error_bound)


def test_a_full_solve_that_stands_in_keeps_thin_ranks_and_waits_for_slow_ones():
    graph = pagerank.generate(20_000)
    thin = pagerank.rank(graph, personalize=set(range(16_000)), threshold=1e-3)
    assert len(thin) > 19_000 and thin.error_bound < 1e-3
    ring = pagerank.Graph([(node, (node + 1) % 500) for node in range(500)], undirected=True)
    slow = pagerank.rank(ring, personalize=[0], beta=0.9995, threshold=1e-9)
    assert slow.verify() and slow.verify().error_bound < 1e-6


def test_an_exact_result_states_its_bound_too(graph):
    result = pagerank.rank(graph, epsilon=1e-3, accelerate=False)
    distance = sum(abs(rank - result[own]) for own, rank in exact(EDGES).items())
    assert 0 < distance <= result.error_bound < 1e-2


def test_nodes_are_chosen_as_for_a_solve(graph):
    chosen = [f"n{node}" for node in range(20, 0, -1) if f"n{node}" in graph]
    Path("among").write_text("\n".join(chosen))
    whole = pagerank.rank(graph, personalize=["n1"], threshold=1e-4)
    wanted = [(own, value) for own, value in whole.items() if own in chosen and own != "n1"][:3]
    mask = np.repeat(np.isin(graph.ids, chosen), 2)[::2]
    for among in (chosen, mask, "among"):
        keywords = {"threshold": 1e-4, "top": 3, "among": among, "exclude_seeds": True}
        [result] = pagerank.rank_many(graph, [["n1"]], verify=True, **keywords)
        assert list(result.items()) == wanted and result.verify()
    with pytest.raises(pagerank.Error, match="rank with verify=True"):
        pagerank.rank(graph, personalize=["n1"], **keywords).verify()


def test_each_of_many_results_belongs_to_its_query(graph):
    seeds = [graph.ids[place % graph.nodes] for place in range(700)]
    results = pagerank.rank_many(graph, ([seed] for seed in seeds), threshold=0.01, beta=0.3)
    assert [result.ids[0] for result in results] == seeds and results[600].verify()


def test_a_later_query_allocates_nothing_of_the_graphs_size():
    graph = pagerank.generate(200_000, degree=3)
    mask = np.ones(graph.nodes, bool)
    pagerank.rank(graph, personalize=[1], threshold=1e-2)
    tracemalloc.start()
    for among in ([5, 6, 7], mask):
        assert pagerank.rank(graph, personalize=[5], threshold=1e-2, among=among).ids[0] == 5
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < graph.nodes / 4


@pytest.mark.parametrize(
    ("keywords", "message"),
    [
        ({"personalize": None}, "threshold needs seeds"),
        ({"threshold": 0}, "finite and above 0"),
        ({"tolerance": 1e-3}, "epsilon is for the iteration"),
        ({"dangling": [1]}, "dangling is for the iteration"),
        ({"storage": "file"}, "in memory.* leave out threshold="),
    ],
)
def test_push_says_why_it_cannot_serve(keywords, message):
    with pytest.raises(pagerank.OptionError, match=message):
        pagerank.rank([(1, 2)], **{"personalize": [1], "threshold": 1e-4, **keywords})


@pytest.mark.parametrize("keywords", [{}, {"threshold": 1e-12}, {"verify": True}])
def test_a_matrix_has_a_row_for_each_query(graph, keywords):
    ids = ["n3", "n1", "n3", "n22"]
    singles = exact_rows(graph, [{own: 1} for own in ids])
    mixed = [{"n1": 1, "n2": 3}, {"n5": 1}]
    dense = np.array([[query.get(own, 0) for own in graph.ids] for query in mixed])
    for seeds, expected in [
        *((form(ids), singles) for form in (list, tuple, iter, np.array, pd.Series, pa.array)),
        *(
            (form, exact_rows(graph, mixed))
            for form in (mixed, dense, scipy.sparse.coo_array(dense))
        ),
        (None, exact_rows(graph, [{own: 1} for own in graph.ids])),
        ([], np.zeros((0, graph.nodes))),
    ]:
        matrix = pagerank.rank_matrix(graph, seeds, **keywords)
        assert isinstance(matrix, scipy.sparse.csr_array) and matrix.has_canonical_format
        assert matrix.toarray() == pytest.approx(expected, abs=1e-8)
        assert matrix.data.all() and matrix.nnz == (expected > 1e-14).sum()


@pytest.mark.parametrize("keywords", [{}, {"threshold": 1e-12}])
def test_a_matrix_keeps_the_best_chosen_nodes_of_each_row(graph, keywords):
    mask = np.arange(graph.nodes) % 3 != 0
    expected = exact_rows(graph, [{own: 1} for own in graph.ids]) * mask
    np.fill_diagonal(expected, 0)
    matrix = pagerank.rank_matrix(graph, top=2, among=mask, exclude_seeds=True, **keywords)
    found = matrix.toarray()
    assert found == pytest.approx(expected * (found > 0), abs=1e-8)
    assert found.sum(axis=1) == pytest.approx(np.sort(expected)[:, -2:].sum(axis=1), abs=1e-8)


def test_tuples_are_seeds_if_the_graph_has_them():
    graph = pagerank.Graph([((0, 1), 0), (0, 1), (1, 2)])
    assert pagerank.rank_matrix(graph, [(0, 1)]).nnz == 4
    assert pagerank.rank_matrix(graph, [(1, 2)]).nnz == 2


def test_a_matrix_refuses_doubtful_seeds_and_keeps_unconverged_rows(graph):
    for seeds, message in [
        (["n1", "gone"], "'gone' is not in the graph"),
        (np.ones(graph.nodes, bool), "not a mask"),
        (np.arange(graph.nodes) % 2, "not a mask"),
        (pd.DataFrame({"id": ["n1"]}), "one column of ids"),
        (np.ma.array(["n1", "n2"], mask=[0, 1]), "without gaps"),
        (["x" * 300], "is not in the graph"),
        ({"n1"}, "an entry for each row"),
        (scipy.sparse.csr_array((2, graph.nodes)), "personalization 0: it is empty"),
    ]:
        with pytest.raises((pagerank.InputError, TypeError), match=message):
            pagerank.rank_matrix(graph, seeds, unknown_ids="ignore")
    with pytest.raises(pagerank.ConvergenceError, match="1 of 1") as caught:
        pagerank.rank_matrix(graph, ["n1"], max_iterations=2)
    assert caught.value.result.shape == (1, graph.nodes)


@pytest.mark.parametrize("keywords", [{}, {"threshold": 1e-5}])
def test_a_matrix_reports_progress_and_can_be_stopped(keywords):
    said = run_python(f"""
        import pagerank
        def stop(phase, done, total):
            raise KeyboardInterrupt(phase, total)
        try:
            pagerank.rank_matrix(pagerank.generate(50_000), top=1, progress=stop, **{keywords})
        except KeyboardInterrupt as error:
            print(*error.args)
    """)
    assert said == "ranking 50000\n"


@pytest.mark.skipif(SANITIZED, reason="slow, and other tests run the same C++")
def test_the_study_finds_all_of_the_best_once_the_ranks_are_exact():
    pagerank.generate(200, model="web").save("g.txt")
    script = Path(__file__).resolve().parents[2] / "scripts/push_study.py"
    subprocess.run([sys.executable, script, "g.txt", "--out=p"], capture_output=True, check=True)
    points = json.loads(Path("p/push.json").read_text())[0]["points"]
    assert points[0]["share"] < points[-1]["share"] == 1 and Path("p/push.png").exists()
