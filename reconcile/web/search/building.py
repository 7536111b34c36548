"""Builds a run's search index. A document is an entity or a series, and has its position as its number."""

import sqlite3
from collections.abc import Iterator, Sequence
from contextlib import closing
from pathlib import Path

import numpy as np

from clustering.records import Agent, Concept
from clustering.text.folding import fold
from reconcile.web.browse.formats import formats_of
from reconcile.web.run_index import RunIndex
from reconcile.web.search.documents import COLUMNS, documents
from reconcile.web.search.facets import Row, Values, write_facets
from reconcile.web.wording import is_described, sort_of

DATABASE, RANKS = "words.sqlite", "ranks.npz"
NOT_LISTED = -1


def build_search_index(index: RunIndex, folder: Path) -> None:
    """Write the words, the facets and the ranks of a run into a folder."""
    positions = range(len(index.entities) + len(index.series.listed))
    _write_words(index, positions, folder / DATABASE)
    result_of = [_result_of(index, at) for at in positions]
    records = [_records_of(index, at) if result_of[at] != NOT_LISTED else [] for at in positions]
    write_facets(folder, _facets(index, result_of, records))
    uses = [len(index.records_with(at)) for at in range(len(index.entities))]
    np.savez(
        folder / RANKS,
        result_of=np.array(result_of, np.int64),
        standing=_standings(index, result_of, records),
        is_heading=np.array([_is_heading(index, at) for at in positions], bool),
        uses=np.array(uses, np.int64),
    )


def _write_words(index: RunIndex, positions: range, path: Path) -> None:
    with closing(sqlite3.connect(path)) as db, db:
        # The words are folded and spaced already, and the `ascii` tokenizer splits them at nothing else.
        db.execute(
            f"CREATE VIRTUAL TABLE words USING fts5({', '.join(COLUMNS)}, content='', columnsize=0, "
            "tokenize='ascii', prefix='1')"
        )
        db.execute("CREATE VIRTUAL TABLE vocabulary USING fts5vocab(words, row)")
        db.executemany(
            f"INSERT INTO words(rowid, {', '.join(COLUMNS)}) VALUES (?{', ?' * len(COLUMNS)})",
            documents(index, positions),
        )
        db.execute("INSERT INTO words(words) VALUES ('optimize')")


def _result_of(index: RunIndex, at: int) -> int:
    """Return the result under which a document is listed. An Opus is found through its Works, so never if empty."""
    if index.series_at(at) or isinstance(index.entities[at].record, Agent):
        return at
    if is_described(index.entities[at]):
        return index.listed_as(at)
    return at if isinstance(index.entities[at].record, Concept) and at in index.subjects.works else NOT_LISTED


def _is_heading(index: RunIndex, at: int) -> bool:
    """Return whether a document is a subject or a series, which ranks after a work that matches as well."""
    return bool(index.series_at(at)) or isinstance(index.entities[at].record, Concept)


def _records_of(index: RunIndex, at: int) -> Sequence[int]:
    """Return the described records behind a listed document."""
    if series := index.series_at(at):
        return [volume.record for volume in series.volumes]
    if is_described(index.entities[at]):
        return index.described_as.get(at, [])
    return [record for one in index.subjects.same_heading.get(at, [at]) for record in index.described_naming(one)]


def _facets(
    index: RunIndex, result_of: Sequence[int], records: Sequence[Sequence[int]]
) -> Iterator[tuple[Values, list[Row]]]:
    rows = [_row(index, record) for record in range(len(index.described))]
    labels: dict[str, str] = {}
    for at, result in enumerate(result_of):
        if result == NOT_LISTED:
            yield {}, []
            continue
        kind = "series" if index.series_at(at) else sort_of(index.entities[result]).lower()
        own = [rows[record] for record in records[at]]
        # A year, a format or a subject is asked of publications, so agents and headings have none.
        if kind not in ("work", "opus"):
            own = [Row(row.language, row.library) for row in own]
        subjects = (index.entities[subject].label for subject in index.subjects.of_work.get(at, ()))
        yield {"kind": [kind], "subject": [labels.setdefault(fold(label), label) for label in subjects]}, own


def _row(index: RunIndex, record: int) -> Row:
    described = index.described[record]
    own = index.publication(described)
    return Row(
        own.languages,
        (described.id.library,),
        tuple(map(str, own.years)),
        tuple(f"{year - year % 10}-{year - year % 10 + 9}" for year in own.years),
        tuple(formats_of(own)),
        tuple(index.entities[agent].uri for agent in index.credits(described)),
    )


def _standings(index: RunIndex, result_of: Sequence[int], records: Sequence[Sequence[int]]) -> list[int]:
    """Return a rank for each result, higher for one that more libraries hold, and then for one with more records."""
    held: list[set[int]] = [set() for _ in result_of]
    for at, result in enumerate(result_of):
        held[result].update(records[at])
    sizes = [(len({index.described[one].id.library for one in some}), len(some), -at) for at, some in enumerate(held)]
    ranks = {size: rank for rank, size in enumerate(sorted(sizes))}
    return [ranks[size] for size in sizes]
