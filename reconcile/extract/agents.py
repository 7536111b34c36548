"""Reads an agent's heading, and gathers its evidence from the works that name it."""

from collections.abc import Sequence

from clustering.frozen import changed
from clustering.records import Agent, Element, ElementName, Heading, Identifier, Kind, Work, distinct
from clustering.text.folding import fold
from clustering.text.names import personal_name
from clustering.text.scripts import is_in_other_script
from clustering.text.word_lists import word_list
from reconcile.extract.descriptions import NodeDescription
from reconcile.extract.numbers import stated_authorities
from sources.identifiers import fits
from sources.marc_keys import HeadingField, parse_marc_key, trim

_KINDS = {
    "Family": Kind.FAMILY,
    "Meeting": Kind.MEETING,
    "Jurisdiction": Kind.JURISDICTION,
    "Organization": Kind.ORGANIZATION,
    "Person": Kind.PERSON,
}
_MOST_CO_CONTRIBUTORS = 12


def heading_fields(description: NodeDescription) -> list[HeadingField]:
    """Return the MARC fields that an agent's keys hold."""
    keys = description["marc_key"] or description["contribution_key"]
    return [field for field in map(parse_marc_key, keys) if field and field.kind]


def read_agent(description: NodeDescription, own: Identifier | None) -> Agent:
    """Return an agent's headings and identifiers, without evidence. `own` is what the node's URI identifies."""
    fields = heading_fields(description)
    kind = next((kind for name, kind in _KINDS.items() if name in description["types"]), None)
    kind = kind or next((field.kind for field in fields if field.kind), Kind.AGENT)
    forms = _forms(description, fields)
    headings = [form for form in forms if not is_in_other_script(form.label)] or forms
    variants = [form for form in forms if form not in headings] + list(map(Heading, description["other_label"]))
    identifiers = _identifiers(description, fields, kind, own)
    if kind is Kind.FAMILY and headings and all(map(_names_one_person, headings)):
        kind = Kind.PERSON
    return Agent(kind, distinct(headings), distinct(variants), identifiers, elements=_attributions(fields))


def _attributions(fields: Sequence[HeadingField]) -> tuple[Element, ...]:
    """Return each "Follower of" and the like in a person's `$j`.

    It is kept apart from the heading, whose spelling is part of the keys that decisions have stored.
    """
    texts = (trim(text) for field in fields if field.tag[1:] == "00" for text in field.values("j"))
    return distinct(Element(ElementName.ATTRIBUTION, text) for text in texts if text)


def _forms(description: NodeDescription, fields: Sequence[HeadingField]) -> list[Heading]:
    """Return each spelling of the name once, with its subfields where they are known."""
    labels = [Heading(trim(label)) for label in description["label"]]
    # A MARC key has subfields, so it comes before the match key, and that before the label.
    forms = [name for field in fields if (name := field.name)]
    forms = forms or [Heading(trim(key)) for key in description["match_key"]] or labels
    forms += [label for label in labels if is_in_other_script(label.label)]
    by_spelling = {fold(form.label): form for form in sorted(forms, key=lambda form: (bool(form.subfields), form))}
    return [form for spelling, form in by_spelling.items() if spelling]


def _identifiers(
    description: NodeDescription, fields: Sequence[HeadingField], kind: Kind, own: Identifier | None
) -> tuple[Identifier, ...]:
    # The `$0` of a heading with a title or a subdivision is the whole string's, whichever node it was put on.
    plain = [field for field in fields if not field.title and not field.subdivisions]
    identifiers = [identifier for field in plain for identifier in field.identifiers]
    if plain or not fields:
        identifiers += [*stated_authorities(description, kind), *filter(None, [own])]
    return distinct(identifier for identifier in identifiers if fits(identifier, kind))


def _names_one_person(heading: Heading) -> bool:
    """Return whether a family's heading has a surname, a forename and a birth, and so a wrong indicator."""
    name = personal_name(heading)
    return bool(name.surname and name.dates.birth and not name.qualifier) and any(
        forename in word_list("forenames") for forename in name.forenames[:1]
    )


def as_contributor(work: Work, series: tuple[str, ...], places: tuple[str, ...] = ()) -> Agent:
    """Return what a work says of everyone who contributed to it."""
    titles = [title.label for title in work.titles] + [
        title.subfields[0][1] if title.subfields else title.label for title in work.uniform_titles
    ]
    titles += [title.text for title in work.variant_titles if title.remark == "original script"]
    leading = sorted(work.contributors, key=lambda contributor: (not contributor.primary, contributor.name))
    return Agent(
        Kind.AGENT,
        years=work.years,
        records=work.records,
        titles=distinct(map(trim, titles)),
        statements=work.statements,
        co_contributors=distinct(contributor.name for contributor in leading[:_MOST_CO_CONTRIBUTORS]),
        subjects=work.subjects,
        publishers=work.publishers,
        series=series,
        languages=work.languages,
        content_types=work.content_types,
        places=places if any(contributor.corporate for contributor in work.contributors) else (),
    )


def as_subject(work: Work) -> Agent:
    """Return what a work says of an agent that it is about."""
    return Agent(Kind.AGENT, records=work.records, subject_of=distinct(title.label for title in work.titles))


def with_evidence(agent: Agent, evidence: Agent | None, roles: Sequence[str]) -> Agent:
    """Return an agent with its roles and with the pooled evidence of its works."""
    pooled = evidence or agent
    names = {heading.label for heading in agent.headings}
    return changed(
        pooled,
        kind=agent.kind,
        headings=agent.headings,
        variants=agent.variants,
        identifiers=agent.identifiers,
        elements=agent.elements,
        roles=distinct(roles),
        co_contributors=tuple(name for name in pooled.co_contributors if name not in names),
    )
