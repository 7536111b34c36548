"""Says in a few words what a reviewer needs to know of a heading or a candidate."""

from collections.abc import Iterable, Sequence
from functools import lru_cache
from typing import NamedTuple

from clustering.findings import Comparison, Finding
from clustering.records import Agent, Concept, Kind, Record, Work
from clustering.text.folding import fold
from clustering.text.names import personal_name

_SHOWN = 4
_LONGEST = 120
_SHORTEST_TELLING_WORD = 4


class HeadingFacts(NamedTuple):
    dates: str = ""
    titles: str = ""
    details: str = ""


def facts_of(record: Record, beside: Iterable[Record] = ()) -> HeadingFacts:
    """Of a long list it shows a few: those with the most words in common with the records that it stands `beside`."""
    theirs = frozenset().union(*(_words(text) for one in beside for texts in _lists(one).values() for text in texts))
    shown = {name: some(texts, theirs) for name, texts in _lists(record).items()}
    titles = shown.pop("titles", "")
    return HeadingFacts(
        _dates(record), titles, " • ".join(f"{name}: {texts}" for name, texts in shown.items() if texts)
    )


def some(values: Iterable[str], like: frozenset[str] = frozenset()) -> str:
    texts = list({fold(value): " ".join(value.split()) for value in values if value}.values())
    if like and len(texts) > _SHOWN:
        texts.sort(key=lambda text: -len(_words(text) & like))
    shown = [text if len(text) <= _LONGEST else text[:_LONGEST] + "…" for text in texts[:_SHOWN]]
    return " | ".join(shown + ["…"] * (len(texts) > _SHOWN))


def doubts(comparison: Comparison) -> list[Finding]:
    """The findings that speak against the pair, the gravest first."""
    against = (found for found in comparison.findings if found.veto or found.doubt or found.weight < 0)
    return sorted(against, key=lambda found: (not found.veto, not found.doubt, found.weight))


def _lists(record: Record) -> dict[str, Sequence[str]]:
    if isinstance(record, Concept):
        return {"vocabulary": [record.scheme], "also": [form.label for form in record.variants]}
    if isinstance(record, Agent):
        # A record that names one person in two forms makes that person their own co-contributor.
        own = {fold(form.label) for form in record.headings}
        return {
            "titles": [*record.titles, *(f"about: {title}" for title in record.subject_of)],
            "also": [form.label for form in (*(record.headings if record.headings[1:] else ()), *record.variants)],
            "not": record.related,
            "sources": record.citations,
            "subjects": record.subjects,
            "with": [name for name in record.co_contributors if fold(name) not in own],
            "publishers": record.publishers,
            "roles": record.roles,
        }
    uniform = [title.label for title in record.uniform_titles] if isinstance(record, Work) else []
    return {
        "titles": [*uniform, *(title.label for title in record.titles)],
        "by": record.statements or [contributor.name for contributor in record.contributors],
        "edition": record.editions,
        "publishers": record.publishers,
        "extent": record.extents,
        "language": record.languages,
        "content": record.content_types,
        "numbers": [f"{number.scheme} {number.value}" for number in record.identifiers],
    }


def _dates(record: Record) -> str:
    if isinstance(record, Concept):
        return ""
    years = sorted({min(record.years), max(record.years)}) if record.years else []
    dates = {"published": " to ".join(map(str, years))}
    if isinstance(record, Agent):
        lives = [personal_name(heading).dates for heading in record.headings if record.kind is Kind.PERSON]
        births = record.births or sorted({str(life.birth) for life in lives if life.birth})
        deaths = record.deaths or sorted({str(life.death) for life in lives if life.death})
        events = ("born", "died") if record.kind in (Kind.PERSON, Kind.AGENT) else ("from", "until")
        dates = dict(zip(events, (" or ".join(births), " or ".join(deaths)), strict=True)) | dates
    return "; ".join(f"{event} {date}" for event, date in dates.items() if date)


@lru_cache(maxsize=1 << 13)
def _words(text: str) -> frozenset[str]:
    return frozenset(word for word in fold(text).split() if len(word) >= _SHORTEST_TELLING_WORD)
