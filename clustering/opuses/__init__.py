"""Gathers the translations, revised editions and readings of one creation into an Opus."""

from clustering.opuses.gathering import gather, ties
from clustering.opuses.naming import Opus

__all__ = ["Opus", "gather", "ties"]
