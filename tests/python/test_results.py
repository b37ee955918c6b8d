"""What rank, rank_many and generate give."""

import doctest
import pickle
import random
import re
from collections.abc import Mapping
from decimal import Decimal
from pathlib import Path

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from reference import assert_ranks, exact, pairs_of, random_edges

import pagerank

EDGES = pairs_of(random_edges(1, lambda node: 3 * node))


def test_a_result_agrees_with_itself_and_the_exact_ranks():
    expected = exact(EDGES)
    result = pagerank.rank(EDGES)
    assert result.ids.tolist() == sorted(expected) and result.ids.dtype == np.int64
    assert result.ranks == pytest.approx([expected[own] for own in result.ids], abs=1e-8)
    assert [own for own, _ in result.top(3)] == sorted(expected, key=expected.get)[:-4:-1]
    assert dict(result.top(999)) == result.to_dict()
    assert result.converged and result.residuals[-1] <= 1e-9 < result.residuals[0]
    assert result.iterations == len(result.residuals) and len(result) == len(expected)
    check = result.verify()
    assert check and check.error_bound < 1e-8
    assert_ranks(result, expected, check.error_bound + 1e-14)
    assert not result.ranks.flags.writeable and not result.ids.flags.writeable


@pytest.mark.parametrize("name", [int, str, lambda node: (node,), lambda node: node - 9])
def test_node_values_in_every_form(name):
    pairs = pairs_of(random_edges(2, name))
    graph = pagerank.Graph(pairs)
    values = {pairs[0][0]: 1, pairs[5][0]: 3}
    expected = exact(pairs, personalize=values)
    dense = np.array([values.get(own, 0) for own in graph.ids.tolist()])
    for form in [values, pd.Series(values), dense]:
        assert_ranks(pagerank.rank(graph, personalize=form), expected)
    for form in [list, set, tuple, iter]:
        result = pagerank.rank(graph, personalize=form(values))
        assert_ranks(result, exact(pairs, personalize=dict.fromkeys(values, 1)))
    result = pagerank.rank(graph, dangling=values, beta=0.5, epsilon=1e-13)
    assert_ranks(result, exact(pairs, beta=0.5, dangling=values), 1e-12)
    for source in [graph, pairs]:
        assert pagerank.rank(source, dangling=values, beta=0.5, start=result).iterations == 1


@pytest.mark.parametrize("name", [int, str, lambda node: (node, 0), lambda node: 2**64 - 1 - node])
@pytest.mark.parametrize("form", ["whole", "pickled", "cut"])
def test_a_result_is_a_mapping_and_an_array(name, form):
    graph = nx.DiGraph(pairs_of(random_edges(1, name)))
    expected = nx.pagerank(graph, tol=1e-13, max_iter=999)
    result = pagerank.rank(list(graph.edges), top=99 if form == "cut" else None)
    result = pickle.loads(pickle.dumps(result)) if form == "pickled" else result
    assert isinstance(result, Mapping) and result in {result} and result == result.to_dict()
    assert result != pickle.loads(pickle.dumps(result))
    nx.set_node_attributes(graph, result, "pr")
    for found in (dict(result), dict(result.items()), dict(graph.nodes(data="pr"))):
        assert_ranks(found, expected)
    assert pd.Series(result).to_dict() == pytest.approx(expected, abs=1e-8)
    pages = pd.DataFrame(index=pd.Series(expected).index[::-1])
    assert pages.assign(pr=result).pr.to_dict() == pytest.approx(expected, abs=1e-8)
    best = max(expected, key=expected.get)
    assert result.ids[np.argsort(result)[-1]] == max(result, key=result.get) == best
    assert np.sum(result) == pytest.approx(1) == sum(result.values())
    assert np.array(result).flags.writeable and np.asarray(result, "f4").dtype == "f4"
    for absent in (name(77), "1.5", 1.5, None, -1, 2**70, float("nan")):
        assert absent not in result and result.get(absent) is None
    with pytest.raises(KeyError):
        result[name(77)]
    with pytest.raises(TypeError):
        result["new"] = 1


def test_ids_are_found_as_in_a_dict():
    graph = pagerank.Graph(EDGES)
    assert all(own in graph for own in (3, 3.0, np.uint8(3), np.float32(3), Decimal(3)))
    assert not any(own in graph for own in (4, "3", 3.5, (3,), None))


@pytest.mark.parametrize("name", [int, str, lambda node: (node,), lambda node: node - 9])
@pytest.mark.parametrize("hold", [list, nx.DiGraph])
def test_a_warm_start_after_nodes_have_come_and_gone(name, hold):
    before = pairs_of(random_edges(5, name, 300, 1500))
    gone = before[0][0]
    grown = [*before, (before[9][1], name(999))]
    old = pagerank.rank(hold(before))
    for after in (grown, [pair for pair in grown if gone not in pair]):
        cold, warm = (
            pagerank.rank(hold(after), start=start, accelerate=False) for start in (None, old)
        )
        assert_ranks(warm, exact(after))
        assert warm.residuals[0] < cold.residuals[0] / 5
    with pytest.raises(pagerank.InputError, match="start: none of its ids"):
        pagerank.rank([("x", "y")], start=old)


def test_fixed_iterations_are_the_textbooks():
    # The worked example of docs/algorithms.md.
    edges = [(0, 1), (0, 2), (0, 3), (1, 0), (2, 3), (3, 0), (3, 1)]
    result = pagerank.rank(edges, iterations=1, blocks=2, kernel="plain", storage="file")
    assert result.ranks[:2] == pytest.approx([0.35625, 0.21458], abs=1e-5)
    assert not result.converged


def test_it_accelerates_by_default():
    graph = pagerank.generate(5000, model="web")
    assert pagerank.rank(graph).iterations < pagerank.rank(graph, accelerate=False).iterations / 2


def test_no_convergence_is_never_silent():
    with pytest.raises(pagerank.ConvergenceError, match="after 3 iterations") as raised:
        pagerank.rank(EDGES, max_iterations=3)
    kept = pickle.loads(pickle.dumps(raised.value)).result
    assert not kept.converged and "not converged" in repr(kept)
    with pytest.raises(pagerank.ConvergenceError, match="7 of 8, first number 1") as raised:
        pagerank.rank_many([(0, 0), (1, 2), (2, 1)], [[0]] + [[1]] * 7, max_iterations=2, start=[0])
    assert [result.converged for result in raised.value.result] == [True] + [False] * 7


@pytest.mark.parametrize("accelerate", [False, True])
def test_rank_many_gives_each_its_own_ranks(accelerate):
    edges = random_edges(3, str)
    draw = random.Random(1)
    wishes = [{draw.choice(edges)[0]: draw.random() for _ in range(3)} for _ in range(35)]
    keywords = {"weights": True, "accelerate": accelerate}
    results = pagerank.rank_many(edges, iter(wishes), **keywords)
    tops = pagerank.rank_many(edges, wishes, 4, verify=True, **keywords)
    for wish, result, best in zip(wishes, results, tops, strict=True):
        assert_ranks(result, exact(edges, personalize=wish))
        assert result.verify() and best.verify()
        assert best.top() == result.top(4) == list(best.to_dict().items())
    assert pagerank.rank_many(edges, [], **keywords) == []


def test_rank_many_converges_where_its_legs_do_not():
    draw = np.random.default_rng(39)
    columns = (*draw.integers(0, 60, (2, 180)), 10 ** draw.uniform(-4, 4, 180))
    edges = list(zip(*(column.tolist() for column in columns), strict=True))
    result = pagerank.rank_many(columns, [[59]] * 16, beta=0.99)[0]
    assert_ranks(result, exact(edges, beta=0.99, personalize={59: 1}), 1e-7)


def test_rank_many_takes_rows_of_an_array():
    graph = pagerank.Graph(EDGES)
    results = pagerank.rank_many(graph, np.eye(graph.nodes))
    for own, result in zip(graph.ids.tolist(), results, strict=True):
        assert_ranks(result, exact(EDGES, personalize={own: 1}))


def test_a_pickled_or_cut_result_keeps_what_it_can():
    result = pagerank.rank(EDGES)
    copy = pickle.loads(pickle.dumps(result))
    assert (copy.to_dict(), copy.top(99), repr(copy)) == (
        result.to_dict(),
        result.top(99),
        repr(result),
    )
    cut = pagerank.rank(EDGES, top=2)
    assert len(cut) == 2 and f"the best 2 of {len(result)} nodes" in repr(cut)
    with pytest.raises(pagerank.Error, match="verify=True"):
        cut.verify()


def test_ids_stay_text_where_they_are_shown():
    result = pagerank.rank([("a", "<b>\x1b[2J")])
    assert "0.649123" in repr(result) and "\x1b" not in repr(result)
    assert "&lt;b&gt;" in result._repr_html_() and "<b>" not in result._repr_html_()


def test_generate_follows_its_keywords():
    graph = pagerank.generate(1e3, degree=4)
    assert (graph.nodes, graph.edges, graph.dead_ends) == (1000, 4000, 0)
    assert 400 < pagerank.generate(1000, dead_ends=0.5).dead_ends < 600
    first, again, other = (pagerank.rank(pagerank.generate(99, seed=seed)) for seed in (1, 1, 2))
    assert first.to_dict() == again.to_dict() != other.to_dict()


def test_generate_lifts_any_source(tmp_path):
    links = [("a", "b", 2.0), ("a", "c", 1.0), ("b", "c", 1.0)]
    path = tmp_path / "links.txt"
    path.write_text("".join(f"{a} {b} {weight}\n" for a, b, weight in links))
    graph = pagerank.Graph(links, weights=True)
    # Per unit of what each node gets by jumps, b gets 2/3 of a's, and c the rest and all of b's.
    b = 1 + 0.85 * 2 / 3
    exact = np.array([1, b, 1 + 0.85 * (1 / 3 + b)])
    for like, keywords in ((graph, {}), (links, {"weights": True}), (path, {"weights": True})):
        lift = pagerank.generate(100, like=like, blocks=4, threads=1, **keywords)
        result = pagerank.rank(lift, verify=True)
        assert result.ranks == pytest.approx(np.tile(exact / exact.sum() / 33, 33), rel=1e-6)
        assert "rounded to 99" in lift.summary
    with pytest.raises(pagerank.OptionError, match="degree= cannot apply to like="):
        pagerank.generate(like=graph, degree=3)
    with pytest.raises(TypeError, match="weights"):
        pagerank.generate(100, weights=True)


def test_the_examples_show_real_output(tmp_path, monkeypatch):
    root = Path(__file__).parents[2]
    manual = (root / "README.md").read_text() + (root / "docs/python.md").read_text()
    links = re.search(r"printf '(.*)' > links.csv", manual)[1]
    (tmp_path / "links.csv").write_text(links.replace("\\n", "\n"))
    monkeypatch.chdir(tmp_path)
    examples = "\n".join(re.findall(r"```pycon\n(.*?)```", manual, re.DOTALL))
    for text in [examples, pagerank.__doc__]:
        test = doctest.DocTestParser().get_doctest(text, {}, "examples", None, 0)
        said = []
        outcome = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS).run(test, out=said.append)
        assert outcome.attempted and not outcome.failed, "".join(said)
