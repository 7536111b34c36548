"""Real replies, replayed over HTTP to the client that would get them."""

import json

import pyoxigraph
import pytest

from clustering.records import Identifier, Kind
from sources.formats import isni, mads, trees
from sources.formats.reconciliation import from_candidate, read_manifest
from sources.formats.suggestions import from_hit
from sources.formats.wikidata import from_item
from sources.identifiers import in_scheme, record_uri
from sources.services.service import KNOWN_HEADING
from tests.loopback.messages import Reply
from tests.sources.linking import heading, link, linked

# fmt: off
# The number of candidates, and one of them.
SEARCHES = {
    "loc/suggest2_names_keyword_valim.json": (17, "n2026510149", "Melo, Cimara Valim de"),
    "loc/suggest2_names_keyword_smith_50.json": (50, "nr90005751", "Smith"),
    "loc/suggest2_names_keyword_benjamin_franklin.json": (10, "n79043402", "Franklin, Benjamin, 1706-1790"),
    "loc/suggest2_names_keyword_nohit.json": (0,),
    "loc/suggest2_subjects_keyword_authority.json": (30, "sh85009789", "Authority"),
    "loc/suggest2_genreforms_keyword_folk.json": (15, "gf2014026811", "Folk songs"),
    "loc/suggest2_all_keyword_evanston.json": (1, "n00075555", "Evanston Township High School (Evanston, Ill.)"),
    "loc/suggest2_all_keyword_high_school.json": (0,),
    "loc/suggest2_all_leftanchored_franklin.json": (5, "nr2002000012", "Franklin, Benjamin, 1650-1727"),
    "loc/suggest2_hubs_keyword_melville_moby.json":
        (3, "7229f3f2-7e30-fe0a-793c-ae57f630c00e", "Melville, Herman, 1819-1891. Moby Dick"),
    "loc/suggest2_works_keyword_melville_moby.json": (0,),
    "loc/suggest2_works_keyword_nohit.json": (0,),
    "loc/suggest2_names_left_2024_use_reference.json": (4, "n2007021514", "Abbott, Karen Elizabeth, 1950-"),
    "loc/suggest2_names_left_2024_deprecated_hit.json": (2, "n2007028764", "Brannen, Sarah S."),
    "loc/suggest2_names_left_2024_single_diacritic.json": (1, "n96034971", "Díaz, Junot, 1968-"),
    "loc/suggest2_names_left_2024_many_garcia.json": (10, "n91052300", "García, Cristina"),
    "loc/suggest2_names_left_2024_nohit_initials.json": (0,),
    "viaf/search_personal_carlo_3_of_634.json": (3, "7646174414001308700008", "Farina, Carlo 1604c-1639"),
    "viaf/search_personal_stephen_benet_8.json": (8, "100260717", "Bénet, Stephen Vincent, 1898-1943"),
    "viaf/pre2025/search_nabokov_person_and_works.xml":
        (3, "176671347", "Nabokov, Vladimir Vladimirovich, 1899-1977. Lolita"),
    "viaf/pre2025/search_single_hit_arabic.xml": (1, "299037057", "Mukhliṣ, ʻAbd Allāh 1878-1947"),
    "viaf/pre2025/search_nohit.xml": (0,),
    "viaf/pre2025/search_nohit.json": (0,),
    "wikidata/wbsearchentities_nohit.json": (0,),
}
# The identifier asked for, how the label begins, the years of birth and death, and identifiers in other files.
RECORDS = {
    "loc/name_no2011087251_valim.madsrdf.rdf": ("lc:no2011087251", "Valim, Jose", "", "isni:0000000120491044"),
    "loc/name_n2017065815_ganesa.madsrdf.rdf":
        ("lc:n2017065815", "Gaṇeśa", "", "viaf:15151050109533411915 wikidata:Q1579"),
    "loc/name_n79043402_franklin.rdf":
        ("lc:n79043402", "Franklin, Benjamin", "1706 1790", "isni:0000000121339941 wikidata:Q34969"),
    "loc/name_n78095637_darwin.rdf":
        ("lc:n78095637", "Darwin, Charles", "1809 1882", "isni:0000000121251077 viaf:27063124 wikidata:Q1035"),
    "loc/name_n80115701_papps.rdf": ("lc:n80115701", "Papps, Ivy, 1947-", "", "isni:0000000082292000"),
    "loc/subject_sh85009792.madsrdf.rdf": ("lcsh:sh85009792", "Authority files", "", ""),
    "loc/subject_sh87003768_deprecated_useinstead.madsrdf.rdf": ("lcsh:sh87003768", "Gaṇeśa", "", ""),
    "loc/genreform_gf2014026342.madsrdf.rdf": ("lcgft:gf2014026342", "Folk literature", "", ""),
    "viaf/cluster_albergati_rich.json":
        ("viaf:24658555", "Albergati Capacelli", "1728 1804", "isni:0000000108796160 lc:n85017531 wikidata:Q371439"),
    "viaf/cluster_sassi_single_source.json": ("viaf:9999159477794927990009", "Sassi, Francesco", "", ""),
    "viaf/cluster_hohenlohe_long_id.json":
        ("viaf:8441159477949227990009", "Hohenlohe", "1719 1793", "wikidata:Q60710922"),
    "viaf/cluster_farina_no_birth.json": ("viaf:7646174414001308700008", "Farina, Carlo", "1639", ""),
    "viaf/cluster_leon.json":
        ("viaf:7196150325547210090003", "Léon", "1806 1881", "isni:0000000122762688 lc:no89020567 wikidata:Q1390993"),
    "viaf/webapi_sourceid_dnb_132539691.json":
        ("viaf:30701597", "Manske, Magnus", "1974", "isni:0000000022760482 wikidata:Q13520818"),
    "viaf/pre2025/cluster_corporate_aquarius.xml": ("viaf:159591140", "Aquarius", "", ""),
    "isni/sru_isn_0000000078519858_swift.xml":
        ("isni:0000000078519858", "Swift, Taylor, 1989-", "", "lc:no2007053238 viaf:88580701 wikidata:Q26876"),
    "wikidata/wbgetentities_Q6_Q42_P31_one_missing_2015.json":
        ("wikidata:Q42", "Douglas Adams", "1952 2001", "isni:0000000080456315 lc:n80076765 viaf:113230702"),
    "wikidata/wbgetentities_Q233282_person_2026.json":
        ("wikidata:Q233282", "Lyudmila", "1958", "isni:0000000368527661 lc:no2003116569 viaf:494144647704247014341"),
    "wikidata/wbgetentities_Q254220_person_isni_x_2026.json":
        ("wikidata:Q254220", "Alina Kabaeva", "1983", "isni:000000005842339X viaf:82151776797418011218"),
    "wikidata/wbgetentities_Q7747_person_large_2026.json":
        ("wikidata:Q7747", "Vladimir Putin", "1952", "isni:0000000121307085 lc:n00093163 viaf:125145970358732252841"),
    "wikidata/wbgetentities_Q14917860_person_2016.json": ("wikidata:Q14917860", "Alena Bierasniewa", "", ""),
    "wikidata/wbgetentities_batch_one_missing_2016.json": ("wikidata:Q7911407", "Valeriu Lazăr", "1968", ""),
    "wikidata/entitydata_Q1299_group.json":
        ("wikidata:Q1299", "The Beatles", "1960 1970", "isni:0000000121707484 lc:n79018119 viaf:141205608"),
    "wikidata/entitydata_Q16231742_redirected.json": ("wikidata:Q3571994", "Kangnam", "1987", ""),
    "wikidata/entitydata_Q494290_nonlatin.json": ("wikidata:Q494290", "Shin Jung-hyeon", "1938", ""),
}
# fmt: on


@pytest.fixture
def recordings(shared):
    return shared / "services" / "recordings"


@pytest.fixture
def replay(recordings, services, client):
    def open_client(name, status=200):
        service = name.partition("/")[0]
        services.replay(service, Reply((recordings / name).read_bytes(), status))
        return client(service)

    return open_client


def hits_by_number(service):
    (answer,) = service.search([KNOWN_HEADING])
    assert not answer.failure
    return {authority.identifier.value: authority for authority in answer.candidates}


@pytest.mark.parametrize("name", SEARCHES)
def test_recorded_search_gives_its_candidates(replay, name):
    count, *example = SEARCHES[name]
    candidates = hits_by_number(replay(name))
    assert len(candidates) == count
    assert not example or candidates[example[0]].label == example[1]


@pytest.mark.parametrize("name", RECORDS)
def test_recorded_record_gives_its_label_dates_and_identifiers(replay, name):
    asked, label, years, others = RECORDS[name]
    (answer,) = replay(name).fetch([identifier := Identifier(*asked.split(":"))])
    (authority,) = answer.candidates
    record = authority.record
    assert (authority.identifier, authority.label[: len(label)]) == (identifier, label)
    assert [date[:4] for key in ("births", "deaths") for date in getattr(record, key, ())] == years.split()
    cited = (each for each in record.identifiers if each.scheme in ("lc", "viaf", "isni", "wikidata"))
    assert [":".join(each) for each in cited if each != identifier] == others.split()


@pytest.mark.parametrize(
    ("name", "status", "said"),
    [
        ("loc/suggest2_empty_query_404.txt", 404, "HTTP 404"),
        ("viaf/error_403_blocked.html", 403, "blocked"),
        ("wikidata/error_maxlag.json", 200, "maxlag"),
    ],
)
def test_recorded_error_is_a_failure(replay, name, status, said):
    assert said in replay(name, status).search([KNOWN_HEADING])[0].failure


@pytest.mark.parametrize("name", ["wikidata/sparql_works_of_Q7243.json", "loc/work_1069840.json"])
def test_form_that_is_never_asked_for_is_a_failure_and_no_miss(replay, name):
    (answer,) = replay(name).search([KNOWN_HEADING])
    assert answer.failure
    assert not answer.candidates


@pytest.mark.parametrize(
    ("name", "asked"),
    [
        ("error_no_such_entity.json", "Q1"),
        ("wbgetentities_batch_one_missing_2016.json", "Q19688698"),
        ("wbgetentities_Q795052_concept_two_P244_2026.json", "Q795052"),
    ],
)
def test_item_that_is_absent_or_no_agent_is_a_miss(replay, name, asked):
    (answer,) = replay(f"wikidata/{name}").fetch([Identifier("wikidata", asked)])
    assert (answer.candidates, answer.failure) == ((), "")


@pytest.mark.parametrize(
    ("name", "asked", "items"),
    [
        ("wbsearchentities_leo_tolstoy.json", "Tolstoy, Leo", "Q7243|Q4256164|Q21160343"),
        ("wbsearchentities_miles.json", "Miles", "Q253276|Q194135|Q1930165|Q809078|Q248075"),
        ("wbsearchentities_abc.json", "ABC", "Q169889|Q286874|Q781365|Q287076|Q304330|Q1057802|Q26298"),
        ("haswbstatement_one_hit.json", "", "Q7243"),
    ],
)
def test_wikidata_hits_are_fetched_in_one_batch(recordings, services, client, name, asked, items):
    recorded = Reply((recordings / "wikidata" / name).read_bytes())
    services.alter_reply = lambda request, reply: reply if "ids" in request.query else recorded
    wikidata = client("wikidata")
    if asked:
        wikidata.search([heading(asked).record])
    else:
        wikidata.fetch([Identifier("lc", "n79068416")])
    assert [request.query["ids"] for request in services.log[1:]] == [items]


def test_lc_hits_are_marked_as_cancelled_or_brief(replay):
    cancelled, successor = hits_by_number(replay("loc/suggest2_names_left_2024_deprecated_hit.json")).values()
    assert (cancelled.deprecated, successor.deprecated, successor.partial) == (True, False, True)
    assert successor.record.variants[0].label == "Brannen, Sarah K."


def test_lc_hit_says_whether_the_name_is_undifferentiated(replay):
    hits = hits_by_number(replay("loc/suggest2_names_keyword_smith_50.json"))
    assert (hits["nr90005751"].record.undifferentiated, hits["no92025135"].record.undifferentiated) == (True, False)
    assert hits["no92025135"].record.births == ("1898-07-13",)


def test_cancelled_subject_names_a_successor_among_the_names(replay):
    loc = replay("loc/subject_sh87003768_deprecated_useinstead.madsrdf.rdf")
    (authority,) = loc.fetch([Identifier("lcsh", "sh87003768")])[0].candidates
    assert (authority.deprecated, authority.successor) == (True, ("lc", "n2017065815"))


def test_viaf_title_is_found_without_a_mark_after_the_name(replay):
    work = hits_by_number(replay("viaf/pre2025/search_nabokov_person_and_works.xml"))["183561595"].record
    assert work.titles[0].main == "Speak, memory"


@pytest.mark.parametrize(
    ("name", "text", "scheme", "value"),
    [
        ("loc/suggest2_names_keyword_benjamin_franklin.json", "Franklin, Benjamin, 1706-1790", "lc", "n79043402"),
        ("loc/suggest2_hubs_keyword_melville_moby.json", "Melville, Herman, 1819-1891. Moby Dick", "lc", "n88282472"),
        ("viaf/search_personal_stephen_benet_8.json", "Benét, Stephen Vincent, 1898-1943", "lc", "n50007691"),
        ("isni/sru_isn_0000000078519858_swift.xml", "Swift, Taylor, 1989-", "lc", "no2007053238"),
    ],
)
def test_right_candidate_is_linked_whatever_its_rank(recordings, services, name, text, scheme, value):
    recorded = Reply((recordings / name).read_bytes())
    services.alter_reply = lambda request, reply: recorded if request.query else reply
    assert linked(link(text, services=[name.partition("/")[0]])[0])[scheme] == value


def test_every_recorded_lc_hit_gives_its_uri_label_and_status(recordings):
    corpus = json.loads((recordings / "loc/suggest2_names_left_2024_corpus_988_queries.json").read_bytes())
    hits = [hit for query in corpus.values() for hit in query["matches"]["hits"]]
    read = [(record_uri(each.identifier), each.label, each.deprecated) for each in map(from_hit, hits)]
    assert len(hits) == 2061
    assert read == [(hit["uri"], (hit["aLabel"] or hit["vLabel"]).strip(), not hit["aLabel"]) for hit in hits]


def test_replies_in_forms_that_no_client_asks_for_can_be_read(recordings):
    verne, body = (
        mads.from_quads(pyoxigraph.parse(path=recordings / "loc" / name, lenient=True))
        for name in ("name_n79064013_verne_2016.jsonld", "name_n87914041_corporate_2015.jsonld")
    )
    assert verne.label == "Verne, Jules, 1828-1905"
    assert (body.identifier.value, body.record.kind) == ("n87914041", Kind.ORGANIZATION)
    for number, born in (("30701597", "1974-05-24"), ("98777888", "1948-03-31")):
        cluster = (recordings / f"viaf/cluster_{number}.rdf").read_bytes()
        assert mads.from_rdf_xml(cluster, f"http://viaf.org/viaf/{number}").record.births == (born,)
    merged = (recordings / "isni/about_0000000114448576_merged_bowie.xml-as-json.json").read_bytes()
    bowie = isni.from_tree(trees.from_json(merged))
    assert bowie.identifier.value == "0000000458257298"
    assert ("isni", "0000000114448576") in bowie.record.identifiers
    missing = json.loads((recordings / "wikidata/wbgetentities_title_missing.json").read_bytes())
    assert from_item(missing["entities"]["-1"]) is None


def test_every_isni_in_viafs_links_passes_the_check(recordings):
    lines = (recordings / "viaf/dump_links.txt").read_text(encoding="utf-8").splitlines()
    numbers = [line.partition("ISNI|")[2] for line in lines if "\tISNI|" in line]
    assert len(numbers) > 1000
    assert all(in_scheme("isni", number) for number in numbers)


def test_every_manifest_of_the_specification_gives_its_candidates_a_uri(recordings):
    examples = recordings / "reconciliation-api/0.2/examples"
    manifests = {file.stem: read_manifest(file.read_bytes()) for file in examples.glob("manifest/valid/*.json")}

    def uri(name, number):
        return record_uri(from_candidate({"id": number, "name": "A"}, manifests[name], Kind.PERSON).identifier)

    assert all(uri(name, "120333937").endswith("120333937") for name in manifests)
    assert uri("codefork-viaf", "27068555") == "http://viaf.org/viaf/27068555"
    assert uri("wikidata", "Q42") == "http://www.wikidata.org/entity/Q42"
    assert uri("getty", "ulan/500228559") == "http://vocab.getty.edu/ulan/500228559"
    batch = json.loads((examples / "reconciliation-result-batch/valid/example-full.json").read_bytes())
    first = from_candidate(batch["q1"]["result"][0], manifests["lobid-gnd"], Kind.AGENT)
    assert (first.identifier, first.record.kind, first.record.births) == (("gnd", "120333937"), "person", ("1969",))
