"""The list for NACO work has the much-used names that had no candidate."""

from pathlib import Path

from tests.marc_records import book, needs_converter, save, table

pytestmark = needs_converter


def test_much_used_names_without_a_candidate_are_listed_once_something_was_looked_up(cli):
    uses = {
        "Brackenridge, Cosmo,$d1950-": 4,
        "Okonedo, Bertram,$d1931-": 2,
        "Anonymous": 3,
        "Quill, Ada,$d1901-1980": 3,
    }
    authors = [author for author, count in uses.items() for _ in range(count)]
    source = save("in.mrk", [book(number, f"Tale {number}", author=author) for number, author in enumerate(authors)])
    Path("names.csv").write_text('uri,label\nurn:x:1,"Quill, Ada, 1901-1980"\n')

    def listed(*options):
        assert cli("review", "export", "--naco", *options).code == 0
        return [(row["heading"], row["records"], row["decided_by"]) for row in table("naco.csv")]

    cli("enrich", source, "--offline")
    assert listed() == []
    cli("enrich", source, "--offline", "--authorities", "names.csv")
    assert listed() == [("Brackenridge, Cosmo, 1950-", "4", "")]
    assert len(listed("--min-records", 2)) == 2
