"""Local indexes of authorities: each is one file, built from dumps, that answers as a web service would."""

import codecs
from pathlib import Path

from sources.files.checksums import is_intact, write_checksum
from sources.files.opening import content_digest, read_head
from sources.index.keys import KEYS_VERSION, OLDEST_USABLE_KEYS
from sources.index.source import IndexSource
from sources.index.store import is_index
from sources.progress import SILENT, Progress

__all__ = ["IndexSource", "open_authorities"]

_READING_VERSION = 5
"""Raised when a file is read differently, so that workspaces index it again."""


def open_authorities(path: Path, folder: Path, progress: Progress = SILENT, encoding: str | None = None) -> IndexSource:
    """Open a built index, or index any other readable file in `folder`, once for each content."""
    built = is_index(read_head(path, size=100))
    if built:
        source = IndexSource(path)
        if OLDEST_USABLE_KEYS <= source.store.keys_version <= KEYS_VERSION:
            return source
        source.close()
        progress.say(
            f"{path}: another release filed this index, so a copy is filed again in {folder}. "
            f"To do that once and for all, run: bf-reconcile index add {path}"
        )
    reading = f"{_READING_VERSION}{codecs.lookup(encoding).name if encoding else ''}"
    index_path = folder / f"authorities-{content_digest(path)}-{reading}-{KEYS_VERSION}.idx"
    reusable = is_intact(index_path)
    if not reusable:
        from sources.index.building import build_index

        build_index([] if built else [path], index_path, progress, base=path if built else None, encoding=encoding)
        write_checksum(index_path)
    source = IndexSource(index_path, path.name)
    if reusable and not built and (skipped := sum(file.skipped for file in source.store.files())):
        progress.say(f"{path}: skipped {skipped:,} bad records. `bf-reconcile index build` names them.")
    return source
