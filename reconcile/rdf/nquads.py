"""Writes descriptions as N-Triples or N-Quads, with blank labels that follow from their order."""

from collections.abc import Iterable, Iterator
from itertools import count

from reconcile.rdf.descriptions import ANONYMOUS, NESTED, Description, Statements
from reconcile.rdf.notation import Notation


class NQuads(Notation):
    def texts(self, descriptions: Iterable[Description]) -> Iterator[str]:
        labels = (f"_:p{self.part}n{number}" for number in count(1))

        def add(subject: str, statements: Statements) -> None:
            for _, predicate, value, below in statements:
                node = next(labels) if value is NESTED else value
                lines.append(f"{subject} {predicate} {node}{ending}")
                if below:
                    add(node, below)

        for description in descriptions:
            lines: list[str] = []
            ending = f" {description.graph} .\n" if description.graph else " .\n"
            add(next(labels) if description.subject == ANONYMOUS else description.subject, description.statements)
            yield "".join(lines)
