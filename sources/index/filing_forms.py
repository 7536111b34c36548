"""Reduces names and titles to the forms under which an index files them and searches for them.

The comparison has finer parsers. These are kept apart from them, since stored keys must not change whenever a
matching rule does, and they only need to err on the side of finding too much.
"""

import re
from collections.abc import Iterable
from typing import NamedTuple

from clustering.records import Agent, Heading, Work
from clustering.text.folding import fold
from clustering.text.letter_forms import unify_letters, without_arabic_articles
from clustering.text.scripts import UNSPACED_LETTERS, begins_in_unspaced_script

_DATES = re.compile(r"[,،\s]+(?:(?:b|d|fl|ca|born|died|active|approximately)\b\.?\s*)*-?\d.*", re.DOTALL)
# Most headings have this shape, and need none of the care that the rest do.
_USUAL_HEADING = re.compile(r"([A-Za-z][A-Za-z' -]{0,28}), ([A-Z][a-z]{3}[A-Za-z. -]{0,26})(?:, \d{4}-\d*)?")
_QUALIFIER = re.compile(r"\s*[(<（]([^()<>（）]*)[)>）]?")
_UNIT_END = re.compile(r"(?<=[^\s.]{2})\s?\.\s")
_COMMA = re.compile("[,،，、]")
_BIRTH = re.compile(r"(?<![\d-])(?<!active )(?<!fl\. )(\d{3,4})\??\s?[-–]|\b(?:b\.|born) (\d{3,4})")
_YEAR = re.compile(r"\d{4}")
_SUFFIXES = frozenset({"jr", "sr", "ii", "iii", "iv"})
_SHORT_FIRST_WORD = re.compile(r"\W*\w{1,4}[-'’ ]\s*")
_END_OF_MAIN_TITLE = re.compile(r"\s*[:;=/(]|[.,] ")
_LONG_WORD = re.compile(rf"[^\W\d]{{4,}}|[{UNSPACED_LETTERS}]{{2,}}")
LONGEST_FORM = 60
"""Where a form is cut off."""


class FilingName(NamedTuple):
    """A personal name in folded letters. A name in direct order has no forenames."""

    surname: str
    forenames: str


def in_all_letter_forms(agent: Agent) -> list[Heading]:
    """Return an agent's headings and variants, and then those that change when their letters are unified."""
    forms = [*agent.headings, *agent.variants]
    unified = (without_arabic_articles(unify_letters(form.label)) for form in forms if not form.label.isascii())
    labels = {form.label for form in forms}
    return [*forms, *(Heading(label) for label in dict.fromkeys(unified) if label not in labels)]


def filing_names(heading: Heading) -> list[FilingName]:
    """Return each way to read a heading as a surname and forenames, the likeliest first.

    >>> [", ".join(name) for name in filing_names(Heading("Hall, L. Michael (Lee Michael), 1949-"))]
    ['hall, l michael', 'hall, michael', 'hall, lee michael']
    >>> [", ".join(name) for name in filing_names(Heading("Martin Luther King, Jr."))]
    ['king, martin luther', 'martin luther king, ']
    """
    text, fuller_form = heading.label, ""
    if usual := _USUAL_HEADING.fullmatch(text):
        return [FilingName(fold(usual[1]), fold(usual[2]))]
    if qualifier := _QUALIFIER.search(text, 1):
        text, fuller_form = _QUALIFIER.sub("", text), fold(qualifier[1])
    parts = _COMMA.split(_DATES.sub("", text), 2)
    surname = fold(parts[0])[:LONGEST_FORM]
    forenames = fold(parts[1])[:LONGEST_FORM] if len(parts) > 1 else ""
    if not surname:
        whole = fold(heading.label)[:LONGEST_FORM]
        return [FilingName(whole, "")] if whole else []
    # Chinese, Japanese and Korean names are written with or without a comma or a space.
    if begins_in_unspaced_script(surname):
        return [FilingName((surname + forenames).replace(" ", ""), "")]
    if not forenames or forenames in _SUFFIXES:
        return _direct_order_names(surname)
    return _inverted_names(surname, forenames, fuller_form)


def _direct_order_names(name: str) -> list[FilingName]:
    """Return a name that has no comma, entered under its last word and as it stands."""
    first, *later = name.split()
    words = [first, *(word for word in later if word not in _SUFFIXES)]
    inverted = [FilingName(words[-1], " ".join(words[:-1]))] if len(words) > 1 else []
    return [*inverted, FilingName(" ".join(words), "")]


def _inverted_names(surname: str, forenames: str, fuller_form: str) -> list[FilingName]:
    names = [FilingName(surname, forenames)]
    # Someone who writes "L. Michael" is known as Michael.
    if forenames[1:2] == " ":
        names += [FilingName(surname, word) for word in forenames.split() if len(word) > 1][:1]
    # A qualifier that agrees with the forenames is their fuller form ($q), and not an occupation.
    if fuller_form and (fuller_form[0] == forenames[0] or forenames.split()[0] in fuller_form):
        names.append(FilingName(surname, fuller_form[:LONGEST_FORM]))
    return names


def birth_year(agent: Agent) -> int | None:
    """Return the year of birth in the agent's headings, or else in its stated dates."""
    for heading in agent.headings:
        if year := _BIRTH.search(heading.label):
            return int(year[1] or year[2])
    return next((int(year[0]) for date in agent.births if (year := _YEAR.search(date))), None)


def body_name(heading: Heading) -> str:
    """Return a body's name without its qualifiers or an opening "The".

    >>> body_name(Heading("The Beatles (Musical group)"))
    'beatles'
    """
    return (fold(_QUALIFIER.sub("", heading.label)) or fold(heading.label)).removeprefix("the ")


def body_units(heading: Heading) -> list[str]:
    """Return the names in a heading that full stops part: each parent body, and then the body itself.

    >>> body_units(Heading("Kenya. Meteorological Department (Nairobi)"))
    ['kenya', 'meteorological department']
    """
    return list(filter(None, map(fold, _UNIT_END.split(_QUALIFIER.sub("", heading.label)))))


def title_forms(title: str) -> set[str]:
    """Return the opening of a title, with and without a first word that is short enough to be an article.

    >>> sorted(title_forms("L'étranger : roman"))
    ['etranger', 'letranger']
    """
    cut = _END_OF_MAIN_TITLE.search(title, 5)
    title = title[: cut.start()] if cut else title
    short = _SHORT_FIRST_WORD.match(title)
    return {fold(text)[:LONGEST_FORM] for text in (title, title[short.end() :] if short else "")} - {""}


def titles_of(work: Work) -> list[str]:
    """Return a work's uniform, transcribed and variant titles, each once."""
    uniform = [heading.subfields[0][1] if heading.subfields else heading.label for heading in work.uniform_titles]
    transcribed = [title.main for title in work.titles]
    variants = [title.text for title in work.variant_titles]
    return list(dict.fromkeys(uniform + transcribed + variants))


def creator_form(name: str) -> str:
    """Return the first word of a creator's name, under which works are filed."""
    return fold(name).partition(" ")[0]


def distinctive_words(texts: Iterable[str], name: str, per_text: int) -> set[str]:
    """Return the stems of the longest words in each title or citation, leaving out the words of the name."""
    stems: set[str] = set()
    for text in texts:
        # A citation (670) gives its title before the year.
        year = _YEAR.search(text, 8, 120)
        title = text[: year.start() if year else 120]
        words = [word for word in _LONG_WORD.findall(fold(title)) if word not in name]
        stems.update(word[:7] for word in sorted(words, key=len, reverse=True)[:per_text])
    return stems
