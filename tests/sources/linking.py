"""Helpers that link headings through the stand-in services, as a run would."""

from dataclasses import replace
from pathlib import Path

from clustering.findings import Thresholds
from clustering.frozen import changed
from clustering.records import Identifier, distinct
from sources.config import load_config
from sources.identifiers import recognise
from sources.lookup import open_lookup
from sources.lookup.typed_headings import record_of, rules_for
from sources.outcomes import Request
from sources.progress import Progress


class RecordedProgress(Progress):
    """Keeps the lines that a run says to the user."""

    def __init__(self):
        self.lines = []

    def say(self, message):
        self.lines.append(message)


def heading(text, *spellings, kind=None, titles=(), **options):
    """Return a request for a heading that the catalogue gives with these identifiers."""
    return Request(changed(record_of(text, kind, titles), identifiers=distinct(map(recognise, spellings))), **options)


def link(*requests, folder="cache", timeout=20, **options):
    """Return the outcome of each request or heading."""
    requests = [heading(request) if isinstance(request, str) else request for request in requests]
    with open_lookup(config=replace(load_config(), timeout=timeout), folder=Path(folder), **options) as lookup:
        return lookup.link(requests, rules_for(requests[0].record, Thresholds(), lookup.namesakes))


def linked(outcome):
    """Return the linked identifiers, by scheme."""
    return dict(link.identifier for link in outcome.links)


def doubts(outcome):
    """Return the reasons for each candidate in review, by its identifier."""
    return {match.identifier.value: match.comparison.reasons for match in outcome.doubtful}


def numbers(entry):
    """Return an entry's identifiers in the form that `linked` gives."""
    return {scheme: number for scheme in ("lc", "viaf", "isni", "wikidata") if (number := getattr(entry, scheme))}


def number(entry, scheme):
    """Return an entry's identifier in one file."""
    return Identifier(scheme, getattr(entry, scheme))
