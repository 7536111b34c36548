"""Finds the files that the user's paths stand for: files, folders, pipes and standard input."""

import os
import re
import shutil
import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import BinaryIO

from clustering.errors import InputError, OutputError
from sources.files.marc import is_marc
from sources.files.opening import plain_name, read_head
from sources.files.rdf_sniffing import format_of_name

STANDARD_INPUT = "-"
_MARC_SUFFIXES = (".mrc", ".marc", ".mrk", ".marcxml", ".marc21", ".mrx", ".iso2709")
# What systems and this program keep for themselves, which nobody needs to be told of.
_HOUSEKEEPING = re.compile(r"\._|\.draft-|\.bf-reconcile|~\$|(?:\.DS_Store|\.git\w*|Thumbs\.db|desktop\.ini)$")
# Hidden files, earlier outputs, backups and unfinished downloads, all of which may well hold records.
_NOT_TO_READ = re.compile(r"^\.|\.enriched\.|(?:~|\.(?:bak|old|orig|tmp|part|partial|crdownload))$", re.IGNORECASE)
_MOST_NAMED = 100


@dataclass(frozen=True)
class InputFile:
    """A file that can be read more than once, and what messages and the mapping call it."""

    path: Path
    name: str
    remarks: tuple[str, ...] = field(default=(), compare=False)
    """For the first file of a folder, what was passed over there."""


def find_inputs(paths: Iterable[Path | str], scratch: Path) -> list[InputFile]:
    """Return every file once, in the order given. What can be read only once is copied into `scratch`."""
    files: dict[object, InputFile] = {}
    for given in map(Path, paths):
        if str(given) != STANDARD_INPUT:
            with _errors_explained(given):
                found, remarks = files_in(given) if given.is_dir() else ([given], ())
                for path in found:
                    _add_file(path, files, scratch)
                key = _identity(found[0])
                files[key] = replace(files[key], remarks=(*files[key].remarks, *remarks))
        elif STANDARD_INPUT not in files:
            files[STANDARD_INPUT] = InputFile(_standard_input(scratch, len(files)), STANDARD_INPUT)
    return list(files.values())


def _add_file(path: Path, files: dict[object, InputFile], scratch: Path) -> None:
    """Add a file or a pipe, unless it is there already under any name."""
    identity = _identity(path)
    if identity in files:
        return
    if path.is_file():
        files[identity] = InputFile(path, str(path))
    else:
        with path.open("rb") as pipe:
            files[identity] = InputFile(_spool(pipe, scratch, len(files)), str(path))


def _identity(path: Path) -> object:
    status = path.stat()
    return (status.st_dev, status.st_ino) if status.st_ino else path.resolve()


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


def files_in(folder: Path) -> tuple[list[Path], tuple[str, ...]]:
    """Return the files of records in and below a folder, and a remark that names any others."""
    with _errors_explained(folder):
        entries = {path: _holds_records(path) for path in sorted(_walk(folder, set()))}
    files = [path for path, wanted in entries.items() if wanted]
    others = [os.fsencode(path.relative_to(folder)).decode(errors="replace") for path in entries if not entries[path]]
    named = ", ".join(others[:_MOST_NAMED]) + (f" and {len(others) - _MOST_NAMED:,} more" * (len(others) > _MOST_NAMED))
    if not files:
        raise InputError(
            f"{folder}: this folder holds no file of MARC, and none named as RDF (.ttl, .rdf, .xml, .nt, .jsonld and "
            f"the like){f', only {named}' * bool(others)}. Give another folder, or name the files themselves."
        )
    return files, (f"{folder}: passed over {named}. To read such a file, name it.",) * bool(others)


def _walk(folder: Path, seen: set[Path]) -> Iterator[Path]:
    """Yield the files in and below a folder. A hidden folder is not entered, but is yielded itself."""
    seen.add(folder.resolve())
    for path in sorted(folder.iterdir()):
        if _HOUSEKEEPING.match(path.name):
            continue
        if not path.is_dir() or path.name.startswith("."):
            yield path
        elif path.resolve() not in seen:
            yield from _walk(path, seen)


def _holds_records(path: Path) -> bool:
    """Return whether a file is named as RDF or MARC, or is MARC by its content: systems name their exports freely."""
    if _NOT_TO_READ.search(path.name):
        return False
    if format_of_name(path) or plain_name(path).suffix.lower() in _MARC_SUFFIXES:
        return True
    try:
        return path.is_file() and is_marc(read_head(path))
    except InputError:
        return False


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
