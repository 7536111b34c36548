"""Reads and writes the mnemonic text of MarcEdit and MARCMaker (`.mrk`)."""

import re
from collections.abc import Iterable, Iterator
from typing import BinaryIO

from pymarc import Field, Record

from sources.files.decoding import decode, open_lines, original_bytes
from sources.files.marc.character_sets import from_marc8, to_marc8
from sources.files.marc.entries import (
    RECORD_LIMIT,
    DamageError,
    MarcEntry,
    Rejected,
    control_field,
    data_field,
    is_control_tag,
    make_record,
)

_RESERVED = {"dollar": "$", "bsol": "\\", "lcub": "{", "rcub": "}"}
_ESCAPED = str.maketrans({character: f"{{{name}}}" for name, character in _RESERVED.items()} | {"\n": " ", "\r": " "})
# The names of the MARC-8 bytes from A1 and from E0 on; a dash stands where there is none.
_SPACING = (
    "Lstrok Ostrok Dstrok THORN AElig OElig softsign middot flat reg plusmn Ohorn Uhorn mlrhring - mllhring lstrok "
    "ostrok dstrok thorn aelig oelig hardsign inodot pound eth - ohorn uhorn - - deg scriptl phono copy sharp iquest "
    "iexcl szlig euro"
)
_COMBINING = (
    "hooka grave acute circ tilde macr breve dot uml caron ring llig rlig rcommaa dblac candra cedil ogon dotb "
    "dbldotb ringb dblunder under commab rcedil breveb ldbltil rdbltil - - commaa"
)
_BYTES = {
    name: bytes([byte])
    for start, names in ((0x1B, "esc"), (0xA1, _SPACING), (0xE0, _COMBINING))
    for byte, name in enumerate(names.split(), start)
}
_MNEMONIC = re.compile(r"\{(\w+)\}")
_ASCII_RUN = re.compile(r"[ -~]+")
_LINE = re.compile(r"=(\w{3})(?:[ \xa0]{1,2}|\t|$)(.*)", re.DOTALL)
# A field that lost its equals sign, or has something before it, is damaged: it is not the rest of the last field.
_DAMAGED_FIELD = re.compile(r"\s*(?:.{1,8}=)?\d{3}  ?[\d\\ ]{2}\$[a-z\d]")
# Where a file without a last line break was joined to another. The second may open with a byte-order mark.
_JOIN = re.compile(r"(?<=.)\x1a?\ufeff?(?==LDR(?:  ?|\t).{5}[a-z]{2})")
# A line of a file in another form or in UTF-16, which must not be taken for the rest of a field.
_OTHER_FILE = re.compile(r'[^=].*\x1e|.{0,4}(?:\0[^\0]){3}|<\?xml|<(?:\w+:)?(?:collection|record)\b|\[?\{"')
# Cataloguing clients show other signs than the dollar, and fields are pasted from them.
_OPENING_MARK = re.compile(r"[^$‡ǂ|▼\x1f]{0,2}\s*([$‡ǂ|▼\x1f])")
_LATER_MARK = re.compile(r"[\s,.:;/]([‡ǂ|▼\x1f])[a-z\d]")
_MIXED_MARKS = "with a heading or title that may have two kinds of subfield mark, of which only the first was read"


def read_mnemonic(file: BinaryIO, name: str, encoding: str | None = None) -> Iterator[MarcEntry | Rejected]:
    """Yield the records of a `.mrk` file."""
    with open_lines(file) as text:
        for number, lines in enumerate(_paragraphs(iter(lambda: text.readline(RECORD_LIMIT), "")), 1):
            raw = original_bytes("\n".join(lines))
            try:
                decoded = decode(raw, encoding)
                record = _record(decoded.text.split("\n"))
                yield MarcEntry(number, record, raw, decoded.remarks + (_MIXED_MARKS,) * _has_marks_left(record))
            except (DamageError, UnicodeError) as damage:
                yield Rejected(number, str(damage), raw)


def to_mnemonic(record: Record) -> str:
    """Return a record as mnemonic text."""
    return "\n".join(["=LDR  " + str(record.leader).replace(" ", "\\"), *map(mnemonic_field, record.fields), ""])


def mnemonic_field(field: Field) -> str:
    if field.control_field:
        return f"={field.tag}  " + (field.data or "").translate(_ESCAPED).replace(" ", "\\")
    indicators = (field.indicator1 + field.indicator2).replace(" ", "\\")
    return f"={field.tag}  {indicators}{mnemonic_subfields(field.subfields)}"


def mnemonic_subfields(subfields: Iterable[tuple[str, str]]) -> str:
    return "".join(f"${code}{text.translate(_ESCAPED)}" for code, text in subfields)


def subfield_mark(content: str) -> str:
    r"""Return the sign that opens the subfields of a field, given what follows its tag.

    >>> [subfield_mark(content) for content in ("10$aA |b B", "10|aIt costs $5", "1 Quill, Ada, ǂd 1931-2004")]
    ['$', '|', 'ǂ']
    """
    mark = _OPENING_MARK.match(content) or _LATER_MARK.search(content)
    return mark[1] if mark else "$"


def spelled_for_marc8(text: str) -> str:
    """Return text with its special letters as mnemonics.

    >>> spelled_for_marc8("Łódź")
    '{Lstrok}{acute}od{acute}z'
    """
    names = {byte[0]: f"{{{name}}}" for name, byte in _BYTES.items()}
    return to_marc8(text).decode("latin-1").translate(names)


def _paragraphs(lines: Iterable[str]) -> Iterator[list[str]]:
    """Yield the lines of each record.

    A line without a tag continues the last.
    """
    paragraph: list[str] = []
    after_blank = False
    for line in (part for whole in lines for part in (_JOIN.split(whole) if "=LDR" in whole[1:] else [whole])):
        line = line.rstrip("\n").lstrip("\ufeff\x1a")
        if not line.strip():
            after_blank = True
            continue
        line = line.lstrip() if line.lstrip().startswith("=") else line
        if paragraph and _begins_record(line, paragraph, after_blank):
            yield paragraph
            paragraph = []
        if paragraph and not line.startswith("=") and not _DAMAGED_FIELD.match(line):
            paragraph[-1] = f"{paragraph[-1].rstrip()} {line.lstrip()}"
        else:
            paragraph.append(line)
        after_blank = False
    if paragraph:
        yield paragraph


def _begins_record(line: str, paragraph: list[str], after_blank: bool) -> bool:
    """Return whether a line is a leader, an 001 after a blank line, or the start of another kind of file."""
    if line.startswith("="):
        return line.startswith(("=LDR", "=000")) or (after_blank and line[:4] == "=001" and len(paragraph) > 1)
    return paragraph[0].startswith("=") and bool(_OTHER_FILE.match(line))


def _has_marks_left(record: Record) -> bool:
    headings = (field for field in record.fields if field.tag[0] in "1267")
    return any(_LATER_MARK.search(text) for field in headings for _, text in field.subfields)


def _record(lines: Iterable[str]) -> Record:
    leader, fields = "", []
    for line in lines:
        if not (parts := _LINE.match(line)):
            raise DamageError(f"the line {line[:30]!r} does not begin with = and a tag")
        if parts[1] in ("LDR", "000"):
            leader = parts[2].replace("\\", " ")
        else:
            fields.append(_field(parts[1], parts[2]))
    return make_record(leader, fields)


def _field(tag: str, content: str) -> Field:
    if is_control_tag(tag):
        return control_field(tag, _unescaped(content.replace("\\", " ")))
    mark = subfield_mark(content)
    indicators, *parts = content.split(mark)
    subfields = [(part[0], _unescaped(part[1:])) for part in parts if part]
    if indicators[2:].strip():
        subfields.insert(0, ("a", _unescaped(indicators[2:])))
    if mark != "$":
        # A client sets its marks off with spaces.
        subfields = [(code, text.strip()) for code, text in subfields]
    return data_field(tag, indicators.replace("\\", " "), subfields)


def _unescaped(text: str) -> str:
    if "{" not in text and "&#x" not in text:
        return text
    if "&#x" in text or any(name in _BYTES or _is_accented_letter(name) for name in _MNEMONIC.findall(text)):
        text = _ASCII_RUN.sub(lambda run: from_marc8(_MNEMONIC.sub(_as_byte, run[0]).encode("latin-1")), text)
    return _MNEMONIC.sub(lambda name: _RESERVED.get(name[1], name[0]), text)


def _is_accented_letter(name: str) -> bool:
    """Such as `eacute`."""
    return _BYTES.get(name[1:], b"") >= b"\xe0"


def _as_byte(mnemonic: re.Match[str]) -> str:
    name = mnemonic[1]
    if name in _BYTES:
        return _BYTES[name].decode("latin-1")
    return _BYTES[name[1:]].decode("latin-1") + name[0] if _is_accented_letter(name) else mnemonic[0]
