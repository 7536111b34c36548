"""Takes a MARC heading field apart into its name, its title and its identifiers."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from functools import lru_cache

from clustering.records import Heading, Identifier, Kind, distinct
from sources.identifiers import identify

Subfields = tuple[tuple[str, str], ...]

_KEY = re.compile(r"\s*(\d{3})([^$]{0,4}?)\s*(\$.*)", re.DOTALL)
_SUBFIELD = re.compile(r"\$([a-z0-9])(.*?)(?=\$[a-z0-9]|\Z)", re.DOTALL)
_NAME_CODES = {"00": "abcdgq", "10": "abcdgn", "11": "acdegnq", "51": "ag"}
_TITLE_CODES = "tdfgklmnoprs"
_UNIFORM_TITLE_TAGS = frozenset({"130", "240", "243", "430", "440", "530", "630", "730", "830"})
_ENDS_IN_ABBREVIATION = re.compile(r"(?:\b\w|\b(?:Jr|Sr|Mrs?|St|Inc|Ltd|Co|Corp|Dept|Bros|etc|cent|ca|arr))\.$")


@dataclass(frozen=True, slots=True)
class HeadingField:
    """A 1XX, 240, 4XX, 6XX, 7XX or 8XX of a bibliographic or an authority record."""

    tag: str
    first_indicator: str
    subfields: Subfields

    @property
    def kind(self) -> Kind | None:
        """The kind of agent that the field names, if any."""
        if self.tag in _UNIFORM_TITLE_TAGS:
            return None
        match self.tag[1:]:
            case "00":
                return Kind.FAMILY if self.first_indicator == "3" else Kind.PERSON
            case "10":
                return Kind.JURISDICTION if self.first_indicator == "1" else Kind.ORGANIZATION
            case "11":
                return Kind.MEETING
            case "51":
                return Kind.JURISDICTION
        return None

    @property
    def name(self) -> Heading | None:
        """The name, which ends before `$t`, `$v`, `$x`, `$y` or `$z`."""
        if self.kind is None:
            return None
        codes = _NAME_CODES[self.tag[1:]]
        return _heading((code, text) for code, text in _before(self.subfields, "tvxyz") if code in codes)

    @property
    def title(self) -> Heading | None:
        """The uniform title, beginning with `$t`."""
        opening = "a" if self.tag in _UNIFORM_TITLE_TAGS else "t"
        start = next((index for index, (code, _) in enumerate(self.subfields) if code == opening), None)
        if start is None:
            return None
        rest = _before(self.subfields[start + 1 :], "vxyz")
        return _heading([("t", self.subfields[start][1]), *(part for part in rest if part[0] in _TITLE_CODES)])

    @property
    def subdivisions(self) -> tuple[str, ...]:
        """The subject subdivisions. Outside the subject fields, `$v` is a volume and `$x` an ISSN."""
        if self.tag[0] in "78" or self.tag == "440":
            return ()
        return tuple(trim(text) for code, text in self.subfields if code in "vxyz")

    @property
    def identifiers(self) -> tuple[Identifier, ...]:
        """The identifiers of the whole field, which are the name's only if it has no title and no subdivision."""
        return distinct(filter(None, (identify(text) for code, text in self.subfields if code in "01")))

    def values(self, codes: str) -> list[str]:
        """Return the text of the subfields with these codes."""
        return [text for code, text in self.subfields if code in codes]


@lru_cache(maxsize=1 << 13)
def parse_marc_key(key: str) -> HeadingField | None:
    """Read a `bflc:marcKey`: a tag, two indicators and subfields.

    >>> field = parse_marc_key("7001 $aMelville, Herman,$d1819-1891.$tMoby Dick.")
    >>> field.name.label, field.title.label
    ('Melville, Herman, 1819-1891', 'Moby Dick')
    """
    if not (parts := _KEY.fullmatch(key)):
        return None
    subfields = tuple((code, text.strip()) for code, text in _SUBFIELD.findall(parts[3]))
    tag = parts[1]
    if tag == "880":
        tag = next((text[:3] for code, text in subfields if code == "6"), tag)
    return HeadingField(tag, parts[2][:1], subfields)


def trim(text: str) -> str:
    """Drop the punctuation that ends a field, but not the full stop of an initial or an abbreviation."""
    text = text.strip().rstrip(" ,;:/=،")
    return text if text[-1:] == "." and _ENDS_IN_ABBREVIATION.search(text[-8:]) else text.removesuffix(".").rstrip()


def _before(subfields: Subfields, codes: str) -> Subfields:
    return subfields[: next((index for index, (code, _) in enumerate(subfields) if code in codes), None)]


def _heading(subfields: Iterable[tuple[str, str]]) -> Heading | None:
    parts = [(code, text) for code, text in subfields if text]
    if not parts:
        return None
    parts[-1] = parts[-1][0], trim(parts[-1][1])
    label = " ".join(text for _, text in parts)
    return Heading(label, tuple(parts)) if label else None
