"""An invented catalogue that raises each sort of question, and functions that read its builds."""

from dataclasses import replace
from pathlib import Path

from rdflib import Literal, URIRef

from clustering.records import Kind
from reconcile.catalogue import build_catalogue, open_catalogue
from tests.reconcile.records import BF, Book, catalogue

QUILL_LCCN = "n81000001"
ALDANA = "$aAldana, Irene,$d1950-"
_IN_TWO_EDITIONS = (
    "The lamplighter of Vessel Street",
    "A winter among the salt pans",
    "Letters from the drowned orchard",
)
BOOKS = {
    "brown-tides": Book("$aBrown, Ray.", "Tides of the estuary"),
    "brown-bread": Book("$aBrown, Ray.", "Bread for beginners", year=1992),
    "brown-chess": Book("$aBrown, Ray.", "Chess endings", year=1994),
    "brown-kites": Book("$aBrown, Ray.", "Kites at dawn", year=1996),
    "undated": Book("$aVandersloot, Imogen", "Weaving baskets"),
    "elder": Book("$aVandersloot, Imogen,$d1931-2001", "Weaving lace"),
    "younger": Book("$aVandersloot, Imogen,$d1962-", "Weaving rugs"),
    "quill": Book(f"$aQuill, Ada,$d1931-$0http://id.loc.gov/authorities/names/{QUILL_LCCN}", "Salt marsh year"),
    "original": Book("$aMarsh, Nora,$d1950-", "The tide table", year=1988),
    "english": Book(ALDANA, "Zanzibar nocturne"),
    "french": Book(ALDANA, "Zanzibar nocturne", "fre"),
    "german": Book(ALDANA, "Zanzibar nocturne", "ger"),
    **{
        f"{edition}-{number}": Book("$aOkonedo, Bertram,$d1940-", title)
        for number, title in enumerate(_IN_TWO_EDITIONS)
        for edition in ("plain", "lantern")
    },
}
_TOML = """base_uri = "https://id.example.org/"
sources = []
[[members]]
id = "north"
files = ["north.ttl"]
record_url = "https://north.example.org/record/{id}"
"""


def record(name):
    """The 001 of one of the books."""
    return f"r{list(BOOKS).index(name)}"


def write_catalogue(folder=Path(), **authors):
    """Write the records and the TOML. A keyword gives that book another author."""
    graph = catalogue([replace(book, author=authors.get(name, book.author)) for name, book in BOOKS.items()])
    for name in BOOKS:
        if name.startswith("lantern"):
            instance = URIRef(f"http://example.org/{record(name)}#Instance")
            graph.add((instance, BF.editionStatement, Literal("Lantern Guild edition")))
    graph.serialize(folder / "north.ttl")
    (folder / "catalogue.toml").write_text(_TOML)


class Build:
    """A fresh build of the catalogue in a folder."""

    def __init__(self, folder=Path()):
        self.warnings = build_catalogue(folder, offline=True, jobs=1).run.warnings
        self.resolution = open_catalogue(folder).run.resolution

    def position(self, name, kind=Kind.PERSON):
        return position_in(self.resolution, name, kind)

    def person(self, name):
        return self.resolution.entities[self.position(name)]

    def work(self, name):
        return self.resolution.entities[self.position(name, Kind.WORK)]

    def clusters(self):
        """Each identifier, with the keys of its mentions, its Opus and its links."""
        mentions = self.resolution.mentions
        return {
            entity.uri: (
                [mentions[one].key for one in entity.members],
                entity.opus,
                [own.identifier for own in entity.links],
            )
            for entity in self.resolution.entities
        }


def position_in(resolution, name, kind=Kind.PERSON):
    """The position of a book's author, or of its Work."""
    return next(
        position
        for position, entity in enumerate(resolution.entities)
        if entity.kind is kind and any(resolution.mentions[one].key.record == record(name) for one in entity.members)
    )
