#!/usr/bin/env python3
"""Times us and every peer that is present on the same graphs, in alternation."""

import argparse
import json
import os
import statistics
import tempfile
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

from pagerank_tools.pages import use_pages
from pagerank_tools.shell import (
    CHECKOUT,
    LOCAL_GRAPHS,
    ToolError,
    find_program,
    require,
    run_main,
    say,
    text_table,
    write_file,
)

if TYPE_CHECKING:
    from pagerank_tools.contenders import Contenders, Sample
    from pagerank_tools.peer_graph import PeerGraph

CALLS = ("from-array", "from-csr", "from-list")
TASKS = (*CALLS, "iteration", "solve", "threads", "read", "generate")
MOST_LIBRARY_EDGES = 20_000_000
MOST_NETWORKX_EDGES = 200_000
Field = dict[str, Callable[[], "Sample"]]


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--N", default="1e5,1e6", help="sizes of uniform graphs [1e5,1e6]")
    parser.add_argument("--rmat", default="", metavar="N", help="sizes of R-MAT graphs")
    parser.add_argument(
        "--input", type=Path, action="append", help="a real graph [those of scripts/get-graph]"
    )
    parser.add_argument("--gap", type=Path, metavar="DIR", help="holds GAP's pr and pr_spmv")
    parser.add_argument("--gpop", type=Path, metavar="PROGRAM", help="GPOP's pr")
    parser.add_argument("--tasks", default=",".join(TASKS), help="[%(default)s]")
    parser.add_argument("--threads", type=int, default=len(os.sched_getaffinity(0)))
    parser.add_argument(
        "--pages",
        choices=("auto", "huge", "small"),
        default="auto",
        help="the page size of every program [auto: huge if all can have it]",
    )
    parser.add_argument("--rounds", type=int, default=5, help="samples of each [5]")
    parser.add_argument("--bin", type=Path, default=CHECKOUT / "build/bin", help="[build/bin]")
    parser.add_argument("--out", type=Path, default=CHECKOUT / "results/local/peers")
    arguments = parser.parse_args()
    if arguments.input is None:
        fetched = (LOCAL_GRAPHS / name for name in ("cnr-2000.graph", "Wiki-Vote.txt"))
        arguments.input = [path for path in fetched if path.is_file()]
    if min(arguments.rounds, arguments.threads) < 1:
        parser.error("--rounds and --threads must be at least 1")
    if not set(arguments.tasks.split(",")) <= set(TASKS):
        parser.error(f"the tasks are {', '.join(TASKS)}")
    return arguments


def graph_flags(arguments: argparse.Namespace) -> Iterator[tuple[str, list[str]]]:
    for model, sizes in (("uniform", arguments.N), ("rmat", arguments.rmat)):
        for size in filter(None, sizes.split(",")):
            yield f"{model} N={size}", [f"--N={size}", f"--model={model}"]
    for path in arguments.input:
        yield path.name, [f"--input={path}"]


def find_peers(arguments: argparse.Namespace) -> tuple[dict[str, Path], list[str], list[str]]:
    """Returns the programs and the libraries that are present, and the names of the absent."""
    from pagerank_tools.contenders import installed
    from pagerank_tools.library_peers import LIBRARIES

    wanted = {f"GAP {name}": arguments.gap and arguments.gap / name for name in ("pr", "pr_spmv")}
    wanted["GPOP"] = arguments.gpop
    programs = {name: path.resolve() for name, path in wanted.items() if path}
    for path in programs.values():
        if not path.is_file():
            raise ToolError(f"{path} is not a program")
    libraries = [name for name in LIBRARIES if installed(name)]
    return (
        programs,
        libraries,
        [n for n in (*wanted, *LIBRARIES) if n not in (*programs, *libraries)],
    )


def fields(
    graph: "PeerGraph", run: "Contenders", programs: dict[str, Path], libraries: list[str]
) -> dict[str, Field]:
    """Returns, for each task, the contenders that take part in it on this graph."""
    from pagerank_tools.contenders import ITERATIONS
    from pagerank_tools.library_peers import OURS

    ours = partial(run.ours, graph)
    fixed = f"--iterations={ITERATIONS}"
    tasks: dict[str, Field] = {
        "iteration": {
            f"ours, {p}": partial(ours, fixed, f"--precision={p}") for p in ("single", "double")
        }
    }
    for name, path in programs.items():
        tasks["iteration"][name] = partial(run.gpop if name == "GPOP" else run.gap, graph, path)
    small = graph.edge_count <= MOST_LIBRARY_EDGES
    uniform = "--model=uniform" in graph.flags
    able = [
        name for name in libraries if name != "NetworkX" or graph.edge_count <= MOST_NETWORKX_EDGES
    ]
    for task in CALLS if small and OURS in able and "SciPy" in able else ():
        tasks[task] = {name: partial(run.library, graph, name, task) for name in able}
    if small and "--model=rmat" not in graph.flags:
        tasks["solve"] = {"ours, accelerated": partial(ours, "--accelerate"), "ours, plain": ours}
        tasks["solve"] |= {
            name: partial(run.library, graph, name, "solve") for name in able if name != OURS
        }
    if small and uniform:
        tasks["threads"] = {"ours": ours, "ours, one thread": partial(ours, "--threads=1")}
    if (gap := programs.get("GAP pr_spmv")) and uniform:
        # GAP generates a power of two of nodes, and each edge in both directions.
        scale = ("-u", graph.nodes.bit_length() - 1, "-k", 5)
        tasks["generate"] = {
            "ours": partial(ours, "--iterations=1"),
            "GAP": partial(run.gap_build, gap, *scale),
        }
        if small:
            tasks["read"] = {
                "ours": lambda: ours(f"--input={graph.as_text}", "--iterations=1"),
                "GAP": lambda: run.gap_build(gap, "-f", graph.as_text),
            }
    return tasks


def summarise(seconds: list[float | None]) -> dict[str, Any] | None:
    known = [value for value in seconds if value is not None]
    if not known:
        return None
    return {
        "median": statistics.median(known),
        "min": min(known),
        "max": max(known),
        "samples": known,
    }


def race(graph: "PeerGraph", task: str, field: Field, rounds: int) -> dict[str, Any]:
    samples: dict[str, list[Sample]] = {name: [] for name in field}
    for _ in range(rounds):
        for name, take_sample in field.items():
            samples[name].append(take_sample())
    entries = [
        {
            "name": name,
            "ours": name.startswith("ours"),
            "edges": taken[0].edges or graph.edge_count,
            "build": summarise([sample.build for sample in taken]),
            "solve": summarise([sample.solve for sample in taken]),
            "call": summarise([sample.call for sample in taken]),
            "ranks_agree": taken[0].ranks_agree and all(sample.ranks_agree for sample in taken),
        }
        for name, taken in samples.items()
    ]
    return {
        "graph": graph.name,
        "nodes": graph.nodes,
        "edges": graph.edge_count,
        "task": task,
        "entries": entries,
    }


def table(result: dict[str, Any]) -> str:
    task = result["task"]
    phase = "call" if task in CALLS else "build" if task in ("read", "generate") else "solve"
    per_edge = [entry[phase]["median"] / entry["edges"] for entry in result["entries"]]
    # The task "solve" shows no build time. Ours would include generating or reading the graph, so
    # it could not be compared with a peer's.
    phases = ["call"] if task in CALLS else ["solve"] if task == "solve" else ["build", "solve"]
    rows = [[f"{result['graph']}: {task}", *(f"{p} ms" for p in phases), "ratio", "ranks"]]
    for entry, cost in zip(result["entries"], per_edge, strict=True):
        times = [f"{entry[p]['median'] * 1e3:.2f}" if entry[p] else "-" for p in phases]
        ranks = {True: "agree", False: "DIFFER", None: "not given"}[entry["ranks_agree"]]
        rows.append([f"  {entry['name']}", *times, f"{cost / per_edge[0]:.2f}", ranks])
    return text_table(rows)


def main() -> int:
    arguments = parse_arguments()
    require("numpy", "matplotlib")
    from pagerank_tools.contenders import ITERATIONS, Contenders
    from pagerank_tools.peer_figure import draw_races
    from pagerank_tools.peer_graph import PeerGraph

    programs, libraries, absent = find_peers(arguments)
    if absent:
        say(f"absent: {', '.join(absent)}")
    pages = use_pages(arguments.pages)
    say(f"every program gets {pages} pages")
    run = Contenders(find_program(arguments.bin, "bench_pagerank"), arguments.threads)
    races = []
    for name, flags in graph_flags(arguments):
        with tempfile.TemporaryDirectory() as folder:
            graph = PeerGraph(name, flags, find_program(arguments.bin, "pagerank"), Path(folder))
            for task, field in fields(graph, run, programs, libraries).items():
                if task not in arguments.tasks.split(","):
                    continue
                races.append(race(graph, task, field, arguments.rounds))
                print(table(races[-1]), flush=True)
                report = {
                    "peers_schema_version": 1,
                    "context": run.context,
                    "threads": arguments.threads,
                    "pages": pages,
                    "iterations": ITERATIONS,
                    "versions": run.versions,
                    "absent": absent,
                    "races": races,
                }
                write_file(arguments.out / "peers.json", json.dumps(report, indent=1).encode())
    draw_races(races, ITERATIONS, arguments.out)
    say(f"results are in {arguments.out}")
    return int(any(entry["ranks_agree"] is False for r in races for entry in r["entries"]))


if __name__ == "__main__":
    run_main(main)
