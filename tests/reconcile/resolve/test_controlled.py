"""A catalogue under authority control, and dates and scripts that need the whole run. The records are invented."""

from pathlib import Path

from reconcile import enrich
from reconcile.catalogue import build_catalogue
from tests.marc_records import book, fixed_field, needs_converter, record, save, table

pytestmark = needs_converter

TITLES = ["Bees", "Canals", "Drains", "Eels", "Ferries", "Gulls", "Hops", "Inns", "Jetties", "Kilns", "Locks", "Mills"]


def books(author, prefix=""):
    return [book(f"{prefix}{number}", title, author=author) for number, title in enumerate(TITLES)]


def entities(kind="person"):
    return {row["uri"] for row in table("mapping.csv") if row["kind"] == kind}


def test_one_whole_heading_is_one_agent_and_the_summary_suggests_it(cli):
    save("records.mrc", books("Hallett, Peter."))
    assert "--controlled" in cli("enrich", "records.mrc", "--offline", "--mapping", "mapping.csv").out
    assert len(entities()) == len(TITLES)
    assert (
        "--controlled" not in cli("enrich", "records.mrc", "--offline", "--mapping", "mapping.csv", "--controlled").out
    )
    assert len(entities()) == 1


def test_a_veto_or_another_heading_still_parts_them(cli):
    names = ["Smith, John.", "Smith, John,$d1950-", "Smith, John.$jFollower of.", "Anonymous.", "Anonymous."]
    names += ["Jones, Mary.$0(DLC)n  99000001", "Jones, Mary.$0(DLC)n  99000002"]
    save("records.mrc", [book(number, TITLES[number], author=name) for number, name in enumerate(names)])
    enrich("records.mrc", offline=True, controlled=True, mapping="mapping.csv")
    assert len(entities()) == len(names)


def test_in_a_catalogue_control_holds_within_each_member_that_has_it(cli):
    members = {"north": "true", "south": "true", "west": "false"}
    toml = 'version = 2\nbase_uri = "https://id.example.org/"\nsources = []\n'
    for name, controlled in members.items():
        save(f"{name}.mrc", [book(number, f"{name}{number}", author="Smith, John.") for number in (1, 2)])
        toml += f'[[members]]\nid = "{name}"\nfiles = ["{name}.mrc"]\ncontrolled = {controlled}\n'
    Path("catalogue.toml").write_text(toml)
    assert build_catalogue("catalogue.toml", offline=True).run.levels["agents"].entities == 4
    Path("catalogue.toml").write_text(toml.replace("false", '"no"'))
    assert "members[west].controlled: write true or false" in cli("catalogue", "build").err


def test_a_hijri_year_of_publication_meets_its_gregorian_one(cli):
    def printing(number, date):
        fields = "245  00$aMarkets of the coast", f"260    $aJiddah :$bDar al-Sahil,$c{date}", "300    $a217 p."
        return record(f"001  {number}", fixed_field(date[:4], "ara"), "100  1 $aSahili, Salim,$d1931-2002", *fields)

    save("records.mrc", [printing(0, "1985."), printing(1, "1405 H."), printing(2, "1421 H.")])
    cli("enrich", "records.mrc", "--offline", "--merge-instances", "--mapping", "mapping.csv")
    uris = {row["record"]: row["uri"] for row in table("mapping.csv") if row["kind"] == "instance"}
    assert uris["0"] == uris["1"] != uris["2"]
