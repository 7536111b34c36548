"""Finds what a URI or a heading names in a run."""

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from rapidfuzz import fuzz, process

from clustering.errors import InputError
from clustering.records import Agent, Work
from clustering.text.folding import fold
from reconcile.model.mentions import title_of
from reconcile.model.resolution import Resolution
from reconcile.model.wording import counted
from sources.identifiers import identify

_LISTED = 10
_SUGGESTED = 5
_LEAST_LIKENESS = 70


class Located(NamedTuple):
    """What a name stands for, by position in the resolution."""

    entity: int
    mention: int | None = None
    """Given when one node of the input was named."""
    namesakes: tuple[int, ...] = ()
    """Other entities with the heading that was asked for."""


def locate(resolution: Resolution, name: str, like: Located | None = None) -> Located:
    """Return what a URI or a heading names. Of several entities with one heading it is the most used.

    With `like`, it is another entity of that one's level, if there is one.
    """
    if targets := list(_by_uri(resolution, _as_uri(name))):
        return targets[0]._replace(namesakes=tuple({target.entity for target in targets} - {targets[0].entity}))
    entities = resolution.entities
    if not (positions := _by_heading(resolution, fold(name))):
        raise InputError(_not_found(resolution, name))

    def preference(position: int) -> tuple[bool, bool, bool, int]:
        entity = entities[position]
        other_level = like is not None and type(entity.record) is not type(entities[like.entity].record)
        taken = like is not None and position == like.entity
        return other_level, taken, not isinstance(entity.record, Agent | Work), -entity.uses

    first, *others = sorted(positions, key=preference)
    return Located(first, namesakes=tuple(position for position in others if not like or position != like.entity))


def narrowed(resolution: Resolution, target: Located, heading: str) -> Located:
    """Return a target with the first of its entity's mentions that has this heading, unless it names one already."""
    members = resolution.entities[target.entity].members if target.mention is None else ()
    bearers = (member for member in members if fold(resolution.mentions[member].label) == fold(heading))
    return target._replace(mention=next(bearers, target.mention))


def current_name(name: str, retired: Mapping[str, str]) -> str:
    """Return the URI that a merged identifier leads to, and any other name as it is."""
    if retired.get(uri := _as_uri(name)) == "":
        raise InputError(
            f"{uri} was withdrawn: no record uses it any longer. The lists of changes in the registry's folder say "
            "in which build."
        )
    return retired.get(uri, name)


def _as_uri(name: str) -> str:
    return name.strip().strip("<>")


def is_known(resolution: Resolution, uri: str) -> bool:
    """Return whether a node or an entity of the run has this URI."""
    return next(_by_uri(resolution, uri), None) is not None


def _by_uri(resolution: Resolution, uri: str) -> Iterator[Located]:
    """Yield the mentions, and then the entities, that have a URI.

    Two files may use one URI for different nodes.
    """
    if ":" not in uri:
        return
    for position, entity in enumerate(resolution.entities):
        yield from (
            Located(position, member) for member in entity.members if resolution.mentions[member].local_uri == uri
        )
    number = identify(uri)
    for position, entity in enumerate(resolution.entities):
        if entity.uri == uri or any(link.identifier == number for link in entity.links):
            yield Located(position)


def _by_heading(resolution: Resolution, heading: str) -> Sequence[int]:
    """Return the entities that bear the heading, else those whose heading only adds to it, as dates do."""
    if not heading:
        return []
    forms = list(_forms(resolution))
    exact = [position for position, form in forms if form == heading]
    return list(dict.fromkeys(exact or (position for position, form in forms if form.startswith(f"{heading} "))))


def _forms(resolution: Resolution) -> Iterator[tuple[int, str]]:
    for position, entity in enumerate(resolution.entities):
        labels = {entity.label, *(resolution.mentions[member].label for member in entity.members)}
        if isinstance(entity.record, Work):
            labels.add(title_of(entity.record))
        yield from ((position, fold(label)) for label in labels)


def _not_found(resolution: Resolution, name: str) -> str:
    labels = list(dict.fromkeys(entity.label for entity in resolution.entities))
    near = process.extract(
        name, labels, scorer=fuzz.token_sort_ratio, processor=fold, limit=_SUGGESTED, score_cutoff=_LEAST_LIKENESS
    )
    missing = f'Nothing in the last run has the URI or the heading "{name}".'
    if not near:
        return f"{missing} Take one from the file that `enrich --mapping` writes, or from a catalogue's export."
    return "\n  ".join([f"{missing} Did you mean one of these?", *(label for label, _, _ in near)])


def listed(resolution: Resolution, positions: Sequence[int]) -> tuple[str, ...]:
    """Return a line for each of the most used of these entities."""
    entities = sorted((resolution.entities[position] for position in positions), key=lambda entity: -entity.uses)
    lines = [
        f"{entity.label} ({entity.kind}, {counted(entity.uses, 'record')}) {entity.uri}"
        for entity in entities[:_LISTED]
    ]
    return (*lines, f"and {len(positions) - _LISTED:,} more") if len(positions) > _LISTED else tuple(lines)
