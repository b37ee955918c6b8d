"""Handles errors, text on a terminal, files and other programs for all the scripts."""

import importlib.util
import json
import os
import subprocess
import sys
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Any

SYSTEM_PYTHON = "/usr/bin/python3"
CHECKOUT = Path(__file__).resolve().parents[2]
LOCAL_GRAPHS = CHECKOUT / "results/local"  # scripts/get-graph puts its downloads here.


class ToolError(Exception):
    """A ToolError is something that the user can mend. It is shown without a traceback."""


def printable(text: str) -> str:
    return "".join(c if c.isprintable() else ascii(c)[1:-1] for c in text)


def say(text: str) -> None:
    print(f"{Path(sys.argv[0]).name}: {printable(text)}", file=sys.stderr, flush=True)


def run_main(main: Callable[[], int]) -> None:
    try:
        status = main()
        sys.stdout.flush()
    except BrokenPipeError:
        os._exit(0)
    except (ToolError, OSError) as error:
        say(f"error: {error}")
        status = 1
    except KeyboardInterrupt:
        status = 130
    sys.exit(status)


def require(*modules: str) -> None:
    """Restarts under the distribution's Python if the one on PATH lacks a module."""
    missing = [name for name in modules if importlib.util.find_spec(name) is None]
    if not missing:
        return
    is_from_pip = Path(sys.argv[0]).resolve().parent != Path(__file__).resolve().parents[1]
    if is_from_pip or sys.platform == "darwin":
        command = f"{sys.executable} -m pip install {' '.join(missing)}"
        raise ToolError(f"{missing[0]} is missing; install it: {command}")
    if "PAGERANK_RESTARTED" not in os.environ and Path(SYSTEM_PYTHON).exists():
        environment = {**os.environ, "PAGERANK_RESTARTED": "1"}
        os.execve(SYSTEM_PYTHON, [SYSTEM_PYTHON, *sys.argv], environment)
    packages = " ".join(f"python3-{name}" for name in missing)
    raise ToolError(f"{missing[0]} is missing; install it: sudo apt-get install {packages}")


def write_file(path: Path, content: bytes) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    temporary = path.with_name(f".{path.name}.{os.getpid()}.tmp")
    try:
        temporary.write_bytes(content)
        temporary.replace(path)
    finally:
        temporary.unlink(missing_ok=True)


def output_of(command: Sequence[object], environment: Mapping[str, str] | None = None) -> str:
    words = [str(word) for word in command]
    done = subprocess.run(
        words, capture_output=True, text=True, env={**os.environ, **(environment or {})}
    )
    if done.returncode != 0:
        cause = (done.stderr or done.stdout).strip()[-500:]
        raise ToolError(f"{' '.join(words)} ended with status {done.returncode}: {cause}")
    return done.stdout


def context_of(bench: Path) -> dict[str, Any]:
    """Returns what a report of this bench_pagerank says of the machine and the build."""
    context = json.loads(output_of([bench, "--N=100", "--out=-"]))["context"]
    return {key: value for key, value in context.items() if key != "command"}


def find_program(folder: Path, name: str) -> Path:
    if not (folder / name).is_file():
        raise ToolError(f"{folder / name} is missing; build it with scripts/run, or give --bin")
    return folder / name


def text_table(rows: Sequence[Sequence[str]]) -> str:
    cells = [[printable(cell) for cell in row] for row in rows]
    widths = [max(len(cell) for cell in column) for column in zip(*cells, strict=True)]
    return "\n".join(
        "  ".join(cell.ljust(width) for cell, width in zip(row, widths, strict=True)).rstrip()
        for row in cells
    )
