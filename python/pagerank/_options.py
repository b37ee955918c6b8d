"""Checks keywords, and turns them into the plain values that the native module reads."""

import difflib
import numbers
import os
import re
from collections.abc import Callable, Collection, Mapping
from typing import Any

import numpy as np

from pagerank import _native
from pagerank._errors import OptionError

Parser = Callable[[str, Any], Any]


def whole(least: int, most: int = 2**64 - 1) -> Parser:
    def parse(name: str, value: Any) -> int:
        if not (least <= number(name, value) < np.inf and value == int(value) <= most):
            raise OptionError(f"{name} takes a whole number from {least} to {most}, not {value!r}")
        return int(value)

    return parse


def number(name: str, value: Any) -> float:
    if isinstance(value, bool) or not isinstance(value, numbers.Real):
        raise TypeError(f"{name} takes a number, not {value!r}")
    return float(value)


def switch(name: str, value: Any) -> bool:
    if not isinstance(value, bool | np.bool_):
        raise TypeError(f"{name} takes True or False, not {value!r}")
    return bool(value)


def choice(*choices: str) -> Parser:
    def parse(name: str, value: Any) -> int:
        if not isinstance(value, str) or value not in choices:
            raise OptionError(f"{name} takes {' or '.join(map(repr, choices))}, not {value!r}")
        return choices.index(value)

    return parse


def is_path(value: Any) -> bool:
    return isinstance(value, str | bytes | os.PathLike)


def text(name: str, value: Any) -> bytes:
    if not is_path(value):
        raise TypeError(f"{name} takes a string or a path here, not {type(value).__name__}")
    encoded = os.fsencode(value)
    if b"\0" in encoded:
        raise OptionError(f"{name} holds a zero byte")
    return encoded


def existing(name: str, value: Any) -> bytes:
    """Raises Python's own exception, such as FileNotFoundError, for a path that leads nowhere."""
    path = text(name, value)
    if path != b"-":
        os.stat(value)  # noqa: PTH116
    return path


def _size(name: str, value: Any) -> int:
    if isinstance(value, str):
        found = re.fullmatch(r"(\d+\.?\d*)\s*(?:([kmgt])(?:i?b)?|b?)", value.lower())
        if not found:
            raise OptionError(f'{name} takes a size such as "256M" or "4G", not {value!r}')
        value = int(float(found[1]) * 1024 ** " kmgt".index(found[2] or " "))
    return int(whole(1)(name, value))


def _separator(name: str, value: Any) -> int:
    words = {"tab": "\t", "space": " ", "comma": ",", "semicolon": ";", "bar": "|"}
    choice(*words, *words.values())(name, value)
    return ord(words.get(value, value))


def _columns(name: str, value: Any) -> bytes:
    return text(name, value if isinstance(value, str) else ",".join(map(str, value)))


def _either(off: str, on: str) -> Parser:
    return lambda name, value: bool(choice(off, on)(name, value))


LAYOUT: dict[str, Parser] = {
    "method": choice("block-stripe", "block-based", "unblocked"),
    "kernel": choice("tuned", "plain"),
    "blocks": lambda name, value: 0 if value == "auto" else whole(1)(name, value),
    "block_size": whole(1),
    "storage": choice("memory", "file", "sqlite"),
    "ranks": choice("memory", "file"),
    "cache": choice("warm", "cold"),
    "memory": _size,
    "threads": whole(1, 4096),
    "work_dir": existing,
}
EDGES: dict[str, Parser] = {
    "undirected": switch,
    "duplicates": _either("merge", "count"),
    "self_loops": _either("keep", "drop"),
}
FILE: dict[str, Parser] = {
    "weights": switch,
    "nodes": existing,
    "columns": _columns,
    "input_format": choice(*_native.input_format_names()),
    "ids": choice("auto", "numbers", "names"),
    "header": switch,
    "separator": _separator,
    "encoding": text,
    "decimal": choice("auto", "point", "comma"),
    "labels": lambda name, value: value if isinstance(value, bool) else existing(name, value),
    "member": text,
    "comments": lambda name, value: b"" if value == "none" else text(name, value),
    "quotes": switch,
    "skip_missing": switch,
    "reverse": switch,
    "matrix": switch,
}
MODEL: dict[str, Parser] = {
    "N": whole(1),
    "min_degree": whole(0),
    "max_degree": whole(0),
    "seed": whole(0),
    "model": choice(*_native.model_names()),
    "dead_ends": number,
    "route": choice("direct", "split", "dense"),
}
SOLVE: dict[str, Parser] = {
    "beta": number,
    "epsilon": number,
    "norm": choice("l1", "l2", "linf"),
    "max_iterations": whole(1),
    "iterations": whole(1),
    "precision": choice("double", "single"),
    "accelerate": switch,
    "threshold": number,
    "checkpoint": text,
    "unknown_ids": _either("raise", "ignore"),
}
IN_MEMORY = {**LAYOUT, **EDGES}
BUILD = {**IN_MEMORY, **FILE}
SYNONYMS = {"damping": "beta", "tolerance": "epsilon"}
# What other libraries call our keywords.
FOREIGN = {
    "alpha": "beta",
    "tol": "epsilon",
    "max_iter": "max_iterations",
    "personalization": "personalize",
    "reset": "personalize",
    "reset_vertices": "personalize",
    "nstart": "start",
    "weight": "weights",
    "directed": "undirected",
    "restart": "beta",
    "restart_prob": "beta",
    "teleport": "beta",
    "seeds": "personalize",
}
# Where the other library's keyword means something else than ours.
RESTART = "That is the chance of following a link, 1 minus the chance of a restart."
CAUTIONS = {
    "alpha": "NetworkX's alpha is beta, but that of PyTorch Geometric, DGL and PPRGo is 1 - beta.",
    "restart": RESTART,
    "restart_prob": RESTART,
    "teleport": RESTART,
    "directed": "directed=False is undirected=True.",
    "weight": "NetworkX's weight=None is weights=False.",
}


def keyword_for(option: str, value: str) -> str:
    """Tells how Python spells an option that the library advises."""
    name = option.removeprefix("no-").replace("-", "_")
    if value:
        return f"{name}={value}" if re.fullmatch(r"[\d.]+", value) else f'{name}="{value}"'
    if option.startswith("no-"):
        return f"{name}=False"
    return f"{name}=True" if BUILD.get(name) is switch else f"{name}="


def given(keywords: Mapping[str, Any], known: Collection[str]) -> dict[str, Any]:
    """Returns the keywords that are not None, under their first names. An unknown one is a
    TypeError.
    """
    found: dict[str, Any] = {}
    for written, value in keywords.items():
        name = SYNONYMS.get(written, written)
        if name not in known:
            near = difflib.get_close_matches(FOREIGN.get(name, name), [*known, "personalize"], 1)
            hint = f"; did you mean {near[0]!r}?" if near and near != [name] else ""
            caution = CAUTIONS.get(name, "") if near == [FOREIGN.get(name)] else ""
            raise TypeError(f"unexpected keyword {written!r}{hint} {caution}".rstrip())
        if value is None:
            continue
        if name in found:
            raise TypeError(f"{name} is given twice, under its two names")
        found[name] = value
    return found


def parsed(keywords: Mapping[str, Any], parsers: Mapping[str, Parser]) -> dict[str, Any]:
    """Leaves out the keywords that have no parser here."""
    options = {}
    for name, value in keywords.items():
        try:
            if name in parsers:
                options[name] = parsers[name](name, value)
        except OptionError as error:
            error.option = name
            raise
    return options
