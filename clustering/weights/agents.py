"""Every finding about two agents, with its weight. By default 100 merges or links, and 60 asks a person."""

from clustering.findings import Finding

# Kinds and identifiers
DIFFERENT_KIND = Finding("different-kind", "different kinds of agent", veto=True)
PLACEHOLDER = Finding("placeholder", "the heading only says that no name is known", veto=True)
USE_NOT_ALLOWED = Finding("use-not-allowed", "the authority record forbids this use of its heading", veto=True)
SAME_IDENTIFIER = Finding("same-identifier", "same identifier", 200)
SAME_AGGREGATED_IDENTIFIER = Finding(
    "same-aggregated-identifier", "same identifier, in a file that may unite identities", 160
)
DIFFERENT_IDENTIFIERS = Finding("different-identifiers", "two records in one authority file", veto=True)
OTHER_AGGREGATED_IDENTIFIER = Finding(
    "other-aggregated-identifier", "different identifiers, in a file that has duplicates", -20
)
IDENTIFIER_DISPUTED = Finding("identifier-disputed", "one identifier under conflicting headings", doubt=True)
OTHER_IDENTITY = Finding("other-identity", "the authority names the other as a separate identity", veto=True)
UNDIFFERENTIATED = Finding("undifferentiated", "the authority record stands for several people", doubt=True)

# Personal names. One of the first three opens the list, and the rest qualify it.
SAME_NAME = Finding("same-name", "same name", 100)
COMPATIBLE_NAME = Finding("compatible-name", "compatible name", 100)
DIFFERENT_NAME = Finding("different-name", "different name")
VARIANT_FORM = Finding("variant-form", "it is a variant form", -5)
UMLAUT_WRITTEN_OUT = Finding("umlaut-written-out", "an umlaut is written out", -5)
OTHER_PARTICLE = Finding("other-particle", "a particle is added or changed", -10)
OTHER_ENTRY_WORD = Finding("other-entry-word", "entered under another part of the name", -5)
SWAPPED = Finding("swapped", "surname and forename change places", -30)
FORMER_SURNAME = Finding(
    "former-surname", "the surname of the one is a middle name of the other, as after a marriage", -55, doubt=True
)
SHORTER_SURNAME = Finding("shorter-surname", "one has a further surname", -45)
SIMILAR_SURNAME = Finding("similar-surname", "the surname is spelled differently", -50)
FULLER_FORENAMES = Finding("fuller-forenames", "one gives the forenames more fully", -25)
INITIALS = Finding("initials", "initials stand for the forenames", -30)
OTHER_FORENAME_FORM = Finding("other-forename-form", "another form of the forename", -40)
OTHER_FORENAME_ORDER = Finding("other-forename-order", "goes by a later forename", -45)
MAYBE_A_PARENT = Finding(
    "maybe-a-parent", "a later forename is often a parent's, and no date or title agrees", doubt=True
)
NO_FORENAMES = Finding("no-forenames", "one has no forenames", -60)
DIFFERENT_FORENAMES = Finding("different-forenames", "different forenames", veto=True)
SAME_ORIGINAL_SCRIPT = Finding("same-original-script", "same name in the original script", 30)
OWN_SCRIPT = Finding("own-script", "the other gives this as the name in its own script")
MISPAIRED = Finding("mispaired", "only the 880s agree, and one may be linked to the wrong field", doubt=True)
ROMANISED = Finding("romanised", "one is a romanisation of the other", -45)
OTHER_CHARACTERS = Finding("other-characters", "written with other characters, though a date agrees", doubt=True)
DIFFERENT_CHARACTERS = Finding("different-characters", "written with different characters", veto=True)

# How many people bear what the two names share
RARE_NAME = Finding("rare-name", "a rare name", 10)
UNCOMMON_NAME = Finding("uncommon-name", "an uncommon name", 0)
FAIRLY_COMMON_NAME = Finding("fairly-common-name", "a fairly common name", -20)
COMMON_NAME = Finding("common-name", "a common name", -40)
VERY_COMMON_NAME = Finding("very-common-name", "a very common name", -60)
NAMESAKES_IN_INPUT = Finding("namesakes-in-input", "several people in the input have this name", -45)
STRAY_NAMESAKE = Finding("stray-namesake", "but nearly all the records with this name are of one person", 45)
NAMESAKE_OF_ANOTHER_AGE = Finding("namesake-of-another-age", "but only one of them could have written these books", 30)
EITHER_NAMESAKE = Finding("either-namesake", "the undated name may be that of any of its bearers", 30, doubt=True)
NAMESAKES_IN_INDEX = Finding("namesakes-in-index", "several people in the authority file have this name", -45)

# Additions to personal names
SAME_QUALIFIER = Finding("same-qualifier", "same qualifier", 65)
LIKE_QUALIFIER = Finding("like-qualifier", "similar qualifier", 30)
ONE_QUALIFIED = Finding("one-qualified", "only one has a qualifier, which was added to tell namesakes apart", -20)
DIFFERENT_QUALIFIER = Finding("different-qualifier", "different qualifiers", veto=True)
SAME_NUMERATION = Finding("same-numeration", "same numeration or generation", 20)
ONE_NUMERATION = Finding("one-numeration", "only one has a numeral, Jr. or Sr.", -35)
DIFFERENT_NUMERATION = Finding("different-numeration", "different numeration or generation", veto=True)
CHARACTER = Finding("character", "the one is a fictitious character, and the other has dates or works", -45, doubt=True)
TWO_PERSONS = Finding("two-persons", "one heading names two people", -30, doubt=True)
SAME_TWO_PERSONS = Finding("same-two-persons", "the headings name the same two people", 50)
WIFE = Finding("wife", "only one is called Mrs.", veto=True)

# Dates
SAME_BIRTH_AND_DEATH = Finding("same-birth-and-death", "birth and death years agree", 95)
SAME_BIRTHDAY = Finding("same-birthday", "date of birth agrees", 85)
SAME_BIRTH = Finding("same-birth", "birth year agrees", 65)
SAME_DEATH = Finding("same-death", "death year agrees", 65)
SAME_ACTIVITY = Finding("same-activity", "same years of activity", 65)
SAME_APPROXIMATE_DATES = Finding("same-approximate-dates", "same approximate dates", 65)
CLOSE_DATES = Finding("close-dates", "dates agree approximately", 35)
SAME_CENTURY = Finding("same-century", "same century", 15)
YEAR_APART = Finding("year-apart", "one date differs slightly", -15)
DIFFERENT_BIRTH = Finding("different-birth", "different dates of birth", veto=True)
DIFFERENT_DEATH = Finding("different-death", "different dates of death", veto=True)
DIFFERENT_LIFETIMES = Finding("different-lifetimes", "the dates do not fit one lifetime", veto=True)
BEFORE_BIRTH = Finding("before-birth", "published before the other was born", veto=True)
IN_CHILDHOOD = Finding("in-childhood", "published while the other was a child", -40)
ONE_UNDATED = Finding("one-undated", "only one has dates", -5)
LONG_AFTER_DEATH = Finding("long-after-death", "published only long after the other's death", -15)
SAME_PERIOD = Finding("same-period", "published in the same period", 5)
DECADES_APART = Finding("decades-apart", "published decades apart", -15)
LIFETIME_APART = Finding("lifetime-apart", "published a lifetime apart", -35)

# Bodies, meetings, jurisdictions and families
SAME_BODY_NAME = Finding("same-name", "same name", 110)
QUALIFIER_IN_NAME = Finding("qualifier-in-name", "one has as a qualifier what the other has in its name", -5)
FULLER_QUALIFIER = Finding("fuller-qualifier", "one has a fuller qualifier", -10)
ONE_QUALIFIER = Finding("one-qualifier", "only one has a qualifier", -30)
ONE_PLACE_QUALIFIER = Finding("one-place-qualifier", "only one of two places has a qualifier", -50, doubt=True)
ONE_DESIGNATION = Finding("one-designation", "only one says what kind of body it is", -10)
OTHER_WORD_ORDER = Finding("other-word-order", "the words are in another order", -40, doubt=True)
SIMILAR_WORDS = Finding("similar-words", "a word is spelled differently", -35)
GENERIC_NAME = Finding("generic-name", "a name that many bodies or families have", -40)
SAME_MEETING = Finding("same-meeting", "same number or year", 25)
ONE_NUMBERED = Finding("one-numbered", "only one has a number or year", -55, doubt=True)
PART_OF_MEETING = Finding("part-of-meeting", "one has a further number, as a session has", -75, doubt=True)
DIFFERENT_MEETING = Finding("different-meeting", "different number or year", veto=True)
ABBREVIATED = Finding("abbreviated", "some words are abbreviated", -5)
REWORDED = Finding("reworded", "the same parts, in a title page's order or words", -5)
PARENT_LEFT_OUT = Finding("parent-left-out", "only one names a parent body or an address", -45)
PARENT_UNPROVEN = Finding("parent-unproven", "only one says whose unit it is, or where", -50, doubt=True)
PLACE_IN_IMPRINT = Finding("place-in-imprint", "only one has a place, and the other's books were issued there", -5)
JUST_HELD = Finding("just-held", "only one has the meeting's year, and the other's book appeared then", -40)
DIFFERENT_PARENT = Finding("different-parent", "units of different bodies", veto=True)
SUBORDINATE_UNIT = Finding("subordinate-unit", "one is a unit of the other", veto=True)

# What the records show
CONTROLLED = Finding("controlled", "same heading in a catalogue under authority control", 200)
ONE_RECORD = Finding("one-record", "named alike in one record", 100)
SIDE_BY_SIDE = Finding("side-by-side", "a record names both, side by side", -30)
CITED_TITLE = Finding("cited-title", "the authority cites the title", 80)
CITED_SHORT_TITLE = Finding("cited-short-title", "the authority cites the short title", 45)
SHARED_TITLE = Finding("shared-title", "shares a title", 70)
SHARED_SHORT_TITLE = Finding("shared-short-title", "shares a short title", 45)
SHARED_GENERIC_TITLE = Finding("shared-generic-title", "shares a generic title", 10)
TITLE_IN_TITLE = Finding("title-in-title", "a title of the one is part of a title of the other", 35)
SHARED_CO_CONTRIBUTOR = Finding("shared-co-contributor", "shares a co-contributor", 50)
SHARED_SUBJECT = Finding("shared-subject", "shares a subject", 25)
SHARED_BROAD_SUBJECT = Finding("shared-broad-subject", "shares a broad subject", 10)
SHARED_TOPIC = Finding("shared-topic", "titles or subjects share a word", 10)
SHARED_TOPICS = Finding("shared-topics", "titles or subjects share several words", 25)
SHARED_SERIES = Finding("shared-series", "shares a series", 20)
SHARED_PUBLISHER = Finding("shared-publisher", "shares a publisher", 15)
NAMED_IN_STATEMENT = Finding("named-in-statement", "a statement of responsibility gives the other form of the name", 25)
SHARED_ROLE = Finding("shared-role", "same special role", 10)
PROLIFIC = Finding("prolific", "the catalogue has many books under this name, and shows no namesake", 25)
NOTHING_SHARED = Finding("nothing-shared", "their works have nothing in common", -5)

# Choosing a link
ONLY_BEARER = Finding("only-bearer", "nobody else in the authority file has this name or one like it", 40)
ONLY_EXACT_BEARER = Finding("only-exact-bearer", "nobody else in the authority file has exactly this name", 10)
ONLY_LIKE_NAME = Finding("only-like-name", "nobody else in the authority file has such a name", 25)
AUTHORISED_FORM = Finding("authorised-form", "it is this record's authorised form, and only a variant in others", 30)
POSSIBLE_BEARER = Finding(
    "possible-bearer", "the authority file has this name, but nothing shows whose it is", 30, doubt=True
)
