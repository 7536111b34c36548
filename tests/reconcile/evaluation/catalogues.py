"""Writes invented catalogues that label themselves, as the converter would: a `$0` becomes the agent's URI."""

from dataclasses import dataclass
from itertools import product
from pathlib import Path

from tests.reconcile.records import PREFIXES

LC = "http://id.loc.gov/rwo/agents/"
_SYLLABLES = "bra", "dul", "fen", "gor", "kim", "lav", "mos", "nir", "pel", "ruz", "tav", "vek"
_WORDS = ["".join(parts).capitalize() for parts in product(_SYLLABLES, repeat=3)]


@dataclass(frozen=True)
class Entry:
    name: str
    title: str
    authority: str = ""
    oclc: str = ""
    other_format: str = ""
    """The `$w` of a 776."""
    statement: str = ""
    note: str = ""
    year: int = 1990
    serial: bool = False
    carrier: str = "nc"


def word(number):
    return _WORDS[number * 157 % len(_WORDS)]


def person(number):
    return f"{word(number)}, {word(number + 500)}, {1900 + number % 60}-"


def title(number):
    return f"{word(number + 900)} and the {word(number + 1300).lower()} of {word(number + 70)}"


def lccn(number):
    return f"n{90000000 + number}"


def authors(count, books=3):
    """Each has a `$0` and some books."""
    return [Entry(person(n), title(n * books + k), lccn(n)) for n in range(count) for k in range(books)]


def write(entries, name="catalogue.ttl"):
    Path(name).write_text(PREFIXES + "".join(_record(n, entry) for n, entry in enumerate(entries)), encoding="utf-8")
    return Path(name)


def write_authorities(numbers_and_names, name="authorities.ttl"):
    records = (
        f"<http://id.loc.gov/authorities/names/{number}> a madsrdf:Authority, madsrdf:PersonalName ; "
        f'madsrdf:authoritativeLabel "{heading}" .\n'
        for number, heading in numbers_and_names
    )
    Path(name).write_text(PREFIXES + "".join(records), encoding="utf-8")
    return Path(name)


def _record(number, entry):
    own = f"http://example.org/r{number}#"
    agent = LC + entry.authority if entry.authority else f"{own}Agent100"
    key = f"1001 $a{entry.name}" + (f"$0(DLC){entry.authority}" if entry.authority else "")
    named = f'bf:title [ a bf:Title ; bf:mainTitle "{entry.title}" ]'
    text = f"""
    <{own}Work> a bf:Work, bf:Text ; {named} ; bf:hasInstance <{own}Instance> ;
        bf:language <http://id.loc.gov/vocabulary/languages/eng> ;
        bf:adminMetadata [ bf:identifiedBy [ a bf:Local ; rdf:value "r{number}" ] ] ;
        bf:contribution [ a bf:Contribution, bf:PrimaryContribution ; bf:agent <{agent}> ] .
    <{agent}> a bf:Agent, bf:Person ; rdfs:label "{entry.name}" ; bflc:marcKey "{key}" .
    <{own}Instance> a bf:Instance ; {named} ; bf:extent [ rdfs:label "212 pages" ] ;
        bf:carrier <http://id.loc.gov/vocabulary/carriers/{entry.carrier}> ;
        bf:issuance <http://id.loc.gov/vocabulary/issuance/{"serl" if entry.serial else "mono"}> ;
        bf:provisionActivity [ a bf:Publication ; bf:date "{entry.year}" ; bflc:simpleAgent "Harbour Press" ] .
    """
    optional = {
        f'bf:identifiedBy [ a bf:OclcNumber ; rdf:value "{entry.oclc}" ]': entry.oclc,
        f'bf:responsibilityStatement "{entry.statement}"': entry.statement,
        f'bf:note [ rdfs:label "{entry.note}" ]': entry.note,
    }
    text += "".join(f"<{own}Instance> {statement} .\n" for statement, given in optional.items() if given)
    if entry.other_format:
        text += f"""
        <{own}Work> bf:otherPhysicalFormat <{own}Work776> .
        <{own}Work776> a bf:Work ; {named} ; bf:hasInstance <{own}Instance776> .
        <{own}Instance776> a bf:Instance ; {named} ;
            bf:identifiedBy [ a bf:Identifier ; rdf:value "{entry.other_format}" ] .
        """
    return text
