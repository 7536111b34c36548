"""Training on the labels that a catalogue holds."""

from dataclasses import replace
from pathlib import Path

import pytest

import reconcile
from reconcile.review.training import load_model
from tests.reconcile.evaluation.catalogues import Entry, authors, person, title, word, write

pytest.importorskip("dedupe")


def vendor_copies(numbers, one=True):
    """Two records whose statements of responsibility differ. Their labels make them one Work, or two."""
    entries = []
    for n in numbers:
        first = Entry(person(n), title(n), oclc=str(7000000 + n), statement=f"with plates by {word(n + 7)}")
        second = replace(first, statement=f"with plates by {word(n + 8)}")
        entries += [first, second] if one else [first, first, *[replace(second, oclc=str(8000000 + n))] * 2]
    return entries


def namesake_titles(numbers):
    """Two authors' books of one title, each in two copies."""
    return [Entry(person(n + k), title(n), oclc=str(6000000 + n + k)) for n in numbers for k in (0, 0, 100, 100)]


def works_after(entries, **options):
    result = reconcile.enrich(write(entries, "new.ttl"), offline=True, **options)
    return result.mapping.query("kind == 'work'").uri.nunique()


def test_a_difference_that_is_harmless_here_stops_no_merge_with_the_model(cli):
    cli("enrich", write([*vendor_copies(range(60)), *namesake_titles(range(100, 112))]), "--offline")
    run = cli("train")
    assert "(60 missed, 0 false)" in run.out and "(0 missed, 0 false): better" in run.out
    assert "harmless between works here: statement of responsibility differs" in run.out
    assert load_model(Path("model.json")).levels["work"].harmless == ("unexplained-statement-of-responsibility",)
    unseen = [replace(entry, oclc="") for entry in vendor_copies([300])]
    assert (works_after(unseen), works_after(unseen, model="model.json")) == (2, 1)
    assert works_after([unseen[0], replace(unseen[1], name=person(301))], model="model.json") == 2


def test_no_model_is_written_where_the_difference_often_matters(cli):
    Path("model.json").write_text("earlier")
    run = cli("train", write([*vendor_copies(range(20)), *vendor_copies(range(20, 40), one=False)]), "--offline")
    assert (run.code, Path("model.json").read_text()) == (0, "earlier")
    assert "No model was written" in run.out and "model.json is as it was" in run.out


def test_a_model_that_lowers_the_precision_on_unseen_records_is_not_written(cli):
    entries = [*vendor_copies(range(150)), *vendor_copies([150], one=False), *namesake_titles(range(200, 212))]
    run = cli("train", write(entries), "--offline")
    assert "4 false): worse" in run.out
    assert not Path("model.json").exists()


def test_labels_without_look_alikes_teach_nothing(cli):
    run = cli("train", write(authors(15)), "--offline")
    assert (run.code, Path("model.json").exists()) == (1, False)
    assert run.err.count("Error: too little to learn from.") == 1 and "Labels give 45 yes and" in run.err


def test_no_precision_is_printed_where_measure_would_give_none(cli, examples):
    folder = examples / "namesakes"
    run = cli("train", folder / "graph.ttl", "--labels", folder / "labels.csv", "--offline")
    assert "by the rules        too few matches for a precision" in run.out
