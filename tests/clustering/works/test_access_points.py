import pytest

from clustering.compare.works import WorkRules, junk_identifiers, titles_by_identifier
from clustering.frozen import changed
from clustering.records import Contributor, Relation, VariantTitle
from tests.clustering.works.describing import AUTHOR, clustered, groups, hub, number, stub, work

RULES = WorkRules()


def authority(heading, creator=AUTHOR, **fields):
    return changed(hub(heading, Contributor("", creator, primary=True), numbers=["lc:n1"], **fields), stub=False)


@pytest.mark.parametrize(
    ("one", "other"),
    [
        ("Saltvägen.$lEnglish", "Saltvagen. English"),
        ("Saltvägen$lEngelska", "Saltvägen.$lInglés"),
        ("The salt road", "Salt road."),
        ("Poems.$kSelections", "Poems. Selections"),
    ],
)
def test_hubs_of_one_access_point_merge(one, other):
    assert groups(hub(one), hub(other)) == [[0, 1]]


@pytest.mark.parametrize(
    "other",
    [
        hub("Saltvägen.$lEnglish"),
        hub("Saltvägen.$kSelections"),
        hub("Saltvägen.$sLibretto"),
        hub("Saltvägen (Play)"),
        hub("Saltvägen.$n2"),
        hub("Saltvägen", "Okafor, Ben"),
        hub("Saltvägen", None),
        work("Saltvägen", under="Saltvägen"),
        stub("Saltvägen"),
    ],
)
def test_hub_stays_apart_from_every_other_access_point_and_from_works(other):
    assert groups(hub("Saltvägen"), other) == [[0], [1]]


def test_two_authority_records_are_two_hubs():
    assert len(groups(hub("Saltvägen", numbers=["lc:n1"]), hub("Saltvägen", numbers=["lc:n2"]))) == 2


def test_one_identifier_under_two_titles_is_a_question():
    found = clustered(hub("Saltvägen", numbers=["lc:n1"]), hub("Vinterfärjan", numbers=["lc:n1"]))
    assert (len(found.clusters), len(found.doubts)) == (2, 1)


@pytest.mark.parametrize(
    ("record", "candidate", "accepted"),
    [
        (hub("Saltvägen"), authority("Saltvägen"), True),
        (hub("Saltvägen", "Lindqvist, Maren"), authority("Saltvägen"), True),
        (hub("Salt road"), authority("Saltvägen", variant_titles=VariantTitle("The salt road")), True),
        (hub("Saltvägen"), authority("Saltvägen.$lEnglish"), False),
        (hub("Saltvägen"), authority("Saltvägen", "Lindqvist, Maren, 1850-1902"), False),
        (hub("Saltvägen"), authority("Saltvägen", "Lindqvist, Mats"), False),
        (work("Saltvägen", under="Saltvägen", numbers=["lc:n1"]), authority("Saltvägen"), False),
    ],
)
def test_only_a_hub_is_linked_and_only_to_its_access_point(record, candidate, accepted):
    assert RULES.thresholds.accepts(RULES.compare(record, candidate)) is accepted


def test_stub_of_another_format_joins_its_own_record():
    online = work("The salt road", records="r1", relations=Relation("otherphysicalformat", "Salt road"))
    assert groups(online, stub("Salt road", cited_as="otherphysicalformat", records="r1")) == [[0, 1]]


def test_stub_joins_the_work_whose_number_it_cites():
    cited = stub("Salt road", cited_as="continues", cited_numbers=number("oclc:7"), records="r2")
    assert groups(work("The salt road", numbers=["oclc:7"], records="r1"), cited) == [[0, 1]]


def test_stub_does_not_bridge_the_works_whose_numbers_it_cites():
    cited = stub("Report", None, "otheredition", cited_numbers=(number("oclc:1"), number("oclc:2")))
    found = groups(work("Report", None, numbers=["oclc:1"]), work("Report", None, numbers=["oclc:2"]), cited)
    assert not any({0, 1} <= set(group) for group in found)


def test_name_and_title_do_not_say_which_expression_is_meant():
    found = clustered(work("The salt road"), stub("The salt road"), stub("Salt road"))
    assert [one.members for one in found.clusters] == [(0,), (1, 2)]
    assert not found.doubts


def test_title_without_a_creator_does_not_say_whose_work_is_meant():
    assert len(groups(*(stub("The winter night", None, "part", records=record) for record in ("r1", "r2")))) == 2


def test_identifier_under_many_titles_is_the_authors():
    hubs = [hub(title, numbers=["lc:n1"]) for title in ("Saltvägen", "Vinterfärjan", "Ebba")]
    assert junk_identifiers(titles_by_identifier(hubs)) == {number("lc:n1")}
    assert not junk_identifiers(titles_by_identifier(hubs[:2]))


@pytest.mark.parametrize(("title", "count"), [("Harbour crime classics", 1), ("Occasional papers", 2), ("Skerry", 2)])
def test_transcribed_series_merge_only_if_distinctive(title, count):
    assert len(groups(stub(title, None, "series", records="r1"), stub(title, None, "series", records="r2"))) == count
