"""Reads what a MADS or SKOS record says of a person or a body."""

import re

from clustering.records import Agent, Heading, Identifier, Kind, distinct
from sources.formats.mads.kinds import stated_kind
from sources.formats.node_values import follow, label_of, last_part, references, text, texts, types
from sources.formats.nodes import Nodes, RdfNode, Values
from sources.marc_keys import parse_marc_key

_PLAIN_NAME = re.compile(r"1[01]0..(?:\$[abcdq][^$]+)+")


def read_agent(
    kind: Kind,
    heading: Heading,
    variants: tuple[Heading, ...],
    identifiers: tuple[Identifier, ...],
    node: RdfNode,
    things: list[RdfNode],
    nodes: Nodes,
) -> Agent:
    """Return the agent that a record describes. `things` are its real-world objects, which hold the dates."""
    births, deaths, languages = [], [], []
    subjects: list[str] = []
    for described in (node, *things):
        if born := described.birth or described.founding or described.schema_birth:
            births += _dates(born, nodes)
        if died := described.death or described.dissolution or described.schema_death:
            deaths += _dates(died, nodes)
        if described.occupations or described.activities:
            subjects += map(label_of, follow(described.occupations, nodes) + follow(described.activities, nodes))
        if described.associated_languages:
            languages += [last_part(uri) for uri in references(described.associated_languages) if "/languages/" in uri]
    related = _related_names(node, nodes)
    return Agent(
        kind,
        (heading,) if heading.label else (),
        variants,
        identifiers,
        distinct(births) if births else (),
        distinct(deaths) if deaths else (),
        distinct(related) if related else (),
        "Undifferentiated" in "".join(references(node.collections)),
        citations=distinct(read_citations(node, nodes)),
        subjects=distinct(subjects) if subjects else (),
        languages=distinct(languages) if languages else (),
    )


def _related_names(node: RdfNode, nodes: Nodes) -> list[str]:
    """Return the headings of the other identities that a record refers to."""
    links = filter(None, (node.related, node.reciprocal, node.see, node.see_also, node.earlier, node.later))
    # An earlier form of this heading is a variant; an earlier name with a record of its own is another body.
    return [
        label_of(other)
        for values in links
        for other in follow(values, nodes)
        if other.variant_label is None and stated_kind(types(other)) is not Kind.HUB
    ]


def _dates(values: Values, nodes: Nodes) -> list[str]:
    """Return dates in EDTF. Older records give a date as a node, labelled `(edtf) 1828-02-08` or `18280208`."""
    found = texts(values) or [label_of(node) for node in follow(values, nodes)]
    found = [date.removeprefix("(edtf)").strip() for date in found]
    return [f"{date[:4]}-{date[4:6]}-{date[6:]}" if len(date) == 8 and date.isdigit() else date for date in found]


def read_citations(node: RdfNode, nodes: Nodes) -> list[str]:
    """Return a record's notes, and the sources in which its name was found."""
    found = texts(node.notes) + texts(node.definitions) if node.notes or node.definitions else []
    for source in follow(node.sources, nodes):
        if text(source.citation_status or source.old_citation_status) != "notfound":
            cited = text(source.citation_source or source.old_citation_source)
            found.append(f"{cited} {text(source.citation_note or source.old_citation_note)}".strip())
    return found


def read_name(label: str, key: str) -> Heading:
    """Return a name as a heading, with the subfields of its MARC key if it has one."""
    if _PLAIN_NAME.fullmatch(key):
        subfields = [(part[0], part[1:].strip()) for part in key[6:].split("$")]
        if " ".join([value for _, value in subfields]) == label and label[-1] not in ".,":
            return Heading(label, tuple(subfields))
    return (key and (field := parse_marc_key(key)) and field.name) or Heading(label)
