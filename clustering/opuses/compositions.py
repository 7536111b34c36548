"""Reads which composition a score, a recording or a Hub stands for, from all its titles together."""

import re
from collections.abc import Iterable, Sequence
from typing import NamedTuple, TypeVar

from clustering.caching import cached_by_identity
from clustering.compare.works.features import work_features
from clustering.differences.check import stated
from clustering.records import ElementName, Heading, Title, Work
from clustering.text.music import MusicTitle, known_by_nickname, numbers_in_subfield, parse_music_title
from clustering.text.music_numbers import SERIAL, Key, Number
from clustering.text.titles import spelling_key, split_title, title_key, title_words
from clustering.text.uniform_titles import UniformTitle

_MUSIC = re.compile(r"\bmusi(?:c|k|que|ca)\b")
_T = TypeVar("_T")
_DRAWN_FROM_A_STAGE_WORK = frozenset({"suite", "overture"})


class Composition(NamedTuple):
    """What identifies a musical work among those of its composer."""

    names: frozenset[str]
    """Its distinctive titles."""
    nicknames: frozenset[str]
    forms: frozenset[str]
    generic: bool
    """A title of it names only a type of composition, as "Sonata no. 2" does."""
    singular: bool
    """A title of it names one piece, and not a set."""
    media: frozenset[str]
    serials: frozenset[str]
    numbers: frozenset[Number]
    """Its opus and thematic numbers."""
    keys: frozenset[Key]
    part: str
    """The movement or extract that it is, if it is not the whole."""
    qualifier: str
    drawn: frozenset[str]
    """`suite` or `overture`, if it says so beside a distinctive title."""
    arranged: bool
    established: bool
    """It has a uniform title."""
    only_one: bool
    """Its uniform title is in the singular, as it is when the composer wrote one work of the type."""


def names_several(work: Work) -> bool:
    """Return whether each of its titles lists several compositions, as "Symphonies nos. 5 & 7" does."""
    return bool(work.titles) and all(map(_lists_several, work.titles))


def is_named_for_one_piece(work: Work) -> bool:
    """Return whether it is an album or a songbook that bears the title of one of the pieces in its contents note."""
    features = work_features(work)
    pieces = [piece for note in stated(ElementName.CONTENTS, work) for piece in note.split("--")]
    names = {spelling_key(title_key(piece.partition(" (")[0])) for piece in pieces}
    return not features.uniform and len(names) > 2 and any(name.main in names for name in features.names)


def _lists_several(title: Title) -> bool:
    main, subtitle = _own_title(title)
    numbers = main.numbers | subtitle.numbers
    # One work may have two numbers of a kind, an old and a new, but then its type is named once, in the singular.
    repeated = len({number.scheme for number in numbers}) < len(numbers) or (len(main.keys) > 1 and not numbers)
    return repeated and (len(main.forms + subtitle.forms) > 1 or not main.singular)


def _read(work: Work) -> Composition | None:
    """Return the composition, or None for a collection."""
    features = work_features(work)
    if any(title.selections for title in features.uniform) or names_several(work) or " ; " in _labels(work):
        return None
    if is_named_for_one_piece(work):
        return None
    uniform = [_uniform_title(title.creation) for title in features.uniform]
    own = list(map(_own_title, work.titles))
    main = [*uniform, *(title for title, _ in own)]
    titles = [*main, *(subtitle._replace(name="") for _, subtitle in own), *_coded(work)]
    famous = _by_nickname(work, main)
    qualifier, scoring = _qualifier(features.uniform)
    whole = _pooled([*titles, *_variants(work, main), *famous, scoring])
    return Composition(
        names=whole.names,
        nicknames=whole.nicknames,
        forms=_forms(main) or _forms(titles),
        generic=any(map(_is_generic, (*main, *famous))),
        singular=any(title.singular for title in (*main, *famous)),
        media=whole.media,
        serials=frozenset(number.value for number in whole.numbers if number.scheme == SERIAL),
        numbers=frozenset(number for number in whole.numbers if number.scheme != SERIAL),
        keys=whole.keys,
        part=_part(work, own),
        qualifier=qualifier,
        drawn=_drawn(uniform or titles, qualifier),
        arranged="arranged" in features.versions or bool(features.arrangers),
        established=bool(uniform),
        only_one=any(title.singular for title in uniform),
    )


composition_of = cached_by_identity(_read, 50_000)


class _Pooled(NamedTuple):
    names: frozenset[str]
    nicknames: frozenset[str]
    media: frozenset[str]
    numbers: frozenset[Number]
    keys: frozenset[Key]


def _pooled(titles: Sequence[MusicTitle]) -> _Pooled:
    """Return what some titles say between them. The medium is that of the first to give one."""
    return _Pooled(
        frozenset(title.name for title in titles if title.name),
        _union(title.nicknames for title in titles if title.forms),
        next((title.media for title in titles if title.media), frozenset()),
        _union(title.numbers for title in titles),
        _union(title.keys for title in titles),
    )


def _is_generic(title: MusicTitle) -> bool:
    return bool(title.forms) and not title.name


def _labels(work: Work) -> str:
    return " ".join(title.label.partition(" / ")[0] for title in work.titles)


def _union(sets: Iterable[frozenset[_T]]) -> frozenset[_T]:
    return frozenset().union(*sets)


def _forms(titles: Sequence[MusicTitle]) -> frozenset[str]:
    """Return the types of composition in the first title that is no more than those, or else in any."""
    generic = (title.forms for title in titles if _is_generic(title))
    return frozenset(next(generic, None) or (form for title in titles for form in title.forms))


def _own_title(title: Title) -> tuple[MusicTitle, MusicTitle]:
    main, folded_in = split_title(title.main)
    subtitle = f"{folded_in} {title.subtitle.partition(' / ')[0]}"
    return parse_music_title(f"{main} {title.part_number}"), parse_music_title(subtitle)


def _uniform_title(heading: Heading) -> MusicTitle:
    """Parse a uniform title. Only its `$t` and `$p` can hold a name, whatever words the other subfields have."""
    subfields = heading.subfields or (("t", heading.label),)

    def text(codes: str) -> str:
        return " ".join(value for code, value in subfields if code in codes)

    title, rest = (
        parse_music_title(f"{split_title(text('t'))[0]} {text('p')}".partition(" (")[0]),
        parse_music_title(text("mr")),
    )
    numbers = parse_music_title(text("n")).numbers or frozenset(numbers_in_subfield(text("n")))
    # A `$n` such as "book 2" or "Act 1" is no number of a composition, but still tells it from the next.
    if text("n") and not numbers:
        numbers = frozenset([Number(SERIAL, title_words(text("n")))])
    return title._replace(
        media=rest.media or title.media, numbers=title.numbers | numbers | rest.numbers, keys=title.keys | rest.keys
    )


def _coded(work: Work) -> list[MusicTitle]:
    """Return what the fields for medium, number and key say (382 to 384)."""
    fields = ElementName.MUSIC_NUMBER, ElementName.KEY, ElementName.MEDIUM
    return [parse_music_title(", ".join(stated(name, work)))._replace(name="", forms=()) for name in fields]


def _variants(work: Work, main: Sequence[MusicTitle]) -> list[MusicTitle]:
    """Return the variant titles. Those of a recording may name its other contents, so they must repeat its number."""
    titles = [parse_music_title(split_title(variant.text)[0]) for variant in work.variant_titles]
    numbers = _union(title.numbers for title in main)
    return [title for title in titles if work_features(work).content != "prm" or title.numbers & numbers]


def _by_nickname(work: Work, titles: Sequence[MusicTitle]) -> list[MusicTitle]:
    """Return the composition that a title's nickname stands for, unless the record has numbers of its own."""
    if any(number.scheme != SERIAL for title in titles for number in title.numbers):
        return []
    surnames = [creator.surname for creator in work_features(work).makers.creators]
    return [known for surname in surnames for title in titles if (known := known_by_nickname(surname, title))][:1]


def _qualifier(uniform: Sequence[UniformTitle]) -> tuple[str, MusicTitle]:
    """Return the qualifier of a uniform title or, for one such as "Piano music", the medium that it states."""
    added = (text for title in uniform for code, text in title.creation.subfields if code == "g")
    qualifier = min(filter(None, (*(title.qualifier for title in uniform), *map(title_words, added))), default="")
    scoring = parse_music_title(_MUSIC.sub("", qualifier))
    return ("", scoring) if scoring.media and not (scoring.name or scoring.forms) else (qualifier, MusicTitle())


def _drawn(titles: Sequence[MusicTitle], qualifier: str) -> frozenset[str]:
    """Return whether it is the suite or the overture of a named work, which often has that work's number."""
    forms = {form for title in (*titles, parse_music_title(qualifier)) for form in title.forms}
    return _DRAWN_FROM_A_STAGE_WORK & forms if any(title.name for title in titles) else frozenset()


def _part(work: Work, own: Sequence[tuple[MusicTitle, MusicTitle]]) -> str:
    """Return the key of the part that the uniform title names or, failing one, that its own title does."""
    features = work_features(work)
    if features.uniform:
        parts = (text for title in features.uniform for code, text in title.creation.subfields if code == "p")
        return spelling_key(title_key(" ".join(dict.fromkeys(parts))))
    named = [" ".join(name.parts) for name in features.names] + [title.part_name for title in work.titles]
    if any(named):
        return spelling_key(title_key(" ".join(named)))
    excerpt = any(_is_excerpt(work, main, subtitle) for main, subtitle in own)
    return min((name.whole for name in features.names), default="") if excerpt else ""


def _is_excerpt(work: Work, main: MusicTitle, subtitle: MusicTitle) -> bool:
    # "From" is a common word of song titles, and marks an extract only beside a number or a type of composition.
    if main.excerpt and (main.forms or main.numbers):
        return True
    # "From the New World" is a nickname.
    return subtitle.excerpt and not _by_nickname(work, [MusicTitle(nicknames=subtitle.nicknames, forms=main.forms)])
