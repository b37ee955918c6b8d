"""What the processes send is what docs/mpi.md models, and no more than their edges need."""

from bisect import bisect
from collections import Counter

import pytest
from mpi_support import bench_on, needs_mpi, rank_on
from support import adds_no_code_paths, write

pytestmark = [needs_mpi, adds_no_code_paths]

SHARES_ACROSS_A_CUT_HOST = 2500


def part_needed(links, processes):
    """`links` holds the share of the nodes that have so many links to random places."""
    part = 1 - sum(share * (1 - 1 / processes) ** count for count, share in links.items())
    return 1 if part >= 0.85 else part


def uniform_links():
    return dict.fromkeys(range(6, 16), 0.1)


def web_links():
    def at_least(degree):
        return (1 + (degree - 1) / 13.3) ** -2

    links = Counter({0: 0.24})
    for degree in range(1, 2689):
        share = 0.76 * (at_least(degree) - at_least(degree + 1))
        whole, rest = divmod(degree * 12 / 256, 1)
        links[whole] += share * (1 - rest)
        links[whole + 1] += share * rest
    return links


@pytest.mark.parametrize("processes", [2, 3, 5, 6, 9, 16])
def test_the_model_gives_the_counted_bytes(processes):
    # The blocks are given, or the caches would decide which hosts are cut in two.
    runs = bench_on(processes, "--N=1e6 --model=uniform,web --blocks=240 --iterations=1")
    models = [(uniform_links(), 0), (web_links(), SHARES_ACROSS_A_CUT_HOST)]
    for run, (links, at_border) in zip(runs, models, strict=True):
        modelled = 8 * (processes - 1) * (1e6 * part_needed(links, processes) + at_border)
        assert run["bytes_sent_per_iteration"] == pytest.approx(modelled, rel=0.1)


def test_only_the_needed_shares_are_sent():
    # A ring's blocks have equal edges, so each of the four processes gets one.
    edges = [(node, (node + 1) % 40_000) for node in range(40_000)]
    edges += [
        (node, (node + step) % 40_000) for node in range(0, 40_000, 8) for step in (2, 20_001)
    ]
    write("ring.txt", "".join(f"{source} {target}\n" for source, target in edges))
    cuts = [10_000, 20_000, 30_000]
    needed = {(a, bisect(cuts, b)) for a, b in edges if bisect(cuts, a) != bisect(cuts, b)}
    sent = rank_on(4, "ring.txt --blocks=4")["bytes_sent_per_iteration"]
    # Each process also tells each other one its totals.
    assert 8 * len(needed) <= sent <= 8 * len(needed) + 4 * 3 * 128


def test_a_crawl_sends_little(data):
    crawl = data / "large/cnr-2000.txt.gz"
    if not crawl.exists():
        pytest.skip("the public test data lack cnr-2000")
    run = rank_on(4, crawl, "--iterations=2 --top=1")
    assert run["bytes_sent_per_iteration"] <= 0.06 * 8 * run["graph"]["nodes"] * 3


def test_acceleration_sends_at_most_half():
    flags = "--N=200000 --model=uniform,rmat,web"
    for plain, fast in zip(bench_on(4, flags), bench_on(4, flags, "--accelerate"), strict=True):
        totals = [run["bytes_sent_per_iteration"] * run["iterations"] for run in (plain, fast)]
        assert totals[1] <= totals[0] / 2
