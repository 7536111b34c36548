"""Puts an authorised form into a field, with the right tag, indicators and punctuation, and keeps all else."""

import re
import unicodedata
from collections.abc import Iterator, Sequence, Set
from itertools import zip_longest

from pymarc import Field, Indicators, Record, Subfield

from reconcile.marc_tools.insertion.control import Control
from reconcile.marc_tools.insertion.fields import NAME, NAME_KINDS, Piece, Role, label_of, pieces_of, spelling
from reconcile.marc_tools.insertion.forms import AuthorisedForm
from sources.marc_keys import trim

_TERM_KINDS = ("47", "48", "50", "51", "55")
# Older authority records end in a full stop. After a short word it may be an abbreviation's, and so stays.
_NEEDLESS_STOP = re.compile(r"(?:(?<=[\d)])|(?<=[^\W\d]{6}))\.$")
_BEFORE_A_RELATOR, _BEFORE_A_TITLE, _AT_THE_END = "-", ".?!-", ".?!-)]"
"""After these, the mark that would stand in each place is left out."""
_LIGATURES = str.maketrans({"\ufe20": "\u0361", "\ufe21": None, "\ufe22": "\u0360", "\ufe23": None})


def tag_for(field: Field, form: AuthorisedForm, roles: Set[Role]) -> str | None:
    """Return the tag that a field needs to hold a form, or None if the form cannot stand in that field's place."""
    block, kind = field.tag[0], form.kind
    has_title = any(piece.role is Role.TITLE for piece in pieces_of(field))
    if field.tag == "240":
        return field.tag if kind in NAME_KINDS else None
    # A place is a jurisdiction when it is an author, or heads a title.
    if kind == "51" and (block != "6" or has_title):
        kind = "10"
    if kind in NAME_KINDS or kind == "30":
        # A main entry cannot turn from a name to a title, or back, without a 240 and the 245 changing too.
        fits = field.tag != "655" and (block != "1" or (kind == "30") == (field.tag == "130"))
        return block + kind if fits else None
    if block != "6" or kind not in _TERM_KINDS or (has_title and roles == NAME):
        return None
    # A topical term may serve as a genre.
    return (field.tag if kind in ("50", "55") else None) if field.tag == "655" else block + kind


def rewritten(field: Field, form: AuthorisedForm, control: Control, tag: str, record: Record) -> Field:
    """Return a field with some parts of its heading as the form has them. It is `field` itself if they already are."""
    old = pieces_of(field, control.further)
    given, roles = _parts_to_replace(field, form, control)
    indicators, replaced = _indicators(field, form, tag), [piece for piece in old if piece.role in roles]
    if (tag, indicators, _compared(given)) == (field.tag, field.indicators, _compared(replaced)):
        return field
    given = [piece._replace(text=_normalised_like(record, piece.text)) for piece in given]
    places = list(_substitutes(old, given, roles))
    new: list[Piece] = []
    for position, (piece, due) in enumerate(zip(old, places, strict=True)):
        following = _next_displayed([later for pieces in places[position + 1 :] for later in pieces])
        # A relator that stood within the name ends in the mark for a subfield that no longer follows it.
        next_place = next((places[at] for at in range(position + 1, len(old)) if _is_displayed(old[at])), None)
        new += due
        if due and (piece.role in roles or (_is_displayed(piece) and next_place == [])):
            new[-1] = due[-1]._replace(text=_punctuated(due[-1].text, following, _closes_with_a_stop(field, record)))
    return Field(tag, indicators, _with_relator_codes(new, field.tag, tag))


def partner_after(partner: Field, old: Field, new: Field) -> Field:
    """Return a field's 880 as it must be once the field has another tag. Its text stays."""
    pieces = pieces_of(Field(old.tag, partner.indicators, partner.subfields))
    pieces = [piece._replace(text=new.tag + piece.text[3:]) if piece.code == "6" else piece for piece in pieces]
    return Field(partner.tag, new.indicators, _with_relator_codes(pieces, old.tag, new.tag))


def partners_of(field: Field, record: Record) -> Iterator[int]:
    """Yield the positions of the 880s that give a field in another script."""
    if link := re.match(r"880-(\d+)", field.get("6") or ""):
        for position, other in enumerate(record.fields):
            if other.tag == "880" and re.match(rf"{field.tag}-{link[1]}(?!\d)", other.get("6") or ""):
                yield position


def _parts_to_replace(field: Field, form: AuthorisedForm, control: Control) -> tuple[list[Piece], Set[Role]]:
    """Return the subfields to put in, and the roles of those to take out."""
    if field.tag == "240":
        first, *rest = (piece for piece in form.pieces if piece.role is Role.TITLE)
        return [first._replace(code="a"), *rest], {Role.TITLE}
    roles = control.roles
    ours, theirs = (spelling(label_of(pieces, {Role.SUBDIVISION})) for pieces in (control.pieces(field), form.pieces))
    # Whether a subdivision is a form ($v) or a topic ($x) is the cataloguer's judgement of the book.
    if Role.SUBDIVISION in roles and ours == theirs:
        return [piece for piece in form.pieces if piece.role is not Role.SUBDIVISION], roles - {Role.SUBDIVISION}
    return list(form.pieces), roles


def _substitutes(old: Sequence[Piece], given: Sequence[Piece], roles: Set[Role]) -> Iterator[list[Piece]]:
    """Yield, for each old subfield, what stands in its place: itself, some new ones, or nothing.

    A name and a title each go where the old one began, since a relator may stand between them.
    """
    in_step = {piece.role for piece in given} == {piece.role for piece in old} & roles
    waiting = list(given)
    for piece in old:
        if piece.role not in roles:
            yield [piece]
            continue
        due = [each for each in waiting if each.role is piece.role or not in_step]
        waiting = waiting[len(due) :]
        yield due


def _indicators(field: Field, form: AuthorisedForm, tag: str) -> Indicators:
    first, second = field.indicator1, field.indicator2
    if tag == "240":
        return Indicators(first, "0")
    if tag == "830":
        return Indicators(" ", form.indicator or "0")
    if tag[1:] in NAME_KINDS:
        first = "1" if form.kind == "51" else form.indicator or first
    elif tag[1:] == "30":
        first = form.indicator or "0"
    elif tag != field.tag:
        first = " "
    return Indicators(first, " " if field.tag == "830" else second)


def _compared(pieces: Sequence[Piece]) -> list[tuple[str, str]]:
    """Return subfields without what is no reason to change a heading.

    That is the punctuation that ends a name or a title, and the way in which an accent or a ligature is encoded.
    """
    compared = []
    for piece, following in zip_longest(pieces, pieces[1:]):
        text = unicodedata.normalize("NFD", piece.text.strip()).translate(_LIGATURES)
        compared.append((piece.code, text if following and following.role is piece.role else text.rstrip(" .,;:")))
    return compared


def _next_displayed(pieces: Sequence[Piece]) -> Piece | None:
    return next(filter(_is_displayed, pieces), None)


def _is_displayed(piece: Piece) -> bool:
    """Return whether a subfield is displayed with the heading, unlike an identifier or a relator's code."""
    return piece.code.isalpha() and piece.code != "w"


def _closes_with_a_stop(field: Field, record: Record) -> bool:
    """Return whether the field should end in a full stop. A 240 never does."""
    # Where a record omits punctuation (leader/18), or a vocabulary has its own custom, the field's habit is kept.
    if str(record.leader)[18] in "cn" or field.get("2"):
        last = [piece.text for piece in pieces_of(field) if piece.role is not Role.OTHER][-1]
        return trim(last) != last.strip() and last.rstrip().endswith(".")
    return field.tag != "240"


def _punctuated(text: str, following: Piece | None, closes: bool) -> str:
    """Return the last subfield of a heading with the mark that ISBD puts before what follows it.

    >>> relator, volume = Piece(Role.OTHER, "e", "author."), Piece(Role.OTHER, "v", "3.")
    >>> _punctuated("1950-", relator, True), _punctuated("Jr.", relator, True), _punctuated("Tales", volume, True)
    ('1950-', 'Jr.,', 'Tales ;')
    """
    text = _NEEDLESS_STOP.sub("", text.rstrip(" ,;:"))
    if following is None:
        return text if text[-1:] in _AT_THE_END or not closes else text + "."
    if following.role in (Role.SUBDIVISION, Role.FURTHER):
        return text
    if following.code == "v":
        return text + " ;"
    if following.role is Role.OTHER and following.code in "ejx":
        return text if text[-1:] in _BEFORE_A_RELATOR else text + ","
    return text if text[-1:] in _BEFORE_A_TITLE else text + "."


def _with_relator_codes(pieces: Sequence[Piece], old_tag: str, tag: str) -> list[Subfield]:
    """Return subfields with the code that a relator has under the new tag: `$j` for a meeting, and else `$e`."""
    old, new = ("j" if each[1:] == "11" else "e" for each in (old_tag, tag))
    return [Subfield(new if (role, code) == (Role.OTHER, old) else code, text) for role, code, text in pieces]


def _normalised_like(record: Record, text: str) -> str:
    """Return text with its accents composed or not, as the record has them, since some systems index the two apart."""
    if text.isascii():
        return text
    own = " ".join(field.value() for field in record.fields)
    composed, decomposed = (unicodedata.is_normalized(form, own) for form in ("NFC", "NFD"))
    return text if composed == decomposed else unicodedata.normalize("NFC" if composed else "NFD", text)
