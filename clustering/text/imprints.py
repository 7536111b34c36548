"""Reads what identifies a publication in its imprint, extent, edition statement and scale."""

import re
from functools import cache, lru_cache

from clustering.text.folding import fold
from clustering.text.letter_forms import fold_letters
from clustering.text.spelling import one_typo_apart
from clustering.text.word_lists import synonyms, word_list

_MEASURE = re.compile(r"\d[\d\s.,/x×-]{0,30}(?:cm|mm|in\b|rpm|tours|[kmg]b\b|bytes)", re.IGNORECASE)
_SCALE = re.compile(r"1\s*:\s*(\d+(?:[ ,.'’]\d{3})*)")
_ELISION = re.compile(r"\b[dl]['’]", re.IGNORECASE)
_SELF_REFERENCE = re.compile(r"the (\w+)")
_SHORTEST_MISTYPED = 8
_SHORTEST_ABBREVIATION = 4
_LONGEST_SMALL_WORD = 3


@lru_cache(maxsize=1 << 13)
def imprint_words(name: str) -> frozenset[str]:
    """Return the words that tell a publisher or a place from others; none where it is not known.

    >>> sorted(imprint_words("Les Éditions du Cerf")), imprint_words("[publisher not identified]")
    (['cerf'], frozenset())
    """
    folded = fold_letters(name)
    # "The Office" or "The author" only points to whoever is named before.
    if (self_reference := _SELF_REFERENCE.fullmatch(folded)) and _is_a_kind_of_issuer(self_reference[1]):
        return frozenset()
    if folded in word_list("imprint_unknown") or any(
        len(phrase) > _SHORTEST_ABBREVIATION and phrase in folded for phrase in word_list("imprint_unknown")
    ):
        return frozenset()
    fillers = word_list("publisher_fillers"), word_list("articles"), word_list("title_function_words")
    return frozenset(word for word in folded.split() if len(word) > 1 and not any(word in each for each in fillers))


def _is_a_kind_of_issuer(word: str) -> bool:
    return word == "author" or word in word_list("body_generic_words") or word in word_list("body_unit_words")


def names_agree(ours: frozenset[str], theirs: frozenset[str]) -> bool:
    """Whether more than half of the shorter name is in the longer, whole, abbreviated or mistyped.

    >>> names_agree(imprint_words("Houghton Miffl."), imprint_words("Houghton, Mifflin and Company"))
    True
    >>> names_agree(imprint_words("Geological Society"), imprint_words("Folio Society"))
    False
    """
    return any(
        2 * sum(word in other or any(_is_written_for(word, full) for full in other) for word in one) > len(one)
        for one, other in ((ours, theirs), (theirs, ours))
    )


def _is_written_for(one: str, other: str) -> bool:
    short, long = sorted((one, other), key=len)
    mistyped = len(short) >= _SHORTEST_MISTYPED and one_typo_apart(short, long)
    return mistyped or (len(short) >= _SHORTEST_ABBREVIATION and long.startswith(short))


@lru_cache(maxsize=1 << 13)
def extent_counts(extent: str) -> tuple[int, ...]:
    """Return the counts of pages, volumes or minutes, largest first. "1 volume" says nothing.

    >>> extent_counts("1 online resource (xiv, 251 p., [8] plates) ; 24 cm")
    (251, 8)
    """
    counts = {int(number) for number in re.findall(r"\d{1,6}", _MEASURE.sub("", extent))}
    return tuple(sorted(counts - {0, 1}, reverse=True))


@lru_cache(maxsize=1 << 13)
def extent_terms(extent: str) -> frozenset[str]:
    """Return the carriers and the formats of music that an extent names.

    >>> sorted(extent_terms("1 online resource (1 vocal score (85 p.))"))
    ['cr', 'vocal score']
    """
    return frozenset(synonyms("extent_words")[phrase] for phrase in _extent_phrases().findall(fold(extent)))


@cache
def _extent_phrases() -> re.Pattern[str]:
    return re.compile(rf"\b(?:{'|'.join(sorted(synonyms('extent_words'), reverse=True))})\b")


def initials(name: str) -> frozenset[str]:
    """Return the ways to make an acronym of a name of three words or more.

    >>> "ies" in initials("Institut d'études sociales")
    True
    """
    words = fold(_ELISION.sub("", name)).split()
    forms = words, [word for word in words if len(word) > _LONGEST_SMALL_WORD]
    return frozenset("".join(word[0] for word in form) for form in forms if len(form) > 2)


def edition_name(statement: str) -> frozenset[str]:
    """Return the words by which an edition is named, rather than numbered.

    >>> sorted(edition_name("1st large print ed."))
    ['large', 'print']
    """
    plain = word_list("edition_fillers"), word_list("edition_words"), word_list("number_words")
    words = imprint_words(statement.split(" / ")[0])
    return frozenset(word for word in words if not word[0].isdigit() and not any(word in each for each in plain))


def scale_ratios(statement: str) -> frozenset[str]:
    """Return the denominators of a map's scales.

    >>> scale_ratios("Scale 1:20 000.") == scale_ratios("Scale [ca. 1:20,000]") == {"20000"}
    True
    """
    return frozenset(re.sub(r"\D", "", ratio) for ratio in _SCALE.findall(statement))
