"""Writes a description as N-Triples, node by node."""

from dataclasses import dataclass, field
from itertools import count

from reconcile.rdf.terms import iri, literal, term

VOCABULARY = "http://id.loc.gov/vocabulary/"


@dataclass(slots=True)
class Statements:
    blank_prefix: str
    lines: list[str] = field(default_factory=list)
    blanks: "count[int]" = field(default_factory=count)

    def node(self, types: str, uri: str | None = None) -> "NodeWriter":
        """`types` are prefixed names, with spaces between. Without a URI, the node is blank."""
        node = NodeWriter(self, iri(uri) if uri else f"_:{self.blank_prefix}{next(self.blanks)}")
        for name in types.split():
            node.state("rdf:type", term(name))
        return node


@dataclass(frozen=True, slots=True)
class NodeWriter:
    statements: Statements
    name: str

    def state(self, predicate: str, value: str) -> "NodeWriter":
        self.statements.lines.append(f"{self.name} {term(predicate)} {value} .\n")
        return self

    def text(self, predicate: str, *texts: str, datatype: str | None = None) -> "NodeWriter":
        for text in filter(None, texts):
            self.state(predicate, literal(text, datatype))
        return self

    def link(self, predicate: str, uri: str) -> "NodeWriter":
        return self.state(predicate, iri(uri))

    def child(self, predicate: str, types: str, uri: str | None = None) -> "NodeWriter":
        """Returns the new node, where the other methods return this one."""
        child = self.statements.node(types, uri)
        self.state(predicate, child.name)
        return child

    def labelled(self, predicate: str, types: str, label: str, uri: str | None = None) -> "NodeWriter":
        if label:
            self.child(predicate, types, uri).text("rdfs:label", label)
        return self

    def source(self, code: str) -> "NodeWriter":
        if code:
            self.child("bf:source", "bf:Source").text("bf:code", code)
        return self
