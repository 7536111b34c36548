"""Describes the catalogue as a whole in VoID, which is what its base URI gives in RDF."""

from reconcile.rdf.terms import iri, literal, term
from reconcile.web.graph.statements import Descriptions
from reconcile.web.served import ServedRun

_VOID = "<http://rdfs.org/ns/void#{}>"


def describe_site(served: ServedRun, root: str) -> Descriptions:
    """Return the statements about the catalogue. `root` is the address at which the server was reached."""
    statements = [
        (term("rdf:type"), _VOID.format("Dataset")),
        (term("dcterms:title"), literal(served.name)),
        (_VOID.format("uriSpace"), literal(served.base_uri)),
        (_VOID.format("sparqlEndpoint"), iri(f"{root}sparql")),
    ]
    members = [(term("dcterms:contributor"), iri(f"{served.base_uri}member/{id}")) for id in served.members]
    return {iri(served.base_uri): statements + members}
