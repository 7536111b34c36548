"""Opens a file whatever its compression, and explains what goes wrong while it is read."""

import bz2
import gzip
import hashlib
import lzma
import os
import zlib
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from io import BufferedReader
from pathlib import Path
from typing import BinaryIO, cast

from clustering.errors import InputError

COMPRESSION_SUFFIXES = (".gz", ".bz2", ".xz")


@contextmanager
def open_binary(path: Path, name: str | None = None) -> Iterator[BinaryIO]:
    """Open a file's bytes, unpacked if its content (not its name) says so. Messages call the file `name`."""
    name = name or str(path)
    with ExitStack() as stack:
        file = stack.enter_context(_open(path, name))
        magic = file.read(6)
        file.seek(0)
        if magic.startswith(b"\x1f\x8b"):
            file = cast(BinaryIO, stack.enter_context(gzip.open(file)))
        elif magic.startswith(b"BZh") and magic[3:4].isdigit():
            file = cast(BinaryIO, stack.enter_context(bz2.open(file)))
        elif magic == b"\xfd7zXZ\x00":
            file = cast(BinaryIO, stack.enter_context(lzma.open(file)))
        try:
            yield file
        except EOFError:
            raise InputError(
                f"{name}: the archive ends too early. Was it cut short? Copy or export it again."
            ) from None
        except (lzma.LZMAError, zlib.error, OSError) as error:
            # The unpackers' own complaints carry no error number; a full disk, say, is not this file's fault.
            if getattr(error, "errno", None) is not None:
                raise
            raise InputError(f"{name}: the archive is damaged ({error}). Copy or export it again.") from None


def read_head(path: Path, name: str | None = None, size: int = 1 << 16) -> bytes:
    """Return the first bytes of the unpacked file, by which to tell what it is."""
    with open_binary(path, name) as file:
        return file.read(size)


def content_digest(path: Path) -> str:
    """Return a hash of a file's bytes."""
    with _open(path, str(path)) as file:
        return hashlib.file_digest(cast(BufferedReader, file), "sha256").hexdigest()[:32]


def plain_name(path: Path) -> Path:
    """Return the path without its compression suffix."""
    return path.with_suffix("") if path.suffix.lower() in COMPRESSION_SUFFIXES else path


def require_utf8_name(path: Path) -> None:
    """Raise `InputError` if a path is not in UTF-8, as in old archives: no table or report could hold it."""
    try:
        str(path.absolute()).encode()
    except UnicodeEncodeError:
        shown = os.fsencode(path.absolute()).decode(errors="backslashreplace")
        raise InputError(f"{shown}: this name is not in UTF-8. Rename the file or the folder.") from None


def _open(path: Path, name: str) -> BinaryIO:
    try:
        return path.open("rb")
    except FileNotFoundError:
        raise InputError(f"{name}: there is no such file. Check the name and the folder.") from None
    except OSError as error:
        raise InputError(
            f"{name}: cannot be read ({error.strerror}). Check that it is a file that you may read."
        ) from None
