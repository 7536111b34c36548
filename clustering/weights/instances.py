"""What each finding about two Instances is worth.

A title needs a shared number, or three more points of agreement. A difference that vetoes by itself is only
a doubt, or a loss of points, where a shared number says that the two are one.
"""

from clustering.findings import Finding

SAME_CONTROL_NUMBER = Finding("same control number", 65)
SAME_STANDARD_NUMBER = Finding("same standard number", 55)
SAME_PUBLISHER_NUMBER = Finding("same publisher's number", 30)
FORMER_CONTROL_NUMBER = Finding("one gives the other's OCLC number as its former one", 30)
SET_NUMBER = Finding("each also has an ISBN of its own, as the volumes of a set do", doubt=True)
CANCELLED_NUMBER = Finding("one gives the other's number as not its own", -40)
DIFFERENT_STANDARD_NUMBER = Finding("different standard numbers", veto=True)
DIFFERENT_REGISTRATION = Finding("numbered separately", doubt=True)
DIFFERENT_OCLC_NUMBER = Finding("different OCLC numbers", -10)

LONG_TITLE = Finding("same long title", 55)
SAME_TITLE = Finding("same title", 45)
GENERIC_TITLE = Finding("same title, but a generic one", 30)
SIMILAR_TITLE = Finding("similar title", 25)
UNCONFIRMED_TITLE = Finding("similar title, with no number to confirm it", 25, doubt=True)
OTHER_TITLE = Finding("different titles under one number", doubt=True)
DIFFERENT_TITLE = Finding("different titles", veto=True)
DIFFERENT_PART = Finding("different parts or numbers in the title", veto=True)
OTHER_SUBTITLE = Finding("different subtitles under one number", -20)
UNCONFIRMED_SUBTITLE = Finding("a word in one subtitle may make it another book", doubt=True)
DIFFERENT_SUBTITLE = Finding("different subtitles", veto=True)

SAME_WORK = Finding("same Work", 10)
SAME_CONTRIBUTOR = Finding("shares a contributor", 15)
SAME_STATEMENT = Finding("statement of responsibility agrees", 15)
OTHER_CONTRIBUTORS = Finding("no contributor in common", -25)
DIFFERENT_CREATOR = Finding("different creators", veto=True)

SAME_YEAR = Finding("same year", 20)
NEXT_YEAR = Finding("a year apart", -15)
OTHER_PRINTING = Finding("reprinted in different years", 20, doubt=True)
OTHER_YEAR = Finding("different years under one control number", doubt=True)
DIFFERENT_YEAR = Finding("different years", veto=True)

SAME_PUBLISHER = Finding("same publisher", 20)
# A serial has no extent to compare, and often no year or author.
SAME_SERIAL_PUBLISHER = Finding("serials of one publisher", 50)
SAME_ISSUING_BODY = Finding("one's publisher issues the other", 20)
OTHER_PUBLISHER = Finding("different publishers under one number", -20)
DIFFERENT_PUBLISHER = Finding("different publishers", veto=True)
SAME_PLACE = Finding("same place", 5)
OTHER_PLACE = Finding("place is given differently", -5)
DIFFERENT_PLACE = Finding("different places", -30)

SAME_EXTENT = Finding("same extent", 20)
SIMILAR_EXTENT = Finding("similar extent", 5)
OTHER_EXTENT = Finding("different extents under one number", -30)
DIFFERENT_EXTENT = Finding("different extents", veto=True)

SAME_EDITION = Finding("same edition", 5)
UNSTATED_EDITION = Finding("only one is said to be a later edition", -25)
OTHER_EDITION = Finding("differently named editions", doubt=True)
DIFFERENT_EDITION = Finding("different editions", veto=True)

DIFFERENT_CARRIER = Finding("different carriers", veto=True)
UNSTATED_CARRIER = Finding("only one is known to be online or in microform", doubt=True)
UNIQUE_ITEM = Finding("a manuscript is unique, and two copies are two manuscripts", doubt=True)
DIFFERENT_MUSIC_FORMAT = Finding("different formats of the music", veto=True)
DIFFERENT_CONTENT = Finding("different content types", veto=True)
DIFFERENT_SCALE = Finding("different scales", veto=True)
DIFFERENT_ISSUANCE = Finding("only one is a serial", -40)
OTHER_LANGUAGE = Finding("different languages under one number", -25)
DIFFERENT_LANGUAGE = Finding("different languages", veto=True)
