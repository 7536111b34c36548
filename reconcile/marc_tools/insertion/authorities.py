"""Tells what a run's links do not: what replaced an authority record, what else has a label, and its MARC."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager, nullcontext
from functools import cache

from pymarc import Record

from clustering.compare.concepts import concept_key
from clustering.records import Agent, Concept, Heading, Identifier, Kind, Work
from reconcile.model.settings import Linkable, Settings
from sources.base import Authority
from sources.config import load_config
from sources.formats.access_points import NameTitle, hub
from sources.index import IndexSource
from sources.lookup import open_lookup
from sources.services.loc import LibraryOfCongress
from sources.services.loc_marc import IN_MARC, fetch_marc


class Authorities:
    """A run's authority files, and id.loc.gov if the run may ask it."""

    def __init__(self, files: list[IndexSource], service: LibraryOfCongress | None, asks_for_subjects: bool) -> None:
        self._files = files
        self._service = service
        self.record = cache(self._record)
        self.with_label = cache(self._with_label)
        self.with_title = cache(self._with_title)
        counts = [count for file in files for count in file.store.categories()]
        self.vocabularies = {count.scheme for count in counts if count.kind in (Kind.SUBJECT, Kind.GENRE)}
        """The schemes of the subject files that were searched."""
        if service and asks_for_subjects and not service.session.network.offline:
            self.vocabularies |= {"lcsh", "lcgft"}

    def lineage(self, identifier: Identifier) -> list[Authority]:
        """Return an identifier's record and then each that replaced the one before, as far as they can be had."""
        records: list[Authority] = []
        sought: Identifier | None = identifier
        while sought and (record := self.record(sought)) and record not in records:
            records.append(record)
            sought = record.successor
        return records

    def held(self, identifier: Identifier) -> Authority | None:
        """Return a record from the files, without asking the service."""
        file = self._file_with(identifier)
        return file.record(identifier) if file else None

    def is_out_of_date(self, identifier: Identifier) -> bool:
        """Return whether the index that holds a record knows of a later change to it."""
        file = self._file_with(identifier)
        return bool(file and file.store.is_out_of_date(identifier))

    def marc(self, identifier: Identifier) -> Record | None:
        """Return a whole MARC record from the files, or else from id.loc.gov. Raises Failure."""
        # Another file's record of it will do, unless that is of another time and has another heading.
        held = self.held(identifier)
        for file in self._files:
            if (
                (record := file.marc(identifier))
                and held
                and (own := file.record(identifier))
                and own.label == held.label
            ):
                return record
        if self._service and identifier.scheme in IN_MARC:
            return fetch_marc(self._service, identifier, held)
        return None

    def _file_with(self, identifier: Identifier) -> IndexSource | None:
        return next((file for file in self._files if file.record(identifier)), None)

    def _record(self, identifier: Identifier) -> Authority | None:
        if held := self.held(identifier):
            return held
        fetched = self._service.fetch([identifier])[0].candidates if self._service else ()
        return next((each for each in fetched if each.identifier == identifier), None)

    def _with_label(self, label: str, as_subdivision: bool = False, kind: Kind = Kind.SUBJECT) -> list[Authority]:
        """Return the files' names and terms, cancelled ones too, that have a heading or a variant."""
        sought = Concept(kind, "", (Heading(label, (("x", label),) if as_subdivision else ()),))
        found = [each for file in self._files for each in file.search([sought])[0].candidates]
        return [each for each in {each.identifier: each for each in reversed(found)}.values() if has_form(each, label)]

    def _with_title(self, name: str, title: Heading) -> list[Authority]:
        """Return the files' works that have a title, as their heading or a variant, under a name or under none."""
        sought = hub(NameTitle(name, title), (), ())
        found = {each.identifier: each for file in self._files for each in file.search([sought])[0].candidates}
        return [each for each in found.values() if not each.deprecated and has_form(each, f"{name} {title.label}")]


def has_form(authority: Authority, label: str) -> bool:
    """Return whether a label is, or was, an authority's heading, or is one of its variants."""
    record = authority.record
    if isinstance(record, Work):
        creator = "".join(contributor.name for contributor in record.contributors[:1])
        variants = [f"{creator} {variant.text}" for variant in record.variant_titles]
    else:
        variants = [variant.label for variant in record.variants]
    return concept_key(label) in map(concept_key, (authority.label, *authority.former, *variants))


def was_heading(label: str, lineage: Sequence[Authority]) -> bool:
    """Return whether the last of some records, or one that it replaced, used to have a label as its heading."""
    earlier = [*lineage[-1].former, *(text for each in lineage[:-1] for text in (each.label, *each.former))]
    return concept_key(label) in map(concept_key, earlier)


def is_usable(authority: Authority) -> bool:
    """Return whether a record is in force, and stands for one thing."""
    return not (authority.deprecated or (isinstance(authority.record, Agent) and authority.record.undifferentiated))


@contextmanager
def open_authorities(settings: Settings) -> Iterator[Authorities]:
    """Open the sources that a run with these settings has just used."""
    with open_lookup(
        authorities=settings.authorities,
        services=settings.sources,
        config=load_config(settings.config),
        folder=settings.workspace / "authorities",
        offline=settings.offline,
        max_time=settings.max_time,
        encoding=settings.encoding,
    ) as lookup:
        files = [source for source in lookup.sources if isinstance(source, IndexSource)]
        service = next((source for source in lookup.sources if isinstance(source, LibraryOfCongress)), None)
        with service.session.network.allowing_requests() if service else nullcontext():
            yield Authorities(files, service, Linkable.SUBJECTS in settings.link)
