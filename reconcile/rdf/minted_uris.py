"""Recognises the URIs that a run mints for entities that have no authority."""

import re

MINTED = r"(?:agent|work|hub|instance|subject|genre|place)/[0-9a-f]{20}(?:-\d+)?$"
_MINTED = re.compile(MINTED)


def is_minted(uri: str) -> bool:
    """Return whether an earlier run made this URI for a cluster."""
    return _MINTED.search(uri) is not None
