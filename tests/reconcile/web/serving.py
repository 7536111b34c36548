"""Makes the runs that the portal's tests serve, and sends forms as a browser would."""

import html
import re
import time
from pathlib import Path

from fastapi.testclient import TestClient

from reconcile.model.settings import Settings
from reconcile.output.files import Outputs
from reconcile.pipeline import run
from reconcile.web.access import Access
from reconcile.web.app import portal_app
from reconcile.web.portal import Portal
from reconcile.web.served import ServedFolder
from sources.progress import SILENT

HOME = "http://127.0.0.1:8000"
MELVILLE = "http://id.loc.gov/rwo/agents/n79006936"
HOSTILE = "<script>alert(1)</script>"
_ODD_RECORDS = f"""
@prefix bf: <http://id.loc.gov/ontologies/bibframe/> .
@prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> .
<http://example.org/90#Work> a bf:Work ; bf:title [ bf:mainTitle "{HOSTILE} \\" onfocus=\\"x" ] ;
    bf:contribution [ bf:agent <javascript:alert(2)> ], [ bf:agent [ a bf:Person ; rdfs:label "محفوظ، نجيب" ] ] ;
    <http://example.org/properties/500> "A property that RDF/XML cannot name" ;
    bf:count "01"^^<http://www.w3.org/2001/XMLSchema#integer> ;
    bf:adminMetadata [ bf:identifiedBy [ a bf:Local ; <http://www.w3.org/1999/02/22-rdf-syntax-ns#value> "9&0/" ] ] .
<javascript:alert(2)> a bf:Person ; rdfs:label "Dvořák, {HOSTILE}" .
"""


def enriched(folder: Path, examples: Path) -> Portal:
    """The example graph, with one record of awkward text."""
    (graph := folder / "graph.ttl").write_text((examples / "graph.ttl").read_text("utf-8") + _ODD_RECORDS, "utf-8")
    settings = Settings(
        (examples / "authorities.ttl",), offline=True, decisions=folder / "decisions.csv", workspace=folder / "space"
    )
    run([graph], settings, Outputs(folder / "out.ttl", folder / "mapping.csv", folder / "review.csv"), SILENT)
    return Portal(ServedFolder(settings.workspace))


def client_of(portal: Portal, access: Access | None = None, seconds: float = 60) -> TestClient:
    return visitor(portal_app(portal, access or Access(), seconds))


def visitor(app) -> TestClient:
    return TestClient(app, base_url=HOME, headers={"Accept": "text/html"})


def fields_of(page) -> dict[str, str]:
    found = re.findall(r'<input type="hidden" name="([\w-]+)" value="([^"]*)"', page.text)
    return {name: html.unescape(value) for name, value in found}


def send(client, page, **fields):
    """Post a page's hidden fields back to it, with these."""
    hidden = {name: value for name, value in fields_of(page).items() if name != "undo"}
    return client.post(page.url.path, data=hidden | fields, headers={"Origin": HOME})


def apply(client, portal: Portal):
    send(client, client.get("/decisions"), apply="yes")
    while portal.step:
        time.sleep(0.05)
    return client.get("/decisions")


def uri_of(client, words: str, **facets) -> str:
    return client.get("/api/search", params={"q": words, **facets}).json()["results"][0]["uri"]
