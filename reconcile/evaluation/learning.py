"""Learns a model from labels and reviewers' answers, and keeps what does better on records that it has not seen."""

from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, replace

from clustering.learning.learner import LEAST_OF_EACH, TrainingPair, count_answers, fit
from clustering.learning.model import Coefficients, Model
from reconcile.evaluation.agreement import Agreement, agreement
from reconcile.evaluation.examples import LEAST_SCORE, cluster_examples, link_examples
from reconcile.evaluation.labelled import AGENTS, INSTANCES, LINKS, TASKS, WORKS
from reconcile.evaluation.sampling import chance_of, look_alikes
from reconcile.evaluation.trials import Matched, Trials
from reconcile.review.training import Training

LEVEL_OF_TASK = {AGENTS: "agent", WORKS: "work", INSTANCES: "instance", LINKS: "agent"}
_MANY_RECORDS = 3000
"""Each part costs a run of the matching, so a larger input is tested in two parts rather than five."""

Levels = Mapping[str, Coefficients]


@dataclass(frozen=True, slots=True)
class Trial:
    """How the rules fared at one task, alone and with a model that had not seen the labels that judged it."""

    rules: Agreement
    model: Agreement

    @property
    def harms(self) -> bool:
        return self.model.share_right < self.rules.share_right or self.model.missed > self.rules.missed

    @property
    def helps(self) -> bool:
        return self.model.missed < self.rules.missed and not self.harms


@dataclass(frozen=True, slots=True)
class Learning:
    """What was learnt, and how it was tested."""

    model: Model
    """It has only the levels that passed."""
    pairs: Mapping[str, Sequence[TrainingPair]]
    """By level, the pairs that the labels judged."""
    trials: Mapping[str, Trial]
    """By task, where there were enough pairs to learn from."""


def learn(trials: Trials, answers: Training) -> Learning:
    """Fit each level to the labels and the answers together, and test it by matching.

    At a level where that does not help, what the answers alone taught is kept, unless the labels show that it harms.
    """
    if not any(trials.labelled.labels.values()):
        return Learning(answers.model, {}, {})
    learner = _Learner(trials, answers)
    levels, from_answers, tested = learner.levels, answers.model.levels, dict[str, Trial]()
    # One level's merges are the next one's evidence, so those that pass are tested again without those that fail.
    while levels or from_answers:
        results = learner.test(levels, from_answers)
        tested |= {task: trial for task, trial in results.items() if LEVEL_OF_TASK[task] in (levels or from_answers)}
        harmed = {LEVEL_OF_TASK[task] for task, trial in results.items() if trial.harms}
        passed = levels & {LEVEL_OF_TASK[task] for task, trial in results.items() if trial.helps} - harmed
        if passed != levels:
            levels = passed
        elif not harmed:
            break
        else:
            # The harm comes from another level than it shows in.
            tested |= {task: trial for task, trial in results.items() if trial.harms}
            levels, from_answers = set(), from_answers if levels else {}
    return Learning(Model({**from_answers, **learner.fit(levels)}), learner.pairs, tested)


class _Learner:
    """Divides the labels into parts that share no namesakes, and fits for each part a model that has not seen it."""

    def __init__(self, trials: Trials, answers: Training) -> None:
        self._trials, self._answers = trials, answers
        self._strictness = trials.runner.settings.strictness
        self._labels = {task: labels for task in TASKS if (labels := trials.labelled.labels[task])}
        self._groups = {at: group for task in self._labels for at, group in _namesake_groups(trials, task).items()}
        self._count = 2 if trials.labelled.sampled > _MANY_RECORDS else 5
        matched = trials.match(self._strictness, None, "Matching with the rules alone")
        self._by_rules = {task: agreement(trials, task, matched) for task in self._labels}
        with trials.runner.progress.step("Learning"):
            self.pairs = self._examples(matched)
            self._models = [self.fit(self.pairs, without=part) for part in range(self._count)]
        self.levels = {level for model in self._models for level in model}

    def test(self, levels: Collection[str], otherwise: Levels) -> dict[str, Trial]:
        """Match once for each part, and judge each part's labels by the model that has not seen them."""
        found = defaultdict(list)
        for part, fitted in enumerate(self._models):
            model = Model({**otherwise, **{level: fitted[level] for level in levels if level in fitted}})
            matched = self._trials.match(self._strictness, model, f"Testing on part {part + 1} of {self._count}")
            among = {position for position, group in self._groups.items() if group % self._count == part}
            for task in self._labels:
                found[task].append(agreement(self._trials, task, matched, among))
        return {task: Trial(self._by_rules[task], Agreement.joined(parts)) for task, parts in found.items()}

    def fit(self, levels: Collection[str], without: int | None = None) -> Levels:
        """Fit those of the levels that have enough pairs, leaving out one part."""
        fitted = {}
        for level in sorted(levels):
            pairs = [pair for pair in self.pairs[level] if pair.group % self._count != without]
            pairs += self._answers.levels[level].pairs if level in self._answers.levels else ()
            if min(count_answers(pairs)) >= LEAST_OF_EACH:
                fitted[level] = replace(fit(pairs), least_score=LEAST_SCORE, threshold=self._threshold(level))
        return fitted

    def _threshold(self, level: str) -> float:
        """Return the probability to ask for where the labels show fewer look-alikes than the catalogue has.

        A record has a label only if it has a partner. So every labelled record shows its true match, but only the
        labelled share of its look-alikes. The odds that are asked for rise by as much.
        """
        labelled = self._trials.labelled
        if level == "agent" or not labelled.own:
            return 0
        usual = Model({}).threshold
        odds = usual / (1 - usual) * labelled.sampled / len(labelled.labels[WORKS])
        return round(odds / (1 + odds), 4)

    def _examples(self, matched: Mapping[str, Matched]) -> dict[str, list[TrainingPair]]:
        pairs = {}
        for task, labels in self._labels.items():
            level, known = LEVEL_OF_TASK[task], {position: label for position, label in labels.items() if label.value}
            if level not in pairs:
                pairs[level] = cluster_examples(matched[task], known, self._groups)
            if task == LINKS:
                held = self._trials.authorities(matched[task])
                pairs[level] += link_examples(matched[task], labels, held, self._groups)
        return pairs


def _namesake_groups(trials: Trials, task: str) -> dict[int, int]:
    """Return a number above 0 for each labelled mention, which looks random but is the same for its look-alikes."""
    mentions, labels = trials.labelled.mentions, trials.labelled.labels[task]
    groups = look_alikes(mentions, labels.keys(), labels)
    numbers = {group: 1 + int(chance_of(mentions[group]) * 2**32) for group in set(groups.values())}
    return {position: numbers[group] for position, group in groups.items()}
