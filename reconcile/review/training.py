"""Trains a model on the decisions, and loads one."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

from clustering.errors import InputError
from clustering.learning.learner import Quality, TrainingPair, cross_validate, fit, require_dedupe
from clustering.learning.model import Model
from reconcile.decisions.decision import Verb
from reconcile.decisions.storage import Decisions
from sources.files.opening import read_head

LEAST_OF_EACH = 10
_LARGEST_MODEL = 1 << 20


@dataclass(frozen=True, slots=True)
class LevelTraining:
    """What there was to learn from at one level. With too little, it has no `model`."""

    yes: int
    no: int
    default: Quality
    model: Quality | None


@dataclass(frozen=True, slots=True)
class Training:
    model: Model
    levels: Mapping[str, LevelTraining]


def train(decisions: Decisions) -> Training:
    """Learns from the judgments of candidates. A link that was pasted or typed in has no findings to learn from."""
    require_dedupe()
    examples = defaultdict(list)
    for decision in decisions:
        if decision.evidence:
            examples[decision.evidence.level].append(
                TrainingPair(decision.evidence, decision.verb in (Verb.SAME, Verb.LINK))
            )
    threshold = Model({}).threshold
    fitted, levels = {}, {}
    for level, judged in sorted(examples.items()):
        default = Quality.of(judged, [example.evidence.accepted for example in judged])
        yes, no = default.true, len(judged) - default.true
        enough = min(yes, no) >= LEAST_OF_EACH
        if enough:
            fitted[level] = fit(sorted(judged))
        levels[level] = LevelTraining(yes, no, default, cross_validate(judged, threshold) if enough else None)
    if not fitted:
        held = "; ".join(f"{level.yes} yes and {level.no} no on {name}s" for name, level in levels.items())
        raise InputError(
            f"{decisions.name}: training needs ten judgments of yes and ten of no on one sort of thing, and there are "
            f"{held or 'none'}. Judge more rows of the review sheet, import it, and train again."
        )
    return Training(Model(fitted), levels)


def load_model(path: Path) -> Model:
    content = read_head(path, size=_LARGEST_MODEL + 1)
    if len(content) > _LARGEST_MODEL:
        raise InputError(f"{path}: this is too large to be a model. Give the file that `bf-reconcile train` wrote.")
    return Model.from_json(content, str(path))
