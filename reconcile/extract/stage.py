"""Extracts the mentions of the view `quads`, or takes them from an earlier run on the same inputs."""

from collections import Counter
from collections.abc import Sequence
from concurrent.futures import Executor
from contextlib import suppress
from functools import cache, partial
from hashlib import sha256
from pathlib import Path

import numpy as np
import pyarrow as pa
from duckdb import DuckDBPyConnection

import clustering.pooling
import clustering.records
import clustering.text
import sources.identifiers
import sources.marc_keys
from clustering.records import Identifier
from reconcile import __version__, mentions, shelves, tables
from reconcile.executors import calls_in_order
from reconcile.extract import division
from reconcile.extract.following import SHAPES, Described, describe
from reconcile.extract.headings import Use
from reconcile.extract.lot import Stock
from reconcile.extract.numbers import LocalUris
from reconcile.extract.ordering import in_key_order
from reconcile.extract.scoping import scope_nodes
from reconcile.extract.yields import Made, assemble, assemble_common
from reconcile.lots import lots_of
from reconcile.mentions import Mention
from reconcile.rdf.arrays import Numbers, number_array
from reconcile.rdf.sql import insert
from reconcile.shelves import Shelf, Shelving, decoder, shelving
from reconcile.workspace import Input, Workspace


def extract(workspace: Workspace, inputs: Sequence[Input], executor: Executor) -> Shelf[Mention]:
    """Make the view `quads`, and return its mentions in the order of their keys."""
    renamed = scope_nodes(workspace.db, [workspace.root / file.quads for file in inputs])
    terms = _rules_digest(), [(file.quads, file.member) for file in inputs]
    table = workspace.folder("mentions") / f"{sha256(repr(terms).encode()).hexdigest()[:32]}.rows"
    with suppress(OSError, ValueError):
        return Shelf(table, Mention, check=True)
    described = describe(workspace.db, workspace.scratch / "descriptions.rows")
    members = [file.member for file in inputs]
    stock = Stock(Shelf(described.shelf, bytes), list(SHAPES), members, LocalUris(described.hosts), renamed)
    with shelving(table) as shelf:
        harvest = _Harvest(workspace.db, shelf)
        _assemble(described, stock, harvest, workspace.scratch / "uses.rows", executor)
        harvest.finish()
    return Shelf(table, Mention)


class _Harvest:
    """The mentions as the lots give them. A lot that is done again takes the place of its first attempt."""

    def __init__(self, db: DuckDBPyConnection, shelf: Shelving) -> None:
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


def _assemble(described: Described, stock: Stock, harvest: _Harvest, path: Path, executor: Executor) -> None:
    shares, shapes = division.divide(described), described.shapes
    persons: set[tuple[str, ...]] = set()
    identifiers: dict[int, set[tuple[str, ...]]] = {}
    rows: dict[int, Numbers] = {}

    def do(lots: dict[int, set[tuple[str, ...]]]) -> None:
        calls = [
            partial(assemble, stock, nodes, shapes[nodes], common, set(map(Identifier._make, known)))
            for (nodes, common), known in zip(map(shares.__getitem__, lots), lots.values(), strict=True)
        ]
        for lot, found in zip(lots, calls_in_order(executor, calls), strict=True):
            harvest.add(lot, found.made)
            rows[lot] = np.arange(uses.add(found.uses), len(uses))
            persons.update(found.persons)
            identifiers[lot] = found.identifiers

    with shelving(path) as uses:
        do({lot: set() for lot in range(len(shares))})
        # A lot in which a work has the number of a person whom only another lot knows is done again.
        do({lot: known for lot, own in identifiers.items() if (known := own & persons)})
        uses.finish()
    if shares:
        common, row = np.concatenate([share.common for share in shares]), np.concatenate(list(rows.values()))
        lots = lots_of(np.arange(len(common)), common, 2 * division.WORKS_IN_A_LOT)
        calls = (
            partial(
                assemble_common,
                stock,
                nodes := np.unique(common[lot]),
                shapes[nodes],
                Shelf(path, Use),
                row[lot],
                common[lot],
            )
            for lot in lots
        )
        for number, made in enumerate(calls_in_order(executor, calls), len(shares)):
            harvest.add(number, made)


@cache
def _rules_digest() -> str:
    """Changes with the code that extracts, so that someone who adds a dialect never meets stale mentions."""
    modules = mentions, shelves, tables, clustering.pooling, clustering.records, sources.identifiers, sources.marc_keys
    text = Path(clustering.text.__file__).parent
    files = [*Path(__file__).parent.glob("*.py"), *text.glob("*.py"), *text.glob("data/*.txt")]
    files = [*sorted(files), *(Path(str(module.__file__)) for module in modules)]
    return sha256(b"".join([__version__.encode(), *(file.read_bytes() for file in files)])).hexdigest()
