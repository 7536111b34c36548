"""Gives back to the system the memory that allocators keep after it is freed."""

import ctypes
import sys
from contextlib import suppress

import pyarrow as pa


def release_memory() -> None:
    pa.default_memory_pool().release_unused()
    if sys.platform == "linux":
        with suppress(AttributeError):  # Only glibc has it.
            ctypes.CDLL(None).malloc_trim(0)
