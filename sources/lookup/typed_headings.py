"""Makes a record of a heading that someone has typed, and picks the rules that judge it."""

from collections.abc import Sequence
from typing import Any

from clustering.errors import UsageError
from clustering.factory import rules_for_records
from clustering.findings import Thresholds
from clustering.levels import CountNamesakes, Rules
from clustering.records import Agent, Concept, Heading, Kind, distinct
from clustering.text.folding import fold
from clustering.text.names import looks_personal
from sources.base import AuthorityRecord
from sources.formats.access_points import NameTitle, hub, split_label
from sources.identifiers import recognise
from sources.marc_keys import trim

_LONGEST = 1000


def record_of(text: str, kind: Kind | None = None, titles: Sequence[str] = (), author: str = "") -> AuthorityRecord:
    """Return the record of a typed heading. Without a `kind`, that is told from the heading's shape.

    >>> [record_of(text).kind.value for text in ("Verne, Jules", "Verne, Jules, 1828-1905. Kéraban", "Art--History")]
    ['person', 'hub', 'subject']
    """
    label = trim(" ".join(text.split()))
    _require_heading(label, kind)
    point = NameTitle(trim(author), Heading(label)) if author else split_label(label)
    kind = kind or (Kind.HUB if point else Kind.SUBJECT if "--" in label else None)
    headings = (Heading(label),)
    if kind in (Kind.WORK, Kind.HUB):
        return hub(point or NameTitle("", Heading(label)), (), ())
    if kind in (Kind.SUBJECT, Kind.GENRE, Kind.PLACE):
        return Concept(kind, "lcgft" if kind is Kind.GENRE else "lcsh", headings)
    inverted = "," in label and looks_personal(headings[0])
    return Agent(kind or (Kind.PERSON if inverted else Kind.AGENT), headings, titles=distinct(titles))


def _require_heading(label: str, kind: Kind | None) -> None:
    if not fold(label) or len(label) > _LONGEST:
        raise UsageError(f'Give a heading of 1 to {_LONGEST:,} characters, such as "Melville, Herman, 1819-1891".')
    if kind is Kind.INSTANCE:
        raise UsageError("--kind instance: no authority file describes publications. Try --kind work.")
    if recognise(label):
        raise UsageError(f"{label} is an identifier. Give the heading as the catalogue has it.")


def rules_for(record: AuthorityRecord, thresholds: Thresholds, namesakes: CountNamesakes) -> Rules[Any]:
    """Return the rules for one heading that has no catalogue around it."""
    records: list[Any] = [record]
    return rules_for_records(records, thresholds, namesakes)
