"""Holds the accuracy on the labelled sets. Raise a floor when a change raises its figure."""

import pytest

from benchmarks.accuracy import measure_cases, measure_set

FLOORS = {
    "agents-aco": (0.996, 0.901),
    "agents-yale": (0.994, 0.868),
    "instances-hathi": (0.969, 0.748),
    "instances-swissbib": (0.949, 0.658),
    "links-bodies": (0.987, 0.605),
    "links-gnd": (1.0, 0.913),
    "links-lcnaf": (0.997, 0.884),
    "links-pen": (1.0, 0.8),
    "links-scripts": (1.0, 0.775),
    "opus-aalberg": (0.996, 0.945),
    "opus-doremus": (0.857, 0.187),
    "opus-untitled": (1.0, 0.701),
    "works-gpo": (1.0, 0.974),
    "works-serials": (1.0, 0.741),
    "works-watson": (1.0, 0.961),
}
"""The least precision and recall."""


@pytest.mark.parametrize("name", FLOORS)
def test_a_labelled_set_keeps_its_precision_and_recall(name, shared):
    figures, (precision, recall) = measure_set(shared / "bench" / name).figures, FLOORS[name]
    assert figures.precision >= precision and figures.recall >= recall, figures


@pytest.mark.parametrize("folder", [".", "reported-works", "reported-names"])
@pytest.mark.parametrize("graph", ["marckeys", "matchkeys"])
def test_the_hard_cases_have_no_false_merge(folder, graph, shared):
    result = measure_cases(shared / "cases" / folder / f"{graph}.tsv")
    assert [mistake.detail for mistake in result.mistakes if mistake.kind == "should be different"] == []
    assert result.different[1] > 0
