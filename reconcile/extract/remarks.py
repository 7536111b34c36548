"""Tells the user which records came twice, and which URIs stood for more than one thing."""

from collections.abc import Sequence

from duckdb import DuckDBPyConnection

from reconcile.extract.collisions import stem_of
from reconcile.model.wording import counted
from reconcile.store.sql import number_of

_EXAMPLES = 5


def repeated_records(db: DuckDBPyConnection) -> int:
    """Return how many records came in more than one file. Call it after `extract`."""
    return number_of(db, "SELECT count(DISTINCT stem) FROM repeats")


def remarks_on_nodes(db: DuckDBPyConnection, names: Sequence[str]) -> list[str]:
    """Return a line for each kind of clash. Call it after `extract`, with the names of the files."""
    remarks = []
    if repeats := repeated_records(db):
        remarks.append(
            f"{counted(repeats, 'record')} came twice or more, in different files. Each is read as one record with "
            "all that its copies say, so leave out an export that is out of date."
        )
    if clashes := number_of(db, _CLASHES):
        remarks.append(
            f"{counted(clashes, 'record')} had the URI of a different record in another file, and got a suffix. "
            "The mapping shows which."
        )
    for file, nodes in db.execute("SELECT file, list(node ORDER BY node) FROM fused GROUP BY 1 ORDER BY 1").fetchall():
        examples = ", ".join(nodes[:_EXAMPLES]) + (" and others" if nodes[_EXAMPLES:] else "")
        remarks.append(
            f"{names[file]}: {counted(len(nodes), 'URI')} with two different headings or titles, neither merged nor "
            f"linked: {examples}. If two graphs were joined, give each as a file of its own; if the URIs are "
            "relative, convert the records again with a base URI."
        )
    return remarks


_CLASHES = f"""
SELECT count(DISTINCT {stem_of("new")}) FROM renamed
WHERE {stem_of("old")} != {stem_of("new")} AND (old, file) IN (SELECT (s, file) FROM shared_records)
"""
