"""The list of a subdivided subject's parts, where a leading part has an authority. All data is synthetic."""

from pathlib import Path

import pytest
from rdflib import URIRef

import reconcile
from tests.reconcile.records import MADS, PREFIXES
from tests.sources.index.samples import lc_uri, mads_line, write

COOKING = "sh99990002"
LEADING = mads_line("sh99990001", "Cooking--History", "ComplexSubject")
GRAPH = """:w a bf:Work ; bf:subject :s .
:s a bf:Topic ; rdfs:label "Cooking--History--20th century" ; bf:source [ bf:code "lcsh" ] ."""


@pytest.mark.parametrize(
    ("authorities", "expected"),
    [(LEADING, []), (LEADING + mads_line(COOKING, "Cooking", "Topic"), [[URIRef(lc_uri(COOKING)), None, None]])],
    ids=["leading part alone", "main term too"],
)
def test_a_list_is_added_only_if_one_of_its_parts_is_linked(authorities, expected):
    path = write(PREFIXES + GRAPH, Path("in.ttl"))
    graph = reconcile.enrich(path, authorities=write(authorities), offline=True).graph
    lists = map(graph.items, graph.objects(None, MADS.componentList))
    assert [[graph.value(part, MADS.isIdentifiedByAuthority) for part in parts] for parts in lists] == expected
