"""Recasts UNIMARC access points in MARC 21's subfields and punctuation, as `bflc:marcKey` has them."""

import re
from dataclasses import dataclass

from pymarc import Field, Record

from reconcile.marc.unimarc.fields import clean, first, values
from sources.identifiers import in_scheme, record_uri
from sources.marc_keys import Subfields

_TITLE_CODES = dict(zip("hiklmnqrsuw", "npfklgsmnro", strict=True))
_UNKNOWN_YEAR = re.compile(r"(?<=-)\s*[.?]{2,4}$|^[.?]{4}(?=-)")
_ARK_ALPHABET = "0123456789bcdfghjkmnpqrstvwxz"


@dataclass(frozen=True, slots=True)
class NameField:
    """A name as the subfields of a MARC 21 field."""

    type: str
    """Its BIBFRAME class."""
    tag: str
    """The last two digits of its MARC 21 tag."""
    indicator: str
    subfields: Subfields

    @property
    def label(self) -> str:
        return label_of(self.subfields)

    def key(self, block: str, *more: tuple[str, str]) -> str:
        """Return the `bflc:marcKey` of the name, in the tag that begins with the digit `block`."""
        return marc_key(f"{block}{self.tag}{self.indicator} ", (*self.subfields, *more))


def marc_key(opening: str, subfields: Subfields) -> str:
    """Return a tag and indicators followed by subfields, as `bflc:marcKey` writes them."""
    return opening + "".join(f"${code}{text}" for code, text in subfields)


def label_of(subfields: Subfields) -> str:
    """Return the text of subfields, without their codes."""
    return " ".join(text for _, text in subfields)


def name_in(field: Field) -> NameField | None:
    """Return the name in a 600 to 602 or a 70X to 72X."""
    if not (entry := first(field, "a")):
        return None
    kind = field.tag[2] if field.tag[0] == "6" else field.tag[1]
    if kind == "0":
        return _person(field, entry)
    if kind == "2":
        qualifiers = _in_parentheses([("a", text) for text in values(field, "cfd")])
        return NameField("bf:Family", "00", "3", (("a", f"{entry} {label_of(qualifiers)}".strip()),))
    return _body(field, entry)


def title_in(field: Field, opening: str = "a") -> Subfields:
    """Return the uniform title in a 500, 604 or 605, beginning with `$t`."""
    if not (title := first(field, opening)):
        return ()
    parts = [("t", title)]
    for code, text in field.subfields:
        if code in _TITLE_CODES and clean(text):
            code = _TITLE_CODES[code]
            _punctuate(parts, "," if code in "mr" or parts[-1][0] + code in ("np", "mn", "nn") else ".")
            parts.append((code, clean(text)))
    return tuple(parts)


def identifiers_in(field: Field, record: Record) -> Subfields:
    """Return the field's `$3` as a `$0`, and an ISNI in its `$o` as a `$1`."""
    found = [("0", _authority(number, record)) for number in values(field, "3")[:1]]
    isnis = (in_scheme("isni", text[4:]) for text in values(field, "o") if text.upper().startswith("ISNI"))
    return (*found, *(("1", uri) for isni in isnis if isni and (uri := record_uri(isni))))


def _person(field: Field, entry: str) -> NameField:
    forenames = first(field, "b")
    parts = [("a", f"{entry}, {forenames}" if forenames else entry)]
    parts += [("b", numeral) for numeral in values(field, "d")]
    parts += [("q", f"({fuller.strip('()')})") for fuller in values(field, "g")]
    dates = _UNKNOWN_YEAR.sub("", first(field, "f").strip("<>() ")).strip()
    for code, text in [*(("c", text.strip("<>")) for text in values(field, "c")), ("d", dates)]:
        if text.strip("-"):
            _punctuate(parts, "" if text.startswith("(") else ",")
            parts.append((code, text))
    inverted = forenames or "," in entry or field.indicator2 == "1"
    return NameField("bf:Person", "00", "1" if inverted else "0", tuple(parts))


def _body(field: Field, entry: str) -> NameField:
    is_meeting = field.indicator1 == "1"
    parts = [("a", entry)]
    for code, text in field.subfields:
        if not (text := clean(text)):
            continue
        if code == "b":
            _punctuate(parts, ".")
            parts.append(("e" if is_meeting else "b", text))
        elif code in "cgh":
            _punctuate(parts, f" {text}" if code == "h" else f" ({text.strip('<>()')})")
    occasion = [(new, text) for old, new in ("dn", "fd", "ec") for text in values(field, old)]
    subfields = (*parts, *_in_parentheses(occasion))
    if is_meeting:
        return NameField("bf:Meeting", "11", "2", subfields)
    if field.indicator2 == "1":
        return NameField("bf:Jurisdiction", "10", "1", subfields)
    return NameField("bf:Organization", "10", "2", subfields)


def _in_parentheses(parts: list[tuple[str, str]]) -> Subfields:
    last = len(parts) - 1
    return tuple(
        (code, ("" if place else "(") + text.strip("<>() ") + (")" if place == last else " :"))
        for place, (code, text) in enumerate(parts)
    )


def _punctuate(parts: list[tuple[str, str]], mark: str) -> None:
    """End the last subfield with a mark."""
    code, text = parts[-1]
    parts[-1] = code, text.removesuffix(mark) + mark


def _authority(number: str, record: Record) -> str:
    """Return a `$3` as a URI, or with its agency's code.

    A `$3` does not say whose number it is. It is BnF's or IdRef's only in a record that is still theirs.
    """
    if "://" in number or number.startswith("("):
        return number
    origin = " ".join(field.data or "" for field in record.get_fields("001", "003", "009"))
    if re.fullmatch(r"(?:FRBNF)?1\d{7}", number) and ("FRBNF" in origin + number or "bnf.fr/ark:" in origin):
        name = f"cb{number[-8:]}"
        check = sum(place * _ARK_ALPHABET.index(character) for place, character in enumerate(name, 1))
        return f"http://data.bnf.fr/ark:/12148/{name}{_ARK_ALPHABET[check % len(_ARK_ALPHABET)]}"
    if "sudoc.fr" in origin and in_scheme("idref", number):
        return f"http://www.idref.fr/{number}"
    agencies = ["-".join(values(field, "ab")) for field in record.get_fields("801") if field.get("b")]
    return f"({re.sub(r'[():]', '', agencies[-1])}){number}" if agencies else number
