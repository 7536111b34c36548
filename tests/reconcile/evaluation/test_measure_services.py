"""Measuring links against the stand-in services, whose records are synthetic."""

import json

import pytest

from tests.loopback.fixtures import running_services, services
from tests.loopback.holdings import Holding
from tests.reconcile.evaluation.catalogues import Entry, authors, lccn, person, title, write

__all__ = ["running_services", "services"]


@pytest.fixture
def measure(services, cli):
    names = [*map(person, range(11)), "Quill, Ada, 1950-"]
    services.holdings = [Holding("1001 $a" + name.replace(", 19", ",$d19"), lccn(n)) for n, name in enumerate(names)]
    write([*authors(13), Entry("Unlabelled, Una", title(99))])
    return lambda: cli("measure", "catalogue.ttl", "--source", "loc", "--json")


def test_only_labelled_names_are_looked_up(services, measure):
    links = json.loads(measure().out)["links"]
    assert (links["precision"], links["recall"]) == (1, round(11 / 12, 4))
    assert "unlabelled" not in repr(services.log).lower()


def test_a_failed_lookup_is_no_missed_link(services, measure):
    services.fail("403 page")
    run = measure()
    found = json.loads(run.out)
    assert (run.code, found["links"]["recall"], found["links"]["disagreements"]) == (3, None, 0)
    assert found["failures"] and found["agents"]["recall"] == 1
