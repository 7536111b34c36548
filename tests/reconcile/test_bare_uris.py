"""An agent or a subject that is given by its URI alone, as editors often do."""

from pathlib import Path

from rdflib import URIRef

import reconcile
from tests.reconcile.records import BF, PREFIXES


def test_works_by_two_undescribed_agents_stay_apart_and_keep_their_agents():
    agents = [f"http://id.loc.gov/rwo/agents/n9900000{n}" for n in range(2)]
    records = (
        f""":w{n} a bf:Work ; bf:title [ bf:mainTitle "The salt marsh year" ] ; bf:subject :marshes ;
            bf:contribution [ a bf:PrimaryContribution ; bf:agent <{agent}> ] ."""
        for n, agent in enumerate(agents)
    )
    Path("in.ttl").write_text(PREFIXES + "".join(records), encoding="utf-8")
    result = reconcile.enrich("in.ttl", offline=True)
    assert result.mapping.query("kind == 'work'").uri.nunique() == 2
    assert set(result.graph.objects(None, BF.agent)) == set(map(URIRef, agents))
