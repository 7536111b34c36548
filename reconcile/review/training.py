"""Trains a model on the judgments stored in the decisions, and loads a model from its file."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

from clustering.errors import InputError
from clustering.learning.learner import (
    LEAST_OF_EACH,
    Quality,
    TrainingPair,
    count_answers,
    cross_validate,
    fit,
    require_dedupe,
)
from clustering.learning.model import Model
from reconcile.decisions.decision import Verb
from reconcile.decisions.storage import Decisions
from sources.files.opening import read_head

_LARGEST_MODEL = 1 << 20


@dataclass(frozen=True, slots=True)
class LevelTraining:
    """What there was to learn from at one level. With too little, it has no `model`."""

    pairs: Sequence[TrainingPair]
    default: Quality
    model: Quality | None


@dataclass(frozen=True, slots=True)
class Training:
    """A model of the levels at which it beats the rules, and how well it does at each level."""

    model: Model
    levels: Mapping[str, LevelTraining]


def train(decisions: Decisions) -> Training:
    """Fit a model to the judged candidates. A link that was pasted or typed in has no findings to learn from."""
    require_dedupe()
    threshold = Model({}).threshold
    fitted, levels = {}, {}
    for level, pairs in sorted(_pairs_by_level(decisions).items()):
        default = Quality.of(pairs, [pair.evidence.accepted for pair in pairs])
        with_model = cross_validate(pairs, threshold) if min(count_answers(pairs)) >= LEAST_OF_EACH else None
        if with_model and with_model.improves_on(default):
            fitted[level] = fit(sorted(pairs, key=TrainingPair.sort_key))
        levels[level] = LevelTraining(pairs, default, with_model)
    return Training(Model(fitted), levels)


def _pairs_by_level(decisions: Decisions) -> dict[str, list[TrainingPair]]:
    pairs = defaultdict(list)
    for decision in decisions:
        if decision.evidence:
            same = decision.verb in (Verb.SAME, Verb.LINK)
            pairs[decision.evidence.level].append(TrainingPair(decision.evidence, same))
    return pairs


def load_model(path: Path) -> Model:
    """Read the file that `train` wrote."""
    content = read_head(path, size=_LARGEST_MODEL + 1)
    if len(content) > _LARGEST_MODEL:
        raise InputError(f"{path}: this is too large to be a model. Give the file that `bf-reconcile train` wrote.")
    return Model.from_json(content, str(path))
