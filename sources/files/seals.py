"""Keeps a checksum beside a file that can be made again, so that a damaged one is remade and never trusted."""

import zlib
from functools import partial
from pathlib import Path


def seal(path: Path) -> None:
    _seal_of(path).write_bytes(_checksum(path))


def is_intact(path: Path) -> bool:
    """Whether the file is there, and is as it was when it was sealed."""
    try:
        return _seal_of(path).read_bytes() == _checksum(path)
    except OSError:
        return False


def _seal_of(path: Path) -> Path:
    return path.with_name(f"{path.name}.crc")


def _checksum(path: Path) -> bytes:
    checksum = 0
    with path.open("rb") as file:
        for chunk in iter(partial(file.read, 1 << 20), b""):
            checksum = zlib.crc32(chunk, checksum)
    return b"%08x" % checksum
