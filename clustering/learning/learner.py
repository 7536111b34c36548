"""Fits a model with dedupe's variables and classifier, and measures it on judgments that it has not seen."""

import warnings
from collections.abc import Sequence
from functools import partial
from typing import Any, NamedTuple

from clustering.errors import ReconcileError
from clustering.findings import Thresholds
from clustering.learning.evidence import Evidence
from clustering.learning.model import SCORE_UNIT, Coefficients, heading_distance

FOLDS = 5


class TrainingPair(NamedTuple):
    evidence: Evidence
    same: bool


class Quality(NamedTuple):
    right: int
    accepted: int
    true: int

    @classmethod
    def of(cls, examples: Sequence[TrainingPair], accepted: Sequence[bool]) -> "Quality":
        right = sum(example.same and yes for example, yes in zip(examples, accepted, strict=True))
        return cls(right, sum(accepted), sum(example.same for example in examples))

    @property
    def wrong(self) -> int:
        return self.accepted - self.right

    @property
    def precision(self) -> float | None:
        return self.right / self.accepted if self.accepted else None

    @property
    def recall(self) -> float:
        return self.right / self.true


def require_dedupe() -> Any:
    try:
        with warnings.catch_warnings(action="ignore"):
            import dedupe
    except ImportError:
        raise ReconcileError("Training needs the dedupe library: pip install 'bf-reconcile[learn]'") from None
    return dedupe


def fit(examples: Sequence[TrainingPair]) -> Coefficients:
    """Only dedupe's classifier is trained. Its blocking is unseeded, and the rules have blocking of their own."""
    dedupe = require_dedupe()
    from threadpoolctl import threadpool_limits

    names = sorted({name for example in examples for name in example.evidence.findings})
    heading = dedupe.variables.String("heading")
    # A distance that the default installation can also work out, so that scoring needs no dedupe.
    heading.comparator = heading_distance
    variables = [heading, dedupe.variables.Custom("evidence", _score, name="score")]
    variables += [dedupe.variables.Custom("evidence", partial(_has, name), name=name) for name in names]
    matcher = dedupe.Dedupe(variables, num_cores=0)
    pairs = [[{"heading": text, "evidence": evidence} for text in evidence.headings] for evidence, _ in examples]
    # The threshold is a probability, so the penalty is chosen for true probabilities rather than for F1.
    # scikit-learn 1.10 renames it from C to alpha, its inverse; the three values are the same either way.
    penalty = "alpha" if "alpha" in matcher.classifier.estimator.get_params() else "C"
    matcher.classifier.set_params(scoring="neg_log_loss", n_jobs=None, param_grid={penalty: [0.1, 1, 10]}, cv=3)
    matcher.classifier.set_params(estimator__max_iter=1000)
    # The tables are tiny, and threads would spend far longer waiting for each other than working.
    with threadpool_limits(1):
        matcher.classifier.fit(matcher.data_model.distances(pairs), [example.same for example in examples])
    regression = matcher.classifier.best_estimator_
    intercept, distance, score, *weights = (round(float(x), 4) for x in (*regression.intercept_, *regression.coef_[0]))
    return Coefficients(intercept, distance, score, dict(zip(names, weights, strict=True)))


def _score(evidence: Evidence, _: Evidence) -> float:
    return evidence.score / SCORE_UNIT


def _has(name: str, evidence: Evidence, _: Evidence) -> float:
    return name in evidence.findings


def cross_validate(examples: Sequence[TrainingPair], threshold: float) -> Quality:
    """What the rules accept together with a model, each fold judged by a model fitted on the others."""
    ordered = sorted(examples, key=lambda example: (example.same, example.evidence))
    accepted = [example.evidence.accepted for example in ordered]
    for fold in range(FOLDS):
        coefficients = fit([example for at, example in enumerate(ordered) if at % FOLDS != fold])
        for at in range(fold, len(ordered), FOLDS):
            evidence = ordered[at].evidence
            if not evidence.doubted and evidence.score < Thresholds().accept:
                accepted[at] |= coefficients.probability(evidence) >= threshold
    return Quality.of(ordered, accepted)
