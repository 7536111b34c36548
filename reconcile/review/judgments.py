"""Reads what reviewers wrote in a sheet, and says what each judgment decides."""

import re
from dataclasses import dataclass, replace
from enum import StrEnum
from pathlib import Path

from clustering.records import Identifier
from reconcile.decisions.authority_text import read_authority
from reconcile.decisions.decision import Decision, Scope, Side, Signature, Verb, short_id
from reconcile.review.questions import SORTING_PREFIX
from reconcile.review.row_references import KEYS_FOR_A_LINK, RowReference, limit_keys
from sources.files.tables import Row, read_table
from sources.identifiers import cite, fits


class ReviewAnswer(StrEnum):
    """What a reviewer may answer, apart from pasting an authority."""

    YES = "yes"
    NO = "no"
    NEW = "new"
    DEFER = "defer"


Judgment = ReviewAnswer | Identifier | int
"""A number sorts a cluster: those with one number are one person."""
# A spreadsheet's tick boxes are saved as TRUE and FALSE. Neither is accepted, since FALSE may mean unanswered.
_WORDS = {
    **{answer.value: answer for answer in ReviewAnswer},
    **dict.fromkeys(("y", "matched", Verb.SAME.value), ReviewAnswer.YES),
    **dict.fromkeys(("n", Verb.DIFFERENT.value), ReviewAnswer.NO),
    Verb.NO_AUTHORITY.value: ReviewAnswer.NEW,
}


@dataclass(frozen=True, slots=True)
class JudgedRow:
    """A row that has been read: its number, what it asked, the answer, and the decision that follows."""

    row: int
    reference: RowReference
    judgment: Judgment
    by: Signature
    key: str
    """Equal for rows that give one answer to one question."""
    decision: Decision | None
    """None for a number, which decides only together with the other rows of its question."""


def read_sheet(path: Path, encoding: str | None = None) -> list[Row]:
    """Read a review sheet, in any form that a spreadsheet may have saved it."""
    return read_table(path, ("question_id", "judgment"), {"judgement": "judgment", "notes": "note"}, encoding)


def is_judged(row: Row) -> bool:
    """Return whether the reviewer has written anything as the row's judgment."""
    return row["judgment"].casefold() not in ("", "none")


def judgment_key(row: Row) -> str:
    """Return a key that is equal for rows that give one answer to one question."""
    judgment = _read_judgment(row)
    candidate = row["candidate_uri"] if judgment in (ReviewAnswer.YES, ReviewAnswer.NO) else ""
    cluster = (row["local_uri"],) if _sorts(row) else ()
    return short_id("r", (row["question_id"].lower(), candidate, judgment, *cluster))


def _sorts(row: Row) -> bool:
    return row["question_id"].lower().startswith(SORTING_PREFIX)


def _read_judgment(row: Row) -> Judgment | None:
    if _sorts(row) and (number := re.fullmatch(r"(\d{1,3})(?:[.,]0*)?", row["judgment"])):
        return int(number[1])
    return _WORDS.get(row["judgment"].casefold().rstrip(".")) or read_authority(row["judgment"])


def read_row(row: Row, reference: RowReference, reviewer: str = "") -> JudgedRow:
    """Read a judged row. Raises `ValueError`, with what to tell the reviewer."""
    judgment = _read_judgment(row)
    if not judgment:
        raise ValueError(
            f"`{row['judgment'][:80]}` is no judgment. Write yes, no, new or defer, or paste a URI, an LCCN or a Q-id"
        )
    about_candidate = judgment in (ReviewAnswer.YES, ReviewAnswer.NO)
    if row["question_id"].lower() != reference.question or (about_candidate and _has_other_candidate(row, reference)):
        raise ValueError(
            "its question_id or candidate_uri is not the one that was exported. "
            "Sort whole rows only, and paste another authority under judgment"
        )
    try:
        scope = Scope(row["scope"].lower() or Scope.RECORD)
    except ValueError:
        raise ValueError(f"`{row['scope'][:80]}` is no scope. Write heading, or nothing") from None
    by, key = Signature(row["reviewer"] or reviewer, row["note"]), judgment_key(row)
    if not isinstance(judgment, int):
        return JudgedRow(
            row.number, reference, judgment, by, key, replace(decide(reference, judgment, by, scope), sheet_row=key)
        )
    if len(reference.sides) == 1:
        raise ValueError("a number sorts records into people, and this row asks about an authority. Write yes or no")
    return JudgedRow(row.number, reference, judgment, by, key, None)


def _has_other_candidate(row: Row, reference: RowReference) -> bool:
    """Return whether a row shows another authority than the one that it was exported with."""
    # A question mark may stand for a letter that was lost in saving.
    if len(reference.sides) > 1 or "?" in row["candidate_uri"]:
        return False
    shown = read_authority(row["candidate_uri"])
    return bool(shown) and shown not in reference.authorities


def decide(
    reference: RowReference, judgment: ReviewAnswer | Identifier, by: Signature, scope: Scope = Scope.RECORD
) -> Decision:
    """Return the decision that an answer to one row makes. Raises `ValueError` for an authority of the wrong sort."""
    sides = tuple(tuple(target._replace(scope=scope) for target in side) for side in reference.sides)
    heading = (limit_keys(sides[0], KEYS_FOR_A_LINK),)
    offers_authority = len(sides) == 1
    if isinstance(judgment, Identifier):
        kind = sides[0][0].kind
        if not fits(judgment, kind):
            raise ValueError(f"{cite(judgment)} cannot describe a {kind}. Check the identifier")
        if not offers_authority or judgment not in reference.authorities:
            return Decision(Verb.LINK, heading, by, (judgment,))
        judgment = ReviewAnswer.YES
    if judgment is ReviewAnswer.DEFER:
        return Decision(Verb.DEFER, (limit_keys(sides[0], 1),), by, text=reference.question)
    if judgment is ReviewAnswer.NEW:
        return Decision(Verb.NO_AUTHORITY, heading, by, evidence=reference.evidence if offers_authority else None)
    yes = judgment is ReviewAnswer.YES
    if offers_authority:
        verb = Verb.LINK if yes else Verb.NOT_LINK
        return Decision(verb, heading, by, reference.authorities, evidence=reference.evidence)
    return _decide_pair(reference, sides, yes, by)


def _decide_pair(reference: RowReference, sides: tuple[Side, ...], same: bool, by: Signature) -> Decision:
    """Return the decision on whether two entities are one. In an audit they are one cluster, so `no` splits it."""
    evidence = reference.evidence
    if reference.opus:
        return Decision(Verb.SAME_OPUS if same else Verb.DIFFERENT_OPUS, sides, by)
    if not reference.audit:
        return Decision(Verb.SAME if same else Verb.DIFFERENT, sides, by, evidence=evidence)
    if same:
        return Decision(Verb.SAME, (sides[0], limit_keys(sides[1], KEYS_FOR_A_LINK)), by, evidence=evidence)
    return Decision(Verb.SPLIT, (reference.sides[0], sides[1]), by, reference.authorities, evidence=evidence)
