"""Gives every program that this process starts the same size of memory page.

Our programs ask the system for huge pages and most others do not, which alone can be worth a third
of their time.
"""

import ctypes
import os
import sys

from .shell import ToolError, output_of

PR_SET_THP_DISABLE = 41
PROBE = """
memory = b"1" * (32 << 20)
print(*(line.split()[1] for line in open("/proc/self/smaps_rollup") if "AnonHugePages" in line))
"""


def malloc_gets_huge_pages() -> bool:
    return int(output_of([sys.executable, "-c", PROBE]).strip() or 0) > 0


def use_pages(wanted: str) -> str:
    """Takes "huge", "small" or "auto", and returns the size that a probe then really got."""
    if wanted != "small":
        # From version 2.35 on, glibc's malloc can ask for them on a program's behalf.
        tunables = [os.environ.get("GLIBC_TUNABLES"), "glibc.malloc.hugetlb=1"]
        os.environ["GLIBC_TUNABLES"] = ":".join(filter(None, tunables))
        if malloc_gets_huge_pages():
            return "huge"
        if wanted == "huge":
            raise ToolError("malloc gets no huge pages on this system; use --pages=small")
    arguments = [ctypes.c_ulong(value) for value in (1, 0, 0, 0)]
    if ctypes.CDLL(None).prctl(PR_SET_THP_DISABLE, *arguments) != 0 or malloc_gets_huge_pages():
        raise ToolError("huge pages cannot be switched off, so the race would not be fair")
    return "small"
