"""Writes a description as N-Triples, node by node."""

from dataclasses import dataclass, field
from itertools import count

from reconcile.rdf.terms import iri, literal, term

VOCABULARY = "http://id.loc.gov/vocabulary/"


@dataclass(slots=True)
class Statements:
    """The N-Triples lines of one record."""

    blank_prefix: str
    lines: list[str] = field(default_factory=list)
    blanks: "count[int]" = field(default_factory=count)

    def node(self, types: str, uri: str | None = None) -> "NodeWriter":
        """Add a node, blank unless it has a URI. `types` are prefixed names, with spaces between."""
        node = NodeWriter(self, iri(uri) if uri else f"_:{self.blank_prefix}{next(self.blanks)}")
        for name in types.split():
            node.state("rdf:type", term(name))
        return node


@dataclass(frozen=True, slots=True)
class NodeWriter:
    """Adds statements about one node. Each method but `child` returns the writer, so that calls can be chained."""

    statements: Statements
    name: str

    def state(self, predicate: str, value: str) -> "NodeWriter":
        """Add a statement whose value is already an N-Triples term."""
        self.statements.lines.append(f"{self.name} {term(predicate)} {value} .\n")
        return self

    def text(self, predicate: str, *texts: str, datatype: str | None = None) -> "NodeWriter":
        """Add a literal for each text that is not empty."""
        for text in filter(None, texts):
            self.state(predicate, literal(text, datatype))
        return self

    def link(self, predicate: str, uri: str) -> "NodeWriter":
        """Add a statement whose value is a URI."""
        return self.state(predicate, iri(uri))

    def child(self, predicate: str, types: str, uri: str | None = None) -> "NodeWriter":
        """Add a new node as the value of a statement, and return the new node."""
        child = self.statements.node(types, uri)
        self.state(predicate, child.name)
        return child

    def labelled(self, predicate: str, types: str, label: str, uri: str | None = None) -> "NodeWriter":
        """Add a new node with a label, unless the label is empty."""
        if label:
            self.child(predicate, types, uri).text("rdfs:label", label)
        return self

    def source(self, code: str) -> "NodeWriter":
        """Add a `bf:source` with a code, unless the code is empty."""
        if code:
            self.child("bf:source", "bf:Source").text("bf:code", code)
        return self
