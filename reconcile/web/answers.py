"""Makes decisions of the answers that the review pages post. Each form carries the tickets of what it showed."""

from reconcile.decisions.decision import Decision, Scope, Signature
from reconcile.review.judgments import ReviewAnswer, decide
from reconcile.review.row_references import RowReference
from reconcile.review.sorting import sorting_decisions
from reconcile.web.access import PostedForm

_UNSURE, _ALONE = "unsure", "alone"


def posted_decisions(posted: PostedForm, by: Signature, scope: Scope) -> list[Decision]:
    """Return what a form decides. Raises `ValueError` or `IndexError` if it cannot be read."""
    match posted["answer"]:
        case "sort":
            return _sorted_links(posted, by, scope) if posted["links"] else _sorted_clusters(posted, by)
        case "all" | "none" as which:
            answer = ReviewAnswer.YES if which == "all" else ReviewAnswer.NO
            return [decide(reference, answer, by, scope) for reference in _references(posted, "offered")]
    answer = ReviewAnswer(posted["answer"])
    return [decide(reference, answer, by, scope) for reference in _references(posted, "ticket")]


def leaves_some_unsorted(posted: PostedForm) -> bool:
    """Return whether a form sorts clusters, but not all of them."""
    return posted["answer"] == "sort" and _UNSURE in _places(posted).values()


def _references(posted: PostedForm, field: str) -> list[RowReference]:
    return [RowReference.decode(ticket) for ticket in posted.all(field)]


def _places(posted: PostedForm) -> dict[int, str]:
    """Return where each row of a sorting form was put. One that was left alone goes with the rest."""
    return {row: posted[f"place-{row}"] or posted["rest"] or _UNSURE for row in posted.numbers("row")}


def _sorted_clusters(posted: PostedForm, by: Signature) -> list[Decision]:
    known = [(str(number), reference.sides[0]) for number, reference in enumerate(_references(posted, "known"), 1)]
    placed = [
        (row if place == _ALONE else place, _references(posted, f"cluster-{row}")[0].sides[0])
        for row, place in _places(posted).items()
        if place != _UNSURE
    ]
    return sorting_decisions(placed, by, known)


def _sorted_links(posted: PostedForm, by: Signature, scope: Scope) -> list[Decision]:
    """Link each cluster to the authority that it was put under, or refuse it all that it was offered."""
    authorities = [reference.authorities[0] for reference in _references(posted, "known")]
    decisions = []
    for row, place in _places(posted).items():
        offered = _references(posted, f"cluster-{row}")
        if place == _ALONE:
            decisions += [decide(reference, ReviewAnswer.NO, by, scope) for reference in offered]
        elif place != _UNSURE:
            authority = authorities[int(place) - 1]
            reference = next((each for each in offered if authority in each.authorities), offered[0])
            decisions.append(decide(reference, authority, by, scope))
    return decisions
