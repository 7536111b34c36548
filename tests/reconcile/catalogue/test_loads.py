"""Members' files: whose records are whose, and how later files replace earlier ones."""

import re
from pathlib import Path

import pytest

from reconcile.read import marc_files as reading

MELVILLE, SAND = "Melville, Herman, 1819-1891", "Sand, George, 1804-1876"
LC_MELVILLE = "http://id.loc.gov/rwo/agents/n79006936"


def marc(id, title, status="n"):
    return f"=LDR  00000{status}am\\\\2200000\\\\\\450\\\n=001  {id}\n" + (f"=200  1\\$a{title}\n" if title else "")


@pytest.mark.parametrize("base", ["http://example.org/", "https://vendor.example.com/bib/"])
def test_two_members_with_the_same_001_keep_their_own_records(consortium, base):
    consortium.add_file("north/all.ttl", consortium.record("1", MELVILLE, "Poems", base=base))
    consortium.add_file("south/all.ttl", consortium.record("1", SAND, "Poems", base=base))
    catalogue = consortium.build()
    assert consortium.holdings() == [("north", "1", "Poems"), ("south", "1", "Poems")]
    assert len(catalogue.holdings) == 2
    forms = [catalogue.forms[uri] for label in (MELVILLE, SAND) for uri in consortium.uris(label)]
    assert forms == [((MELVILLE, ("north",)),), ((SAND, ("south",)),)]


def test_one_members_deletion_leaves_anothers_identical_record(consortium):
    for member in "north", "south":
        consortium.add_file(f"{member}/1.mrk", marc("1", "Indiana"), marc("2", "Lélia"))
    consortium.add_file("north/2.mrk", marc("1", "", "d"))
    consortium.build()
    assert consortium.holdings() == [("north", "2", "Lélia"), ("south", "1", "Indiana"), ("south", "2", "Lélia")]
    assert all(line.endswith("/south> .") for line in consortium.quads().splitlines() if 'Title> "Indiana' in line)


def test_a_record_seen_again_replaces_the_earlier_one_whole(consortium):
    record = consortium.record
    consortium.add_file("north/load-9.ttl", record("1", SAND, "Tipee"), record("2", MELVILLE, "Omoo"))
    consortium.add_file("north/load-10.ttl", record("1", MELVILLE, "Typee"))
    consortium.build()
    assert consortium.holdings() == [("north", "1", "Typee"), ("north", "2", "Omoo")]
    assert "Tipee" not in consortium.quads() and "Sand" not in consortium.quads()


def test_within_a_marc_file_the_last_record_with_an_001_is_kept(consortium):
    consortium.add_file(
        "north/1.mrk", marc("1", "Draft"), marc("2", "Gone"), marc("1", "Final"), marc("2", "Gone", "d")
    )
    consortium.build()
    assert consortium.holdings() == [("north", "1", "Final")]
    assert "Draft" not in consortium.quads() and "Gone" not in consortium.quads()
    assert any("2 replaced by a later record" in warning for warning in consortium.summary.run.warnings)


def test_a_deleted_record_is_withdrawn_but_not_what_others_need(consortium):
    def record(id, title, **more):
        return consortium.record(id, MELVILLE, title, agent=LC_MELVILLE, **more)

    consortium.add_file("north/1.ttl", record("1", "Typee"), record("2", "Omoo"))
    consortium.build()
    typee, author = consortium.uris("Typee") + consortium.uris(f"{MELVILLE}. Typee"), consortium.uris(MELVILLE)
    consortium.add_file("north/2.ttl", record("1", "Typee", admin="bf:status <http://id.loc.gov/vocabulary/mstatus/d>"))
    assert consortium.build().withdrawn == set(typee) and len(typee) == 2
    assert consortium.uris(MELVILLE) == author != []
    changes = consortium.table("registry/changes-0002.csv")
    assert {(row["change"], row["uri"]) for row in changes} == {("withdrawn", uri) for uri in typee}


def test_an_update_may_cite_an_agent_that_only_the_replaced_record_described(consortium):
    old, new = (
        consortium.record("1", MELVILLE, title, agent="https://north.example/a") for title in ("Tipee", "Typee")
    )
    consortium.add_file("north/1.ttl", old)
    consortium.add_file("north/2.ttl", "\n".join(line for line in new.splitlines() if MELVILLE not in line))
    consortium.build()
    assert consortium.uris(f"{MELVILLE}. Typee")


def test_every_record_may_be_withdrawn(consortium):
    consortium.add_file("north/1.mrk", marc("1", "Indiana"))
    consortium.build()
    earlier = set(consortium.uris())
    consortium.add_file("north/2.mrk", marc("1", "", "d"))
    assert consortium.build().withdrawn == earlier != set()


def test_records_without_an_001_are_all_held(consortium):
    records = (consortium.record(title, MELVILLE, title) for title in ("Typee", "Omoo"))
    consortium.add_file("north/1.ttl", *(record.replace("bf:adminMetadata", "bf:note") for record in records))
    consortium.add_file("north/2.ttl", '<urn:cited> a bf:Work ; bf:title [ bf:mainTitle "Only cited" ] .')
    consortium.add_file("south/1.mrk", *(marc("1", title).replace("=001  1\n", "") for title in ("Indiana", "Lélia")))
    consortium.build()
    held = {record: (member, title) for member, record, title in consortium.holdings()}
    assert sorted(held.values()) == [("north", "Omoo"), ("north", "Typee"), ("south", "Indiana"), ("south", "Lélia")]


def test_libraries_that_share_an_authoritys_uri_keep_their_own_forms(consortium):
    consortium.add_file("north/1.ttl", consortium.record("1", MELVILLE, "Typee", agent=LC_MELVILLE))
    consortium.add_file("south/1.ttl", consortium.record("1", "Melville, Herman", "Omoo", agent=LC_MELVILLE))
    catalogue = consortium.build()
    (uri,) = (entity.uri for entity in catalogue.run.resolution.entities if entity.kind == "person")
    assert set(catalogue.forms[uri]) == {(MELVILLE, ("north",)), ("Melville, Herman", ("south",))}
    assert f"<{uri}> <http://www.w3.org/2002/07/owl#sameAs> <{LC_MELVILLE}> ." in consortium.quads()
    assert f"\n<{LC_MELVILLE}>" not in consortium.quads()


def test_only_a_new_file_is_read_and_the_result_is_that_of_a_build_from_nothing(example, monkeypatch):
    def clusters():
        resolution = example.catalogue.run.resolution
        return [
            (entity.label, [resolution.mentions[member].keys for member in entity.members])
            for entity in resolution.entities
        ]

    update = Path("riviere/update-1.mrk")
    held_back = update.rename("update")
    example.build()
    mistyped, read, read_file = example.uris("Vingt mille lieux sous les mers"), [], reading.read_file
    tables = {path: path.stat().st_ino for path in Path(".bf-reconcile/quads").iterdir()}
    monkeypatch.setattr(
        reading, "read_file", lambda path, name, *rest: read.append(name) or read_file(path, name, *rest)
    )
    held_back.rename(update)
    example.build()
    assert [name for name in read if name.endswith(".mrk")] == ["riviere/update-1.mrk"]
    assert tables == {path: path.stat().st_ino for path in tables}
    assert example.uris("Vingt mille lieues sous les mers") == mistyped != []

    loaded_monthly = clusters(), example.holdings()
    for folder in "registry", ".bf-reconcile":
        Path(folder).rename(f"old{folder}")
    example.build()
    assert (clusters(), example.holdings()) == loaded_monthly


def test_an_empty_update_and_an_unusable_record_are_reported_and_stop_nothing(consortium):
    consortium.add_file("north/1.mrk", marc("1", "Indiana"), marc("2", "A holdings record").replace("nam", "num"))
    consortium.add_file("north/2.mrk")
    consortium.build()
    assert consortium.holdings() == [("north", "1", "Indiana")]
    assert [row["number"] for row in consortium.table("catalogue.rejects.csv")] == ["2"]
    rejected, empty = consortium.summary.run.warnings
    assert rejected.endswith("see catalogue.rejects.csv") and empty.startswith("north/2.mrk: the file is empty")


def test_a_work_and_its_instance_may_be_exported_and_replaced_apart(consortium):
    def halves(title):
        work, instance = consortium.record("1", MELVILLE, title).split("<http://example.org/1#Instance> a bf:Instance")
        admin = 'bf:adminMetadata [ bf:identifiedBy [ rdf:value "1" ] ]'
        return work, f"<http://example.org/1#Instance> a bf:Instance ; {admin}{instance}"

    consortium.add_file("north/1.ttl", halves("Taipi")[1].replace("bf:instanceOf", "rdfs:seeAlso"))
    assert [(held.title, held.work) for held in consortium.build().records] == [("Taipi", "")]

    def titles():
        (held,) = consortium.build().records
        assert held.work and held.instance
        return sorted(re.findall(r'/mainTitle> "(\w+)"', consortium.quads()))

    consortium.add_file("north/1.ttl", *halves("Tipee"))
    consortium.add_file("north/2.ttl", halves("Taipi")[1])
    assert titles() == ["Taipi", "Tipee"]
    consortium.add_file("north/3.ttl", halves("Typee")[0])
    assert titles() == ["Taipi", "Typee"]


@pytest.mark.parametrize(("update", "warned"), [("2026-02", True), ("update", False)])
def test_an_update_whose_name_comes_before_the_full_load_is_warned_of(consortium, update, warned):
    consortium.add_file("north/full.mrk", marc("1", "Tipee") + "=005  20250101120000.0\n", marc("2", "Omoo"))
    consortium.add_file(f"north/{update}.mrk", marc("1", "Typee") + "=005  20260201120000.0\n", marc("2", "Omoo"))
    consortium.build()
    older = [warning for warning in consortium.summary.run.warnings if "older version" in warning]
    assert [warning.partition(" by ")[0] for warning in older] == ["north/2026-02.mrk: 1 replaced"] * warned


def test_a_national_number_beside_the_001_is_not_taken_for_it(consortium):
    national = 'bf:identifiedBy [ a bf:Local ; rdf:value "0042" ; bf:source [ a bf:Source ; rdfs:label "DE-600" ] ]'
    consortium.add_file("north/1.ttl", consortium.record("7", MELVILLE, "Typee", admin=national))
    consortium.add_file("north/2.ttl", consortium.record("8", MELVILLE, "Omoo", admin=national))
    mentions = consortium.build().run.resolution.mentions
    assert consortium.holdings() == [("north", "7", "Typee"), ("north", "8", "Omoo")]
    assert {key.record for mention in mentions for key in mention.keys} == {"7", "8"}


@pytest.mark.parametrize("bytes_for_each_query", [0, 10_000, 10_000_000])
def test_small_files_that_are_loaded_together_still_apply_in_order(consortium, monkeypatch, bytes_for_each_query):
    monkeypatch.setattr("reconcile.catalogue.loading._BYTES_FOR_EACH_QUERY", bytes_for_each_query)
    record, agent = consortium.record, "https://north.example/sand"
    files = [record(str(number), MELVILLE, f"Tale {number}") for number in range(10)]
    files[1] = record("1", "Gone, Ann", "Withdrawn")
    files[2] = record("2", "Slip, Bert", "Draft")
    files[3] = record("3", SAND, "Indianna", agent=agent)
    files += [
        record("1", "Gone, Ann", "Withdrawn", admin='bf:status [ bf:code "d" ]'),
        record("2", MELVILLE, "Tale 2"),
        "\n".join(line for line in record("3", SAND, "Indiana", agent=agent).splitlines() if SAND not in line),
        files[4],
        files[4],
    ]
    for number, text in enumerate(files):
        consortium.add_file(f"north/{number:02}.ttl", text)
    consortium.build()
    titles = {str(number): f"Tale {number}" for number in (0, 2, *range(4, 10))} | {"3": "Indiana"}
    assert consortium.holdings() == [("north", id, title) for id, title in sorted(titles.items())]
    assert not re.search("Gone|Withdrawn|Slip|Draft|Indianna", consortium.quads())
    assert consortium.uris(f"{SAND}. Indiana")


def test_what_one_file_says_of_a_node_does_not_delete_the_record_of_another(consortium):
    admin = "<https://north.example/admin>"
    kept = consortium.record("1", SAND, "Indiana") + f"<http://example.org/1#Work> bf:adminMetadata {admin} ."
    deleted = consortium.record("2", SAND, "Lélia") + f"<http://example.org/2#Work> bf:adminMetadata {admin} ."
    consortium.add_file("north/1.ttl", kept)
    consortium.add_file("north/2.ttl", deleted, f"{admin} bf:status <http://id.loc.gov/vocabulary/mstatus/d> .")
    consortium.build()
    assert consortium.holdings() == [("north", "1", "Indiana")]
