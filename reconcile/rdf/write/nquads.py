"""Writes descriptions as N-Triples or N-Quads, with blank labels that follow from their order."""

from collections.abc import Iterator
from itertools import count

from reconcile.rdf.write.nested_subjects import NESTED, Statements, nested_subjects
from reconcile.rdf.write.shared_blank_nodes import ANONYMOUS
from reconcile.rdf.write.syntax_writer import SyntaxWriter
from reconcile.rdf.write.trees import Trees


class NQuads(SyntaxWriter):
    """Writes N-Triples or N-Quads."""

    def texts(self, trees: Trees) -> Iterator[bytes]:
        def add(subject: str, statements: Statements) -> None:
            for predicate, value, below in statements:
                node = next(labels) if value is NESTED else value
                lines.append(f"{subject} {predicate} {node}{ending}")
                if below:
                    add(node, below)

        for description in nested_subjects(trees):
            lines: list[str] = []
            labels = map(f"_:s{description.place}n{{}}".format, count(1))
            ending = f" {description.graph} .\n" if description.graph else " .\n"
            add(next(labels) if description.subject == ANONYMOUS else description.subject, description.statements)
            yield "".join(lines).encode()
