"""A consortium in the scratch folder, whose members' files a test writes."""

import csv
import shutil
from pathlib import Path

import pytest

from reconcile.catalogue import build_catalogue, open_catalogue

BASE = "https://id.example.org/"
PREFIXES = """
@prefix bf: <http://id.loc.gov/ontologies/bibframe/> .
@prefix rdf: <http://www.w3.org/1999/02/22-rdf-syntax-ns#> .
@prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> .
"""


class Consortium:
    def __init__(self):
        self.members = {}

    @staticmethod
    def record(id, author, title, *, base="http://example.org/", agent=None, admin=""):
        """A record in Turtle, shaped as the converter shapes it."""
        agent = agent or f"{base}{id}#Agent100"
        return f"""
        <{base}{id}#Work> a bf:Work ; bf:title [ a bf:Title ; bf:mainTitle "{title}" ] ;
            bf:language <http://id.loc.gov/vocabulary/languages/eng> ;
            bf:contribution [ a bf:Contribution, bf:PrimaryContribution ; bf:agent <{agent}> ] ;
            bf:adminMetadata [ bf:identifiedBy [ a bf:Local ; rdf:value "{id}" ] ; {admin} ] .
        <{agent}> a bf:Agent, bf:Person ; rdfs:label "{author}" .
        <{base}{id}#Instance> a bf:Instance ; bf:instanceOf <{base}{id}#Work> ;
            bf:title [ a bf:Title ; bf:mainTitle "{title}" ] .
        """

    def add_file(self, name, *records):
        """Write `member/file`, and list its member."""
        path = Path(name)
        path.parent.mkdir(exist_ok=True)
        path.write_text((PREFIXES if path.suffix == ".ttl" else "") + "\n".join(records), encoding="utf-8")
        self.members[path.parent.name] = f'[[members]]\nid = "{path.parent}"\nfiles = ["{path.parent}/*"]\n'
        Path("catalogue.toml").write_text(f'base_uri = "{BASE}"\nsources = []\n' + "".join(self.members.values()))

    def build(self, **options):
        self.summary = build_catalogue("catalogue.toml", offline=True, jobs=1, **options)
        self.catalogue = open_catalogue("catalogue.toml")
        return self.catalogue

    def uris(self, label=None):
        return [entity.uri for entity in self.catalogue.run.resolution.entities if label in (None, entity.label)]

    def holdings(self):
        return [(held.holding.member, held.holding.record, held.title) for held in self.catalogue.records]

    def quads(self):
        return self.catalogue.graph.read_text(encoding="utf-8")

    @staticmethod
    def table(path):
        with Path(path).open(encoding="utf-8-sig", newline="") as file:
            return list(csv.DictReader(file))


@pytest.fixture
def consortium():
    return Consortium()


@pytest.fixture
def example(examples, tmp_path, consortium):
    """The three libraries, copied to the scratch folder and not yet built."""
    ignored = shutil.ignore_patterns("registry", ".bf-reconcile", "export", "*.csv")
    shutil.copytree(examples / "catalogue", tmp_path, dirs_exist_ok=True, ignore=ignored)
    return consortium
