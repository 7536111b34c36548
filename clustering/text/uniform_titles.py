"""Takes a uniform title apart into the creation that it names and the expression of it."""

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
    """Read the subfields, or failing them the label.

    >>> title = parse_uniform_title(Heading("The tempest (Play). German. 1962"))
    >>> title.key, title.qualifier, title.languages, title.version, title.creation.label
    ('tempest', 'play', ('ger',), '1962', 'The tempest (Play)')
    """
    given = heading.subfields or (("t", heading.label),)
    subfields = [*_split_label(given[0][1]), *((code, text.partition(_OLD_CATALOG)[0]) for code, text in given[1:])]
    kept = [(code, text) for code, text in subfields if code not in _EXPRESSION_CODES]
    words, qualifiers, selections = [], [], False
    for code, text in kept:
        if synonyms("selection_words").get(fold(text)) and code == "k":
            selections = True
            continue
        if code in "tpgd" and (qualifier := _QUALIFIER.search(text)) and (qualifier.start() or code != "t"):
            qualifiers.append(_CARRIER.sub("", title_words(qualifier[1])))
            text = text[: qualifier.start()]
        words.append(title_key(text.replace(":", " ")) if code in "tp" else title_words(text))
    key = " ".join(filter(None, words))
    languages = {
        broader_language(language)
        for code, text in subfields
        if code == "l"
        for language in named_languages(text) or (fold(text),)
    }
    version = " ".join(_version(code, text) for code, text in subfields if code in "sof")
    if len(kept) < len(subfields):
        label = " ".join(text if text[-1:] in ".,;?!" else f"{text}." for _, text in kept).rstrip(" .,;")
        heading = Heading(label, tuple(kept) if heading.subfields else ())
    numbered = any(code in "nr" for code, _ in kept) and bool(numbers_in(key))
    collective = key in word_list("thesis_words") or (is_generic(key) and not numbered and not any(qualifiers))
    qualifier_words = " ".join(" ".join(qualifiers).split())
    return UniformTitle(key, qualifier_words, tuple(sorted(languages)), version, selections, collective, heading)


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
