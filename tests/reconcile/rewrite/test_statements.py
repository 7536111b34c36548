from clustering.findings import Comparison, Finding
from clustering.records import Agent, Concept, Identifier, Kind
from reconcile.model.resolution import Entity, Status
from reconcile.rdf.terms import term
from reconcile.rewrite.statements import AUTHORITY, link_statements, note, shared_links
from sources.outcomes import Match, Method

LC, VIAF = Identifier("lc", "n00000001"), Identifier("viaf", "12")
SAME_NAME = Comparison.of([Finding("same-name", "same name", 130)])


def entity(record, *identifiers, uri="http://example.org/a"):
    links = tuple(Match(identifier, "names.idx", Method.RULE, SAME_NAME) for identifier in identifiers)
    return Entity(uri, record.kind, "A", record, (0,), 1, Status.LINKED, links)


def objects(one, others=()):
    statements = link_statements(one, f"<{one.uri}>", shared_links([one, *others]))
    return {(predicate, value) for _, predicate, value in statements}


def test_an_agent_names_its_authority_record_and_is_the_same_as_its_cluster():
    found = objects(entity(Agent(Kind.PERSON), LC, VIAF))
    assert (AUTHORITY, "<http://id.loc.gov/authorities/names/n00000001>") in found
    assert (term("owl:sameAs"), "<http://viaf.org/viaf/12>") in found


def test_two_identities_in_one_cluster_are_not_made_the_same():
    pseudonym = entity(Agent(Kind.PERSON), VIAF, uri="http://example.org/b")
    found = objects(entity(Agent(Kind.PERSON), VIAF), [pseudonym])
    assert found == {(term("skos:closeMatch"), "<http://viaf.org/viaf/12>")}


def test_a_place_and_its_government_may_have_one_authority():
    assert shared_links([entity(Agent(Kind.JURISDICTION), LC), entity(Concept(Kind.PLACE), LC)]) == set()


def test_the_note_gives_the_authority_the_source_the_score_and_the_reasons():
    text = note(entity(Agent(Kind.PERSON), LC), None, [])
    assert text.startswith("Linked to LC n00000001 in names.idx") and "130" in text and "same name" in text
