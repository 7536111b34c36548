"""Training a model on stored decisions."""

import sys
from dataclasses import replace
from pathlib import Path

import pytest

from clustering.errors import InputError
from clustering.frozen import changed
from clustering.learning.evidence import Evidence
from reconcile.decisions.storage import add
from reconcile.review import edits
from reconcile.review.training import load_model
from tests.reconcile.review.sample_run import BY, FILE, LC1, run


def evidence(same):
    return Evidence("agent", ("smith j", "smith john"), 70, ("same-name", "shared-subject")[: 1 + same])


def judged(yes, no):
    many = run(smiths=[str(n) for n in range(yes + no)])
    decisions = []
    for n in range(yes + no):
        decision = (edits.link if n < yes else edits.unlink)(many, changed(many.entities[0], members=(n,)), LC1, BY)
        decisions.append(replace(decision, evidence=evidence(n < yes)))
    add(FILE, decisions)


def test_a_model_learns_which_finding_the_reviewers_trust(cli):
    pytest.importorskip("dedupe")
    judged(15, 15)
    result = cli("train")
    assert "default rules               precision    n/a  recall   0.0%" in result.out
    assert "cross-validated precision 100.0%  recall 100.0%" in result.out
    coefficients = load_model(Path("model.json")).levels["agent"]
    assert coefficients.probability(evidence(True)) > 0.9 > 0.1 > coefficients.probability(evidence(False))


def test_training_asks_for_ten_of_each(cli):
    pytest.importorskip("dedupe")
    judged(12, 9)
    result = cli("train")
    assert (result.code, Path("model.json").exists()) == (1, False)
    assert "12 yes and 9 no" in result.err


def test_without_the_extra_one_line_says_how_to_install_it(cli, monkeypatch):
    monkeypatch.setitem(sys.modules, "dedupe", None)
    assert cli("train").err == "Error: Training needs the dedupe library: pip install 'bf-reconcile[learn]'\n"


def test_a_file_of_another_sort_is_no_model():
    Path("model.json").write_bytes(b"\x80\x04\x95 a pickle")
    with pytest.raises(InputError, match=r"model\.json: the model cannot be read"):
        load_model(Path("model.json"))
