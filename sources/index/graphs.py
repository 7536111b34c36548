"""Reads authorities from RDF whose statements come in any order, holding them on disk rather than in memory."""

import sqlite3
from collections.abc import Iterable, Iterator
from contextlib import closing, suppress
from itertools import groupby
from operator import itemgetter
from pathlib import Path

from pyoxigraph import Quad

from clustering.errors import OutputError
from sources.files.opening import read_head
from sources.files.rdf import parse_rdf
from sources.formats import isni_dump, mads
from sources.formats.node_tables import gather, parse_rdf_xml, statements
from sources.formats.nodes import RdfNode
from sources.index.parts import LONGEST_RECORD, ReadResults

_ADMIN_METADATA = "http://www.loc.gov/mads/rdf/v1#adminMetadata"


class _NodesOnDisk:
    """Looks up a node's statements in the temporary database."""

    def __init__(self, db: sqlite3.Connection) -> None:
        self._db = db

    def get(self, id: str, /) -> RdfNode | None:
        return gather(self._db.execute("SELECT * FROM statements WHERE subject = ?", (id,))).get(id)


def _quads(path: Path, encoding: str | None) -> Iterable[Quad]:
    """Return the file's statements.

    A record saved from id.loc.gov may have an attribute that only its own reader forgives.
    """
    if b' lclang="' in read_head(path):
        with suppress(ValueError):
            return parse_rdf_xml(read_head(path, size=LONGEST_RECORD))
    return parse_rdf(path, encoding=encoding)


def read_graph(path: Path, encoding: str | None = None) -> ReadResults:
    """Read the SKOS, MADS or ISNI records in an RDF file of any syntax."""
    # An empty name makes a temporary database, which disappears when it is closed.
    with closing(sqlite3.connect("")) as db:
        _load_statements(path, db, encoding)
        # LC's records also give the labels of those that they refer to, which must not pass for records themselves.
        rows = db.execute(
            "SELECT * FROM statements WHERE subject NOT GLOB '_:*' "
            "AND (subject IN with_metadata OR NOT EXISTS (SELECT 1 FROM with_metadata)) ORDER BY subject"
        )
        nodes = _NodesOnDisk(db)
        for subject, subject_rows in groupby(rows, itemgetter(0)):
            node = gather(subject_rows)[subject]
            if authority := mads.describe(node, nodes):
                yield authority
            else:
                yield from isni_dump.describe(node)


def _load_statements(path: Path, db: sqlite3.Connection, encoding: str | None) -> None:
    """Fill the table `statements`, and list in `with_metadata` the subjects that have `madsrdf:adminMetadata`."""
    db.executescript(
        "PRAGMA cache_size = -131072; CREATE TABLE statements (subject, attribute, value, language);"
        "CREATE TABLE with_metadata (subject PRIMARY KEY) WITHOUT ROWID"
    )

    def quads_noting_metadata() -> Iterator[Quad]:
        for quad in _quads(path, encoding):
            if quad.predicate.value == _ADMIN_METADATA:
                db.execute("INSERT OR IGNORE INTO with_metadata VALUES (?)", (str(quad.subject)[1:-1],))
            yield quad

    try:
        db.executemany("INSERT INTO statements VALUES (?, ?, ?, ?)", statements(quads_noting_metadata()))
        db.execute("CREATE INDEX by_subject ON statements (subject)")
    except sqlite3.OperationalError as error:
        raise OutputError(f"{path}: cannot be sorted ({error}). Free some space for temporary files.") from None
