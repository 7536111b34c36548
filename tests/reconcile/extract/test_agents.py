from rdflib import RDF, URIRef

from reconcile import enrich
from tests.reconcile.records import BF, Book, catalogue


def test_a_person_under_the_indicator_for_a_family_is_still_that_person():
    names = "$aQuarrie, Edith,$d1871-1947", "$aQuarrie, Edith,$d1871-", "$aQuarrie family"
    graph = catalogue([Book(name, f"Peat {number}", dialect="marc keys") for number, name in enumerate(names)])
    for number in 1, 2:
        agent = URIRef(f"http://example.org/r{number}#Agent100")
        graph.remove((agent, RDF.type, BF.Person))
        graph.add((agent, RDF.type, BF.Family))
    agents = enrich(graph, offline=True).mapping.query("kind in ('person', 'family')").sort_values("local_uri")
    assert list(agents["kind"]) == ["person", "person", "family"]
    assert agents["uri"].nunique() == 2
