"""Findings keep the ids under which models, decisions and sheets have stored them."""

import pkgutil
from collections import defaultdict
from importlib import import_module

import pytest

from clustering import weights
from clustering.findings import Finding
from clustering.learning.version_1 import finding_ids, id_for

MODULE_OF_LEVEL = {"agent": "agents", "work": "works", "instance": "instances", "concept": "concepts"}
AT_EVERY_LEVEL = ("engine", "links", "differences", "opuses")
RETIRED = {("agent", "spirit"), ("work", "subtitle-unconfirmed")}
"""The level and id of each finding that has been removed. No other finding may take its id."""


def findings_at(level):
    modules = (import_module(f"clustering.weights.{name}") for name in (MODULE_OF_LEVEL[level], *AT_EVERY_LEVEL))
    return [value for module in modules for value in vars(module).values() if isinstance(value, Finding)]


def test_every_module_of_weights_is_checked():
    modules = {module.name for module in pkgutil.iter_modules(weights.__path__)}
    assert modules == {*MODULE_OF_LEVEL.values(), *AT_EVERY_LEVEL}


@pytest.mark.parametrize("level", MODULE_OF_LEVEL)
def test_no_two_findings_of_a_level_share_an_id(level):
    # One finding may be declared with two weights, as "same name" is for persons and for bodies.
    sentences = defaultdict(set)
    for finding in findings_at(level):
        sentences[finding.id].add(finding.sentence)
    assert {id: shared for id, shared in sentences.items() if len(shared) > 1} == {}


@pytest.mark.parametrize("level", MODULE_OF_LEVEL)
def test_every_id_of_version_1_still_exists_or_is_retired(level):
    current = {finding.id for finding in findings_at(level)}
    retired = {id for retired_level, id in RETIRED if retired_level == level}
    assert set(finding_ids(level).values()) - current <= retired
    assert current.isdisjoint(retired)


def test_the_table_of_version_1_is_complete():
    sizes = {level: len(set(finding_ids(level).values())) for level in MODULE_OF_LEVEL}
    assert sizes == {"agent": 122, "work": 110, "instance": 74, "concept": 28}


def test_a_sentence_is_read_by_its_level():
    assert id_for("instance", "same title") == "same-title"
    assert id_for("agent", "same title") == "same title"
    assert id_for("concept", "identifiers disagree") == "disagrees"
