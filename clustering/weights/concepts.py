"""What each finding about two subject, genre or place headings is worth."""

from clustering.findings import Finding

SAME_HEADING = Finding("same heading", 160)
# Enough at any strictness, and behind an authorised form by any margin.
VARIANT_HEADING = Finding("heading is a variant form", 130)
# Enough at any strictness, and behind the subdivision's own record by any margin.
HEADING_AS_SUBDIVISION = Finding("a heading serves as a subdivision", -30)
OTHER_LANGUAGE = Finding("the vocabulary has a heading for each of its languages", 30)
OTHER_HEADING = Finding("same identifier under another heading", doubt=True)
SAME_IDENTIFIER = Finding("same identifier", 100)
DIFFERENT_IDENTIFIER = Finding("different identifiers in one file", veto=True)
DIFFERENT_VOCABULARY = Finding("different vocabularies", veto=True)
UNNAMED_VOCABULARY = Finding("only one names its vocabulary", -110)
