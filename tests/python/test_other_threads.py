"""What other threads do during a call may cause an error, but no crash, hang or wrong rank."""

import pytest
from reference import SANITIZED, run_python


def test_a_matrix_that_changes_is_refused_or_ranked_as_it_was_read():
    refusals = run_python("""
        import itertools, os, threading, time
        import numpy as np, pagerank, scipy.sparse as sp

        random, nodes = np.random.default_rng(0), 60_000
        versions = [*random.integers(0, nodes, (2, 6 * nodes)), np.zeros(6 * nodes, int)]
        starts = np.arange(nodes + 1) * 6
        matrix = sp.csr_array((np.ones(6 * nodes), versions[0].copy(), starts), (nodes, nodes))

        def change():
            for version in itertools.cycle(versions):
                matrix.indices[:] = version
                time.sleep(0.0005)

        threading.Thread(target=change, daemon=True).start()
        refusals = 0
        on_disk = {"storage": "file"}
        layouts = [{"method": "unblocked"}, on_disk, {**on_disk, "kernel": "plain"}, {}]
        for keywords in layouts * 200:
            try:
                assert pagerank.rank(matrix, **keywords).verify().verified
            except pagerank.Error as error:
                refusals += "changed while" in str(error)
            if refusals == 6:
                break
        print(refusals, flush=True)
        os._exit(0)
    """)
    assert refusals == "6\n"


@pytest.mark.skipif(SANITIZED, reason="ASan's own locks do not survive a fork beside a thread")
def test_a_child_that_is_forked_during_a_solve_from_sqlite_can_solve():
    statuses = run_python("""
        import os, signal, threading, time, warnings
        import pagerank

        warnings.simplefilter("ignore", DeprecationWarning)
        graph = pagerank.generate(3000, storage="sqlite")
        best, done = pagerank.rank(graph).top(1), threading.Event()

        def solve():
            while not done.is_set():
                pagerank.rank(graph)

        (solver := threading.Thread(target=solve)).start()
        for _ in range(12):
            time.sleep(0.02)
            if (child := os.fork()) == 0:
                signal.alarm(20)
                os._exit(pagerank.rank(graph).top(1) != best)
            print(os.waitpid(child, 0)[1], end="")
        done.set()
        solver.join()
    """)
    assert statuses == "0" * 12
