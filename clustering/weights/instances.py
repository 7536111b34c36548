"""What each finding about two Instances is worth.

A title needs a shared number, or three more points of agreement. A difference that vetoes by itself is only
a doubt, or a loss of points, where a shared number says that the two are one.
"""

from clustering.findings import Finding

SAME_CONTROL_NUMBER = Finding("same-control-number", "same control number", 65)
SAME_STANDARD_NUMBER = Finding("same-standard-number", "same standard number", 55)
SAME_PUBLISHER_NUMBER = Finding("same-publisher-number", "same publisher's number", 30)
FORMER_CONTROL_NUMBER = Finding("former-control-number", "one gives the other's OCLC number as its former one", 30)
SET_NUMBER = Finding("set-number", "each also has an ISBN of its own, as the volumes of a set do", doubt=True)
CANCELLED_NUMBER = Finding("cancelled-number", "one gives the other's number as not its own", -40)
DIFFERENT_STANDARD_NUMBER = Finding("different-standard-number", "different standard numbers", veto=True)
DIFFERENT_REGISTRATION = Finding("different-registration", "numbered separately", doubt=True)
DIFFERENT_OCLC_NUMBER = Finding("different-oclc-number", "different OCLC numbers", -10)

LONG_TITLE = Finding("long-title", "same long title", 55)
SAME_TITLE = Finding("same-title", "same title", 45)
GENERIC_TITLE = Finding("generic-title", "same title, but a generic one", 30)
SIMILAR_TITLE = Finding("similar-title", "similar title", 25)
UNCONFIRMED_TITLE = Finding("unconfirmed-title", "similar title, with no number to confirm it", 25, doubt=True)
OTHER_TITLE = Finding("other-title", "different titles under one number", doubt=True)
DIFFERENT_TITLE = Finding("different-title", "different titles", veto=True)
DIFFERENT_PART = Finding("different-part", "different parts or numbers in the title", veto=True)
OTHER_SUBTITLE = Finding("other-subtitle", "different subtitles under one number", -20)
UNCONFIRMED_SUBTITLE = Finding("unconfirmed-subtitle", "a word in one subtitle may make it another book", doubt=True)
DIFFERENT_SUBTITLE = Finding("different-subtitle", "different subtitles", veto=True)

SAME_WORK = Finding("same-work", "same Work", 10)
WORKS_APART = Finding("works-apart", "their Works were not merged", doubt=True)
SAME_CONTRIBUTOR = Finding("same-contributor", "shares a contributor", 15)
SAME_STATEMENT = Finding("same-statement", "statement of responsibility agrees", 15)
OTHER_CONTRIBUTORS = Finding("other-contributors", "no contributor in common", -25)
DIFFERENT_CREATOR = Finding("different-creator", "different creators", veto=True)

SAME_YEAR = Finding("same-year", "same year", 20)
NEXT_YEAR = Finding("next-year", "a year apart", -15)
OTHER_PRINTING = Finding("other-printing", "reprinted in different years", 20, doubt=True)
LATER_PRINTING = Finding("later-printing", "different years, but one publisher and extent", doubt=True)
OTHER_YEAR = Finding("other-year", "different years under one control number", doubt=True)
DIFFERENT_YEAR = Finding("different-year", "different years", veto=True)

SAME_PUBLISHER = Finding("same-publisher", "same publisher", 20)
# A serial has no extent to compare, and often no year or author.
SAME_SERIAL_PUBLISHER = Finding("same-serial-publisher", "serials of one publisher", 50)
SAME_ISSUING_BODY = Finding("same-issuing-body", "one's publisher issues the other", 20)
OTHER_PUBLISHER = Finding("other-publisher", "different publishers under one number", -20)
UNSURE_PUBLISHER = Finding("unsure-publisher", "different publishers, but one place, year and extent", doubt=True)
DIFFERENT_PUBLISHER = Finding("different-publisher", "different publishers", veto=True)
SAME_PLACE = Finding("same-place", "same place", 5)
OTHER_PLACE = Finding("other-place", "place is given differently", -5)
DIFFERENT_PLACE = Finding("different-place", "different places", -30)

SAME_EXTENT = Finding("same-extent", "same extent", 20)
SIMILAR_EXTENT = Finding("similar-extent", "similar extent", 5)
OTHER_EXTENT = Finding("other-extent", "different extents under one number", -30, doubt=True)
NEAR_EXTENT = Finding("near-extent", "the extents differ a little", doubt=True)
DIFFERENT_EXTENT = Finding("different-extent", "different extents", veto=True)

SAME_EDITION = Finding("same-edition", "same edition", 5)
UNSTATED_EDITION = Finding("unstated-edition", "only one is said to be a later edition", -25)
ONE_NAMED_EDITION = Finding("one-named-edition", "only one is a named edition, such as large print", doubt=True)
OTHER_EDITION = Finding("other-edition", "differently named editions", doubt=True)
DIFFERENT_EDITION = Finding("different-edition", "different editions", veto=True)

DIFFERENT_CARRIER = Finding("different-carrier", "different carriers", veto=True)
UNSTATED_CARRIER = Finding("unstated-carrier", "only one is known to be online or in microform", doubt=True)
UNIQUE_ITEM = Finding("unique-item", "a manuscript is unique, and two copies are two manuscripts", doubt=True)
DIFFERENT_MUSIC_FORMAT = Finding("different-music-format", "different formats of the music", veto=True)
DIFFERENT_CONTENT = Finding("different-content", "different content types", veto=True)
DIFFERENT_SCALE = Finding("different-scale", "different scales", veto=True)
DIFFERENT_ISSUANCE = Finding("different-issuance", "only one is a serial", -40)
OTHER_LANGUAGE = Finding("other-language", "different languages under one number", -25)
DIFFERENT_LANGUAGE = Finding("different-language", "different languages", veto=True)
