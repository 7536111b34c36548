"""Hands the batches of nodes to the workers, and stores the mentions that they make in the order of their keys."""

from collections import Counter
from collections.abc import Callable, Mapping
from concurrent.futures import Executor
from functools import partial
from itertools import count
from pathlib import Path

import numpy as np
import pyarrow as pa
from duckdb import DuckDBPyConnection

from clustering.records import Identifier
from reconcile.extract import division
from reconcile.extract.batch import ExtractContext
from reconcile.extract.describing import Described
from reconcile.extract.dialects import SHAPES
from reconcile.extract.ordering import in_key_order
from reconcile.extract.tasks import (
    EncodedEvidence,
    EncodedMentions,
    ExtractedBatch,
    extract_shared_headings,
    extract_works,
    read_much_cited,
)
from reconcile.model.arrays import Numbers, number_array
from reconcile.model.mentions import Mention
from reconcile.parallel.batches import batch_groups
from reconcile.parallel.executors import calls_in_order
from reconcile.store.run_tables import finish_mentions, node_digests
from reconcile.store.sql import insert
from reconcile.store.table import TableWriter, decoder


class MentionWriter:
    """The table of mentions while it is written. A batch that is added again replaces its first attempt."""

    def __init__(self, db: DuckDBPyConnection, path: Path) -> None:
        self._db, self._writer = db, TableWriter(path)
        self._kinds: list[Numbers] = [np.zeros(0, np.int8)]
        self._digests = [node_digests(())]
        self._rows: dict[int, range] = {}
        self._bases: dict[int, Counter[str]] = {}
        db.execute("CREATE OR REPLACE TEMP TABLE sort_keys(row BIGINT, key TEXT)")

    def add(self, batch: int, mentions: EncodedMentions) -> None:
        if earlier := self._rows.get(batch):
            self._db.execute(f"DELETE FROM sort_keys WHERE row >= {earlier.start} AND row < {earlier.stop}")
        first = self._writer.add(mentions.rows)
        self._rows[batch], self._bases[batch] = range(first, len(self._writer)), mentions.bases
        self._kinds.append(mentions.kinds)
        self._digests.append(mentions.digests)
        rows = number_array(np.arange(first, len(self._writer)))
        insert(self._db, "sort_keys", pa.table({"row": rows, "key": mentions.sort_keys}))

    def finish(self) -> None:
        """Sort the mentions, and note the base that most of the records' URIs have."""
        order = in_key_order(self._db, "sort_keys", lambda row: decoder(Mention)(self._writer.raw(row)))
        self._db.execute("DROP TABLE sort_keys")
        bases = sum(self._bases.values(), Counter[str]())
        base = min(filter(None, bases), key=lambda base: (-bases[base], base), default="")
        finish_mentions(self._writer, order, np.concatenate(self._kinds), np.concatenate(self._digests), base)


class Extractor:
    """Extracts the ordinary batches, then the much-cited works, and last the headings that several batches use."""

    def __init__(
        self, described: Described, context: ExtractContext, mentions: MentionWriter, scratch: Path, executor: Executor
    ) -> None:
        self._batches, self._shapes = division.divide(described), described.shapes
        self._context, self._mentions, self._executor = context, mentions, executor
        self._evidence = TableWriter(scratch / "heading-evidence")
        self._evidence_rows: dict[int, Numbers] = {}
        """For each finished batch, the rows of its evidence about the nodes that it borrowed."""
        self._cited = TableWriter(scratch / "much-cited")
        self._cited_rows: dict[int, int] = {}
        """For each much-cited work, the row that is lent to the batches that cite it."""
        self._agent_identifiers: set[Identifier] = set()
        self._work_identifiers: dict[int, set[Identifier]] = {}

    def run(self) -> None:
        self._read_much_cited()
        self._extract({number: set() for number, batch in enumerate(self._batches) if not len(batch.much_cited)})
        # A batch is done again if one of its works has the identifier of a person whom only another batch knows.
        again = {
            number: authors
            for number, identifiers in self._work_identifiers.items()
            if (authors := identifiers & self._agent_identifiers)
        }
        self._extract(again)
        much_cited = (number for number, batch in enumerate(self._batches) if len(batch.much_cited))
        self._extract(dict.fromkeys(much_cited, set().union(*again.values())))
        self._extract_shared_headings()

    def _read_much_cited(self) -> None:
        batches = [batch for batch in self._batches if len(batch.much_cited)]
        calls = (partial(read_much_cited, self._context, batch, self._shapes[batch.nodes]) for batch in batches)
        for batch, (rows, identifiers) in zip(batches, calls_in_order(self._executor, calls), strict=True):
            self._cited_rows.update(zip(batch.much_cited.tolist(), count(self._cited.add(rows))))
            self._agent_identifiers.update(identifiers)

    def _extract(self, authors_by_batch: Mapping[int, set[Identifier]]) -> None:
        """Extract these batches, each with the identifiers that are known to be authors'."""
        borrowed, rows = self._borrowed()

        def task(number: int) -> Callable[[], ExtractedBatch]:
            batch = self._batches[number]
            wanted = np.flatnonzero(np.isin(borrowed, batch.much_cited)) if len(batch.much_cited) else batch.much_cited
            evidence = self._read_evidence(borrowed[wanted], rows[wanted])
            shapes = self._shapes[batch.nodes]
            cited = self._cited_rows.keys() & batch.borrowed.tolist()
            lent = {node: self._cited.raw(self._cited_rows[node]) for node in cited}
            return partial(extract_works, self._context, batch, shapes, authors_by_batch[number], lent, evidence)

        results = calls_in_order(self._executor, map(task, authors_by_batch))
        for number, extracted in zip(authors_by_batch, results, strict=True):
            self._mentions.add(number, extracted.mentions)
            self._evidence_rows[number] = np.arange(self._evidence.add(extracted.evidence), len(self._evidence))
            self._agent_identifiers.update(extracted.agent_identifiers)
            self._work_identifiers[number] = extracted.work_identifiers

    def _extract_shared_headings(self) -> None:
        borrowed, rows = self._borrowed()
        headings = np.flatnonzero(self._shapes[borrowed] != list(SHAPES).index("work"))

        def task(batch: Numbers) -> Callable[[], EncodedMentions]:
            nodes, evidence = np.unique(borrowed[batch]), self._read_evidence(borrowed[batch], rows[batch])
            return partial(extract_shared_headings, self._context, nodes, self._shapes[nodes], evidence)

        batches = batch_groups(headings, borrowed[headings], division.WORKS_PER_BATCH // 2 + 1)
        for number, mentions in enumerate(calls_in_order(self._executor, map(task, batches)), len(self._batches)):
            self._mentions.add(number, mentions)

    def _borrowed(self) -> tuple[Numbers, Numbers]:
        """Return each node that a finished batch borrowed, and the row of that batch's evidence about it."""
        none = np.zeros(0, np.int64)
        borrowed = np.concatenate([none, *(self._batches[number].borrowed for number in self._evidence_rows)])
        return borrowed, np.concatenate([none, *self._evidence_rows.values()])

    def _read_evidence(self, nodes: Numbers, rows: Numbers) -> EncodedEvidence:
        return list(zip(nodes.tolist(), map(self._evidence.raw, rows.tolist()), strict=True))
