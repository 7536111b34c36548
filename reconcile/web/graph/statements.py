"""Keeps the statements of a run's inputs and output where a node's description can be found at once."""

import re
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Literal
from urllib.parse import unquote

import duckdb
from pyoxigraph import RdfFormat, Store, parse, serialize

from clustering.errors import InputError
from reconcile.extract.scoping import scope_nodes
from reconcile.rdf.terms import PREFIXES
from reconcile.read.rdf_file import read_file
from reconcile.store.sql import create_table, exactly, sql_path
from reconcile.store.workspace import connect
from sources.files.atomic import scratch_folder

Descriptions = Mapping[str, Sequence[tuple[str, str]]]
"""For each subject, its predicates and objects, as N-Triples writes them."""

DEEPEST = 12
_DATABASE = "statements.duckdb"
# The store's own union of graphs would give a statement once for each library that makes it.
_WITH_UNION = "SELECT s, p, o, '' AS g FROM after UNION ALL SELECT s, p, o, g FROM after WHERE g != ''"
_UNDER_THE_BASE = """
SELECT DISTINCT node FROM (SELECT unnest([s, o, g]) AS node FROM kept.after) WHERE prefix(node, {start})
"""
_CITING = """
CREATE TABLE kept.citing AS SELECT DISTINCT hash(o) AS k, s, p, o FROM kept.after
WHERE prefix(o, {start}) AND o NOT IN (SELECT s FROM kept.after WHERE prefix(s, {start})) ORDER BY k
"""


def store_statements(
    inputs: Sequence[Path], graph: Path | None, provenance: Path | None, base: str, folder: Path
) -> None:
    """Copy the input's and the output's statements into a database, where literals keep their exact form."""
    if graph is None or not graph.is_file():
        raise InputError(f"{graph or 'The enriched graph'} is not there. Run `bf-reconcile enrich` again with -o.")
    with scratch_folder(folder) as scratch, connect(scratch) as db:
        # A file of provenance is empty when the run replaced nothing.
        written = [graph, *([provenance] if provenance and _has_notes(provenance, scratch) else [])]
        tables = [exactly(_as_table(path, scratch)) for path in written]
        scope_nodes(db, inputs, scratch)
        # Sorted and in small groups, so that finding a subject reads little else.
        db.execute(f"ATTACH {sql_path(folder / _DATABASE)} AS kept (ROW_GROUP_SIZE 2048)")
        db.execute("CREATE TABLE kept.before AS SELECT hash(s) AS k, s, p, o, file FROM quads ORDER BY k")
        db.read_parquet(tables, hive_partitioning=False).create_view("written")
        db.execute("CREATE TABLE kept.after AS SELECT hash(s) AS k, * FROM written ORDER BY k")
        _store_addresses(db, base)


def _as_table(graph: Path, scratch: Path) -> Path:
    """Return a graph's table of quads. A catalogue's graph is one already."""
    return graph if graph.suffix == ".parquet" else read_file(graph, str(graph), scratch).path


def _store_addresses(db: duckdb.DuckDBPyConnection, base: str) -> None:
    """List each URI under the base by the address that a request for it has, and what leads to the undescribed."""
    start = sql_path(f"<{base}")
    nodes = db.execute(_UNDER_THE_BASE.format(start=start)).fetchall()
    rows = ((unquote(re.split("[#?]", node[1:-1])[0]), node) for (node,) in nodes)
    create_table(db, "published", {"address": str, "node": str}, rows)
    db.execute("CREATE TABLE kept.addresses AS SELECT hash(address) AS k, * FROM published ORDER BY k")
    db.execute(_CITING.format(start=start))


def _has_notes(provenance: Path, folder: Path) -> bool:
    try:
        return bool(read_file(provenance, str(provenance), folder).count)
    except InputError:
        return False


def fill_store(statements: Path, folder: Path) -> None:
    """Load the output's statements into a SPARQL store."""
    if not (statements / _DATABASE).exists():
        raise InputError("The statements could not be stored, so there is nothing to query.")
    lines = folder / "after.nq"
    with open_statements(statements) as db, lines.open("w", encoding="utf-8") as file:
        db.execute(f"SELECT concat_ws(' ', s, p, o, g, '.\n') FROM ({_WITH_UNION})")
        while rows := db.fetchmany(50_000):
            file.writelines(line for (line,) in rows)
    store = Store(folder)
    store.bulk_load(path=lines, format=RdfFormat.N_QUADS, lenient=True)
    store.flush()
    lines.unlink()


def describe(
    statements: duckdb.DuckDBPyConnection,
    table: Literal["before", "after"],
    nodes: Iterable[str],
    files: Iterable[int] = (),
) -> Descriptions:
    """Return the statements about the nodes, and about the blank nodes that they lead to."""
    descriptions: dict[str, list[tuple[str, str]]] = defaultdict(list)
    wanted, numbers = set(nodes), ", ".join(map(str, files))
    among = f"AND file IN ({numbers})" if numbers else ""
    with statements.cursor() as db:
        for _ in range(DEEPEST):
            rows = sorted(set(db.execute(f"SELECT s, p, o FROM {table} WHERE {_keyed(db, wanted)} {among}").fetchall()))
            for subject, predicate, value in rows:
                descriptions[subject].append((predicate, value))
            if not (wanted := {value for _, _, value in rows if value[0] == "_"} - descriptions.keys()):
                break
    return dict(descriptions)


def nodes_at(statements: duckdb.DuckDBPyConnection, address: str) -> list[str]:
    """Return the URIs under the base that have this address, once decoded and without a fragment or a query."""
    with statements.cursor() as db:
        [(key,)] = db.execute("SELECT hash(?::TEXT)", [address]).fetchall()
        return sorted(node for (node,) in db.execute(f"SELECT node FROM addresses WHERE k = {key}::UBIGINT").fetchall())


def citing(statements: duckdb.DuckDBPyConnection, nodes: Iterable[str]) -> Descriptions:
    """Return the statements that lead to undescribed URIs under the base."""
    descriptions: dict[str, list[tuple[str, str]]] = defaultdict(list)
    with statements.cursor() as db:
        for subject, *rest in db.execute(
            f"SELECT s, p, o FROM citing WHERE {_keyed(db, nodes)} ORDER BY ALL"
        ).fetchall():
            descriptions[subject].append(tuple(rest))
    return dict(descriptions)


def _keyed(db: duckdb.DuckDBPyConnection, nodes: Iterable[str]) -> str:
    """Return a condition for the rows of some nodes. Only constants let DuckDB pass over the groups that hold none."""
    keys = db.execute("SELECT hash(unnest(string_split(?, ' ')))", [" ".join(nodes)]).fetchall()
    return f"k IN ({', '.join(f'{key}::UBIGINT' for (key,) in keys)})"


def written_as(descriptions: Descriptions, format: RdfFormat) -> bytes:
    """Return descriptions in an RDF syntax."""
    lines = "".join(f"{s} {p} {o} .\n" for s in sorted(descriptions) for p, o in descriptions[s])
    prefixes = {prefix: namespace for prefix, namespace in PREFIXES.items() if namespace in lines}
    return serialize(parse(lines, RdfFormat.N_TRIPLES, lenient=True), format=format, prefixes=prefixes) or b""


def open_statements(folder: Path) -> duckdb.DuckDBPyConnection:
    """Open the database of statements for reading."""
    return duckdb.connect(folder / _DATABASE, read_only=True, config={"autoinstall_known_extensions": False})
