"""Resolves a URI such as `#Agent100-4` against its record. Against the file, every record's would be the same."""

import re

from sources.files.rdf_repairs import is_absolute

POSITIONAL = "#[A-Za-z]+[0-9][0-9][0-9][A-Za-z0-9-]*"
"""How a converter ends the URI of a field's node: with its kind, the field's tag and its position."""
QUOTED_POSITIONAL = re.compile(f"""["']{POSITIONAL}["']""".encode())
_is_positional = re.compile(POSITIONAL).fullmatch


class RecordUris:
    """Follows the records of a document, which are its outermost descriptions."""

    def __init__(self) -> None:
        self._record = ""
        self._resolved: dict[str, str] = {}
        self._described_apart: set[str] = set()

    def begin(self, uri: str) -> str:
        """Note the URI of an outermost description, and return it resolved."""
        # A heading that is described outside any record belongs to the last that named it, or else to the file.
        if _is_positional(uri) and uri not in self._resolved:
            self._described_apart.add(uri)
        resolved = self._resolved.get(uri, uri)
        self._record = resolved.partition("#")[0] if is_absolute(resolved) else ""
        return resolved

    def resolve(self, uri: str) -> str:
        """Return a URI that stands within the current description, resolved if it is positional."""
        if not self._record or not _is_positional(uri) or uri in self._described_apart:
            return uri
        self._resolved[uri] = self._record + uri
        return self._record + uri
