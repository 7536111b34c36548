"""Holds a trained model as plain coefficients, and applies it to the pairs that the rules leave in doubt."""

import json
import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace

import msgspec
from rapidfuzz.distance import Indel

from clustering.differences.check import DifferenceCheck
from clustering.errors import InputError
from clustering.findings import Comparison, Thresholds
from clustering.learning.doubts import excusable_doubts
from clustering.learning.evidence import Evidence, level_of
from clustering.learning.version_1 import id_for
from clustering.levels import Check
from clustering.records import Record
from clustering.weights.engine import MODEL_ACCEPTS

FORMAT = "bf-reconcile model"
VERSION = 3
"""Versions 1 and 2 are still read. Neither has harmless differences, and 1 names findings by their sentences."""
SCORE_UNIT = 25
"""So many points of score count as one in the regression, which makes it comparable with a finding's 0 or 1."""


def heading_distance(a: str, b: str) -> float:
    """Return how unlike two folded headings are, from 0 to 1."""
    return Indel.normalized_distance(a, b)


@dataclass(frozen=True, slots=True)
class Coefficients:
    """A logistic regression for one level."""

    intercept: float
    heading_distance: float
    score: float
    findings: Mapping[str, float]
    """The weight of each finding, by its id."""
    harmless: tuple[str, ...] = ()
    """The findings that call for a person, but that the model may overrule."""
    least_score: int | None = None
    """The least score of a pair that it may accept; by default, that of a question."""
    threshold: float = 0
    """The least probability to accept at this level, if that is above the model's."""

    def probability(self, evidence: Evidence) -> float:
        """Return the probability that a reviewer would accept the pair."""
        of_findings = sum(self.findings.get(id, 0) for id in evidence.findings)
        log_odds = self.intercept + self.heading_distance * heading_distance(*evidence.headings)
        log_odds += self.score * evidence.score / SCORE_UNIT + of_findings
        # The logistic function, in a form that cannot overflow.
        return (1 + math.tanh(log_odds / 2)) / 2


@dataclass(frozen=True, slots=True)
class Model:
    """The content of `model.json`: a regression for each level that had enough judgments."""

    levels: Mapping[str, Coefficients]
    threshold: float = 0.9
    """The least probability that is accepted. It is high, as a false merge costs far more than a missed one."""

    def to_json(self) -> str:
        """Return the text of `model.json`."""
        return json.dumps({"format": FORMAT, "version": VERSION, **msgspec.to_builtins(self)}, indent=2) + "\n"

    @classmethod
    def from_json(cls, text: str | bytes, name: str = "The model") -> "Model":
        """Read a model of any version up to this one. `name` is what an error calls it."""
        remedy = "Make one with `bf-reconcile train`."
        try:
            content = json.loads(text.removeprefix("\ufeff") if isinstance(text, str) else text, parse_constant=str)
            if not isinstance(content, dict) or content.get("format") != FORMAT:
                raise InputError(f"{name}: this is not a bf-reconcile model. {remedy}")
            if content.get("version") not in (1, 2, VERSION):
                raise InputError(f"{name}: its version is not 1 to {VERSION}. Upgrade bf-reconcile, or train it again.")
            model = msgspec.convert(content, cls)
        except (ValueError, RecursionError, msgspec.ValidationError) as error:
            raise InputError(f"{name}: the model cannot be read ({error}). {remedy}") from None
        if not 0.5 <= model.threshold <= 1:
            raise InputError(f"{name}: the threshold is {model.threshold}. Give a probability from 0.5 to 1.")
        return model._from_version_1() if content["version"] == 1 else model

    def _from_version_1(self) -> "Model":
        """Return this model with ids in place of the sentences that version 1 stored."""
        levels = {}
        for level, coefficients in self.levels.items():
            weights = {id_for(level, sentence): weight for sentence, weight in coefficients.findings.items()}
            levels[level] = replace(coefficients, findings=weights)
        return replace(self, levels=levels)


@dataclass(frozen=True, slots=True)
class ModelCheck:
    """Lifts a doubtful pair that the model is sure of to the accepting score, and no further.

    Two such rivals therefore tie, and still go to review. A veto stands, and so does a finding that calls for a
    person, unless the model has learnt that it is harmless.
    """

    model: Model
    thresholds: Thresholds
    earlier: tuple[Check, ...] = ()
    """The level's other checks."""

    def __call__(self, a: Record, b: Record, comparison: Comparison) -> Comparison:
        coefficients = self.model.levels.get(level_of(a))
        if not coefficients or comparison.vetoed or self.thresholds.accepts(comparison):
            return comparison
        whole = comparison
        if not self.thresholds.considers(comparison):
            if not self.earlier or coefficients.least_score is None or comparison.score < coefficients.least_score:
                return comparison
            whole = with_differences(a, b, comparison, self.earlier)
        doubts = {finding.id for finding in whole.findings if finding.doubt}
        if whole.vetoed or not doubts <= excusable_doubts(level_of(a)).intersection(coefficients.harmless):
            return comparison
        probability = coefficients.probability(Evidence.of(a, b, whole))
        if probability < max(self.model.threshold, coefficients.threshold):
            return comparison
        lift = MODEL_ACCEPTS.weighing(max(0, self.thresholds.accept - whole.score)).about(f"{probability:.0%}")
        return Comparison.of([*(finding._replace(doubt=False) for finding in whole.findings), lift])


def with_differences(a: Record, b: Record, comparison: Comparison, checks: Iterable[Check]) -> Comparison:
    """Return a comparison with its unexplained differences. The rules seek none in a pair that scores too little."""
    for check in checks:
        if isinstance(check, DifferenceCheck) and not check.thresholds.considers(comparison):
            comparison = replace(check, thresholds=Thresholds(review=comparison.score))(a, b, comparison)
    return comparison
