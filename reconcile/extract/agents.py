"""Reads an agent's heading, and gathers its evidence from the works that name it."""

from collections.abc import Sequence

from clustering.frozen import changed
from clustering.records import Agent, Heading, Identifier, Kind, Work, distinct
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
    keys = description["marc_key"] or description["contribution_key"]
    return [field for field in map(parse_marc_key, keys) if field and field.kind]


def read_agent(description: NodeDescription, own: Identifier | None) -> Agent:
    """The heading and the identifiers, without evidence. `own` is what the node's URI identifies, if anything."""
    fields = heading_fields(description)
    kind = next((kind for name, kind in _KINDS.items() if name in description["types"]), None)
    kind = kind or next((field.kind for field in fields if field.kind), Kind.AGENT)
    # A MARC key has subfields, so it comes before the match key, and that before the label.
    forms = [name for field in fields if (name := field.name)]
    labels = [Heading(trim(label)) for label in description["label"]]
    forms = forms or [Heading(trim(key)) for key in description["match_key"]] or labels
    forms += [label for label in labels if is_in_other_script(label.label)]
    by_spelling = {fold(form.label): form for form in sorted(forms, key=lambda form: (bool(form.subfields), form))}
    forms = [form for spelling, form in by_spelling.items() if spelling]
    headings = [form for form in forms if not is_in_other_script(form.label)] or forms
    variants = [form for form in forms if form not in headings] + list(map(Heading, description["other_label"]))
    # The `$0` of a heading with a title or a subdivision is the whole string's, whichever node it was put on.
    plain = [field for field in fields if not field.title and not field.subdivisions]
    identifiers = [number for field in plain for number in field.identifiers]
    if plain or not fields:
        identifiers += [*stated_authorities(description, kind), *filter(None, [own])]
    identifiers = [number for number in identifiers if fits(number, kind)]
    if kind is Kind.FAMILY and headings and all(map(_names_one_person, headings)):
        kind = Kind.PERSON
    return Agent(kind, distinct(headings), distinct(variants), distinct(identifiers))


def _names_one_person(heading: Heading) -> bool:
    """A surname, a forename and a birth under the indicator for a family are a slip of the indicator."""
    name = personal_name(heading)
    return bool(name.surname and name.dates.birth and not name.qualifier) and any(
        forename in word_list("forenames") for forename in name.forenames[:1]
    )


def as_contributor(work: Work, series: tuple[str, ...]) -> Agent:
    """What a work says of everyone who contributed to it."""
    titles = [title.label for title in work.titles] + [
        title.subfields[0][1] if title.subfields else title.label for title in work.uniform_titles
    ]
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
    )


def as_subject(work: Work) -> Agent:
    """What a work says of an agent that it is about."""
    return Agent(Kind.AGENT, records=work.records, subject_of=distinct(title.label for title in work.titles))


def with_evidence(agent: Agent, evidence: Agent | None, roles: Sequence[str]) -> Agent:
    pooled = evidence or agent
    names = {heading.label for heading in agent.headings}
    return changed(
        pooled,
        kind=agent.kind,
        headings=agent.headings,
        variants=agent.variants,
        identifiers=agent.identifiers,
        roles=distinct(roles),
        co_contributors=tuple(name for name in pooled.co_contributors if name not in names),
    )
