"""What an index keeps besides each heading: its MARC record, its former labels, and what replaced it."""

from contextlib import closing
from pathlib import Path

import pytest

from sources.index import IndexSource
from sources.index.building import build_index
from tests.marc_records import save
from tests.sources.index.samples import lc, lccn, mads_line, marc_authority, write


def name(number, heading="Quill, Ada", *fields, status="n"):
    return marc_authority(lccn(number), f"100  1 $a{heading}", *fields, status=status)


def heir(number, *taken):
    return name(number, f"Heir {number}", *(f"010    $z{lccn(old)}" for old in taken))


def added_in_turn(*files):
    index = Path("names.idx")
    for records in files:
        file = write(records) if isinstance(records, str) else save("week.xml", records)
        build_index([file], index, base=index if index.exists() else None)
    return closing(IndexSource(index))


def test_each_marc_record_is_kept_whole_until_a_newer_record_replaces_it():
    records = [name(number, f"Reed, Bo {number}", "670    $aÉté, 1950:$bt.p.", "999  9x$z") for number in range(260)]
    records.insert(0, heir(900, 901))
    with added_in_turn(records, mads_line(7, "Reed, B.")) as source:
        assert source.marc(lc(7)) is source.marc(lc(901)) is None
        assert [str(source.marc(lc(number))) for number in range(8, 260)] == list(map(str, records[9:]))


def test_former_labels_are_remembered():
    with added_in_turn([name(1)], [name(1, "Quill, Ada, 1901-")], [name(1, "Quill, Ada, 1902-")]) as source:
        assert source.fetch([lc(1)])[0].candidates[0].former == ("Quill, Ada", "Quill, Ada, 1901-")


@pytest.mark.parametrize(
    ("files", "successor", "choices"),
    [
        ([[name(1, status="d"), heir(2, 1)]], 2, []),
        ([[heir(2, 1)], [name(1, status="d")]], 2, []),
        ([[heir(2, 1)], [heir(3, 1)]], None, [2, 3]),
        ([[heir(2, 1)], [heir(3, 1, 2)]], 3, []),
        ([[heir(2, 1)], [heir(2), heir(3, 1)]], 3, []),
        ([[name(1, "Quill", f"682    $aA$0(DLC){lccn(2)}", status="x")]], 2, []),
        ([[name(1, "Quill", f"682    $aA$0(DLC){lccn(2)}$iand$aB", status="d")]], None, [2]),
        ([[name(1, "Quill", f"682    $iSee (DLC){lccn(2)} and (DLC){lccn(3)}", status="s")]], None, [2, 3]),
    ],
)
def test_a_cancelled_record_has_a_successor_only_if_there_is_just_one(files, successor, choices):
    with added_in_turn(*files) as source:
        [cancelled] = source.fetch([lc(1)])[0].candidates
    assert cancelled.deprecated
    assert (cancelled.successor, cancelled.choices) == (successor and lc(successor), tuple(map(lc, choices)))
