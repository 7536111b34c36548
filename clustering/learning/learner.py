"""Fits a model with dedupe's variables and classifier, and measures it on judgments that it has not seen."""

import warnings
from collections.abc import Sequence
from functools import partial
from typing import Any, NamedTuple

from clustering.errors import ReconcileError
from clustering.findings import Thresholds
from clustering.learning.doubts import doubts_of, excusable_doubts
from clustering.learning.evidence import Evidence
from clustering.learning.model import SCORE_UNIT, Coefficients, heading_distance
from clustering.learning.version_1 import sentence_for

FOLDS = 5
LEAST_OF_EACH = 10
"""A level needs so many pairs judged the same, and as many judged different."""
_REVIEW = Thresholds().review
_LEAST_HARMLESS, _HARMLESS = 3, 0.8
"""A doubt may be overruled once so many entities were one in spite of it, and this share of the pairs that had it."""


class TrainingPair(NamedTuple):
    """A pair that a reviewer or a label judged, with the answer."""

    evidence: Evidence
    same: bool
    group: int = 0
    """Equal for the pairs about one set of namesakes; 0 for a reviewer's answer."""
    closed: bool = False
    """No model may accept it, so it only shows what different things look like."""

    def sort_key(self) -> tuple[Evidence, bool]:
        """Return a key that orders pairs, and so deals them into folds, whatever the order of the decisions.

        Findings sort by their sentences in version 1, so that every release trains one model from the same judgments.
        """
        sentences = sorted(sentence_for(self.evidence.level, id) for id in self.evidence.findings)
        return self.evidence._replace(findings=tuple(sentences)), self.same


class Quality(NamedTuple):
    """How well the accepted pairs agree with the reviewers."""

    right: int
    """Pairs that were accepted, and that reviewers judged the same."""
    accepted: int
    true: int
    """Pairs that reviewers judged the same."""

    @classmethod
    def of(cls, examples: Sequence[TrainingPair], accepted: Sequence[bool]) -> "Quality":
        """Count the outcomes, given whether each example was accepted."""
        right = sum(example.same and yes for example, yes in zip(examples, accepted, strict=True))
        return cls(right, sum(accepted), sum(example.same for example in examples))

    @property
    def precision(self) -> float | None:
        """The share of accepted pairs that are right, or None if none was accepted."""
        return self.right / self.accepted if self.accepted else None

    def improves_on(self, other: "Quality") -> bool:
        """Return whether more is right, at no lower precision. Accepting nothing counts as a precision of 1."""
        return self.right > other.right and (self.precision or 0) >= (1 if other.precision is None else other.precision)

    @property
    def recall(self) -> float:
        """The share of true pairs that were accepted."""
        return self.right / self.true


def require_dedupe() -> Any:
    """Return the dedupe module, or raise an error that says how to install it."""
    try:
        with warnings.catch_warnings(action="ignore"):
            import dedupe
    except ImportError:
        raise ReconcileError("Training needs the dedupe library: pip install 'bf-reconcile[learn]'") from None
    return dedupe


def fit(examples: Sequence[TrainingPair]) -> Coefficients:
    """Fit a logistic regression to the judged pairs of one level.

    Only dedupe's classifier is trained. Its blocking is unseeded, and the rules have blocking of their own.
    """
    finding_ids = sorted({id for example in examples for id in example.evidence.findings})
    matcher = _matcher(finding_ids)
    from threadpoolctl import threadpool_limits

    pairs = [[{"heading": text, "evidence": evidence} for text in evidence.headings] for evidence, *_ in examples]
    # The tables are tiny, and threads would spend far longer waiting for each other than working.
    with threadpool_limits(1):
        matcher.classifier.fit(matcher.data_model.distances(pairs), [example.same for example in examples])
    regression = matcher.classifier.best_estimator_
    intercept, distance, score, *weights = (round(float(x), 4) for x in (*regression.intercept_, *regression.coef_[0]))
    findings = dict(zip(finding_ids, weights, strict=True))
    return Coefficients(intercept, distance, score, findings, harmless_doubts(examples))


def _matcher(finding_ids: Sequence[str]) -> Any:
    """Return an untrained matcher whose variables are the headings' distance, the score, and each finding."""
    dedupe = require_dedupe()
    heading = dedupe.variables.String("heading")
    # A distance that the default installation can also work out, so that scoring needs no dedupe.
    heading.comparator = heading_distance
    variables = [heading, dedupe.variables.Custom("evidence", _score, name="score")]
    variables += [dedupe.variables.Custom("evidence", partial(_has_finding, id), name=id) for id in finding_ids]
    matcher = dedupe.Dedupe(variables, num_cores=0)
    # The threshold is a probability, so the penalty is chosen for true probabilities rather than for F1.
    # scikit-learn 1.10 renames it from C to alpha, its inverse; the three values are the same either way.
    penalty = "alpha" if "alpha" in matcher.classifier.estimator.get_params() else "C"
    matcher.classifier.set_params(scoring="neg_log_loss", n_jobs=None, param_grid={penalty: [0.1, 1, 10]}, cv=3)
    matcher.classifier.set_params(estimator__max_iter=1000)
    return matcher


def _score(evidence: Evidence, _: Evidence) -> float:
    return evidence.score / SCORE_UNIT


def _has_finding(finding_id: str, evidence: Evidence, _: Evidence) -> float:
    return finding_id in evidence.findings


def harmless_doubts(examples: Sequence[TrainingPair]) -> tuple[str, ...]:
    """Return the findings that call for a person, but whose pairs here are nearly always one."""
    harmless = []
    asked = [each for each in examples if not each.closed and each.evidence.score >= _REVIEW]
    for id in sorted(excusable_doubts(examples[0].evidence.level)):
        having = [each for each in asked if id in each.evidence.findings]
        same = [each for each in having if each.same]
        if len({each.group or each.evidence for each in same}) >= _LEAST_HARMLESS and len(same) >= _HARMLESS * len(
            having
        ):
            harmless.append(id)
    return tuple(harmless)


def cross_validate(examples: Sequence[TrainingPair], threshold: float) -> Quality:
    """Measure the rules together with a model, judging each fold by a model fitted on the others."""
    ordered = sorted(examples, key=lambda example: (example.same, example.sort_key()))
    accepted = [example.evidence.accepted for example in ordered]
    for fold in range(FOLDS):
        coefficients = fit([example for position, example in enumerate(ordered) if position % FOLDS != fold])
        for position in range(fold, len(ordered), FOLDS):
            evidence = ordered[position].evidence
            accepted[position] |= (
                _may_accept(coefficients, evidence) and coefficients.probability(evidence) >= threshold
            )
    return Quality.of(ordered, accepted)


def count_answers(examples: Sequence[TrainingPair]) -> tuple[int, int]:
    """Return how many pairs were judged the same, and how many different."""
    yes = sum(example.same for example in examples)
    return yes, len(examples) - yes


def _may_accept(coefficients: Coefficients, evidence: Evidence) -> bool:
    if not evidence.doubted:
        return evidence.score < Thresholds().accept
    doubts = doubts_of(evidence.level).intersection(evidence.findings)
    return bool(doubts) and doubts <= set(coefficients.harmless)
