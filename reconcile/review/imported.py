"""Gathers the decisions that a sheet's rows state, and tells which of them are not stored yet."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

from reconcile.decisions.decision import Decision, Side, short_id
from reconcile.decisions.storage import Decisions
from reconcile.model.mentions import MentionKey
from reconcile.review.judgments import JudgedRow, judgment_key, read_row
from reconcile.review.row_references import RowReference
from reconcile.review.sorting import sorting_decisions
from sources.files.tables import Row


def stated_decisions(judged: Sequence[JudgedRow]) -> Iterator[tuple[list[JudgedRow], Decision]]:
    """Yield each decision with the rows that state it. The numbered rows of one question decide together."""
    numbered = defaultdict(list)
    for row in judged:
        if row.decision:
            yield [row], row.decision
        else:
            numbered[row.reference.question].append(row)
    for rows in numbered.values():
        rows.sort(key=lambda row: (row.judgment, row.reference.sides[0][0].keys[0]))
        decisions = sorting_decisions(((row.judgment, row.reference.sides[0]) for row in rows), rows[0].by)
        yield from ((rows, replace(each, sheet_row=_sorting_key(row.key for row in rows))) for each in decisions)


def _sorting_key(row_keys: Iterable[str]) -> str:
    """Return the key that decisions have if they came from these rows, which sort one heading."""
    return short_id("r", sorted(set(row_keys)))


def rows_not_imported(judged: Sequence[Row], decisions: Decisions) -> list[int]:
    """Return the numbers of the judged rows that have not been imported, or that cannot be read."""
    imported_keys, read, waiting = decisions.imported_keys(), [], []
    without_tickets = defaultdict(list)
    for row in judged:
        try:
            if row["ticket"]:
                read.append(read_row(row, RowReference.decode(row["ticket"])))
            elif judgment_key(row) not in imported_keys:
                without_tickets[row["question_id"]].append(row)
        except ValueError:
            waiting.append(row.number)
    for rows in without_tickets.values():
        waiting += [] if _sorting_key(map(judgment_key, rows)) in imported_keys else [row.number for row in rows]
    return sorted({*waiting, *(row.row for row in not_imported(read, decisions))})


def not_imported(judged: Sequence[JudgedRow], decisions: Decisions) -> Iterator[JudgedRow]:
    """Yield the rows whose judgment no stored decision states, even one that was replaced since."""
    by_key = defaultdict(list)
    for decision in decisions.stored if judged else ():
        for key in {key for side in decision.sides for key in _keys(side)}:
            by_key[key].append(decision)
    for rows, stated in stated_decisions(judged):
        if not any(_states(stored, stated) for stored in by_key[stated.sides[0][0].keys[0]]):
            yield from rows


def _states(stored: Decision, judged: Decision) -> bool:
    """Return whether a decision says what a row does. The row's ticket may name only a few of its records."""
    if (stored.verb, stored.authorities, stored.text) != (judged.verb, judged.authorities, judged.text):
        return False
    firsts = [side[0].keys[0] for side in judged.sides]
    sides = list(map(_keys, stored.sides))
    return any(all(key in side for key, side in zip(firsts, order, strict=True)) for order in (sides, sides[::-1]))


def _keys(side: Side) -> set[MentionKey]:
    return {key for target in side for key in target.keys}
