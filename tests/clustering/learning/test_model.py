"""Applying a model to a comparison, and reading one from its file."""

import json
import pickle
import subprocess
import sys

import pytest

from clustering.differences.check import DifferenceCheck, ElementRule
from clustering.engine.linking import choose
from clustering.errors import InputError
from clustering.findings import Comparison, Finding, Thresholds
from clustering.learning.evidence import Evidence, level_of
from clustering.learning.model import Coefficients, Model, ModelCheck
from clustering.levels import CheckedRules
from clustering.records import Agent, Heading, Instance, Kind
from clustering.weights import differences, instances
from clustering.weights.engine import MODEL_ACCEPTS

SMITH = Agent(Kind.PERSON, (Heading("Smith, John"),))
MODEL = Model({"agent": Coefficients(-3, 0, 0, {"shared-subject": 8})})


class FixedRules:
    thresholds = Thresholds()

    def __init__(self, *findings):
        self.findings = findings

    def compare(self, a, b):
        return Comparison.of(self.findings)


def with_model(rules, model=MODEL):
    return CheckedRules(rules, (ModelCheck(model, rules.thresholds),))


def test_a_doubtful_pair_that_the_model_is_sure_of_is_accepted():
    rules = FixedRules(Finding("shared-subject", "shares a subject", 70))
    comparison = with_model(rules, Model.from_json(MODEL.to_json())).compare(SMITH, SMITH)
    assert rules.thresholds.accepts(comparison)
    assert comparison.findings[-1] == MODEL_ACCEPTS.weighing(30).about("99%")
    assert Evidence.of(SMITH, SMITH, comparison, accepted=True) == Evidence.of(
        SMITH, SMITH, rules.compare(SMITH, SMITH)
    )


@pytest.mark.parametrize(
    ("record", "finding"),
    [
        (SMITH, Finding("shared-subject", "shares a subject", 59)),
        (SMITH, Finding("shared-subject", "shares a subject", 100)),
        (SMITH, Finding("shared-subject", "shares a subject", 70, veto=True)),
        (SMITH, Finding("shared-subject", "shares a subject", 70, doubt=True)),
        (SMITH, Finding("same-name", "name agrees", 70)),
        (Instance(), Finding("shared-subject", "shares a subject", 70)),
    ],
)
def test_any_other_pair_is_left_to_the_rules(record, finding):
    assert with_model(FixedRules(finding)).compare(record, record).findings == (finding,)


@pytest.mark.parametrize(("bonus", "by_model"), [(40, False), (10, True)])
def test_a_model_sees_what_the_candidates_show_as_a_whole(bonus, by_model):
    class CandidateRules(FixedRules):
        def among(self, comparisons, incomplete, file_size):
            return [
                Comparison.of((*comparison.findings, Finding("shared-subject", "shares a subject", bonus)))
                for comparison in comparisons
            ]

    choice = choose(SMITH, [SMITH], with_model(CandidateRules(Finding("same-name", "name agrees", 70))))
    assert (choice.link, choice.comparisons[0].findings[-1].id == MODEL_ACCEPTS.id) == (0, by_model)


def test_rules_with_a_model_can_be_sent_to_another_process():
    from clustering.compare.concepts import ConceptRules

    assert pickle.loads(pickle.dumps(with_model(ConceptRules(Thresholds())))).thresholds == Thresholds()


def test_scoring_needs_no_dedupe():
    code = "import sys, reconcile.review.training; assert not {'dedupe', 'sklearn'} & set(sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"version": 4}, "Upgrade"),
        ({"format": "other"}, "not a bf-reconcile model"),
        ({"levels": {"agent": {"intercept": 1}}}, "cannot be read"),
        ({"threshold": float("nan")}, "cannot be read"),
        ({"threshold": 0}, "from 0.5 to 1"),
    ],
)
def test_a_bad_model_is_refused(change, message):
    with pytest.raises(InputError, match=message):
        Model.from_json(json.dumps(json.loads(MODEL.to_json()) | change))


def learnt(level="agent", **changes):
    return Model({level: Coefficients(5, 0, 0, {}, **changes)})


@pytest.mark.parametrize(
    ("record", "doubt", "harmless", "accepted"),
    [
        (SMITH, differences.ADDITION, [differences.ADDITION], True),
        (SMITH, differences.ADDITION, [differences.GENERATION], False),
        (SMITH, differences.ADDITION._replace(veto=True), [differences.ADDITION], False),
        (SMITH, differences.ATTRIBUTION, [differences.ATTRIBUTION], False),
        (Instance(), instances.WORKS_APART, [instances.WORKS_APART], False),
    ],
)
def test_only_a_doubt_that_was_learnt_as_harmless_is_overruled(record, doubt, harmless, accepted):
    model = learnt(level_of(record), harmless=tuple(finding.id for finding in harmless))
    rules = with_model(FixedRules(Finding("same-name", "same name", 120), doubt), Model.from_json(model.to_json()))
    assert rules.thresholds.accepts(rules.compare(record, record)) == accepted


@pytest.mark.parametrize(
    ("other", "changes", "accepted"),
    [
        ("Smith, John", {"least_score": 20}, True),
        ("Smyth, John", {"least_score": 20}, False),
        ("Smith, John", {"least_score": 20, "threshold": 0.999}, False),
        ("Smith, John", {"least_score": 50}, False),
        ("Smith, John", {}, False),
    ],
)
def test_a_pair_below_the_review_score_is_lifted_only_without_a_difference(other, changes, accepted):
    element = ElementRule(differences.ADDITION, lambda agent: [agent.headings[0].label], str.__eq__)
    check = DifferenceCheck((element,), Thresholds())
    checks = check, ModelCheck(learnt(**changes), Thresholds(), (check,))
    rules = CheckedRules(FixedRules(Finding("same-name", "same name", 40)), checks)
    assert rules.thresholds.accepts(rules.compare(SMITH, Agent(Kind.PERSON, (Heading(other),)))) == accepted
