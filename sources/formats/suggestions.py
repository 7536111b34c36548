"""Reads the hits of id.loc.gov's `suggest2`: names, subjects, genre terms and Hubs."""

from collections.abc import Mapping
from typing import Any

from clustering.frozen import changed
from clustering.records import Agent, Concept, Heading, Identifier, Kind, distinct
from sources.base import Authority, AuthorityRecord
from sources.formats.access_points import NameTitle, hub, split_label, split_or_title
from sources.formats.concepts import concept_heading
from sources.formats.identifiers import own_identifiers, subject_scheme
from sources.formats.trees import texts
from sources.identifiers import recognise
from sources.marc_keys import HeadingField, parse_marc_key

_KINDS = {
    "PersonalName": Kind.PERSON, "FamilyName": Kind.FAMILY, "CorporateName": Kind.ORGANIZATION,
    "ConferenceName": Kind.MEETING, "Geographic": Kind.JURISDICTION, "NameTitle": Kind.HUB, "Title": Kind.HUB,
    "Hub": Kind.HUB, "ComplexSubject": Kind.SUBJECT,
}  # fmt: skip
_OTHER_FORMS = ("variantLabels", "nonlatinLabels", "vernacularLabels")
_OTHER_IDENTITIES = ("relateds", "sees", "hasRelatedAuthoritys", "hasLaterEstablishedForms")


def from_hit(hit: Mapping[str, Any], expected: Kind = Kind.AGENT) -> Authority | None:
    """Return a hit as an authority. One without `more` is partial, and is taken to be of the `expected` kind."""
    identifier = recognise(hit["uri"])
    label, variant = hit["aLabel"].strip(), (hit.get("vLabel") or "").strip()
    if identifier is None or identifier.scheme == "lcwork" or not (label or variant):
        return None
    more = hit.get("more") or {}
    key = next((key for key in texts(more, "marcKeys") if key.startswith("1")), "")
    field = parse_marc_key(key)
    kind = _kind(identifier, more, field, label, expected)
    forms = {variant, *(form for name in _OTHER_FORMS for form in texts(more, name))} - {label, ""}
    variants = distinct(map(Heading, forms))
    headings = (Heading(label),) if label else ()
    record: AuthorityRecord
    if kind is Kind.HUB:
        record = _hub(identifier, _access_point(label or variant, field, texts(more, "contributors")), forms, more)
    elif kind in (Kind.SUBJECT, Kind.GENRE, Kind.PLACE):
        headings = (concept_heading(label, texts(more, "collections"), texts(more, "rdftypes")),) if label else ()
        record = Concept(kind, subject_scheme(identifier), headings, variants, (identifier,))
    else:
        record = Agent(kind, (field.name,) if label and field and field.name else headings, variants, (identifier,))
        record = _with_biography(record, more)
    return Authority(identifier, label or variant, record, key, deprecated=not label, partial=not more)


def _hub(identifier: Identifier, heading: NameTitle, forms: set[str], more: Any) -> AuthorityRecord:
    others = [NameTitle("", Heading(title)) for title in texts(more, "varianttitles")]
    numbers = own_identifiers(identifier, (f"(DLC){number}" for number in texts(more, "identifiers")))
    return hub(heading, [*others, *filter(None, map(split_label, forms))], numbers, notes=_sources(more))


def _kind(identifier: Identifier, more: Any, field: HeadingField | None, label: str, expected: Kind) -> Kind:
    stated = next((_KINDS[name] for name in texts(more, "rdftypes") if name in _KINDS), None)
    match identifier.scheme:
        case "lchub":
            return Kind.HUB
        case "lcgft":
            return Kind.GENRE
        case "lcsh" | "lcshac":
            return Kind.PLACE if stated is Kind.JURISDICTION else Kind.SUBJECT
    if (field and field.title) or (not stated and split_label(label)):
        return Kind.HUB
    return (field and field.kind) or stated or expected


def _with_biography(agent: Agent, more: Any) -> Agent:
    def listed(*names: str) -> tuple[str, ...]:
        return distinct(value for name in names for value in texts(more, name))

    return changed(
        agent,
        births=listed("birthdates", "establishDates"),
        deaths=listed("deathdates", "terminateDates"),
        related=tuple(name for name in listed(*_OTHER_IDENTITIES) if Heading(name) not in agent.variants),
        undifferentiated=bool(more.get("undifferentiated"))
        or any(name.endswith("Undifferentiated") for name in listed("collections")),
        citations=distinct(_sources(more)),
        subjects=listed("occupations", "activityfields"),
    )


def _sources(more: Any) -> list[str]:
    """Return the sources in which the name was found. One that was consulted in vain says nothing about it."""
    found = (source for source in texts(more, "sources") if not source.startswith(("notfound", "not found")))
    return [source.removeprefix("found :").removeprefix("data found:").strip() for source in found]


def _access_point(label: str, field: HeadingField | None, contributors: list[str]) -> NameTitle:
    if field and field.title:
        return NameTitle(field.name.label if field.name else "", field.title)
    for name in contributors:
        if label.startswith(name) and (title := label.removeprefix(name).lstrip(". ")):
            return NameTitle(name, Heading(title))
    return split_or_title(label)
