"""Writes descriptions as N-Triples or N-Quads, with blank labels that follow from their order."""

from collections.abc import Iterator
from itertools import count

from reconcile.rdf.write.descriptions import NESTED, Statements, descriptions_in
from reconcile.rdf.write.forest import Forest
from reconcile.rdf.write.notation import Notation
from reconcile.rdf.write.shared_blank_nodes import ANONYMOUS


class NQuads(Notation):
    def texts(self, forest: Forest) -> Iterator[bytes]:
        def add(subject: str, statements: Statements) -> None:
            for predicate, value, below in statements:
                node = next(labels) if value is NESTED else value
                lines.append(f"{subject} {predicate} {node}{ending}")
                if below:
                    add(node, below)

        for description in descriptions_in(forest):
            lines: list[str] = []
            labels = map(f"_:s{description.place}n{{}}".format, count(1))
            ending = f" {description.graph} .\n" if description.graph else " .\n"
            add(next(labels) if description.subject == ANONYMOUS else description.subject, description.statements)
            yield "".join(lines).encode()
