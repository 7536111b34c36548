"""Tells whether files have been written since they were read."""

from collections.abc import Mapping
from pathlib import Path

FileVersion = tuple[int, int, int] | None


def file_version(path: Path) -> FileVersion:
    """Return a value that changes when the file does, or None if it is missing."""
    try:
        found = path.stat()
    except OSError:
        return None
    return found.st_mtime_ns, found.st_size, found.st_ino


def any_rewritten(file_versions: Mapping[Path, FileVersion]) -> bool:
    """Return whether any file has changed. A deleted file does not count: there is nothing newer to read."""
    return any(file_version(path) not in (version, None) for path, version in file_versions.items())
