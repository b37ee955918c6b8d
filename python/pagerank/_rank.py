"""Defines the calls that rank a graph."""

from __future__ import annotations

from collections import deque
from collections.abc import Callable, Iterable, Mapping
from functools import partial
from typing import Any, Literal

import numpy as np

from pagerank import _keywords, _native, _options
from pagerank._errors import ConvergenceError, Error, OptionError
from pagerank._graph import Graph
from pagerank._keywords import Unpack
from pagerank._nodes.among import chosen_in, mask_of
from pagerank._nodes.finder import Finder
from pagerank._nodes.values import NodeValues, Queries, node_values
from pagerank._result import Result
from pagerank._short_way import rank_if_tiny
from pagerank._sources.sparse import is_sparse
from pagerank._watch import Progress, Report, reporting, watching

VALUE_KEYWORDS = ("dangling", "start")
KEYWORDS = (*_options.BUILD, *_options.SOLVE, *VALUE_KEYWORDS)
ITERATION_KEYWORDS = {*_options.SOLVE, *VALUE_KEYWORDS} - {"beta", "threshold", "unknown_ids"}


def rank(
    source: Any,
    *,
    personalize: Any = None,
    top: int | Literal["all"] | None = None,
    among: Any = None,
    exclude_seeds: bool = False,
    verify: bool = False,
    progress: Progress = None,
    **keywords: Unpack[_keywords.Rank],
) -> Result:
    """Returns the PageRank of a Graph, or of any source that `Graph` takes, with its keywords.

    The other keywords follow the flags of `pagerank rank`:

    - `personalize`: where teleports lead. It is a dict from ids to values, a list or a set of
      ids, an array with a value for each of `Graph.ids`, or the path of a file. `dangling`, where
      dead ends lead, and `start`, the ranks to start from, take the same or an earlier Result.
    - `beta` or `damping` (0.85): the chance of following a link.
    - `epsilon` or `tolerance` (1e-9): stop when a step moves the ranks by no more than this, in
      the `norm` ("l1"). It is never scaled by the number of nodes.
    - `max_iterations` (1000), or `iterations` for exactly so many of the textbook's steps.
    - `accelerate` (True): the same error bound in less time.
    - `threshold`, such as 1e-4: push from the seeds instead of iterating, which touches only their
      surroundings. The result is rough, holds only the nodes that were reached, and has no value
      above its exact rank.
    - `top`: keep only so many of the best nodes.
    - `among`: keep only these nodes, given as ids, a mask or the path of a file. `exclude_seeds`:
      keep none that teleports lead to. Neither changes a rank.
    - `unknown_ids` ("raise"): "ignore" leaves out the ids in those that the graph lacks.
    - `verify`: check the result at once, and raise Error if that fails.

    Raises ConvergenceError, which holds the result, if `max_iterations` were not enough.
    """
    is_plain = personalize is top is among is progress is None and exclude_seeds is verify is False
    if is_plain and (result := rank_if_tiny(source, keywords)) is not None:
        return result
    with reporting(progress) as report:
        if _options.switch("exclude_seeds", exclude_seeds) and personalize is None:
            raise OptionError("exclude_seeds needs seeds, from personalize", option="exclude_seeds")
        if keywords.get("threshold") is not None and personalize is None:
            raise OptionError("threshold needs seeds, from personalize", option="threshold")
        job = RankCall(source, keywords, top, verify, report)
        job.choose_nodes(among, exclude_seeds)
        if job.pushes:
            seeds = node_values(personalize, job.finder, "personalize")
            return job.pushed(partial(next, iter([seeds]), None), report, 1)[0]
        if personalize is not None:
            job.options["personalize"] = node_values(personalize, job.finder, "personalize")
        with watching(report) as watcher:
            result = job.result_of(_native.solve(job.graph._native, job.options, watcher))
    job.require_convergence([result], result)
    return result


def rank_many(
    graph: Any,
    personalizations: Iterable[Any],
    top: int | Literal["all"] | None = None,
    *,
    among: Any = None,
    exclude_seeds: bool = False,
    verify: bool = False,
    progress: Progress = None,
    **keywords: Unpack[_keywords.Rank],
) -> list[Result]:
    """Returns a Result for each personalization, in order, much sooner than calls of `rank` would.

    `graph` and the keywords are as for `rank`, and each personalization is as its `personalize`.
    They may be the rows of a matrix, dense or sparse. They are taken and swept up to sixteen at a
    time, so a generator may make them. With `top`, each result keeps only its best nodes, and the
    memory stays small however many there are.
    """
    is_one = _options.is_path(personalizations) or isinstance(personalizations, Mapping)
    if is_one and not is_sparse(personalizations):
        raise TypeError("personalizations takes a list of them, such as [{7: 1}, [8, 9]]")
    results: list[Result] = []
    with reporting(progress) as report:
        job = RankCall(graph, keywords, top, verify, report)
        job.choose_nodes(among, _options.switch("exclude_seeds", exclude_seeds))
        queries = Queries(personalizations, job.finder)
        count = queries.count
        if job.pushes:
            return job.pushed(queries.next, report, count)
        with watching(report and (lambda *_: report("ranking", len(results), count))) as watcher:
            _native.solve_many(
                job.graph._native,
                queries.next,
                lambda ranking: results.append(job.result_of(ranking)),
                job.options,
                watcher,
            )
    job.require_convergence(results, results)
    return results


class RankCall:
    """Holds a graph and the options to solve it with, which it checks before the slow build."""

    def __init__(
        self, source: Any, keywords: Mapping[str, Any], top: Any, verify: Any, report: Report | None
    ) -> None:
        given = _options.given(keywords, KEYWORDS)
        self.options = _options.parsed(given, _options.SOLVE)
        self.options.setdefault("accelerate", "iterations" not in given)
        self.pushes = "threshold" in given
        if self.pushes and (idle := [name for name in given if name in ITERATION_KEYWORDS]):
            raise OptionError(
                f"{idle[0]} is for the iteration, which threshold replaces; leave out one of them",
                option=idle[0],
            )
        self._top = None if top is None or top == "all" else _options.whole(0)("top", top)
        self._verify = _options.switch("verify", verify)
        if "iterations" in given and "max_iterations" in given:
            raise OptionError("give iterations or max_iterations, not both")
        if given:
            with watching() as watcher:
                check = _native.check_push_options if self.pushes else _native.check_solve_options
                check(self.options, watcher)
        building = {name: value for name, value in given.items() if name in _options.BUILD}
        self.graph = Graph(source, progress=report, **building)
        self.finder = Finder(self.graph, self.options.get("unknown_ids", False))
        for name in VALUE_KEYWORDS:
            if name in given:
                self.options[name] = node_values(given[name], self.finder, name)

    def choose_nodes(self, among: Any, exclude_seeds: bool) -> None:
        if among is not None and not self.pushes:
            self.options["among"] = mask_of(among, self.finder)
        elif among is not None:  # Making a mask would take longer than a local query.
            chosen = chosen_in(among, self.finder)
            is_mask = chosen.dtype == bool
            self.options |= (
                {"among": chosen} if is_mask else {"among_nodes": np.sort(chosen.astype(np.uint32))}
            )
        if self._top is None and (among is not None or exclude_seeds):
            self._top = self.graph.nodes
        self.options |= {"exclude_seeds": bool(exclude_seeds), "verify": self._verify}
        if self._top is not None:
            self.options["top"] = self._top

    def pushed(
        self, next_seeds: Callable[[], NodeValues | None], report: Report | None, count: int
    ) -> list[Result]:
        results: list[Result] = []
        waiting: deque[NodeValues] = deque()

        def ask() -> NodeValues | None:
            if (seeds := next_seeds()) is not None:
                waiting.append(seeds)
            return seeds

        def take(found: _native.LocalRanking) -> None:
            check = partial(found.verify, self.graph._native, waiting.popleft(), self.options)
            can_check = self._top is None or self._verify
            result = Result._of_push(found, self.graph._ids, check if can_check else None)
            results.append(self._verified(result))

        with watching(report and (lambda *_: report("ranking", len(results), count))) as watcher:
            _native.push_many(self.graph._native, ask, take, self.options, watcher)
        return results

    def _verified(self, result: Result) -> Result:
        if self._verify and not result.verify():
            raise Error(f"verification failed: {result.verify().failure}")
        return result

    def result_of(self, ranking: _native.Ranking) -> Result:
        result = self._verified(Result(ranking, self.graph._ids))
        if self._top is not None:
            result._keep_best(self._top)
        return result

    def require_convergence(self, results: list[Result], returned: Any) -> None:
        failed = [place for place, result in enumerate(results) if not result.converged]
        if not failed or "iterations" in self.options:
            return
        first = results[failed[0]]
        which = f"{len(failed)} of {len(results)}, first number {failed[0]}; "
        error = ConvergenceError(
            f"not converged: {which if returned is results else ''}the residual is "
            f"{first.residuals[-1]:.3g} after {first.iterations} iterations; raise max_iterations "
            "or epsilon, or take this exception's `result` as it is"
        )
        error.result = returned
        raise error
