"""An index that an earlier release made must go on answering. Add a dump here for each new format, and change none."""

import sqlite3
from contextlib import closing
from pathlib import Path

import pytest

from clustering.records import Concept, Contributor, Heading, Identifier, Kind, Work
from sources.index import open_authorities
from sources.index.building import build_index
from sources.index.store import FORMAT_VERSION
from tests.marc_records import save
from tests.sources.index.samples import agent, candidates, lc, lccn, marc_authority


@pytest.fixture(params=range(1, FORMAT_VERSION + 1))
def old_index(request):
    with closing(sqlite3.connect("old.idx")) as db:
        db.executescript(Path(__file__).with_name(f"format-{request.param}.sql").read_text("utf-8"))
    return Path("old.idx")


def test_every_kind_of_record_is_still_read_and_found(old_index):
    with closing(open_authorities(old_index, Path())) as source:
        ada, cancelled = (answer.candidates[0] for answer in source.fetch([lc(1), lc(3)]))
        assert (ada.record.kind, ada.record.citations) == (Kind.PERSON, ("Saltmarsh, 1950",))
        assert Identifier("viaf", "99990001") in ada.record.identifiers
        assert cancelled.deprecated and cancelled.successor == lc(1)
        assert candidates(source, agent("Квилл, Ада")) == ["Quill, Ada, 1901-1980"]
        assert candidates(source, agent("Harbour Press", Kind.ORGANIZATION)) == ["Harbour Press"]
        assert candidates(source, Concept(Kind.SUBJECT, "lcsh", (Heading("Salt marshes"),))) == ["Salt marshes"]
        work = Work(Kind.HUB, uniform_titles=(Heading("Saltmarsh"),), contributors=(Contributor("", "Quill, Ada"),))
        assert candidates(source, work) == [f"{ada.label}. Saltmarsh"]


def test_files_can_still_be_added(old_index):
    build_index([save("week.mrc", [marc_authority(lccn(6), "100  1 $aReed, Bo")])], old_index, base=old_index)
    with closing(open_authorities(old_index, Path())) as source:
        assert source.marc(lc(6))["100"]["a"] == "Reed, Bo"
        assert candidates(source, agent("Reed, Bo")) + candidates(source, agent("Ada Quill")) == [
            "Reed, Bo",
            "Quill, Ada, 1901-1980",
        ]
