"""The tables that a catalogue exports."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from clustering.records import Agent
from reconcile.catalogue.anchors import level_of
from reconcile.catalogue.published import Catalogue
from sources.identifiers import entity_uri

Row = tuple[str | int, ...]
COUNTS = frozenset({"records", "titles", "shared", "alone"})
"""The columns that hold numbers."""


class ExportTable(NamedTuple):
    name: str
    columns: Sequence[str]
    rows: Iterable[Row]


def tables_of(catalogue: Catalogue) -> Iterator[ExportTable]:
    described = "uri level kind label opus_uri authority_uris status records libraries held_by"
    yield _table("entities", described, _entities(catalogue))
    forms = ((uri, text, member) for uri, own in catalogue.forms.items() for text, users in own for member in users)
    yield _table("forms", "uri form library", forms)
    holdings = ((*held.holding, held.instance) for held in catalogue.records)
    yield _table("holdings", "library record call_number url instance_uri", holdings)
    retired = {**catalogue.redirects, **dict.fromkeys(catalogue.withdrawn, "")}
    fates = ((uri, "merged" if new else "withdrawn", new) for uri, new in sorted(retired.items()))
    yield _table("retired", "uri fate new_uri", fates)
    yield _table("overlap", "level library titles shared alone", _overlap(catalogue))
    yield _table("overlap-pairs", "level library other_library shared", _pairs(catalogue))
    for member, rows in _mappings(catalogue).items():
        yield _table(f"mappings/{member}", "record title instance_uri work_uri opus_uri agent_uris", rows)


def _table(name: str, columns: str, rows: Iterable[Row]) -> ExportTable:
    return ExportTable(name, columns.split(), rows)


def _entities(catalogue: Catalogue) -> Iterator[Row]:
    holders = {uri: members for level in _holders(catalogue).values() for uri, members in level.items()}
    for entity in catalogue.run.resolution.entities:
        authorities = filter(None, (entity_uri(link.identifier, entity.kind) for link in entity.links))
        users = {member for form in catalogue.forms.get(entity.uri, ()) for member in form.members}
        yield (
            entity.uri,
            level_of(entity.kind, entity.opus == entity.uri),
            entity.kind.value,
            entity.label,
            entity.opus,
            " ".join(authorities),
            entity.status.value,
            entity.uses,
            " ".join(sorted(users)),
            " ".join(sorted(holders.get(entity.uri, ()))),
        )


def _mappings(catalogue: Catalogue) -> dict[str, list[Row]]:
    resolution = catalogue.run.resolution
    agents: dict[tuple[str, str], set[str]] = defaultdict(set)
    for entity in resolution.entities:
        for position in entity.members if isinstance(entity.record, Agent) else ():
            for key in resolution.mentions[position].keys:
                agents[key.member, " ".join(key.record.split())].add(entity.uri)
    rows: dict[str, list[Row]] = {member.id: [] for member in catalogue.members}
    for (member, record, *_), *described in catalogue.records:
        rows[member].append((record, *described, " ".join(sorted(agents[member, record]))))
    return rows


def _holders(catalogue: Catalogue) -> dict[str, dict[str, set[str]]]:
    """Who holds each title, counted three ways. A Work that no Opus gathers is a creation by itself."""
    levels: dict[str, dict[str, set[str]]] = {level: defaultdict(set) for level in ("instance", "work", "opus")}
    for held in catalogue.records:
        for holders, uri in zip(levels.values(), (held.instance, held.work, held.opus or held.work), strict=True):
            if uri:
                holders[uri].add(held.holding.member)
    return levels


def _overlap(catalogue: Catalogue) -> Iterator[Row]:
    for level, holders in _holders(catalogue).items():
        for member in catalogue.members:
            sizes = [len(members) for members in holders.values() if member.id in members]
            yield level, member.id, len(sizes), len(sizes) - sizes.count(1), sizes.count(1)


def _pairs(catalogue: Catalogue) -> Iterator[Row]:
    for level, holders in _holders(catalogue).items():
        titles: dict[str, set[str]] = {member.id: set() for member in catalogue.members}
        for uri, members in holders.items():
            for member in members:
                titles[member].add(uri)
        for one in titles:
            yield from ((level, one, other, len(titles[one] & titles[other])) for other in titles if other != one)
