"""Changes that start from an entity: split, merge, link, unlink and label."""

from collections import defaultdict
from urllib.parse import quote

from fastapi import APIRouter, Depends, HTTPException, Request, Response

from clustering.errors import UsageError
from reconcile.decisions.decision import Decision
from reconcile.review import edits
from reconcile.web.access import PostedForm, VerifiedForm, require_editor
from reconcile.web.api import Words, located
from reconcile.web.pages.deciding import scope, signature, store
from reconcile.web.portal import CurrentPortal, CurrentSnapshot
from reconcile.web.rendering import page
from reconcile.web.run_index import RunIndex
from reconcile.web.wording import title

router = APIRouter(include_in_schema=False, dependencies=[Depends(require_editor)])

_PARTNERS_SHOWN = 8
_LONGEST_LABEL = 1000


@router.get("/edit")
def form(request: Request, portal: CurrentPortal, snapshot: CurrentSnapshot, uri: str, q: Words = "") -> Response:
    """Show the form for changing an entity."""
    index = snapshot.index
    at = located(index, uri)
    entity = index.entities[at]
    hits = snapshot.search.find(q or _short_name(title(entity)), 10 * _PARTNERS_SHOWN, among=_alike(snapshot, at)).best
    partners = [other for other in hits if other != at and index.entities[other].members][:_PARTNERS_SHOWN]
    context = {"q": q, "partners": partners, "groups": _groups(index, at), "edition": snapshot.id}
    awaits = portal.queue.awaits({key for member in entity.members for key in index.mentions[member].keys})
    return page(request, "edit", index=index, at=at, entity=entity, awaits=awaits, **context)


@router.post("/edit")
def edit(request: Request, portal: CurrentPortal, snapshot: CurrentSnapshot, posted: VerifiedForm) -> Response:
    """Store the decision in a posted form."""
    if posted["edition"] != snapshot.id:
        raise HTTPException(409, "The catalogue was rebuilt after this page was shown. Nothing was saved: reload it.")
    decision = _decision(snapshot.index, posted)
    return store(request, portal, posted, decision, "/decisions", f"/edit?uri={quote(posted['uri'], safe='')}")


def _decision(index: RunIndex, posted: PostedForm) -> Decision:
    at = located(index, posted["uri"])
    run, entity, by, reach = index.resolution, index.entities[at], signature(posted), scope(posted)
    match posted["action"]:
        case "split":
            chosen = set(posted.numbers("group"))
            whole = [one for members in _groups(index, at).values() if members[0] in chosen for one in members]
            return edits.split(run, entity, [*whole, *posted.numbers("member")], by, reach)
        case "merge" if posted["other"]:
            return edits.merge(run, entity, index.entities[located(index, posted["other"])], by, reach)
        case "link":
            return edits.link(run, entity, posted["authority"], by, reach)
        case "unlink":
            return edits.unlink(run, entity, posted["authority"], by, reach)
        case "no-authority":
            return edits.no_authority(run, entity, by, reach)
        case "label" if len(label := posted["typed"] or posted["label"]) <= _LONGEST_LABEL:
            return edits.prefer_label(run, entity, label, by, reach)
    raise UsageError("The form is incomplete, or its text too long. Nothing was saved.")


def _groups(index: RunIndex, at: int) -> dict[str, list[int]]:
    """Return the members by their heading, the commonest first."""
    groups = defaultdict(list)
    for member in index.entities[at].members:
        groups[index.mentions[member].label].append(member)
    return dict(sorted(groups.items(), key=lambda group: -len(group[1])))


def _alike(snapshot: CurrentSnapshot, at: int) -> set[int]:
    """Return the entities of the sort that this one could be merged with."""
    entities = snapshot.index.entities
    kinds = (found for found in snapshot.search.of_kind.values() if found)
    return set().union(*(of for of in kinds if type(entities[min(of)].record) is type(entities[at].record)))


def _short_name(label: str) -> str:
    return label.partition(",")[0].partition(" : ")[0]
