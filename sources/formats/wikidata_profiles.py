"""Reads from a Wikidata item what a page shows of a person or a body: a description, an article and a portrait."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any
from urllib.parse import quote

_IMAGE = "P18"
_ARTICLE = re.compile(r"https://[\w-]+\.wikipedia\.org/\S+")


@dataclass(frozen=True, slots=True)
class Profile:
    """What Wikidata has to show of one item. Each part may be empty."""

    description: str = ""
    wikipedia: str = ""
    portrait: str = ""
    """The address of a small copy of the image on Wikimedia Commons."""
    portrait_credit: str = ""
    """The address of the image's page, which gives its author and its licence."""


def profile_of(item: Mapping[str, Any]) -> Profile:
    """Return the profile in an item of `wbgetentities`. An empty table may be written as an empty list."""
    descriptions, sitelinks, claims = (item.get(key) or {} for key in ("descriptions", "sitelinks", "claims"))
    description = next((str(descriptions[code]["value"]) for code in ("en", "mul") if code in descriptions), "")
    article = sitelinks.get("enwiki", {}).get("url", "")
    article = article if _ARTICLE.fullmatch(article) else ""
    if not (name := quote(_image(claims.get(_IMAGE, ())).replace(" ", "_"), safe="")):
        return Profile(description, article)
    commons = "https://commons.wikimedia.org/wiki/"
    return Profile(description, article, f"{commons}Special:FilePath/{name}?width=300", f"{commons}File:{name}")


def _image(claims: Any) -> str:
    """Return the file name of the preferred image, or else of the first that is not deprecated."""
    usable = [claim for claim in claims if claim.get("rank") != "deprecated" and "datavalue" in claim["mainsnak"]]
    usable.sort(key=lambda claim: claim.get("rank") != "preferred")
    return next((claim["mainsnak"]["datavalue"]["value"] for claim in usable), "")
