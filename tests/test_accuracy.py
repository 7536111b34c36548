"""Holds the accuracy on the labelled sets. Raise a floor when a change raises its figure."""

import pytest

from benchmarks.accuracy import measure_cases, measure_set

FLOORS = {
    "agents-aco": (0.996, 0.901),
    "agents-yale": (0.994, 0.868),
    "instances-hathi": (0.965, 0.781),
    "instances-swissbib": (0.945, 0.831),
    "links-bodies": (0.987, 0.613),
    "links-gnd": (1.0, 0.936),
    "links-lcnaf": (0.996, 0.911),
    "links-pen": (1.0, 0.825),
    "links-scripts": (1.0, 0.797),
    "opus-aalberg": (0.996, 0.948),
    "opus-doremus": (0.857, 0.187),
    "opus-untitled": (1.0, 0.704),
    "works-gpo": (1.0, 0.981),
    "works-serials": (1.0, 0.754),
    "works-watson": (0.838, 0.962),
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
