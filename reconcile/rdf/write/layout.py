"""Decides which blank nodes are written inside which subject, and cuts the subjects into ordered parts."""

from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from math import ceil
from pathlib import Path

import numpy as np
import pyarrow as pa
from duckdb import DuckDBPyConnection

from reconcile.model.arrays import Numbers, numbers, split_by
from reconcile.parallel.executors import in_order
from reconcile.rdf.write.chunks import Chunk, NumberedRows, find_trees, joined, read_runs, store
from reconcile.rdf.write.shared_blank_nodes import nest_or_label
from reconcile.store.sql import fetch, insert, stream

ROWS_PER_CHUNK = 1 << 18
BYTES_PER_CHUNK = 50_000_000
_PIECES_PER_CHUNK = 8
ROWS_PER_PART = 1 << 17
_ROWS_FOR_EACH_SUBJECT = 3
"""Counted beside its own. A change in the provenance is a subject with one row, but that holds a whole description."""


@dataclass(frozen=True)
class OutputPart:
    """Some consecutive subjects, and where to find all that is written under them."""

    number: int
    folder: Path
    subjects: pa.Table
    runs: pa.Table
    """Of rows in the chunks."""
    rest: pa.Table
    """The statements of trees that no one chunk holds."""

    def rows(self) -> NumberedRows:
        """Read the part's statements."""
        start = self.subjects["place"][0].as_py()
        chunks, first, sizes, places = map(numbers, self.runs.columns)
        pieces = [
            read_runs(
                Chunk(self.folder, int(chunks[in_chunk[0]])), first[in_chunk], sizes[in_chunk], places[in_chunk] - start
            )
            for in_chunk in split_by(np.arange(len(chunks)), chunks)
        ]
        return joined([*pieces, self._rest(start)] if len(self.rest) else pieces)

    def _rest(self, start: int) -> NumberedRows:
        nodes, below = numbers(self.rest["node"]), numbers(self.rest["below"])
        order, above = np.argsort(below), ~(nodes - start)
        above[nodes < 0] = order[np.searchsorted(below[order], nodes[nodes < 0])]
        terms = pa.concat_arrays([*self.rest["p"].chunks, *self.rest["o"].chunks]).cast(pa.large_string())
        return NumberedRows(terms, np.arange(len(nodes)), np.arange(len(nodes), len(terms)), below < 0, above)


def lay_out(db: DuckDBPyConnection, table: str, folder: Path) -> tuple[int, Iterator[OutputPart]]:
    """Return the number of parts, and the parts. No choice of order or label depends on the order of the rows."""
    db.execute(_TABLES)
    chunks = _store_chunks(db, table, folder)
    db.execute(_SHARED)

    def shared(chunk: Chunk) -> tuple[Chunk, Numbers]:
        return chunk, numbers(fetch(db, f"SELECT term FROM layout.shared WHERE chunk = {chunk.number}")[0])

    with ThreadPoolExecutor(2) as threads:
        for runs, rest in in_order(threads, lambda task: find_trees(*task), map(shared, chunks), ahead=2):
            insert(db, "layout.runs", runs)
            insert(db, "layout.rest", rest)
    nest_or_label(db)
    db.execute(_PLACES.format(size=ROWS_PER_PART, extra=_ROWS_FOR_EACH_SUBJECT))
    cuts = db.execute("SELECT min(place), max(place) FROM layout.roots GROUP BY part ORDER BY part").fetchall()
    return len(cuts), _parts(db, folder, cuts)


def first_graph(db: DuckDBPyConnection) -> str | None:
    """Return the name of one of the graphs that were laid out."""
    name: str | None = db.execute("SELECT min(graph) FROM layout.roots WHERE graph != ''").fetchall()[0][0]
    return name


def _store_chunks(db: DuckDBPyConnection, table: str, folder: Path) -> list[Chunk]:
    chunks: list[Chunk] = []
    with db.cursor() as other:
        for batch in _chunks_of(db, table):
            chunks.append(Chunk(folder, len(chunks)))
            insert(other, "layout.blanks", store(chunks[-1], batch))
    return chunks


def _chunks_of(db: DuckDBPyConnection, table: str) -> Iterator[pa.RecordBatch]:
    """Yield a table's quads a chunk at a time. A chunk of long literals, as in the provenance, has fewer rows."""
    pieces: list[pa.RecordBatch] = []
    for piece in stream(db, f"SELECT s, p, o, g FROM {table}", ceil(ROWS_PER_CHUNK / _PIECES_PER_CHUNK)):
        pieces.append(piece)
        if sum(map(len, pieces)) >= ROWS_PER_CHUNK or sum(each.nbytes for each in pieces) > BYTES_PER_CHUNK:
            yield pa.concat_batches(pieces)
            pieces.clear()
    if pieces:
        yield pa.concat_batches(pieces)


def _parts(db: DuckDBPyConnection, folder: Path, cuts: list[tuple[int, int]]) -> Iterator[OutputPart]:
    for number, (first, last) in enumerate(cuts):
        within = f"WHERE place BETWEEN {first} AND {last}"
        yield OutputPart(
            number,
            folder,
            fetch(db, f"SELECT * EXCLUDE (g, s, part) FROM layout.roots {within}").sort_by("place"),
            fetch(db, f"SELECT chunk, first, size, place FROM layout.placed_runs {within} ORDER BY chunk, first"),
            fetch(db, f"SELECT node, p, o, below FROM layout.placed_rest {within}"),
        )
    db.execute("DROP SCHEMA layout CASCADE")


_TABLES = """
DROP SCHEMA IF EXISTS layout CASCADE;
CREATE SCHEMA layout;
CREATE TABLE layout.blanks(mark BIGINT, chunk INTEGER, term INTEGER);
CREATE TABLE layout.runs(g TEXT, s TEXT, replaced BOOLEAN, chunk INTEGER, first INTEGER, size INTEGER);
CREATE TABLE layout.rest(s TEXT, p TEXT, o TEXT, g TEXT)
"""

_SHARED = """
CREATE TABLE layout.shared AS SELECT chunk, term FROM layout.blanks
WHERE mark IN (SELECT mark FROM layout.blanks GROUP BY mark HAVING count(*) > 1) ORDER BY chunk;

DROP TABLE layout.blanks
"""

# A subject is known by its place, and a nested node by a number below zero.
_PLACES = """
CREATE TABLE layout.roots AS
WITH subjects AS (
    SELECT g, s, bool_or(replaced) AS replaced, sum(size)::BIGINT AS size FROM (
        SELECT g, s, replaced, size FROM layout.runs
        UNION ALL SELECT g, s, replaced, size FROM layout.subjects ANTI JOIN layout.nested ON s = node
        UNION ALL SELECT n.g, root, false, size FROM layout.nested n JOIN layout.subjects ON s = node
    ) GROUP BY ALL
), named AS (
    SELECT r.*, a.colour, coalesce(b.label, g) AS graph, coalesce(a.label, s) AS subject
    FROM subjects r LEFT JOIN layout.labels a ON a.node = s LEFT JOIN layout.labels b ON b.node = g
)
SELECT g, s, graph, subject, row_number() OVER earlier - 1 AS place,
    sum(size + {extra}) OVER earlier // {size} AS part,
    graph != lag(graph, 1, '') OVER earlier AS opens, graph != lead(graph, 1, '') OVER earlier AS closes
FROM named
WINDOW earlier AS (ORDER BY replaced, graph, starts_with(s, '_:'), colour, s ROWS UNBOUNDED PRECEDING) ORDER BY place;

CREATE TABLE layout.placed_runs AS
SELECT place, chunk, first, size FROM layout.runs JOIN layout.roots USING (g, s) ORDER BY place;

DROP TABLE layout.runs; DROP TABLE layout.subjects;

-- These are steps of their own, since several large joins in one query can fail under a memory limit.
CREATE TABLE layout.placed AS
SELECT n.g, node, ~n.rowid AS id, coalesce(above, place) AS above, p, place
FROM layout.nested n JOIN layout.roots r ON r.s = root AND r.g = n.g;

CREATE TABLE layout.placed_rest AS
SELECT place, id AS node, p, o, 0::BIGINT AS below FROM (
    SELECT g, s, p, coalesce(label, o) AS o FROM layout.rest LEFT JOIN layout.labels ON node = o
    WHERE NOT starts_with(rest.o, '_:') OR label NOT NULL
) JOIN (
    SELECT g, s, place AS id, place FROM layout.roots UNION ALL SELECT g, node, id, place FROM layout.placed
) USING (g, s);

INSERT INTO layout.placed_rest SELECT place, above, p, '', id FROM layout.placed;

DROP TABLE layout.rest; DROP TABLE layout.nested; DROP TABLE layout.placed;

CREATE OR REPLACE TABLE layout.placed_rest AS FROM layout.placed_rest ORDER BY place
"""
