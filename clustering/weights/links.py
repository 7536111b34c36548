"""The findings about a link to an authority, at any level."""

from clustering.findings import Finding

CHOSEN = Finding("chosen", "a person chose it", 100)
GIVEN = Finding("given", "the record gives this identifier", 100)
REPLACES = Finding("replaces", "replaces a cancelled or merged identifier")
CROSSWALK = Finding("crosswalk", "cross-referenced with a linked authority", 100)
CANCELLED = Finding("cancelled", "the authority is cancelled and names no successor", doubt=True)
OTHER_KIND = Finding("other-kind", "the identifier is that of another kind of thing", doubt=True)
SEVERAL = Finding("several", "one of several identifiers in the same file", doubt=True)
DISAGREES = Finding("disagrees", "identifiers disagree", doubt=True)
GIVEN_IN_DOUBT = Finding("given-in-doubt", "the record gives another identifier, which is in doubt", doubt=True)
NAMESAKES = Finding("namesakes", "another file has candidates that fit as well", doubt=True)
UNREAD = Finding("unread", "its full record could not be read", doubt=True)
CLOSE_RIVAL = Finding("close-rival", "another record in the authority file fits about as well", doubt=True)
UNSEEN_RIVALS = Finding("unseen-rivals", "the source has more candidates than it returned", doubt=True)
MANY_HEADINGS = Finding("many-headings", "the catalogue gives this URI to headings that conflict", doubt=True)
AUTHORITY_CLAIMED = Finding(
    "authority-claimed", "another entity, which cannot be this one, has the same authority", doubt=True
)
