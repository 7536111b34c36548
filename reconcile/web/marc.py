"""Finds the MARC that a record was converted from, and splits it for display."""

import re
from typing import NamedTuple
from unicodedata import bidirectional

import pyarrow.compute as pc
import pyarrow.parquet as pq

from reconcile.web.run_index import RecordId, RunIndex


class MarcField(NamedTuple):
    """One line of a MARC record."""

    tag: str
    indicators: str
    subfields: list[tuple[str, str]]
    """Each code, with its dollar sign, and its text. A control field has one, with no code."""

    @property
    def direction(self) -> str:
        """`rtl` if most of its letters are written from right to left. A link ($6) or a URI does not count."""
        text = "".join(text for code, text in self.subfields if not code[1:].isdigit())
        classes = list(map(bidirectional, text))
        return "rtl" if classes.count("R") + classes.count("AL") > classes.count("L") else "ltr"

    def direction_of(self, code: str, text: str) -> str:
        """Return the direction of one subfield. Dates and numbers have no letters to tell by, and follow the field."""
        return "auto" if code[1:].isdigit() or any(map(str.isalpha, text)) else self.direction


def fields_of(marc: str) -> list[MarcField]:
    """Return the fields of a record in mnemonic text.

    >>> [tuple(field) for field in fields_of("=001  7\\n=245  10$aA :$bb")]
    [('001', '', [('', '7')]), ('245', '10', [('$a', 'A :'), ('$b', 'b')])]
    """
    fields = []
    for tag, content in re.findall(r"^=(...)  (.*)", marc, re.MULTILINE):
        if tag == "LDR" or tag < "010":
            fields.append(MarcField(tag, "", [("", content)]))
        else:
            fields.append(MarcField(tag, content[:2], re.findall(r"(\$.|^)([^$]+|(?<=.))", content[2:])))
    return fields


def marc_of(index: RunIndex, id: RecordId) -> str:
    """Return a record's MARC as mnemonic text, or an empty string where the input was RDF."""
    if id not in index.own_work:
        return ""
    run, work = index.served.run, index.mentions[index.own_work[id]]
    wanted = (pc.field("work") == work.local_uri) | (pc.field("control_number") == id.number)
    for file in (run.manifest.inputs[number] for number in work.files):
        if file.records and (run.folder / file.records).is_file():
            rows = pq.read_table(run.folder / file.records, columns=["work", "marc"], filters=wanted).to_pylist()
            if rows:
                return str(min(reversed(rows), key=lambda row: row["work"] != work.local_uri)["marc"])
    return ""
