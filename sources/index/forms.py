"""Reduces headings to the forms under which they are filed and sought.

The comparison has finer parsers. These are kept apart from them, since stored keys must not change whenever a matching
rule does, and they only need to err on the side of finding too much.
"""

import re
from collections.abc import Iterable
from typing import NamedTuple

from clustering.records import Agent, Heading, Work
from clustering.text.folding import fold

_DATES = re.compile(r"[,،\s]+(?:(?:b|d|fl|ca|born|died|active|approximately)\b\.?\s*)*-?\d.*", re.DOTALL)
# Most headings have this shape, and need none of the care that the rest do.
_USUAL = re.compile(r"([A-Za-z][A-Za-z' -]{0,28}), ([A-Z][a-z]{3}[A-Za-z. -]{0,26})(?:, \d{4}-\d*)?")
_QUALIFIER = re.compile(r"\s*[(<（]([^()<>（）]*)[)>）]?")
_COMMA = re.compile("[,،，、]")
_BIRTH = re.compile(r"(?<![\d-])(?<!active )(?<!fl\. )(\d{3,4})\??\s?[-–]|\b(?:b\.|born) (\d{3,4})")
_YEAR = re.compile(r"\d{4}")
_SUFFIXES = frozenset({"jr", "sr", "ii", "iii", "iv"})
_UNSPACED_SCRIPTS = "\u2e80"
_SHORT_FIRST_WORD = re.compile(r"\W*\w{1,4}[-'’ ]\s*")
_END_OF_MAIN_TITLE = re.compile(r"\s*[:;=/(]|[.,] ")
_LONG_WORD = re.compile(r"[^\W\d]{4,}|[\u2e80-\ud7af]{2,}")
LONGEST = 60
"""Where a form is cut off."""


class FilingName(NamedTuple):
    surname: str
    forenames: str


def personal_names(heading: Heading) -> list[FilingName]:
    """Each way to read a heading as a surname and forenames, the likeliest first.

    >>> [", ".join(name) for name in personal_names(Heading("Hall, L. Michael (Lee Michael), 1949-"))]
    ['hall, l michael', 'hall, michael', 'hall, lee michael']
    >>> [", ".join(name) for name in personal_names(Heading("Martin Luther King, Jr."))]
    ['king, martin luther', 'martin luther king, ']
    """
    text, fuller = heading.label, ""
    if usual := _USUAL.fullmatch(text):
        return [FilingName(fold(usual[1]), fold(usual[2]))]
    if qualifier := _QUALIFIER.search(text, 1):
        text, fuller = _QUALIFIER.sub("", text), fold(qualifier[1])
    surname, *rest = _COMMA.split(_DATES.sub("", text), 2)
    surname, forenames = fold(surname)[:LONGEST], fold(rest[0])[:LONGEST] if rest else ""
    if not surname:
        return [FilingName(whole, "")] if (whole := fold(heading.label)[:LONGEST]) else []
    if surname >= _UNSPACED_SCRIPTS:
        return [FilingName((surname + forenames).replace(" ", ""), "")]
    if not forenames or forenames in _SUFFIXES:
        words = [word for place, word in enumerate(surname.split()) if not (place and word in _SUFFIXES)]
        inverted = [FilingName(words[-1], " ".join(words[:-1]))] if len(words) > 1 else []
        return [*inverted, FilingName(" ".join(words), "")]
    names = [FilingName(surname, forenames)]
    if forenames[1:2] == " " and (used := next((word for word in forenames.split() if len(word) > 1), "")):
        names.append(FilingName(surname, used))
    if fuller and (fuller[0] == forenames[0] or forenames.split()[0] in fuller):
        names.append(FilingName(surname, fuller[:LONGEST]))
    return names


def birth_year(agent: Agent) -> int | None:
    for heading in agent.headings:
        if year := _BIRTH.search(heading.label):
            return int(year[1] or year[2])
    return next((int(year[0]) for date in agent.births if (year := _YEAR.search(date))), None)


def plain_name(heading: Heading) -> str:
    """A body's name without its qualifiers or an opening "The".

    >>> plain_name(Heading("The Beatles (Musical group)"))
    'beatles'
    """
    return (fold(_QUALIFIER.sub("", heading.label)) or fold(heading.label)).removeprefix("the ")


def title_forms(title: str) -> set[str]:
    """The opening of a title, with and without a first word that is short enough to be an article.

    >>> sorted(title_forms("L'étranger : roman"))
    ['etranger', 'letranger']
    """
    cut = _END_OF_MAIN_TITLE.search(title, 5)
    title = title[: cut.start()] if cut else title
    short = _SHORT_FIRST_WORD.match(title)
    return {fold(text)[:LONGEST] for text in (title, title[short.end() :] if short else "")} - {""}


def titles_of(work: Work) -> list[str]:
    uniform = [heading.subfields[0][1] if heading.subfields else heading.label for heading in work.uniform_titles]
    return list(dict.fromkeys(uniform + [title.main for title in work.titles] + [t.text for t in work.variant_titles]))


def creator_form(name: str) -> str:
    return fold(name).partition(" ")[0]


def telling_words(texts: Iterable[str], name: str, each: int) -> set[str]:
    """The longest words of each title, or of the title that opens each citation, but for those of the name."""
    found: set[str] = set()
    for text in texts:
        cut = _YEAR.search(text, 8, 120)
        words = [word for word in _LONG_WORD.findall(fold(text[: cut.start() if cut else 120])) if word not in name]
        found.update(word[:7] for word in sorted(words, key=len, reverse=True)[:each])
    return found
