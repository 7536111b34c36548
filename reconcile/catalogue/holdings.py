"""Gives every member record a holding, on the shared Instance that it describes."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from clustering.records import Kind, Work
from reconcile.catalogue.consortium import Member
from reconcile.catalogue.pruning import without_fragment
from reconcile.catalogue.records import MemberFile, MemberRecord
from reconcile.model.mentions import Mention
from reconcile.model.resolution import Entity, Resolution


class Holding(NamedTuple):
    """One member's record of an Instance."""

    member: str
    record: str
    """The 001. A record without one has a digest of its content."""
    call_number: str
    url: str
    """Of the record in the member's own catalogue."""


class HeldRecord(NamedTuple):
    """A holding, with the URIs of what its record describes. Each is empty where the record gives none."""

    holding: Holding
    title: str
    instance: str
    work: str
    opus: str


class _RecordMentions(NamedTuple):
    """A record, with its id and the mentions of its Work and its Instance."""

    record: MemberRecord
    id: str
    work: Mention | None
    instance: Mention | None


_Described = dict[str, Mention]
"""The mentions of Works and Instances, by their nodes."""


def find_holdings(resolution: Resolution, files: Sequence[MemberFile], members: Sequence[Member]) -> list[HeldRecord]:
    """Return a holding for each current record of each member, sorted. `files` has one for each input."""
    mentions = resolution.mentions
    entities = {mentions[member].node: entity for entity in resolution.entities for member in entity.members}
    described = _described_by_file(mentions)
    held: set[HeldRecord] = set()
    for member in members:
        own_files = [(file, described[number]) for number, file in enumerate(files) if file.input.member == member.id]
        held.update(_held_record(member, record, entities) for record in _member_records(own_files))
    return sorted(held)


def _described_by_file(mentions: Sequence[Mention]) -> dict[int, _Described]:
    described: dict[int, _Described] = defaultdict(dict)
    for mention in mentions:
        if mention.record.kind in (Kind.WORK, Kind.INSTANCE):
            for file in mention.files:
                described[file][mention.renamed_from or mention.node] = mention
    return described


def _held_record(member: Member, mentions: _RecordMentions, entities: Mapping[str, Entity]) -> HeldRecord:
    record, id, work, instance = mentions
    holding = Holding(member.id, id, record.call_number, member.url_of(record.id) if record.id else "")
    title = next((mention.label for mention in (instance, work) if mention), "")
    # An Instance without a title is no entity, and stays under its own URI.
    own_uri = record.instance[1:-1] if record.instance.startswith("<") else ""
    instance_uri = entities[instance.node].uri if instance else own_uri
    if not work:
        return HeldRecord(holding, title, instance_uri, "", "")
    entity = entities[work.node]
    return HeldRecord(holding, title, instance_uri, entity.uri, entity.opus)


def _member_records(files: Sequence[tuple[MemberFile, _Described]]) -> Iterator[_RecordMentions]:
    """Yield one member's current records. Another of its files may describe a record's Work or Instance."""
    in_any_file = {node: mention for _, described in files for node, mention in described.items()}
    in_any_file |= {mention.node: mention for _, described in files for mention in described.values()}
    current = [(record, described) for file, described in files for record in file.current]
    works_with_instances = {record.work for record, _ in current if record.instance}
    listed_works = set()
    for record, described in current:
        mentions = _find_mentions(record, described, in_any_file)
        if mentions.work:
            listed_works.add(mentions.work.node)
        # The record of a Work alone is no holding if the record of an Instance cites that Work.
        if record.instance or record.work not in works_with_instances:
            yield mentions
    yield from _records_without_001(in_any_file, listed_works)


def _find_mentions(record: MemberRecord, in_own_file: _Described, in_any_file: _Described) -> _RecordMentions:
    work = in_own_file.get(record.work) or in_any_file.get(record.work)
    if record.instance:
        instance = in_own_file.get(record.instance) or in_any_file.get(record.instance)
    else:
        instance = in_any_file.get(work.instance) if work else None
    id = record.id or (work.key.record if work else without_fragment(record.work).rpartition("/")[2])
    return _RecordMentions(record, id, work, instance)


def _records_without_001(described: _Described, listed_works: set[str]) -> Iterator[_RecordMentions]:
    """Yield the records that no file lists. Only extraction can tell such a record from a Work that is merely cited."""
    for node, work in described.items():
        is_record = isinstance(work.record, Work) and not work.record.stub and work.instance
        if is_record and node == work.node and node not in listed_works and work.key.record.startswith("#"):
            record = MemberRecord("", node, work.instance)
            yield _RecordMentions(record, work.key.record, work, described.get(work.instance))
