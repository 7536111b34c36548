"""Gives every member record a holding, on the shared Instance that it describes."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from clustering.records import Kind, Work
from reconcile.catalogue.consortium import Member
from reconcile.catalogue.records import Load, Record
from reconcile.resolution import Resolution


class Holding(NamedTuple):
    member: str
    record: str
    """The 001. A record without one has a digest of its content."""
    call_number: str
    url: str
    """Of the record in the member's own catalogue."""


class Held(NamedTuple):
    """A holding, with the URIs of what its record describes. Each is empty where the record gives none."""

    holding: Holding
    title: str
    instance: str
    work: str
    opus: str


def find_holdings(resolution: Resolution, loads: Sequence[Load], members: Sequence[Member]) -> list[Held]:
    by_id = {member.id: member for member in members}
    entities = {member: entity for entity in resolution.entities for member in entity.members}
    positions: dict[int, dict[str, int]] = defaultdict(dict)
    for position, mention in enumerate(resolution.mentions):
        for file in mention.files if mention.record.kind in (Kind.WORK, Kind.INSTANCE) else ():
            positions[file] |= {mention.renamed_from or mention.node: position, mention.node: position}
    held = set()
    for file, load in enumerate(loads):
        member, found = by_id[load.input.member], positions[file]
        for record, id in _records(resolution, load, found):
            described = [found[node] for node in (record.instance, record.work) if node in found]
            instance, work = (entities.get(found.get(node, -1)) for node in (record.instance, record.work))
            holding = Holding(member.id, id, record.call_number, member.url_of(record.id) if record.id else "")
            # An Instance without a title is no entity, and stays under its own URI.
            own = record.instance[1:-1] if record.instance.startswith("<") else ""
            uris = instance.uri if instance else own, work.uri if work else "", work.opus if work else ""
            held.add(Held(holding, resolution.mentions[described[0]].label if described else "", *uris))
    return sorted(held)


def _records(resolution: Resolution, load: Load, positions: dict[str, int]) -> Iterator[tuple[Record, str]]:
    """Each record with its id. Only extraction can tell a Work without an 001 from a stub."""
    for record in load.current:
        if record.id or record.work not in positions:
            yield record, record.id or record.work[:-1].partition("#")[0].rpartition("/")[2]
        else:
            yield record, resolution.mentions[positions[record.work]].key.record
    listed = {positions.get(record.work) for record in load.current}
    for position in set(positions.values()) - listed:
        mention = resolution.mentions[position]
        is_record = isinstance(mention.record, Work) and not mention.record.stub and mention.instance
        if is_record and mention.key.record.startswith("#"):
            yield Record("", mention.node, mention.instance), mention.key.record
