"""Nests one record's statements under its Instance and its Work, with each node under its entity's URI."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from reconcile.output.export.selection import FARTHEST, OPUS, RecordBatch
from reconcile.rdf.nesting import rows_of
from reconcile.rdf.statements import Blank, Statement, is_mapped, nested, objects
from reconcile.rdf.terms import term, value
from reconcile.rdf.write.nested_subjects import NESTED, Statements
from reconcile.rdf.write.trees import TYPE

_EXPRESSION_OF, _HAS_INSTANCE, _INSTANCE_OF = map(term, ("bf:expressionOf", "bf:hasInstance", "bf:instanceOf"))
_HAS_ITEM, _HAS_EXPRESSION, _COMPONENTS = map(term, ("bf:hasItem", "bf:hasExpression", "madsrdf:componentList"))
_NAMING = frozenset(map(term, ("rdf:type", "rdfs:label", "bf:title", "bflc:marcKey", "bflc:aap")))
_OF_ANOTHER_FORM = frozenset(map(term, ("bf:electronicLocator", "bf:extent", "bf:identifiedBy", "bf:hasItem")))


class Record(NamedTuple):
    """One record of the input, by its nodes."""

    number: int
    instance: str
    work: str
    parts: Sequence[str]


class Description(NamedTuple):
    """One record, ready to be written."""

    id: str
    """Its 001, or else the end of its Instance's URI."""
    tops: list[tuple[str, Statements]]
    """The Work, the Instance and any secondary Instances, each with all that is nested in it."""


class Describer:
    """Makes the descriptions of one batch.

    For MARC, a node is described in full wherever it stands, since the stylesheet reads only what is nested; and the
    Opus is left out, since it would become a 240 that no cataloguer gave.
    """

    def __init__(self, batch: RecordBatch, for_marc: bool) -> None:
        self.records = sorted(Record(*row) for row in rows_of(batch.records))
        self._said = nested(rows_of(batch.quads))
        self._entities = dict(rows_of(batch.nodes, "node", "entity"))
        self._with_more = {node for node, more in rows_of(batch.nodes, "node", "more") if more}
        self._of_records = {node for node, is_record in rows_of(batch.nodes, "node", "is_record") if is_record}
        self._for_marc = for_marc
        self._tops: list[str] = []
        self._written: set[tuple[str, ...]] = set()

    def describe(self, record: Record) -> Description:
        held = {one.o for one in self._said.get(record.instance, ()) if one.p == _HAS_ITEM}
        self._tops = [node for node in (record.work, record.instance, *record.parts) if node and node not in held]
        self._written = set()
        # Both ends of the link are stated, and both classes, since editors and stylesheets look for them.
        required = {
            record.work: [Statement(TYPE, term("bf:Work")), Statement(_HAS_INSTANCE, record.instance)],
            record.instance: [Statement(TYPE, term("bf:Instance"))],
        }
        required[record.instance] += [Statement(_INSTANCE_OF, record.work)] if record.work else []
        if self._for_marc:
            required[record.instance] += self._fold_secondary_instances(record)
        tops = []
        for node in self._tops:
            own = self._statements(node)
            own += [one for one in dict.fromkeys(required.get(node, ())) if one not in own]
            if own:
                tops.append((self._name(node), self._nest(node, own, ())))
        return Description(self.record_id(record), tops)

    def _fold_secondary_instances(self, record: Record) -> list[Statement]:
        """Take them from the top level, where each would become a MARC record, and return what the main one takes."""
        secondary = [part for part in record.parts if Statement(_INSTANCE_OF, record.work) in self._said.get(part, ())]
        self._tops = [node for node in self._tops if node not in secondary]
        return [one for part in secondary for one in self._said[part] if one.p in _OF_ANOTHER_FORM]

    def record_id(self, record: Record) -> str:
        """Return the record's 001. Older converters put an 016 beside it, and give that one a source."""
        numbers = [
            (bool(objects(number, term("bf:source"))), value(text))
            for node in (record.work, record.instance)
            for one in self._said.get(node, ())
            if one.p == term("bf:adminMetadata")
            for number in self._objects(one.o, term("bf:identifiedBy"))
            for text in objects(number, term("rdf:value"))
        ]
        from_uri = value(record.instance).partition("#")[0].rstrip("/").rpartition("/")[2]
        return min(numbers)[1] if numbers else from_uri if record.instance[0] == "<" else f"record-{record.number}"

    def _objects(self, node: str, predicate: str) -> list[str]:
        return objects(node, predicate) or [one.o for one in self._said.get(node, ()) if one.p == predicate]

    def _name(self, node: str) -> str:
        name = self._entities.get(node, node)
        # The stylesheet follows the link between a Work and its Instance only by URI.
        return f"<http://example.org/{name[2:]}>" if self._for_marc and name[0] == "_" and node in self._tops else name

    def _statements(self, node: str) -> list[Statement]:
        """Return what the record said of a node, its entity's links, and what has been said of the entity since."""
        # In MARC, a note on a Work that is only cited would become part of the citation.
        takes_more = node in self._tops or not (self._for_marc or self._is_own_work(node))
        more = self._said.get(self._entities[node], ()) if takes_more and node in self._with_more else ()
        statements = list(self._said.get(node, ()))
        statements += [one for one in more if one not in statements and one.p not in _NAMING]
        gains_opus = not self._for_marc and all(one.p != _EXPRESSION_OF for one in statements)
        return [
            one._replace(p=_EXPRESSION_OF) if one.p == OPUS else one
            for one in statements
            if (gains_opus or one.p != OPUS) and not self._lists_another_record(one)
        ]

    def _is_own_work(self, node: str) -> bool:
        """Return whether a node has become the record's own Work or Instance."""
        return self._name(node) in map(self._name, self._tops)

    def _lists_another_record(self, statement: Statement) -> bool:
        is_listing = statement.p in (_HAS_INSTANCE, _HAS_EXPRESSION)
        return is_listing and statement.o in self._of_records and statement.o not in self._tops

    def _nest(self, node: str, statements: Sequence[Statement], path: tuple[str, ...]) -> Statements:
        pairs = self._not_yet_written(self._name(node), statements, node in self._tops)
        return self._nest_pairs(list(pairs), (*path, node))

    def _not_yet_written(self, name: str, statements: Sequence[Statement], top: bool) -> Iterator[tuple[str, str]]:
        """Yield a node's statements. A blank node that was nested in it twice would be read as two."""
        for p, o, _ in statements if top else dict.fromkeys(statements):
            key = (name, p) if p == _COMPONENTS else (name, p, o)
            if top or self._for_marc or not isinstance(o, Blank) or key not in self._written:
                self._written.add(key)
                yield p, o

    def _nest_pairs(self, pairs: Sequence[tuple[str, str]], path: tuple[str, ...]) -> Statements:
        ordered = sorted(pairs, key=lambda pair: (pair[0] != TYPE, pair))
        return tuple([(p, *self._object(p, o, path)) for p, o in ordered])

    def _object(self, predicate: str, node: str, path: tuple[str, ...]) -> tuple[str, Statements]:
        if isinstance(node, Blank):
            return NESTED, self._nest_pairs(node.pairs, path)
        if node not in self._entities or not is_mapped(predicate, node):
            return node, ()
        if node in self._tops or node in path or len(path) > FARTHEST:
            return self._name(node), ()
        statements = self._statements(node)
        if node in self._of_records:
            statements = [one for one in statements if one.p in _NAMING]
        if self._is_own_work(node):
            # A cited edition has become this very Work, so what the record said of it must stand apart.
            return node, self._nest_pairs([one[:2] for one in statements], (*path, node))
        return self._name(node), self._nest(node, statements, path)
