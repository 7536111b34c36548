"""Maps the leader, the identifiers and the coded fields."""

import re
from contextlib import suppress
from datetime import date

from pymarc import Field

from reconcile.marc.unimarc.codes import look_up
from reconcile.marc.unimarc.description import RecordNodes
from reconcile.marc.unimarc.fields import first, values
from reconcile.marc.unimarc.nodes import VOCABULARY

_EDTF = "http://id.loc.gov/datatypes/edtf"
_GENRES = "http://id.loc.gov/authorities/genreForms/"
_STATUSES = {"n": "new", "c": "changed", "d": "deleted"}
# The types of date whose second year closes a range. In the others it is a copyright date, an original's, or a day.
_RANGES = "abfgl"
_YEAR = re.compile(r"\d\d[\dX]{2}")


def leader(nodes: RecordNodes) -> None:
    """Map the record's status, its type and its bibliographic level."""
    status, form, level = list(str(nodes.record.leader)[5:8])
    if status in _STATUSES:
        nodes.administration.labelled("bf:status", "bf:Status", _STATUSES[status], f"{VOCABULARY}mstatus/{status}")
    work_class, content = look_up("type", form)
    level_class, issuance = look_up("level", level)
    for name in filter(None, (work_class, level_class, "Manuscript" if form in "bdf" else "")):
        nodes.work.link("rdf:type", f"http://id.loc.gov/ontologies/bibframe/{name}")
    if content:
        nodes.work.child("bf:content", "bf:Content", f"{VOCABULARY}contentTypes/{content}")
    if issuance:
        nodes.instance.link("bf:issuance", f"{VOCABULARY}issuance/{issuance}")


def standard_number(nodes: RecordNodes, field: Field) -> None:
    """Map an 010 to ISBNs, or an 011 to ISSNs."""
    is_isbn = field.tag == "010"
    for codes, cancelled in (("a", False), ("yz", True)):
        for number in values(field, codes):
            node = nodes.instance.child("bf:identifiedBy", "bf:Isbn" if is_isbn else "bf:Issn")
            node.text("rdf:value", number.replace("-", "") if is_isbn else number)
            node.text("bf:qualifier", *values(field, "b"))
            if cancelled:
                node.labelled("bf:status", "bf:Status", "invalid", f"{VOCABULARY}mstatus/cancinv")
    nodes.instance.text("bf:acquisitionTerms", *values(field, "d"))


def general_data(nodes: RecordNodes, field: Field) -> None:
    """Map the 100: dates, audience and language of cataloguing."""
    data = (field.get("a") or "").ljust(36)
    with suppress(ValueError):
        entered = date.fromisoformat(data[:8]).isoformat()
        nodes.administration.text("bf:date", entered, datatype="http://www.w3.org/2001/XMLSchema#date")
    if language := _language(data[22:25]):
        nodes.administration.link("bf:descriptionLanguage", language)
    for code in data[17:20]:
        audience, label = look_up("audience", code)
        nodes.work.labelled("bf:intendedAudience", "bf:IntendedAudience", label, f"{VOCABULARY}maudience/{audience}")
    start, end = (re.sub(r"\D", "X", year) for year in (data[9:13], data[13:17]))
    if _YEAR.fullmatch(start):
        if data[8] in _RANGES and _YEAR.fullmatch(end) and end != start:
            start += "/.." if end == "9999" else f"/{end}"
        nodes.publication.text("bf:date", start, datatype=_EDTF)
    if data[8] == "h" and end.isdigit():
        nodes.instance.text("bf:copyrightDate", end, datatype=_EDTF)


def languages(nodes: RecordNodes, field: Field) -> None:
    """Map the 101: the languages of the text, of an intermediate translation and of the original."""
    for language in filter(None, map(_language, values(field, "a"))):
        nodes.work.link("bf:language", language)
    for code, component in (("b", "itr"), ("c", "otx")):
        for language in filter(None, map(_language, values(field, code))):
            note = nodes.work.child("bf:note", "bf:Note").link(
                "rdf:type", f"{VOCABULARY}resourceComponents/{component}"
            )
            note.link("bf:language", language)


def countries(nodes: RecordNodes, field: Field) -> None:
    """Map the 102 to places of publication."""
    for code in map(str.upper, values(field, "a")):
        if country := look_up("country", code)[0]:
            nodes.publication.link("bf:place", f"{VOCABULARY}countries/{country}")
        elif code not in ("XX", "ZZ"):
            nodes.publication.child("bf:place", "bf:Place").text("bf:code", code).source("iso3166")


def textual_data(nodes: RecordNodes, field: Field) -> None:
    """Map the 105: illustrations, literary form and biography."""
    data = (field.get("a") or "").ljust(13)
    for code in data[:4]:
        kind, label = look_up("illustrations", code)
        nodes.work.labelled("bf:illustrativeContent", "bf:Illustration", label, f"{VOCABULARY}millus/{kind}")
    for genre, label in (look_up("literature", data[11]), look_up("biography", data[12])):
        nodes.work.labelled("bf:genreForm", "bf:GenreForm", label, _GENRES + genre)


def visual_data(nodes: RecordNodes, field: Field) -> None:
    """Map the 115 of a film or a video: its running time, colour, sound, media type and carrier."""
    data = (field.get("a") or "").ljust(20)
    # For slides and filmstrips, the length counts frames.
    if data[0] in "ac" and (minutes := re.fullmatch(r" *0*([1-9][0-9]*) *", data[1:4])):
        nodes.work.text("bf:duration", f"PT{minutes[1]}M", datatype="http://www.w3.org/2001/XMLSchema#duration")
    carrier = look_up("video_carrier", data[15]) if data[0] == "c" else look_up("projected_carrier", data[8])
    for node, predicate, kind, vocabulary, (code, label) in (
        (nodes.work, "bf:colorContent", "bf:ColorContent", "mcolor", look_up("colour", data[4])),
        (nodes.work, "bf:soundContent", "bf:SoundContent", "msoundcontent", look_up("sound", data[5])),
        (nodes.instance, "bf:media", "bf:Media", "mediaTypes", look_up("media", data[0])),
        (nodes.instance, "bf:carrier", "bf:Carrier", "carriers", carrier),
    ):
        node.labelled(predicate, kind, label, f"{VOCABULARY}{vocabulary}/{code}")


def dewey_number(nodes: RecordNodes, field: Field) -> None:
    """Map a 676 to a Dewey class number."""
    if number := first(field, "a"):
        node = nodes.work.child("bf:classification", "bf:ClassificationDdc")
        node.text("bf:classificationPortion", number.replace(" ", "")).source(first(field, "v"))


def _language(code: str) -> str | None:
    code = look_up("language", code.lower())[0] or code.lower()
    return f"{VOCABULARY}languages/{code}" if re.fullmatch("[a-z]{3}", code) else None
