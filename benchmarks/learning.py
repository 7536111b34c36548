"""Prints what `train` gains on each labelled set, and what `measure` finds in real catalogues, as Markdown.

Run `python -m benchmarks.learning [SET...]`, or `python -m benchmarks.learning --measure [CATALOGUE...]`.
"""

import argparse
import sys
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks.accuracy import DATA, measure_set, print_table
from clustering.learning.model import Model
from reconcile.evaluation import DEFAULT_SAMPLE
from reconcile.evaluation.learning import learn
from reconcile.evaluation.measurement import measure_trials
from reconcile.evaluation.trials import open_trials
from reconcile.model.settings import Settings
from reconcile.review.training import Training
from sources.progress import SILENT

MADE_FROM = {"aco-1": {"agents": "agents-aco"}, "gpo-1": {"works": "works-gpo"}, "watson-1": {"works": "works-watson"}}
"""The labelled sets that were made from each catalogue."""


def settings_in(workspace: Path, authorities: Iterable[Path] = ()) -> Settings:
    return Settings(tuple(authorities), offline=True, decisions=workspace / "none.csv", workspace=workspace, jobs=1)


def training_rows(folders: Iterable[Path], workspace: Path) -> Iterator[Sequence[str]]:
    yield "Set", "Missed: rules", "With a model", "Removed", "Precision: rules", "With a model", "Model written"
    for folder in folders:
        settings = settings_in(workspace, folder.glob("authorities.*"))
        with open_trials([folder / "graph.rdf.xz"], settings, SILENT, DEFAULT_SAMPLE, folder / "gold.tsv") as trials:
            learning = learn(trials, Training(Model({}), {}))
        for trial in learning.trials.values():
            rules, model = trial.rules, trial.model
            yield (
                f"`{folder.name}`",
                *(f"{each.missed:,}" for each in (rules, model)),
                f"{1 - model.missed / rules.missed:.0%}" if rules.missed else "",
                *(f"{each.share_right:.3f}" for each in (rules, model)),
                "Yes" if learning.model.levels else "No",
            )
        if not learning.trials:
            yield f"`{folder.name}`", *[""] * 5, "No: too few look-alikes"


def measure_rows(names: Iterable[str], workspace: Path) -> Iterator[Sequence[str]]:
    yield "Catalogue", "Level", "Labelled", "Precision", "Recall", "Labelled set (P / R)"
    for name in names:
        with open_trials([DATA / "scale" / f"{name}.mrc.xz"], settings_in(workspace), SILENT, DEFAULT_SAMPLE) as trials:
            found = measure_trials(trials)
        for level, task in found.tasks.items():
            labelled, precision, recall = task.overall
            made = MADE_FROM.get(name, {}).get(level)
            figures = measure_set(DATA / "bench" / made).figures if made else None
            beside = f"{figures.precision:.3f} / {figures.recall:.3f} (`{made}`)" if figures else ""
            if recall:
                yield f"`{name}`", level.capitalize(), f"{labelled:,}", str(precision or ""), str(recall), beside


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", metavar="NAME")
    parser.add_argument("--measure", action="store_true", help="measure the catalogues in scale/")
    parser.add_argument("--workspace", type=Path, help="keep the converted records here for the next run")
    options = parser.parse_args()
    sets = {gold.parent.name: gold.parent for gold in sorted(DATA.glob("bench/*/gold.tsv"))}
    sets = {name: folder for name, folder in sets.items() if not name.startswith("opus")}
    if not sets:
        sys.exit(f"{DATA}: found no bench/*/gold.tsv. Set BF_RECONCILE_DATA to the folder of labelled sets.")
    if not options.measure and (unknown := set(options.names) - set(sets)):
        parser.error(f"no such set: {', '.join(sorted(unknown))}")
    with TemporaryDirectory() as folder:
        workspace = options.workspace or Path(folder)
        if options.measure:
            print_table(measure_rows(options.names or MADE_FROM, workspace))
        else:
            print_table(training_rows([sets[name] for name in options.names or sets], workspace))


if __name__ == "__main__":
    main()
