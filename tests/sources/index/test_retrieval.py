"""What a search, a fetch and a suggestion find."""

import pickle
from contextlib import closing

import pytest

from clustering.records import Contributor, Heading, Identifier, Kind, Title, Work
from sources.index.shortlist import MOST_NAMESAKES
from tests.sources.index import samples
from tests.sources.index.samples import agent, candidates, indexed, lc, lccn, mads_line

ADA = "Quillon, Ada Maria, 1901-1980"
WORK = f"{ADA}. Salt roads"
PERSONS = {
    ADA: ["Квиллон, Ада, 1901-1980", "Feather, Ada, 1901-1980"],
    "Brackwater, William": [],
    "Ortiz Salinas, Inés": [],
    "Zhou, Haiyan": ["周海燕"],
    "Zandt, Pieter van der": [],
    "Solny, K. L. (Karl Ludwig)": [],
    "Grünsalz, Otto": [],
    "Morski, Paweł": [],
}
BODIES = ["Saltby Harbour Commission", "Freedonia. Bureau of Tides", "Brine (Musical group)"]
SMITHS = 400


@pytest.fixture(scope="module")
def source(tmp_path_factory):
    lines = [mads_line(number, name, variants=forms) for number, (name, forms) in enumerate(PERSONS.items(), 1)]
    lines += [mads_line(number, name, "CorporateName") for number, name in enumerate(BODIES, 20)]
    lines += [mads_line(30, WORK, "NameTitle"), mads_line(31, "Reed, Bo, 1950-. Salt roads", "NameTitle"), samples.HUB]
    lines += [mads_line(year, f"Smith, John, {year}-", cites=["Poems"]) for year in range(1500, 1500 + SMITHS)]
    lines += [mads_line(3000, "Smith, John (Glaciologist)", cites=["Moraines of Patagonia, 1999"])]
    with indexed("".join(lines), folder=tmp_path_factory.mktemp("index")) as source:
        yield source


@pytest.mark.parametrize(
    ("heading", "authority"),
    [
        ("QUILLON, ADA MARIA, 1901-1980.", ADA),
        ("Quillon, Ada", ADA),
        ("Quillon, A. M.", ADA),
        ("Quillon, A.M., b. 1901", ADA),
        ("Ada Maria Quillon", ADA),
        ("Ada, Quillon", ADA),
        ("Feather, Ada", ADA),
        ("Квиллон, Ада", ADA),
        ("Quillon, Dr. Ada", ADA),
        ("Kuillon, Ada", ADA),
        ("Quilon, Ada Maria", ADA),
        ("Quillno, Ada", ADA),
        ("Brackwater, Wiliam", "Brackwater, William"),
        ("Brackwater, Villiam", "Brackwater, William"),
        ("Brackwater, Bill", "Brackwater, William"),
        ("Brackwater, William, 1950-", "Brackwater, William"),
        ("Ortiz, Ines", "Ortiz Salinas, Inés"),
        ("Salinas, Inés Ortiz", "Ortiz Salinas, Inés"),
        ("周, 海燕", "Zhou, Haiyan"),
        ("Zhou Haiyan", "Zhou, Haiyan"),
        ("Zhou, Hai-yan", "Zhou, Haiyan"),
        ("Van der Zandt, Pieter", "Zandt, Pieter van der"),
        ("Solny, Karl Ludwig", "Solny, K. L. (Karl Ludwig)"),
        ("Solny, K. L.", "Solny, K. L. (Karl Ludwig)"),
        ("Sonly, K. L.", "Solny, K. L. (Karl Ludwig)"),
        ("Gruensalz, Otto", "Grünsalz, Otto"),
        ("Morskiego, Pawła", "Morski, Paweł"),
    ],
)
def test_a_person_is_found(source, heading, authority):
    assert candidates(source, agent(heading)) == [authority]


@pytest.mark.parametrize(
    "heading", ["Quillon, Boris", "Solny, Kurt", "Nobody, Ada", "", "?", "%", "' OR 1 --", "a " * 3000]
)
def test_a_stranger_finds_nothing(source, heading):
    assert candidates(source, agent(heading, Kind.AGENT)) == []


@pytest.mark.parametrize(
    ("heading", "authority"),
    [
        ("The Saltby Harbour Commission.", BODIES[0]),
        ("Saltby Harbor Commission", BODIES[0]),
        ("Zaltby Harbour Commission", BODIES[0]),
        ("Harbour Commission, Saltby", BODIES[0]),
        ("Freedonia. Bureau of Tides (1920)", BODIES[1]),
        ("Brine", BODIES[2]),
    ],
)
def test_a_body_is_found(source, heading, authority):
    assert candidates(source, agent(heading, Kind.ORGANIZATION)) == [authority]


def test_a_work_is_found_by_its_title_and_creator(source):
    def work(title, creator):
        return Work(Kind.HUB, titles=(Title(title),), contributors=(Contributor("", creator, primary=True),))

    assert candidates(source, work("The salt roads : a novel", "Ada Quillon")) == [WORK]
    assert candidates(source, work("Routes du sel", "Quill, Ada")) == ["Quill, Ada, 1901-1980. Salt roads. French"]
    assert candidates(source, work("Salt roads", "Nobody, Ada")) == []


def test_a_date_or_a_title_singles_out_one_of_many_namesakes(source):
    assert candidates(source, agent("Smith, John, 1850-1920"))[0] == "Smith, John, 1850-"
    assert candidates(source, agent("Smith, J.", births=("1851",)))[0] == "Smith, John, 1851-"
    assert candidates(source, agent("Smith, John", titles=("Patagonia's moraines",)))[0] == "Smith, John (Glaciologist)"


def test_a_common_name_is_never_read_whole_and_the_answer_says_so(source, monkeypatch):
    rows, seen = source.store._rows, set()

    def watched(query, values=()):
        found = rows(query, values)
        seen.update(row[1] for row in found if "FROM keys" in query)
        return found

    monkeypatch.setattr(source.store, "_rows", watched)
    [common] = source.search([agent("Smith, John")])
    assert common.incomplete and len(common.candidates) <= MOST_NAMESAKES
    assert 0 < len(seen) < SMITHS / 3
    assert not source.search([agent(ADA)])[0].incomplete


def test_namesakes_are_counted(source):
    assert [source.namesakes(agent(name)) for name in ("Nobody, Ada", "Quillon, Ada")] == [0, 1]
    assert source.namesakes(agent("Smith, John")) > 100
    assert source.namesakes(agent("Brine", Kind.ORGANIZATION)) == 1


def test_suggestions_follow_what_is_typed(source):
    def suggested(text, *kinds, limit=10):
        return [authority.label for authority in source.suggest(text, kinds, limit)]

    assert suggested("quillon, a") == suggested("Ada Quil") == [ADA]
    assert suggested("salt", Kind.ORGANIZATION) == [BODIES[0]]
    assert WORK in suggested("salt r", Kind.WORK)
    assert len(suggested("smith", limit=3)) == 3
    assert suggested(" ") == []


def test_a_source_can_be_sent_to_another_process(source):
    with closing(pickle.loads(pickle.dumps(source))) as copy:
        assert candidates(copy, agent(ADA)) == [ADA]


def test_any_identifier_leads_to_the_records_that_bear_or_cite_it():
    viaf, wikidata = Identifier("viaf", "901"), Identifier("wikidata", "Q901")
    with indexed(mads_line(1, ADA), samples.VIAF_LINKS, samples.WIKIDATA) as source:
        by_lc, by_viaf, unknown = source.fetch([lc(1), viaf, lc(7)])
    assert [each.identifier for each in by_lc.candidates] == [lc(1), wikidata]
    assert {each.identifier for each in by_viaf.candidates} == {lc(1), wikidata}
    assert by_lc.candidates[0].record.identifiers == (lc(1), viaf, wikidata)
    assert not unknown.candidates and not unknown.failure


def test_a_cluster_that_unites_two_identities_gives_no_crosswalk():
    links = "".join(f"http://viaf.org/viaf/901\tLC|{lccn(number)}\n" for number in (1, 2))
    with indexed(mads_line(1, ADA), links) as source:
        [authority] = source.fetch([lc(1)])[0].candidates
    assert authority.record.identifiers == (lc(1),) and authority.record.headings == (Heading(ADA),)
