"""Says in a few words what a reviewer needs to know of a heading or a candidate."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from clustering.records import Agent, Concept, Record, Work
from clustering.text.folding import fold

_SHOWN = 4
_LONGEST = 120


class Profile(NamedTuple):
    dates: str = ""
    titles: str = ""
    details: str = ""


def profile(record: Record) -> Profile:
    if isinstance(record, Concept):
        return Profile(details=_details(vocabulary=[record.scheme], also=[form.label for form in record.variants]))
    published = _span(record.years)
    if isinstance(record, Agent):
        dates = {"born": " or ".join(record.births), "died": " or ".join(record.deaths), "published": published}
        return Profile(
            "; ".join(f"{event} {date}" for event, date in dates.items() if date),
            _some([*record.titles, *(f"about: {title}" for title in record.subject_of)]),
            _details(
                also=[form.label for form in (*(record.headings if record.headings[1:] else ()), *record.variants)],
                roles=record.roles,
                subjects=record.subjects,
                publishers=record.publishers,
                sources=record.citations,
                **{"with": record.co_contributors, "not": record.related},
            ),
        )
    uniform = [title.label for title in record.uniform_titles] if isinstance(record, Work) else []
    return Profile(
        published and f"published {published}",
        _some([*uniform, *(title.label for title in record.titles)]),
        _details(
            by=record.statements or [contributor.name for contributor in record.contributors],
            language=record.languages,
            content=record.content_types,
            edition=record.editions,
            publishers=record.publishers,
            extent=record.extents,
        ),
    )


def _span(years: Sequence[int]) -> str:
    return " to ".join(map(str, sorted({min(years), max(years)}))) if years else ""


def _details(**parts: Iterable[str]) -> str:
    return " • ".join(f"{name}: {shown}" for name, values in parts.items() if (shown := _some(values)))


def _some(values: Iterable[str]) -> str:
    texts = list({fold(value): " ".join(value.split()) for value in values if value}.values())
    shown = [text if len(text) <= _LONGEST else text[:_LONGEST] + "…" for text in texts[:_SHOWN]]
    return " | ".join(shown + ["…"] * (len(texts) > _SHOWN))
