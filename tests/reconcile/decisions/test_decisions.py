"""Storing decisions, and what they come to when they meet or contradict each other."""

from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from dataclasses import replace
from multiprocessing import get_context
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from clustering.errors import InputError, UsageError
from clustering.frozen import changed
from reconcile.decisions.constraints import constraints_for
from reconcile.decisions.decision import Decision, Scope, Verb, side_of
from reconcile.decisions.file_format import COLUMNS, rows_of
from reconcile.decisions.storage import ContradictionError, Decisions, add, load_decisions, withdraw
from reconcile.review import edits
from tests.reconcile.review.sample_run import (
    BY,
    FILE,
    LC1,
    LC2,
    LC3,
    WAYS_TO_SAVE,
    cells,
    run,
    save,
    stored_constraints,
)

RUN = run()
SMITH, OTHER_SMITH, TOLSTOY, FORMULA = RUN.entities


def about(verb, *sides, authorities=()):
    keys = (side_of(RUN.mentions[position].key for position in side) for side in sides)
    decision = Decision(verb, tuple(keys), BY, authorities)
    return replace(decision, id=decision.fingerprint)


def test_an_absent_file_holds_no_decisions():
    assert len(load_decisions(FILE)) == 0


@pytest.mark.parametrize("saving", WAYS_TO_SAVE)
def test_the_file_says_the_same_however_it_is_saved(saving):
    added = add(
        FILE,
        [
            edits.merge(RUN, SMITH, OTHER_SMITH, BY),
            edits.keep_apart(RUN, TOLSTOY, FORMULA, BY),
            edits.prefer_label(RUN, TOLSTOY, "Толстой, Лев Николаевич", BY),
            edits.link(RUN, SMITH, "n 00000001", BY, Scope.HEADING),
        ],
    )
    WAYS_TO_SAVE[saving](FILE, cells(FILE))
    assert set(load_decisions(FILE)) == set(added)
    decided = stored_constraints(RUN)
    assert decided.constraints.together == ((0, 1, 2, 3),)
    assert decided.labels == {4: "Толстой, Лев Николаевич"}
    assert decided.credits[0] == "Cataloguing, 2024-05-06"
    assert not decided.problems


def test_columns_and_edits_that_people_made_survive_a_later_decision():
    add(FILE, [edits.prefer_label(RUN, TOLSTOY, "Толстой", BY)])
    save(FILE, [row | {"value": "Толстая", "Ticket no": "7"} for row in cells(FILE)])
    add(FILE, [edits.no_authority(RUN, SMITH, BY)])
    assert cells(FILE)[0]["ticket_no"] == "7"
    assert stored_constraints(RUN).labels == {4: "Толстая"}


def test_a_stored_merge_of_a_work_with_a_hub_puts_it_into_that_opus():
    FILE.write_text("id,decision,side,kind,heading,records\nd-1,same,1,work,tides,[1]\nd-1,same,2,hub,aldana,[2]\n")
    assert [decision.verb for decision in load_decisions(FILE)] == [Verb.SAME_OPUS]


def test_a_row_can_be_typed_in():
    FILE.write_text('decision,kind,heading,records,value\nLink,Person,"Smith, John.",0002,Q42\n')
    assert stored_constraints(RUN).chosen == {1: (("wikidata", "Q42"),)}


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"format": "3"}, "row 2: format 3 .* Upgrade"),
        ({"decision": "maybe"}, "row 2: the decision `maybe` is unknown"),
        ({"decision": "same"}, "needs rows for side 1 and side 2"),
        ({"value": "12345"}, "names no authority"),
        ({"records": ""}, "names no record"),
        ({"id": "<<<<<<< HEAD"}, "version control left a conflict"),
    ],
)
def test_a_faulty_row_is_refused(change, message):
    add(FILE, [edits.link(RUN, SMITH, LC1, BY)])
    save(FILE, [row | change for row in cells(FILE)])
    with pytest.raises(InputError, match=message):
        load_decisions(FILE)


@pytest.mark.parametrize(
    "cell", ['{"version": 3, FIELDS}', "{FIELDS", '{FIELDS, "findings": 5}', "[1]", '{"level": "agent"}']
)
def test_a_decision_holds_without_evidence_that_is_newer_or_damaged(cell):
    fields = '"level": "agent", "headings": ["a", "b"], "score": 70, "findings": []'
    add(FILE, [edits.link(RUN, SMITH, LC1, BY)])
    save(FILE, [row | {"evidence": cell.replace("FIELDS", fields)} for row in cells(FILE)])
    (decision,) = load_decisions(FILE)
    assert (decision.authorities, decision.evidence) == ((LC1,), None)


def test_a_split_keeps_the_rest_together_and_away():
    add(FILE, [edits.split(RUN, SMITH, [0], BY)])
    constraints = stored_constraints(RUN).constraints
    assert (constraints.together, constraints.apart) == (((1, 2),), (({0}, {1, 2}),))


def test_a_split_narrows_earlier_decisions_without_contradicting_them():
    add(FILE, [edits.merge(RUN, SMITH, OTHER_SMITH, BY), edits.link(RUN, SMITH, LC3, BY)])
    whole = changed(SMITH, members=(0, 1, 2, 3), links=FORMULA.links)
    add(FILE, [edits.split(RUN, whole, [0], BY)])
    decided = stored_constraints(RUN)
    assert decided.constraints.together == ((1, 2, 3),)
    assert (set(decided.chosen), decided.refused, decided.problems) == ({1, 2}, {0: (LC3,)}, ())


def test_a_merge_that_would_be_narrowed_by_an_earlier_split_is_a_contradiction():
    add(FILE, [about(Verb.SPLIT, [0], [1])])
    with pytest.raises(ContradictionError):
        add(FILE, [about(Verb.SAME, [0, 3], [1])])


def test_scope_heading_covers_later_records_except_one_that_is_named():
    add(FILE, [edits.link(RUN, SMITH, LC1, BY, Scope.HEADING)])
    later = run(smiths=("0001", "new", "newer"))
    add(FILE, [edits.link(later, changed(SMITH, members=(2,)), LC2, BY)])
    decided = stored_constraints(later)
    assert (decided.chosen, decided.problems) == ({0: (LC1,), 1: (LC1,), 2: (LC2,)}, ())
    assert decided.constraints.apart == (({0, 1}, {2}),)


def test_scope_heading_makes_no_exception_of_the_records_that_were_judged():
    add(FILE, [edits.link(RUN, SMITH, LC1, BY, Scope.HEADING)])
    with pytest.raises(ContradictionError):
        add(FILE, [edits.no_authority(RUN, SMITH, BY)])


def test_a_decision_that_finds_no_mention_is_reported():
    (decision,) = add(FILE, [edits.merge(RUN, SMITH, OTHER_SMITH, BY)])
    (problem,) = stored_constraints(run(smiths=("7",))).problems
    assert decision.id in problem
    assert 'no longer finds "smith john" in record 0001' in problem


@pytest.mark.parametrize(
    "decisions",
    [
        [about(Verb.SAME, [0], [3]), about(Verb.DIFFERENT, [3], [0])],
        [about(Verb.SAME, [0], [3]), about(Verb.SAME, [3], [4]), about(Verb.DIFFERENT, [0], [4])],
        [about(Verb.LINK, [0], authorities=(LC1,)), about(Verb.LINK, [0], authorities=(LC2,))],
        [about(Verb.LINK, [0], authorities=(LC1,)), about(Verb.NOT_LINK, [0], authorities=(LC1,))],
        [about(Verb.LINK, [0], authorities=(LC1,)), about(Verb.NO_AUTHORITY, [0])],
        [*(about(Verb.LINK, [n], authorities=(lc,)) for n, lc in enumerate((LC1, LC2))), about(Verb.SAME, [0], [1])],
        [*(about(Verb.LINK, [n], authorities=(LC1,)) for n in (0, 1)), about(Verb.DIFFERENT, [0], [1])],
    ],
)
def test_contradictions_are_refused_and_reported(decisions):
    add(FILE, decisions[:-1])
    before = FILE.read_bytes()
    with pytest.raises(ContradictionError):
        add(FILE, decisions[-1:])
    assert FILE.read_bytes() == before
    (problem,) = constraints_for(Decisions(tuple(decisions)), RUN.mentions).problems
    assert "contradicts" in problem


def test_withdrawing_brings_back_what_was_overruled():
    ids = [add(FILE, [edits.link(RUN, SMITH, lc, BY)], overrule=True)[0].id for lc in (LC1, LC2, LC1)]
    for id, expected in zip(reversed(ids), (LC1, LC2, LC1), strict=True):
        assert (stored_constraints(RUN).chosen[0], stored_constraints(RUN).problems) == ((expected,), ())
        withdraw(FILE, [id])
    assert not stored_constraints(RUN).chosen
    with pytest.raises(UsageError, match="no decision"):
        withdraw(FILE, ids[:1])


def test_a_huge_cluster_fits_the_cells_of_a_spreadsheet():
    huge = run(smiths=[f"{n:019}" for n in range(4000)])
    add(FILE, [edits.split(huge, huge.entities[0], [7], BY)])
    assert max(len(cell) for row in cells(FILE) for cell in row.values()) < 32_767
    assert len(stored_constraints(huge).constraints.together[0]) == 3999


def test_writers_at_once_lose_nothing():
    many = run(smiths=[str(n) for n in range(24)])
    batches = [[edits.no_authority(many, changed(SMITH, members=(n,)), BY)] for n in range(24)]
    path = Path.cwd() / FILE
    with ProcessPoolExecutor(2, get_context("spawn")) as processes, ThreadPoolExecutor(4) as threads:
        futures = [(processes, threads)[n % 2].submit(add, path, batch) for n, batch in enumerate(batches)]
        assert all(future.result() for future in futures)
        assert stored_constraints(many).no_authority == set(range(24))
        futures = []
        for n, decision in enumerate(load_decisions(path)):
            futures.append((processes, threads)[n % 2].submit(withdraw, path, [decision.id]))
            label = edits.prefer_label(many, changed(SMITH, members=(n,)), "Smith", BY)
            futures.append(threads.submit(add, path, [label]))
        assert all(future.result() for future in futures)
    assert (stored_constraints(many).no_authority, set(stored_constraints(many).labels)) == (set(), set(range(24)))


@settings(max_examples=100)
@given(st.sampled_from(COLUMNS), st.text() | st.sampled_from(["1E+00", "nan", "inf", "[", "{}", "http://[", "(x)"]))
def test_any_cell_is_read_or_refused_by_its_row(column, text):
    rows = list(rows_of(replace(edits.split(RUN, changed(SMITH, links=FORMULA.links), [0], BY), id="d-1")))
    save(FILE, [row | {column: text} for row in rows])
    try:
        assert len(load_decisions(FILE)) == 1
    except InputError as error:
        assert str(error).startswith("decisions.csv, row ")


_SIDE = st.sets(st.integers(0, 5), min_size=1, max_size=2)
_DECISION = st.builds(about, st.sampled_from([Verb.SAME, Verb.DIFFERENT, Verb.SPLIT]), _SIDE, _SIDE) | st.builds(
    about, st.sampled_from([Verb.LINK, Verb.NOT_LINK]), _SIDE, authorities=st.sampled_from([(LC1,), (LC2,), (LC3,)])
)


@settings(max_examples=150)
@given(st.lists(_DECISION, max_size=6, unique_by=lambda decision: decision.id))
def test_any_decisions_bind_consistently_and_hold_or_are_reported(decisions):
    decided = constraints_for(Decisions(tuple(decisions)), RUN.mentions)
    assert decided == constraints_for(Decisions(tuple(reversed(decisions))), RUN.mentions)
    groups = [set(group) for group in decided.constraints.together] + [{n} for n in range(6)]
    for group in groups:
        assert not any(group & left and group & right for left, right in decided.constraints.apart)
        chosen = {link for member in group for link in decided.chosen.get(member, ())}
        assert len(chosen) <= 1
    for decision in decisions:
        assert holds(decision, decided, groups) or any(decision.id in problem for problem in decided.problems)


def holds(decision, decided, groups):
    positions = {mention.key: position for position, mention in enumerate(RUN.mentions)}
    first, *second = ({positions[key] for target in side for key in target.keys} for side in decision.sides)
    if decision.verb is Verb.SAME:
        return any(group & first and group & second[0] for group in groups)
    if decision.verb is Verb.LINK:
        return any(decided.chosen.get(member) == decision.authorities for member in first)
    if decision.verb is Verb.NOT_LINK:
        return all(decision.authorities[0] in decided.refused[member] for member in first)
    return (first - second[0], second[0] - first) in decided.constraints.apart
