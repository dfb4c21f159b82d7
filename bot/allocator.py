"""Has glibc give freed memory back to the system. With any other C library this does nothing."""

import ctypes
import platform
import sys

_M_TRIM_THRESHOLD, _M_MMAP_THRESHOLD, _M_ARENA_MAX = -1, -3, -8  # from malloc.h
_GLIBC = ctypes.CDLL(None) if sys.platform == "linux" and platform.libc_ver()[0] == "glibc" else None


def keep_one_heap() -> None:
    """Call it before any thread starts.

    Left alone, glibc gives each thread a heap of its own, and once it has freed a block as large as a
    decoded photo or a map, it keeps room for two in every heap.
    """
    if _GLIBC:
        _GLIBC.mallopt(_M_ARENA_MAX, 1)
        _GLIBC.mallopt(_M_MMAP_THRESHOLD, 2**20)  # above the 256 kB that asyncio takes for each read
        _GLIBC.mallopt(_M_TRIM_THRESHOLD, 2**20)


def trim() -> None:
    """Gives back the holes in the heap too. By itself it shrinks only at its end."""
    if _GLIBC:
        _GLIBC.malloc_trim(0)
