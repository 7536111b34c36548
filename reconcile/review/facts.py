"""Sums up a heading or a candidate for a reviewer: its dates, its titles and other details."""

from collections.abc import Iterable, Sequence
from functools import lru_cache
from typing import NamedTuple

from clustering.findings import Comparison, Finding
from clustering.records import Agent, Concept, ElementName, Kind, Record, Work
from clustering.text.folding import fold
from clustering.text.names import personal_name
from reconcile.review.display import heading_text, role_names, transcribed_titles, without_sorting_marks

_VALUES_SHOWN = 4
_LONGEST_VALUE = 120
_SHORTEST_WORD = 4


class HeadingFacts(NamedTuple):
    """The three cells that describe a heading or a candidate."""

    dates: str = ""
    titles: str = ""
    details: str = ""


def facts_of(record: Record, beside: Iterable[Record] = ()) -> HeadingFacts:
    """Describe a record. Of a long list, show the values with the most words in common with the records `beside`."""
    words_beside = frozenset().union(*map(_record_words, beside))
    shown = {name: join_a_few(texts, words_beside) for name, texts in _lists(record).items()}
    titles = shown.pop("titles", "")
    details = " • ".join(f"{name}: {texts}" for name, texts in shown.items() if texts)
    return HeadingFacts(_dates(record), titles, details)


def _record_words(record: Record) -> set[str]:
    return {word for texts in _lists(record).values() for text in texts for word in long_words(text)}


def join_a_few(values: Iterable[str], like: frozenset[str] = frozenset()) -> str:
    """Join a few distinct values for one cell, preferring those that have words in `like`."""
    texts = list({fold(value): " ".join(without_sorting_marks(value).split()) for value in values if value}.values())
    if like and len(texts) > _VALUES_SHOWN:
        texts.sort(key=lambda text: -len(long_words(text) & like))
    shown = [text if len(text) <= _LONGEST_VALUE else text[:_LONGEST_VALUE] + "…" for text in texts[:_VALUES_SHOWN]]
    return " | ".join(shown + ["…"] * (len(texts) > _VALUES_SHOWN))


def doubts(comparison: Comparison) -> list[Finding]:
    """Return the findings that speak against the pair, the gravest first."""
    against = (finding for finding in comparison.findings if finding.veto or finding.doubt or finding.weight < 0)
    return sorted(against, key=lambda finding: (not finding.veto, not finding.doubt, finding.weight))


def _lists(record: Record) -> dict[str, Sequence[str]]:
    """Return the lists of values that are shown for a record, each under its caption."""
    if isinstance(record, Concept):
        return {"vocabulary": [record.scheme], "also": [form.label for form in record.variants]}
    if isinstance(record, Agent):
        return _agent_lists(record)
    uniform = map(heading_text, record.uniform_titles) if isinstance(record, Work) else ()
    return {
        "titles": [*uniform, *transcribed_titles(record)],
        "by": record.statements or [contributor.name for contributor in record.contributors],
        "contributors": [
            ", ".join([part.name, *role_names(part.roles)]) for part in record.contributors if not part.primary
        ],
        "edition": record.editions,
        "places": getattr(record, "places", ()),
        "publishers": record.publishers,
        "extent": record.extents,
        "language": record.languages,
        "content": record.content_types,
        "carrier": getattr(record, "carriers", ()),
        "series": [text for name, text in record.elements if name is ElementName.SERIES],
        "numbers": [f"{number.scheme} {number.value}" for number in record.identifiers],
    }


def _agent_lists(agent: Agent) -> dict[str, Sequence[str]]:
    other_headings = agent.headings if len(agent.headings) > 1 else ()
    # A record that names one person in two forms makes that person their own co-contributor.
    own_names = {fold(form.label) for form in agent.headings}
    return {
        "titles": [*agent.titles, *(f"about: {title}" for title in agent.subject_of)],
        "also": [form.label for form in (*other_headings, *agent.variants)],
        "not": agent.related,
        "sources": agent.citations,
        "subjects": agent.subjects,
        "with": [name for name in agent.co_contributors if fold(name) not in own_names],
        "publishers": agent.publishers,
        "roles": role_names(agent.roles),
    }


def _dates(record: Record) -> str:
    """Return a record's dates in words, such as `born 1802; published 1844 to 1850`."""
    if isinstance(record, Concept):
        return ""
    dates = _life_dates(record) if isinstance(record, Agent) else {}
    years = sorted({min(record.years), max(record.years)}) if record.years else []
    dates["published"] = " to ".join(map(str, years))
    return "; ".join(f"{event} {date}" for event, date in dates.items() if date)


def _life_dates(agent: Agent) -> dict[str, str]:
    """Return when an agent began and ended. A person's headings serve where the record states no date."""
    lives = [personal_name(heading).dates for heading in agent.headings if agent.kind is Kind.PERSON]
    births = agent.births or sorted({str(life.birth) for life in lives if life.birth})
    deaths = agent.deaths or sorted({str(life.death) for life in lives if life.death})
    began, ended = ("born", "died") if agent.kind in (Kind.PERSON, Kind.AGENT) else ("from", "until")
    return {began: " or ".join(births), ended: " or ".join(deaths)}


@lru_cache(maxsize=1 << 13)
def long_words(text: str) -> frozenset[str]:
    """Return the folded words of a text that are long enough to show that it is like another."""
    return frozenset(word for word in fold(text).split() if len(word) >= _SHORTEST_WORD)
