"""Builds or generates a graph once, so that it can be ranked many times."""

from __future__ import annotations

import os
from typing import Any, Literal

from numpy.typing import NDArray

from pagerank import _keeping, _keywords, _native, _options
from pagerank._errors import InputError, OptionError, printable, warn
from pagerank._keywords import Unpack
from pagerank._nodes.ids import Ids
from pagerank._sources import kinds, matrices
from pagerank._sources.edges import build
from pagerank._watch import Progress, Report, reporting, watching


class Graph:
    """A Graph is immutable and ready to rank. Threads may share it, and it can be pickled.

    `source` is one of these:

    - the path of any file that the command `pagerank` reads, or of a .npy, .npz or Parquet file;
    - an array of shape (E, 2), (E, 3) or (2, E), or a list of pairs, triples or dicts;
    - a tuple of columns: (sources, targets) or (sources, targets, weights);
    - a table of pandas, Polars or Arrow, with numbers or names as ids;
    - a square matrix of SciPy, NumPy or pandas, whose entry [i, j] weighs an edge from i to j;
    - a dict from each node to a list of its targets, or to a dict from those to weights;
    - a graph of NetworkX or igraph.

    The keywords follow the flags of `pagerank rank`. Those most often needed are:

    - `weights`: True, False, the name of a column or an edge attribute, or an array. By default
      a matrix, a NetworkX graph and a tuple of three columns are weighted, and others are not.
    - `columns`: the names of the source and target in a table or a file, and perhaps of the
      weight.
    - `undirected`: each edge leads both ways. `reverse`: it leads from its target to its source.
    - `matrix`: whether an array of two or three rows is an adjacency matrix, and not edges.
    - `skip_missing`: a row that lacks an id is no edge.
    - `nodes`: ids that exist even without edges. Beside a file it is the path of a list of them.
      Beside a matrix it names the rows.
    - `duplicates`: "merge" or "count" repeated edges. `self_loops`: "keep" or "drop" them.
    - `threads`, and `memory`, such as "512M": what building and ranking may use.
    - `progress`: True for a bar on standard error, or a function of (phase, done, total).

    Raises InputError for bad edges, and warns with InputWarning of doubtful ones.
    """

    _is_reordered = False
    """This is true if the keyword `nodes` listed all nodes, in another order than `ids` has."""

    def __init__(
        self, source: Any, *, progress: Progress = None, **keywords: Unpack[_keywords.Build]
    ) -> None:
        given = _options.given(keywords, _options.BUILD)
        self._reading: dict[str, Any] = {}
        self._layout = {name: value for name, value in given.items() if name in _options.LAYOUT}
        if isinstance(source, Graph):
            if given:
                raise OptionError(
                    f"{next(iter(given))} applies when a Graph is built, so give it to Graph()"
                )
            vars(self).update(vars(source))
            return
        with reporting(progress) as report, watching(report) as watcher:
            held = kinds.opened(source, given) if _options.is_path(source) else source
            if held is None and source is not None:
                self._load(source, given, watcher)
            else:
                self._build(held, given, watcher, report)

    def _load(self, path: Any, given: dict[str, Any], watcher: _native.Watcher) -> None:
        weights = given.get("weights")
        is_named = isinstance(weights, str)
        options = _options.parsed(given | {"weights": True} if is_named else given, _options.BUILD)
        if is_named:
            options["weight_name"] = _options.text("weights", weights)
        if options.get("columns", b"").count(b",") == 2:
            options.setdefault("weights", True)
        if "matrix" in options:
            if "input_format" in options:
                raise OptionError("give matrix or input_format, not both", option="matrix")
            chosen = "matrix" if options.pop("matrix") else "edges"
            options |= _options.parsed({"input_format": chosen}, _options.BUILD)
        options["no_quotes"] = not options.pop("quotes", True)
        if isinstance(options.get("labels"), bool):
            options["no_labels"] = not options.pop("labels")
        self._native, unused = _native.load(_options.existing("the source", path), options, watcher)
        self._ids = Ids(self._native)
        self._notes, self._remark = watcher.notes, ""
        self._reading = {name: options[name] for name in ("encoding", "decimal") if name in options}
        # The command shows its summary to everyone. Here it would go unread.
        if unused and weights is None:
            warn(f"{path}: {unused} ignored; weights=True reads weights, False hides this")

    def _build(
        self, source: Any, given: dict[str, Any], watcher: _native.Watcher, report: Report | None
    ) -> None:
        options = _options.parsed(given, _options.IN_MEMORY)
        edges = kinds.edges_of(source, given)
        try:
            self._native, self._ids = build(edges, options, watcher, report)
        except InputError as error:
            if matrices.DOUBT in edges.doubts:
                error.args = (f"{error}; for an adjacency matrix give matrix=True",)
            raise
        for doubt in edges.doubts:
            warn(doubt)
        self._notes, self._remark = watcher.notes, edges.note
        if edges.given_nodes and edges.given_nodes.size == self.nodes:
            self._is_reordered = not edges.given_nodes.equals(self.ids)
        if edges.rules:
            edges.rules.check(self._native, watcher)

    @property
    def nodes(self) -> int:
        """Returns the number of nodes."""
        return self._native.nodes

    @property
    def edges(self) -> int:
        """Returns the number of stored edges. An undirected edge counts once each way."""
        return self._native.edges

    @property
    def dead_ends(self) -> int:
        """Returns the number of nodes that have no out-links."""
        return self._native.dead_ends

    @property
    def ids(self) -> NDArray[Any]:
        """Lists every node's id, in the order of a result's ranks and a dense personalization."""
        return self._ids.array

    @property
    def summary(self) -> str:
        """Tells how the source was understood, and what was merged or ignored."""
        lines = "\n".join(map(printable, self._notes))
        return "; ".join(filter(None, [lines, printable(self._remark)]))

    def save(self, path: _keywords.Path, *, progress: Progress = None) -> None:
        """Writes the format that the extension names, as `pagerank convert` does.

        Those are .stripes, .sqlite, .mtx, .triplets, and otherwise an edge list. Raises InputError
        if the file cannot hold the ids.
        """
        layout = _options.parsed(self._layout, _options.LAYOUT)
        with reporting(progress) as report:
            _keeping.save(self._native, self._ids, _options.text("path", path), layout, report)

    def _warn_of_order(self, role: str) -> None:
        if self._is_reordered:
            warn(
                f"{role}: an array follows the order of graph.ids, and `nodes` had another; "
                "give a dict or a set, or give `nodes` in that order"
            )

    def __contains__(self, id: object) -> bool:
        return self._ids.places.find(id) >= 0

    def __repr__(self) -> str:
        return f"<pagerank.Graph: {self.nodes:,} nodes, {self.edges:,} edges>"

    def __getstate__(self) -> tuple[Any, ...]:
        layout = {name: _built_in(value) for name, value in self._layout.items()}
        facts = {
            "layout": layout,
            "reading": self._reading,
            "notes": self._notes,
            "remark": self._remark,
            "is_reordered": self._is_reordered,
        }
        options = _options.parsed(layout, _options.LAYOUT)
        return _keeping.state_of(self._native, self._ids, options, facts)

    def __setstate__(self, state: tuple[Any, ...]) -> None:
        facts = _keeping.facts_in(state)
        self._layout, self._reading = facts["layout"], facts["reading"]
        self._notes, self._remark = facts["notes"], facts["remark"]
        self._is_reordered = facts.get("is_reordered", False)
        if not os.path.isdir(self._layout.get("work_dir", ".")):  # noqa: PTH112
            del self._layout["work_dir"]  # It was on another machine.
        options = _options.parsed(self._layout, _options.LAYOUT)
        self._native, self._ids = _keeping.restored(state, facts, options)


def _built_in(value: Any) -> Any:
    """Makes a plain word, path or whole number of a keyword of the layout."""
    return str(os.fsdecode(value)) if _options.is_path(value) else int(value)


def generate(
    N: int = 100_000,
    *,
    degree: int | tuple[int, int] = (6, 15),
    seed: int = 1,
    model: Literal["uniform", "rmat", "web"] = "uniform",
    dead_ends: float = 0,
    route: Literal["direct", "split", "dense"] = "direct",
    like: Any = None,
    progress: Progress = None,
    **keywords: Unpack[_keywords.Build],
) -> Graph:
    """Draws the seeded random graph of the nodes 0 to N - 1 that `pagerank generate` writes.

    `degree` gives the least and the greatest out-degree; "rmat" and "web" use only their mean.
    `dead_ends` is the chance that a node loses its out-links.

    `like` is a Graph, or any source of one with the keywords for reading it. The result is then a
    lift, with N rounded to whole copies of its n nodes. Node `c * n + v` is copy c of the node
    `ids[v]`, and has its degrees and an equal part of its rank.
    """
    degrees = tuple(degree) if isinstance(degree, tuple | list) else (degree, degree)
    if len(degrees) != 2:
        raise OptionError(f"degree takes a number or (least, greatest), not {degree!r}")
    drawn = {"N": N, "seed": seed, "model": model, "dead_ends": dead_ends, "route": route}
    drawn |= {"min_degree": degrees[0], "max_degree": degrees[1]}
    options = _options.parsed(drawn, _options.MODEL)
    given = _options.given(keywords, _options.LAYOUT if like is None else _options.BUILD)
    layout = {name: value for name, value in given.items() if name in _options.LAYOUT}
    options |= _options.parsed(layout, _options.LAYOUT)
    graph = Graph.__new__(Graph)
    with reporting(progress) as report, watching(report) as watcher:
        original = None if like is None else _original(like, given, report)._native
        graph._native = _native.generate(options, original, watcher)
    graph._ids = Ids(graph._native)
    graph._reading, graph._layout, graph._remark = {}, layout, ""
    kind = f"{model} model" if original is None else f"lift of {original.nodes} nodes"
    graph._notes = [f"{kind}, seed {seed}", *watcher.notes]
    return graph


def _original(source: Any, given: dict[str, Any], report: Report | None) -> Graph:
    """Builds the graph that a lift copies. Of the layout's keywords it gets only the resources."""
    resources = () if isinstance(source, Graph) else ("memory", "threads", "work_dir")
    own = {k: v for k, v in given.items() if k in resources or k not in _options.LAYOUT}
    return Graph(source, progress=report, **own)
