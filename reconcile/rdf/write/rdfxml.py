"""Writes descriptions as nested RDF/XML, the shape that BIBFRAME's stylesheets expect."""

import re
from collections.abc import Iterator

from clustering.errors import OutputError
from reconcile.rdf.terms import PREFIXES, value
from reconcile.rdf.write.nested_subjects import NESTED, Statements, list_members, nested_subjects
from reconcile.rdf.write.syntax_writer import SyntaxWriter, split_literal, split_name
from reconcile.rdf.write.trees import TYPE, Trees

_LETTERS = "A-Za-z_\xc0-\xd6\xd8-\xf6\xf8-\u0131\u0391-\u03a1\u03a3-\u03ce\u0410-\u044f\u4e00-\u9fa5"
_LOCAL_NAME = re.compile(f"(.+?)([{_LETTERS}][{_LETTERS}0-9.-]*)")
_NOT_XML = re.compile("[\0-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")
_RESERVED = re.compile(
    f"<{re.escape(PREFIXES['rdf'])}"
    "(?:RDF|ID|about|parseType|resource|nodeID|datatype|Description|li|aboutEach|aboutEachPrefix|bagID)>"
)
# Stylesheets look for these by element name, whatever other classes a node has.
_GENERAL = "Work Instance Item Hub Agent Title Contribution ProvisionActivity GenreForm Topic Place Note"
_GENERAL_CLASSES = {f"<{PREFIXES['bf']}{name}>": rank for rank, name in enumerate(_GENERAL.split())}
_REMEDY = "Name the output .ttl instead: Turtle can hold it."


class RdfXml(SyntaxWriter):
    """Writes RDF/XML."""

    closing = "</rdf:RDF>\n"

    def __init__(self) -> None:
        super().__init__()
        self._tags: dict[str, tuple[str, str]] = {}

    def opening(self, prefixes: set[str]) -> str:
        declarations = "".join(f'\n    xmlns:{prefix}="{PREFIXES[prefix]}"' for prefix in sorted(prefixes | {"rdf"}))
        return f'<?xml version="1.0" encoding="UTF-8"?>\n<rdf:RDF{declarations}>\n'

    def texts(self, trees: Trees) -> Iterator[bytes]:
        for description in nested_subjects(trees):
            yield self.subject(description.subject, description.statements).encode()

    def subject(self, subject: str, statements: Statements) -> str:
        """Return one element of the top level. A named object is nested too if it comes with statements."""
        text = self._node(subject, statements, "  ")
        if match := _NOT_XML.search(text):
            raise OutputError(
                f"RDF/XML cannot hold the character U+{ord(match[0]):04X}, which is in the description of "
                f"{subject}. {_REMEDY}"
            )
        return text

    def _node(self, subject: str, statements: Statements, margin: str) -> str:
        tag, best = "rdf:Description", len(_GENERAL_CLASSES) + 1
        for index, (predicate, term, _) in enumerate(statements):
            if predicate != TYPE:
                break
            rank = _GENERAL_CLASSES.get(term, len(_GENERAL_CLASSES))
            if rank < best and split_name(term) and not _RESERVED.match(term):
                tag, chosen, best = self._tag(term)[0], index, rank
        if tag != "rdf:Description":
            statements = statements[:chosen] + statements[chosen + 1 :]
        start = f"{margin}<{tag}{_reference('about', subject)}"
        inside = "".join(
            [self._property(predicate, term, below, margin + "  ") for predicate, term, below in statements]
        )
        return f"{start}>\n{inside}{margin}</{tag}>\n" if inside else f"{start}/>\n"

    def _property(self, predicate: str, term: str, below: Statements, margin: str) -> str:
        tag, declaration = self._tags.get(predicate) or self._tag(predicate)
        start = f"{margin}<{tag}{declaration}"
        if term[0] == '"':
            language, datatype = split_literal(term)
            start += (
                f' xml:lang="{language}"' if language else f' rdf:datatype="{_escape(datatype)}"' if datatype else ""
            )
            return f"{start}>{_escape(value(term))}</{tag}>\n"
        if term is not NESTED and not below:
            return f"{start}{_reference('resource', term)}/>\n"
        members = list_members(below) if term is NESTED else None
        if members and all(member[1][0] != '"' for member in members):
            inside = "".join(self._node(member, inner, margin + "  ") for _, member, inner in members)
            return f'{start} rdf:parseType="Collection">\n{inside}{margin}</{tag}>\n'
        return f"{start}>\n{self._node(term, below, margin + '  ')}{margin}</{tag}>\n"

    def _tag(self, term: str) -> tuple[str, str]:
        """Return an element's name, and the declaration that it needs."""
        match = _LOCAL_NAME.fullmatch(value(term))
        if not match or _RESERVED.match(term):
            raise OutputError(f"RDF/XML cannot hold the property {term}, which makes no element name. {_REMEDY}")
        if name := split_name(term):
            self.prefixes.add(name[0])
        self._tags[term] = (":".join(name), "") if name else (f"ns:{match[2]}", f' xmlns:ns="{_escape(match[1])}"')
        return self._tags[term]


def _reference(attribute: str, node: str) -> str:
    if node[0] == "<":
        return f' rdf:{attribute}="{_escape(node[1:-1])}"'
    return f' rdf:nodeID="{node[2:]}"' if node[0] == "_" else ""


def _escape(text: str) -> str:
    return text.replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;").replace("\r", "&#13;")
