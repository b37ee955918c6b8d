"""Says whether ranks from another program are right, and if not, why."""

from __future__ import annotations

import os
import warnings
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cache
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

from pagerank import _keywords, _native, _options
from pagerank._errors import Error, InputError, InputWarning, printable, warn
from pagerank._graph import Graph
from pagerank._keywords import Unpack
from pagerank._nodes.values import node_values
from pagerank._numbers import floats_of
from pagerank._rank import KEYWORDS, RankCall
from pagerank._watch import Progress, reporting, watching

VERDICTS = ("right", "explained", "wrong", "unreadable")
STOPPING_KEYWORDS = ("epsilon", "norm", "max_iterations", "precision", "checkpoint", "threshold")


@dataclass(frozen=True)
class Cause:
    """Names one reason why ranks differ. `value` is its steps, beta, N or factor, if any."""

    name: str
    value: float | None
    message: str


@dataclass(frozen=True)
class Check:
    """Holds the verdict. It is true only if the ranks are right, and prints as a few lines."""

    verdict: Literal["right", "explained", "wrong", "unreadable"]
    causes: tuple[Cause, ...]
    listed: int
    unknown_ids: int
    few_digits: bool
    worst_error: float | None
    worst_node: Any
    best_agreeing: int
    best: int
    remarks: tuple[str, ...]

    def __bool__(self) -> bool:
        return self.verdict == "right"

    def __str__(self) -> str:
        first: str = self.verdict
        if self.worst_error is not None:
            first += (
                f": the worst error is {self.worst_error:.1e}, at node {self.worst_node!r}, and "
                f"{self.best_agreeing} of the best {self.best} agree"
            )
        sentences = [*(cause.message for cause in self.causes), *self.remarks]
        return "\n- ".join(map(printable, [first, *sentences]))


# The keyword `ranks` of a layout is hidden here. A Graph that is built with it serves instead.
def check(  # type: ignore[misc]
    graph: Any,
    ranks: Any,
    *,
    within: float = 1e-4,
    top: int | Literal["all"] | None = None,
    personalize: Any = None,
    progress: Progress = None,
    **keywords: Unpack[_keywords.Rank],
) -> Check:
    """Holds `ranks` against the PageRank of `graph`, as the command `pagerank check` does.

    `graph` and the keywords are as for `rank`. `ranks` has all nodes or the best, and is never
    rescaled. It is the path of a file, a mapping or a list of (id, score), or an array with a score
    for each of `Graph.ids`. An array that is indexed by the ids themselves serves too.

    The ranks are right if each is within `within` of the exact one, relatively, and no better node
    is missing. `top` demands so many nodes. Where they differ, the result names the known causes.
    """
    given = _options.given(keywords, KEYWORDS)
    for name in STOPPING_KEYWORDS:
        if given.pop(name, None) is not None:
            warn(f"{name} is ignored: ranks are held to the exact ones")
    own = {"within": _options.number("within", within)}
    if top is not None:
        own["top"] = 2**64 - 1 if top == "all" else _options.whole(0)("top", top)
    with reporting(progress) as report:
        job = RankCall(graph, given, None, False, report)
        built = job.graph
        options = job.options | own | built._reading
        options |= _options.parsed(built._layout | given, _options.IN_MEMORY)
        if personalize is not None:
            options["personalize"] = node_values(personalize, job.finder, "personalize")
        if _options.is_path(ranks):
            options["path"] = _options.existing("ranks", ranks)
        else:
            options["scores"] = _scores_of(ranks, built)
        callbacks = (_rereader(graph, given, built), *_id_callbacks(built))
        with watching(report) as watcher:
            found = _native.check(built._native, options, callbacks, watcher)
    node = found["worst_node"]
    found["verdict"] = VERDICTS[found["verdict"]]
    found["causes"] = tuple(Cause(*cause) for cause in found["causes"])
    found["remarks"] = tuple(found["remarks"])
    found["worst_node"] = None if node is None else built.ids[node : node + 1].tolist()[0]
    found["worst_error"] = None if node is None else found["worst_error"]
    return Check(**found)


def _scores_of(ranks: Any, graph: Graph) -> tuple[NDArray[np.uint32], NDArray[np.float64]]:
    """An id that the graph lacks becomes a node past the last."""
    if hasattr(ranks, "items"):
        ranks = list(ranks.items())
    elif not hasattr(ranks, "__array__"):
        ranks = list(ranks)
    ids: Any = graph.ids
    if isinstance(ranks, list) and all(isinstance(pair, tuple | list) for pair in ranks):
        if any(len(pair) != 2 for pair in ranks):
            raise InputError("ranks: each entry of a list must be an id and a score")
        ids, ranks = [own for own, _ in ranks], [score for _, score in ranks]
    scores = floats_of(ranks, "ranks: the scores")
    if scores.ndim == 2 and 1 in scores.shape:
        scores = scores.reshape(-1)
    if ids is graph.ids and scores.shape == (graph.nodes,):
        graph._warn_of_order("ranks")
        return np.arange(graph.nodes, dtype=np.uint32), scores
    if ids is graph.ids and ids.dtype.kind in "iu" and ids.min() >= 0:
        ids = np.arange(len(scores)) if scores.shape == (int(ids.max()) + 1,) else ids
    if scores.shape != (len(ids),):
        raise InputError(
            f"ranks: an array needs a score for each of the {graph.nodes} nodes, and this has the "
            f"shape {scores.shape}; give the best nodes as a dict"
        )
    nodes = graph._ids.places.find_all(ids)
    return np.where(nodes < 0, graph.nodes, nodes).astype(np.uint32), scores


def _id_callbacks(graph: Graph) -> tuple[Callable[[str], int | None] | None, Any]:
    """Where the library has only the nodes' places, a file names them as Python prints them."""
    if graph._ids.are_the_librarys:
        return None, None

    @cache
    def places() -> dict[str, int]:
        return {str(own): place for place, own in enumerate(graph.ids.tolist())}

    return lambda text: places().get(text), lambda node: printable(str(graph.ids[node]))


def _rereader(
    source: Any, given: Mapping[str, Any], graph: Graph
) -> Callable[[bool, bool, bool], _native.Graph | None]:
    def reread(undirected: bool, weights: bool, counts_duplicates: bool) -> _native.Graph | None:
        is_pipe = _options.is_path(source) and not os.path.isfile(source)  # noqa: PTH113
        if isinstance(source, Graph) or is_pipe:
            return None
        keywords = {name: value for name, value in given.items() if name in _options.BUILD}
        if keywords.get("undirected"):
            keywords["undirected"] = undirected
        if weights and not graph._native.weighted:
            keywords["weights"] = True
        if counts_duplicates:
            keywords["duplicates"] = "count"
        try:
            with warnings.catch_warnings():
                warnings.simplefilter("ignore", InputWarning)
                other = Graph(source, **keywords)
        except (Error, TypeError):
            return None
        return other._native if np.array_equal(other.ids, graph.ids) else None

    return reread
