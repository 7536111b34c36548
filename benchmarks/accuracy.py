"""Prints the accuracy on every labelled set and on the hard cases, beside the peers', as Markdown.

Run `python -m benchmarks.accuracy [SET...]`. Every set is run through the command line with the default settings.
"""

import argparse
import os
import subprocess
import sys
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from tempfile import TemporaryDirectory

from reconcile.evaluation.scores import Evaluation, Figures, evaluate
from sources.files.tables import Row, read_table

DATA = Path(os.environ.get("BF_RECONCILE_DATA", Path(__file__).resolve().parents[2] / "shared"))


def measure(graph: Path, gold: Path, options: Sequence[str | Path]) -> Evaluation:
    with TemporaryDirectory() as folder:
        enrich = [sys.executable, "-m", "reconcile", "enrich", graph, "--offline", "--jobs", "1", *options]
        outputs = ["-o", "out.nt", "--mapping", "mapping.csv", "--review", "review.csv"]
        run = subprocess.run([*enrich, *outputs], cwd=folder, capture_output=True, text=True, check=False)
        if run.returncode:
            sys.exit(f"{graph}: enrich failed.\n{run.stderr}")
        return evaluate(Path(folder, "mapping.csv"), gold)


def measure_set(folder: Path) -> Evaluation:
    options = [part for file in folder.glob("authorities.*") for part in ("--authorities", file)]
    if folder.name.startswith("instances"):
        options.append("--merge-instances")
    return measure(folder / "graph.rdf.xz", folder / "gold.tsv", options)


def measure_cases(gold: Path) -> Evaluation:
    return measure(gold.with_suffix(".rdf.xz"), gold, ["--merge-instances"])


def case_name(gold: Path) -> str:
    return gold.stem if gold.parent.name == "cases" else f"{gold.parent.name}/{gold.stem}"


def set_rows(folders: Iterable[Path], peers: Sequence[Row]) -> Iterator[Sequence[str]]:
    yield "Set", "Nodes", "Precision", "Recall", "F1", "B-cubed F1", "Exact key (P / R / F1)", "Best peer (P / R / F1)"
    for folder in folders:
        result = measure_set(folder)
        figures = result.figures or Figures(0, 0)
        rivals = [row for row in peers if row["set"] == folder.name]
        exact = next((row for row in rivals if row["peer"] == "exact"), None)
        best = max(rivals, key=lambda row: float(row["f1"]), default=None)
        yield (
            f"`{folder.name}`",
            f"{result.nodes:,}",
            *(f"{figure:.3f}" for figure in (*figures, figures.f1)),
            f"{result.b_cubed.f1:.3f}" if result.b_cubed else "",
            _figures(exact) if exact else "",
            f"{_figures(best)} ({best['peer']})" if best else "",
        )


def case_rows(golds: Iterable[Path]) -> Iterator[Sequence[str]]:
    yield "Hard cases (model-labelled)", "Kept apart, as they must be", "Brought together, as they should be"
    for gold in golds:
        result = measure_cases(gold)
        yield (
            f"`{case_name(gold)}`",
            *(f"{held} of {total}" for held, total in filter(None, (result.different, result.same))),
        )


def _figures(peer: Row) -> str:
    return " / ".join(f"{float(peer[name]):.3f}" for name in ("precision", "recall", "f1"))


def print_table(rows: Iterable[Sequence[str]]) -> None:
    for number, cells in enumerate(rows):
        print(f"| {' | '.join(cells)} |", flush=True)
        if not number:
            print("|---" * len(cells) + "|")
    print()


def main() -> None:
    data = DATA.resolve()
    sets = {gold.parent.name: gold.parent for gold in sorted(data.glob("bench/*/gold.tsv"))}
    cases = {case_name(gold): gold for gold in sorted(data.glob("cases/**/*.tsv"))}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", metavar="SET", help=f"by default all: {', '.join([*sets, *cases])}")
    names = parser.parse_args().names or [*sets, *cases]
    if not sets:
        sys.exit(f"{data}: found no bench/*/gold.tsv. Set BF_RECONCILE_DATA to the folder of labelled sets.")
    if unknown := set(names) - {*sets, *cases}:
        parser.error(f"no such set: {', '.join(sorted(unknown))}")
    if chosen := [sets[name] for name in names if name in sets]:
        print_table(set_rows(chosen, read_table(data / "bench" / "peers.tsv", ("set", "peer"))))
    if chosen := [cases[name] for name in names if name in cases]:
        print_table(case_rows(chosen))


if __name__ == "__main__":
    main()
