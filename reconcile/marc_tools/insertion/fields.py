"""Tells which subfields of a field are its name, its title and its subdivisions, and which are none of these."""

import unicodedata
from collections.abc import Collection, Iterable, Iterator
from enum import Enum
from typing import NamedTuple

from pymarc import Field

from sources.marc_keys import HeadingField, trim

HEADING_TAGS = frozenset(
    {"240", "647", "648", "650", "651", "655"} | {block + kind for block in "1678" for kind in ("00", "10", "11", "30")}
)
ENTITY_SCHEMES = frozenset({"viaf", "isni", "wikidata", "orcid", "worldcat", "lchub", "lcwork"})
"""These describe the thing itself and establish no heading, so they go in `$1`."""
NAME_KINDS = ("00", "10", "11")
"""The last two digits of the tags of persons, bodies and meetings."""
_NAME_CODES = {"00": "abcdgjq", "10": "abcdgn", "11": "abcdegnq"}
_TERM_CODES = "abcdg"
_TITLE_CODES = "adfgklmnoprst"
_OPENS_A_TITLE = "tfklp"
_VOCABULARIES = {"0": "lcsh", "1": "lcshac", "2": "mesh", "3": "nal", "5": "cash", "6": "rvm"}


class Role(Enum):
    """What a subfield is to its heading."""

    NAME = "name"
    """Also a subject's main term."""
    TITLE = "title"
    SUBDIVISION = "subdivision"
    FURTHER = "further"
    """A subdivision after those that an authority stands for."""
    OTHER = "other"
    """A relator, a volume, an identifier, a link to an 880."""


NAME = frozenset({Role.NAME})
ENTRY = NAME | {Role.TITLE}
WHOLE = ENTRY | {Role.SUBDIVISION}


class Piece(NamedTuple):
    """A subfield with its role."""

    role: Role
    code: str
    text: str


def pieces_of(field: Field, further: int = 0) -> list[Piece]:
    """Return the subfields of a bibliographic record's heading, each with its role.

    The last `further` subdivisions are set apart from the others.
    """
    pieces = list(with_roles(field.tag[1:], field.subfields, is_subject=field.tag[0] == "6"))
    for position in [at for at, piece in enumerate(pieces) if piece.role is Role.SUBDIVISION][::-1][:further]:
        pieces[position] = pieces[position]._replace(role=Role.FURTHER)
    return pieces


def leading_parts(field: Field) -> Iterator[tuple[int, str]]:
    """Yield a heading without its last subdivision, then its last two, and so on, each with how many are left off."""
    codes = [piece.code for piece in pieces_of(field) if piece.role is Role.SUBDIVISION]
    for further in range(1, len(codes) + 1):
        # "$zIndia$zMumbai" names one place, so its halves cannot be parted.
        if further == len(codes) or not codes[-further - 1] == codes[-further] == "z":
            yield further, label_of(pieces_of(field, further))


def leading_labels(field: Field) -> list[str]:
    """Return a whole heading and its leading parts, the longest first."""
    return [label_of(pieces_of(field)), *(label for _, label in leading_parts(field))]


def is_term(field: Field) -> bool:
    """Return whether a field is tagged as a topic, an event, a period, a place or a genre."""
    return "647" <= field.tag < "700"


def with_roles(kind: str, subfields: Iterable[tuple[str, str]], is_subject: bool) -> Iterator[Piece]:
    """Yield subfields with their roles. Outside a subject, `$v` is a volume and `$x` an ISSN."""
    role = Role.TITLE if kind in ("30", "40") else Role.NAME
    for code, text in subfields:
        if code in "vxyz":
            role = Role.SUBDIVISION if is_subject else Role.OTHER
            yield Piece(role, code, text)
            continue
        if role is Role.NAME and kind in NAME_KINDS and code in _OPENS_A_TITLE:
            role = Role.TITLE
        codes = {Role.NAME: _NAME_CODES.get(kind, _TERM_CODES), Role.TITLE: _TITLE_CODES}.get(role, "")
        yield Piece(role if code in codes else Role.OTHER, code, text)


def label_of(pieces: Iterable[Piece], roles: Collection[Role] = WHOLE) -> str:
    """Return some parts of a heading as one string, with `--` before each subdivision."""
    label = ""
    for role, _, text in pieces:
        if role in roles:
            label += ("--" if role is Role.SUBDIVISION else " ") + text.strip()
    return trim(unicodedata.normalize("NFC", label.removeprefix("--")))


def parsed(field: Field, codes: str | None = None) -> HeadingField:
    """Return a field, or only some of its subfields, as the matching reads it."""
    subfields = tuple((code, text.strip()) for code, text in field.subfields if codes is None or code in codes)
    return HeadingField(field.tag, field.indicator1, subfields)


def vocabulary_of(field: Field) -> str:
    """Return the source code of the vocabulary that a subject claims, or an empty string."""
    return _VOCABULARIES.get(field.indicator2) or (field.get("2") or "").strip(" .").lower()


def spelling(heading: str) -> str:
    """Return a heading as it is compared with the authorised form.

    Letters, accents, case and an open date count. Punctuation, ligature marks and Unicode's forms do not.
    """
    return "".join(
        character
        for character in unicodedata.normalize("NFD", heading.replace("--", "").replace("–", "-"))
        if (unicodedata.category(character)[0] in "LMN" or character in "-?♭♯")
        and character not in "\ufe20\ufe21\u0361"
    )
