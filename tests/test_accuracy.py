"""Holds the accuracy on the labelled sets. Raise a floor when a change raises its figure."""

import pytest

from benchmarks.accuracy import measure_cases, measure_set

FLOORS = {
    "agents-aco": (0.996, 0.945),
    "agents-yale": (0.994, 0.867),
    "instances-hathi": (0.971, 0.798),
    "instances-swissbib": (0.951, 0.77),
    "links-bodies": (0.984, 0.784),
    "links-gnd": (1.0, 0.929),
    "links-lcnaf": (0.996, 0.915),
    "links-pen": (1.0, 0.825),
    "links-scripts": (1.0, 0.866),
    "opus-aalberg": (0.996, 0.945),
    "opus-doremus": (0.991, 0.743),
    "opus-untitled": (1.0, 0.798),
    "works-gpo": (1.0, 0.974),
    "works-serials": (1.0, 0.85),
    "works-watson": (1.0, 0.964),
}
"""The least precision and recall."""


@pytest.mark.parametrize("name", FLOORS)
def test_a_labelled_set_keeps_its_precision_and_recall(name, shared):
    figures, (precision, recall) = measure_set(shared / "bench" / name).figures, FLOORS[name]
    assert figures.precision >= precision and figures.recall >= recall, figures


@pytest.mark.parametrize("folder", [".", "reported-works", "reported-names"])
@pytest.mark.parametrize("graph", ["marckeys", "matchkeys"])
def test_the_hard_cases_have_no_false_merge_and_no_missed_one(folder, graph, shared):
    result = measure_cases(shared / "cases" / folder / f"{graph}.tsv")
    assert [mistake.detail for mistake in result.mistakes] == []
    assert result.different[1] > 0 and result.same[1] > 0
