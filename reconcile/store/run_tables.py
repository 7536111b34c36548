"""Saves, searches and loads the four tables of a run: mentions, reasons, entities and questions."""

import shutil
from collections.abc import Iterable, Sequence
from hashlib import blake2b
from itertools import compress
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from clustering.records import Kind
from reconcile.model.arrays import Numbers
from reconcile.model.mentions import Mention
from reconcile.model.resolution import Entity, Question, Reason, Resolution
from reconcile.parallel.executors import collector_paused
from reconcile.store.table import Table, TableWriter

KINDS = list(Kind)
REASONS, ENTITIES, QUESTIONS = "reasons", "entities", "questions"


def node_digests(nodes: Iterable[str]) -> NDArray[np.bytes_]:
    """Return a hash of each node, by which a table's rows are found."""
    return np.frombuffer(b"".join([blake2b(node.encode(), digest_size=16).digest() for node in nodes]), "S16")


def finish_mentions(
    writer: TableWriter, order: Numbers, kinds: Numbers, digests: NDArray[np.bytes_], base: str
) -> None:
    """Finish the table of mentions, with its rows in `order` and the columns that find them by kind or node.

    `kinds` and `digests` have one value for each row added. `base` is what most of the records' URIs begin with.
    """
    by_node = np.argsort(digests[order])
    writer.finish(order, base, kinds=kinds[order], digests=digests[order[by_node]], by_node=by_node)


def positions_of_kinds(mentions: Table[Mention], kinds: Iterable[Kind]) -> Numbers:
    """Return the positions of the mentions of these kinds."""
    return np.flatnonzero(np.isin(mentions.column("kinds"), [KINDS.index(kind) for kind in kinds]))


def positions_of_nodes(mentions: Table[Mention], nodes: Iterable[str]) -> Numbers:
    """Return the position of each node's mention, or -1."""
    indexes = _search(mentions.column("digests"), nodes)
    indexes[indexes >= 0] = mentions.column("by_node")[indexes[indexes >= 0]]
    return indexes


def finish_entities(writer: TableWriter, uris: Iterable[str]) -> None:
    """Finish the table of entities, with the column that `uris_among` searches."""
    writer.finish(digests=np.sort(node_digests(f"<{uri}>" for uri in uris)))


def uris_among(entities: Sequence[Entity], nodes: Sequence[str]) -> set[str]:
    """Return those of the nodes that are some entity's URI."""
    assert isinstance(entities, Table)
    return set(compress(nodes, _search(entities.column("digests"), nodes) >= 0))


def _search(digests: NDArray[np.bytes_], nodes: Iterable[str]) -> Numbers:
    """Return where each node stands among the sorted digests, or -1."""
    sought = node_digests(nodes)
    if not len(digests):
        return np.full(len(sought), -1)
    indexes = np.searchsorted(digests, sought) % len(digests)
    return np.where(digests[indexes] == sought, indexes, -1)


def store_questions(questions: Iterable[Question], folder: Path) -> Table[Question]:
    """Write the table of questions. In memory, each would keep some of what resolving has freed from being released."""
    writer = TableWriter(folder / QUESTIONS)
    writer.extend(questions)
    writer.finish()
    return Table(writer.path, Question)


def copy_tables(source: Path, target: Path) -> None:
    """Copy a run's reasons, entities and questions to another folder. Extraction has already stored the mentions."""
    for name in REASONS, ENTITIES, QUESTIONS:
        shutil.copytree(source / name, target / name)


def load_resolution(folder: Path, files: tuple[str, ...], mentions: Path) -> Resolution:
    """Load a resolution into memory. Raises `OSError` or `ValueError` if a table is missing or damaged."""

    def load(path: Path, row: Any) -> tuple[Any, ...]:
        return tuple(Table(path, row, check=True))

    with collector_paused():
        return Resolution(
            files,
            load(mentions, Mention),
            load(folder / REASONS, Reason | None),
            load(folder / ENTITIES, Entity),
            load(folder / QUESTIONS, Question),
        )
