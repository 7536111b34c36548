"""What each finding about two subject, genre or place headings is worth."""

from clustering.findings import Finding

SAME_HEADING = Finding("same-heading", "same heading", 160)
# Enough at any strictness, and behind an authorised form by any margin.
VARIANT_HEADING = Finding("variant-heading", "heading is a variant form", 130)
# Enough at any strictness, and behind the subdivision's own record by any margin.
HEADING_AS_SUBDIVISION = Finding("heading-as-subdivision", "a heading serves as a subdivision", -30)
OTHER_LANGUAGE = Finding("other-language", "the vocabulary has a heading for each of its languages", 30)
OTHER_HEADING = Finding("other-heading", "same identifier under another heading", doubt=True)
SAME_IDENTIFIER = Finding("same-identifier", "same identifier", 100)
DIFFERENT_IDENTIFIER = Finding("different-identifier", "different identifiers in one file", veto=True)
DIFFERENT_VOCABULARY = Finding("different-vocabulary", "different vocabularies", veto=True)
UNNAMED_VOCABULARY = Finding("unnamed-vocabulary", "only one names its vocabulary", -110)
