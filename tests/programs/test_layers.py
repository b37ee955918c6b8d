"""Imports run one way, as docs/architecture.md says."""

import re

from support import ROOT

GRAPH = ["base", "text", "matrix", "store", "ingest", "formats", ""]
# A folder may include itself and those in earlier rows.
LAYERS = [
    *([f"graph/src/{folder}"] for folder in GRAPH),
    ["generator/src/", "solver/src/"],
    ["cli/"],
    ["bench/", "mpi/"],
]
LEVELS = {folder: level for level, row in enumerate(LAYERS) for folder in row}


def folder_of(path):
    return max((folder for folder in LEVELS if path.startswith(folder)), key=len)


def includes_of(path):
    return re.findall(r'^#include "(.*)"', path.read_text(), re.MULTILINE)


def test_no_folder_includes_one_above_or_beside_it():
    imports = {
        (folder_of(str(path.relative_to(ROOT))), folder_of(name))
        for folder in LEVELS
        for path in (ROOT / folder).rglob("*.?pp")
        for name in includes_of(path)
        if not name.startswith("pagerank/")
    }
    assert {user for user, _ in imports} == LEVELS.keys()
    assert [(a, b) for a, b in imports if a != b and LEVELS[a] <= LEVELS[b]] == []


def test_public_headers_include_only_each_other():
    names = [name for path in ROOT.glob("*/include/pagerank/*") for name in includes_of(path)]
    assert names and all(name.startswith("pagerank/") for name in names)
