"""The page that tells programs how to connect, drawn from the OpenAPI description."""

from fastapi import APIRouter, Request, Response

from reconcile.web.reconciliation.matching import PROPERTIES
from reconcile.web.rendering import page

router = APIRouter(include_in_schema=False)


@router.get("/api")
def services(request: Request) -> Response:
    """Show how programs can connect."""
    return page(request, "services", openapi=request.app.openapi(), properties=PROPERTIES)
