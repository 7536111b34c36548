"""Each thing is asked once, with its rivals, and leaves the queue when an answer settles it."""

import pytest

from clustering.errors import InputError, OutputError
from clustering.findings import Comparison
from clustering.frozen import changed
from clustering.records import Instance, Kind
from clustering.weights.links import AUTHORITY_CLAIMED
from reconcile.decisions.storage import Decisions, add, load_decisions
from reconcile.model.resolution import Candidate, Question
from reconcile.review import edits
from reconcile.review.importing import import_sheet
from reconcile.review.questions import review_questions
from reconcile.review.sheet import refuse_unimported, sheet_rows, write_sheet
from tests.reconcile.review.sample_run import ALIKE, BY, FILE, LC1, LC2, LC3, SHEET, cells, judge, match, run, save
from tests.reconcile.review.team_catalogue import QUILL_LCCN, Build, record, write_catalogue


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    write_catalogue(folder := tmp_path_factory.mktemp("team"))
    return folder


@pytest.fixture(scope="module")
def built(folder):
    return Build(folder)


def rows_about(resolution, heading):
    return [row for row in sheet_rows(resolution, load_decisions(FILE)) if row["heading"] == heading]


def test_one_heading_is_one_question_and_comes_first(built):
    rows = rows_about(built.resolution, "Brown, Ray")
    assert len(rows) == len({row["local_uri"] for row in rows}) == 4
    assert len({row["question_id"] for row in rows}) == 1 and rows[0]["question"].startswith("1. Which of these")


@pytest.mark.parametrize("tickets", [True, False])
def test_numbers_sort_a_heading_into_people(built, tickets):
    numbers = {"Tides of the estuary": "1", "Bread for beginners": "2", "Chess endings": "1.0", "Kites at dawn": "3"}
    rows = [row | {"judgment": numbers[row["titles"]]} for row in rows_about(built.resolution, "Brown, Ray")]
    save(SHEET, [row | ({} if tickets else {"ticket": ""}) for row in rows])
    with pytest.raises(OutputError):
        refuse_unimported(SHEET, Decisions())
    same, *different = import_sheet(SHEET, FILE, built.resolution).added
    assert {side[0].records[0] for side in same.sides} == {record("brown-tides"), record("brown-chess")}
    assert (same.verb, [one.verb for one in different]) == ("same", ["different"] * 2)
    assert not rows_about(built.resolution, "Brown, Ray")
    refuse_unimported(SHEET, load_decisions(FILE))
    assert not import_sheet(SHEET, FILE, built.resolution).added


def test_a_number_is_no_answer_to_a_question_about_one_cluster(built):
    write_sheet(rows_about(built.resolution, "Vandersloot, Imogen"), SHEET)
    judge("1")
    with pytest.raises(InputError, match="row 2: `1` is no judgment"):
        import_sheet(SHEET, FILE, built.resolution)


def test_rivals_are_candidates_of_one_question_and_name_each_other(built):
    first, second = rows_about(built.resolution, "Vandersloot, Imogen")
    assert first["question_id"] == second["question_id"]
    assert second["candidate"] in first["doubts"] and first["candidate"] in second["doubts"]


def test_choosing_one_rival_settles_the_other(built):
    add(FILE, [edits.merge(built.resolution, built.person("undated"), built.person("elder"), BY)])
    assert not rows_about(built.resolution, "Vandersloot, Imogen")


def test_a_pair_that_follows_from_two_answers_is_not_asked(built):
    tides, bread, chess, kites = (built.person(f"brown-{name}") for name in ("tides", "bread", "chess", "kites"))
    resolution = built.resolution
    add(FILE, [edits.merge(resolution, tides, bread, BY), edits.merge(resolution, bread, chess, BY)])
    assert len(rows_about(resolution, "Brown, Ray")) == 1
    add(FILE, [edits.keep_apart(resolution, kites, tides, BY)])
    assert not rows_about(resolution, "Brown, Ray")


def test_the_last_cluster_of_a_skipped_heading_stays_at_the_end(built):
    write_sheet(rows_about(built.resolution, "Brown, Ray"), SHEET)
    judge("1", "1", "1", "defer")
    import_sheet(SHEET, FILE, built.resolution)
    assert sheet_rows(built.resolution, load_decisions(FILE))[-1]["heading"] == "Brown, Ray"


def test_like_questions_are_marked(built):
    alike = [row for row in sheet_rows(built.resolution, Decisions()) if row["alike"]]
    assert [row["alike"] for row in alike] == ["3 alike. work: edition differs: lantern guild edition"] * 3


def test_the_sheet_links_to_the_records(built, folder, cli):
    assert cli("review", "export", "--workspace", folder, "-o", SHEET).code == 0
    for sheet in (SHEET, folder / "review.csv"):
        row = next(row for row in cells(sheet) if row["candidate"] == "Vandersloot, Imogen, 1962-")
        assert row["record_url"] == f"https://north.example.org/record/{record('undated')}"
        assert row["candidate_record_url"] == f"https://north.example.org/record/{record('younger')}"


def test_a_pasted_authority_that_another_has_is_pointed_out(built):
    write_sheet(rows_about(built.resolution, "Vandersloot, Imogen"), SHEET)
    judge(QUILL_LCCN)
    (remark,) = import_sheet(SHEET, FILE, built.resolution).remarks
    assert "Row 2: Quill, Ada, 1931- has LC n81000001" in remark and built.person("quill").uri in remark


def with_questions(*questions):
    return changed(run(), questions=questions)


def test_links_to_different_authorities_settle_a_pair():
    resolution = with_questions(Question(2, (Candidate(ALIKE, entity=3),), 1))
    assert len(review_questions(resolution, Decisions())) == 1
    add(FILE, [edits.link(resolution, resolution.entities[2], LC1, BY)])
    assert not review_questions(resolution, load_decisions(FILE))


def test_merging_with_a_linked_entity_settles_the_link():
    offered = Question(2, (Candidate(ALIKE, match=match(LC2, "Tolstoy")),), 1)
    resolution = with_questions(offered, Question(2, (Candidate(ALIKE, entity=3),), 1))
    add(FILE, [edits.merge(resolution, *resolution.entities[2:], BY)])
    assert not review_questions(resolution, load_decisions(FILE))


def test_those_who_claim_one_authority_are_one_question_that_names_its_holder():
    claim = Candidate(Comparison.of([AUTHORITY_CLAIMED]), match=match(LC3, "Sum"))
    rows = sheet_rows(with_questions(Question(1, (claim,), 1), Question(2, (claim,), 1)), Decisions())
    assert len({row["question_id"] for row in rows}) == 1
    assert "=SUM(A1)" in rows[0]["doubts"] and "Толстой" in rows[0]["doubts"]


def test_an_entity_that_is_being_split_is_not_asked_about():
    resolution = run()
    add(FILE, [edits.split(resolution, resolution.entities[0], [0], BY)])
    assert [row["heading"] for row in sheet_rows(resolution, load_decisions(FILE))] == ["Толстой, Лев"]


def test_instances_wait_for_the_question_about_their_works():
    resolution = run()
    instances = [
        changed(one, kind=Kind.INSTANCE, record=Instance(works=(work,)))
        for one, work in zip(resolution.entities, ("#4", "#5"), strict=False)
    ]
    pair, works = Question(1, (Candidate(ALIKE, entity=0),), 1), Question(2, (Candidate(ALIKE, entity=3),), 1)
    resolution = changed(resolution, entities=(*instances, *resolution.entities[2:]), questions=(pair, works))
    assert [question.parts for question in review_questions(resolution, Decisions())] == [(works,)]
    assert len(review_questions(changed(resolution, questions=(pair,)), Decisions())) == 1


def test_an_answer_about_an_opus_is_a_decision_about_opuses(built):
    original, french, german = (built.position(name, Kind.WORK) for name in ("original", "french", "german"))
    questions = tuple(Question(original, (Candidate(ALIKE, entity=other),), 1, opus=True) for other in (french, german))
    resolution = changed(built.resolution, questions=questions)
    (row,) = sheet_rows(resolution, Decisions())
    assert "one creation" in row["question"]
    save(SHEET, [row | {"judgment": "yes"}])
    (decision,) = import_sheet(SHEET, FILE, resolution).added
    assert (decision.verb, decision.evidence, cells(FILE)[0]["format"]) == ("same-opus", None, "2")
    assert not sheet_rows(resolution, load_decisions(FILE))
