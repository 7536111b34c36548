"""Answers the first questions of a review sheet from the gold labels, and prints what the answers and a model gain.

Run `python -m benchmarks.review [SET...]`. The answers go through the sheet, as a cataloguer's would: yes or no only.
"""

import argparse
import sys
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from math import comb
from pathlib import Path
from tempfile import TemporaryDirectory

import reconcile
from benchmarks.accuracy import DATA, print_table
from reconcile.decisions.storage import load_decisions
from reconcile.evaluation.labels import read_labels
from reconcile.evaluation.scores import evaluate
from reconcile.review.importing import import_sheet
from reconcile.review.sheet import COLUMNS
from reconcile.review.training import train
from sources.files.tables import read_table, write_table
from sources.identifiers import identify


def answer(folder: Path, gold: Mapping[str, str], links: bool, limit: int) -> int:
    """Judge the first questions that the gold can answer, and return their number. A cluster is what most of it is."""
    votes: dict[str, Counter[str]] = {}
    for row in read_table(folder / "mapping.csv", ("local_uri", "uri")):
        if row["local_uri"] in gold:
            votes.setdefault(row["uri"], Counter())[gold[row["local_uri"]]] += 1
    truth = {uri: counts.most_common(1)[0][0] for uri, counts in votes.items()}
    answered: set[str] = set()
    rows = []
    for row in read_table(folder / "review.csv", ("question_id", "local_uri")):
        heading, candidate, is_link = row["local_uri"], row["candidate_uri"], not row["candidate_records"]
        if heading not in truth or (len(answered) == limit and row["question_id"] not in answered):
            continue
        if is_link and links:
            same = identify(candidate) == identify(truth[heading])
        elif not is_link and candidate in truth and (truth[heading] or truth[candidate]):
            same = truth[heading] == truth[candidate]
        else:
            continue
        answered.add(row["question_id"])
        rows.append({**row.cells, "judgment": "yes" if same else "no"})
    write_table(folder / "judged.csv", COLUMNS, rows)
    return len(answered)


def errors(folder: Path, gold: Path) -> tuple[int, Sequence[str]]:
    """Nodes with a false or a missed link; or pairs that are falsely, or not, merged."""
    result = evaluate(folder / "mapping.csv", gold)
    assert result.figures
    precision, recall = result.figures
    count = len(result.mistakes)
    if result.task != "authority":
        wanted = sum(comb(size, 2) for size in Counter(read_labels(gold).answers.values()).values())
        count = round(wanted * (1 - recall) + wanted * recall * (1 / precision - 1))
    return count, [f"{figure:.3f}" for figure in (precision, recall, result.figures.f1)]


def set_rows(data: Path, folder: Path, limit: int) -> Iterator[Sequence[str]]:
    gold, decisions, model = data / "gold.tsv", folder / "decisions.csv", folder / "model.json"

    def enrich(model: Path | None = None) -> tuple[int, Sequence[str]]:
        reconcile.enrich(
            data / "graph.rdf.xz",
            authorities=list(data.glob("authorities.*")),
            offline=True,
            merge_instances=data.name.startswith("instances"),
            decisions=decisions,
            model=model,
            mapping=folder / "mapping.csv",
            review=folder / "review.csv",
            workspace=folder / "workspace",
        )
        return errors(folder, gold)

    def row(step: str, count: int, figures: Sequence[str]) -> Sequence[str]:
        return f"`{data.name}`", step, *figures, f"{count:,}", f"{1 - count / before:.0%}" if before else ""

    before, figures = enrich()
    yield row("default", before, figures)
    labels = read_labels(gold)
    questions = answer(folder, labels.answers, labels.task == "authority", limit)
    import_sheet(folder / "judged.csv", decisions, None)
    yield row(f"{questions} questions answered", *enrich())
    if (trained := train(load_decisions(decisions)).model).levels:
        model.write_text(trained.to_json(), encoding="utf-8")
        yield row("and a model", *enrich(model))
    else:
        yield f"`{data.name}`", "no model beats the rules", *[""] * 5


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", metavar="SET", default=["agents-yale", "links-pen"])
    parser.add_argument("--questions", type=int, default=100)
    options = parser.parse_args()
    rows: list[Sequence[str]] = [("Set", "Step", "Precision", "Recall", "F1", "Errors", "Errors removed")]
    for name in options.names:
        if not (DATA / "bench" / name / "gold.tsv").is_file():
            sys.exit(f"{DATA}: found no bench/{name}/gold.tsv. Set BF_RECONCILE_DATA to the folder of labelled sets.")
        with TemporaryDirectory() as folder:
            rows += set_rows(DATA / "bench" / name, Path(folder), options.questions)
    print_table(rows)


if __name__ == "__main__":
    main()
