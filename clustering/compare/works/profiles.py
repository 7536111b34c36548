"""Parses a Work's record, once, into the values that are compared."""

import re
from dataclasses import dataclass
from functools import lru_cache

from clustering.compare.works.names import Name, read_name
from clustering.compare.works.people import Makers, read_makers
from clustering.records import Identifier, Title, Work, distinct
from clustering.text.credits import translation_credits
from clustering.text.editions import parse_edition
from clustering.text.forms import derivation, stated_form
from clustering.text.imprints import imprint_words, scale_ratios
from clustering.text.languages import broader_language, language_code
from clustering.text.original_titles import original_titles
from clustering.text.uniform_titles import UniformTitle, parse_uniform_title

PUBLICATION_SCHEMES = frozenset({"isbn", "issn", "oclc", "lccn", "ismn", "doi", "ean", "upc"})
PERFORMED = frozenset({"prm", "spw", "tdi"})
MUSIC = frozenset({"prm", "ntm"})
# A record may list the pictures in a book or the words in a score. The first of these that it lists is what it is.
_CONTENT_TYPES = {
    "tdi": "tdi", "tdm": "tdi", "prm": "prm", "spw": "spw", "ntm": "ntm", "tcm": "ntm", "txt": "txt", "tct": "txt",
    "cri": "cri", "crd": "cri", "crf": "cri", "sti": "sti", "snd": "snd", "tdf": "tdf", "cop": "cop", "cod": "cod",
}  # fmt: skip
_PAGES = re.compile(r"(\d+)\]?\s*(?:p\b|pp\b|pag|pág|s\b|seiten|sid|sivua|str\b|с\b|leaves|l\b|bl\b)", re.IGNORECASE)
_RECORDED = re.compile(r"(?:recorded|aufn|aufgenommen|enregistr|grabad|registra|innspil|inspel|opptak)", re.IGNORECASE)
_YEAR = re.compile(r"\b(?:19|20)\d\d\b")
_FORMAT_REMARK = re.compile(r"print|online|electronic|e-?book|micro|druck|reprodu", re.IGNORECASE)
_TWO_WORKS = re.compile("translat|part|continu|preced|succeed|otheredition|supplement|absorb|replace|derivat|adapt")


@dataclass(frozen=True, slots=True)
class Profile:
    names: tuple[Name, ...]
    uniform: tuple[UniformTitle, ...]
    originals: tuple[Name, ...]
    makers: Makers
    languages: tuple[str, ...]
    translated: bool
    content: str
    forms: tuple[str, ...]
    derivation: str
    versions: tuple[str, ...]
    """Marks of a changed text, which both must bear or neither."""
    editions: tuple[str, ...]
    scales: tuple[str, ...]
    recorded: tuple[str, ...]
    pages: tuple[int, ...]
    publishers: frozenset[frozenset[str]]
    """The telling words of their names."""
    numbers: tuple[Identifier, ...]
    authorities: tuple[Identifier, ...]
    other_formats: tuple[Identifier, ...]
    other_works: tuple[Identifier, ...]


@lru_cache(maxsize=1 << 15)
def profile(work: Work) -> Profile:
    uniform = distinct(map(parse_uniform_title, work.uniform_titles))
    names = distinct(name for name in map(read_name, work.titles) if name.key)
    originals = distinct(read_name(Title(title)) for title in original_titles(work))
    content = next((kind for code, kind in _CONTENT_TYPES.items() if code in work.content_types), "")
    makers = read_makers(work, content in PERFORMED)
    languages = distinct(map(language_code, work.languages))
    editions = [parse_edition(edition) for edition in work.editions]
    formats, others = _related(work)
    joined_by_stub = work.cited_as and not work.stub
    identifiers = work.identifiers if joined_by_stub else work.identifiers + work.cited_numbers
    return Profile(
        names=names,
        uniform=uniform,
        originals=originals,
        makers=makers,
        languages=languages,
        translated=bool(makers.translators)
        or any(title.languages for title in uniform)
        or any(relation.type == "translationof" for relation in work.relations)
        or any(map(translation_credits, work.statements))
        or not set(map(broader_language, work.original_languages)) <= set(map(broader_language, languages)),
        content=content,
        forms=distinct(stated_form(name.label) for name in names),
        derivation=_derivation(work, names, makers) if content in ("txt", "spw", "sti", "") else "",
        versions=distinct(
            [
                *(f"revised {edition.number}".strip() for edition in editions if edition.revised),
                *("abridged" for edition in editions if edition.abridged),
                "abridged" if "abr" in makers.roles else "",
                *("arranged" for title in uniform if "arranged" in title.version),
                *("selections" for title in uniform if title.selections and not title.collective),
            ]
        ),
        editions=distinct(edition.number for edition in editions),
        scales=distinct(scale for text in work.scales for scale in scale_ratios(text)),
        recorded=_recorded(work) if content in PERFORMED else (),
        pages=distinct(map(_pages, work.extents)),
        publishers=frozenset(filter(None, map(imprint_words, work.publishers))),
        numbers=tuple(number for number in identifiers if number.scheme in PUBLICATION_SCHEMES),
        authorities=tuple(number for number in work.identifiers if number.scheme not in PUBLICATION_SCHEMES),
        other_formats=formats,
        other_works=others,
    )


def _related(work: Work) -> tuple[tuple[Identifier, ...], tuple[Identifier, ...]]:
    """The numbers of the work's other physical formats, and of publications that its record calls other works."""
    formats: list[Identifier] = []
    others: list[Identifier] = []
    for relation in work.relations:
        numbers = [number for number in relation.identifiers if number.scheme in PUBLICATION_SCHEMES]
        if relation.type == "otherphysicalformat" or (relation.remark and _FORMAT_REMARK.match(relation.remark)):
            formats += numbers
        elif numbers and _TWO_WORKS.search(relation.type):
            others += numbers
    return distinct(formats), distinct(number for number in others if number not in work.identifiers)


def _derivation(work: Work, names: tuple[Name, ...], makers: Makers) -> str:
    texts = [*work.statements, *work.editions, *work.genres, *(name.label or name.subtitle for name in names)]
    found = set(map(derivation, texts)) | {"adaptation" if "adp" in makers.roles else ""}
    return next((kind for kind in ("study", "comic", "adaptation") if kind in found), "")


def _recorded(work: Work) -> tuple[str, ...]:
    return distinct(year for note in work.notes if _RECORDED.match(note) for year in _YEAR.findall(note))


@lru_cache(maxsize=1 << 14)
def _pages(extent: str) -> int:
    return max((int(count) for count in _PAGES.findall(extent) if len(count) < 6), default=0)
