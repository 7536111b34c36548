"""Gathers the translations, revised editions and readings of one creation into an Opus."""

from clustering.opuses.gathering import gather, opus_keys
from clustering.opuses.naming import Opus

__all__ = ["Opus", "gather", "opus_keys"]
