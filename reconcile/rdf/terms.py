"""Writes and reads RDF terms as the tables hold them: in canonical N-Triples, so that equal terms are equal strings."""

import json

from pyoxigraph import Literal

from sources.files.rdf_repairs import repair_iri, repair_language

PREFIXES = {
    "bf": "http://id.loc.gov/ontologies/bibframe/",
    "bflc": "http://id.loc.gov/ontologies/bflc/",
    "dcterms": "http://purl.org/dc/terms/",
    "foaf": "http://xmlns.com/foaf/0.1/",
    "lclocal": "http://id.loc.gov/ontologies/lclocal/",
    "madsrdf": "http://www.loc.gov/mads/rdf/v1#",
    "owl": "http://www.w3.org/2002/07/owl#",
    "prov": "http://www.w3.org/ns/prov#",
    "rdf": "http://www.w3.org/1999/02/22-rdf-syntax-ns#",
    "rdfs": "http://www.w3.org/2000/01/rdf-schema#",
    "schema": "http://schema.org/",
    "skos": "http://www.w3.org/2004/02/skos/core#",
    "svde": "https://svde.org/ontology/",
    "xsd": "http://www.w3.org/2001/XMLSchema#",
}


def term(name: str) -> str:
    """Return a prefixed name in full.

    >>> term("bf:title")
    '<http://id.loc.gov/ontologies/bibframe/title>'
    """
    prefix, _, local = name.partition(":")
    return f"<{PREFIXES[prefix]}{local}>"


def iri(text: str) -> str:
    """Return any text as a valid IRI.

    >>> iri(" http://example.org/a b")
    '<http://example.org/a%20b>'
    """
    return f"<{repair_iri(text)}>"


def literal(text: str, datatype: str | None = None, language: str | None = None) -> str:
    """Return a literal. Its datatype may be a term, a prefixed name or an IRI.

    >>> literal("1851", "xsd:gYear"), literal("Moby Dick", language="EN")
    ('"1851"^^<http://www.w3.org/2001/XMLSchema#gYear>', '"Moby Dick"@en')
    """
    quoted = str(Literal(text))
    if language and (tag := repair_language(language)):
        return f"{quoted}@{tag}"
    if not datatype:
        return quoted
    if not datatype.startswith("<"):
        datatype = term(datatype) if datatype.partition(":")[0] in PREFIXES else iri(datatype)
    return quoted if datatype == term("xsd:string") else f"{quoted}^^{datatype}"


def value(term: str) -> str:
    r"""Return an IRI's text or a literal's lexical form. A blank node stays as it is.

    >>> value("<urn:a>"), value('"say \\"ah\\""@en'), value("_:b1")
    ('urn:a', 'say "ah"', '_:b1')
    """
    if term.startswith('"'):
        text = term[1 : term.rindex('"')]
        # Canonical N-Triples uses only escapes that JSON has too.
        return json.loads(f'"{text}"', strict=False) if "\\" in text else text
    return term[1:-1] if term.startswith("<") else term


def sql_terms(names: str) -> str:
    """Return prefixed names, separated by spaces, as an SQL list of terms."""
    return "(" + ", ".join(f"'{term(name)}'" for name in names.split()) + ")"
