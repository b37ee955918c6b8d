"""WebGraph's BV format: LAW's own files, and an encoder that follows the format's description."""

import gzip
import itertools
import random

import pytest
from support import (
    adds_no_code_paths,
    assert_refused,
    links,
    measures_memory,
    pagerank,
    peak_mib,
    stats,
    write,
)


def unary(x):
    return "0" * x + "1"


def gamma(x):
    return "0" * ((x + 1).bit_length() - 1) + f"{x + 1:b}"


def zeta(x, k):
    h = ((x + 1).bit_length() - 1) // k
    first, bits = 1 << h * k, h * k + k - 1
    if x + 1 >= 2 * first:
        return unary(h) + f"{x + 1:0{bits + 1}b}"
    return unary(h) + (f"{x + 1 - first:0{bits}b}" if bits else "")


def signed(x):
    return 2 * x if x >= 0 else -2 * x - 1


def encoded(lists, window, least, k, draw):
    bits = ""
    for node, targets in enumerate(lists):
        bits += gamma(len(targets))
        if not targets:
            continue
        back = draw.randint(0, min(window, node))
        bits += unary(back) if window else ""
        if back:
            earlier = lists[node - back]
            kept = [True] + [target in targets for target in earlier]
            blocks = [len(list(run)) - 1 for _, run in itertools.groupby(kept)][:-1]
            bits += gamma(len(blocks)) + "".join(map(gamma, blocks))
            targets = [target for target in targets if target not in earlier]
        if targets and least:
            grouped = itertools.groupby(enumerate(targets), lambda pair: pair[1] - pair[0])
            runs = [[target for _, target in run] for _, run in grouped]
            runs = [run for run in runs if len(run) >= least]
            bits += gamma(len(runs))
            for i, run in enumerate(runs):
                bits += gamma(run[0] - runs[i - 1][-1] - 2 if i else signed(run[0] - node))
                bits += gamma(len(run) - least)
            targets = [target for target in targets if not any(target in run for run in runs)]
        for i, target in enumerate(targets):
            bits += zeta(target - targets[i - 1] - 1 if i else signed(target - node), k)
    return bits


def save(bits, **given):
    bits += "0" * (-len(bits) % 8)
    write("g.graph", int(bits, 2).to_bytes(len(bits) // 8, "big"))
    usual = {"graphclass": "it.unimi.dsi.webgraph.BVGraph", "windowsize": 0, "minintervallength": 0}
    write("g.properties", "".join(f"{key}={value}\n" for key, value in (usual | given).items()))
    return "g.graph"


def save_path(**given):
    return save(encoded([[1], [2], []], 0, 0, 3, random), **{"nodes": 3, "arcs": 2} | given)


@pytest.mark.parametrize(("window", "least", "k"), [(7, 4, 3), (0, 2, 1), (1, 0, 5), (3, 3, 2)])
def test_round_trip(window, least, k):
    draw = random.Random(window)
    lists = []
    for node in range(300):
        near = [(node + step) % 300 for step in range(-9, 9) if draw.random() < 0.7]
        lists.append(sorted({*near, *draw.sample(range(300), 3)}) if node % 11 else [])
    sizes = {"nodes": 300, "arcs": sum(map(len, lists))}
    bits = encoded(lists, window, least, k, draw)
    save(bits, windowsize=window, minintervallength=least, zetak=k, **sizes)
    assert links("g.graph")[0] == dict(enumerate(lists))


def test_a_small_crawl_has_its_published_size(data):
    found = stats(data / "webgraph/harvard500.graph")
    assert (found["nodes"], found["edges"], found["dead_ends"]) == (500, 2636, 122)


@adds_no_code_paths
def test_a_crawl_is_the_graph_of_its_edge_list(data):
    assert stats(data / "webgraph/cnr-2000.graph") == stats(data / "large/cnr-2000.txt.gz")


@measures_memory
def test_a_crawl_is_ranked_under_a_cap(data):
    assert peak_mib("rank --memory=32M --iterations=2", data / "webgraph/cnr-2000.graph") <= 32


def test_a_list_of_addresses_names_the_nodes():
    write("g.urls.gz", gzip.compress(b"http://a/1,2\nhttp://b/\nhttp://c/;3\n"))
    found, said = links(save_path(), "--labels=g.urls.gz --reverse")
    assert found["http://b/"] == ["http://a/1,2"] and "warning" not in said


@pytest.mark.parametrize(
    ("given", "cause"),
    [
        ({"compressionflags": "OFFSETS_DELTA | RESIDUALS_NIBBLE"}, "RESIDUALS_NIBBLE"),
        ({"graphclass": "it.unimi.dsi.webgraph.EFGraph"}, "EFGraph"),
        ({"endianness": "little"}, "little"),
        ({"windowsize": 10**9}, "windowsize"),
        ({"nodes": 4 * 10**9}, "cut off"),
        ({"nodes": 2}, "no node"),
        ({"arcs": 1}, "more arcs"),
        ({"arcs": 3}, "properties say 3"),
    ],
)
def test_refusals(given, cause):
    assert_refused(pagerank("stats", save_path(**given), status=1), cause)


def test_a_file_that_is_cut_anywhere_is_refused():
    bits = encoded([[1, 40], *[[0, 39]] * 40], 0, 0, 3, random)
    for size in range(8, len(bits), 24):
        assert_refused(pagerank("stats", save(bits[:size], nodes=41, arcs=82), status=1), "node")


def test_a_few_bits_cannot_ask_for_a_billion_edges():
    bits = gamma(10**9) + gamma(1) + gamma(0) + gamma(10**9 - 2)
    save(bits, nodes=10**9, arcs=10**9, minintervallength=2)
    assert_refused(pagerank("stats g.graph", status=1), "past the limit")


def test_missing_properties_are_named(data):
    write("g.graph", (data / "webgraph/harvard500.graph").read_bytes())
    assert_refused(pagerank("stats g.graph", status=1), "NAME.properties")


def test_properties_point_to_their_graph(data):
    done = pagerank("stats", data / "webgraph/harvard500.properties", status=1)
    assert_refused(done, "harvard500.graph")
