"""Every finding about Works, Hubs and Opuses, with its weight. By default 100 merges and 60 goes to review."""

from clustering.findings import Finding

# Large enough to take a pair that agrees in title, creator, language and content type out of the review band.
_UNPROVEN = -70

# Titles
TITLE_AGREES = Finding("title-agrees", "title agrees", 60)
TITLE_RESPELLED = Finding("title-respelled", "title agrees apart from its spelling", 55)
TITLE_SIMILAR = Finding("title-similar", "title is similar", 20)
TITLE_MISTYPED = Finding("title-mistyped", "title agrees but for a slip or its ending", 40)
TITLE_CUT_SHORT = Finding("title-cut-short", "one title is the beginning of the other, in one printing", 40)
GENERIC_TITLE = Finding("generic-title", "title agrees, but is generic", 0)
MUSIC_TITLE_AGREES = Finding("music-title-agrees", "uniform title agrees in medium, number and key", 60)
UNIFORM_TITLE_AGREES = Finding("uniform-title-agrees", "uniform title agrees", 10)
SUBTITLE_AGREES = Finding("subtitle-agrees", "subtitle agrees", 15)
LONG_TITLE = Finding("long-title", "title is long enough to be distinctive", 15)
SUBTITLE_UNSTATED = Finding("subtitle-unstated", "only one has a subtitle", -10)
SUBTITLE_VARIES = Finding("subtitle-varies", "subtitles differ in their wording", -45)
SUBTITLE_RETOLD = Finding("subtitle-retold", "subtitles are transcribed differently, with one year and pagination", -5)
UNIFORM_TITLES_DIFFER = Finding("uniform-titles-differ", "uniform titles differ", _UNPROVEN)
TITLES_DIFFER = Finding("titles-differ", "titles differ", -100)
DIFFERENT_SUBTITLE = Finding("different-subtitle", "different subtitle", veto=True)
COMPANION = Finding("companion", "only one is a summary, a supplement or an index", _UNPROVEN)
COUNTED_WORKS = Finding(
    "counted-works", "only one says that it holds several works, and the pagination differs", _UNPROVEN
)
DIFFERENT_CONTENTS = Finding("different-contents", "they contain different works", veto=True)
DIFFERENT_NUMBERS = Finding("different-numbers", "different numbers in the title", veto=True)
DIFFERENT_QUALIFIER = Finding("different-qualifier", "the cataloguers' qualifiers tell them apart", veto=True)

# Creators and contributors
CREATOR_AGREES = Finding("creator-agrees", "creator agrees", 50)
CREATOR_CREDITED = Finding("creator-credited", "the creator of one is credited in the other", 40)
CREATOR_NAME_AGREES = Finding("creator-name-agrees", "creators have like names, but are not known to be one", 20)
BODY_AGREES = Finding("body-agrees", "issuing body agrees", 20)
BODY_WITHIN = Finding("body-within", "one is entered under a unit of the other's body", 10)
CONTRIBUTORS_AGREE = Finding("contributors-agree", "no creator, but the contributors agree", 25)
CONTRIBUTOR_SHARED = Finding("contributor-shared", "no creator, but a contributor in common", 10)
CREATOR_VARIES = Finding("creator-varies", "one publication, entered under different names", -20)
CREATOR_UNSTATED = Finding("creator-unstated", "only one names a creator", -25)
DIFFERENT_BODY = Finding("different-body", "entered under different bodies", -40)
DIFFERENT_CREATOR = Finding("different-creator", "different creator", veto=True)
TRANSLATOR_AGREES = Finding("translator-agrees", "translator agrees", 15)
TRANSLATOR_UNKNOWN = Finding(
    "translator-unknown", "a translation, and nothing shows that it is the same one", _UNPROVEN
)
TRANSLATORS_OVERLAP = Finding("translators-overlap", "translators agree only in part", doubt=True)
DIFFERENT_TRANSLATOR = Finding("different-translator", "different translator", veto=True)
ARRANGER_UNKNOWN = Finding("arranger-unknown", "only one names an arranger", _UNPROVEN)
DIFFERENT_ARRANGER = Finding("different-arranger", "different arranger", veto=True)
DIFFERENT_SCORING = Finding(
    "different-scoring", "differently named editions of a score, as for two instruments", veto=True
)
PERFORMERS_AGREE = Finding("performers-agree", "performers agree", 20)
PERFORMERS_OVERLAP = Finding("performers-overlap", "performers agree only in part", -45)
PERFORMANCE_UNKNOWN = Finding(
    "performance-unknown", "a performance, and nothing shows that it is the same one", _UNPROVEN
)
DIFFERENT_PERFORMERS = Finding("different-performers", "different performers", veto=True)
DIRECTOR_AGREES = Finding("director-agrees", "director agrees", 30)
DIFFERENT_DIRECTOR = Finding("different-director", "different director", veto=True)
DIFFERENT_RECORDING = Finding("different-recording", "recorded in different years", veto=True)

# The expression
LANGUAGE_AGREES = Finding("language-agrees", "language agrees", 10)
LANGUAGES_OVERLAP = Finding("languages-overlap", "languages agree only in part", doubt=True)
LANGUAGE_MISCODED = Finding(
    "language-miscoded", "the language codes differ, but a uniform title says that one is wrong", doubt=True
)
DIFFERENT_LANGUAGE = Finding("different-language", "different language", veto=True)
CONTENT_AGREES = Finding("content-agrees", "content type agrees", 5)
DIFFERENT_CONTENT = Finding("different-content", "different content type", veto=True)
DIFFERENT_FORM = Finding("different-form", "different literary form", veto=True)
MAYBE_STAGED = Finding("maybe-staged", "one is classed as fiction and the other as drama", _UNPROVEN)
DERIVED = Finding("derived", "only one is an adaptation, a comic or a study aid", veto=True)
DIFFERENT_VERSION = Finding("different-version", "revised, abridged, arranged or excerpted differently", veto=True)
EDITION_UNPROVEN = Finding(
    "edition-unproven", "another edition, and nothing shows that the text is unchanged", _UNPROVEN
)
DIFFERENT_SCALE = Finding("different-scale", "different scale", veto=True)
DIFFERENT_ISSUANCE = Finding("different-issuance", "a serial and a monograph", veto=True)
RELATED = Finding("related", "the cataloguer relates them as two works", veto=True)

# Their publications
IDENTIFIER_SHARED = Finding("identifier-shared", "a publication has the same standard number", 60)
SET_NUMBER = Finding("set-number", "they share only some ISBNs, as the volumes of a set do", -60)
OTHER_FORMAT = Finding("other-format", "one names the other as its other physical format", 70)
YEAR_AGREES = Finding("year-agrees", "published in the same year", 10)
PUBLISHER_AGREES = Finding("publisher-agrees", "publisher agrees", 10)
PAGINATION_AGREES = Finding("pagination-agrees", "pagination agrees", 20)
SERIES_NUMBER_AGREES = Finding("series-number-agrees", "same number in a series, in the same year", 20)
SERIES_NUMBERS_DIFFER = Finding("series-numbers-differ", "no personal creator, and different numbers in a series", -120)
YEARS_DIFFER = Finding("years-differ", "no personal creator, and published in different years", -70)
PAGINATION_DIFFERS = Finding("pagination-differs", "no personal creator, and the pagination differs", -60)
PUBLISHERS_DIFFER = Finding("publishers-differ", "no personal creator, and the publishers differ", -20)
LENGTH_DIFFERS = Finding("length-differs", "one is several times as long", _UNPROVEN)
UNIQUE_ITEM = Finding("unique-item", "two manuscripts, and nothing shows that they hold one text", _UNPROVEN)
ORIGINAL_ART = Finding("original-art", "unpublished pictures or objects, of which many may bear one title", _UNPROVEN)
NO_IMPRINT = Finding("no-imprint", "no personal creator, and no publisher or pagination to compare", -20, doubt=True)
ISSUED_APART = Finding("issued-apart", "they bear different dates of issue", _UNPROVEN, doubt=True)
SINGLE_STORY = Finding("single-story", "only one is said to be a single story", _UNPROVEN)
REPRODUCED = Finding("reproduced", "dated differently, as a reproduction may be", -15)
ONE_PRINTING = Finding("one-printing", "a generic title, but one creator's, in one year and of one length", 45)

# Serials
SERIAL_OF_ONE_ISSUER = Finding("serial-of-one-issuer", "serials of one title from one body or publisher", 20)
MINOR_TITLE_CHANGE = Finding("minor-title-change", "the titles differ only in order, or in naming the issuer", 45)
ISSUERS_DIFFER = Finding("issuers-differ", "serials of different bodies", -40)
GENERIC_SERIAL_OF_ONE_BODY = Finding("generic-serial-of-one-body", "one body's serial of this title", 45)
SERIAL_IN_OTHER_FORMAT = Finding(
    "serial-in-other-format", "serials in different formats, so two records are expected", 15
)

# Hubs and stubs
ACCESS_POINT_AGREES = Finding("access-point-agrees", "access point agrees", 75)
VARIANT_AGREES = Finding("variant-agrees", "title is a variant in the authority record", 60)
ENTERED_UNDER_TITLE = Finding("entered-under-title", "both are entered under title", 50)
SAME_AUTHORITY = Finding("same-authority", "same authority identifier", 125)
AUTHORITY_UNDER_OTHER_TITLE = Finding(
    "authority-under-other-title", "the same authority identifier stands under different titles", doubt=True
)
DIFFERENT_AUTHORITY = Finding("different-authority", "different records in one authority file", veto=True)
DIFFERENT_ACCESS_POINT = Finding("different-access-point", "different access point", veto=True)
HUB_AND_WORK = Finding("hub-and-work", "a Hub is never a Work", veto=True)
CITED_BY_NUMBER = Finding("cited-by-number", "cited by its standard number", 125)
CITED_AS_OTHER_FORMAT = Finding("cited-as-other-format", "cited by its own record as its other physical format", 150)
CITATION_UNPROVEN = Finding("citation-unproven", "a citation that does not say which expression it means", -100)

# Opuses
SAME_UNIFORM_TITLE = Finding("same-uniform-title", "same uniform title or original title", 60)
SAME_TITLE = Finding("same-title", "same title", 55)
SAME_MAKERS = Finding("same-makers", "same director or cast", 50)
