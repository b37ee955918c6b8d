"""Uses every public name and keyword that the release 04edc8d added to the Python package. It must
pass for ever, so never adapt it to a change. It writes files where it is run."""

import pickle
import warnings
from collections.abc import Mapping
from pathlib import Path

import numpy as np

import pagerank

warnings.simplefilter("error")


def is_one_edge(result, source=0):
    """The source of the only edge has the rank r = (1 - beta r) / 2."""
    return abs(result[source] - 1 / 2.85) < 1e-5


Path("g.csv").write_text("source,target,cost\n0,1,2\n")
for source, keywords in [
    ({0: [1]}, {}),
    ({0: {1: 2.5}}, {}),
    ([(1, 0)], {"reverse": True}),
    (np.array([[0, 1], [0, 0]]), {"matrix": True}),
    ("g.csv", {"weights": "cost"}),
    ([(0, 1)], {"personalize": {0: 1, 1: 1, 7: 1}, "unknown_ids": "ignore"}),
]:
    assert is_one_edge(pagerank.rank(source, **keywords)), keywords

graph = pagerank.Graph([("a", "b")])
assert "a" in graph and "c" not in graph
graph.save("g.stripes", progress=False)
assert is_one_edge(pagerank.rank("g.stripes"), "a")
assert is_one_edge(pagerank.rank(pickle.loads(pickle.dumps(graph))), "a")

result = pagerank.rank(graph)
assert isinstance(result, Mapping) and list(result) == list(result.keys()) == ["a", "b"]
assert dict(result.items()) == result.to_dict() and result.get("c") is None and "a" in result
assert np.asarray(result).tolist() == list(result.values())

assert pagerank.rank(graph, among=["a"]).ids.tolist() == ["a"]
assert pagerank.rank(graph, personalize=["b"], exclude_seeds=True).ids.tolist() == ["a"]
[many] = pagerank.rank_many(graph, [["a"]], among={"a", "b"}, exclude_seeds=True)
assert many.ids.tolist() == ["b"]

try:
    pagerank.rank(graph, beta=2)
except pagerank.Error as error:
    assert error.option == "beta"
else:
    raise AssertionError("beta must be below 1")
