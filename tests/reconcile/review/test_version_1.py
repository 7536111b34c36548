"""Sheets, decisions and models of version 1, which name findings by their sentences, still work.

The first release wrote the files in `version-1/` from `examples/namesakes`, with that example's labels as the
judgments. `merged-with-model.csv` is the merged persons in its mapping with the model and no decisions.
Never rewrite them.
"""

import json
import shutil
from pathlib import Path

import pytest

import reconcile
from reconcile.decisions.storage import load_decisions
from reconcile.review.importing import import_sheet
from reconcile.review.sheet import refuse_unimported
from reconcile.review.training import load_model, train
from tests.reconcile.review.sample_run import FILE, SHEET, cells, save

RELEASED = Path(__file__).parent / "version-1"


def contents(path):
    return {decision.id: (decision.verb, decision.sides, decision.evidence) for decision in load_decisions(path)}


def enrich(examples, **options):
    return reconcile.enrich(examples / "namesakes/graph.ttl", offline=True, jobs=1, **options)


def test_an_old_sheet_imports_as_the_decisions_that_it_gave():
    imported = import_sheet(RELEASED / "sheet.csv", FILE, None)
    assert imported.added[0].evidence.findings == ("fairly-common-name", "same-name", "same-period", "shared-topic")
    assert contents(FILE) == contents(RELEASED / "decisions.csv")
    assert json.loads(cells(FILE)[0]["evidence"])["version"] == 2


def test_an_old_sheet_that_was_imported_may_be_overwritten():
    refuse_unimported(RELEASED / "sheet.csv", load_decisions(RELEASED / "decisions.csv"))


def test_old_decisions_apply(examples):
    result = enrich(examples, decisions=RELEASED / "decisions.csv")
    assert not result.summary.warnings
    persons = result.mapping.query("kind == 'person'")
    uri_in_record = {(row.record, row.label): row.uri for row in persons.itertuples()}
    for row in cells(RELEASED / "sheet.csv"):
        first = uri_in_record[row["record_ids"].split(" | ")[0], row["heading"]]
        second = uri_in_record[row["candidate_record_ids"].split(" | ")[0], row["candidate"]]
        assert (first == second) == (row["judgment"] == "yes")


def test_old_and_new_rows_in_one_file_train_the_model_that_the_old_ones_gave():
    pytest.importorskip("dedupe")
    old_rows = cells(RELEASED / "decisions.csv")
    kept = {row["id"] for row in old_rows[:20]}
    save(FILE, [row for row in old_rows if row["id"] in kept])
    shutil.copy(RELEASED / "sheet.csv", SHEET)
    import_sheet(SHEET, FILE, None)
    assert {json.loads(row["evidence"]).get("version") for row in cells(FILE) if row["evidence"]} == {None, 2}

    training = train(load_decisions(FILE))
    trained, released = training.model.levels["agent"], load_model(RELEASED / "model.json").levels["agent"]
    assert trained.findings == pytest.approx(released.findings, abs=0.01)
    assert (trained.intercept, trained.score) == pytest.approx((released.intercept, released.score), abs=0.01)
    assert training.levels["agent"].model == (5, 5, 20)


def test_an_old_model_merges_what_it_merged(examples):
    def merged(result):
        persons = result.mapping.query("kind == 'person' and uri != local_uri")
        return dict(zip(persons.local_uri, persons.uri, strict=True))

    expected = {row["local_uri"]: row["uri"] for row in cells(RELEASED / "merged-with-model.csv")}
    assert merged(enrich(examples, model=RELEASED / "model.json")) == expected
    assert merged(enrich(examples)) != expected
