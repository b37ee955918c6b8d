"""Defines the package's exceptions and warnings."""

import sys
import warnings
from types import FrameType
from typing import Any


class Error(Exception):
    """All of this package's exceptions derive from this one."""

    option: str | None = None
    """This is the keyword that is at fault or that may help, where there is one."""

    def __init__(self, *message: Any, option: str | None = None) -> None:
        super().__init__(*message)
        self.option = option


class OptionError(Error, ValueError):
    """The keywords make no sense, alone or for this graph."""


class InputError(Error, ValueError):
    """The edges or the node values are malformed, ambiguous or damaged."""


class IoError(Error, OSError):
    """The operating system refused to open, read or write."""


class ConvergenceError(Error, RuntimeError):
    """The iteration reached `max_iterations`. `result` is what the call would have returned."""

    result: Any = None


class InputWarning(UserWarning):
    """The input was read, but perhaps not as you meant it."""


def printable(text: str) -> str:
    if text.isprintable():
        return text
    return "".join(c if c.isprintable() else ascii(c)[1:-1] for c in text)


def from_library(kind: str, message: str, option: str) -> Error:
    """Makes the exception for an error of the library. The native module calls this."""
    kinds = {error.__name__: error for error in (Error, OptionError, InputError, IoError)}
    keyword = option.removeprefix("no-").replace("-", "_")
    return kinds[kind](printable(message), option=keyword or None)


def warn(message: str) -> None:
    """Warns at the line that called this package."""
    level = 1
    frame: FrameType | None = sys._getframe()
    while frame and frame.f_globals.get("__name__", "").startswith(("pagerank._", "pandas.")):
        frame = frame.f_back
        level += 1
    warnings.warn(printable(message), InputWarning, stacklevel=level)
