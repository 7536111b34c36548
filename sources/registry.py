"""The services that are known by name. A new one is a module in `sources.services` and a line here."""

from typing import NamedTuple


class KnownService(NamedTuple):
    """A web service's name for people, its address and its limits."""

    title: str
    url: str
    interval: float
    """Seconds between requests, as the service asks or is known to bear."""
    client: str
    """Its class in the module `sources.services.NAME`."""
    daily_quota: int | None = None
    """A service that has one is kept for names that nothing else found."""


# In the order in which they are asked: those with a daily quota come last.
KNOWN_SERVICES = {
    "loc": KnownService("id.loc.gov", "https://id.loc.gov", 3.0, "LibraryOfCongress"),
    "wikidata": KnownService("Wikidata", "https://www.wikidata.org", 0.35, "Wikidata"),
    "viaf": KnownService("VIAF", "https://viaf.org", 25.0, "Viaf", 1000),
    "isni": KnownService("ISNI", "https://isni.oclc.org", 1.0, "Isni", 1000),
}
