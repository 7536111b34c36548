"""Measures the matching on a catalogue's own labels, at each strictness."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any, NamedTuple

from clustering.findings import Strictness
from reconcile.evaluation.agreement import LEAST_CLUSTERS, LEAST_MENTIONS, Agreement, Estimate, Tally, agreement
from reconcile.evaluation.categories import Category
from reconcile.evaluation.disagreements import Disagreement, disagreements
from reconcile.evaluation.labelled import AGENTS, INSTANCES, LINKS, TASKS, WORKS
from reconcile.evaluation.trials import Matched, Trials
from reconcile.model.wording import counted

if TYPE_CHECKING:
    import pandas as pd

_CAVEAT = (
    "Labels lean towards well-kept records, so the rest may fare worse. "
    "Some disagreements are faults in the catalogue, such as a copied $0."
)
_CAVEAT_ON_TABLE = "The figures hold for the mentions that the table labels. The rest may fare worse."
_NEEDS = {
    AGENTS: "names that share a $0",
    WORKS: "records that share an OCLC number or that a 776 joins",
    INSTANCES: "records that share an OCLC number",
    LINKS: "names whose $0 the authority sources hold",
}
_NEEDS_IN_TABLE = dict.fromkeys(TASKS, "mentions that share their label with another") | {
    LINKS: "names whose labelled authority the sources hold"
}
WHY_NO_FIGURE = (
    f"A recall needs {LEAST_MENTIONS} mentions in {LEAST_CLUSTERS} clusters of the labels, "
    "and a precision as many among those that were matched."
)


class Figures(NamedTuple):
    """The precision and recall of some mentions. A figure is None where there are too few labels."""

    labelled: int
    precision: Estimate | None
    recall: Estimate | None

    def for_scripts(self) -> dict[str, Any]:
        """Return the figures as `--json` prints them."""
        figures: dict[str, Any] = {"labelled": self.labelled}
        for name, share in ("precision", self.precision), ("recall", self.recall):
            figures[name] = share and round(share.value, 4)
            figures[f"{name}_interval"] = share and [round(share.low, 4), round(share.high, 4)]
        return figures


@dataclass(frozen=True, slots=True)
class TaskFigures:
    """The figures for agents, Works, Instances or links."""

    overall: Figures
    by_strictness: Mapping[str, Figures]
    by_material: Mapping[str, Figures]
    by_script: Mapping[str, Figures]
    note: str
    """Why a figure is missing, if one is."""

    @property
    def breakdowns(self) -> dict[str, Mapping[str, Figures]]:
        return {"strictness": self.by_strictness, "material": self.by_material, "script": self.by_script}


@dataclass(frozen=True)
class Measurement:
    """What `measure` found."""

    records: int
    sampled: int
    strictness: Strictness
    tasks: Mapping[str, TaskFigures]
    rows: Sequence[Disagreement]
    failures: Mapping[str, int]
    """Why lookups could not be made, each with the number of labelled entities that it affected."""
    own_labels: bool = True
    """Whether the labels are the catalogue's own, and not those of a table."""

    @property
    def caveat(self) -> str:
        """What to bear in mind when reading the figures."""
        return _CAVEAT if self.own_labels else _CAVEAT_ON_TABLE

    @cached_property
    def figures(self) -> "pd.DataFrame":
        """A row for each level, overall and for each strictness, material and script. A missing figure is NaN."""
        import pandas as pd

        numbers = [f"{name}{end}" for name in ("precision", "recall") for end in ("", "_low", "_high")]
        table = pd.DataFrame(self._figure_rows(), columns=["level", "by", "group", "labelled", *numbers])
        return table.astype(dict.fromkeys(numbers, float))

    @cached_property
    def disagreements(self) -> "pd.DataFrame":
        """The rows of the sheet."""
        import pandas as pd

        return pd.DataFrame(self.rows, columns=list(Disagreement._fields))

    def for_scripts(self) -> dict[str, Any]:
        """Return what `--json` prints."""
        counts = Counter(row.level for row in self.rows)
        report: dict[str, Any] = {}
        for name, task in self.tasks.items():
            report[name] = task.overall.for_scripts() | {"note": task.note or None, "disagreements": counts[name]}
            for by, groups in task.breakdowns.items():
                report[name][f"by_{by}"] = {group: figures.for_scripts() for group, figures in groups.items()}
        about = {"records": self.records, "sampled": self.sampled, "strictness": self.strictness.value}
        return report | about | {"failures": dict(self.failures), "caveat": self.caveat}

    def _figure_rows(self) -> Iterator[tuple[object, ...]]:
        for name, task in self.tasks.items():
            for by, groups in ({"all": {"all": task.overall}} | task.breakdowns).items():
                for group, (labelled, *shares) in groups.items():
                    yield name, by, group, labelled, *(end for share in shares for end in share or [None] * 3)


def measure_trials(trials: Trials) -> Measurement:
    """Match at each strictness. The breakdowns and the disagreements are those of the strictness that was chosen."""
    chosen, labelled = trials.runner.settings.strictness, trials.labelled
    agreements: dict[str, dict[str, Agreement]] = {task: {} for task in TASKS}
    rows: list[Disagreement] = []
    failures: Counter[str] = Counter()
    for strictness in Strictness:
        matched: Mapping[str, Matched] = {}
        if any(labelled.labels.values()):
            matched = trials.match(strictness, trials.runner.model, f"Matching at {strictness} strictness")
        for task in TASKS:
            agreements[task][strictness.value] = agreement(trials, task, matched)
        if matched and strictness is chosen:
            rows = disagreements(trials, matched)
            failures.update(failure for cluster in matched[AGENTS].clusters for failure in cluster.failures)
    tasks = {task: _task_figures(trials, task, agreements[task]) for task in TASKS}
    return Measurement(
        labelled.records, labelled.sampled, chosen, tasks, rows, dict(sorted(failures.items())), labelled.own
    )


def _task_figures(trials: Trials, task: str, agreements: Mapping[str, Agreement]) -> TaskFigures:
    categories = {position: trials.labelled.categories[position] for position in trials.labelled.labels[task]}
    chosen = agreements[trials.runner.settings.strictness]
    by_strictness = {name: Figures(len(categories), each.precision, each.recall) for name, each in agreements.items()}
    by_material, by_script = (_broken_down(chosen, categories, name) for name in Category._fields)
    overall = by_strictness[trials.runner.settings.strictness]
    return TaskFigures(overall, by_strictness, by_material, by_script, _note(trials, task, chosen))


def _broken_down(whole: Agreement, categories: Mapping[int, Category], name: str) -> dict[str, Figures]:
    """Return the figures for each material or script. A cluster counts under the one that most of it has."""
    group_of: dict[int, str] = {position: getattr(category, name) for position, category in categories.items()}

    def usual(tally: Tally) -> str:
        return Counter(group_of[member] for member in tally.members).most_common(1)[0][0]

    figures = {}
    for group, count in Counter(group_of.values()).most_common():
        part = Agreement(*([each for each in side if usual(each) == group] for side in (whole.made, whole.true)))
        figures[group] = Figures(count, part.precision, part.recall)
    return figures


def _note(trials: Trials, task: str, found: Agreement) -> str:
    """Return why a level has no precision or no recall, or nothing if it has both."""
    own = trials.labelled.own
    if not (own or trials.labelled.labels[task]):
        return f"Not measured: the table labels only {next(filter(trials.labelled.labels.get, TASKS))}."
    if task == LINKS and not trials.runner.lookup.sources:
        return "No authority source was asked. Give --authorities, or leave out --offline."
    if not found.recall:
        mentions, needed = sum(len(tally.members) for tally in found.true), (_NEEDS if own else _NEEDS_IN_TABLE)[task]
        there = f"{mentions:,}, for {counted(len(found.true), 'entity', 'entities')}" if mentions else "none"
        return (
            f"Too few labels. A figure needs {LEAST_MENTIONS} {needed}, for {LEAST_CLUSTERS} different entities. "
            f"This input has {there}."
        )
    return "" if found.precision else "Too few of the labelled mentions were matched to give a precision."
