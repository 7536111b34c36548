"""Compares Works, the stubs that records point to, and Hubs."""

from clustering.compare.works.identifiers import authors_identifiers
from clustering.compare.works.rules import WorkRules

__all__ = ["WorkRules", "authors_identifiers"]
