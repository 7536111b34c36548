"""An authority's RDF as a table of nodes, in the shape that LC's JSON-LD dumps already have."""

from typing import Any, Protocol

import msgspec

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


class RdfNode(msgspec.Struct, gc=False):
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
    """A table of nodes, by their ids."""

    def get(self, id: str, /) -> RdfNode | None: ...


def _expand(name: str) -> str:
    prefix, _, local = name.partition(":")
    return _PREFIXES["rdf"] + "type" if name == "@type" else _PREFIXES[prefix] + local


ATTRIBUTES = {_expand(field.encode_name): field.name for field in msgspec.structs.fields(RdfNode) if field.name != "id"}
"""The attribute of `RdfNode` that holds each predicate."""
