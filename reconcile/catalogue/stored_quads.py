"""Writes the statements that a build has stored as a file of RDF."""

from pathlib import Path

from reconcile.rdf.syntax import Syntax
from reconcile.rdf.write.graph import write_graph
from reconcile.store.sql import exactly
from reconcile.store.workspace import connect
from sources.files.atomic import scratch_folder
from sources.progress import SILENT, Progress


def write_stored_quads(table: Path, target: Path, syntax: Syntax, progress: Progress = SILENT) -> None:
    """Write a table of quads. A syntax without named graphs gets them all in one."""
    with scratch_folder(target.parent) as scratch, connect(scratch) as db:
        quads = db.read_parquet(exactly(table), hive_partitioning=False)
        quads.select("*" if syntax.holds_graphs else "s, p, o, '' AS g").create_view("catalogue")
        write_graph(db, "catalogue", target, syntax, scratch, None, progress)
