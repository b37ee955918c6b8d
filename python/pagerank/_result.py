"""Holds the ranks of one solve, and shows them under the user's ids."""

import html
import sys
from collections.abc import Callable, ItemsView, Iterator, Mapping, ValuesView
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from pagerank import _native, _options
from pagerank._errors import Error, printable, warn
from pagerank._nodes.ids import Ids, Places
from pagerank._watch import watching

SHOWN_ROWS = 10


class Verification(NamedTuple):
    """Holds the result of one checking step, which shares no code with the solver.

    Its truth value is that of `verified`.
    """

    verified: bool
    error_bound: float
    """The L1 distance to the exact ranks is at most this."""
    rank_sum: float
    failure: str

    def __bool__(self) -> bool:
        return self.verified


def _frozen(array: NDArray[Any]) -> NDArray[Any]:
    array.flags.writeable = False
    return array


class _Items(ItemsView[Any, float]):
    _mapping: "Result"

    def __iter__(self) -> Iterator[tuple[Any, float]]:
        return zip(self._mapping, self._mapping.values(), strict=True)


class _Values(ValuesView[float]):
    _mapping: "Result"

    def __iter__(self) -> Iterator[float]:
        ranks: list[float] = self._mapping.ranks.tolist()
        return iter(ranks)


class Result(Mapping[Any, float]):
    """A Result maps your ids to their ranks, read-only. NumPy takes it as the array `ranks`.

    `rank` and `rank_many` make it, and it can be pickled.
    """

    residuals: NDArray[np.float64]
    """Each residual says how far an iteration moved the ranks."""
    converged: bool
    """This is true if the last residual is within epsilon."""
    error_bound: float | None = None
    """The L1 distance of all values to the exact ranks is at most this, and with `threshold` it is
    just this. Results that were pickled before this field existed have None.
    """
    _check: Callable[[_native.Watcher], tuple[bool, float, float, str]] | None = None

    def __init__(self, ranking: _native.Ranking, ids: Ids) -> None:
        self._ranking: _native.Ranking | None = ranking
        self._ids = ids
        self._nodes = ids.count
        self._verification: Verification | None = None
        self.residuals = _frozen(ranking.residuals())
        self.converged = ranking.converged
        self.error_bound = ranking.error_bound

    @classmethod
    def _of_push(cls, found: _native.LocalRanking, ids: Ids, check: Any) -> "Result":
        result = cls.__new__(cls)
        nodes, ranks = found.best()
        result.ids, result.ranks = _frozen(ids.array[nodes]), _frozen(ranks)
        result.residuals, result.converged = _frozen(np.empty(0)), True
        result._ranking, result._verification, result._check = None, None, check
        result._nodes, result.error_bound = ids.count, found.error
        return result

    @cached_property
    def ranks(self) -> NDArray[np.float64]:
        """Lists the ranks in the order of `ids`. With `top=k` they are the best k, best first."""
        assert self._ranking
        return _frozen(self._ranking.ranks())

    @cached_property
    def ids(self) -> NDArray[Any]:
        """Lists the id that belongs to each of `ranks`."""
        return self._ids.array

    @property
    def iterations(self) -> int:
        """Returns how many sweeps the solve took, which is 0 with `threshold`."""
        return len(self.residuals)

    def top(self, k: int = 10) -> list[tuple[Any, float]]:
        """Returns the best k as (id, rank), best first. Ties keep the order of the graph's ids."""
        ids, ranks = self._best(_options.whole(0)("k", k))
        return list(zip(ids.tolist(), ranks.tolist(), strict=True))

    def to_dict(self) -> dict[Any, float]:
        """Maps your own ids to their ranks."""
        return dict(zip(self.ids.tolist(), self.ranks.tolist(), strict=True))

    def verify(self) -> Verification:
        """Checks the ranks with one independent step, which also bounds their error."""
        if self._verification is None:
            check = self._ranking.verify if self._ranking else self._check
            if check is None:
                raise Error(
                    "this result was cut to its top or pickled, and no longer has all that a "
                    "check needs; rank with verify=True"
                )
            with watching() as watcher:
                self._verification = Verification(*check(watcher))
        return self._verification

    def _best(self, count: int) -> tuple[NDArray[Any], NDArray[np.float64]]:
        if self._ranking is None:
            order = np.argsort(-self.ranks, kind="stable")[:count]
            return self.ids[order], self.ranks[order]
        with watching() as watcher:
            nodes, ranks = self._ranking.top(count, watcher)
        return self.ids[nodes], ranks

    def _keep_best(self, count: int) -> None:
        self.ids, self.ranks = map(_frozen, self._best(count))
        self._ranking = None
        del self._ids

    def __getstate__(self) -> dict[str, Any]:
        state = {**vars(self), "ids": self.ids, "ranks": self.ranks, "_ranking": None}
        left_out = ("_ids", "_places", "_check")
        return {name: value for name, value in state.items() if name not in left_out}

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state)
        for array in (self.ids, self.ranks, self.residuals):
            _frozen(array)

    def __len__(self) -> int:
        return self._nodes if self._ranking else len(self.ranks)

    @cached_property
    def _places(self) -> Places:
        if self._ranking:
            return self._ids.places
        ids = self.ids
        return Places(ids, is_sorted=ids.dtype != object and bool((ids[1:] > ids[:-1]).all()))

    def __getitem__(self, id: Any) -> float:
        place = self._places.find(id)
        if place < 0:
            raise KeyError(id)
        return self.ranks.item(place)

    def __iter__(self) -> Iterator[Any]:
        ids: list[Any] = self.ids.tolist()
        return iter(ids)

    def items(self) -> ItemsView[Any, float]:
        return _Items(self)

    def values(self) -> ValuesView[float]:
        return _Values(self)

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> NDArray[Any]:
        if sys._getframe(1).f_globals.get("__name__", "").startswith("pandas."):
            warn("here pandas takes the ranks by position; pandas.Series(result) aligns them by id")
        if copy is None:  # Before NumPy 2, np.array() takes only True or False.
            return np.asarray(self.ranks, dtype)
        return np.array(self.ranks, dtype, copy=copy)

    def __eq__(self, other: object) -> bool:
        """Two results are equal only if they are the same one, which keeps them hashable."""
        return self is other if isinstance(other, Result) else super().__eq__(other)

    __hash__ = object.__hash__

    def _caption(self) -> str:
        kept = f"the best {len(self):,} of " if len(self) < self._nodes else ""
        if not self.iterations:
            return (
                f"PageRank of {kept}{self._nodes:,} nodes by push: L1 error {self.error_bound:.3g}"
            )
        return (
            f"PageRank of {kept}{self._nodes:,} nodes: {self.iterations} iterations, "
            f"residual {self.residuals[-1]:.3g}{'' if self.converged else ', not converged'}"
        )

    def __repr__(self) -> str:
        rows = [
            f"{place:>4}  {rank:<12.6g}  {printable(str(own))}"
            for place, (own, rank) in enumerate(self.top(SHOWN_ROWS), 1)
        ]
        return "\n".join([self._caption(), f"{'#':>4}  {'rank':<12}  id", *rows])

    def _repr_html_(self) -> str:
        rows = "".join(
            f"<tr><th>{place}</th><td>{html.escape(printable(str(own)))}</td><td>{rank:.6g}</td></tr>"
            for place, (own, rank) in enumerate(self.top(SHOWN_ROWS), 1)
        )
        # The classes keep a notebook from reading dollar signs in an id as mathematics.
        return (
            f'<div class="tex2jax_ignore mathjax_ignore"><p>{self._caption()}</p><table>'
            f"<thead><tr><th></th><th>id</th><th>rank</th></tr></thead><tbody>{rows}</tbody>"
            "</table></div>"
        )
