"""Tells whether files have been written since they were read."""

from collections.abc import Mapping
from pathlib import Path

Stamp = tuple[int, int, int] | None


def stamp_of(path: Path) -> Stamp:
    try:
        found = path.stat()
    except OSError:
        return None
    return found.st_mtime_ns, found.st_size, found.st_ino


def rewritten(stamps: Mapping[Path, Stamp]) -> bool:
    """A file that has gone does not count: there is nothing newer to read."""
    return any(stamp_of(path) not in (stamp, None) for path, stamp in stamps.items())
