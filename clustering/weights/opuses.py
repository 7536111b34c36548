"""The findings that join one person's compositions and translations into Opuses. By default 100 joins and 60 asks."""

from clustering.findings import Finding

# Music
SAME_NUMBER = Finding("same-music-number", "same opus or thematic number", 150)
SAME_SERIAL_NUMBER = Finding("same-serial-number", "same type of composition and serial number", 65)
SAME_NAME = Finding("same-music-name", "same distinctive title or nickname", 60)
SAME_ELEMENTS = Finding("same-music-elements", "same type of composition, in uniform titles that need no number", 40)
SAME_FORM = Finding("same-music-form", "same type of composition", 0)
SAME_KEY = Finding("same-key", "same key", 15)
SAME_MEDIUM = Finding("same-medium", "same medium of performance", 15)
MAY_BE_A_PART = Finding("may-be-a-part", "the titles differ, so one may be a part of the other", doubt=True)
MEDIUM_UNPROVEN = Finding("medium-unproven", "nothing shows that they are for the same instruments", doubt=True)
QUALIFIED = Finding("one-title-qualified", "only one has a qualifier, which tells it from a namesake", doubt=True)
UNNUMBERED = Finding("unnumbered", "no number shows that they are one composition", doubt=True)

# Translations
TITLE_TRANSLATED = Finding("title-translated", "the title is a word-for-word translation", 55)
WORDS_SHARED = Finding("title-words-shared", "the titles have words in common", 15, doubt=True)
NO_ORIGINAL_TITLE = Finding(
    "no-original-title", "a translation that does not name its original, by an author with few works", 10, doubt=True
)

RIVAL_OPUS = Finding("rival-opus", "another Opus fits as well", doubt=True)
DECIDED = Finding("opus-decided", "a person put them in one Opus", 100)
