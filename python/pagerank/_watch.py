"""Handles progress, Ctrl-C and warnings during one call into the library."""

import sys
import threading
import time
from collections.abc import Callable
from contextlib import AbstractContextManager, nullcontext

from pagerank import _native
from pagerank._errors import warn
from pagerank._options import keyword_for

Report = Callable[[str, float, float], object]
Progress = bool | Report | None


class Bar:
    """Draws one line on standard error, which appears only once the work has proved long."""

    PATIENCE = 0.5
    CELLS = 24

    def __init__(self) -> None:
        self._next_draw = time.monotonic() + self.PATIENCE
        self._width = 0

    def __call__(self, phase: str, done: float, total: float) -> None:
        if time.monotonic() < self._next_draw:
            return
        self._next_draw = time.monotonic() + 0.1
        if total <= 0:
            return self._draw(f"{phase} {done:,.0f}")
        part = min(done / total, 1)
        self._draw(f"{phase} [{'#' * int(part * self.CELLS):{self.CELLS}}] {part:.0%}")

    def __enter__(self) -> Report:
        return self

    def __exit__(self, *_: object) -> None:
        if self._width:
            self._draw("", end="\r")

    def _draw(self, line: str, end: str = "") -> None:
        if sys.stderr is not None:
            sys.stderr.write(f"\r{line:{self._width}}{end}")
            sys.stderr.flush()
        self._width = len(line)


def reporting(progress: Progress) -> AbstractContextManager[Report | None]:
    """Returns the reporter that the keyword `progress` asks for."""
    if progress is None or progress is False or callable(progress):
        return nullcontext(progress or None)
    if progress is not True:
        raise TypeError(f"progress takes True or a function, not {progress!r}")
    return Bar()


class watching:
    """Gives a Watcher, and afterwards issues the warnings that it has heard."""

    def __init__(self, report: Report | None = None) -> None:
        on_main_thread = threading.get_ident() == threading.main_thread().ident
        self._watcher = _native.Watcher(report, on_main_thread, keyword_for)

    def __enter__(self) -> _native.Watcher:
        return self._watcher

    def __exit__(self, error: object, *_: object) -> None:
        if error is None:
            for warning in self._watcher.warnings:
                warn(warning)
