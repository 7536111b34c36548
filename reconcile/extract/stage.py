"""Extracts the mentions of the view `quads`, or takes them from an earlier run on the same inputs."""

from collections.abc import Sequence
from concurrent.futures import Executor
from contextlib import suppress
from functools import cache
from hashlib import sha256
from pathlib import Path

import clustering.pooling
import clustering.records
import clustering.text
import sources.identifiers
import sources.marc_keys
from reconcile import __version__
from reconcile.extract.following import SHAPES, describe
from reconcile.extract.lot import Stock
from reconcile.extract.numbers import LocalUris
from reconcile.extract.rounds import Harvest, Rounds
from reconcile.extract.scoping import scope_nodes
from reconcile.model import mentions
from reconcile.model.mentions import Mention
from reconcile.store import run_tables as tables
from reconcile.store import table as shelves
from reconcile.store.table import Table, TableWriter
from reconcile.store.workspace import Input, Workspace


def extract(workspace: Workspace, inputs: Sequence[Input], executor: Executor) -> Table[Mention]:
    """Make the view `quads`, and return its mentions in the order of their keys."""
    renamed = scope_nodes(workspace.db, [workspace.root / file.quads for file in inputs])
    terms = _rules_digest(), [(file.quads, file.member) for file in inputs]
    table = workspace.folder("mentions") / f"{sha256(repr(terms).encode()).hexdigest()[:32]}"
    with suppress(OSError, ValueError):
        return Table(table, Mention, check=True)
    described = describe(workspace.db, workspace.scratch / "descriptions")
    members = [file.member for file in inputs]
    stock = Stock(Table(described.shelf, bytes), list(SHAPES), members, LocalUris(described.hosts), renamed)
    shelf = TableWriter(table)
    uses = TableWriter(workspace.scratch / "uses")
    harvest = Harvest(workspace.db, shelf)
    Rounds(described, stock, harvest, uses, executor).run()
    harvest.finish()
    return Table(table, Mention)


@cache
def _rules_digest() -> str:
    """Changes with the code that extracts, so that someone who adds a dialect never meets stale mentions."""
    modules = mentions, shelves, tables, clustering.pooling, clustering.records, sources.identifiers, sources.marc_keys
    text = Path(clustering.text.__file__).parent
    files = [*Path(__file__).parent.glob("*.py"), *text.glob("*.py"), *text.glob("data/*.txt")]
    files = [*sorted(files), *(Path(str(module.__file__)) for module in modules)]
    return sha256(b"".join([__version__.encode(), *(file.read_bytes() for file in files)])).hexdigest()
