"""Reads what reviewers wrote in a sheet, and says what each judgment decides."""

from dataclasses import dataclass, replace
from enum import StrEnum
from pathlib import Path

from clustering.records import Identifier
from reconcile.decisions.authority_text import read_authority
from reconcile.decisions.decision import Decision, Scope, Signature, Verb, short_id
from reconcile.review.row_references import KEYS_FOR_A_LINK, RowReference, thinned
from sources.files.tables import Row, read_table
from sources.identifiers import cite, fits


class ReviewAnswer(StrEnum):
    YES = "yes"
    NO = "no"
    NEW = "new"
    DEFER = "defer"


Judgment = ReviewAnswer | Identifier
# A spreadsheet's tick boxes are saved as TRUE and FALSE, but an unticked box is no judgment: neither is read.
_WORDS = {
    **{answer.value: answer for answer in ReviewAnswer},
    **dict.fromkeys(("y", "matched", Verb.SAME.value), ReviewAnswer.YES),
    **dict.fromkeys(("n", Verb.DIFFERENT.value), ReviewAnswer.NO),
    Verb.NO_AUTHORITY.value: ReviewAnswer.NEW,
}


@dataclass(frozen=True, slots=True)
class JudgedRow:
    row: int
    ticket: RowReference
    judgment: Judgment
    decision: Decision


def read_sheet(path: Path) -> list[Row]:
    return read_table(path, ("question_id", "judgment"), aliases={"judgement": "judgment", "notes": "note"})


def is_judged(row: Row) -> bool:
    return row["judgment"].casefold() not in ("", "none")


def mark_of(row: Row) -> str:
    """Equal for rows that give one answer to one question."""
    judgment = _judgment(row)
    candidate = row["candidate_uri"] if judgment in (ReviewAnswer.YES, ReviewAnswer.NO) else ""
    return short_id("r", (row["question_id"].lower(), candidate, judgment))


def _judgment(row: Row) -> Judgment | None:
    return _WORDS.get(row["judgment"].casefold().rstrip(".")) or read_authority(row["judgment"])


def read_row(row: Row, ticket: RowReference, reviewer: str = "") -> JudgedRow:
    """Raises `ValueError`, with what to tell the reviewer."""
    judgment = _judgment(row)
    if not judgment:
        raise ValueError(
            f"`{row['judgment'][:80]}` is no judgment. Write yes, no, new or defer, or paste a URI, an LCCN or a Q-id"
        )
    shown = read_authority(row["candidate_uri"]) if len(ticket.sides) == 1 else None
    altered = shown and "?" not in row["candidate_uri"] and shown not in ticket.authorities
    if row["question_id"].lower() != ticket.question or (altered and judgment in (ReviewAnswer.YES, ReviewAnswer.NO)):
        raise ValueError(
            "its question_id or candidate_uri is not the one that was exported. "
            "Sort whole rows only, and paste another authority under judgment"
        )
    try:
        scope = Scope(row["scope"].lower() or Scope.RECORD)
    except ValueError:
        raise ValueError(f"`{row['scope'][:80]}` is no scope. Write heading, or nothing") from None
    by = Signature(row["reviewer"] or reviewer, row["note"])
    return JudgedRow(row.number, ticket, judgment, replace(decide(ticket, judgment, by, scope), sheet_row=mark_of(row)))


def decide(ticket: RowReference, judgment: Judgment, by: Signature, scope: Scope = Scope.RECORD) -> Decision:
    """What an answer to one candidate decides. Raises `ValueError` for an authority of the wrong sort."""
    sides = tuple(tuple(target._replace(scope=scope) for target in side) for side in ticket.sides)
    heading = (thinned(sides[0], KEYS_FOR_A_LINK),)
    if isinstance(judgment, Identifier):
        if not fits(judgment, kind := sides[0][0].kind):
            raise ValueError(f"{cite(judgment)} cannot describe a {kind}. Check the identifier")
        if len(sides) > 1 or judgment not in ticket.authorities:
            return Decision(Verb.LINK, heading, by, (judgment,))
        judgment = ReviewAnswer.YES
    yes = judgment is ReviewAnswer.YES
    if judgment is ReviewAnswer.DEFER:
        return Decision(Verb.DEFER, (thinned(sides[0], 1),), by, text=ticket.question)
    if judgment is ReviewAnswer.NEW:
        return Decision(Verb.NO_AUTHORITY, heading, by, evidence=ticket.evidence if len(sides) == 1 else None)
    if len(sides) == 1:
        return Decision(Verb.LINK if yes else Verb.NOT_LINK, heading, by, ticket.authorities, evidence=ticket.evidence)
    if ticket.audit and not yes:
        return Decision(Verb.SPLIT, (ticket.sides[0], sides[1]), by, ticket.authorities, evidence=ticket.evidence)
    if ticket.audit:
        sides = sides[0], thinned(sides[1], KEYS_FOR_A_LINK)
    return Decision(Verb.SAME if yes else Verb.DIFFERENT, sides, by, evidence=ticket.evidence)
