"""The cores and memory that this process may use."""

import os
from collections.abc import Iterator
from pathlib import Path

# What is left over serves the interpreter and the small allocations that are not counted.
MEMORY_SHARE = 0.8


def available_cores() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def default_memory_limit() -> int:
    """Most of the memory that is free to this process, in bytes, or 0 if that is unknown."""
    free = min(_free_amounts(), default=None)
    return 0 if free is None else max(2**24, int(MEMORY_SHARE * free))


def _free_amounts() -> Iterator[int]:
    if available := _field("/proc/meminfo", "MemAvailable:"):
        yield 1024 * available
    elif "SC_PHYS_PAGES" in getattr(os, "sysconf_names", ()):
        yield os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE")


def _field(path: str, key: str) -> int | None:
    """The number that follows a key in one of the kernel's files."""
    try:
        words = Path(path).read_text().split()
        return int(words[words.index(key) + 1])
    except (OSError, ValueError):
        return None
