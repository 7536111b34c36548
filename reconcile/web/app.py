"""Assembles the web application, and turns errors into pages or JSON."""

from pathlib import Path

from fastapi import APIRouter, FastAPI, Request, Response
from fastapi.exceptions import RequestValidationError
from fastapi.responses import JSONResponse
from fastapi.staticfiles import StaticFiles
from starlette.exceptions import HTTPException

from clustering.errors import ReconcileError, UsageError
from reconcile import __version__
from reconcile.web import api, sparql
from reconcile.web.access import Access
from reconcile.web.guard import Guard
from reconcile.web.pages import deciding, discovery, editing, resources, review, services, signing_in
from reconcile.web.portal import Portal
from reconcile.web.reconciliation import endpoint
from reconcile.web.reconciliation.over_files import FileMatcher
from reconcile.web.rendering import HTML, page, preferred


def portal_app(portal: Portal, access: Access, query_seconds: float, portraits: bool = False) -> FastAPI:
    """Return the application that serves a run or a catalogue. With `portraits`, pages load those from Commons."""
    forms = review.router, editing.router, deciding.router, signing_in.router
    # Resources come last, since any other path is taken for a published URI.
    routers = api.router, sparql.router, *forms, discovery.router, resources.router
    app = _app(portal.snapshot.index.served.name, access, *routers, portraits=portraits)
    app.state.portal, app.state.query_seconds = portal, query_seconds
    app.state.matcher = lambda: portal.current().matcher
    return app


def authorities_app(matcher: FileMatcher, access: Access) -> FastAPI:
    """Return the application that serves only the reconciliation endpoint, over authority files."""
    app = _app(matcher.name, access)
    app.get("/", include_in_schema=False)(services.services)
    app.state.portal, app.state.matcher = None, lambda: matcher
    return app


def _app(name: str, access: Access, *routers: APIRouter, portraits: bool = False) -> FastAPI:
    app = FastAPI(title=name, version=__version__, openapi_url="/api/openapi.json", docs_url=None, redoc_url=None)
    app.state.name, app.state.access, app.state.portraits = name, access, portraits
    app.add_middleware(Guard, access=access, portraits=portraits)
    app.mount("/static", StaticFiles(directory=Path(__file__).with_name("static")))
    for router in (endpoint.router, services.router, *routers):
        app.include_router(router)
    for failure in (HTTPException, RequestValidationError, ReconcileError, OSError):
        app.add_exception_handler(failure, _explain)
    return app


def _explain(request: Request, error: Exception) -> Response:
    """Return an error as a page or as JSON, whichever the client prefers."""
    status, message, headers = 400 if isinstance(error, UsageError) else 500, str(error), None
    if isinstance(error, HTTPException):
        status, message, headers = error.status_code, error.detail, error.headers
    elif isinstance(error, RequestValidationError):
        status, message = 400, " ".join(f"{fault['loc'][-1]}: {fault['msg']}." for fault in error.errors())
    elif isinstance(error, OSError):
        message = f"{error.strerror or error}. Check the server's free space and permissions."
    response: Response = JSONResponse({"status": "error", "message": message}, status)
    if preferred(request, ["application/json", HTML]) == HTML:
        response = page(request, "error", status, code=status, message=message)
    response.headers.update(headers or {})
    return response
