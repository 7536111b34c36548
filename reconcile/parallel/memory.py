"""Limits the database's memory, and gives back to the system the memory that allocators keep after it is freed."""

import ctypes
import gc
import sys
from contextlib import suppress

import pyarrow as pa
from duckdb import DuckDBPyConnection, OutOfMemoryException

from reconcile.parallel.executors import core_count

_IDLE_DATABASE = "200MB"
_MEMORY_FOR_EACH_THREAD = 200 * 10**6
"""With less, a query that spills several joins at once can fail."""


def limit_memory(db: DuckDBPyConnection, memory: int) -> None:
    """Set the database's memory, and as many threads as that allows: each needs some memory that cannot spill."""
    threads = min(core_count(), memory // _MEMORY_FOR_EACH_THREAD)
    db.execute(f"SET VARIABLE memory_limit = '{memory}B'; SET memory_limit = '{memory}B'; SET threads = {threads}")


def release_memory(db: DuckDBPyConnection) -> None:
    """Have Python, DuckDB, Arrow and the C library each release their unused memory."""
    gc.collect()
    # Under a lower limit, DuckDB spills its tables. `current_setting` would give the old limit back rounded down.
    with suppress(OutOfMemoryException):
        db.execute(f"SET memory_limit = '{_IDLE_DATABASE}'")
    db.execute("SET memory_limit = getvariable('memory_limit')")
    pa.default_memory_pool().release_unused()
    if sys.platform == "linux":
        with suppress(AttributeError):  # Only glibc has it.
            ctypes.CDLL(None).malloc_trim(0)
