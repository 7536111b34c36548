"""Has the workers assemble the lots, and shelves their mentions in the order of their keys."""

from collections import Counter
from collections.abc import Callable
from concurrent.futures import Executor
from functools import partial

import numpy as np
import pyarrow as pa
from duckdb import DuckDBPyConnection

from clustering.records import Identifier
from reconcile.extract import division
from reconcile.extract.following import SHAPES, Described
from reconcile.extract.lot import Stock
from reconcile.extract.ordering import in_key_order
from reconcile.extract.yields import Heard, Made, Yield, assemble, assemble_common
from reconcile.model.arrays import Numbers, number_array
from reconcile.model.mentions import Mention
from reconcile.parallel.batches import batch_groups
from reconcile.parallel.executors import calls_in_order
from reconcile.store import run_tables as tables
from reconcile.store.sql import insert
from reconcile.store.table import TableWriter, decoder


class Harvest:
    """The mentions as the lots give them. A lot that is done again takes the place of its first attempt."""

    def __init__(self, db: DuckDBPyConnection, shelf: TableWriter) -> None:
        self._db, self._shelf = db, shelf
        self._kinds: list[Numbers] = [np.zeros(0, np.int8)]
        self._digests = [tables.node_digests(())]
        self._lots: dict[object, tuple[int, int, Counter[str]]] = {}
        db.execute("CREATE OR REPLACE TEMP TABLE keyed(row BIGINT, key TEXT)")

    def add(self, lot: object, made: Made) -> None:
        if earlier := self._lots.get(lot):
            self._db.execute(f"DELETE FROM keyed WHERE row >= {earlier[0]} AND row < {earlier[1]}")
        first = self._shelf.add(made.mentions)
        self._lots[lot] = first, len(self._shelf), made.bases
        self._kinds.append(made.kinds)
        self._digests.append(made.digests)
        insert(self._db, "keyed", pa.table({"row": number_array(np.arange(first, len(self._shelf))), "key": made.keys}))

    def finish(self) -> None:
        order = in_key_order(self._db, "keyed", lambda row: decoder(Mention)(self._shelf.raw(row)))
        self._db.execute("DROP TABLE keyed")
        bases = sum((bases for *_, bases in self._lots.values()), Counter[str]())
        base = min(filter(None, bases), key=lambda base: (-bases[base], base), default="")
        tables.finish_mentions(self._shelf, order, np.concatenate(self._kinds), np.concatenate(self._digests), base)


class Rounds:
    """First the lots of records, then the much-cited works, and last the headings that several of those use."""

    def __init__(
        self, described: Described, stock: Stock, harvest: Harvest, uses: TableWriter, executor: Executor
    ) -> None:
        self._shares, self._shapes = division.divide(described), described.shapes
        self._stock, self._harvest, self._uses, self._executor = stock, harvest, uses, executor
        self._persons: set[tuple[str, ...]] = set()
        self._identifiers: dict[int, set[tuple[str, ...]]] = {}
        self._rows: dict[int, Numbers] = {}
        """Where each lot's uses of what it borrowed stand."""

    def run(self) -> None:
        first = [lot for lot, share in enumerate(self._shares) if not len(share.cited)]
        self._assemble({lot: set() for lot in first})
        # A lot in which a work has the number of a person whom only another lot knows is done again.
        mistaken = {lot: known for lot, own in self._identifiers.items() if (known := own & self._persons)}
        self._assemble(mistaken)
        later = (lot for lot, share in enumerate(self._shares) if len(share.cited))
        self._assemble(dict.fromkeys(later, set().union(*mistaken.values())))
        self._assemble_common()

    def _assemble(self, lots: dict[int, set[tuple[str, ...]]]) -> None:
        borrowed, rows = self._borrowed()

        def call(lot: int) -> Callable[[], Yield]:
            nodes, common, cited = self._shares[lot]
            own = np.flatnonzero(np.isin(borrowed, cited)) if len(cited) else cited
            persons, heard = set(map(Identifier._make, lots[lot])), self._heard(borrowed[own], rows[own])
            return partial(assemble, self._stock, nodes, self._shapes[nodes], common, persons, heard)

        for lot, found in zip(lots, calls_in_order(self._executor, map(call, lots)), strict=True):
            self._harvest.add(lot, found.made)
            self._rows[lot] = np.arange(self._uses.add(found.uses), len(self._uses))
            self._persons.update(found.persons)
            self._identifiers[lot] = found.identifiers

    def _assemble_common(self) -> None:
        borrowed, rows = self._borrowed()
        headings = np.flatnonzero(self._shapes[borrowed] != list(SHAPES).index("work"))

        def call(lot: Numbers) -> Callable[[], Made]:
            nodes = np.unique(borrowed[lot])
            return partial(
                assemble_common, self._stock, nodes, self._shapes[nodes], self._heard(borrowed[lot], rows[lot])
            )

        lots = batch_groups(headings, borrowed[headings], division.WORKS_IN_A_LOT // 2 + 1)
        for number, made in enumerate(calls_in_order(self._executor, map(call, lots)), len(self._shares)):
            self._harvest.add(number, made)

    def _borrowed(self) -> tuple[Numbers, Numbers]:
        """Each node that a finished lot borrowed, and the row of its use there."""
        none = np.zeros(0, np.int64)
        borrowed = np.concatenate([none, *(self._shares[lot].common for lot in self._rows)])
        return borrowed, np.concatenate([none, *self._rows.values()])

    def _heard(self, nodes: Numbers, rows: Numbers) -> Heard:
        return list(zip(nodes.tolist(), (bytes(self._uses.raw(row)) for row in rows.tolist()), strict=True))
