"""Gives every member record a holding, on the shared Instance that it describes."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from clustering.records import Kind, Work
from reconcile.catalogue.consortium import Member
from reconcile.catalogue.pruning import stem_of
from reconcile.catalogue.records import Load, Record
from reconcile.model.mentions import Mention
from reconcile.model.resolution import Resolution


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
    mentions = resolution.mentions
    named = mentions
    entities = {named[member].node: entity for entity in resolution.entities for member in entity.members}
    described: dict[int, dict[str, Mention]] = defaultdict(dict)
    for mention in mentions:
        for file in mention.files if mention.record.kind in (Kind.WORK, Kind.INSTANCE) else ():
            described[file][mention.renamed_from or mention.node] = mention
    held = set()
    for member in members:
        own = [(load, described[file]) for file, load in enumerate(loads) if load.input.member == member.id]
        for record, id, work, instance in _records(own):
            holding = Holding(member.id, id, record.call_number, member.url_of(record.id) if record.id else "")
            title = next((mention.label for mention in (instance, work) if mention), "")
            # An Instance without a title is no entity, and stays under its own URI.
            untitled = record.instance[1:-1] if record.instance.startswith("<") else ""
            above = (entities[work.node].uri, entities[work.node].opus) if work else ("", "")
            held.add(Held(holding, title, entities[instance.node].uri if instance else untitled, *above))
    return sorted(held)


def _records(
    loads: Sequence[tuple[Load, dict[str, Mention]]],
) -> Iterator[tuple[Record, str, Mention | None, Mention | None]]:
    """One member's records, each with its id and the mentions of its Work and Instance, which another file may hold."""
    anywhere = {node: mention for _, found in loads for node, mention in found.items()}
    anywhere |= {mention.node: mention for _, found in loads for mention in found.values()}
    published = {record.work for load, _ in loads for record in load.current if record.instance}
    listed = set()
    for load, found in loads:
        for record in load.current:
            work, instance = (found.get(node) or anywhere.get(node) for node in (record.work, record.instance))
            listed.add(work.node if work else "")
            if record.instance or record.work not in published:
                id = record.id or (work.key.record if work else stem_of(record.work).rpartition("/")[2])
                yield record, id, work, instance if record.instance else work and anywhere.get(work.instance)
    # Only extraction can tell a record without an 001 from a Work that is merely cited.
    for node, work in anywhere.items():
        is_record = isinstance(work.record, Work) and not work.record.stub and work.instance
        if is_record and node == work.node and node not in listed and work.key.record.startswith("#"):
            yield Record("", node, work.instance), work.key.record, work, anywhere.get(work.instance)
