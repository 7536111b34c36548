"""Finding names in other scripts, and bodies as title pages word them. The records are invented."""

from contextlib import closing

import pytest

from clustering.records import Agent, Heading, Kind
from sources.index import open_authorities
from tests.marc_records import record, save

HEADINGS = {
    "n99000001": ["100  1 $aChen, Guangyi,$d1921-1990", "400  1 $a陳廣義"],
    "n99000002": ["100  1 $aZabolotskiĭ, Gerasim,$d1902-1977"],
    "n99000003": ["100  1 $aBaghdādī, Yaḥyá", "400  1 $aالبغدادي، يحيى"],
    "n99000004": ["110  2 $aUniversity of Wessex.$bKittiwake Marine Laboratory"],
    "n99000005": ["111  2 $aPeatland Drainage Symposium$n(10th :$d1987 :$cOulu, Finland)"],
}


@pytest.mark.parametrize(
    ("name", "kind", "number"),
    [
        ("陈广义", Kind.PERSON, "n99000001"),
        ("Заболоцкий, Герасим", Kind.PERSON, "n99000002"),
        ("بغدادی، یحیی", Kind.PERSON, "n99000003"),
        ("Kittiwake Marine Laboratory", Kind.ORGANIZATION, "n99000004"),
        ("10th Annual Peatland Drainage Symposium", Kind.MEETING, "n99000005"),
    ],
)
def test_the_record_is_among_the_candidates(tmp_path, name, kind, number):
    leader = "00000nz  a2200000n  4500"
    records = [record(f"001  {id}", "003  DLC", *fields, leader=leader) for id, fields in HEADINGS.items()]
    save(tmp_path / "names.mrc", records)
    with closing(open_authorities(tmp_path / "names.mrc", tmp_path)) as index:
        [answer] = index.search([Agent(kind, (Heading(name),))])
    assert [candidate.identifier.value for candidate in answer.candidates] == [number]
