"""An authority's RDF as a table of nodes, in the shape that LC's JSON-LD dumps already have."""

from collections.abc import Iterable, Mapping, Sequence
from functools import lru_cache
from typing import Any, Protocol

import msgspec
from pyoxigraph import BlankNode, Literal, NamedNode, Quad

_PREFIXES = {
    "madsrdf": "http://www.loc.gov/mads/rdf/v1#",
    "skos": "http://www.w3.org/2004/02/skos/core#",
    "skosxl": "http://www.w3.org/2008/05/skos-xl#",
    "rdf": "http://www.w3.org/1999/02/22-rdf-syntax-ns#",
    "rdfs": "http://www.w3.org/2000/01/rdf-schema#",
    "owl": "http://www.w3.org/2002/07/owl#",
    "dcterms": "http://purl.org/dc/terms/",
    "foaf": "http://xmlns.com/foaf/0.1/",
    "schema": "http://schema.org/",
    "isni": "https://isni.org/ontology#",
    "bf": "http://id.loc.gov/ontologies/bibframe/",
    "bflc": "http://id.loc.gov/ontologies/bflc/",
}


class Term(msgspec.Struct, gc=False):
    """A reference, a literal with a language or a datatype, or a list."""

    id: str = msgspec.field(default="", name="@id")
    value: str | int | float | bool = msgspec.field(default="", name="@value")
    language: str = msgspec.field(default="", name="@language")
    members: "list[Term | str] | None" = msgspec.field(default=None, name="@list")


Values = str | Term | list[str | Term] | None


def _property(name: str) -> Any:
    return msgspec.field(default=None, name=name)


class Node(msgspec.Struct, gc=False):
    """The properties that matching has a use for. The decoder passes over all others."""

    id: str = msgspec.field(default="", name="@id")
    types: Values = _property("@type")
    label: Values = _property("rdfs:label")
    authoritative_label: Values = _property("madsrdf:authoritativeLabel")
    variant_label: Values = _property("madsrdf:variantLabel")
    marc_key: Values = _property("bflc:marcKey")
    variants: Values = _property("madsrdf:hasVariant")
    components: Values = _property("madsrdf:componentList")
    elements: Values = _property("madsrdf:elementList")
    element_value: Values = _property("madsrdf:elementValue")
    sources: Values = _property("madsrdf:hasSource")
    citation_source: Values = _property("madsrdf:citationSource")
    citation_note: Values = _property("madsrdf:citationNote")
    citation_status: Values = _property("madsrdf:citationStatus")
    old_citation_source: Values = _property("madsrdf:citation-source")
    old_citation_note: Values = _property("madsrdf:citation-note")
    old_citation_status: Values = _property("madsrdf:citation-status")
    things: Values = _property("madsrdf:identifiesRWO")
    birth: Values = _property("madsrdf:birthDate")
    death: Values = _property("madsrdf:deathDate")
    founding: Values = _property("madsrdf:establishDate")
    dissolution: Values = _property("madsrdf:terminateDate")
    occupations: Values = _property("madsrdf:occupation")
    activities: Values = _property("madsrdf:fieldOfActivity")
    associated_languages: Values = _property("madsrdf:associatedLanguage")
    collections: Values = _property("madsrdf:isMemberOfMADSCollection")
    exact: Values = _property("madsrdf:hasExactExternalAuthority")
    close: Values = _property("madsrdf:hasCloseExternalAuthority")
    related: Values = _property("madsrdf:hasRelatedAuthority")
    reciprocal: Values = _property("madsrdf:hasReciprocalAuthority")
    see: Values = _property("madsrdf:see")
    earlier: Values = _property("madsrdf:hasEarlierEstablishedForm")
    later: Values = _property("madsrdf:hasLaterEstablishedForm")
    use_instead: Values = _property("madsrdf:useInstead")
    deletion_note: Values = _property("madsrdf:deletionNote")
    preferred_label: Values = _property("skos:prefLabel")
    other_labels: Values = _property("skos:altLabel")
    hidden_labels: Values = _property("skos:hiddenLabel")
    preferred_forms: Values = _property("skosxl:prefLabel")
    other_forms: Values = _property("skosxl:altLabel")
    literal_form: Values = _property("skosxl:literalForm")
    exact_matches: Values = _property("skos:exactMatch")
    see_also: Values = _property("skos:related")
    broader: Values = _property("skos:broader")
    top_of: Values = _property("skos:topConceptOf")
    narrower: Values = _property("skos:narrower")
    notes: Values = _property("skos:note")
    definitions: Values = _property("skos:definition")
    focus: Values = _property("foaf:focus")
    schema_birth: Values = _property("schema:birthDate")
    schema_death: Values = _property("schema:deathDate")
    schema_names: Values = _property("schema:alternateName")
    authorities: Values = _property("madsrdf:isIdentifiedByAuthority")
    former_isnis: Values = _property("isni:hasDeprecatedISNI")
    same_as: Values = _property("owl:sameAs")
    deprecated: bool | Values = _property("owl:deprecated")
    replaced_by: Values = _property("dcterms:isReplacedBy")
    access_point: Values = _property("bflc:aap")
    titles: Values = _property("bf:title")
    main_title: Values = _property("bf:mainTitle")
    part_number: Values = _property("bf:partNumber")
    part_name: Values = _property("bf:partName")
    contributions: Values = _property("bf:contribution")
    agents: Values = _property("bf:agent")
    languages: Values = _property("bf:language")
    identified_by: Values = _property("bf:identifiedBy")
    value: Values = _property("rdf:value")
    first: Values = _property("rdf:first")
    rest: Values = _property("rdf:rest")


class Nodes(Protocol):
    def get(self, id: str, /) -> Node | None: ...


class _Document(msgspec.Struct, gc=False):
    nodes: list[Node] = msgspec.field(name="@graph")
    id: str = msgspec.field(default="", name="@id")


_decode = msgspec.json.Decoder(_Document).decode


def _expand(name: str) -> str:
    prefix, _, local = name.partition(":")
    return _PREFIXES["rdf"] + "type" if name == "@type" else _PREFIXES[prefix] + local


ATTRIBUTES = {_expand(field.encode_name): field.name for field in msgspec.structs.fields(Node) if field.name != "id"}
"""The attribute of `Node` that holds each predicate."""

Statement = tuple[str, str, str, str | None]
"""A subject, an attribute, an object's text, and its language: empty for none, and None if it is no literal."""


def each(values: Values) -> Sequence[str | Term]:
    if values is None:
        return ()
    return values if isinstance(values, list) else (values,)


def texts(values: Values) -> list[str]:
    """The text of each literal."""
    if values is None:
        return []
    if isinstance(values, str):
        return [values]
    return [text for value in each(values) if (text := value if isinstance(value, str) else str(value.value))]


def text(values: Values) -> str:
    """The text without a language, else the English, else the first in Latin script: LC tags all other forms."""
    if isinstance(values, str):
        return values
    if values is None:
        return ""
    ranked = [(0, value) if isinstance(value, str) else (_rank(value), str(value.value)) for value in each(values)]
    return min((entry for entry in ranked if entry[1]), default=(0, ""))[1]


def _rank(term: Term) -> int:
    if not term.language:
        return 0
    return 1 if term.language.lower() in ("en", "en-us", "en-gb") else 3 if term.language[:3] in ("zxx", "und") else 2


def references(values: Values) -> list[str]:
    if values is None:
        return []
    if isinstance(values, list):
        return [value if isinstance(value, str) else value.id for value in values]
    return [values if isinstance(values, str) else values.id]


def follow(values: Values, nodes: Nodes) -> list[Node]:
    """The described nodes among the values."""
    if values is None:
        return []
    return [node for value in each(values) if isinstance(value, Term) and (node := nodes.get(value.id))]


def members(values: Values, nodes: Nodes) -> list[Node]:
    """The nodes of a list, whether it is written as one or as a chain of `rdf:first` and `rdf:rest`."""
    for value in each(values):
        if isinstance(value, Term) and value.members is not None:
            return follow(value.members, nodes)
    found: list[Node] = []
    seen = set()
    while (links := follow(values, nodes)) and links[0].id not in seen:
        seen.add(links[0].id)
        found += follow(links[0].first, nodes)
        values = links[0].rest
    return found


def types(node: Node) -> list[str]:
    """The node's classes without their namespaces, which LC spells in several ways."""
    return list(map(last_part, references(node.types)))


@lru_cache(maxsize=1024)
def last_part(name: str) -> str:
    return name[max(name.rfind("/"), name.rfind("#"), name.rfind(":")) + 1 :]


def statements(quads: Iterable[Quad]) -> Iterable[Statement]:
    """Those of the quads that a `Node` has a place for."""
    for quad in quads:
        if attribute := ATTRIBUTES.get(quad.predicate.value):
            subject, value = quad.subject, quad.object
            name = subject.value if isinstance(subject, NamedNode) else str(subject)
            if isinstance(value, Literal):
                yield name, attribute, value.value, value.language or ""
            elif isinstance(value, NamedNode | BlankNode):
                yield name, attribute, value.value if isinstance(value, NamedNode) else str(value), None


def gather(found: Iterable[Statement]) -> dict[str, Node]:
    nodes: dict[str, Node] = {}
    for subject, attribute, value, language in found:
        node = nodes.get(subject) or nodes.setdefault(subject, Node(subject))
        term = Term(id=value) if language is None else Term(value=value, language=language) if language else value
        if (held := getattr(node, attribute)) is None:
            setattr(node, attribute, [term])
        else:
            held.append(term)
    return nodes


def decode_line(line: bytes) -> tuple[dict[str, Node], str]:
    """The nodes and the `@id` of a document with prefixed keys, read without its context."""
    document = _decode(line)
    return {node.id: node for node in document.nodes}, document.id


def gather_expanded(document: Iterable[Mapping[str, Any]]) -> dict[str, Node]:
    """Read flat, expanded JSON-LD, which names each predicate in full."""
    nodes = {}
    for described in document:
        node = Node(str(described.get("@id", "")), msgspec.convert(described.get("@type"), Values))  # type: ignore[arg-type]
        for predicate, values in described.items():
            if attribute := ATTRIBUTES.get(predicate):
                setattr(node, attribute, msgspec.convert(values, Values))
        nodes[node.id] = node
    return nodes
