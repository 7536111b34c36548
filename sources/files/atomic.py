"""Writes files under other names and renames them last, so that a failure leaves the old ones whole."""

import atexit
import bz2
import gzip
import lzma
import os
import re
import secrets
import shutil
import socket
import tempfile
import zlib
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from functools import cache
from pathlib import Path
from typing import BinaryIO, cast

from clustering.errors import OutputError
from sources.files.opening import require_utf8_name

_SCRATCH = "bf-reconcile-scratch"
# What makes a name a draft's, and for a scratch folder all that follows: the user knows neither.
_DRAFT = re.compile(rf"\.draft-[0-9a-f]{{8}}-\d+-[0-9a-f]{{8}}-(?:{_SCRATCH}.*)?")


class PendingFiles:
    """A set of outputs that take their places together."""

    def __init__(self) -> None:
        self.targets: dict[Path, Path] = {}

    def add(self, target: Path) -> Path:
        """Return an empty temporary file beside the target, with the same suffix, to write instead of it."""
        if target.is_dir():
            raise OutputError(f"{target}: this is a folder. Give the name of a file to write.")
        target = target.resolve() if target.is_symlink() else target
        if target.exists() and not target.is_file():
            raise OutputError(f"{target}: this is a device or a pipe. Give the name of a file to write.")
        temporary = target.with_name(_draft_name(target.name[-50:]))
        try:
            target.parent.mkdir(parents=True, exist_ok=True)
            _clear_abandoned(target.parent.absolute())
            temporary.touch(exist_ok=False)
        except OSError as error:
            raise OutputError(f"{target}: cannot be written ({error.strerror}). Choose another folder.") from None
        self.targets[temporary] = target
        return temporary


def _draft_name(ending: str) -> str:
    """Return a new hidden name that says which process it belongs to."""
    return f".draft-{_machine()}-{os.getpid()}-{secrets.token_hex(4)}-{ending}"


@cache
def _machine() -> str:
    """Return a name for the processes whose numbers this one can see. A folder may be shared with other machines."""
    place = socket.gethostname() + os.path.realpath("/proc/self/ns/pid").rpartition("/")[2]
    return f"{zlib.crc32(os.fsencode(place)):08x}"


@cache
def _clear_abandoned(folder: Path) -> None:
    """Remove the files and folders that killed runs left. On Windows, asking after a process would end it."""
    for temporary in folder.glob(".draft-*") if os.name == "posix" else ():
        if named := re.match(rf"\.draft-{_machine()}-(\d{{1,9}})-", temporary.name):
            with suppress(OSError):
                try:
                    os.kill(int(named[1]), 0)
                except ProcessLookupError:
                    if temporary.is_dir():
                        shutil.rmtree(temporary)
                    else:
                        temporary.unlink()


@cache
def lasting_scratch_folder() -> Path:
    """Return a temporary folder that lasts as long as this process."""
    folder = make_scratch_folder()
    atexit.register(shutil.rmtree, folder, ignore_errors=True)
    return folder


def make_scratch_folder(parent: Path | None = None) -> Path:
    """Make a folder for work in progress, in `parent` or else in the system's temporary folder.

    If this process is killed, the next one that writes in `parent` removes it.
    """
    place = Path(parent or tempfile.gettempdir()).absolute()
    folder = place / _draft_name(_SCRATCH)
    try:
        _clear_abandoned(place)
        folder.mkdir(mode=0o700)
    except OSError as error:
        raise _not_written(place, error) from None
    return folder


@contextmanager
def scratch_folder(parent: Path | None = None) -> Iterator[Path]:
    """Do as `make_scratch_folder` does, and remove the folder when the block ends."""
    folder = make_scratch_folder(parent)
    try:
        yield folder
    finally:
        shutil.rmtree(folder, ignore_errors=True)


def _not_written(what: object, error: OSError) -> OutputError:
    reason = os.strerror(error.errno) if error.errno else error
    return OutputError(
        f"{_DRAFT.sub('', str(what))}: could not be written ({reason}). "
        "Check the free space, and that no other program has the file open; then run again."
    )


@contextmanager
def pending_files(synced: bool = True) -> Iterator[PendingFiles]:
    """Rename every temporary file into place if the block ends well, and remove them all if it does not.

    Files that need not outlast a power cut need not be `synced`, which saves waiting for the disk.
    """
    pending = PendingFiles()
    try:
        yield pending
        for temporary, target in pending.targets.items():
            if synced:
                with temporary.open("rb+") as file:
                    os.fsync(file.fileno())
            with suppress(FileNotFoundError):
                shutil.copymode(target, temporary)
        for temporary, target in pending.targets.items():
            temporary.replace(target)
    except OSError as error:
        names = ", ".join(map(str, pending.targets.values()))
        raise _not_written(names or error.filename or "The run's working files", error) from None
    finally:
        for temporary in pending.targets:
            temporary.unlink(missing_ok=True)


@contextmanager
def replacing(target: Path) -> Iterator[Path]:
    """Do as `pending_files` does, for one file."""
    with pending_files() as pending:
        yield pending.add(target)


def open_for_writing(path: Path) -> BinaryIO:
    """Open a file, compressed as its name says. No date or name goes inside, so equal content gives equal bytes."""
    match path.suffix.lower():
        case ".gz":
            file = path.open("wb")
            packed = gzip.GzipFile(filename="", fileobj=file, mode="wb", compresslevel=5, mtime=0)
            packed.myfileobj = file  # type: ignore[assignment]  # so that closing one closes both
            return cast(BinaryIO, packed)
        case ".bz2":
            return cast(BinaryIO, bz2.open(path, "wb"))
        case ".xz":
            return cast(BinaryIO, lzma.open(path, "wb", preset=2))
    return path.open("wb")


def refuse_to_overwrite(outputs: Iterable[Path | None], inputs: Iterable[Path]) -> None:
    """Raise `OutputError` if an output is also an input, or if two outputs are one file."""
    taken = {_identity(path): "is also an input, which is never modified" for path in inputs}
    for output in filter(None, outputs):
        if reason := taken.get(_identity(output)):
            raise OutputError(f"{output}: this file {reason}. Give the output another name.")
        taken[_identity(output)] = "is named for two outputs"


def _identity(path: Path) -> object:
    require_utf8_name(path)
    try:
        status = path.stat()
    except OSError:
        return path.resolve()
    return status.st_dev, status.st_ino
