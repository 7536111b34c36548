"""Gives back to the system the memory that allocators keep after it is freed."""

import ctypes
import sys
from contextlib import suppress

import pyarrow as pa
from duckdb import DuckDBPyConnection


def release_memory(db: DuckDBPyConnection) -> None:
    """Have DuckDB, Arrow and the C library each release their unused memory."""
    # DuckDB does so whenever its limit is set.
    db.execute("SET memory_limit = current_setting('memory_limit')")
    pa.default_memory_pool().release_unused()
    if sys.platform == "linux":
        with suppress(AttributeError):  # Only glibc has it.
            ctypes.CDLL(None).malloc_trim(0)
