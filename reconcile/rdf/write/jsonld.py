"""Writes descriptions as expanded JSON-LD, as id.loc.gov does, with one subject on each line."""

import json
from collections.abc import Iterator

from reconcile.rdf.terms import value
from reconcile.rdf.write.nested_subjects import Statements, list_members, nested_subjects
from reconcile.rdf.write.shared_blank_nodes import ANONYMOUS
from reconcile.rdf.write.syntax_writer import SyntaxWriter, split_literal
from reconcile.rdf.write.trees import TYPE, Trees


class JsonLd(SyntaxWriter):
    """Writes JSON-LD."""

    between = ",\n"
    closing = "\n]\n"

    def opening(self, prefixes: set[str]) -> str:
        return "[\n"

    def texts(self, trees: Trees) -> Iterator[bytes]:
        for number, description in enumerate(nested_subjects(trees)):
            node = _node(description.subject, description.statements)
            if description.graph:
                node = {"@id": value(description.graph), "@graph": [node]}
            yield ((self.between if number else "") + json.dumps(node, ensure_ascii=False)).encode()


def _node(subject: str, statements: Statements) -> dict[str, object]:
    properties: dict[str, list[object]] = {}
    for predicate, term, below in statements:
        if predicate == TYPE and term[0] == "<":
            properties.setdefault("@type", []).append(term[1:-1])
        else:
            properties.setdefault(predicate[1:-1], []).append(_object(term, below))
    return {**properties} if subject == ANONYMOUS else {"@id": value(subject), **properties}


def _object(term: str, below: Statements) -> object:
    if term[0] == '"':
        language, datatype = split_literal(term)
        return {"@value": value(term)} | (
            {"@language": language} if language else {"@type": datatype} if datatype else {}
        )
    if members := list_members(below):
        return {"@list": [_object(member, inner) for _, member, inner in members]}
    return _node(term, below)
