"""`catalogue.toml`, and the command that starts one."""

from pathlib import Path

import pytest

from reconcile.catalogue.consortium import Member, load_consortium

TOP, MEMBER = 'base_uri = "https://id.example.org"\n', '[[members]]\nid = "north"\nfiles = ["north/*.ttl"]\n'


@pytest.mark.parametrize(
    ("text", "complaint"),
    [
        (MEMBER, "base_uri: give a whole URI"),
        ('base_uri = "id.example.org"\n' + MEMBER, "base_uri: give a whole URI"),
        (TOP, "members: list each library"),
        (TOP + '[members]\nid = "north"', "members: list each library"),
        (TOP + "version = 3\n" + MEMBER, "version: this file is for a newer"),
        (TOP + "authorites = []\n" + MEMBER, "authorites: there is no such setting (did you mean 'authorities'?)"),
        (TOP + 'authorities = ["names.idx"]\n' + MEMBER, "authorities: there is no names.idx"),
        (TOP + 'sources = ["vaif"]\n' + MEMBER, "sources: 'vaif' is not a source"),
        (TOP + 'link = ["people"]\n' + MEMBER, "link: people: choose from"),
        (TOP + 'strictness = "very"\n' + MEMBER, "strictness: choose from"),
        (TOP + MEMBER + "sources = []", "members[north].sources: this is for the whole catalogue"),
        (TOP + MEMBER + MEMBER.replace('"north"', '"North"'), "members[2].id: another member"),
        (TOP + MEMBER.replace('"north"', '"../north"'), "members[1].id: give a short code"),
        (TOP + MEMBER + 'record_url = "https://north.example/"', "members[north].record_url: give a web address"),
        (TOP + MEMBER + 'record_url = "javascript:{id}"', "members[north].record_url: give a web address"),
        (TOP + '[[members]]\nid = "north"', "members[north].files: name the member's"),
        (TOP + MEMBER, "members[north].files: nothing matches 'north/*.ttl'"),
        (TOP + "name = North", "this is not valid TOML"),
    ],
)
def test_a_mistake_is_reported_with_its_key(cli, text, complaint):
    Path("catalogue.toml").write_text(text)
    run = cli("catalogue", "build", "--offline")
    assert run.code == 1 and run.err.startswith("Error: catalogue.toml") and complaint in run.err
    assert [path.name for path in Path().iterdir()] == ["catalogue.toml"]


def test_files_apply_by_pattern_and_then_by_number_from_the_files_own_folder():
    Path("a [b]/updates").mkdir(parents=True)
    for name in "whole.mrc", "updates/10.mrc", "updates/9.mrc":
        Path("a [b]", name).touch()
    patterns = '["whole.mrc", "updates/*.mrc", "deletions/*.mrc", "*.mrc"]'
    Path("a [b]/catalogue.toml").write_text(f'{TOP}[[members]]\nid = "north"\nfiles = {patterns}')
    consortium = load_consortium(Path("a [b]"))
    names = [file.name for file in consortium.files_of(consortium.members[0])]
    assert names == ["whole.mrc", "updates/9.mrc", "updates/10.mrc"]
    assert consortium.base_uri == "https://id.example.org/"


def test_a_record_id_stays_text_in_a_link():
    member = Member("north", "North", record_url="https://north.example/find?id={id}&view=full")
    assert member.url_of("a&b /c") == "https://north.example/find?id=a%26b%20%2Fc&view=full"


def test_init_finds_the_members_and_overwrites_nothing(cli, consortium):
    consortium.add_file("Old Town/1.ttl", consortium.record("1", "Sand, George", "Indiana"))
    Path("catalogue.toml").unlink()
    Path("notes").mkdir()
    assert cli("catalogue", "init", "--base-uri", "https://id.example.org/", "--name", 'The "Union"').code == 0
    assert consortium.build().name == 'The "Union"'
    assert consortium.holdings() == [("old-town-1", "1", "Indiana")]
    assert "exists already" in cli("catalogue", "init").err


def test_init_without_a_base_uri_asks_for_one_before_any_identifier_is_issued(cli):
    assert "set its base_uri" in cli("catalogue", "init", "union").out
    assert "base_uri: give a whole URI" in cli("catalogue", "build", "union", "--offline").err
