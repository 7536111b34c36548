"""Lists the records of a member's files, and which of them a later one has replaced or withdrawn."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

from reconcile.marc.record_table import read_rows
from reconcile.rdf.terms import sql_terms, term, value
from reconcile.store.quad_tables import create_quads_view
from reconcile.store.workspace import Input, Workspace

_LAST_CHANGE = re.compile(r"^=005  (\d{14})", re.MULTILINE)


class MemberRecord(NamedTuple):
    """One record in a member's file, and the nodes that stand for it."""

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
        """The Work and the Instance that the record describes, and does not merely cite."""
        return {self.work if self.describes_work else "", self.instance} - {""}


@dataclass(frozen=True, slots=True)
class MemberFile:
    """One file of one member, and which of its records still hold."""

    input: Input
    current: list[MemberRecord] = field(default_factory=list)
    current_nodes: set[str] = field(default_factory=set)
    outdated_nodes: set[str] = field(default_factory=set)
    """These two are the Works and Instances that the file describes, parted into those that stay and those that go."""
    remarks: list[str] = field(default_factory=list)


def apply_in_order(workspace: Workspace, inputs: Sequence[Input]) -> list[MemberFile]:
    """Return one member's files, each with the records that nothing later replaces or deletes.

    The last record with an 001 holds, unless it is a deletion. A Work alone replaces no Instance.
    """
    files = [MemberFile(input) for input in inputs]
    later = _LaterRecords()
    graphs = _read_graphs(workspace, inputs)
    for number, file in reversed(list(enumerate(files))):
        input = file.input
        records = list(_marc_records(workspace.root / input.records) if input.records else graphs[number].records())
        _keep_current_records(file, records, later)
        file.remarks.extend(_remarks_on_order(input.name, records, later))
        later.add(input.name, records)
    _keep_cited_works(files)
    return files


@dataclass(slots=True)
class _LaterRecords:
    """What the files after some point say, by 001."""

    works: set[str] = field(default_factory=set)
    instances: set[str] = field(default_factory=set)
    """These two are the records whose Work, and those whose Instance, is replaced or deleted."""
    last_versions: dict[str, tuple[str, str]] = field(default_factory=dict)
    """The 005 of the last version of each record, and the name of its file."""

    def add(self, file_name: str, records: Sequence[MemberRecord]) -> None:
        """Take in the file before those that were added so far."""
        for record in reversed(records):
            if not record.id:
                continue
            self.last_versions.setdefault(record.id, (record.changed, file_name))
            if record.deleted or record.describes_work:
                self.works.add(record.id)
            if record.deleted or record.instance:
                self.instances.add(record.id)

    def replaces(self, record: MemberRecord) -> bool:
        return record.id in (self.instances if record.instance else self.works)


def _keep_current_records(file: MemberFile, records: Sequence[MemberRecord], later: _LaterRecords) -> None:
    """Fill in a file's current records, and the nodes that stay and that go."""
    # A graph has no order, so one of its records cannot replace another.
    last_versions = _last_of_each_001(records) if file.input.records else records[::-1]
    if repeats := len(records) - len(last_versions):
        file.remarks.append(f"{file.input.name}: {repeats:,} replaced by a later record with the same 001 in this file")
    for record in last_versions:
        if not record.deleted and not later.replaces(record):
            file.current.append(record._replace(describes_work=False) if record.id in later.works else record)
    file.current_nodes.update(*(record.nodes for record in file.current))
    file.outdated_nodes.update({node for record in records for node in record.nodes} - file.current_nodes)


def _last_of_each_001(records: Sequence[MemberRecord]) -> list[MemberRecord]:
    """Return the records that no later one shares an 001 with, the last first."""
    kept, seen = [], set()
    for record in reversed(records):
        if not record.id or record.id not in seen:
            kept.append(record)
            seen.add(record.id)
    return kept


def _remarks_on_order(file_name: str, records: Sequence[MemberRecord], later: _LaterRecords) -> list[str]:
    """Return a warning for each later file that replaces some of these records with older versions."""
    older = Counter[str]()
    for record in reversed(records):
        changed, later_name = later.last_versions.get(record.id, ("", ""))
        if changed and changed < record.changed and later_name != file_name:
            older[later_name] += 1
    return [
        f"{file_name}: {count:,} replaced by an older version (by the 005) in {later_name}, which applies after it. "
        "If that is the wrong way round, list the older file first under `files`"
        for later_name, count in older.items()
    ]


def _keep_cited_works(files: Sequence[MemberFile]) -> None:
    """Keep a replaced or deleted Work for as long as a current Instance has no other description of it."""
    cited = {record.work for file in files for record in file.current}
    cited.difference_update(*(file.current_nodes for file in files))
    for file in reversed(files):
        file.current_nodes.update(cited & file.outdated_nodes)
        file.outdated_nodes.difference_update(cited)
        cited -= file.current_nodes


def _marc_records(table: Path) -> Iterator[MemberRecord]:
    for row in read_rows(table):
        last_change = _LAST_CHANGE.search(row.marc)
        changed = last_change[1] if last_change else ""
        work, instance = f"<{row.work}>", f"<{row.instance}>"
        yield MemberRecord(row.control_number, work, instance, row.deleted, row.call_number, changed=changed)


@dataclass(slots=True)
class _Graph:
    """What one file of RDF says of its records."""

    ids: dict[str, str] = field(default_factory=dict)
    deleted: set[str] = field(default_factory=set)
    described: set[str] = field(default_factory=set)
    instances: set[str] = field(default_factory=set)
    instances_by_work: dict[str, list[str]] = field(default_factory=dict)

    def records(self) -> Iterator[MemberRecord]:
        """Yield each Instance with an id of its own, or else a Work with one."""
        ids, deleted, described = self.ids, self.deleted, self.described
        of_no_work = list(self.instances.difference(*self.instances_by_work.values()))
        for work, listed in sorted({**self.instances_by_work, "": of_no_work}.items()):
            instances = described.intersection(listed)
            numbered = sorted(filter(ids.get, instances))
            for instance in numbered:
                is_deleted = instance in deleted or work in deleted
                yield MemberRecord(ids[instance], work, instance, is_deleted, describes_work=work in described)
            if not numbered and (ids.get(work) or work in deleted):
                # The converter names a record's main Instance #Instance, and numbers any others.
                main = min(instances, key=lambda instance: (not instance.endswith("#Instance>"), instance), default="")
                yield MemberRecord(ids.get(work, ""), work, main, work in deleted or main in deleted)


def _read_graphs(workspace: Workspace, inputs: Sequence[Input]) -> dict[int, _Graph]:
    """Return what each input of RDF says, by its position. Each query serves them all."""
    tables = {number: workspace.root / input.quads for number, input in enumerate(inputs) if not input.records}
    if not tables:
        return {}
    db, graphs = workspace.db, {number: _Graph() for number in tables}
    create_quads_view(db, "graphs", tables, workspace.scratch)
    for file, node, id in db.execute(_IDS).fetchall():
        graphs[file].ids[node] = " ".join(value(id).split())
    for file, node in db.execute(_DELETED).fetchall():
        graphs[file].deleted.add(node)
    for file, node in db.execute(_DESCRIBED).fetchall():
        graphs[file].described.add(node)
    for file, node in db.execute(_INSTANCES).fetchall():
        graphs[file].instances.add(node)
    for file, work, instance in db.execute(_PUBLICATIONS).fetchall():
        graphs[file].instances_by_work.setdefault(work, []).extend([instance] if instance else [])
    return graphs


_INSTANCE_OF, _ADMIN = term("bf:instanceOf"), term("bf:adminMetadata")
_PUBLICATIONS = f"""
SELECT DISTINCT file, if(p = '{_INSTANCE_OF}', o, s), if(p = '{_INSTANCE_OF}', s, o) FROM graphs
WHERE p IN {sql_terms("bf:instanceOf bf:hasInstance")} AND o[1] != '"'
UNION ALL SELECT file, s, '' FROM graphs WHERE p = '{term("rdf:type")}' AND o IN {sql_terms("bf:Work bf:Hub")}
GROUP BY file, s HAVING NOT bool_or(o = '{term("bf:Hub")}')
"""

_INSTANCES = f"SELECT file, s FROM graphs WHERE p = '{term('rdf:type')}' AND o = '{term('bf:Instance')}'"
# A type or a link alone is how one file cites what another describes.
_DESCRIBED = f"SELECT DISTINCT file, s FROM graphs WHERE p IN {sql_terms('bf:title bf:adminMetadata')}"

# Older converters put a national library's number (016) beside the 001, and give that one a source.
_IDS = f"""
SELECT file, admin.s, first(said.o ORDER BY local.number IS NULL, sourced.number NOT NULL, said.o)
FROM (SELECT file, s, o AS metadata FROM graphs WHERE p = '{_ADMIN}') AS admin
JOIN (SELECT file, s AS metadata, o AS number FROM graphs WHERE p = '{term("bf:identifiedBy")}') USING (file, metadata)
JOIN (SELECT file, s AS number, o FROM graphs WHERE p = '{term("rdf:value")}' AND o[1] = '"') AS said
    USING (file, number)
LEFT JOIN (SELECT file, s AS number FROM graphs WHERE p = '{term("rdf:type")}' AND o = '{term("bf:Local")}') AS local
    USING (file, number)
LEFT JOIN (SELECT file, s AS number FROM graphs WHERE p = '{term("bf:source")}') AS sourced USING (file, number)
GROUP BY file, admin.s
"""

_DELETED = f"""
SELECT DISTINCT admin.file, admin.s FROM graphs AS admin
JOIN graphs AS status ON status.s = admin.o AND status.file = admin.file
WHERE admin.p = '{_ADMIN}' AND status.p = '{term("bf:status")}' AND (
    status.o = '<http://id.loc.gov/vocabulary/mstatus/d>'
    OR (status.file, status.o) IN (SELECT (file, s) FROM graphs WHERE p = '{term("bf:code")}' AND o = '"d"'))
"""
