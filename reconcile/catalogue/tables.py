"""Makes the tables that a catalogue exports: entities, forms, holdings, retired identifiers, overlap and mappings."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from clustering.records import Agent
from reconcile.catalogue.entity_uses import identifier_level
from reconcile.catalogue.published import Catalogue
from sources.identifiers import entity_uri

ExportRow = tuple[str | int, ...]
COUNTS = frozenset({"records", "titles", "shared", "alone"})
"""The columns that hold numbers."""


class ExportTable(NamedTuple):
    """A table, whose name is that of its file without the suffix."""

    name: str
    columns: Sequence[str]
    rows: Iterable[ExportRow]


def tables_of(catalogue: Catalogue) -> Iterator[ExportTable]:
    """Yield every table of a catalogue."""
    entity_columns = "uri level kind label opus_uri authority_uris status records libraries held_by"
    yield _table("entities", entity_columns, _entity_rows(catalogue))
    yield _table("forms", "uri form library", _form_rows(catalogue))
    holdings = ((*held.holding, held.instance) for held in catalogue.records)
    yield _table("holdings", "library record call_number url instance_uri", holdings)
    yield _table("retired", "uri fate new_uri", _retired_rows(catalogue))
    yield _table("overlap", "level library titles shared alone", _overlap_rows(catalogue))
    yield _table("overlap-pairs", "level library other_library shared", _overlap_pair_rows(catalogue))
    for member, rows in _mapping_rows(catalogue).items():
        yield _table(f"mappings/{member}", "record title instance_uri work_uri opus_uri agent_uris", rows)


def _table(name: str, columns: str, rows: Iterable[ExportRow]) -> ExportTable:
    return ExportTable(name, columns.split(), rows)


def _entity_rows(catalogue: Catalogue) -> Iterator[ExportRow]:
    holders = {uri: members for level in _holders(catalogue).values() for uri, members in level.items()}
    for entity in catalogue.run.resolution.entities:
        authorities = filter(None, (entity_uri(link.identifier, entity.kind) for link in entity.links))
        users = {member for form in catalogue.forms.get(entity.uri, ()) for member in form.members}
        yield (
            entity.uri,
            identifier_level(entity.kind, entity.opus == entity.uri),
            entity.kind.value,
            entity.label,
            entity.opus,
            " ".join(authorities),
            entity.status.value,
            entity.uses,
            " ".join(sorted(users)),
            " ".join(sorted(holders.get(entity.uri, ()))),
        )


def _form_rows(catalogue: Catalogue) -> Iterator[ExportRow]:
    for uri, forms in catalogue.forms.items():
        for form in forms:
            yield from ((uri, form.text, member) for member in form.members)


def _retired_rows(catalogue: Catalogue) -> Iterator[ExportRow]:
    retired = {**catalogue.redirects, **dict.fromkeys(catalogue.withdrawn, "")}
    for uri, new_uri in sorted(retired.items()):
        yield uri, "merged" if new_uri else "withdrawn", new_uri


def _mapping_rows(catalogue: Catalogue) -> dict[str, list[ExportRow]]:
    """Return for each member its records, each with the shared entities that it describes."""
    resolution = catalogue.run.resolution
    agents: dict[tuple[str, str], set[str]] = defaultdict(set)
    for entity in resolution.entities:
        for position in entity.members if isinstance(entity.record, Agent) else ():
            for key in resolution.mentions[position].keys:
                agents[key.member, " ".join(key.record.split())].add(entity.uri)
    rows: dict[str, list[ExportRow]] = {member.id: [] for member in catalogue.members}
    for (member, record, *_), *described in catalogue.records:
        rows[member].append((record, *described, " ".join(sorted(agents[member, record]))))
    return rows


def _holders(catalogue: Catalogue) -> dict[str, dict[str, set[str]]]:
    """Return who holds each Instance, Work and Opus. A Work that no Opus gathers counts as an Opus by itself."""
    levels: dict[str, dict[str, set[str]]] = {level: defaultdict(set) for level in ("instance", "work", "opus")}
    for held in catalogue.records:
        for holders, uri in zip(levels.values(), (held.instance, held.work, held.opus or held.work), strict=True):
            if uri:
                holders[uri].add(held.holding.member)
    return levels


def _overlap_rows(catalogue: Catalogue) -> Iterator[ExportRow]:
    """Yield for each member how many titles it holds, shares with another, and holds alone."""
    for level, holders in _holders(catalogue).items():
        for member in catalogue.members:
            sizes = [len(members) for members in holders.values() if member.id in members]
            yield level, member.id, len(sizes), len(sizes) - sizes.count(1), sizes.count(1)


def _overlap_pair_rows(catalogue: Catalogue) -> Iterator[ExportRow]:
    """Yield for each two members how many titles both hold."""
    for level, holders in _holders(catalogue).items():
        titles: dict[str, set[str]] = {member.id: set() for member in catalogue.members}
        for uri, members in holders.items():
            for member in members:
                titles[member].add(uri)
        for library in titles:
            yield from (
                (level, library, other, len(titles[library] & titles[other])) for other in titles if other != library
            )
