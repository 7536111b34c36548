"""Turns one batch of records into RDF. This is the part that runs in the workers."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from hashlib import sha256
from pathlib import Path
from typing import Any

from lxml import etree
from pymarc import Field, Record, Subfield
from pyoxigraph import RdfFormat, parse, serialize

from clustering.errors import InputError
from reconcile.marc.nesting import as_turtle
from reconcile.marc.record_ids import control_number, record_uri
from reconcile.marc.record_table import RecordRow, call_number
from reconcile.marc.repairs import repair
from reconcile.marc.stylesheet import find_stylesheet, transform
from reconcile.marc.unimarc.mapping import describe, unmapped_tags
from sources.files.marc import Rejected
from sources.files.marc.entries import make_record
from sources.files.marc.flavours import Flavour
from sources.files.marc.mnemonic import to_mnemonic

# A label opens a line or closes one, where no literal can stand.
_BLANK_NODE = re.compile(rb"_:(?:(?<=\n_:)\w+|\w+(?= \.\n))")


@dataclass(frozen=True, slots=True)
class ConversionOptions:
    """What every batch of a file is converted with."""

    base: str
    stamp: str
    stylesheet: Path | None
    turtle: bool = False


@dataclass(frozen=True, slots=True)
class NamedRecord:
    """A record with the name from which its URIs are made."""

    number: int
    id: str
    record: Record
    flavour: Flavour

    def __reduce__(self) -> tuple[object, ...]:
        """Pickle the record as plain tuples, which reach a worker several times as fast as pymarc's objects."""
        fields = [
            (field.tag, field.data, tuple(field.indicators or ()), list(map(tuple, field.subfields)))
            for field in self.record.fields
        ]
        return _rebuilt, (self.number, self.id, str(self.record.leader), fields, self.flavour)


def _rebuilt(number: int, id: str, leader: str, fields: list[Any], flavour: Flavour) -> NamedRecord:
    made = [
        Field(tag, indicators or None, list(map(Subfield._make, subfields)), data)
        for tag, data, indicators, subfields in fields
    ]
    return NamedRecord(number, id, make_record(leader, made), flavour)


@dataclass(slots=True)
class Converted:
    """The result of converting one batch."""

    graph: bytes = b""
    triples: int = 0
    rows: list[RecordRow] = field(default_factory=list)
    rejected: list[Rejected] = field(default_factory=list)
    flavours: Counter[Flavour] = field(default_factory=Counter)
    unmapped: Counter[str] = field(default_factory=Counter)


def is_deleted(record: Record) -> bool:
    """Return whether a record is marked as deleted."""
    return str(record.leader)[5] == "d"


def is_bare_deletion(record: Record) -> bool:
    """Return whether a record only says which record to remove, and describes nothing."""
    return is_deleted(record) and not record.get_fields("245", "200")


def convert_batch(options: ConversionOptions, batch: Sequence[NamedRecord]) -> Converted:
    """Convert some records: MARC 21 with LC's stylesheet, and UNIMARC with our own mapping."""
    done = Converted()
    described = [named for named in batch if not is_bare_deletion(named.record)]
    rows = [_row(options, named) for named in batch]
    # Blank nodes are labelled after their records, so that two converted files can be joined end to end.
    mark = sha256("".join(row.work + row.marc for row in rows).encode()).hexdigest()[:8]
    marc21 = [named for named in described if named.flavour is Flavour.MARC21]
    parts = [_marc21(options, marc21, mark, done.rejected)]
    for named in described:
        if named.flavour is Flavour.UNIMARC:
            parts.append(describe(named.record, named.id, options.base, f"u{mark}{named.number}x").encode())
            done.unmapped.update(unmapped_tags(named.record))
    failed = {rejected.number for rejected in done.rejected}
    triples = b"".join(parts)
    done.graph, done.triples = as_turtle(triples) if options.turtle else triples, triples.count(b"\n")
    done.rows = [row for row in rows if row.number not in failed]
    done.flavours.update(named.flavour for named in described if named.number not in failed)
    return done


def _marc21(options: ConversionOptions, batch: Sequence[NamedRecord], mark: str, rejected: list[Rejected]) -> bytes:
    """Return the N-Triples of some records. If the stylesheet fails, each is tried alone to find the one at fault."""
    if not batch:
        return b""
    main = find_stylesheet(options.stylesheet)
    try:
        rdf = transform(main, [(named.id, named.record) for named in batch], options.base, options.stamp)
        return _relabelled(_triples(rdf), f"m{mark}{batch[0].number}x".encode())
    except (etree.XSLTApplyError, SyntaxError) as error:
        if "rights" in str(error) and "denied" in str(error):
            raise InputError(f"{main}: a stylesheet may read no network and write no file ({error}).") from None
        if len(batch) > 1:
            return b"".join(_marc21(options, [named], mark, rejected) for named in batch)
        reason = f"the converter fails on it ({' '.join(str(error).split())[:200]})"
        rejected.append(Rejected(batch[0].number, reason, to_mnemonic(batch[0].record).encode()))
        return b""


def _triples(rdf: etree._Element) -> bytes:
    """Return RDF/XML as N-Triples, repairing it if it does not parse."""

    def parsed() -> bytes:
        quads = parse(etree.tostring(rdf, encoding="utf-8"), RdfFormat.RDF_XML)
        return serialize(quads, format=RdfFormat.N_TRIPLES) or b""

    try:
        return parsed()
    except SyntaxError:
        repair(rdf)
        return parsed()


def _relabelled(triples: bytes, prefix: bytes) -> bytes:
    """Replace the parser's random blank node labels with ones that follow the order of the records."""
    labels: dict[bytes, bytes] = {}

    def label(node: re.Match[bytes]) -> bytes:
        return labels.get(node[0]) or labels.setdefault(node[0], b"_:%b%d" % (prefix, len(labels)))

    return _BLANK_NODE.sub(label, b"\n" + triples)[1:]


def _row(options: ConversionOptions, named: NamedRecord) -> RecordRow:
    record, uri = named.record, record_uri(options.base, named.id)
    return RecordRow(
        named.number,
        control_number(record),
        f"{uri}#Work",
        f"{uri}#Instance",
        is_deleted(record),
        call_number(record, named.flavour),
        to_mnemonic(record),
    )
