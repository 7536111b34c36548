"""Checks XML replies.

The store writes XML even for what XML cannot hold, and a client would fail with no word of why.
"""

from xml.parsers import expat

from starlette.exceptions import HTTPException


def require_readable(content: bytes, media_type: str) -> None:
    """Raise 406 if a reply that claims to be XML is not well formed."""
    if not media_type.endswith("+xml"):
        return
    try:
        expat.ParserCreate(namespace_separator=" ").Parse(content, True)
    except expat.ExpatError:
        raise HTTPException(
            406, "XML cannot hold this: it has a control character or an unusual property. Ask for another syntax."
        ) from None
