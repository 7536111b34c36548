"""The routes of the Reconciliation Service API 0.2."""

import re
from collections.abc import Mapping
from typing import Annotated, Any, TypeVar

import msgspec
from fastapi import APIRouter, Depends, HTTPException, Request, Response
from fastapi import Query as Parameter
from fastapi.responses import RedirectResponse
from starlette.concurrency import run_in_threadpool

from reconcile import __version__
from reconcile.web.reconciliation.extension import COLUMNS, values
from reconcile.web.reconciliation.matching import (
    PROPERTIES,
    TYPES,
    Matcher,
    ReconciliationQuery,
    ScoredEntity,
    ServiceEntity,
)
from reconcile.web.rendering import is_web_address, page

router = APIRouter(prefix="/reconcile")

_Sent = TypeVar("_Sent")
_BATCH_SIZE, _MOST_QUERIES, _MOST_IDS = 50, 500, 1000
_CANDIDATES, _MOST_CANDIDATES = 10, 100
# A client may put the id of a type or a property into the manifest's addresses, as it does an entity's.
_TYPES_AND_PROPERTIES: dict[Any, str] = {**TYPES, **COLUMNS, **PROPERTIES}
_CALLBACK = re.compile(r"[A-Za-z_$][\w$.]{0,100}", re.ASCII)


async def _matcher(request: Request) -> Matcher:
    matcher: Matcher = request.app.state.matcher()
    return matcher


TheMatcher = Annotated[Matcher, Depends(_matcher)]
Prefix = Annotated[str, Parameter(max_length=500, description="What has been typed so far.")]
Id = Annotated[str, Parameter(description="A candidate's id.")]


class _Column(msgspec.Struct):
    id: str


class _Extension(msgspec.Struct):
    ids: Annotated[list[str], msgspec.Meta(max_length=_MOST_IDS)]
    properties: Annotated[list[_Column], msgspec.Meta(max_length=50)]


@router.get("/", include_in_schema=False)
@router.get("")
def reconcile(
    request: Request,
    matcher: TheMatcher,
    queries: Annotated[str, Parameter(description='A batch, such as {"q0": {"query": "Twain, Mark"}}.')] = "",
    extend: Annotated[str, Parameter(description="The ids and properties of a data extension.")] = "",
) -> Response:
    """The manifest; or the answers to a batch of queries, or to a data extension. POST works too."""
    if queries:
        batch = _decoded(queries, dict[str, ReconciliationQuery], "queries")
        if len(batch) > _MOST_QUERIES:
            raise HTTPException(413, f"Send at most {_MOST_QUERIES} queries at a time.")
        return _reply(request, {key: {"result": _results(matcher, query)} for key, query in batch.items()})
    if extend:
        return _reply(request, _extended(matcher, _decoded(extend, _Extension, "extend")))
    return _reply(request, _manifest(matcher, f"{request.base_url}reconcile"))


@router.post("/", include_in_schema=False)
@router.post("", include_in_schema=False)
async def posted(request: Request, matcher: TheMatcher) -> Response:
    """Answer a POST as `reconcile` answers a GET."""
    sent = {**request.query_params, **await request.form(max_files=0)}
    return await run_in_threadpool(
        reconcile, request, matcher, str(sent.get("queries", "")), str(sent.get("extend", ""))
    )


@router.get("/suggest/entity")
def suggest_entity(
    request: Request,
    matcher: TheMatcher,
    prefix: Prefix = "",
    type: Annotated[str, Parameter(description="One of the manifest's types.")] = "",
    cursor: Annotated[int, Parameter(ge=0, le=1000, description="How many suggestions to pass over.")] = 0,
) -> Response:
    """Entities for a name that is being typed."""
    entities = matcher.suggest(prefix, [kind for kind in TYPES if kind == type], cursor + _CANDIDATES)[cursor:]
    return _reply(request, {"result": [_named(entity) | {"notable": _types(entity)} for entity in entities]})


@router.get("/suggest/type")
def suggest_type(request: Request, prefix: Prefix = "") -> Response:
    """The types that a query may name."""
    return _reply(request, {"result": _listed(TYPES, prefix)})


@router.get("/suggest/property")
def suggest_property(request: Request, prefix: Prefix = "") -> Response:
    """The properties that a query may give, or a data extension ask for."""
    return _reply(request, {"result": _listed(COLUMNS | PROPERTIES, prefix)})


@router.get("/properties")
def propose_properties(request: Request, type: Annotated[str, Parameter(description="Echoed.")] = "") -> Response:
    """The columns that a data extension can add."""
    return _reply(request, {"type": type, "properties": _listed(COLUMNS)})


@router.get("/preview")
def preview(request: Request, matcher: TheMatcher, id: Id) -> Response:
    """A small page about a candidate."""
    if name := _TYPES_AND_PROPERTIES.get(id):
        described = {"name": name, "description": f"“{id}” in this reconciliation service"}
        return page(request, "preview", entity=described, variants=(), titles=())
    entity = _found(matcher, id)
    return page(request, "preview", entity=entity, variants=values(entity, "variants"), titles=values(entity, "title"))


@router.get("/view")
def view(request: Request, matcher: TheMatcher, id: Id) -> Response:
    """Leads to a candidate's own page."""
    href = "/api" if id in _TYPES_AND_PROPERTIES else _found(matcher, id).href
    return (
        RedirectResponse(href, 303) if href.startswith("/") or is_web_address(href) else preview(request, matcher, id)
    )


def _manifest(matcher: Matcher, address: str) -> dict[str, object]:
    suggest = {
        what: {"service_url": address, "service_path": f"/suggest/{what}"} for what in ("entity", "type", "property")
    }
    return {
        "versions": ["0.2"],
        "name": matcher.name,
        "serviceVersion": __version__,
        "identifierSpace": matcher.space,
        "schemaSpace": "http://id.loc.gov/ontologies/bibframe/",
        "defaultTypes": _listed(TYPES),
        "batchSize": _BATCH_SIZE,
        "view": {"url": address + "/view?id={{id}}"},
        "preview": {"url": address + "/preview?id={{id}}", "width": 420, "height": 150},
        "suggest": suggest,
        "extend": {"propose_properties": {"service_url": address, "service_path": "/properties"}},
    }


def _results(matcher: Matcher, query: ReconciliationQuery) -> list[dict[str, object]]:
    limit = int(min(max(query.limit or _CANDIDATES, 1), _MOST_CANDIDATES))
    ranked = matcher.ranked(query)[:limit]
    # OpenRefine sorts by score, and heeds `match` only on the first.
    ceiling = ranked[0].score - 1 if ranked and ranked[0].match else None
    return [_result(one, one.score if one.match or ceiling is None else min(one.score, ceiling)) for one in ranked]


def _result(one: ScoredEntity, score: int) -> dict[str, object]:
    features = [
        {"id": finding.sentence, "value": finding.veto or finding.weight} for finding in one.comparison.findings
    ]
    return _named(one.entity) | {"score": score, "match": one.match, "type": _types(one.entity), "features": features}


def _extended(matcher: Matcher, asked: _Extension) -> dict[str, object]:
    columns = [column.id for column in asked.properties]
    entities = {id: matcher.entity(id) for id in asked.ids}
    return {
        "meta": [{"id": column, "name": COLUMNS.get(column, column)} for column in columns],
        "rows": {
            id: {column: [{"str": text} for text in values(entity, column)] if entity else [] for column in columns}
            for id, entity in entities.items()
        },
    }


def _named(entity: ServiceEntity) -> dict[str, object]:
    return {"id": entity.id, "name": entity.name, "description": entity.description}


def _types(entity: ServiceEntity) -> list[dict[str, str]]:
    return [{"id": (kind := entity.record.kind), "name": TYPES.get(kind, kind.capitalize())}]


def _listed(names: Mapping[Any, str], prefix: str = "") -> list[dict[str, str]]:
    return [{"id": id, "name": name} for id, name in names.items() if prefix.lower() in f"{id} {name}".lower()]


def _found(matcher: Matcher, id: str) -> ServiceEntity:
    if entity := matcher.entity(id):
        return entity
    raise HTTPException(404, "Nothing here has that id.")


def _decoded(text: str, shape: type[_Sent], name: str) -> _Sent:
    try:
        return msgspec.json.decode(text, type=shape)
    except (msgspec.DecodeError, RecursionError, UnicodeError) as error:
        raise HTTPException(400, f"`{name}` is not as the Reconciliation Service API 0.2 has it: {error}") from None


def _reply(request: Request, document: object) -> Response:
    content = msgspec.json.encode(document)
    if not (callback := request.query_params.get("callback")):
        return Response(content, media_type="application/json")
    if not _CALLBACK.fullmatch(callback):
        raise HTTPException(400, "`callback` must be the name of a function.")
    return Response(b"/**/%s(%s)" % (callback.encode(), content), media_type="text/javascript")
