"""Parses a musical title into its type of composition, medium, numbers and key, and the name that is left."""

import re
from collections.abc import Iterable, Iterator, Sequence
from functools import cache, lru_cache
from typing import NamedTuple

from clustering.text.music_numbers import GAP, SERIAL, Key, Number, music_words, take_keys, take_numbers
from clustering.text.spelling import sound
from clustering.text.titles import is_filler, is_generic, spelling_key, title_key
from clustering.text.word_lists import synonyms, word_lines

_NICKNAME = re.compile(r"[\"“„«»]([^\"“”„«»]+)[\"”“»«]|(?<!\w)['‘]([^'‘’]+)['’](?!\w)|\(([^()]*[^\W\d]{4}[^()]*)\)")
_SHORTEST_PREFIX = 3
_SHORTEST_ENDING = 4


class MusicTitle(NamedTuple):
    """What one title says of a composition."""

    name: str = ""
    """The key of a distinctive title, without its numbers, key and medium. Empty for "Sonata in F"."""
    nicknames: frozenset[str] = frozenset()
    """The keys of its words in quotation marks, or of those that are left beside a type of composition."""
    forms: tuple[str, ...] = ()
    """Its types of composition, in English, as often as it names them."""
    singular: bool = False
    media: frozenset[str] = frozenset()
    numbers: frozenset[Number] = frozenset()
    keys: frozenset[Key] = frozenset()
    excerpt: bool = False
    """It has a word such as "from", "highlights" or "Adagio"."""


@lru_cache(maxsize=1 << 13)
def parse_music_title(text: str) -> MusicTitle:
    """Return the elements of a title in any of the main European languages.

    >>> title = parse_music_title('Klaviersonate Nr. 14 cis-Moll "Mondschein"')
    >>> title.name, title.forms, *title.media, *map(str, title.numbers), *title.nicknames
    ('', ('sonata',), 'piano', 'no 14', 'mondschein')
    """
    plain = _read(text)
    if not plain.forms or not (quoted := ["".join(groups) for groups in _NICKNAME.findall(text)]):
        return plain
    title, asides = _read(_NICKNAME.sub(" ", text)), list(map(_read, quoted))
    if title.name or not title.forms:
        return plain
    # A nickname may hold any word, as "From the New World" does. An aside that is no more than "(excerpts)" may not.
    excerpt = title.excerpt or any(aside.excerpt and not aside.nicknames for aside in asides)
    nicknames = frozenset().union(*(aside.nicknames for aside in asides))
    return title._replace(nicknames=nicknames, numbers=plain.numbers, keys=plain.keys or title.keys, excerpt=excerpt)


def numbers_in_subfield(text: str) -> list[Number]:
    """Return the numbers in the `$n` of a uniform title, whose catalogues need not be known."""
    return take_numbers(music_words(text), any_catalogue=True)[1]


def known_by_nickname(surname: str, title: MusicTitle) -> MusicTitle | None:
    """Return the composition that a well-known nickname stands for, such as Beethoven's "Mondscheinsonate"."""
    works = [work for nickname in title.nicknames for work in _nicknames().get((sound(surname), nickname), ())]
    # "Tempest" or "Spring" alone may be any piece, so the title must also say "sonata".
    fitting = {work for work in works if work.forms == title.forms[:1]}
    return fitting.pop() if len(fitting) == 1 else None


@cache
def _nicknames() -> dict[tuple[str, str], list[MusicTitle]]:
    works: dict[tuple[str, str], list[MusicTitle]] = {}
    for surname, work, *names in word_lines("music_nicknames"):
        for nickname in frozenset().union(*(_read(name).nicknames for name in names)):
            works.setdefault((sound(surname), nickname), []).append(_read(work))
    return works


def _read(text: str) -> MusicTitle:
    rest, keys = take_keys(music_words(text))
    rest, numbers = take_numbers(rest)
    words = [part for word in rest.split() for part in _split_compound(word)]
    words, serials = _take_bare_serial(words)
    forms = [word for word in words if _form(word)]
    meanings = [synonyms("music_words").get(word, "") for word in words]
    left = [word for word in words if _is_distinctive(word)]
    distinctive = bool(left) or (not forms and "tempo" in meanings)
    # Any number of collections are called "Greatest hits" or "Works for organ".
    distinctive = distinctive and (bool(forms) or not is_generic(" ".join(left)))
    return MusicTitle(
        name=_name(words) if distinctive else "",
        nicknames=frozenset(filter(None, [spelling_key(" ".join(left))])),
        forms=tuple(map(_form, forms)),
        singular=bool(forms) and forms[0] in synonyms("music_forms") and not _count(words[0]),
        media=frozenset(_media(words)),
        numbers=frozenset((*numbers, *serials)),
        keys=frozenset(keys),
        excerpt="excerpt" in meanings or ("tempo" in meanings and bool(forms)),
    )


def _form(word: str) -> str:
    return synonyms("music_forms").get(word) or synonyms("music_forms_plural").get(word, "")


def _count(word: str) -> str:
    return word if word.isdigit() and len(word) <= 2 else synonyms("music_counts").get(word, "")


def _is_distinctive(word: str) -> bool:
    known = word in synonyms("music_words") or word in synonyms("music_media") or _form(word) or _count(word)
    return not (known or word == GAP or is_filler(word))


@lru_cache(maxsize=1 << 13)
def _split_compound(word: str) -> tuple[str, ...]:
    """Split "Klaviersonate", "Streichorchester" or "Mondscheinsonate" before the word that it ends in."""
    media = synonyms("music_media")
    if _form(word) or word in media:
        return (word,)
    for cut in range(_SHORTEST_PREFIX, len(word) - _SHORTEST_ENDING + 1):
        if _form(word[cut:]) or media.get(word[cut:]) == "orchestra":
            return word[:cut], word[cut:]
    return (word,)


def _take_bare_serial(words: list[str]) -> tuple[list[str], list[Number]]:
    """Take out the number of "Fifth symphony", "Second piano concerto" or "Symphony 5"."""
    form = next((at for at, word in enumerate(words) if word in synonyms("music_forms")), None)
    if form is None:
        return words, []
    before = form - 1 - (form > 1 and words[form - 1] in synonyms("music_media"))
    if before >= 0 and not _count(words[before]) and (ordinal := synonyms("number_words").get(words[before])):
        return [*words[:before], *words[before + 1 :]], [Number(SERIAL, ordinal)]
    figure, following = [*words[form + 1 : form + 3], "", ""][:2]
    figure = title_key(f"part {figure}").removeprefix("part").strip()
    if figure.isdigit() and len(figure) <= 3 and following not in synonyms("music_media"):
        return [*words[: form + 1], GAP, *words[form + 2 :]], [Number(SERIAL, figure)]
    return words, []


def _media(words: Sequence[str]) -> Iterable[str]:
    """Yield each instrument, with how many there are of it: "2 pianos", "pianos (2)"."""
    for before, word, after in _with_neighbours(words):
        if medium := synonyms("music_media").get(word):
            count = _count(before) or _count(after)
            yield f"{medium} {count}" if count and medium in ("piano", "harpsichord", "violin", "cello") else medium


def _with_neighbours(words: Sequence[str]) -> Iterator[tuple[str, str, str]]:
    # The 4 of "piano, 4 hands" counts the hands.
    padded = ["", *words, "", ""]
    for at, word in enumerate(words):
        yield padded[at], word, "" if synonyms("music_media").get(padded[at + 3]) == "hands" else padded[at + 2]


def _name(words: Sequence[str]) -> str:
    """Return the key of a distinctive title, without the medium that follows it."""
    last = max((at for at, word in enumerate(words) if _is_distinctive(word) or _form(word)), default=0)
    medium = next((at for at in range(last + 1, len(words)) if _opens_a_medium(words[at:])), len(words))
    return spelling_key(title_key(" ".join(word for word in words[:medium] if word != GAP)))


def _opens_a_medium(words: Sequence[str]) -> bool:
    media = synonyms("music_media")
    return words[0] in media or (
        synonyms("music_words").get(words[0]) == "for" and any(word in media for word in words)
    )
