"""Lists the records of a member's files, and which of them a later one has replaced or withdrawn."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

from duckdb import DuckDBPyConnection

from reconcile.marc.record_table import read_rows
from reconcile.rdf.sql import sql_terms
from reconcile.rdf.terms import term, value
from reconcile.workspace import Input, Workspace


class Record(NamedTuple):
    id: str
    """The 001; empty if it has none."""
    work: str
    instance: str
    """Terms. Either may be empty."""
    deleted: bool = False
    call_number: str = ""


@dataclass(frozen=True, slots=True)
class Load:
    """One file of one member."""

    input: Input
    current: list[Record] = field(default_factory=list)
    outdated: list[Record] = field(default_factory=list)
    remarks: list[str] = field(default_factory=list)


def apply_in_order(workspace: Workspace, inputs: Sequence[Input]) -> list[Load]:
    """The last record with an 001 stands, unless it is a deletion."""
    loads, later = [Load(file) for file in inputs], set[str]()
    for load in reversed(loads):
        file, seen, repeats = load.input, set[str](), 0
        records = _of_marc(workspace.root / file.records) if file.records else _of_graph(workspace, file)
        for record in reversed(list(records)):
            # A graph has no order, so one of its records cannot replace another.
            repeated = bool(file.records) and record.id in seen
            repeats += repeated
            (load.outdated if record.deleted or repeated or record.id in later else load.current).append(record)
            seen |= {record.id} - {""}
        later |= seen
        if repeats:
            load.remarks.append(f"{file.name}: {repeats:,} replaced by a later record with the same 001 in this file")
    return loads


def _of_marc(table: Path) -> Iterator[Record]:
    for row in read_rows(table):
        yield Record(row.control_number, f"<{row.work}>", f"<{row.instance}>", row.deleted, row.call_number)


def _of_graph(workspace: Workspace, file: Input) -> Iterator[Record]:
    """A record is an Instance with an id of its own; else a Work with one, and its main Instance."""
    db: DuckDBPyConnection = workspace.db
    db.read_parquet(str(workspace.root / file.quads), hive_partitioning=False).create_view("loaded")
    instances: dict[str, list[str]] = defaultdict(list)
    for work, instance in db.execute(_PUBLICATIONS).fetchall():
        instances[work] += [instance] if instance else []
    ids = {node: " ".join(value(id).split()) for node, id in db.execute(_IDS).fetchall()}
    deleted = {node for (node,) in db.execute(_DELETED).fetchall()}
    for work, own in sorted(instances.items()):
        numbered = [instance for instance in own if ids.get(instance)]
        for instance in sorted(numbered):
            yield Record(ids[instance], work, instance, instance in deleted or work in deleted)
        if not numbered and (ids.get(work) or work in deleted):
            main = min(own, key=lambda instance: (not instance.endswith("#Instance>"), instance), default="")
            yield Record(ids.get(work, ""), work, main, work in deleted or main in deleted)


_INSTANCE_OF, _ADMIN = term("bf:instanceOf"), term("bf:adminMetadata")
_PUBLICATIONS = f"""
SELECT DISTINCT if(p = '{_INSTANCE_OF}', o, s), if(p = '{_INSTANCE_OF}', s, o) FROM loaded
WHERE p IN {sql_terms("bf:instanceOf bf:hasInstance")} AND o[1] != '"'
UNION ALL SELECT s, '' FROM loaded WHERE p = '{term("rdf:type")}' AND o IN {sql_terms("bf:Work bf:Hub")}
GROUP BY s HAVING NOT bool_or(o = '{term("bf:Hub")}')
"""

_IDS = f"""
SELECT admin.s, first(said.o ORDER BY local.s IS NULL, said.o) FROM loaded AS admin
JOIN loaded AS number ON number.s = admin.o AND number.p = '{term("bf:identifiedBy")}'
JOIN loaded AS said ON said.s = number.o AND said.p = '{term("rdf:value")}' AND said.o[1] = '"'
LEFT JOIN (FROM loaded WHERE p = '{term("rdf:type")}' AND o = '{term("bf:Local")}') AS local ON local.s = number.o
WHERE admin.p = '{_ADMIN}' GROUP BY admin.s
"""

_DELETED = f"""
SELECT DISTINCT admin.s FROM loaded AS admin JOIN loaded AS status ON status.s = admin.o
WHERE admin.p = '{_ADMIN}' AND status.p = '{term("bf:status")}' AND (
    status.o = '<http://id.loc.gov/vocabulary/mstatus/d>'
    OR status.o IN (SELECT s FROM loaded WHERE p = '{term("bf:code")}' AND o = '"d"'))
"""
