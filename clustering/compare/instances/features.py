"""Parses an Instance once into the values that are compared."""

import re
from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

from clustering.caching import cached_by_identity
from clustering.records import Identifier, Instance, Title
from clustering.text.editions import Edition, parse_edition
from clustering.text.folding import fold
from clustering.text.imprints import edition_name, extent_counts, extent_terms, imprint_words, initials, scale_ratios
from clustering.text.languages import broader_language
from clustering.text.titles import numbers_in, spelling_key, split_title, title_key, title_words

_NO_LANGUAGE = frozenset({"und", "mul", "zxx"})
_UNMEDIATED = "n"
_MUSIC_FORMATS = frozenset({"score", "study score", "vocal score", "parts"})
_VOLUMES = re.compile(r"(\d{1,3}) ?(?:v|vols?|volumes?|bde?|bände|tomes?|tomos?)\b(?!\.? (?:in|en) )", re.IGNORECASE)
_VIDEO_FORMATS = frozenset({"vhs", "beta", "dvd", "blu ray"})


class TitleForm(NamedTuple):
    """An Instance's title in the forms in which it is compared."""

    proper: str
    """With its part."""
    part: str
    subtitle: str
    spelling: str
    whole: str
    """The spelling of title and subtitle together, for cataloguers who divide them differently."""
    numbers: tuple[str, ...]


@dataclass(frozen=True, slots=True)
class InstanceFeatures:
    """An Instance's parsed values."""

    titles: tuple[TitleForm, ...]
    numbers: Mapping[str, frozenset[str]]
    cancelled: Mapping[str, frozenset[str]]
    works: frozenset[str]
    agents: frozenset[str]
    creators: frozenset[str]
    """The first word of each primary contributor's name."""
    name_words: frozenset[str]
    statements: frozenset[frozenset[str]]
    years: frozenset[int]
    publishers: frozenset[frozenset[str]]
    acronyms: frozenset[frozenset[str]]
    """What the publishers' names could be shortened to."""
    places: frozenset[frozenset[str]]
    extents: frozenset[tuple[int, ...]]
    volumes: frozenset[int]
    editions: frozenset[Edition]
    edition_names: frozenset[frozenset[str]]
    carriers: frozenset[str]
    reproduced: bool
    """It is online or in microform, and so may carry the description of a printed original."""
    music_formats: frozenset[str]
    video_formats: frozenset[str]
    content_types: frozenset[str]
    languages: frozenset[str]
    scales: frozenset[str]
    serial: bool | None
    manuscript: bool


def is_citation(instance: Instance) -> bool:
    """Whether it has no imprint or extent, like the Instance that a converter makes of a linking entry or a URL."""
    return not (instance.years or instance.publishers or instance.extents)


def _parse(instance: Instance) -> InstanceFeatures:
    names = [(part.primary, fold(part.name).split()) for part in instance.contributors]
    serial = "serl" in instance.issuances if instance.issuances else None
    terms = frozenset().union(*map(extent_terms, instance.extents))
    music_formats = terms & _MUSIC_FORMATS if "ntm" in instance.content_types else frozenset()
    carriers = _stated_carriers(instance) or frozenset([_UNMEDIATED] if music_formats else [])
    return InstanceFeatures(
        titles=tuple(
            sorted({form for form in map(title_form, instance.titles + instance.original_titles) if form.proper})
        ),
        # On a book, an ISSN is that of its series.
        numbers=_by_scheme(number for number in instance.identifiers if number.scheme != "issn" or serial is not False),
        cancelled=_by_scheme(instance.cancelled),
        works=frozenset(instance.works),
        agents=frozenset(part.agent for part in instance.contributors if part.agent),
        creators=frozenset(words[0] for primary, words in names if primary and words),
        name_words=frozenset(word for _, words in names for word in words),
        statements=_word_sets(instance.statements),
        years=frozenset(instance.years),
        publishers=_word_sets(instance.publishers),
        acronyms=frozenset(frozenset([short]) for name in instance.publishers for short in initials(name)),
        places=_word_sets(instance.places),
        extents=frozenset(filter(None, map(_counts, instance.extents))),
        volumes=_volume_counts(instance.extents),
        editions=frozenset(map(parse_edition, instance.editions)),
        edition_names=frozenset(filter(None, map(edition_name, instance.editions))),
        carriers=carriers,
        reproduced=any(map(_reproduces, carriers)),
        music_formats=music_formats,
        video_formats=terms & _VIDEO_FORMATS,
        content_types=frozenset(instance.content_types),
        languages=frozenset(map(broader_language, instance.languages)) - _NO_LANGUAGE,
        scales=frozenset().union(*map(scale_ratios, instance.scales)),
        serial=serial,
        manuscript=instance.manuscript,
    )


instance_features = cached_by_identity(_parse, 1 << 13)


@lru_cache(maxsize=1 << 13)
def title_form(title: Title) -> TitleForm:
    """Return a title parsed for comparing."""
    main, subtitle = split_title(title.main)
    part = title_words(f"{title.part_number} {title.part_name}")
    proper = f"{title_key(main)} {part}".strip()
    subtitle = title_words(f"{subtitle} {title.subtitle.split(' / ')[0]}")
    whole = spelling_key(f"{proper} {subtitle}".strip())
    return TitleForm(proper, part, subtitle, spelling_key(proper), whole, numbers_in(proper))


def _by_scheme(identifiers: Iterable[Identifier]) -> dict[str, frozenset[str]]:
    values = defaultdict(list)
    for scheme, value in identifiers:
        # An ISMN once began with M, and a UPC is an EAN without its leading zero.
        if scheme == "ismn":
            value = value.replace("m", "9790")
        elif scheme == "upc":
            scheme, value = "ean", value.zfill(13)
        values[scheme].append(value)
    return {scheme: frozenset(kept) for scheme, kept in values.items()}


def _volume_counts(extents: Iterable[str]) -> frozenset[int]:
    return frozenset(int(match[1]) for match in map(_VOLUMES.match, extents) if match)


def _stated_carriers(instance: Instance) -> frozenset[str]:
    """Return the carriers that an Instance's codes and extents give."""
    # What follows a plus sign only accompanies the publication.
    named = {term for extent in instance.extents for term in extent_terms(extent.partition("+")[0])}
    return _carriers(named.union(instance.carriers) - _MUSIC_FORMATS - _VIDEO_FORMATS)


def _counts(extent: str) -> tuple[int, ...]:
    """Return the numbers in an extent.

    Unlike "1 volume", "1 sheet" says how long the publication is.
    """
    return extent_counts(extent) or ((1,) if "nb" in extent_terms(extent) else ())


def _word_sets(names: Iterable[str]) -> frozenset[frozenset[str]]:
    return frozenset(filter(None, map(imprint_words, names)))


def _carriers(codes: Iterable[str]) -> frozenset[str]:
    """Return carrier codes in the form in which they are compared.

    Cataloguers disagree on volume, sheet or card. A reproduction often keeps its original's carrier too.
    """
    kept = {_UNMEDIATED if code[0] == _UNMEDIATED else code for code in codes if code[-1] not in "zu"}
    if any(map(_reproduces, kept)):
        kept.discard(_UNMEDIATED)
    return frozenset(kept)


def _reproduces(carrier: str) -> bool:
    return carrier == "cr" or carrier[0] == "h"
