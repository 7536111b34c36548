"""The tables in which the stages meet, each a shelf: mentions, reasons, entities and questions."""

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
REASONS, ENTITIES, _QUESTIONS = "reasons", "entities", "questions"


def node_digests(nodes: Iterable[str]) -> NDArray[np.bytes_]:
    return np.frombuffer(b"".join([blake2b(node.encode(), digest_size=16).digest() for node in nodes]), "S16")


def finish_mentions(shelf: TableWriter, order: Numbers, kinds: Numbers, digests: NDArray[np.bytes_], base: str) -> None:
    """`kinds` and `digests` have one for each row. `base` is what most of the records' URIs begin with."""
    by_node = np.argsort(digests[order])
    shelf.finish(order, base, kinds=kinds[order], digests=digests[order[by_node]], by_node=by_node)


def positions_of_kinds(mentions: Table[Mention], kinds: Iterable[Kind]) -> Numbers:
    return np.flatnonzero(np.isin(mentions.column("kinds"), [KINDS.index(kind) for kind in kinds]))


def positions_of_nodes(mentions: Table[Mention], nodes: Iterable[str]) -> Numbers:
    """The mention that each node is, or -1."""
    places = _places(mentions.column("digests"), nodes)
    places[places >= 0] = mentions.column("by_node")[places[places >= 0]]
    return places


def finish_entities(shelf: TableWriter, uris: Iterable[str]) -> None:
    shelf.finish(digests=np.sort(node_digests(f"<{uri}>" for uri in uris)))


def uris_among(entities: Sequence[Entity], nodes: Sequence[str]) -> set[str]:
    """Those of the nodes that are some entity's URI."""
    assert isinstance(entities, Table)
    return set(compress(nodes, _places(entities.column("digests"), nodes) >= 0))


def _places(digests: NDArray[np.bytes_], nodes: Iterable[str]) -> Numbers:
    sought = node_digests(nodes)
    if not len(digests):
        return np.full(len(sought), -1)
    places = np.searchsorted(digests, sought) % len(digests)
    return np.where(digests[places] == sought, places, -1)


def save_resolution(folder: Path, resolution: Resolution) -> None:
    """Copy the shelves that resolving made, which are still open. Extraction has already stored the mentions."""
    for made, name in (resolution.reasons, REASONS), (resolution.entities, ENTITIES):
        assert isinstance(made, Table)
        shutil.copytree(made.path, folder / name)
    shelf = TableWriter(folder / _QUESTIONS)
    shelf.extend(resolution.questions)
    shelf.finish()


def load_resolution(folder: Path, files: tuple[str, ...], mentions: Path) -> Resolution:
    """All in memory. Raises `OSError` or `ValueError` if a table is missing or damaged."""

    def load(path: Path, row: Any) -> tuple[Any, ...]:
        return tuple(Table(path, row, check=True))

    with collector_paused():
        return Resolution(
            files,
            load(mentions, Mention),
            load(folder / REASONS, Reason | None),
            load(folder / ENTITIES, Entity),
            load(folder / _QUESTIONS, Question),
        )
