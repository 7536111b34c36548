"""Repairs what earlier systems left in a record's text, whichever form of MARC it comes in."""

from dataclasses import replace

from pymarc import Subfield

from sources.files.decoding import REPAIRED, UNREADABLE, repair_text
from sources.files.marc.character_sets import without_references
from sources.files.marc.entries import MarcEntry


def with_text_repaired(entry: MarcEntry) -> MarcEntry:
    """Return the entry with letters in place of character references and of wrongly decoded UTF-8."""
    fields = [field for field in entry.record.fields if not field.control_field]
    # No subfield holds the delimiter. Taken together they give more evidence of a wrong decoding than each alone.
    given = "\x1f".join([text for field in fields for _, text in field.subfields])
    spelled_out = without_references(given)
    repaired = repair_text(spelled_out)
    if repaired != given:
        texts = iter(repaired.split("\x1f"))
        for field in fields:
            field.subfields = [Subfield(code, next(texts)) for code, _ in field.subfields]
    remarks = [REPAIRED] * (repaired != spelled_out) + [UNREADABLE] * ("\ufffd" in repaired)
    return replace(entry, repairs=tuple(dict.fromkeys((*entry.repairs, *remarks)))) if remarks else entry
