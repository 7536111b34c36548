"""Writing a review sheet, and importing it after a reviewer and a spreadsheet have had it."""

from hashlib import sha256
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from clustering.errors import InputError, OutputError, UsageError
from clustering.records import Kind
from reconcile.decisions.storage import Decisions, load_decisions
from reconcile.review.audit import audit_rows
from reconcile.review.exporting import EntityFilter, selected_rows, write_naco_list, write_sheets
from reconcile.review.importing import import_sheet
from reconcile.review.sheet import refuse_unimported, sheet_rows, write_sheet
from tests.reconcile.review.sample_run import (
    FILE,
    LC1,
    LC2,
    LC3,
    SHEET,
    WAYS_TO_SAVE,
    cells,
    judge,
    run,
    save,
    stored_constraints,
)

RUN = run()


@pytest.fixture(autouse=True)
def sheet(scratch_folder):
    write_sheet(sheet_rows(RUN, Decisions()), SHEET)


def asked(resolution=RUN):
    return [(row["heading"], row["candidate"]) for row in sheet_rows(resolution, load_decisions(FILE))]


def test_a_row_holds_what_is_needed_to_decide():
    first, second, _, last = cells(SHEET)
    assert (first["question"], second["question"]) == ("1. Is this heading that authority?", "")
    assert first["question_id"] == second["question_id"] != last["question_id"]
    assert first == first | {
        "heading": "Smith, John",
        "records": "3",
        "titles": "Book 0 | Book 1 | Book 2",
        "dates": "published 1990 to 1992",
        "candidate_uri": "http://id.loc.gov/authorities/names/n00000001",
        "candidate_dates": "born 1950",
        "candidate_titles": "Ferns",
        "score": "70",
        "reasons": "name agrees",
        "record_ids": "0001 | 0002 | 9912345678901234567",
        "judgment": "",
    }
    assert last["candidate"] == "'=SUM(A1)"
    assert "libraries" not in first


def test_a_catalogue_shows_each_headings_libraries():
    write_sheet(sheet_rows(run(member="north"), Decisions()), SHEET)
    assert (cells(SHEET)[2]["libraries"], cells(SHEET)[2]["candidate_libraries"]) == ("north", "north")


@pytest.mark.parametrize("saving", WAYS_TO_SAVE)
@pytest.mark.parametrize("resolution", [RUN, None], ids=["workspace", "no workspace"])
def test_a_sheet_decides_the_same_however_it_is_saved(saving, resolution):
    judge("Matched", "n", " Y ", "NO", reviewer="Zoë")
    clean = import_sheet(SHEET, Path("clean.csv"), RUN).added
    WAYS_TO_SAVE[saving](SHEET, cells(SHEET))
    imported = import_sheet(SHEET, FILE, resolution)
    assert {(decision.id, decision.sides, decision.by.reviewer) for decision in imported.added} == {
        (d.id, d.sides, "Zoë") for d in clean
    }
    decided = stored_constraints(RUN)
    assert (decided.chosen[0], decided.refused[0], decided.constraints.together) == ((LC1,), (LC2,), ((0, 1, 2, 3),))
    assert ({4}, {5}) in decided.constraints.apart
    assert imported.checked == bool(resolution)
    assert asked() == []


@pytest.mark.parametrize(
    ("text", "identifier"),
    [
        ("https://id.loc.gov/authorities/names/n79006936.html", ("lc", "n79006936")),
        ("n  79-6936", ("lc", "n79006936")),
        ("q4985", ("wikidata", "Q4985")),
        ("VIAF 27068555", ("viaf", "27068555")),
        ("https://viaf.org/viaf/27068555/#Melville", ("viaf", "27068555")),
        ("https://names.example.edu/p/12", ("https://names.example.edu/p/", "12")),
        ("(CZ-PrNK)jk01021023", ("cz-prnk", "jk01021023")),
    ],
)
def test_a_pasted_authority_is_linked(text, identifier):
    judge(text, "none")
    assert import_sheet(SHEET, FILE, RUN).unjudged == 3
    assert stored_constraints(RUN).chosen[0] == (identifier,)


def test_faults_are_reported_by_row_and_nothing_is_imported():
    judge("yes", "yes", "perhaps", "http://id.loc.gov/authorities/names/n79")
    with pytest.raises(InputError, match=r"(?s)row [23]: it contradicts row [23].*row 4: `perhaps`.*row 5: `http"):
        import_sheet(SHEET, FILE, RUN)
    assert not FILE.exists()


@pytest.mark.parametrize(
    ("columns", "message"),
    [
        ({"ticket": "v1.AAAA"}, "ticket was altered"),
        ({"ticket": "v4.AAAA"}, "newer"),
        ({"question_id": "q-0"}, "Sort whole rows"),
        ({"candidate_uri": "Q42"}, "paste another authority under judgment"),
        ({"scope": "all"}, "no scope"),
    ],
)
def test_an_altered_row_is_not_guessed_at(columns, message):
    judge("yes", **columns)
    with pytest.raises(InputError, match=f"row 2: .*{message}"):
        import_sheet(SHEET, FILE, RUN)


@settings(max_examples=60)
@given(
    st.sampled_from(["judgment", "ticket", "candidate_uri"]),
    st.sampled_from(["", "v1.", "v2.", "v3.", "http://", "("]),
    st.text(),
)
def test_any_cell_is_imported_or_refused_by_its_row(column, start, text):
    FILE.unlink(missing_ok=True)
    save(SHEET, [sheet_rows(RUN, Decisions())[0] | {"judgment": "yes", column: start + text}])
    try:
        imported = import_sheet(SHEET, FILE, RUN)
        assert len(imported.added) + imported.unjudged == 1
    except InputError as error:
        assert ("sheet.csv, row 2: " in str(error), FILE.exists()) == (True, False)


def test_a_change_of_mind_needs_overrule():
    judge("yes")
    (first,) = import_sheet(SHEET, FILE, RUN).added
    judge("no")
    with pytest.raises(InputError, match=f"row 2: it contradicts decision {first.id}.*--overrule"):
        import_sheet(SHEET, FILE, RUN)
    import_sheet(SHEET, FILE, RUN, overrule=True)
    assert (stored_constraints(RUN).chosen, stored_constraints(RUN).refused[0]) == ({}, (LC1,))


def test_a_changed_cluster_is_reported_unless_its_row_was_imported_before():
    grown = run(smiths=("0001", "0002", "0003", "9912345678901234567"))
    judge("yes")
    import_sheet(SHEET, FILE, RUN)
    assert import_sheet(SHEET, FILE, grown).repeated == 1
    judge("yes", "", "yes", "no")
    with pytest.raises(InputError, match=r"again.\nsheet.csv, row 4: the cluster .* has changed[^\n]*$"):
        import_sheet(SHEET, FILE, grown)
    assert len(import_sheet(SHEET, FILE, grown, overrule=True).added) == 2


def test_a_sheet_imports_after_a_run_on_other_data():
    judge("yes")
    imported = import_sheet(SHEET, FILE, run(member="elsewhere"))
    assert (len(imported.added), imported.checked) == (1, False)


def test_a_sheet_without_tickets_imports_from_the_last_run():
    judge("no", "yes", "no")
    save(SHEET, [{name: row[name] for name in ("question_id", "candidate_uri", "judgment")} for row in cells(SHEET)])
    with pytest.raises(InputError, match="no ticket"):
        import_sheet(SHEET, FILE, None)
    import_sheet(SHEET, FILE, RUN)
    assert stored_constraints(RUN).chosen[0] == (LC2,)
    refuse_unimported(SHEET, load_decisions(FILE))
    assert import_sheet(SHEET, FILE, None).repeated == 3


@pytest.mark.parametrize("judgment", ["yes", "defer", "new", "Q42"])
def test_a_sheet_is_not_overwritten_until_it_is_imported(judgment):
    refuse_unimported(SHEET, Decisions())
    judge(judgment, scope="heading")
    with pytest.raises(OutputError, match="from row 2"):
        refuse_unimported(SHEET, Decisions())
    import_sheet(SHEET, FILE, RUN)
    refuse_unimported(SHEET, load_decisions(FILE))


@pytest.mark.parametrize("content", ["question_id,judgment\nq-1,perhaps\n", "my,notes\n", 'question_id,judgment\n"'])
def test_a_file_that_may_hold_work_is_not_overwritten(content):
    SHEET.write_text(content)
    with pytest.raises(OutputError):
        refuse_unimported(SHEET, Decisions())


def test_a_deferred_question_sorts_last_and_a_refused_candidate_goes():
    judge("no", "defer")
    import_sheet(SHEET, FILE, RUN)
    assert asked() == [
        ("Smith, J.", "Smith, John"),
        ("Толстой, Лев", "=SUM(A1)"),
        ("Smith, John", "Smith, John (Poet)"),
    ]


def test_new_headings_are_listed_for_naco_work():
    judge("new", "NEW")
    assert len(import_sheet(SHEET, FILE, RUN, reviewer="Cataloguing").added) == 1
    for _ in range(2):
        write_naco_list(RUN, load_decisions(FILE), EntityFilter(), Path("naco.csv"))
    (row,) = cells("naco.csv")
    assert (row["heading"], row["decided_by"][:11]) == ("Smith, John", "Cataloguing")
    with pytest.raises(OutputError):
        write_naco_list(RUN, load_decisions(FILE), EntityFilter(), SHEET)


def test_the_ticket_of_a_huge_cluster_is_short_and_the_run_supplies_the_rest():
    huge = run(smiths=sorted(sha256(bytes(n)).hexdigest() for n in range(1500)))
    write_sheet(sheet_rows(huge, Decisions()), SHEET)
    assert max(len(row["ticket"]) for row in cells(SHEET)) <= 300
    judge("yes", "", "yes")
    link, merge = import_sheet(SHEET, FILE, huge).added
    assert len(merge.sides[1][0].records) == 1500 and link.evidence and merge.evidence
    refuse_unimported(SHEET, load_decisions(FILE))
    _, partial = import_sheet(SHEET, Path("other.csv"), None).added
    assert set(partial.sides[1][0].records) < set(merge.sides[1][0].records)


def test_filters_and_split_keep_questions_whole():
    def count(wanted, **options):
        return len(selected_rows(RUN, Decisions(), wanted, **options))

    assert count(EntityFilter([Kind.WORK])) == 0
    assert count(EntityFilter(min_records=2)) == 3
    assert count(EntityFilter(), asking="same") == 2
    assert count(EntityFilter(), limit=1) == 2
    with pytest.raises(UsageError, match="is for a shared catalogue"):
        count(EntityFilter(libraries=["north"]))
    sheets = write_sheets(sheet_rows(RUN, Decisions()), SHEET, Decisions(), reviewers=2)
    assert sheets == {Path("sheet-1.csv"): 2, Path("sheet-2.csv"): 1}
    assert [row["heading"] for row in cells("sheet-1.csv")] == ["Smith, John", "Smith, John", "Толстой, Лев"]


def test_an_audit_estimates_precision_and_mends_what_was_wrong():
    rows = sorted(audit_rows(RUN, Decisions(), range(4), 10), key=lambda row: row["titles"])
    assert [(row["titles"], row["candidate_titles"]) for row in rows] == [
        ("Book 1", "Book 0 | Book 2"),
        ("Book 2", "Book 0 | Book 1"),
        ("Book 5", "Ferns"),
    ]
    write_sheet(rows, SHEET)
    judge("yes", "no", "no")
    audit = import_sheet(SHEET, FILE, RUN).audit
    assert audit == {"links": (0, 1), "merges": (1, 2)}
    assert str(audit["merges"]) == "1 of 2 right: precision 50.0% (95% interval 9.5% to 90.5%)"
    decided = stored_constraints(RUN)
    assert (decided.constraints.together, decided.refused, decided.problems) == (((0, 1),), {5: (LC3,)}, ())


def test_an_audit_leaves_out_what_people_decided():
    judge("", "", "yes")
    import_sheet(SHEET, FILE, RUN)
    assert [row["heading"] for row in audit_rows(RUN, load_decisions(FILE), range(4), 10)] == ["=SUM(A1)"]
