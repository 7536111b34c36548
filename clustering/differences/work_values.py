"""Reads the values of a Work's identifying elements, and says when two of them agree."""

import re
from functools import lru_cache

from clustering.compare.works.features import work_features
from clustering.compare.works.titles import parse_title
from clustering.differences.check import stated
from clustering.differences.tokens import (
    dates_agree,
    figures,
    figures_agree,
    names_agree,
    tokens,
    words_agree,
    words_only_in,
)
from clustering.records import ORIGINAL_SCRIPT, ElementName, Title, Work
from clustering.text.folding import fold
from clustering.text.imprints import edition_name
from clustering.text.titles import split_title, title_words
from clustering.text.word_lists import word_list

_PART = re.compile(r"\b(?:volume|part|book) \d{1,3}\b")
_SMALL_NUMBER = re.compile(r"(?<![\d.,])(?<!mp)(?<!epub)\d{1,2}(?![\d,]|\.\d)", re.IGNORECASE)
_PRINTING = re.compile(r"\W*\d{1,2}(?:\.|st|nd|rd|th) ?(?:print|impr)\W*", re.IGNORECASE)
_YEAR = re.compile(r"\b(?:1[5-9]|20)\d\d\b")
_OTHERS = re.compile(r"\[[^\[\]]*\b(?:others?|al|u\. ?a|m\. ?fl)\b[^\[\]]*\]|\bet al\b|\band (?:\w+ )?others\b")
# Cataloguers word a note's label ("Cast:") and the source of a quotation ("--Cover") as they please.
_LABEL_OR_SOURCE = re.compile(r'^(?:[^\s:]+ ){0,2}[^\s:]+: |(?<=")\s*--.*')
_LEAST_CONTENTS_SHARED = 0.5
_MOST_WORDS_OF_A_PART = 3
_UNCOUNTED_PAGES = 4
_UNCOUNTED_SHARE = 0.1


def titles(work: Work) -> list[str]:
    """Return its titles in every script, without any that another gives more fully."""
    labels = [title.label for title in work.titles]
    labels += [variant.text for variant in work.variant_titles if variant.remark == ORIGINAL_SCRIPT]
    if len(labels) == 1:
        return labels
    words = {label: set(tokens(_compared_title(label))) for label in labels}
    return [label for label, own in words.items() if not any(own < other for other in words.values())]


def titles_agree(a: str, b: str) -> bool:
    """Return whether one title is the other, or a fuller form of it that names no part.

    A figure with few words or none, such as "Season 2" or "1994", names a part. In a long subtitle it only describes.
    """
    a, b = _compared_title(a), _compared_title(b)
    ours, theirs = words_only_in(a, b), words_only_in(b, a)
    words = [token for token in ours + theirs if not token.isdigit()]
    names_a_part = len(words) < len(ours + theirs) and len(words) <= _MOST_WORDS_OF_A_PART
    return not (ours and theirs) and not names_a_part and not _names_a_companion(words)


def titles_are_compatible(a: str, b: str) -> bool:
    """Return whether one title is the other, or any fuller form of it that names no companion."""
    a, b = _compared_title(a), _compared_title(b)
    return words_agree(a, b) and not _names_a_companion(words_only_in(a, b) + words_only_in(b, a))


def _names_a_companion(added: list[str]) -> bool:
    """Return whether the few words that one title adds make it a supplement, an index or the like."""
    return len(added) <= _MOST_WORDS_OF_A_PART and not word_list("companion_words").isdisjoint(added)


def years_under_a_name(work: Work) -> list[str]:
    """Return its years of publication if its title proper is only the name of someone who made it."""
    return list(map(str, work.years)) if work_features(work).is_titled_by_a_name else []


@lru_cache(maxsize=1 << 13)
def _compared_title(label: str) -> str:
    """Return a title without a parallel title, a medium, or a subtitle such as "a novel"."""
    main, subtitle = split_title(label)
    return main if parse_title(Title(label)).label else f"{main} {subtitle}"


def statements(work: Work) -> list[str]:
    """Return its statements of responsibility, without the credits for introductions, notes and pictures."""
    return list(filter(None, map(_main_credits, work.statements)))


@lru_cache(maxsize=1 << 13)
def _main_credits(statement: str) -> str:
    first, *later = _OTHERS.sub("", statement).split(";")
    secondary = word_list("secondary_credit_words")
    return ";".join([first, *(part for part in later if secondary.isdisjoint(fold(part).split()))]).strip()


def statements_agree(a: str, b: str) -> bool:
    """Return whether two statements differ in no number, and only one has names of its own."""
    return figures_agree(a, b) and names_agree(a, b, word_list("secondary_credit_words") | word_list("name_honorifics"))


def creators(work: Work) -> list[str]:
    """Return the names of the persons who are its main entry."""
    return [part.name for part in work.contributors if part.primary and not part.corporate]


def people_agree(a: str, b: str) -> bool:
    """Return whether only one of two names, or lists of names, has words of its own, dates aside."""
    return names_agree(a, b, word_list("name_honorifics") | {*figures(a), *figures(b)})


def editions(work: Work) -> list[str]:
    """Return the edition statements that name an edition, other than by its number, format or printing."""
    return [text for text in work.editions if edition_words(text)]


def edition_words(statement: str) -> frozenset[str]:
    """Return the words by which a statement names its edition."""
    harmless = map(word_list, ("edition_formats", "part_words", "date_words", "secondary_credit_words"))
    return edition_name(statement).difference(*harmless)


def editions_agree(a: str, b: str) -> bool:
    """Return whether two editions have one name. A further word makes another: "Teacher's annotated"."""
    ours, theirs = " ".join(sorted(edition_words(a))), " ".join(sorted(edition_words(b)))
    return not words_only_in(ours, b) and not words_only_in(theirs, a)


def volumes(work: Work) -> list[str]:
    """Return the volumes that it names beside an ISBN, or in a statement of edition or responsibility."""
    texts = (*work.statements, *work.editions)
    named = [part for text in texts for part in _PART.findall(title_words(text))]
    for text in stated(ElementName.ISBN_QUALIFIER, work):
        # In a language that the lists lack, any small number beside an ISBN may be a volume's.
        named += _PART.findall(title_words(text)) or [text] * bool(_SMALL_NUMBER.search(text) and not _is_edition(text))
    return sorted(set(named))


def is_named_volume(text: str) -> bool:
    """Return whether a value of `volumes` has a word that is known to mean a volume."""
    return bool(_PART.fullmatch(text))


def _is_edition(text: str) -> bool:
    # After an ordinal, "print" is short for a printing. After a colon, as in "1 : print", it is a volume's format.
    return bool(_PRINTING.fullmatch(text)) or not word_list("edition_fillers").isdisjoint(fold(text).split())


def page_counts(work: Work) -> list[str]:
    """Return its numbers of pages."""
    return list(map(str, work_features(work).pages))


def lengths_agree(a: str, b: str) -> bool:
    """Return whether two numbers of pages are as near as two countings of one book may be."""
    fewer, more = sorted((int(a), int(b)))
    return more - fewer <= max(_UNCOUNTED_PAGES, _UNCOUNTED_SHARE * more)


def series_numbers(work: Work) -> list[str]:
    """Return its numbers in series, without any that another gives more fully, as "3162, pt. 2" gives "3162"."""
    numbers = {text: figures(text) for text in work.series_numbers if figures(text)}
    fuller = {number[:length] for number in numbers.values() for length in range(1, len(number))}
    return [text for text, number in numbers.items() if number not in fuller]


def series_titles(work: Work) -> list[str]:
    """Return the titles of its series."""
    traced = [relation.title for relation in work.relations if relation.type == "series"]
    return traced + [text.partition(" ; ")[0] for text in stated(ElementName.SERIES, work)]


def series_of_a_short_title(work: Work) -> list[str]:
    """Return the titles of its series, if its own title is so short that it may only name a part of them."""
    short = all(len(tokens(title.label)) <= _MOST_WORDS_OF_A_PART for title in work.titles)
    return series_titles(work) if short else []


def is_titled_as_series(work: Work) -> bool:
    """Return whether it bears only the title of its series."""
    own = {name.main for name in work_features(work).names if not name.subtitle}
    return any(parse_title(Title(text)).main in own for text in series_titles(work))


def event_dates(work: Work) -> list[str]:
    """Return the dates of its sale, exhibition or recording: the coded ones, or else those in words."""
    return stated(ElementName.EVENT_DATE, work) or [text for text in stated(ElementName.EVENT, work) if figures(text)]


def events(work: Work) -> list[str]:
    """Return the notes on its event that give a place but no date."""
    return [text for text in stated(ElementName.EVENT, work) if not figures(text)]


def codes_agree(a: str, b: str) -> bool:
    """Return whether one number is the other, however it is punctuated, or a part of it.

    >>> codes_agree("KRL-TR--76-52", "KRL TR 76-52"), codes_agree("N 204 A", "N 204 B")
    (True, False)
    """
    return figures_agree(a, b) and words_agree(a, b)


def places_in_host_agree(a: str, b: str) -> bool:
    """Return whether two citations of a volume, an issue and pages agree, wherever each puts the year."""
    return dates_agree(a, b) and figures_agree(_YEAR.sub("", a), _YEAR.sub("", b))


def contents_agree(a: str, b: str) -> bool:
    """Return whether half of the words of the shorter table of contents are in the longer."""
    ours, theirs = set(tokens(a)), set(tokens(b))
    return len(ours & theirs) >= _LEAST_CONTENTS_SHARED * min(len(ours), len(theirs))


def numbered_notes(work: Work) -> list[str]:
    """Return its notes that have figures, other than those about a copy, a format or a printing."""
    return [note for note in work.notes if not _is_routine(note) and any(map(str.isdigit, note))]


def descriptions(work: Work) -> list[str]:
    """Return its notes, summaries and variant titles, other than those about a copy, a format or a printing."""
    variants = (variant.text for variant in work.variant_titles if variant.remark != ORIGINAL_SCRIPT)
    notes = (
        _LABEL_OR_SOURCE.sub("", text)
        for text in (*work.notes, *stated(ElementName.DESCRIPTION, work))
        if not _is_routine(text)
    )
    return [*notes, *variants]


@lru_cache(maxsize=1 << 13)
def _is_routine(note: str) -> bool:
    return not word_list("routine_note_words").isdisjoint(fold(note).split())


@lru_cache(maxsize=1 << 13)
def wording(note: str) -> tuple[str, ...]:
    """Return the words of a note without its figures and months, which are equal for two notes of one kind."""
    return tuple(token for token in tokens(note) if not token.isdigit() and token not in word_list("date_words"))


def differ_only_in_figures(a: str, b: str) -> bool:
    """Return whether two notes have one wording, whatever their figures."""
    return wording(a) == wording(b)


def notes_agree(a: str, b: str) -> bool:
    """Return whether two notes have one wording, and figures that agree as dates do."""
    return differ_only_in_figures(a, b) and dates_agree(a, b)


def same_words(a: str, b: str) -> bool:
    """Return whether two values have the same words, in any order."""
    return set(tokens(a)) == set(tokens(b))
