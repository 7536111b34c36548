"""Fits a model with dedupe's variables and classifier, and measures it on judgments that it has not seen."""

import warnings
from collections.abc import Sequence
from functools import partial
from typing import Any, NamedTuple

from clustering.errors import ReconcileError
from clustering.findings import Thresholds
from clustering.learning.evidence import Evidence
from clustering.learning.model import SCORE_UNIT, Coefficients, heading_distance
from clustering.learning.version_1 import sentence_for

FOLDS = 5


class TrainingPair(NamedTuple):
    """A pair that a reviewer judged, with the answer."""

    evidence: Evidence
    same: bool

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
    def wrong(self) -> int:
        """The number of accepted pairs that reviewers refused."""
        return self.accepted - self.right

    @property
    def precision(self) -> float | None:
        """The share of accepted pairs that are right, or None if none was accepted."""
        return self.right / self.accepted if self.accepted else None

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

    pairs = [[{"heading": text, "evidence": evidence} for text in evidence.headings] for evidence, _ in examples]
    # The tables are tiny, and threads would spend far longer waiting for each other than working.
    with threadpool_limits(1):
        matcher.classifier.fit(matcher.data_model.distances(pairs), [example.same for example in examples])
    regression = matcher.classifier.best_estimator_
    intercept, distance, score, *weights = (round(float(x), 4) for x in (*regression.intercept_, *regression.coef_[0]))
    return Coefficients(intercept, distance, score, dict(zip(finding_ids, weights, strict=True)))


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


def cross_validate(examples: Sequence[TrainingPair], threshold: float) -> Quality:
    """Measure the rules together with a model, judging each fold by a model fitted on the others."""
    ordered = sorted(examples, key=lambda example: (example.same, example.sort_key()))
    accepted = [example.evidence.accepted for example in ordered]
    for fold in range(FOLDS):
        coefficients = fit([example for position, example in enumerate(ordered) if position % FOLDS != fold])
        for position in range(fold, len(ordered), FOLDS):
            evidence = ordered[position].evidence
            if not evidence.doubted and evidence.score < Thresholds().accept:
                accepted[position] |= coefficients.probability(evidence) >= threshold
    return Quality.of(ordered, accepted)
