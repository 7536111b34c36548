"""Chooses the words by which a web service is searched for a record."""

import re
import unicodedata
from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

from clustering.records import Agent, Concept, Heading, Kind, Work
from clustering.text.folding import fold
from clustering.text.names import looks_personal, personal_name
from clustering.text.word_lists import word_list
from sources.base import AuthorityRecord
from sources.marc_keys import trim

_MOST_WORDS = 16
_LONGEST = 240
_QUALIFIER = re.compile(r"\s*[(\[][^()\[\]]*[)\]]?")
_YEAR = re.compile(r"\b\d{3,4}\b")
_OPERATORS = frozenset({"AND", "OR", "NOT", "NEAR"})


class SearchWords(NamedTuple):
    """The forms of one heading that the services' different searches need."""

    heading: str
    """As a catalogue files it, up to a person's first date: what an open and a closed heading share."""
    name: str
    """Without dates and qualifiers. For a work, its creator's."""
    title: str = ""
    personal: bool = False
    translated: bool = False
    """The title ends in a language, so it names an expression."""
    inverted: bool = False
    """The name is a person's, and begins with a surname."""
    year: str = ""
    """The first in a person's or a meeting's heading."""

    @property
    def words(self) -> str:
        """The name and title, with nothing that a query language could take for syntax.

        >>> SearchWords("", 'O\\'Brien, J.R.R.', '"War" AND peace?*').words
        "O'Brien J R R War and peace"
        """
        return _plain_words(f"{self.name} {self.title}")

    @property
    def fewest_words(self) -> str:
        """`words` without later forenames, which a heading may give in full, as initials or not at all.

        >>> [SearchWords("", name, inverted=True).fewest_words for name in ("Alcott, Louisa May", "Eliot, T. S.")]
        ['Alcott Louisa', 'Eliot T S']
        """
        shortened = re.match(r"[^,]+, [^\s.]{3,}", self.name) if self.inverted else None
        return _plain_words(shortened[0]) if shortened else self.words

    @property
    def direct(self) -> str:
        """The title, or else the name in direct order: "Herman Melville"."""
        surname, _, forenames = self.name.partition(", ")
        return self.title or (f"{forenames} {surname}".strip() if self.inverted else self.name)


@lru_cache(maxsize=1024)
def search_words_for(record: AuthorityRecord) -> SearchWords:
    """Return the words to search for.

    >>> search_words_for(Agent(Kind.PERSON, (Heading("Eliot, T. S. (Thomas Stearns), 1888-1965."),)))[:2]
    ('Eliot, T. S. (Thomas Stearns), 1888', 'Eliot, T. S.')
    """
    if isinstance(record, Agent):
        heading = _best_heading(record.headings or record.variants)
        year = _YEAR.search(heading.label)
        return _name_query(heading, record.kind)._replace(year=year[0] if year else "")
    if isinstance(record, Concept):
        label = re.sub(r"\s*--\s*", "--", _tidy(_best_heading(record.headings).label))
        return SearchWords(label, label)
    return _work_query(record)


def _work_query(record: Work) -> SearchWords:
    titles = record.uniform_titles or [Heading(title.main) for title in record.titles]
    shortest = min(titles, key=lambda title: (len(title.label), title), default=Heading(""))
    title = _tidy(shortest.label)
    creator = _best_heading([Heading(person.name) for person in record.contributors if person.primary])
    if not title:
        return SearchWords("", "")
    name = _tidy(creator.label)
    heading = f"{name}{'' if name.endswith(('.', '-', ')')) else '.'} {title}" if name else title
    return SearchWords(
        heading, _name_query(creator, Kind.AGENT).name, title, translated="l" in dict(shortest.subfields)
    )


def cql_phrase(text: str) -> str:
    r"""Return the text as a quoted phrase, with CQL's masking characters made plain.

    >>> print(cql_phrase('a "b" \\ c*'))
    "a \"b\" \\ c\*"
    """
    return '"' + re.sub(r'(["\\*?^])', r"\\\1", text) + '"'


@lru_cache(maxsize=1024)
def _plain_words(text: str) -> str:
    letters = (letter if unicodedata.category(letter)[0] in "LMN" or letter in "'’" else " " for letter in text)
    words = [word for word in "".join(letters).split() if word.strip("'’")]
    # In capitals these are operators. They are never dropped: Holly Near is not any Holly.
    return " ".join(word.lower() if word in _OPERATORS else word for word in words[:_MOST_WORDS])


def _best_heading(headings: Sequence[Heading]) -> Heading:
    """Return the one heading by which a cluster is searched for: in Latin script, dated and inverted if possible."""

    def suitability(heading: Heading) -> tuple[bool, bool, bool, int, Heading]:
        label = heading.label
        return (
            bool(re.search("[A-Za-z]{2}", label)),
            bool(re.search(r"\d{3}", label)),
            "," in label,
            len(label),
            heading,
        )

    return max(headings, key=suitability, default=Heading(""))


def _name_query(heading: Heading, kind: Kind) -> SearchWords:
    label = _tidy(heading.label)
    plain = _QUALIFIER.sub("", label).strip() or label
    if not (kind is Kind.PERSON or (kind is Kind.AGENT and looks_personal(heading))):
        return SearchWords(label, plain)
    filed = _without_honorifics(re.sub(r"(\d{3,4}).*", r"\1", label))
    entry = dict(heading.subfields).get("a")
    if "," not in _tidy(entry) if entry else not personal_name(heading).surname:
        return SearchWords(filed, _name_in_direct_order(heading, plain), personal=True)
    parts = _parts_of_name(_QUALIFIER.sub("", _tidy(entry)) if entry else plain, most=2)
    return SearchWords(filed, _without_honorifics(", ".join(parts) or plain), personal=True, inverted=True)


def _name_in_direct_order(heading: Heading, plain: str) -> str:
    """Return a forename with the numeral, or else the byname, that tells its bearer from every other Henry or Thomas.

    >>> [_name_in_direct_order(Heading(name), name) for name in ("Henry VIII, King of England", "Francis, of Assisi")]
    ['Henry VIII', 'Francis of Assisi']
    """
    if heading.subfields:
        plain = _QUALIFIER.sub("", ", ".join(_tidy(text) for code, text in heading.subfields if code in "abc")) or plain
    most = 1 if personal_name(heading).numeration and "b" not in dict(heading.subfields) else 2
    return " ".join(_parts_of_name(plain, most)) or plain


def _parts_of_name(name: str, most: int) -> list[str]:
    """Return the first parts of a name between its commas, without dates."""
    parts = [part.strip() for part in name.split(",")]
    return [re.sub(r"\s+\d.*", "", part) for part in parts[:most] if _is_name(part, parts[0])]


def _without_honorifics(name: str) -> str:
    """Return the name without a title page's "Dr." or "Sir", which an authority does not put before the forenames.

    >>> _without_honorifics("Doyle, Sir Arthur Conan"), _without_honorifics("Seuss, Dr.")
    ('Doyle, Arthur Conan', 'Seuss, Dr.')
    """
    surname, comma, rest = name.partition(", ")
    words = rest.split()
    while len(words) > 1 and not words[0].endswith(",") and fold(words[0]) in word_list("name_honorifics") - {"md"}:
        del words[0]
    return surname + comma + " ".join(words)


def _is_name(part: str, first: str) -> bool:
    """Return whether a part of a heading is no date. Dates begin with a digit or in lower case: `active`, `ca.`"""
    return bool(part) and (part == first or not re.search(r"\d", part) or part[0].isupper())


def _tidy(label: str) -> str:
    return unicodedata.normalize("NFC", trim(" ".join(label[:_LONGEST].split())))
