"""Parses a Work's record, once, into the values that are compared."""

import re
from functools import cached_property, lru_cache

from clustering.caching import cached_by_identity
from clustering.compare.works.people import Makers, read_makers
from clustering.compare.works.titles import ParsedTitle, parse_title
from clustering.records import ORIGINAL_SCRIPT, Heading, Identifier, Kind, Title, Work, distinct
from clustering.text.credits import arrangers_in, translation_credits
from clustering.text.editions import parse_edition, quoted_date
from clustering.text.folding import fold
from clustering.text.forms import derivation, is_dramatisation, stated_form
from clustering.text.imprints import edition_name, extent_counts, extent_terms, imprint_words, scale_ratios
from clustering.text.languages import broader_language, language_code
from clustering.text.scripts import is_in_other_script
from clustering.text.titles import numbers_in, split_title
from clustering.text.uniform_titles import UniformTitle, parse_uniform_title

PUBLICATION_SCHEMES = frozenset({"isbn", "issn", "oclc", "lccn", "ismn", "doi", "ean", "upc"})
PERFORMED = frozenset({"prm", "spw", "tdi"})
MUSIC = frozenset({"prm", "ntm"})
# A record may list the pictures in a book or the words in a score. The first of these that it lists is what it is.
_CONTENT_TYPES = {
    "tdi": "tdi", "tdm": "tdi", "prm": "prm", "spw": "spw", "ntm": "ntm", "tcm": "ntm", "txt": "txt", "tct": "txt",
    "cri": "cri", "crd": "cri", "crf": "cri", "sti": "sti", "snd": "snd", "tdf": "tdf", "cop": "cop", "cod": "cod",
}  # fmt: skip
_REPRODUCTIONS = frozenset({"cr", "he", "hd"})
# One word for pages may serve a run of sequences: "278, xii, [2] p."
_PAGES = re.compile(
    r"((?:\d{1,5}\]?(?:, ?\[?[ivxl]{1,7}\]?)?, ?\[?){0,4}\d+)\]?(?:, ?[ivxl]{1,7})?\s*"
    r"(?:p\b|pp\b|pag|pág|s\b|seiten|sid|sivua|str\b|с\b|leaves|b?l\b)",
    re.IGNORECASE,
)
_PROSE = re.compile(r"(?:novels|[\w ]+ (?:fiction|stories))\W*$", re.IGNORECASE)
_DRAMA = re.compile(r"(?:drama|plays)\W*$", re.IGNORECASE)
_FICTION = re.compile(r"(?:fiction|novels|short stories)\W*$", re.IGNORECASE)
_STUDY = re.compile(r"(?:\w+ )?(?:notes|guide|commentary|companion|essays|interpretation\w*) (?:on|to|of|zu|sur) ")
_RECORDED = re.compile(r"(?:recorded|aufn|aufgenommen|enregistr|grabad|registra|innspil|inspel|opptak)", re.IGNORECASE)
_YEAR = re.compile(r"\b(?:19|20)\d\d\b")
_FORMAT_REMARK = re.compile(r"print|online|electronic|e-?book|micro|druck|reprodu", re.IGNORECASE)
_TWO_WORKS = re.compile("translat|part|continu|preced|succeed|otheredition|supplement|absorb|replace|derivat|adapt")


class WorkFeatures:
    """A Work's parsed values. Most records are never compared in full, so each is parsed when first needed."""

    def __init__(self, work: Work) -> None:
        self.work = work
        self.uniform = _uniform_titles(work) if work.uniform_titles else ()
        self.content = _content(work)
        identifiers = work.identifiers + work.cited_numbers
        self.numbers = tuple([number for number in identifiers if number.scheme in PUBLICATION_SCHEMES])
        self.authorities = tuple([number for number in work.identifiers if number.scheme not in PUBLICATION_SCHEMES])
        self.other_formats, self.other_works = _related(work) if work.relations else ((), ())

    @cached_property
    def names(self) -> tuple[ParsedTitle, ...]:
        """Its transcribed titles."""
        return distinct(name for name in map(parse_title, self.work.titles) if name.key)

    @cached_property
    def names_in_every_script(self) -> tuple[ParsedTitle, ...]:
        """With those that an 880 gives."""
        originals = (Title(title.text) for title in self.work.variant_titles if title.remark == ORIGINAL_SCRIPT)
        return distinct([*self.names, *(name for name in map(parse_title, originals) if name.key)])

    @cached_property
    def headings(self) -> tuple[UniformTitle, ...]:
        """Its uniform titles or, for a stub that has none, its transcribed title."""
        given = self.uniform or [parse_uniform_title(Heading(title.label)) for title in self.work.titles]
        return distinct(title for title in given if title.key)

    @cached_property
    def makers(self) -> Makers:
        return read_makers(self.work, self.content in PERFORMED)

    @cached_property
    def languages(self) -> tuple[str, ...]:
        """The languages of its text. Of several codes one may be the original's, and the uniform title says which."""
        coded = distinct(map(language_code, self.work.languages))
        named = self.named_languages
        if not named or self.content == "tdi":
            return coded
        return tuple(code for code in coded if broader_language(code) in named) or coded

    @cached_property
    def named_languages(self) -> frozenset[str]:
        """The languages that its uniform titles name."""
        return frozenset(code for title in self.uniform for code in title.languages)

    @cached_property
    def translated(self) -> bool:
        """Whether anything in its record shows it to be a translation."""
        work = self.work
        named = [bool(title.languages) for title in self.uniform]
        return (
            bool(self.makers.translators)
            # An original and its translations may share a Hub's URI. The title without a language is the Hub's own.
            or (any(named) and (all(named) or work.kind is not Kind.HUB))
            or any(relation.type == "translationof" for relation in work.relations)
            or any(map(translation_credits, work.statements))
            or not set(map(broader_language, work.original_languages)) <= set(map(broader_language, self.languages))
        )

    @cached_property
    def forms(self) -> tuple[str, ...]:
        """The forms that its subtitles state: `novel`, `play` or `story`."""
        return distinct(stated_form(name.label) for name in self.names if name.label)

    @cached_property
    def fiction(self) -> bool:
        return "novel" in self.forms or any(_FICTION.match(genre) for genre in self.work.genres)

    @cached_property
    def is_titled_by_a_name(self) -> bool:
        """Whether its title proper is only the name of a person who made it, as an artist's catalogues often are."""
        titles = [
            {word for word in fold(split_title(title.main)[0]).split() if len(word) > 1} for title in self.work.titles
        ]
        people = (fold(part.name).split() for part in self.work.contributors if not part.corporate)
        return any(title and title.issubset(name) for name in people for title in titles) and not self.fiction

    @cached_property
    def classed_as(self) -> str:
        """`novel` for any narrative prose, or `play`. The bare code for fiction says neither: plays get it too."""
        prose = "novel" in self.forms or any(map(_PROSE.match, self.work.genres))
        drama = "play" in self.forms or any(map(_DRAMA.match, self.work.genres))
        return "" if prose == drama else "novel" if prose else "play"

    @cached_property
    def arrangers(self) -> frozenset[str]:
        """The words of its arrangers' names, for notated music."""
        if self.content != "ntm":
            return frozenset()
        traced = (one.name for one in self.work.contributors if "arr" in one.roles or "arranger" in one.roles)
        surnames = frozenset(word for name in traced for word in fold(name.partition(",")[0]).split())
        return surnames.union(*map(arrangers_in, self.work.statements))

    @cached_property
    def scorings(self) -> frozenset[frozenset[str]]:
        """The voices or instruments that a score's edition statement names: "Low voice", "Flute"."""
        return frozenset(filter(None, map(edition_name, self.work.editions if self.content == "ntm" else ())))

    @property
    def is_original_art(self) -> bool:
        """Whether it is a picture or an object that nobody published."""
        return self.content in ("sti", "tdf") and not (self.publishers or self.numbers or self.pages > (1,))

    @cached_property
    def derivation(self) -> str:
        """`study`, `comic` or `adaptation` if it is made from another work; otherwise empty."""
        work = self.work
        if self.content not in ("txt", "spw", "sti", ""):
            return ""
        texts = [*work.statements, *work.editions, *work.genres, *(name.label or name.subtitle for name in self.names)]
        values = set(map(derivation, texts))
        if "adp" in self.makers.roles or any(map(is_dramatisation, work.notes)):
            values.add("adaptation")
        if any(_STUDY.match(name.key) and self._names_its_author(name) for name in self.names):
            values.add("study")
        return next((kind for kind in ("study", "comic", "adaptation") if kind in values), "")

    @cached_property
    def versions(self) -> tuple[str, ...]:
        """Marks of a changed text, which both must bear or neither."""
        editions = list(map(parse_edition, self.work.editions))
        return distinct(
            [
                *(f"revised {edition.number}".strip() for edition in editions if edition.revised),
                *("abridged" for edition in editions if edition.abridged),
                "abridged" if "abr" in self.makers.roles or any(map(_says_abridged, self.work.notes)) else "",
                *("arranged" for title in self.uniform if "arranged" in title.version),
                *("selections" for title in self.uniform if title.selections and not title.collective),
            ]
        )

    @cached_property
    def editions(self) -> tuple[str, ...]:
        return distinct(parse_edition(edition).number for edition in self.work.editions)

    @cached_property
    def scales(self) -> tuple[str, ...]:
        return distinct(scale for text in self.work.scales for scale in scale_ratios(text))

    @cached_property
    def recorded(self) -> tuple[str, ...]:
        """The years in which a performance was recorded."""
        notes = self.work.notes if self.content in PERFORMED else ()
        return distinct(year for note in notes if _RECORDED.match(note) for year in _YEAR.findall(note))

    @cached_property
    def issued(self) -> frozenset[tuple[str, str]]:
        """The dates of issue that its notes quote."""
        return frozenset(filter(None, (quoted_date(note) for note in self.work.notes if note.startswith('"'))))

    @cached_property
    def series_numbers(self) -> frozenset[str]:
        """Its numbers in series. Only the last figure counts, since "no. 94-546" and "546" are one number."""
        return frozenset(values[-1].lstrip("0") for values in map(numbers_in, self.work.series_numbers) if values)

    @cached_property
    def pages(self) -> tuple[int, ...]:
        """The number of pages of each of its publications."""
        return distinct(map(_pages, self.work.extents))

    @cached_property
    def carriers(self) -> frozenset[str]:
        """Online or microform, as its extents say; an empty code stands for any other."""
        return frozenset(min(extent_terms(extent) & _REPRODUCTIONS, default="") for extent in self.work.extents)

    @cached_property
    def formats(self) -> frozenset[str]:
        """Print (`n`), microform (`h`), online (`cr`) or another carrier. A copy is often coded as its original too."""
        codes = {code[0] if code[0] in "nh" else code for code in (*self.work.carriers, *filter(None, self.carriers))}
        codes -= {"cz", "zu"}
        return frozenset(codes - {"n"} or codes or {"n"})

    @cached_property
    def sizes(self) -> frozenset[tuple[int, ...]]:
        """The counts in each extent that gives no pages: of volumes, discs or minutes."""
        return frozenset(filter(None, (extent_counts(extent) for extent in self.work.extents if not _pages(extent))))

    @cached_property
    def publishers(self) -> frozenset[frozenset[str]]:
        """The distinctive words of each publisher's name."""
        return frozenset(filter(None, map(imprint_words, self.work.publishers)))

    @cached_property
    def contents(self) -> frozenset[str]:
        """The names of the works that its analytical entries say it contains."""
        parts = (relation for relation in self.work.relations if relation.type == "part" and relation.creator)
        return frozenset(parse_uniform_title(Heading(part.title)).name for part in parts)

    @cached_property
    def listed(self) -> frozenset[str]:
        """The names of all the works that it contains, including those entered under title alone."""
        parts = (relation for relation in self.work.relations if relation.type == "part")
        return frozenset(filter(None, (parse_uniform_title(Heading(part.title)).name for part in parts)))

    @cached_property
    def is_set(self) -> bool:
        return len({relation.title for relation in self.work.relations if relation.type == "part"}) > 1

    def holds_other_works(self, other: "WorkFeatures") -> bool:
        """Whether each lists several works, and no more than half of the shorter list is in the longer."""
        ours, theirs = self.listed, other.listed
        if (fewest := min(len(ours), len(theirs))) < 2:
            return False
        # One cataloguer enters a part under the title of its whole, and another under its own.
        lists = (ours, " ".join(theirs)), (theirs, " ".join(ours))
        return all(2 * sum(name in listed for name in names) <= fewest for names, listed in lists)

    def _names_its_author(self, name: ParsedTitle) -> bool:
        return any(
            creator.is_named_in(name.key) or f" {creator.surname}s " in name.key for creator in self.makers.creators
        )


work_features = cached_by_identity(WorkFeatures, 50_000)


@lru_cache(maxsize=256)
def _uniform_titles(work: Work) -> tuple[UniformTitle, ...]:
    titles = distinct(map(parse_uniform_title, work.uniform_titles))
    if not any(title.collective for title in titles):
        return titles
    # The form in the original script is as collective as the romanised one, whether or not a word list knows it.
    return tuple(title._replace(collective=title.collective or is_in_other_script(title.key)) for title in titles)


def _content(work: Work) -> str:
    coded = next((kind for code, kind in _CONTENT_TYPES.items() if code in work.content_types), "")
    # A disc that was catalogued by copying the record of its score is still a performance.
    if coded == "ntm" and work.extents and all(extent_terms(text.partition("+")[0]) == {"sd"} for text in work.extents):
        return "prm"
    return coded


def _related(work: Work) -> tuple[tuple[Identifier, ...], tuple[Identifier, ...]]:
    """Return the numbers of the work's other formats, and those of publications that its record calls other works."""
    formats: list[Identifier] = []
    others: list[Identifier] = []
    for relation in work.relations:
        numbers = [number for number in relation.identifiers if number.scheme in PUBLICATION_SCHEMES]
        if relation.type == "otherphysicalformat" or (relation.remark and _FORMAT_REMARK.match(relation.remark)):
            formats += numbers
        elif numbers and _TWO_WORKS.search(relation.type):
            others += numbers
    return distinct(formats), distinct(number for number in others if number not in work.identifiers)


def _says_abridged(note: str) -> bool:
    """Return whether a note says no more than "Abridged" or "Abridged edition"."""
    return note.count(" ") < 2 and parse_edition(note).abridged


def _is_one_sheet(extent: str) -> bool:
    return extent.startswith("1 ") and "nb" in extent_terms(extent)


@lru_cache(maxsize=1 << 14)
def _pages(extent: str) -> int:
    counts = numbers_in(" ".join(_PAGES.findall(extent)))
    return max((int(count) for count in counts if len(count) < 6), default=0) or int(_is_one_sheet(extent))
