"""Imports run one way, as docs/architecture.md says."""

import re

from support import ROOT

# Each folder, and those that it may include, beside whatever they may.
BELOW = {
    "base/": [],
    "graph/src/matrix/": ["base/", "graph/include/"],
    "graph/src/store/": ["graph/src/matrix/"],
    "graph/src/ingest/": ["graph/src/matrix/"],
    "graph/src/sharing/": ["graph/src/store/"],
    "graph/src/layouts/": ["graph/src/store/"],
    "graph/src/": ["graph/src/layouts/", "graph/src/sharing/", "graph/src/ingest/"],
    "graph/include/": ["base/"],
    "formats/include/": ["graph/include/"],
    "formats/src/packing/": ["formats/include/"],
    "formats/src/text/": ["formats/src/packing/"],
    "formats/src/": ["formats/src/text/", "graph/src/"],
    "generator/": ["graph/src/"],
    "solver/": ["graph/src/matrix/"],
    "check/include/": ["formats/include/", "solver/"],
    "check/src/": ["check/include/", "formats/src/"],
    "cli/shared/": ["check/include/", "generator/"],
    "cli/commands/": ["cli/shared/"],
    "bench/": ["cli/shared/"],
    "mpi/": ["cli/shared/"],
    "python/": ["check/include/", "generator/"],
}
PUBLIC = {f"pagerank/{path.name}": path for path in ROOT.glob("*/include/pagerank/*")}


def sources(*folders):
    return [path for folder in folders for path in (ROOT / folder).rglob("*.?pp")]


def folder_of(path):
    name = str(path.relative_to(ROOT))
    return max((folder for folder in BELOW if name.startswith(folder)), key=len)


def allowed(folder):
    return {folder}.union(*map(allowed, BELOW[folder]))


def includes_of(path):
    return re.findall(r'^#include "(.*)"', path.read_text(), re.MULTILINE)


def test_no_folder_includes_one_above_or_beside_it():
    imports = {
        (folder_of(path), folder_of(PUBLIC.get(name, ROOT / name)))
        for path in sources(*BELOW)
        for name in includes_of(path)
    }
    assert {user for user, _ in imports} == BELOW.keys()
    assert [(user, used) for user, used in imports if used not in allowed(user)] == []


def test_public_headers_include_only_each_other():
    names = {name for path in PUBLIC.values() for name in includes_of(path)}
    assert names and names <= PUBLIC.keys()


def test_the_python_module_uses_only_public_headers():
    names = {name for path in sources("python") for name in includes_of(path)}
    assert {name for name in names if not name.startswith("python/")} <= PUBLIC.keys()
    assert [path.name for path in sources("python") if "detail::" in path.read_text()] == []


def test_the_programs_borrow_five_private_headers_and_no_more():
    programs = [path for path in sources("cli", "bench") if path.name != "micro.cpp"]
    private = [(p.name, name) for p in programs for name in includes_of(p) if "/src/" in name]
    assert [user for user, _ in private] == ["borrowed.hpp"] * 5
    assert all(name.startswith("base/") for _, name in private)
    assert [p.name for p in programs if "detail::" in p.read_text()] == ["borrowed.hpp"]


def test_only_the_system_folder_knows_a_system():
    signs = r'"/proc|"/sys|<(linux|mach)/|<(malloc|sys/statfs|sys/syscall)\.h>|__APPLE__|__GLIBC__'
    knowing = {path.parent for path in sources(*BELOW) if re.search(signs, path.read_text())}
    assert knowing == {ROOT / "base/src/system"}
