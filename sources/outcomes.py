"""The request to link one cluster to authorities, and its outcome."""

from enum import StrEnum

from clustering.findings import Comparison
from clustering.frozen import Frozen
from clustering.records import Identifier
from sources.base import Authority, AuthorityRecord

CUT_SHORT = "found more namesakes than could be read"
"""Why a heading that a service did not match is not a miss. Asking again would not help."""


class Method(StrEnum):
    """How a merge or a link was decided."""

    IDENTIFIER = "identifier"
    RULE = "rule"
    MODEL = "model"
    PERSON = "person"


class Request(Frozen, frozen=True):
    """One cluster to link, with what people have decided about it."""

    record: AuthorityRecord
    """Its `identifiers` are those that the catalogue already gives."""
    uses: int = 1
    """How many bibliographic records an answer would settle. The most used are asked about first."""
    ask_services: bool = True
    """False keeps the question to local files and indexes."""
    chosen: tuple[Identifier, ...] = ()
    """A person linked it to these, which no score or veto undoes."""
    refused: tuple[Identifier, ...] = ()
    """A person said that it is none of these."""
    search: bool = True
    """False when a person said that no authority exists."""


class Match(Frozen, frozen=True):
    """A link, or a candidate for one."""

    identifier: Identifier
    source: str
    """The name of the source that supplied it; empty for an identifier that only the catalogue gave."""
    method: Method
    comparison: Comparison
    authority: Authority | None = None
    """None when no source held the record, as for an identifier known by crosswalk alone."""


class Outcome(Frozen, frozen=True):
    """The result of one request."""

    links: tuple[Match, ...] = ()
    """At most one for each authority file, in order of preference, with successors in place of deprecated records."""
    doubtful: tuple[Match, ...] = ()
    """Candidates for a person to judge, best first."""
    failures: tuple[str, ...] = ()
    """Why some lookup could not be made."""
