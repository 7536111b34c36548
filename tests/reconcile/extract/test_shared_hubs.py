"""Which titles a record takes from a Hub whose URI other records share."""

from pathlib import Path

import pytest

import reconcile
from clustering.compare.works.features import work_features
from clustering.records import Kind
from reconcile.store.workspace import load_run
from tests.marc_records import fixed_field, needs_converter, record, save

pytestmark = needs_converter

AUTHOR = "$aLindqvist, Ebba,$d1902-1977."
SHARED, RENAMED, COPIED = (f"$1http://www.wikidata.org/entity/Q88007{number}" for number in range(3))
RECORDS = {
    "original": ("swe", "Slussen", f"240  10$aSlussen{SHARED}"),
    "english": ("eng", "The lock keeper", f"240  10$aSlussen.$lEnglish{SHARED}"),
    "german": ("ger", "Die Schleuse", f"240  10$aSlussen.$lGerman{SHARED}"),
    "spanish": ("spa", "La sequía", f"240  10$aTorkan.$lSpanish{RENAMED}"),
    "omnibus": ("swe", "Tre romaner", f"700  12{AUTHOR}$tBrinnande värld{RENAMED}"),
    "mill": ("swe", "Kvarnen", f"240  10$aKvarnen{COPIED}"),
    "river": ("eng", "The river", f"240  10$aFloden.$lEnglish{COPIED}"),
}


@pytest.fixture(scope="module")
def resolution(tmp_path_factory):
    folder = Path(tmp_path_factory.mktemp("hubs"))
    records = [
        record(f"001  {id}", fixed_field("1960", language), f"100  1 {AUTHOR}", f"245  10$a{title}", field)
        for id, (language, title, field) in RECORDS.items()
    ]
    reconcile.enrich(save(folder / "records.mrc", records), offline=True, jobs=1, workspace=folder / "workspace")
    return load_run(folder / "workspace").resolution


def work_of(resolution, id):
    return next(one.record for one in resolution.mentions if one.key.record == id and one.key.kind is Kind.WORK)


@pytest.mark.parametrize(
    ("id", "titles", "translated"),
    [
        ("original", ["Slussen"], False),
        ("english", ["Slussen", "Slussen. English"], True),
        ("spanish", ["Torkan. Spanish"], True),
        ("mill", ["Kvarnen"], False),
        ("river", [], False),
    ],
)
def test_a_record_takes_only_the_titles_that_may_be_its_own(resolution, id, titles, translated):
    work = work_of(resolution, id)
    assert ([title.label for title in work.uniform_titles], work_features(work).translated) == (titles, translated)


def test_a_disputed_hub_gives_no_identifier(resolution):
    assert [id for id in RECORDS if work_of(resolution, id).identifiers] == ["original", "english", "german"]


def test_a_hub_that_an_original_shares_is_no_translation(resolution):
    hub = next(one.record for one in resolution.mentions if "Q880070>" in one.node)
    assert not work_features(hub).translated
