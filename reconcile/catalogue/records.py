"""Lists the records of a member's files, and which of them a later one has replaced or withdrawn."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

from reconcile.marc.record_table import read_rows
from reconcile.rdf.terms import term, value
from reconcile.store.sql import exactly, sql_terms
from reconcile.store.workspace import Input, Workspace

_LAST_CHANGE = re.compile(r"^=005  (\d{14})", re.MULTILINE)


class Record(NamedTuple):
    id: str
    """The 001; empty if it has none."""
    work: str
    instance: str
    """Terms. The Work is empty if none is named, the Instance if this file does not describe it."""
    deleted: bool = False
    call_number: str = ""
    describes_work: bool = True
    """False if the Work is only cited, as where Works and Instances are exported apart."""
    changed: str = ""
    """A MARC record's 005, to the second."""

    @property
    def nodes(self) -> set[str]:
        return {self.work if self.describes_work else "", self.instance} - {""}


@dataclass(frozen=True, slots=True)
class Load:
    """One file of one member."""

    input: Input
    current: list[Record] = field(default_factory=list)
    standing: set[str] = field(default_factory=set)
    outdated: set[str] = field(default_factory=set)
    """The Works and Instances that the file describes, as they stay or go."""
    remarks: list[str] = field(default_factory=list)


def apply_in_order(workspace: Workspace, inputs: Sequence[Input]) -> list[Load]:
    """The last record with an 001 stands, unless it is a deletion. A Work alone replaces no Instance."""
    loads, works, instances = [Load(file) for file in inputs], set[str](), set[str]()
    last_said: dict[str, tuple[str, str]] = {}
    for load in reversed(loads):
        file, seen, repeats, undone = load.input, {""}, 0, Counter[str]()
        records = list(_of_marc(workspace.root / file.records) if file.records else _of_graph(workspace, file))
        for record in reversed(records):
            # A graph has no order, so one of its records cannot replace another.
            repeated = bool(file.records and record.id) and record.id in seen
            repeats += repeated
            seen.add(record.id)
            changed, name = last_said.setdefault(record.id, (record.changed, file.name))
            if record.id and name != file.name and "" < changed < record.changed:
                undone[name] += 1
            if not (record.deleted or repeated or record.id in (instances if record.instance else works)):
                load.current.append(record._replace(describes_work=False) if record.id in works else record)
        load.standing.update(*(record.nodes for record in load.current))
        load.outdated.update({node for record in records for node in record.nodes} - load.standing)
        works |= {record.id for record in records if record.id and (record.deleted or record.describes_work)}
        instances |= {record.id for record in records if record.id and (record.deleted or record.instance)}
        if repeats:
            load.remarks.append(f"{file.name}: {repeats:,} replaced by a later record with the same 001 in this file")
        load.remarks.extend(
            f"{file.name}: {count:,} replaced by an older version (by the 005) in {name}, which applies after it. "
            "If that is the wrong way round, list the older file first under `files`"
            for name, count in undone.items()
        )
    _keep_cited_works(loads)
    return loads


def _keep_cited_works(loads: Sequence[Load]) -> None:
    """A Work outlasts its own record while an Instance has no other description of it."""
    cited = {record.work for load in loads for record in load.current}.difference(*(load.standing for load in loads))
    for load in reversed(loads):
        load.standing.update(cited & load.outdated)
        load.outdated.difference_update(cited)
        cited -= load.standing


def _of_marc(table: Path) -> Iterator[Record]:
    for row in read_rows(table):
        changed = found[1] if (found := _LAST_CHANGE.search(row.marc)) else ""
        work, instance = f"<{row.work}>", f"<{row.instance}>"
        yield Record(row.control_number, work, instance, row.deleted, row.call_number, changed=changed)


def _of_graph(workspace: Workspace, file: Input) -> Iterator[Record]:
    """A record is an Instance with an id of its own; else a Work with one, and its main Instance."""
    db = workspace.db
    db.read_parquet(exactly(workspace.root / file.quads), hive_partitioning=False).create_view("loaded")
    instances: dict[str, list[str]] = defaultdict(list)
    for work, instance in db.execute(_PUBLICATIONS).fetchall():
        instances[work] += [instance] if instance else []
    ids = {node: " ".join(value(id).split()) for node, id in db.execute(_IDS).fetchall()}
    deleted = {node for (node,) in db.execute(_DELETED).fetchall()}
    described = {node for (node,) in db.execute(_DESCRIBED).fetchall()}
    instances[""] = list({node for (node,) in db.execute(_INSTANCES).fetchall()}.difference(*instances.values()))
    for work, listed in sorted(instances.items()):
        own = described.intersection(listed)
        numbered = sorted(instance for instance in own if ids.get(instance))
        for instance in numbered:
            yield Record(ids[instance], work, instance, instance in deleted or work in deleted, "", work in described)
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

_INSTANCES = f"SELECT s FROM loaded WHERE p = '{term('rdf:type')}' AND o = '{term('bf:Instance')}'"
# A type or a link alone is how one file cites what another describes.
_DESCRIBED = f"SELECT DISTINCT s FROM loaded WHERE p IN {sql_terms('bf:title bf:adminMetadata')}"

# Older converters put a national library's number (016) beside the 001, and give that one a source.
_IDS = f"""
SELECT admin.s, first(said.o ORDER BY local.s IS NULL, sourced.s NOT NULL, said.o) FROM loaded AS admin
JOIN loaded AS number ON number.s = admin.o AND number.p = '{term("bf:identifiedBy")}'
JOIN loaded AS said ON said.s = number.o AND said.p = '{term("rdf:value")}' AND said.o[1] = '"'
LEFT JOIN (FROM loaded WHERE p = '{term("rdf:type")}' AND o = '{term("bf:Local")}') AS local ON local.s = number.o
LEFT JOIN (FROM loaded WHERE p = '{term("bf:source")}') AS sourced ON sourced.s = number.o
WHERE admin.p = '{_ADMIN}' GROUP BY admin.s
"""

_DELETED = f"""
SELECT DISTINCT admin.s FROM loaded AS admin JOIN loaded AS status ON status.s = admin.o
WHERE admin.p = '{_ADMIN}' AND status.p = '{term("bf:status")}' AND (
    status.o = '<http://id.loc.gov/vocabulary/mstatus/d>'
    OR status.o IN (SELECT s FROM loaded WHERE p = '{term("bf:code")}' AND o = '"d"'))
"""
