"""Computes a fast, verified PageRank of files, arrays, tables, sparse matrices and graphs.

>>> import pagerank
>>> pagerank.rank([("a", "b"), ("b", "c"), ("a", "c")]).top(1)
[('c', 0.5208...)]

`rank` takes any source of edges. A `Graph` is built once and ranked many times, and `rank_many`
ranks it for many personalizations at once. `rank_matrix` gives those as a sparse matrix. `check`
says whether another program's ranks are right. Keywords follow the flags of the command `pagerank`.
"""

from pagerank._check import Cause, Check, check
from pagerank._errors import (
    ConvergenceError,
    Error,
    InputError,
    InputWarning,
    IoError,
    OptionError,
)
from pagerank._graph import Graph, generate
from pagerank._matrix import rank_matrix
from pagerank._native import version as __version__
from pagerank._rank import rank, rank_many
from pagerank._result import Result, Verification

__all__ = [
    "Cause",
    "Check",
    "ConvergenceError",
    "Error",
    "Graph",
    "InputError",
    "InputWarning",
    "IoError",
    "OptionError",
    "Result",
    "Verification",
    "__version__",
    "check",
    "generate",
    "rank",
    "rank_many",
    "rank_matrix",
]
