import pytest

from clustering.compare.agents import AgentRules
from clustering.engine.merging import cluster
from clustering.pooling import SAMPLE_SIZE
from clustering.records import Kind
from tests.clustering.agents.examples import body, groups, person, verdict


@pytest.mark.parametrize(
    ("a", "b"),
    [
        ("Tranströmer, Tomas, 1931-", "Tranströmer, Tomas, 1931-2015"),
        ("Smith, John, b. 1871", "Smith, John, 1871-1944"),
        ("Villon, François, ca. 1431-ca. 1463", "Villon, François, 1431?-1463?"),
        ("Gee, Thomas, fl. 1682-1701", "Gee, Thomas, active 1682-1701"),
        ("Malory, Thomas, d. 1471", "Malory, Thomas, approximately 1415-1471"),
        ("Purcell, Daniel, 1663-1717", "Purcell, Daniel, 1664-1717"),
        ("Auden, W. H. (Wystan Hugh), 1907-1973", "Auden, Wystan Hugh, 1907-1973"),
        ("Auden, W.H., 1907-1973", "Auden, Wystan Hugh, 1907-1973"),
        ("Vonnegut, Kurt, Jr., 1922-2007", "Vonnegut, Kurt, 1922-2007"),
        ("Dvořák, Antonín, 1841-1904", "Dvorak, Antonin, 1841-1904"),
        ("Bjørnson, Bjørnstjerne", "BJORNSON, BJORNSTJERNE"),
        ("Döblin, Alfred, 1878-1957", "Doeblin, Alfred, 1878-1957"),
        ("Maupassant, Guy de, 1850-1893", "De Maupassant, Guy, 1850-1893"),
        ("Du Maurier, Daphne, 1907-1989", "DuMaurier, Daphne, 1907-1989"),
        ("Chekhov, Anton, 1860-1904", "Tschechow, Anton, 1860-1904"),
        ("Lagerlöf, Selma", "Selma Lagerlöf"),
        ("Wiesner, Quentin, illus.", "Wiesner, Quentin"),
        ("Reid, Alan (Beekeeper)", "Reid, Alan (Beekeeper)"),
        ("Gustav III, King of Sweden", "Gustav III, King of Sweden, 1746-1792"),
        ("Voltaire", "Voltaire."),
        ("Сікорський, Ярослав, 1904-1980", "СІКОРСЬКИЙ, Ярослав, 1904-"),
        ("T\ufe20S\ufe21iolkovskii, Konstantin, 1857-1935", "Tsiolkovskii, Konstantin, 1857-1935"),
        ("Różewicz, Tadeusz", "Ro\u0301z\u0307ewicz, Tadeusz"),
        ("Wałęsa, Lech, 1943-", "Walesa, Lech, 1943-"),
        ("$aSitwell,$cDame Edith,$d1887-1964", "Sitwell, Edith, 1887-1964"),
        ("Brodie, Morag (Fictitious character)", "Brodie, Morag (fiktiv gestalt)"),
        ("Oakes, Jonas, 1861- [from old catalog]", "Oakes, Jonas, 1861-1913"),
    ],
)
def test_headings_that_are_enough_to_merge(a, b):
    assert verdict(person(a), person(b)) == "merge"


@pytest.mark.parametrize(
    ("a", "b"),
    [
        ("Strauss, Johann, 1804-1849", "Strauss, Johann, 1825-1899"),
        ("Oakes, Jonas, -1850", "Oakes, Jonas, 1850-"),
        ("Oakes, Jonas, 1861-1913", "Oakes, Jonas, 1861-1942"),
        ("Oakes, Jonas, 1961-", "Oakes, Jonas, 1962-"),
        ("Oakes, Jonas, 1946 March 8-", "Oakes, Jonas, 1946 October 21-"),
        ("Oakes, Jonas, active 1682-1701", "Oakes, Jonas, active 1851-1870"),
        ("Oakes, Jonas, active 17th century", "Oakes, Jonas, 1950-"),
        ("Reid, Alan (Beekeeper)", "Reid, Alan (Tax lawyer)"),
        ("Pip (Fictitious character : Dickens)", "Pip (Fictitious character : Melville)"),
        ("Tovey, J. R. (Julian Rupert)", "Tovey, J. R. (Janet Rose)"),
        ("Tovey, John A.", "Tovey, John B."),
        ("Holmes, Oliver Wendell, Jr.", "Holmes, Oliver Wendell, Sr."),
        ("Quayle, Humphry, Mrs.", "Quayle, Humphry"),
        ("Gustav III, King of Sweden", "Gustav IV, King of Sweden"),
        ("Charles II, King of England", "Charles II, King of Spain"),
        ("Zanetti, Paolo, 1924-2001", "Zanetti, Paola, 1924-2001"),
    ],
)
def test_headings_that_cannot_be_one_person(a, b):
    assert verdict(person(a), person(b)) == "veto"


@pytest.mark.parametrize(
    ("a", "b"),
    [
        ("Smith, John", "Smith, John"),
        ("Wang, Wei", "Wang, Wei"),
        ("Tovey, J. R.", "Tovey, J. R."),
        ("Tovey, J.", "Tovey, Julian"),
        ("Twain, Mark, 1835-1910", "Clemens, Samuel, 1835-1910"),
        ("Stanley, Douglas", "Douglas, Stanley"),
        ("王伟", "王伟"),
        ("Иванов, Иван Иванович", "Иванов, Иван Иванович"),
        ("Ivanov, Ivan Ivanovich", "Ivanov, Ivan Ivanovich"),
        ("כהן, דוד", "כהן, דוד"),
        ("García López, José Luis", "García López, José Luis"),
        ("Anna (Fictitious character)", "Anna (Fictitious character)"),
        ("Jónsson, Jón", "Jónsson, Jón"),
        ("Smith, John [from old catalog]", "Smith, John [from old catalog]"),
        ("Smith, John, szerkesztő", "Smith, John, szerkesztő"),
        ("Quarrie, Ebenezer", "Quarrie, Ebenezer (Botanist)"),
        ("Quarrie, Ebenezer", "Quarrie, Ebenezer and Tabitha"),
    ],
)
def test_headings_that_are_not_enough(a, b):
    assert verdict(person(a), person(b)) in ("review", "apart")


@pytest.mark.parametrize(
    "evidence",
    [
        {"titles": ["Wading birds of the Solway"]},
        {"co_contributors": ["Aaltonen, Veikko"], "subjects": ["Peat--Drying"]},
    ],
)
def test_a_common_name_merges_on_what_the_records_share(evidence):
    assert verdict(person("Taylor, Mary", **evidence), person("Taylor, Mary", **evidence)) == "merge"


def test_a_generic_title_does_not_back_a_common_name():
    assert verdict(person("Taylor, Mary", titles=["Poems"]), person("Taylor, Mary", titles=["Poems"])) == "apart"


def test_nobody_publishes_before_birth():
    assert verdict(person("Quarrie, Ebenezer", years=[1788]), person("Quarrie, Ebenezer, 1950-")) == "veto"


def test_a_rare_name_a_lifetime_apart_goes_to_review():
    assert verdict(person("Quarrie, Ebenezer", years=[1788]), person("Quarrie, Ebenezer", years=[2019])) == "review"


def test_one_name_twice_in_a_record_is_one_agent():
    assert verdict(person("Smith, John", records=["1"]), person("Smith, John", records=["1"])) == "merge"


def test_one_record_proves_nothing_about_two_names():
    shared = {"records": ["1"], "titles": ["Wading birds of the Solway"], "co_contributors": ["Aaltonen, Veikko"]}
    assert verdict(person("Tovey, J.", **shared), person("Tovey, Julian", **shared)) == "apart"


def test_the_original_script_joins_romanisations_and_parts_homophones():
    old, new = (person(f"{name}, 1899-1966", variants=["老舍"]) for name in ("Shu, Ch'ing-ch'un", "Lao, She"))
    assert verdict(old, new) == "merge"
    assert verdict(person("Li, Jing", variants=["李静"]), person("Li, Jing", variants=["李晶"])) == "veto"


def test_a_person_is_no_firm_and_no_family():
    assert verdict(person("Chanel, Coco"), body("Coco Chanel (Firm)")) == "veto"
    assert verdict(person("Wedgwood"), body("Wedgwood", Kind.FAMILY)) == "veto"


def test_an_agent_of_unknown_kind_joins_either_kind():
    assert groups(
        person("Lagerlöf, Selma"),
        person("Lagerlöf, Selma", Kind.AGENT),
        body("Deutsche Grammophon"),
        body("Deutsche Grammophon", Kind.AGENT),
    ) == [[0, 1], [2, 3]]


@pytest.mark.parametrize(
    "names",
    [
        ("Quarrie, Ebenezer, 1871-1947", "Quarrie, Ebenezer", "Quarrie, Ebenezer, 1874-1965"),
        ("Oakes, Jonas, 1861-1913", "Oakes, Jonas, 1861-", "Oakes, Jonas, 1861-1942"),
        ("Tovey, J. R. (Julian Rupert)", "Tovey, J. R.", "Tovey, J. R. (Janet Rose)"),
    ],
)
def test_a_name_that_fits_two_namesakes_joins_neither(names):
    assert groups(*map(person, names)) == [[0], [1], [2]]


def test_a_title_shows_which_namesake_an_undated_name_is():
    title = {"titles": ["Wading birds of the Solway"]}
    agents = person("Taylor, Mary, 1952-", **title), person("Taylor, Mary", **title), person("Taylor, Mary, 1901-1968")
    assert groups(*agents) == [[0, 1], [2]]


def test_a_married_name_is_asked_about():
    names = [person("Quarrie, Tabitha, 1890-1961"), person("Oakeshott, Tabitha Quarrie, 1890-1961")]
    clustering = cluster(names, AgentRules())
    assert (len(clustering.clusters), len(clustering.doubts)) == (2, 1)


def test_a_character_is_not_the_author_of_that_name():
    character = person("Quarrie, Ebenezer (Fictitious character)")
    assert verdict(character, person("Quarrie, Ebenezer", titles=["Peat"])) != "merge"
    assert verdict(character, person("Quarrie, Ebenezer", subject_of=["Peat"])) == "merge"


@pytest.mark.parametrize(
    ("books", "year", "expected"), [(SAMPLE_SIZE, 1960, "merge"), (5, 1960, "review"), (SAMPLE_SIZE, 1985, "review")]
)
def test_one_more_book_in_the_lifetime_of_a_prolific_author_is_hers(books, year, expected):
    prolific = person("Hardy, Judith, 1900-1980", records=[f"book {number}" for number in range(books)])
    assert verdict(prolific, person("Hardy, Judith", years=[year])) == expected


def test_a_vendor_form_of_the_author_of_the_same_book_merges():
    title = {"titles": ["Wading birds of the Solway"]}
    names = "Taylor, Mary, 1952-", "Mary Taylor", "TAYLOR, MARY"
    assert groups(*(person(name, **title) for name in names)) == [[0, 1, 2]]
