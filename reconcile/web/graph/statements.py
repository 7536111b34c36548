"""Keeps the statements of a run's inputs and output where a node's description can be found at once."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Literal

import duckdb
from pyoxigraph import RdfFormat, Store, parse, serialize

from clustering.errors import InputError
from reconcile.extract.scoping import scope_nodes
from reconcile.rdf.terms import PREFIXES
from reconcile.read.rdf_file import read_file
from reconcile.store.sql import exactly, sql_path
from reconcile.store.workspace import connect

Descriptions = Mapping[str, Sequence[tuple[str, str]]]
"""For each subject, its predicates and objects, as N-Triples writes them."""

DEEPEST = 12
_DATABASE = "statements.duckdb"
# The store's own union of graphs would give a statement once for each library that makes it.
_WITH_UNION = "SELECT s, p, o, '' AS g FROM after UNION ALL SELECT s, p, o, g FROM after WHERE g != ''"


def store_statements(folder: Path, inputs: Sequence[Path], graph: Path | None, provenance: Path | None) -> None:
    """Copy the input's and the output's statements into a database, where literals keep their exact form."""
    if graph is None or not graph.is_file():
        raise InputError(f"{graph or 'The enriched graph'} is not there. Run `bf-reconcile enrich` again with -o.")
    # A file of provenance is empty when the run replaced nothing.
    written = [graph, *([provenance] if provenance and _has_notes(provenance, folder) else [])]
    outputs = [read_file(path, str(path), folder).path for path in written]
    with connect(folder) as db:
        scope_nodes(db, inputs)
        # Sorted and in small groups, so that finding a subject reads little else.
        db.execute(f"ATTACH {sql_path(folder / _DATABASE)} AS kept (ROW_GROUP_SIZE 2048)")
        db.execute("CREATE TABLE kept.before AS SELECT hash(s) AS k, s, p, o FROM quads ORDER BY k")
        tables = list(map(exactly, outputs))
        db.execute("CREATE TABLE kept.after AS SELECT hash(s) AS k, * FROM read_parquet(?) ORDER BY k", [tables])
    for output in outputs:
        output.unlink(missing_ok=True)


def _has_notes(provenance: Path, folder: Path) -> bool:
    try:
        return bool(read_file(provenance, str(provenance), folder).count)
    except InputError:
        return False


def fill_store(folder: Path) -> None:
    """Load the output's statements into the SPARQL store."""
    lines = folder / "after.nq"
    with open_statements(folder) as db, lines.open("w", encoding="utf-8") as file:
        db.execute(f"SELECT concat_ws(' ', s, p, o, g, '.\n') FROM ({_WITH_UNION})")
        while rows := db.fetchmany(50_000):
            file.writelines(line for (line,) in rows)
    store = Store(folder / "store")
    store.bulk_load(path=lines, format=RdfFormat.N_QUADS, lenient=True)
    store.flush()
    lines.unlink()


def describe(
    statements: duckdb.DuckDBPyConnection, table: Literal["before", "after"], nodes: Iterable[str]
) -> Descriptions:
    """Return the statements about the nodes, and about the blank nodes that they lead to."""
    descriptions: dict[str, list[tuple[str, str]]] = defaultdict(list)
    wanted = set(nodes)
    with statements.cursor() as db:
        for _ in range(DEEPEST):
            # Only a list of constants lets DuckDB pass over the groups that hold none of them.
            keys = db.execute("SELECT hash(unnest(string_split(?, ' ')))", [" ".join(wanted)]).fetchall()
            listed = ", ".join(f"{key}::UBIGINT" for (key,) in keys)
            rows = sorted(set(db.execute(f"SELECT s, p, o FROM {table} WHERE k IN ({listed})").fetchall()))
            for subject, predicate, value in rows:
                descriptions[subject].append((predicate, value))
            if not (wanted := {value for _, _, value in rows if value[0] == "_"} - descriptions.keys()):
                break
    return dict(descriptions)


def written_as(descriptions: Descriptions, format: RdfFormat) -> bytes:
    """Return descriptions in an RDF syntax."""
    lines = "".join(f"{s} {p} {o} .\n" for s in sorted(descriptions) for p, o in descriptions[s])
    prefixes = {prefix: namespace for prefix, namespace in PREFIXES.items() if namespace in lines}
    return serialize(parse(lines, RdfFormat.N_TRIPLES, lenient=True), format=format, prefixes=prefixes) or b""


def open_statements(folder: Path) -> duckdb.DuckDBPyConnection:
    """Open the database of statements for reading."""
    return duckdb.connect(folder / _DATABASE, read_only=True, config={"autoinstall_known_extensions": False})
