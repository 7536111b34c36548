"""Reads an authority record in MADS/RDF or SKOS: LC's, and those of any other file that uses these vocabularies."""

import re
from collections.abc import Iterable
from typing import Any
from xml.parsers import expat

import msgspec
import pyoxigraph
from pyoxigraph import RdfFormat

from clustering.records import Agent, Concept, Heading, Identifier, Kind, distinct
from sources.base import Authority, Described
from sources.formats import hubs
from sources.formats.access_points import AccessPoint, hub, split_label
from sources.formats.nodes import (
    Node,
    Nodes,
    Values,
    decode_line,
    follow,
    gather,
    gather_expanded,
    last_part,
    members,
    references,
    statements,
    text,
    texts,
    types,
)
from sources.formats.vocabularies import own_identifiers, subject_scheme
from sources.identifiers import SCHEMES, identify, recognise
from sources.marc_keys import parse_marc_key, trim

_KINDS = {
    "PersonalName": Kind.PERSON, "Person": Kind.PERSON, "FamilyName": Kind.FAMILY, "Family": Kind.FAMILY,
    "CorporateName": Kind.ORGANIZATION, "Organization": Kind.ORGANIZATION, "ConferenceName": Kind.MEETING,
    "Meeting": Kind.MEETING, "Jurisdiction": Kind.JURISDICTION, "Geographic": Kind.PLACE, "Place": Kind.PLACE,
    "HierarchicalGeographic": Kind.PLACE, "NameTitle": Kind.HUB, "Title": Kind.HUB, "Topic": Kind.SUBJECT,
    "ComplexSubject": Kind.SUBJECT, "Temporal": Kind.SUBJECT, "GenreForm": Kind.GENRE,
}  # fmt: skip
_CONCEPTS = (Kind.SUBJECT, Kind.GENRE, Kind.PLACE)
_TITLE_CODES = {
    "PartNumberElement": "n", "PartNameElement": "p", "LanguageElement": "l", "GenreFormElement": "k",
    "TemporalElement": "f",
}  # fmt: skip
_SUBDIVISION_CODES = {"GenreForm": "v", "Temporal": "y", "Geographic": "z", "HierarchicalGeographic": "z"}
_LC_NAME = re.compile(f"{re.escape(SCHEMES['lc'].namespace)}({SCHEMES['lc'].value})", re.ASCII)
_PLAIN_NAME = re.compile(r"1[01]0..(?:\$[abcdq][^$]+)+")
_COVERED_BY = re.compile(r"\(DLC\) ?[a-z]{1,2} *\d{8,10}")
# id.loc.gov leaves this attribute, which RDF/XML does not allow, on some elements.
_OWN_ATTRIBUTE = re.compile(rb' lclang="[^"]*"')


def from_dump_line(line: bytes) -> Authority | None:
    """Read one line of LC's JSON-LD dumps, whose context cannot be fetched. Raises ValueError for a bad one."""
    nodes, uri = decode_line(line)
    return from_nodes(nodes, "http://id.loc.gov" + uri if uri.startswith("/") else uri or None)


def from_json(document: Any, uri: str | None = None) -> Authority | None:
    """Read the `.json` of id.loc.gov, parsed or not. Raises ValueError if it is not JSON-LD."""
    if isinstance(document, bytes | str):
        document = msgspec.json.decode(document)
    if isinstance(document, dict):
        return from_dump_line(msgspec.json.encode(document))
    return from_nodes(gather_expanded(msgspec.convert(document, list[dict[str, Any]])), uri)


def from_rdf_xml(document: bytes, uri: str | None = None) -> Authority | None:
    """Read the `.rdf` or `.madsrdf.rdf` of id.loc.gov. Raises ValueError if it is not whole, plain RDF/XML."""
    return from_quads(parse_rdf_xml(document), uri)


def parse_rdf_xml(document: bytes) -> list[pyoxigraph.Quad]:
    def refuse(*_: object) -> None:
        raise ValueError("the record declares XML entities")

    # The RDF parser accepts a document that is cut short, and expands entities without limit.
    checker = expat.ParserCreate()
    checker.EntityDeclHandler = refuse
    try:
        checker.Parse(document, True)
        return list(pyoxigraph.parse(_OWN_ATTRIBUTE.sub(b"", document), RdfFormat.RDF_XML, lenient=True))
    except (expat.ExpatError, SyntaxError) as error:
        raise ValueError(f"the record is not RDF/XML ({error})") from None


def from_quads(quads: Iterable[pyoxigraph.Quad], uri: str | None = None) -> Authority | None:
    return from_nodes(gather(statements(quads)), uri)


def from_nodes(nodes: dict[str, Node], uri: str | None = None) -> Authority | None:
    """The record that has this URI. Without one, the fullest: a record also describes those that it refers to."""
    if uri is not None:
        node = nodes.get(uri) or nodes.get(uri.replace("https:", "http:", 1))
        return describe(node, nodes) if node else None
    named = [node for node in nodes.values() if not node.id.startswith("_:")]
    named.sort(key=lambda node: (msgspec.structs.astuple(node).count(None), node.id))
    return next(filter(None, (describe(node, nodes) for node in named)), None)


def describe(node: Node, nodes: Nodes) -> Authority | None:
    """The authority that a node is, if it is one.

    This runs twelve million times for LC's names, so it looks before it calls for the properties that most lack.
    """
    classes = types(node)
    if "Hub" in classes:
        return hubs.describe(node, nodes)
    deprecated = "DeprecatedAuthority" in classes or (node.deprecated is not None and _is_true(node.deprecated))
    preferred = node.authoritative_label or node.preferred_label or _literal_forms(node.preferred_forms, nodes)
    label = text(preferred or (node.variant_label if deprecated else None)).strip()
    if not (label or deprecated) or "ConceptScheme" in classes or "Collection" in classes:
        return None
    if not (identifier := _identifier(node.id)):
        return None
    things = follow(node.things or node.focus, nodes)
    kind = _kind(identifier, node, classes, things, label)
    key = text(node.marc_key)
    key = key if key.startswith("1") else ""
    identifiers = _identifiers(identifier, node, things)
    variants = follow(node.variants, nodes) if node.variants else []
    labels = [] if isinstance(preferred, str) else texts(preferred)
    if node.other_labels or node.hidden_labels or node.other_forms:
        labels += texts(node.other_labels) + texts(node.hidden_labels) + texts(_literal_forms(node.other_forms, nodes))
    record: Described
    if kind is Kind.HUB:
        points = [point for variant in variants if (point := _access_point(variant, _label(variant), nodes))]
        if not variants:
            points = [split_label(other) or AccessPoint("", Heading(other)) for other in labels if other != label]
        heading = _access_point(node, label, nodes) or AccessPoint("", Heading(label))
        record = hub(heading, points, identifiers, notes=_citations(node, nodes))
    else:
        # An agent's variant that has components is a name with a title.
        labels += [_label(variant) for variant in variants if variant.components is None or kind in _CONCEPTS]
        others = tuple(map(Heading, sorted(set(labels) - {label, ""}))) if labels else ()
        if kind in _CONCEPTS:
            headings = (_concept_heading(label, node, classes),) if label else ()
            record = Concept(kind, subject_scheme(identifier), headings, others, identifiers)
        else:
            record = _agent(kind, _name(label, key), others, identifiers, node, things, nodes)
    return Authority(identifier, label, record, key, deprecated, _successor(node) if deprecated else None)


def _is_true(flag: bool | Values) -> bool:
    return flag if isinstance(flag, bool) else text(flag).lower() in ("true", "1")


def _concept_heading(label: str, node: Node, classes: list[str]) -> Heading:
    if not any(name.endswith("/collection_Subdivisions") for name in references(node.collections)):
        return Heading(label)
    code = next((_SUBDIVISION_CODES[name] for name in classes if name in _SUBDIVISION_CODES), "x")
    return Heading(label, ((code, label),))


def _identifier(uri: str) -> Identifier | None:
    if name := _LC_NAME.fullmatch(uri):
        return Identifier("lc", name[1])
    # LC's dumps hold junk ids, and a second record (-781) for each place as a subdivision.
    if uri.startswith("_:") or "/rwo/" in uri or "/sourceID/" in uri:
        return None
    return (
        recognise(uri) if uri.startswith("http://id.loc.gov/authorities/n") or uri.endswith("-781") else identify(uri)
    )


def _kind(identifier: Identifier, node: Node, classes: list[str], things: list[Node], label: str) -> Kind:
    kind = _stated_kind(classes) or _stated_kind(name for thing in things for name in types(thing))
    match identifier.scheme:
        case "lcgft":
            return Kind.GENRE
        case "lcsh":
            return kind if kind in _CONCEPTS else Kind.SUBJECT
        case "lc" if kind is Kind.PLACE:
            return Kind.JURISDICTION
        case "lc":
            return kind or (Kind.HUB if split_label(label) else Kind.AGENT)
    in_thesaurus = node.broader or node.narrower or node.top_of or identifier.scheme == "fast"
    return kind or (Kind.SUBJECT if in_thesaurus else Kind.AGENT)


def _stated_kind(classes: Iterable[str]) -> Kind | None:
    kinds = [_KINDS[name] for name in classes if name in _KINDS]
    return min(kinds) if kinds else None


def _identifiers(identifier: Identifier, node: Node, things: list[Node]) -> tuple[Identifier, ...]:
    links = [node.exact, node.exact_matches, node.same_as, node.things, node.focus]
    links += [thing.same_as for thing in things]
    if identifier.scheme == "lc":
        # A name's record gives Wikidata's item and FAST's heading for the same agent as close matches.
        links.append(node.close)
    return own_identifiers(identifier, [uri for values in links if values for uri in references(values)])


def _agent(
    kind: Kind,
    heading: Heading,
    variants: tuple[Heading, ...],
    identifiers: tuple[Identifier, ...],
    node: Node,
    things: list[Node],
    nodes: Nodes,
) -> Agent:
    births, deaths, subjects, languages, related = [], [], [], [], []
    for described in (node, *things):
        if born := described.birth or described.founding or described.schema_birth:
            births += _dates(born, nodes)
        if died := described.death or described.dissolution or described.schema_death:
            deaths += _dates(died, nodes)
        if described.occupations or described.activities:
            subjects += map(_label, follow(described.occupations, nodes) + follow(described.activities, nodes))
        if described.associated_languages:
            languages += [last_part(uri) for uri in references(described.associated_languages) if "/languages/" in uri]
    for values in (node.related, node.reciprocal, node.see, node.see_also, node.earlier, node.later):
        if values:
            # An earlier form of this heading is a variant; an earlier name with a record of its own is another body.
            related += [
                _label(other)
                for other in follow(values, nodes)
                if other.variant_label is None and _stated_kind(types(other)) is not Kind.HUB
            ]
    return Agent(
        kind,
        (heading,) if heading.label else (),
        variants,
        identifiers,
        distinct(births) if births else (),
        distinct(deaths) if deaths else (),
        distinct(related) if related else (),
        "Undifferentiated" in "".join(references(node.collections)),
        citations=distinct(_citations(node, nodes)),
        subjects=distinct(subjects) if subjects else (),
        languages=distinct(languages) if languages else (),
    )


def _dates(values: Values, nodes: Nodes) -> list[str]:
    """Older records give a date as a node, labelled `(edtf) 1828-02-08` or `18280208`."""
    found = texts(values) or [_label(node) for node in follow(values, nodes)]
    found = [date.removeprefix("(edtf)").strip() for date in found]
    return [f"{date[:4]}-{date[4:6]}-{date[6:]}" if len(date) == 8 and date.isdigit() else date for date in found]


def _citations(node: Node, nodes: Nodes) -> list[str]:
    found = texts(node.notes) + texts(node.definitions) if node.notes or node.definitions else []
    for source in follow(node.sources, nodes):
        if text(source.citation_status or source.old_citation_status) != "notfound":
            cited = text(source.citation_source or source.old_citation_source)
            found.append(f"{cited} {text(source.citation_note or source.old_citation_note)}".strip())
    return found


def _label(node: Node) -> str:
    return text(node.authoritative_label or node.variant_label or node.preferred_label or node.label).strip()


def _literal_forms(values: Values, nodes: Nodes) -> Values:
    if values is None:
        return None
    return [form for label in follow(values, nodes) if (form := text(label.literal_form))]


def _name(label: str, key: str) -> Heading:
    if _PLAIN_NAME.fullmatch(key):
        subfields = [(part[0], part[1:].strip()) for part in key[6:].split("$")]
        if " ".join([value for _, value in subfields]) == label and label[-1] not in ".,":
            return Heading(label, tuple(subfields))
    return (key and (field := parse_marc_key(key)) and field.name) or Heading(label)


def _access_point(node: Node, label: str, nodes: Nodes) -> AccessPoint | None:
    if (field := parse_marc_key(text(node.marc_key))) and (title := field.title):
        return AccessPoint(name.label if (name := field.name) else "", title)
    parts = members(node.components, nodes)
    if len(parts) < 2 and "NameTitle" in types(node):
        return split_label(label)
    creator, titled = (trim(_label(parts[0])), parts[-1]) if len(parts) > 1 else ("", node)
    subfields = [
        (next((_TITLE_CODES[name] for name in types(element) if name in _TITLE_CODES), "p") if place else "t", value)
        for place, element in enumerate(members(titled.elements, nodes))
        if (value := text(element.element_value))
    ]
    if not creator and not subfields and (point := split_label(label)):
        return point
    whole = trim(_label(titled))
    return AccessPoint(creator, Heading(whole, tuple(subfields))) if whole else None


def _successor(node: Node) -> Identifier | None:
    """A heading that was split has several successors, and so none to follow."""
    named = references(node.use_instead or node.replaced_by) or _COVERED_BY.findall(text(node.deletion_note))
    successors = distinct(map(identify, named))
    return successors[0] if len(successors) == 1 else None
