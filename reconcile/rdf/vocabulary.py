"""The properties that hold a heading's label and its MARC keys, as prefixed names separated by spaces."""

LABELS = "rdfs:label madsrdf:authoritativeLabel"

# Before version 2.2, LC's converter has a property for each MARC tag of a name: X00, X10 and X11.
_NAME_TAGS = "00", "10", "11"
NAME_MARC_KEYS = " ".join(f"bflc:name{tag}MarcKey" for tag in _NAME_TAGS)
NAME_MATCH_KEYS = " ".join(f"bflc:name{tag}MatchKey bflc:primaryContributorName{tag}MatchKey" for tag in _NAME_TAGS)

MENTIONS_OWN = f"bflc:marcKey {NAME_MARC_KEYS} {NAME_MATCH_KEYS} bf:source"
"""What one record says of its own heading, and which stays on the replaced URI."""
