"""Declares the NetworkX back end "pagerank". Every `import networkx` loads this light file."""

from typing import Any


def backend_info() -> dict[str, Any]:
    return {
        "backend_name": "pagerank",
        "project": "pagerank-engine",
        "package": "pagerank",
        "short_summary": "PageRank on all cores, with NetworkX's own iteration and stopping rule.",
        "functions": {"pagerank": {}},
    }
