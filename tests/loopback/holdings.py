"""What the stand-in services hold. The identifiers are invented, apart from Melville's at LC, VIAF and Wikidata."""

import re
from dataclasses import dataclass
from functools import cached_property

from clustering.text.folding import fold
from sources.identifiers import in_scheme
from sources.marc_keys import parse_marc_key


@dataclass(frozen=True)
class Holding:
    """One thing, held by each file for which it has an identifier."""

    key: str
    """Its heading, as a MARC key."""
    lc: str = ""
    """Among the names, the subjects, the genre terms or the Hubs, as its shape says."""
    viaf: str = ""
    isni: str = ""
    wikidata: str = ""
    gnd: str = ""
    variants: tuple[str, ...] = ()
    titles: tuple[str, ...] = ()
    born: str = ""
    died: str = ""
    author: str = ""
    """For a work, its author's item in Wikidata."""
    undifferentiated: bool = False
    cancelled: bool = False
    successor: str = ""
    former: tuple[str, ...] = ()
    """Its identifiers in VIAF, ISNI or Wikidata before a merger."""
    lc_cites: bool = True
    """Whether LC's record gives the other identifiers."""

    @cached_property
    def field(self):
        return parse_marc_key(self.key)

    @cached_property
    def label(self):
        if self.field.subdivisions:
            return "--".join(text for _, text in self.field.subfields)
        return " ".join(text for _, text in self.field.subfields)

    @cached_property
    def name(self):
        """Without dates."""
        return re.sub(r"(?<!\b\w)[.,]$|,$", "", self.field.subfields[0][1])

    @property
    def is_person(self):
        return self.key.startswith("100") and not self.field.title

    @cached_property
    def years(self):
        life = re.search(r"(\d{4})-(\d{4})?", self.label) if self.is_person else None
        return self.born or (life[1] if life else ""), self.died or (life[2] or "" if life else "")

    @cached_property
    def forms(self):
        """Each form of the heading, after its folded spelling."""
        return [(fold(form), form) for form in (self.label, *self.variants)]

    @cached_property
    def _words(self):
        return [set(folded.split()) for folded, _ in self.forms]

    def has_words(self, words):
        return any(words <= form for form in self._words)


def isni(number):
    """Return a well-formed ISNI made from a number."""
    return next(found.value for check in "0123456789X" if (found := in_scheme("isni", f"{number:015}{check}")))


def everywhere(key, number, **others):
    """Return an entry that all the files hold."""
    numbers = {"lc": f"n{99_000_000 + number}", "viaf": f"77{number:04}", "isni": isni(number)}
    return Holding(key, **numbers | {"wikidata": f"Q88{number:04}", "gnd": f"99{number:07}"} | others)


MELVILLE = everywhere(
    "1001 $aMelville, Herman,$d1819-1891", 1, lc="n79006936", viaf="27068555", wikidata="Q4985", titles=("Moby Dick",)
)
DVORAK = everywhere(
    "1001 $aDvořák, Antonín,$d1841-1904",
    2,
    viaf="7700021234567890123456",
    variants=("Dvorzhak, Antonin, 1841-1904",),
    former=("770099", isni(99), "Q880099"),
    lc_cites=False,
)
ELDER_DUMAS = everywhere("1001 $aDumas, Alexandre,$d1802-1870", 3, titles=("Les trois mousquetaires",))
YOUNGER_DUMAS = everywhere("1001 $aDumas, Alexandre,$d1824-1895", 4, titles=("La dame aux camélias",))
SOCIETY = everywhere("1102 $aHakluyt Society", 5)
ONLY_IN_WIKIDATA = Holding("1001 $aLagerlöf, Selma,$d1858-1940", wikidata="Q880006")
ONLY_IN_VIAF = Holding("1001 $aSzymborska, Wisława,$d1923-2012", viaf="770007")
ONLY_IN_ISNI = Holding("1001 $aTagore, Rabindranath,$d1861-1941", isni=isni(8))
SEVERAL_PEOPLE = Holding("1001 $aHathaway, Obadiah", "n99000009", undifferentiated=True)
CANCELLED = Holding("1001 $aDvorak, Anton,$d1841-1904", "n99000010", cancelled=True, successor=DVORAK.lc)
MOBY_DICK = Holding(
    "1001 $aMelville, Herman,$d1819-1891.$tMoby Dick",
    "00000000-0000-0000-0000-000000000011",
    viaf="770011",
    wikidata="Q880011",
    author=MELVILLE.wikidata,
)
WHALING = Holding("150  $aWhaling", "sh99000012", variants=("Whale fisheries",))
WHALING_HISTORY = Holding("150  $aWhaling$xHistory", "sh99000013")
SEA_STORIES = Holding("155  $aSea fiction", "gf2099000014")
NANTUCKET = Holding("151  $aNantucket (Mass.)", "n99000015")

HOLDINGS = (
    MELVILLE, DVORAK, ELDER_DUMAS, YOUNGER_DUMAS, SOCIETY, ONLY_IN_WIKIDATA, ONLY_IN_VIAF, ONLY_IN_ISNI,
    SEVERAL_PEOPLE, CANCELLED, MOBY_DICK, WHALING, WHALING_HISTORY, SEA_STORIES, NANTUCKET,
)  # fmt: skip
