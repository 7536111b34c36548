"""The six RDF syntaxes, and the file names that stand for them."""

from enum import Enum
from pathlib import Path

from pyoxigraph import RdfFormat

from sources.files.rdf_sniffing import format_of_name


class Syntax(Enum):
    """An RDF syntax. Each value is its name as people write it."""

    TURTLE = "Turtle"
    RDF_XML = "RDF/XML"
    N_TRIPLES = "N-Triples"
    N_QUADS = "N-Quads"
    TRIG = "TriG"
    JSON_LD = "JSON-LD"

    @property
    def format(self) -> RdfFormat:
        format: RdfFormat = getattr(RdfFormat, self.name)
        return format

    @property
    def suffix(self) -> str:
        return f".{self.format.file_extension}"

    @property
    def holds_graphs(self) -> bool:
        return self.format.supports_datasets

    @classmethod
    def of_format(cls, format: RdfFormat) -> "Syntax":
        return next(syntax for syntax in cls if syntax.format == format)

    @classmethod
    def of_name(cls, path: Path | str) -> "Syntax | None":
        """Return the syntax that a file's name promises, whatever its compression.

        >>> Syntax.of_name("graph.TTL.gz").value, Syntax.of_name("graph.csv")
        ('Turtle', None)
        """
        format = format_of_name(path)
        return cls.of_format(format) if format else None
