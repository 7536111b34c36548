"""Builds a shared catalogue: many libraries' records as one set of entities, with identifiers that last."""

from reconcile.catalogue.building import build_catalogue
from reconcile.catalogue.consortium import Member
from reconcile.catalogue.forms import NameForm
from reconcile.catalogue.holdings import Holding
from reconcile.catalogue.published import BuildSummary, Catalogue, open_catalogue

__all__ = ["BuildSummary", "Catalogue", "Holding", "Member", "NameForm", "build_catalogue", "open_catalogue"]
