"""Gathers the translations, revised editions and readings of one creation into an Opus."""

from clustering.opuses.gathering import Opus, gather

__all__ = ["Opus", "gather"]
