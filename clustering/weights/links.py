"""The findings about a link to an authority, at any level."""

from clustering.findings import Finding

# Grounds for a link that need no comparison of names.
CHOSEN = Finding("chosen", "a person chose it", 100)
GIVEN = Finding("given", "the record gives this identifier", 100)
REPLACES = Finding("replaces", "replaces a cancelled or merged identifier")
CROSSWALK = Finding("crosswalk", "cross-referenced with a linked authority", 100)

# Reasons for review that the authority files give. `sources.lookup.selection` applies them, and says why.
CANCELLED = Finding("cancelled", "the authority is cancelled and has no single successor", doubt=True)
OTHER_KIND = Finding("other-kind", "the identifier is that of another kind of thing", doubt=True)
SEVERAL_IN_ONE_FILE = Finding("several", "one of several identifiers in the same file", doubt=True)
IDENTIFIERS_DISAGREE = Finding("disagrees", "identifiers disagree", doubt=True)
GIVEN_IN_DOUBT = Finding("given-in-doubt", "the record gives another identifier, which is in doubt", doubt=True)
NAMESAKES_ELSEWHERE = Finding("namesakes", "another file has candidates that fit as well", doubt=True)
FULL_RECORD_UNREAD = Finding("unread", "its full record could not be read", doubt=True)

# A name that fits two records, or might fit one that was not seen, identifies neither.
CLOSE_RIVAL = Finding("close-rival", "another record in the authority file fits about as well", doubt=True)
UNSEEN_RIVALS = Finding("unseen-rivals", "the source has more candidates than it returned", doubt=True)

# An authority stands for one identity, so it cannot serve two that conflict.
MANY_HEADINGS = Finding("many-headings", "the catalogue gives this URI to headings that conflict", doubt=True)
AUTHORITY_CLAIMED = Finding(
    "authority-claimed", "another entity, which cannot be this one, has the same authority", doubt=True
)
