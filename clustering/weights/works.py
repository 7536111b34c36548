"""Every finding about Works, Hubs and Opuses, with its weight. By default 100 merges and 60 goes to review."""

from clustering.findings import Finding

# Large enough to take a pair that agrees in title, creator, language and content type out of the review band.
_UNPROVEN = -70

# Titles
TITLE_AGREES = Finding("title agrees", 60)
TITLE_RESPELLED = Finding("title agrees apart from its spelling", 55)
TITLE_SIMILAR = Finding("title is similar", 20)
GENERIC_TITLE = Finding("title agrees, but is generic", 0)
MUSIC_TITLE_AGREES = Finding("uniform title agrees in medium, number and key", 60)
UNIFORM_TITLE_AGREES = Finding("uniform title agrees", 10)
SUBTITLE_AGREES = Finding("subtitle agrees", 15)
LONG_TITLE = Finding("title is long enough to be distinctive", 15)
SUBTITLE_UNSTATED = Finding("only one has a subtitle", -10)
SUBTITLE_VARIES = Finding("subtitles differ in their wording", -45)
UNIFORM_TITLES_DIFFER = Finding("uniform titles differ", _UNPROVEN)
TITLES_DIFFER = Finding("titles differ", -100)
DIFFERENT_SUBTITLE = Finding("different subtitle", veto=True)
DIFFERENT_NUMBERS = Finding("different numbers in the title", veto=True)
DIFFERENT_QUALIFIER = Finding("the cataloguers' qualifiers tell them apart", veto=True)

# Creators and contributors
CREATOR_AGREES = Finding("creator agrees", 50)
CREATOR_CREDITED = Finding("the creator of one is credited in the other", 40)
CREATOR_NAME_AGREES = Finding("creators have like names, but are not known to be one", 20)
BODY_AGREES = Finding("issuing body agrees", 20)
CONTRIBUTORS_AGREE = Finding("no creator, but the contributors agree", 25)
CONTRIBUTOR_SHARED = Finding("no creator, but a contributor in common", 10)
CREATOR_UNSTATED = Finding("only one names a creator", -25)
DIFFERENT_BODY = Finding("entered under different bodies", -40)
DIFFERENT_CREATOR = Finding("different creator", veto=True)
TRANSLATOR_AGREES = Finding("translator agrees", 15)
TRANSLATOR_UNKNOWN = Finding("a translation, and nothing shows that it is the same one", _UNPROVEN)
TRANSLATORS_OVERLAP = Finding("translators agree only in part", doubt=True)
DIFFERENT_TRANSLATOR = Finding("different translator", veto=True)
PERFORMERS_AGREE = Finding("performers agree", 20)
PERFORMERS_OVERLAP = Finding("performers agree only in part", -45)
PERFORMANCE_UNKNOWN = Finding("a performance, and nothing shows that it is the same one", _UNPROVEN)
DIFFERENT_PERFORMERS = Finding("different performers", veto=True)
DIRECTOR_AGREES = Finding("director agrees", 30)
DIFFERENT_DIRECTOR = Finding("different director", veto=True)
DIFFERENT_RECORDING = Finding("recorded in different years", veto=True)

# The expression
LANGUAGE_AGREES = Finding("language agrees", 10)
LANGUAGES_OVERLAP = Finding("languages agree only in part", doubt=True)
DIFFERENT_LANGUAGE = Finding("different language", veto=True)
CONTENT_AGREES = Finding("content type agrees", 5)
DIFFERENT_CONTENT = Finding("different content type", veto=True)
DIFFERENT_FORM = Finding("different literary form", veto=True)
DERIVED = Finding("only one is an adaptation, a comic or a study aid", veto=True)
DIFFERENT_VERSION = Finding("revised, abridged, arranged or excerpted differently", veto=True)
EDITION_UNPROVEN = Finding("another edition, and nothing shows that the text is unchanged", _UNPROVEN)
DIFFERENT_SCALE = Finding("different scale", veto=True)
DIFFERENT_ISSUANCE = Finding("a serial and a monograph", veto=True)
RELATED = Finding("the cataloguer relates them as two works", veto=True)

# Their publications
IDENTIFIER_SHARED = Finding("a publication has the same standard number", 60)
OTHER_FORMAT = Finding("one names the other as its other physical format", 70)
YEAR_AGREES = Finding("published in the same year", 10)
PUBLISHER_AGREES = Finding("publisher agrees", 10)
PAGINATION_AGREES = Finding("pagination agrees", 20)
YEARS_DIFFER = Finding("no personal creator, and published in different years", -70)
PAGINATION_DIFFERS = Finding("no personal creator, and the pagination differs", -45)
PUBLISHERS_DIFFER = Finding("no personal creator, and the publishers differ", -20)
LENGTH_DIFFERS = Finding("one is several times as long", _UNPROVEN)
UNIQUE_ITEM = Finding("a manuscript is seldom described twice", _UNPROVEN)

# Hubs and stubs
ACCESS_POINT_AGREES = Finding("access point agrees", 75)
VARIANT_AGREES = Finding("title is a variant in the authority record", 60)
ENTERED_UNDER_TITLE = Finding("both are entered under title", 50)
SAME_AUTHORITY = Finding("same authority identifier", 125)
AUTHORITY_UNDER_OTHER_TITLE = Finding("the same authority identifier stands under different titles", doubt=True)
DIFFERENT_AUTHORITY = Finding("different records in one authority file", veto=True)
DIFFERENT_ACCESS_POINT = Finding("different access point", veto=True)
HUB_AND_WORK = Finding("a Hub is never a Work", veto=True)
CITED_BY_NUMBER = Finding("cited by its standard number", 125)
CITED_AS_OTHER_FORMAT = Finding("cited by its own record as its other physical format", 150)
CITATION_UNPROVEN = Finding("a citation that does not say which expression it means", -100)

# Opuses
SAME_UNIFORM_TITLE = Finding("same uniform title or original title", 60)
SAME_TITLE = Finding("same title", 55)
KNOWN_TITLE = Finding("other records give the original of this title", 0)
SAME_MAKERS = Finding("same director or cast", 50)
