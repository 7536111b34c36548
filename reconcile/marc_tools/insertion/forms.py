"""Reads an authority's heading as MARC: its kind of tag, its indicators and its subfields."""

import re
from dataclasses import dataclass

from pymarc import Field

from clustering.records import Agent, Concept, Kind
from reconcile.marc_tools.insertion.fields import Piece, Role, label_of, spelling, with_roles
from sources.base import Authority
from sources.marc_keys import parse_marc_key

_INVERTED_NAME = re.compile(
    r"(?P<a>[^,()\d]+, (?:[^\W\d]\.|[^,().\d])+?(?:,(?= \d))?)"
    r"(?: (?P<q>\([^,()\d]+\),?))?(?: (?P<d>\d{4}\??-(?:\d{4}\??)?))?"
)
_ONE_BODY = re.compile(r"(?:[^.]|\.(?! ))+")
_TERM_KINDS = {Kind.SUBJECT: "50", Kind.PLACE: "51", Kind.JURISDICTION: "51", Kind.GENRE: "55"}


@dataclass(frozen=True, slots=True)
class AuthorisedForm:
    """The 1XX of an authority record."""

    kind: str
    """The last two digits of its tag."""
    indicator: str
    """The type of a name, or how many characters of a title do not file."""
    pieces: tuple[Piece, ...]


def form_of(authority: Authority, field: Field) -> AuthorisedForm | None:
    """Return an authority's heading with its subfields, or None if they cannot be known.

    `field` is the heading that was linked to it, which shows what kind of thing a bare label names.
    """
    if not (key := parse_marc_key(authority.marc_key)):
        return _form_of_label(authority, field)
    kind = key.tag[1:]
    subfields = [(code, text) for code, text in key.subfields if code.isalpha() and text]
    pieces = tuple(piece for piece in with_roles(kind, subfields, is_subject=True) if piece.role is not Role.OTHER)
    # A key cannot tell a dollar sign in a name from a delimiter, but then its words are not the label's.
    if not pieces or spelling(label_of(pieces)) != spelling(authority.label):
        return None
    indicator = authority.marc_key[4 if kind == "30" else 3]
    return AuthorisedForm(kind, indicator if indicator.isdigit() else "", pieces)


def _form_of_label(authority: Authority, field: Field) -> AuthorisedForm | None:
    """Return the subfields of a heading that came as a label, as in SKOS, if it can be divided in only one way."""
    label, record, kind = authority.label, authority.record, field.tag[1:]
    whole = (Piece(Role.NAME, "a", label),)
    if "--" in label:
        return None
    if kind == _TERM_KINDS.get(record.kind):
        return AuthorisedForm(kind, "", whole)
    if isinstance(record, Concept) or not isinstance(record, Agent):
        return None
    if kind == "00" and record.kind in (Kind.PERSON, Kind.AGENT):
        return _person(label)
    is_plain_body = kind == "10" and record.kind is Kind.ORGANIZATION and _ONE_BODY.fullmatch(label)
    return AuthorisedForm(kind, "2", whole) if is_plain_body and not re.search(r"\(.*\d", label) else None


def _person(label: str) -> AuthorisedForm | None:
    """Return a surname and forenames, with any fuller form and dates.

    >>> [piece[1:] for piece in _person("Wells, H. G. (Herbert George), 1866-1946").pieces]
    [('a', 'Wells, H. G.'), ('q', '(Herbert George),'), ('d', '1866-1946')]
    >>> _person("Smith, John (Engineer)") is _person("Joan, of Arc") is None
    True
    """
    if not (name := _INVERTED_NAME.fullmatch(label)):
        return None
    forenames, fuller = name["a"].partition(", ")[2], name["q"]
    # Words in parentheses are a fuller form if they spell out an initial, and else may be an occupation ($c).
    if forenames[0].islower() or (fuller and not ("." in forenames and fuller[1] == forenames[0])):
        return None
    return AuthorisedForm(
        "00", "1", tuple(Piece(Role.NAME, code, text) for code, text in name.groupdict().items() if text)
    )
