"""Finds the files that the user's paths stand for: files, folders, pipes and standard input."""

import os
import shutil
import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from typing import BinaryIO

from clustering.errors import InputError, OutputError
from sources.files.opening import plain_name
from sources.files.rdf_sniffing import format_of_name

STANDARD_INPUT = "-"
_MARC_SUFFIXES = (".mrc", ".marc", ".mrk", ".marcxml", ".marc21", ".mrx", ".iso2709")


@dataclass(frozen=True)
class InputFile:
    """A file that can be read more than once, and what messages and the mapping call it."""

    path: Path
    name: str


def find_inputs(paths: Iterable[Path | str], scratch: Path) -> list[InputFile]:
    """Return every file once, in the order given. What can be read only once is copied into `scratch`."""
    files: dict[object, InputFile] = {}
    for given in map(Path, paths):
        if str(given) != STANDARD_INPUT:
            with _errors_explained(given):
                for path in _files_in(given) if given.is_dir() else [given]:
                    _add_file(path, files, scratch)
        elif STANDARD_INPUT not in files:
            files[STANDARD_INPUT] = InputFile(_standard_input(scratch, len(files)), STANDARD_INPUT)
    return list(files.values())


def _add_file(path: Path, files: dict[object, InputFile], scratch: Path) -> None:
    """Add a file or a pipe, unless it is there already under any name."""
    status = path.stat()
    identity = (status.st_dev, status.st_ino) if status.st_ino else path.resolve()
    if identity in files:
        return
    if path.is_file():
        files[identity] = InputFile(path, str(path))
    else:
        with path.open("rb") as pipe:
            files[identity] = InputFile(_spool(pipe, scratch, len(files)), str(path))


@contextmanager
def _errors_explained(given: Path) -> Iterator[None]:
    try:
        yield
    except FileNotFoundError as error:
        remedy = "Download it first." if str(given).startswith(("http:", "https:")) else "Check the name."
        raise InputError(f"{error.filename}: there is no such file or folder. {remedy}") from None
    except OSError as error:
        raise InputError(
            f"{error.filename or given}: cannot be read ({error.strerror}). Check that you may read it."
        ) from None


def _files_in(folder: Path) -> list[Path]:
    files = sorted(_walk(folder, set()))
    if not files:
        raise InputError(
            f"{folder}: this folder holds no file named as RDF or MARC (.ttl, .rdf, .xml, .nt, .jsonld, .mrc and "
            "the like). Give another folder, or name the files themselves."
        )
    return files


def _walk(folder: Path, seen: set[Path]) -> Iterator[Path]:
    seen.add(folder.resolve())
    for entry in sorted(os.scandir(folder), key=lambda entry: entry.name):
        path = Path(entry.path)
        if entry.name.startswith((".", "~$")):
            continue
        if entry.is_dir():
            if path.resolve() not in seen:
                yield from _walk(path, seen)
        elif ".enriched." not in entry.name and (
            format_of_name(path) or plain_name(path).suffix.lower() in _MARC_SUFFIXES
        ):
            yield path


def _standard_input(scratch: Path, number: int) -> Path:
    if sys.stdin is None or sys.stdin.isatty():
        raise InputError("-: nothing is piped to standard input. Pipe a file in, or give its name.")
    # A file given with `<` is known by its own name, so that no output takes its place.
    with suppress(OSError):
        file = Path(f"/dev/fd/{sys.stdin.fileno()}").resolve()
        if file.is_file() and os.path.samestat(file.stat(), os.fstat(sys.stdin.fileno())) and not sys.stdin.tell():
            return file
    return _spool(sys.stdin.buffer, scratch, number)


def _spool(source: BinaryIO, scratch: Path, number: int) -> Path:
    """Copy a stream into a file, and return its path."""
    copy = scratch / f"piped-{number}"
    try:
        scratch.mkdir(parents=True, exist_ok=True)
        with copy.open("wb") as file:
            shutil.copyfileobj(source, file)
    except OSError as error:
        raise OutputError(
            f"{scratch}: the piped input cannot be kept here ({error.strerror}). Free some space, or give "
            "another --workspace."
        ) from None
    return copy
