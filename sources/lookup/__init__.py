"""Links clusters to authorities: from local files first, and from the services for the remainder."""

from sources.lookup.linking import Lookup, open_lookup

__all__ = ["Lookup", "open_lookup"]
