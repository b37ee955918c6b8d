"""Gives the keywords their types, for editors and type checkers."""

import os
import sys
from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, Any, Literal, TypedDict

if sys.version_info >= (3, 11):
    from typing import Unpack as Unpack
elif TYPE_CHECKING:
    from typing_extensions import Unpack as Unpack
else:

    class Unpack:
        """Stands in where Python lacks it, so that typing.get_type_hints() works."""

        def __class_getitem__(cls, keywords: type) -> Any:
            return Any


Path = str | os.PathLike[str]


class Layout(TypedDict, total=False):
    method: Literal["block-stripe", "block-based", "unblocked"]
    kernel: Literal["tuned", "plain"]
    blocks: int | Literal["auto"]
    block_size: int
    storage: Literal["memory", "file", "sqlite"] | None
    ranks: Literal["memory", "file"] | None
    cache: Literal["warm", "cold"]
    memory: int | str | None
    threads: int | None
    work_dir: Path | None


class Build(Layout, total=False):
    weights: Any
    undirected: bool
    duplicates: Literal["merge", "count"] | None
    self_loops: Literal["keep", "drop"]
    nodes: Path | Iterable[Any] | None
    columns: str | Sequence[Any] | None
    input_format: str
    ids: Literal["auto", "numbers", "names"]
    header: bool | None
    separator: str | None
    encoding: str | None
    decimal: Literal["auto", "point", "comma"]
    labels: Path | bool | None
    member: str | None
    comments: str | None
    quotes: bool
    skip_missing: bool
    reverse: bool
    matrix: bool | None


class Rank(Build, total=False):
    beta: float
    damping: float
    epsilon: float | None
    tolerance: float | None
    norm: Literal["l1", "l2", "linf"]
    max_iterations: int
    iterations: int | None
    precision: Literal["double", "single"]
    accelerate: bool
    threshold: float | None
    dangling: Any
    start: Any
    checkpoint: Path | None
    unknown_ids: Literal["raise", "ignore"]
