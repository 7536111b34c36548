"""Writes small BIBFRAME records for tests, as each kind of producer would."""

import re
from dataclasses import dataclass

from rdflib import RDF, RDFS, BNode, Graph, Literal, Namespace, URIRef

BF = Namespace("http://id.loc.gov/ontologies/bibframe/")
BFLC = Namespace("http://id.loc.gov/ontologies/bflc/")
MADS = Namespace("http://www.loc.gov/mads/rdf/v1#")
DIALECTS = ("match keys", "marc keys", "labels")
PREFIXES = f"""
@prefix bf: <{BF}> . @prefix bflc: <{BFLC}> . @prefix madsrdf: <{MADS}> . @prefix : <http://example.org/> .
@prefix rdf: <{RDF}> . @prefix rdfs: <{RDFS}> .
"""


@dataclass(frozen=True)
class Book:
    author: str
    """As MARC subfields: `$aMelville, Herman,$d1819-1891.`"""
    title: str
    language: str = "eng"
    year: int = 1990
    subject: str = ""
    uniform_title: str = ""
    dialect: str = "match keys"


def label_of(subfields):
    return re.sub(r"\$\w", " ", re.sub(r"\$[0e][^$]*", "", subfields)).strip().rstrip(".,")


def catalogue(books, base="http://example.org/", first=0):
    """Record `n` has the 001 `r<n>`. `first` renumbers the URIs, as a reconversion might."""
    graph = Graph()
    for number, book in enumerate(books):
        _add_record(graph, book, Namespace(f"{base}r{number + first}#"), f"r{number}")
    return graph


def _add_record(graph, book, own, record_id):
    def node(subject, kinds, *statements):
        for kind in kinds:
            graph.add((subject, RDF.type, kind))
        for predicate, value in statements:
            graph.add((subject, predicate, Literal(value) if type(value) is str else value))
        return subject

    def title(text):
        return BF.title, node(BNode(), [BF.Title], (BF.mainTitle, text))

    def contribution(uri):
        label = label_of(book.author)
        keys = {
            "match keys": [(BFLC.name00MatchKey, label), (BFLC.name00MarcKey, f"1001 {book.author}")],
            "marc keys": [(BFLC.marcKey, f"1001 {book.author}")],
            "labels": [],
        }[book.dialect]
        agent = node(BNode() if book.dialect == "labels" else uri, [BF.Agent, BF.Person], (RDFS.label, label), *keys)
        return BF.contribution, node(BNode(), [BF.Contribution, BF.PrimaryContribution], (BF.agent, agent))

    number = node(BNode(), [BF.Local], (RDF.value, record_id))
    node(
        own.Work,
        [BF.Work, BF.Text],
        title(book.title),
        contribution(own.Agent100),
        (BF.language, URIRef(f"http://id.loc.gov/vocabulary/languages/{book.language}")),
        (BF.adminMetadata, node(BNode(), [BF.AdminMetadata], (BF.identifiedBy, number))),
        (BF.hasInstance, own.Instance),
    )
    publication = node(BNode(), [BF.Publication], (BF.date, str(book.year)), (BFLC.simpleAgent, "Harbour Press"))
    node(own.Instance, [BF.Instance], title(book.title), (BF.provisionActivity, publication), (BF.instanceOf, own.Work))
    if book.subject:
        scheme = URIRef("http://id.loc.gov/authorities/subjects")
        node(
            own.Work, [], (BF.subject, node(own.Topic650, [BF.Topic], (RDFS.label, book.subject), (BF.source, scheme)))
        )
    if book.uniform_title:
        hub = node(own.Hub240, [BF.Hub], title(book.uniform_title), contribution(own["Hub240-Agent"]))
        node(own.Work, [], (BF.expressionOf, hub))
