"""Changes that start from an entity: split, merge, link, unlink, label, and its Opus."""

from collections import defaultdict
from urllib.parse import quote

from fastapi import APIRouter, Depends, HTTPException, Request, Response

from clustering.errors import UsageError
from reconcile.decisions.decision import Decision, Signature, Verb
from reconcile.decisions.rival_links import rival_links
from reconcile.review import edits, opus_edits
from reconcile.review.display import label_text
from reconcile.review.holders import Holders, moving_the_link
from reconcile.review.progress import Standing
from reconcile.web.access import PostedForm, VerifiedForm, require_editor
from reconcile.web.api import Words, located
from reconcile.web.pages.forms import reviewer_page, scope, signature, store
from reconcile.web.portal import CurrentPortal, CurrentSnapshot
from reconcile.web.review_queue import Answer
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
    partners = [other for other in hits if other != at][:_PARTNERS_SHOWN]
    context = {"q": q, "partners": partners, "groups": _groups(index, at), "edition": snapshot.id}
    listed, members = portal.queue.progress(index.served.run).listed, set(entity.members)
    awaits = any(each.standing is Standing.NEW and each.mentions & members for each in listed)
    return reviewer_page(request, "edit", index=index, at=at, entity=entity, awaits=awaits, **context)


@router.post("/edit")
def edit(request: Request, portal: CurrentPortal, snapshot: CurrentSnapshot, posted: VerifiedForm) -> Response:
    """Store the decision in a posted form. Ask first if it would cost any entity a link."""
    if posted["edition"] != snapshot.id:
        raise HTTPException(409, "The catalogue was rebuilt after this page was shown. Nothing was saved: reload it.")
    index, back = snapshot.index, f"/edit?uri={quote(posted['uri'], safe='')}"
    at = located(index, posted["uri"])
    decisions = _decisions(index, at, posted, signature(request, posted))
    form = {"index": index, "at": at, "back": back, "fields": posted.fields.multi_items()}
    if decisions[0].verb is Verb.SAME and not posted["anyway"]:
        other = located(index, posted["other"])
        if rivals := rival_links(index.entities[at], index.entities[other]):
            return reviewer_page(request, "rival_links", 409, other=other, rivals=rivals, **form)
    if (link := decisions[0]).verb is Verb.LINK:
        holders = Holders(index.resolution, portal.queue.progress(index.served.run).decided).other_than(link)
        decisions = moving_the_link(index.resolution, link, holders)
        if holders and not posted["anyway"]:
            holder = index.by_uri[holders[0].uri]
            return reviewer_page(request, "link_taken", 409, holder=holder, link=link, moves=len(decisions) > 1, **form)
    return store(request, portal, posted, Answer(decisions, ""), "/decisions", back)


def _decisions(index: RunIndex, at: int, posted: PostedForm, by: Signature) -> list[Decision]:
    run, entity = index.resolution, index.entities[at]
    match posted["action"]:
        case "merge" if posted["other"]:
            return edits.merge_or_join(run, entity, index.entities[located(index, posted["other"])], by, scope(posted))
        case "join" if posted["other"]:
            return opus_edits.join(run, entity, index.entities[located(index, posted["other"])], by)
        case "take-out":
            return [opus_edits.split(run, [index.entities[located(index, uri)] for uri in posted.all("work")], by)]
    return [_decision(index, at, posted, by)]


def _decision(index: RunIndex, at: int, posted: PostedForm, by: Signature) -> Decision:
    run, entity, reach = index.resolution, index.entities[at], scope(posted)
    match posted["action"]:
        case "split":
            chosen = set(posted.numbers("group"))
            whole = [one for members in _groups(index, at).values() if members[0] in chosen for one in members]
            return edits.split(run, entity, [*whole, *posted.numbers("member")], by, reach)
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
        mention = index.mentions[member]
        groups[label_text(mention.label, mention.record)].append(member)
    return dict(sorted(groups.items(), key=lambda group: -len(group[1])))


def _alike(snapshot: CurrentSnapshot, at: int) -> set[int]:
    """Return the entities of the sort that this one could be merged with."""
    entities = snapshot.index.entities
    kinds = (found for found in snapshot.search.of_kind.values() if found)
    return set().union(*(of for of in kinds if type(entities[min(of)].record) is type(entities[at].record)))


def _short_name(label: str) -> str:
    return label.partition(",")[0].partition(" : ")[0]
