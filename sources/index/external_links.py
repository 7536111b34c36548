"""Reads LC's `externallinks.nt.zip`, which gives its records' identifiers in other files and no headings."""

import re
import sqlite3
import zlib
from collections.abc import Iterator
from contextlib import closing
from itertools import groupby
from pathlib import Path
from typing import IO
from zipfile import BadZipFile, ZipFile

from clustering.errors import InputError
from clustering.records import Agent, Identifier, Kind, distinct
from sources.base import Authority
from sources.files.opening import open_binary
from sources.formats.identifiers import own_identifiers
from sources.identifiers import recognise
from sources.index.parts import LONGEST_RECORD, ReadResults, SkippedRecord

_ZIP = b"PK\x03\x04"
_ZIP_OF_TRIPLES = re.compile(_ZIP + rb".{26}[ -~]*?\.nt", re.DOTALL)
_MADS = rb"<http://www\.loc\.gov/mads/rdf/v1#"
_LINK = re.compile(rb"<(http://id\.loc\.gov/[^>]*)>\s+" + _MADS + rb"(has\w+ExternalAuthority)>\s+<([^>]*)>\s*\.\s*")
_FOREIGN_LABEL = re.compile(rb"<(?!http://id\.loc\.gov/authorities/)[^>]*>\s+" + _MADS + rb"authoritativeLabel>.*")
_STATEMENT = re.compile(rb"\s*(?:#.*|[<_].*\.)?\s*")


def holds_links(head: bytes) -> bool:
    """Return whether a file begins as LC's external links do, zipped or not."""
    if head.startswith(_ZIP):
        return bool(_ZIP_OF_TRIPLES.match(head))
    lines = [line for line in head.splitlines()[:-1] if line.strip() and not line.startswith(b"#")]
    return any(map(_LINK.fullmatch, lines)) and all(_LINK.match(line) or _FOREIGN_LABEL.match(line) for line in lines)


def read_links(path: Path) -> ReadResults:
    """Yield a set of identifiers for each of LC's records. The triples come in any order, so are sorted on disk."""
    with closing(sqlite3.connect("")) as db:
        db.execute("CREATE TABLE links (scheme, value, other_scheme, other_value)")
        for number, line in enumerate(_lines(path), 1):
            if link := _LINK.fullmatch(line):
                db.executemany("INSERT INTO links VALUES (?, ?, ?, ?)", _same_thing(*link.groups()))
            elif not _STATEMENT.fullmatch(line):
                yield SkippedRecord(f"line {number:,}", "it is not a whole triple")
        # What two records of one file both claim, as a pseudonym and its bearer do, identifies neither.
        rows = db.execute(
            "SELECT scheme, min(value), other_scheme, other_value FROM links "
            "GROUP BY other_scheme, other_value, scheme HAVING count(DISTINCT value) = 1 ORDER BY 1, 2"
        )
        for own, links in groupby(rows, lambda row: Identifier(*row[:2])):
            identifiers = distinct((own, *(Identifier(*row[2:]) for row in links)))
            yield Authority(own, "", Agent(Kind.AGENT, identifiers=identifiers))


def _same_thing(subject: bytes, relation: bytes, target: bytes) -> list[tuple[str, ...]]:
    """Return the two identifiers of a link as a row, if it says that they stand for one thing."""
    own = recognise(subject.decode(errors="replace"))
    # LC gives the item for the same agent as a close match. Between subjects, close is not the same.
    is_close_name = own and own.scheme == "lc" and relation == b"hasCloseExternalAuthority"
    if not own or not (is_close_name or relation == b"hasExactExternalAuthority"):
        return []
    return [(*own, *other) for other in own_identifiers(own, [target.decode(errors="replace")]) if other != own]


def _lines(path: Path) -> Iterator[bytes]:
    with open_binary(path) as file:
        is_zipped = file.read(len(_ZIP)) == _ZIP
        file.seek(0)
        if not is_zipped:
            yield from _split(file)
            return
        try:
            with ZipFile(file) as archive, archive.open(archive.namelist()[0]) as member:
                yield from _split(member)
        except (BadZipFile, zlib.error, EOFError, RuntimeError) as error:
            raise InputError(f"{path}: the archive is damaged or cut short ({error}). Download it again.") from None


def _split(file: IO[bytes]) -> Iterator[bytes]:
    """Yield the lines, which in N-Triples may also end in a carriage return alone."""
    for line in iter(lambda: file.readline(LONGEST_RECORD), b""):
        yield from line.splitlines()
