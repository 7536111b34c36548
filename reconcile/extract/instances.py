"""Reads the description of an Instance, which is one publication, into a record."""

import re

from clustering.frozen import changed
from clustering.records import ORIGINAL_SCRIPT, Element, ElementName, Instance, Title, Work, distinct
from clustering.text.calendars import in_gregorian
from reconcile.extract.descriptions import NodeDescription
from reconcile.extract.elements import read_elements
from reconcile.extract.numbers import standard_numbers
from reconcile.extract.titles import Titles
from sources.marc_keys import trim

_YEAR = re.compile(r"(?<!\d)(?:1[4-9]|20)\d\d(?!\d)")
_ANY_YEAR = re.compile(r"\d")
_NOT_PUBLICATION = frozenset({"Manufacture", "Distribution"})


def read_instance(description: NodeDescription, titles: Titles) -> Instance:
    """Return an Instance as its own node describes it."""
    provisions = description.each("provision")
    provisions = [part for part in provisions if _NOT_PUBLICATION.isdisjoint(part["types"])] or provisions
    dates = [date for part in provisions for date in part["date"]] or description["copyright"]
    years = _years(dates)
    unread = [] if years else [Element(ElementName.UNREAD_DATE, date) for date in dates if _ANY_YEAR.search(date)]
    identifiers, cancelled = standard_numbers(description)
    return Instance(
        titles=titles.proper,
        original_titles=tuple(Title(title.text) for title in titles.variant if title.remark == ORIGINAL_SCRIPT),
        identifiers=identifiers,
        cancelled=cancelled,
        editions=tuple(description["edition"]),
        publishers=distinct(trim(agent) for part in provisions for agent in part["agent"]),
        places=distinct(trim(place) for part in provisions for place in part["place"]),
        years=years,
        extents=tuple(description["extent"]),
        carriers=tuple(description["carrier"]),
        issuances=tuple(description["issuance"]),
        statements=tuple(description["statement"]),
        notes=tuple(description["note"]),
        series_numbers=tuple(description["series_number"]) or distinct(map(_number_in_series, description["series"])),
        manuscript="Manuscript" in description["types"],
        elements=distinct([*read_elements(description), *unread]),
    )


def _years(dates: list[str]) -> tuple[int, ...]:
    """Return the Gregorian years of publication. A year of another calendar may lie in two."""
    other = [date for date in dates if in_gregorian(date) != date]
    # The coded date may repeat a Hijri year without saying that it is one.
    plain = [date for date in dates if not any(date in marked for marked in other)]
    stated = distinct(int(year[0]) for date in plain if (year := _YEAR.search(date)))
    return stated or distinct(int(year) for date in other for year in _YEAR.findall(in_gregorian(date)))


def _number_in_series(statement: str) -> str:
    """Return the numbering of a series statement, where a converter has left it in that."""
    return statement.partition(" ; ")[2]


def embodying(instance: Instance, node: str, work: Work) -> Instance:
    """Add what the Instance's Work says. `works` holds the Work's node until the Works are clustered."""
    return changed(
        instance,
        works=(node,),
        contributors=work.contributors,
        languages=work.languages,
        content_types=work.content_types,
        scales=work.scales,
        manuscript=work.manuscript,
    )
