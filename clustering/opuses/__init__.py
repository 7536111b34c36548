"""Gathers the translations, revised editions and readings of one creation into an Opus."""

from clustering.opuses.gathering import Gathering, gather, opus_keys
from clustering.opuses.naming import Opus

__all__ = ["Gathering", "Opus", "gather", "opus_keys"]
