"""Gathers the translations, revised editions and readings of one creation into an Opus."""

from clustering.opuses.gathering import gather
from clustering.opuses.naming import Opus

__all__ = ["Opus", "gather"]
