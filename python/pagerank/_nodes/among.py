"""Reads the keyword `among`, which gives the nodes that may be listed as ids or as a mask."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from pagerank import _options
from pagerank._errors import InputError
from pagerank._nodes.finder import Finder
from pagerank._sources.columns import is_missing


def mask_of(among: Any, finder: Finder) -> NDArray[np.bool_]:
    """Returns an entry for each node, which says whether it may be listed."""
    chosen = chosen_in(among, finder)
    if chosen.dtype == bool:
        return chosen
    mask = np.zeros(finder.count, bool)
    mask[chosen] = True
    return mask


def chosen_in(among: Any, finder: Finder) -> NDArray[Any]:
    """Returns a mask if one is given, and otherwise the chosen nodes."""
    if _options.is_path(among):
        return finder.nodes_in_file(among, "among")
    if not hasattr(among, "__iter__"):
        raise TypeError(f"among takes ids, a mask or a path, not {type(among).__name__}")
    is_array = hasattr(among, "__array__") and not isinstance(among, Mapping)
    entries: Any = np.asarray(among) if is_array else list(among)
    if is_array and entries.ndim != 1:
        raise InputError(f"among: ids and masks have one dimension, not the shape {entries.shape}")
    may_have_gaps = not is_array or entries.dtype.kind in "Of"
    if np.ma.is_masked(among) or (may_have_gaps and any(map(is_missing, entries))):
        raise InputError("among: some of its entries are missing; drop them, or make them False")
    chosen = np.broadcast_to(True, len(entries))
    if isinstance(among, dict) and _are_flags(list(among.values())):
        chosen = np.array(list(among.values()))
    elif _are_flags(entries) and hasattr(among, "iloc"):
        entries, chosen = among.index.tolist(), entries.astype(bool)
    elif _are_flags(entries):
        if len(entries) != finder.count:
            raise InputError(
                f"among: a mask needs {finder.count} entries, one for each node, not {len(entries)}"
            )
        finder.warn_of_order("among")
        return np.ascontiguousarray(entries, bool)
    elif finder.looks_like_mask(entries):
        raise InputError("among: these numbers look like a mask; give it as True and False")
    nodes, chosen = finder.with_values(entries, chosen, "among")
    return np.compress(chosen, nodes)


def _are_flags(entries: Any) -> bool:
    if isinstance(entries, np.ndarray) and entries.dtype != object:
        return bool(entries.dtype == bool)
    return len(entries) > 0 and all(isinstance(entry, bool | np.bool_) for entry in entries)
