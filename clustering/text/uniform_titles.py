"""Parses a uniform title into the creation that it names, and its language and version."""

import re
from functools import lru_cache
from typing import NamedTuple

from clustering.records import Heading
from clustering.text.folding import fold
from clustering.text.languages import broader_language, named_languages
from clustering.text.titles import is_generic, numbers_in, spelling_key, title_key, title_words
from clustering.text.word_lists import synonyms, word_list

_QUALIFIER = re.compile(r"\s*\(([^()]*)\)[\s.]*$")
_CARRIER = re.compile(r"\b(?:online|print|microfiche|microfilm|microform|cd rom|internet|en ligne|en linea)\b")
_ELEMENT = re.compile(r"(?<=[^\s.]{2}[.?!)])\s+(?=\S)|;\s+")
_YEAR = re.compile(r"\d{4}\.?")
# The Library of Congress marks headings from its card catalogue in this way.
_OLD_CATALOG = " [from old catalog]"
_EXPRESSION_CODES = "lsof"


class UniformTitle(NamedTuple):
    """The parts of a uniform title."""

    key: str
    """The creation: its title, parts, medium, number and key."""
    qualifier: str
    """What tells it from others of that title: "motion picture 1974", "wellington nz"."""
    languages: tuple[str, ...]
    version: str
    """A version, an arrangement or a date."""
    selections: bool
    collective: bool
    """It names a kind of work ("Poems", "Works. Selections"), which any number of collections may share."""
    creation: Heading
    """The heading without language or version."""

    @property
    def name(self) -> str:
        """Equal for the access points of one creation under one creator."""
        return f"{spelling_key(self.key)}|{self.qualifier}" if self.qualifier else spelling_key(self.key)

    @property
    def names_expression(self) -> bool:
        return bool(self.languages or self.version)


@lru_cache(maxsize=1 << 13)
def parse_uniform_title(heading: Heading) -> UniformTitle:
    """Return the parts of a uniform title, from its subfields or, failing them, its label.

    >>> title = parse_uniform_title(Heading("The tempest (Play). German. 1962"))
    >>> title.key, title.qualifier, title.languages, title.version, title.creation.label
    ('tempest', 'play', ('ger',), '1962', 'The tempest (Play)')
    """
    given = heading.subfields or (("t", heading.label),)
    subfields = [*_split_label(given[0][1]), *((code, text.partition(_OLD_CATALOG)[0]) for code, text in given[1:])]
    of_creation = [(code, text) for code, text in subfields if code not in _EXPRESSION_CODES]
    key, qualifiers, selections = _read_creation(of_creation)
    version = " ".join(_version(code, text) for code, text in subfields if code in "sof")
    if len(of_creation) < len(subfields):
        heading = Heading(_label(of_creation), tuple(of_creation) if heading.subfields else ())
    collective = _is_collective(key, of_creation, qualifiers) or _names_a_compilation(of_creation)
    qualifier = " ".join(" ".join(qualifiers).split())
    return UniformTitle(key, qualifier, _languages(subfields), version, selections, collective, heading)


def _read_creation(subfields: list[tuple[str, str]]) -> tuple[str, list[str], bool]:
    """Return the title's key, its qualifiers in parentheses, and whether it says "Selections"."""
    words, qualifiers, selections = [], [], False
    for code, text in subfields:
        if code == "k" and synonyms("selection_words").get(fold(text)):
            selections = True
            continue
        if code in "tpgd" and (qualifier := _QUALIFIER.search(text)) and (qualifier.start() or code != "t"):
            qualifiers.append(_CARRIER.sub("", title_words(qualifier[1])))
            text = text[: qualifier.start()]
        words.append(title_key(text.replace(":", " ")) if code in "tp" else title_words(text))
    return " ".join(filter(None, words)), qualifiers, selections


def _is_collective(key: str, subfields: list[tuple[str, str]], qualifiers: list[str]) -> bool:
    # A number or a qualifier makes "Sonatas" or "Poems" the title of one work.
    numbered = any(code in "nr" for code, _ in subfields) and bool(numbers_in(key))
    return key in word_list("thesis_words") or (is_generic(key) and not numbered and not any(qualifiers))


def _names_a_compilation(subfields: list[tuple[str, str]]) -> bool:
    """Return whether the title is one word and "etc.", as "Laws, etc." is. Its qualifier names a whole series."""
    return len(subfields) == 1 and fold(subfields[0][1].partition("(")[0]).split()[1:] in (["etc"], ["usw"], ["الخ"])


def _languages(subfields: list[tuple[str, str]]) -> tuple[str, ...]:
    named = (named_languages(text) or (fold(text),) for code, text in subfields if code == "l")
    return tuple(sorted({broader_language(language) for languages in named for language in languages}))


def _label(subfields: list[tuple[str, str]]) -> str:
    return " ".join(text if text[-1:] in ".,;?!" else f"{text}." for _, text in subfields).rstrip(" .,;")


def _split_label(label: str) -> list[tuple[str, str]]:
    """Finds the language, date and "Selections" at the end of a title that has no subfields for them."""
    label = label.partition(_OLD_CATALOG)[0] or label
    elements = _ELEMENT.split(label)
    tail: list[tuple[str, str]] = []
    while len(elements) > 1:
        last = elements[-1]
        if named_languages(last):
            code = "l"
        elif fold(last) in synonyms("selection_words"):
            code = "k"
        elif fold(last) in ("arr", "arranged"):
            code = "o"
        elif _YEAR.fullmatch(last) and (named_languages(elements[-2]) or is_generic(fold(elements[-2]))):
            code = "f"
        else:
            break
        tail.insert(0, (code, elements.pop()))
    return [("t", " ".join(elements).rstrip(".") if tail else label), *tail]


def _version(code: str, text: str) -> str:
    return "arranged" if code == "o" else title_words(text)
