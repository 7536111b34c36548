"""Compares Works, the stubs that records point to, and Hubs."""

from clustering.compare.works.rules import WorkRules

__all__ = ["WorkRules"]
