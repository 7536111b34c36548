"""Tells UNIMARC from MARC 21, and bibliographic records from the rest."""

from collections.abc import Container
from enum import StrEnum

from pymarc import Record


class Flavour(StrEnum):
    MARC21 = "marc21"
    UNIMARC = "unimarc"


def flavour_by_tags(leader: str, tags: Container[str]) -> Flavour:
    """Return whether a record is MARC 21 or UNIMARC.

    The title is a 245 in MARC 21 and a 200 in UNIMARC. A record with neither is told by its leader.
    """
    if "245" in tags:
        return Flavour.MARC21
    if "200" in tags or (leader[20:23] in ("450", "45 ") and leader[23:24] == " " and "008" not in tags):
        return Flavour.UNIMARC
    return Flavour.UNIMARC if "152" in tags and leader[6:7] in ("x", "y") else Flavour.MARC21


def flavour_of(record: Record) -> Flavour:
    return flavour_by_tags(str(record.leader), {field.tag for field in record.fields})


def other_kind(record: Record, flavour: Flavour) -> str | None:
    """Return what the record is, if it is not bibliographic."""
    code = str(record.leader)[6]
    if code == "z" or (flavour is Flavour.UNIMARC and code in "xy"):
        return "an authority record"
    if code in "uvxy":
        return "a holdings record"
    return {"w": "a classification record", "q": "a community information or Hub record"}.get(code)
