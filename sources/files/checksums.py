"""Keeps a checksum beside a file or a folder that can be made again, so that a damaged one is never trusted."""

import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path

from sources.files.atomic import pending_files


@contextmanager
def checksummed(target: Path) -> Iterator[Path]:
    """Yield a file to write, which then takes the target's place, with a checksum."""
    with pending_files(synced=False) as pending:
        yield (unfinished := pending.add(target))
        checksum_path(target).write_bytes(_checksum(unfinished))


def write_checksum(path: Path) -> None:
    """Record the checksum of a file, or of all the files in a folder."""
    checksum_path(path).write_bytes(_checksum(path))


def is_intact(path: Path) -> bool:
    """Return whether a file or a folder exists, and is as it was when its checksum was written."""
    try:
        return checksum_path(path).read_bytes() == _checksum(path)
    except OSError:
        return False


def checksum_path(path: Path) -> Path:
    """Return where the checksum of a file or a folder is kept."""
    return path / ".crc" if path.is_dir() else path.with_name(f"{path.name}.crc")


def _checksum(path: Path) -> bytes:
    if path.is_dir():
        # File managers leave hidden files of their own.
        return b" ".join(map(_checksum, sorted(path.glob("[!.]*"))))
    checksum = 0
    with path.open("rb") as file:
        for chunk in iter(partial(file.read, 1 << 20), b""):
            checksum = zlib.crc32(chunk, checksum)
    return b"%08x" % checksum
