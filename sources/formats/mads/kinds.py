"""Tells what kind of thing a MADS or SKOS record describes."""

from collections.abc import Iterable

from clustering.records import Identifier, Kind
from sources.formats.access_points import split_label
from sources.formats.node_values import types
from sources.formats.nodes import RdfNode

_KINDS = {
    "PersonalName": Kind.PERSON, "Person": Kind.PERSON, "FamilyName": Kind.FAMILY, "Family": Kind.FAMILY,
    "CorporateName": Kind.ORGANIZATION, "Organization": Kind.ORGANIZATION, "ConferenceName": Kind.MEETING,
    "Meeting": Kind.MEETING, "Jurisdiction": Kind.JURISDICTION, "Geographic": Kind.PLACE, "Place": Kind.PLACE,
    "HierarchicalGeographic": Kind.PLACE, "NameTitle": Kind.HUB, "Title": Kind.HUB, "Topic": Kind.SUBJECT,
    "ComplexSubject": Kind.SUBJECT, "Temporal": Kind.SUBJECT, "GenreForm": Kind.GENRE,
}  # fmt: skip
CONCEPTS = (Kind.SUBJECT, Kind.GENRE, Kind.PLACE)


def kind_of(identifier: Identifier, node: RdfNode, classes: list[str], things: list[RdfNode], label: str) -> Kind:
    """Return the kind of a record, from its authority file, its classes or its place in a thesaurus."""
    kind = stated_kind(classes) or stated_kind(name for thing in things for name in types(thing))
    match identifier.scheme:
        case "lcgft":
            return Kind.GENRE
        case "lcsh" | "lcshac":
            return kind if kind in CONCEPTS else Kind.SUBJECT
        case "lc" if kind is Kind.PLACE:
            return Kind.JURISDICTION
        case "lc":
            return kind or (Kind.HUB if split_label(label) else Kind.AGENT)
    in_thesaurus = node.broader or node.narrower or node.top_of or identifier.scheme == "fast"
    return kind or (Kind.SUBJECT if in_thesaurus else Kind.AGENT)


def stated_kind(classes: Iterable[str]) -> Kind | None:
    """Return the kind that some classes name, if any does."""
    kinds = [_KINDS[name] for name in classes if name in _KINDS]
    return min(kinds) if kinds else None
