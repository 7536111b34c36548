"""Tells from a record's words whether a work is a novel or a play, and whether it is adapted from another."""

import re
from functools import cache, lru_cache

from clustering.text.folding import fold
from clustering.text.subtitles import announces_sequel
from clustering.text.word_lists import synonyms, word_list

_LONGEST_LABEL = 7
_SCOPES = frozenset({"complete", "collected", "selected", "samtliche", "gesammelte", "completes", "completos"})
# Sold by itself, under the title of the collection that it opens.
_SINGLE_STORY = ("short story", "kurzgeschichte")
_STAGED = re.compile(
    r"(?:an? )?(?:(?:stage |radio )?play (?:\w+ ){0,3}(?:based on|adapted|from the novel)|dramati[sz]|radio drama)",
    re.IGNORECASE,
)


@lru_cache(maxsize=1 << 13)
def is_label(subtitle: str) -> bool:
    """Whether a folded subtitle only says what kind of book this is, as publishers add and drop at will.

    >>> is_label("a hercule poirot mystery"), is_label("the early years"), is_label("stories 1950 1960")
    (True, False, False)
    """
    words = subtitle.split()
    if len(words) > _LONGEST_LABEL or any(word.isdigit() and len(word) > 1 for word in words):
        return False
    # "The complete stories" and "six classic mysteries" tell one collection from another.
    if words and (words[0].isdigit() or not _SCOPES.isdisjoint(words) or announces_sequel(subtitle)):
        return False
    return any(word in word_list("subtitle_words") or word in synonyms("work_forms") for word in words)


def stated_form(subtitle: str) -> str:
    """Return the form that a folded subtitle states.

    >>> stated_form("a comedy in 3 acts"), stated_form("on the rise of the modern novel in france")
    ('play', '')
    """
    if subtitle.endswith(_SINGLE_STORY):
        return "story"
    forms = {synonyms("work_forms").get(word) for word in subtitle.split()} - {None} if is_label(subtitle) else set()
    return forms.pop() or "" if len(forms) == 1 else ""


@lru_cache(maxsize=1 << 13)
def derivation(text: str) -> str:
    """Return `comic`, `adaptation` or `study`, if a statement, genre, subtitle or edition marks the work as one.

    >>> derivation("retold by Clare West"), derivation("Graphic novels"), derivation("a comical study")
    ('adaptation', 'comic', '')
    """
    folded = fold(text)
    found = _derivative_phrases().search(folded)
    return "study" if folded == "notes" else synonyms("derivative_phrases")[found[0]] if found else ""


def is_dramatisation(note: str) -> bool:
    """Return whether a note says that the work in hand is a dramatisation. It must open by saying so.

    >>> is_dramatisation("A play based on the novel."), is_dramatisation("Later dramatized as Alibi.")
    (True, False)
    """
    return _STAGED.match(note) is not None


@cache
def _derivative_phrases() -> re.Pattern[str]:
    phrases = sorted(word_list("derivative_phrases") - {"study", "comic"}, key=lambda phrase: (-len(phrase), phrase))
    return re.compile(rf"\b(?:{'|'.join(phrases)})")
