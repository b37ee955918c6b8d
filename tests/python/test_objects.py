"""Lists, tuples, generators and dicts of Python objects, which the native reader walks."""

import collections
import gc
import random
import sys
import warnings

import numpy as np
import pandas as pd
import pyarrow as pa
import pytest
from reference import run_python

import pagerank
from pagerank import _rank

Pair = collections.namedtuple("Pair", "source target")


class Name(str):
    __slots__ = ()


# Each of these makes an id of a small number.
IDS = [
    int,
    float,
    str,
    np.int64,
    np.int8,
    np.uint64,
    np.float64,
    np.float32,
    np.str_,
    Name,
    lambda n: n == 1 or n,
    lambda n: -n,
    lambda n: 2**30 - 50 + n,
    lambda n: 2**63 - 3 + n,
    lambda n: np.uint64(2**63 - 3 + n),
    lambda n: 2**64 - 3 + n,
    lambda n: 2.0**53 - 6 + 2 * n,
    lambda n: n / 2,
    lambda n: (n, "a"),
    lambda n: "é😀"[n % 2] * (n + 1),
    lambda n: f"page {n}".encode(),
]
FAULTS = [None, float("nan"), "", "\ud800", "a\0", [1], pd.NA, -1, float("inf"), "2"]


def random_rows(draw):
    """The kinds of ids change at a random row, which may lie behind the reader's first batch."""
    count, nodes = draw.choice([4, 9, 127, 128, 129, 600]), draw.choice([3, 7, 100])
    early, late = (draw.choices(IDS[: draw.choice([3, len(IDS)])], k=2) for _ in range(2))
    early = early if draw.random() < 0.3 else [early[0]] * 2
    change = draw.choice([count, count, draw.randrange(count)])
    weigh = draw.choice([int, float, np.float64, np.int8, bool])
    rows = [
        [make(draw.randrange(nodes)) for make in (early if row < change else late)]
        + [weigh(draw.randrange(1, 4))]
        for row in range(count)
    ]
    if draw.random() < 0.3:
        draw.choice(rows)[draw.randrange(3)] = draw.choice(FAULTS)
    return rows


def outcome(source, **keywords):
    """Returns the ids with their types, the ranks and the warnings, or else the error."""
    with warnings.catch_warnings(record=True) as heard:
        warnings.simplefilter("always")
        try:
            result = pagerank.rank(source, **keywords)
        except pagerank.Error as error:
            return type(error).__name__, str(error)
    ids = [(type(own).__name__, own) for own in result.ids.tolist()]
    return ids, result.ranks.tolist(), [str(warning.message) for warning in heard]


def reused_list(rows):
    row = []
    for row[:] in rows:
        yield row


def test_rows_mean_what_arrays_of_their_objects_mean():
    """NumPy's arrays of objects do not pass through the native reader."""
    draw, refused = random.Random(1), 0
    for _ in range(600):
        weights, undirected = draw.random() < 0.3, draw.random() < 0.3
        rows = [row[: 2 + weights] for row in random_rows(draw)]
        columns = tuple(np.fromiter((row[end] for row in rows), object) for end in (0, 1))
        third = weights and [row[2] for row in rows]
        expected = outcome(columns, weights=third, undirected=undirected)
        refused += len(expected) == 2
        forms = [rows, list(map(tuple, rows)), map(tuple, rows), reused_list(rows)]
        forms += [collections.deque(rows)] if weights else [[Pair(*row) for row in rows]]
        assert outcome(draw.choice(forms), weights=weights, undirected=undirected) == expected, rows
    assert 50 < refused < 300


def test_names_that_hardly_repeat_lose_their_codes_midway():
    rows = [(f"a{n}", f"a{n * 7}") for n in range(9000)]
    (sources, *_), strings, _ = pagerank._native.read_rows(rows, {str: "U"}, print, False)
    assert isinstance(sources, list) and strings
    assert outcome(rows) == outcome(np.array(rows))


def test_a_dict_of_lists_means_what_its_pairs_mean():
    draw = random.Random(2)
    for _ in range(200):
        make, lists = draw.choice(IDS[:10]), {}
        for _ in range(draw.choice([9, 300])):
            lists.setdefault(make(draw.randrange(40)), []).append(make(draw.randrange(50)))
        lists[make(60)] = ()
        pairs = [(source, target) for source, targets in lists.items() for target in targets]
        columns = tuple(np.fromiter(column, object) for column in zip(*pairs, strict=True))
        assert outcome(lists) == outcome(columns, nodes=np.fromiter(lists, object))


@pytest.mark.parametrize("undirected", [False, True])
def test_columns_with_dictionaries_mean_what_their_names_mean(undirected):
    draw = random.Random(3)
    names = [[f"n{draw.randrange(9)}" for _ in range(200)] for _ in range(2)]
    expected = outcome(tuple(np.array(column) for column in names), undirected=undirected)
    # Each batch has its own dictionary, and each category list its own order and an unused name.
    batches = [[pa.array(c[a : a + 100]).dictionary_encode() for a in (0, 100)] for c in names]
    table = pa.table(list(map(pa.chunked_array, batches)), ["source", "target"])
    categories = tuple(pd.Categorical(c, ["unused", *dict.fromkeys(c)]) for c in names)
    assert pagerank._sources.columns.column_of(table["source"], "source").coded
    assert pagerank._sources.columns.column_of(categories[0], "source").coded
    for source in (table, categories):
        assert outcome(source, undirected=undirected, duplicates="merge") == expected


class Meddler:
    """Calls a function whenever it is hashed or compared."""

    def __init__(self, meddle):
        self.meddle = meddle

    def __hash__(self):
        self.meddle()
        return 1

    def __eq__(self, other):
        self.meddle()
        return self is other


def test_ids_that_empty_their_list_or_raise():
    rows = [[f"a{n}", f"a{n + 1}"] for n in range(300)]
    rows[200][1] = Meddler(lambda: [row.clear() for row in [*rows, rows]])
    assert pagerank.Graph(rows).edges == 300 and not rows
    with pytest.raises(ZeroDivisionError):
        pagerank.rank([(1, 2)] * 300 + [(1, Meddler(lambda: 1 / 0))])


def test_a_row_that_empties_the_rows_before_it():
    class Row(list):
        def __getitem__(self, place):
            for row in [*rows[:-1], rows]:
                row.clear()
            return 1

    rows = [[f"a{n}", f"b{n}"] for n in range(200)] + [Row([1, 2])]
    with pytest.raises(pagerank.InputError, match="has 0 values"):
        pagerank.rank(rows)


@pytest.mark.parametrize("last", [(1, 2), ("a", None), ("a",), "ab", ("a", [1]), ("a", "b")])
@pytest.mark.parametrize("form", [list, iter, lambda rows: dict(enumerate(rows))])
def test_no_reference_is_kept(form, last):
    for make in (str, float, lambda n: n * 10**6, lambda n: (n,)):
        ids = [make(n) for n in range(1000, 1010)]
        rows = [(tuple, list)[n % 2]([ids[n % 10], ids[n % 7]]) for n in range(300)] + [last]
        before = [sys.getrefcount(own) for own in (rows, *ids, *rows[:-1])]
        outcome(form(rows))
        gc.collect()
        assert [sys.getrefcount(own) for own in (rows, *ids, *rows[:-1])] == before


def test_a_signal_interrupts_endless_rows():
    """The iterator runs no Python code, so only the reader can hear the signal."""
    said = run_python("""
        import itertools, signal, pagerank
        signal.signal(signal.SIGALRM, signal.default_int_handler)
        signal.setitimer(signal.ITIMER_REAL, 0.1)
        try:
            pagerank.rank(itertools.repeat(("a", "b")))
        except KeyboardInterrupt:
            print("interrupted")
    """)
    assert said == "interrupted\n"


def test_the_short_way_gives_what_the_usual_way_gives(monkeypatch):
    draw, answers, short_way = random.Random(4), [], _rank.rank_if_tiny
    monkeypatch.setattr(
        _rank, "rank_if_tiny", lambda *given: answers.append(short_way(*given)) or answers[-1]
    )
    for _ in range(200):
        pairs = [(draw.randrange(20) * 3, draw.randrange(20)) for _ in range(draw.choice([4, 99]))]
        source = np.array(pairs, draw.choice(["i4", "u8", ">i8", "i2"]))
        if draw.random() < 0.5:
            source = [*pairs, draw.choice([(1, 2), (1, -2), (1, 2**63), (1, None), (1, 2, 3)])]
        keywords = draw.choice([{}, {"damping": 0.5}, {"max_iterations": 2}, {"beta": 2}])
        assert outcome(source, **keywords) == outcome(source, progress=False, **keywords)
    assert 20 < sum(answer is not None for answer in answers) < 100
