"""Reduces a title to the words that identify it."""

import re
from functools import cache, lru_cache

from clustering.text.folding import fold
from clustering.text.letter_forms import fold_letters
from clustering.text.word_lists import synonyms, word_list

_STATEMENT_OR_PARALLEL = re.compile(r"\s[/=](?:\s|$)")
# An alternative title ("Moby Dick, or, The whale") comes and goes like a subtitle.
_SUBTITLE = re.compile(r"\s:|:\s|：|[,;]\s(?=(?:[Oo]r|[Oo]der|ou|[Ee]ller|eli|o|ovvero|czyli|или),?\s)")
_MEDIUM = re.compile(r"(?<=\S)\s*\[[^\]\d]{3,40}\]\s*(?=$|[:/=.;])")
_CLOSING_REMARK = re.compile(r"(?<=\S) \((?:[^()\d]{1,40} )?([^\W\d]+)\)[\s.]*$")
_ELIDED_ARTICLE = re.compile(r"^[\W_]*(?:(?:l|un)['’]\s?|(?:al|el|ha|he)-)(?=\w)", re.IGNORECASE)
_INVERTED_ARTICLE = re.compile(r",\s*\(?(\w{1,3})\)?[\s.]*$")
_ET_CETERA = re.compile(r",?\s*\[?(?:etc|&c)\.?\]?[\s.]*$")
_THOUSANDS = re.compile(r"(?<![\d.,])(\d{1,3})[,.](\d{3})(?![\d.,]\d|\d)")
_SHORT_RANGE = re.compile(r"\b(1\d|20)(\d\d)\s?[-–/]\s?(\d\d)\b(?![-/]\d)")
_TWO_NUMBERS = re.compile(r"\d\s?[-–/,.]\s?\d")
_SIGNS = re.compile(r"(?<=[A-Za-z])(\+\+|#)|(?<=\w)(\+)(?!\S*\w)")
_SIGN_WORDS = {"++": " plus plus ", "#": " sharp ", "+": " plus "}
_ORDINAL = re.compile(r"0*(\d+)(?:st|nd|rd|th|d|e|er|re|eme|a|o|te|de)?")
_JOINED_NUMBER = re.compile(r"([a-z]{1,3})(\d+)")
# Letters that come and go: Koeln/Köln, Aarhus/Århus, colour/color, catalogue/catalog, travelled/traveled.
_RESPELLINGS = re.compile(r"(?<=[aou])e|(?<=a)a|(?<=\w\wo)u(?=r)|(?<=log)ue\b|(?<=l)l(?=ed|ing|er)")
_RESPELLED_ENDINGS = re.compile(r"(?<=\w\w[iy])z(?=e|ing|ation)|(?<=\w[tb])re(?=s?\b)|\bgrey\b")
_ENDINGS = {"z": "s", "re": "er", "grey": "gray"}
_UNITS = ("", "i", "ii", "iii", "iv", "v", "vi", "vii", "viii", "ix")
_ROMAN = {"x" * (number // 10) + _UNITS[number % 10]: str(number) for number in range(1, 40)}


def split_title(text: str) -> tuple[str, str]:
    """Return the title proper and the subtitle, without a medium, a vendor's tag, a parallel title or a statement.

    >>> split_title("Walden [electronic resource] : life in the woods / Thoreau")
    ('Walden', 'life in the woods')
    """
    if "/" in text or "=" in text:
        text = _STATEMENT_OR_PARALLEL.split(text, maxsplit=1)[0]
    if "[" in text:
        text = _MEDIUM.sub(_unless_medium, text)
    if (tag := _CLOSING_REMARK.search(text)) and fold(tag[1]) in word_list("vendor_tags"):
        text = text[: tag.start()]
    main, *subtitle = _SUBTITLE.split(text, maxsplit=1)
    return main.strip(), "".join(subtitle).strip()


@lru_cache(maxsize=1 << 14)
def title_key(text: str) -> str:
    """Return the title proper as it is compared: no subtitle, no initial article, numbers in figures.

    >>> title_key("The Orkneys at war, 1914-18 : a history")
    'orkneys at war 1914 1918'
    >>> title_key("Étranger, L'") == title_key("L'étranger.")
    True
    """
    main = split_title(text)[0]
    main = (_ET_CETERA.sub("", main) if "etc" in main or "&c" in main else main) or text
    articles = word_list("articles")
    inverted = _INVERTED_ARTICLE.search(main.rstrip("'’")) if "," in main else None
    if inverted and (len(last := fold(inverted[1])) > 1 or last in ("a", "l")) and (last in articles or last == "l"):
        main = main[: inverted.start()]
    words = title_words(_ELIDED_ARTICLE.sub("", main)).split()
    while len(words) > 1 and words[0] in articles:
        del words[0]
    return " ".join(words)


@lru_cache(maxsize=1 << 14)
def title_words(text: str) -> str:
    """Return all of a text, folded, with initials closed up and parts and numbers written one way.

    >>> title_words("The A.B.C. of C++. Vol. IV, second part")
    'the abc of c plus plus volume 4 2 part'
    """
    if "#" in text or "+" in text:
        text = _SIGNS.sub(lambda sign: _SIGN_WORDS[sign[0]], text)
    if _TWO_NUMBERS.search(text):
        text = _SHORT_RANGE.sub(_full_range, _THOUSANDS.sub(r"\1\2", text))
    words = _in_figures(fold_letters(text).split())
    return " ".join(_close_up_initials(words) if 1 in map(len, words) else words)


@lru_cache(maxsize=1 << 14)
def spelling_key(key: str) -> str:
    """Return a key that ignores spacing, inner articles, "and", and British, American or umlaut spelling.

    >>> spelling_key("colour of the high rise") == spelling_key("color of highrise")
    True
    """
    return "".join(map(_spelling, key.split())) or key


def numbers_in(key: str) -> tuple[str, ...]:
    """Return the numbers of a title key: its parts, volumes, years and opus numbers."""
    return tuple(re.findall(r"\d+", key))


def is_filler(word: str) -> bool:
    """Return whether a word is an article, a conjunction, a preposition, or a word such as "volume"."""
    return word in _fillers()


def is_generic(key: str) -> bool:
    """Whether a title key names only a kind of work.

    >>> is_generic("collected poems 1909 1962"), is_generic("poems of the sea"), is_generic("1984")
    (True, False, False)
    """
    generic = False
    for word in key.split():
        if not (word in _fillers() or word.isdigit() or (len(word) == 1 and word.isascii())):
            if word not in word_list("generic_titles"):
                return False
            generic = True
    return generic


@lru_cache(maxsize=1 << 13)
def _spelling(word: str) -> str:
    if word in ("and", "und", "och", "og") or (len(word) > 2 and word in word_list("articles")):
        return ""
    if word.isdigit():
        # Spaces are dropped, so the full stop keeps "1 23" apart from "12 3".
        return f"{word}."
    return _RESPELLINGS.sub("", _RESPELLED_ENDINGS.sub(lambda ending: _ENDINGS[ending[0]], word))


@cache
def _fillers() -> frozenset[str]:
    return word_list("title_function_words") | word_list("articles") | word_list("part_words")


def _unless_medium(bracketed: re.Match[str]) -> str:
    """Return a bracketed text, or nothing if it names a medium.

    What a cataloguer supplies to tell like titles apart, such as a district, stays.
    """
    words = fold(bracketed[0]).split()
    remarks = word_list("medium_words"), word_list("subtitle_words"), word_list("work_forms")
    return "" if any(not remark.isdisjoint(words) for remark in remarks) else bracketed[0]


def _full_range(years: re.Match[str]) -> str:
    century, first, last = years.groups()
    return f"{century}{first} {century}{last}" if last > first else years[0]


def _in_figures(words: list[str]) -> list[str]:
    """Write each number in figures, and the word before it ("vol.", "Bd.") in one standard form."""
    parts, spelled = synonyms("part_words"), synonyms("number_words")
    result: list[str] = []
    for position, word in enumerate(words, start=1):
        if word.isalpha() and word not in spelled and word not in _ROMAN:
            result.append(word)
        elif word[-1].isdigit() and (joined := _JOINED_NUMBER.fullmatch(word)) and joined[1] in parts:
            result += parts[joined[1]], joined[2]
        else:
            after_part = bool(result) and result[-1] in parts
            number = _as_number(word, after_part, is_first=position == 1, is_last=position == len(words))
            if number and after_part:
                result[-1] = parts[result[-1]]
            result.append(number or word)
    return result


def _as_number(word: str, after_part: bool, is_first: bool, is_last: bool) -> str:
    """Return the figures of an ordinal, a Roman numeral or a number in words; or nothing."""
    if word[0].isdigit():
        # "3a" and "3e" may be codes, and a final "3D" is not an ordinal.
        if (ordinal := _ORDINAL.fullmatch(word)) and not word.endswith(("a", "d", "e")):
            return ordinal[1]
        return word[:-1] if word in ("2d", "3d") and not is_last else ""
    # A lone I, V or X is a numeral only after a word such as "part", or at the end.
    if word in _ROMAN and (len(word) > 1 or after_part or (is_last and not is_first)):
        return _ROMAN[word]
    return synonyms("number_words").get(word, "")


def _close_up_initials(words: list[str]) -> list[str]:
    result: list[str] = []
    open_run = False
    for word in words:
        initial = len(word) == 1 and word.isascii() and word.isalpha()
        if initial and open_run:
            result[-1] += word
        else:
            result.append(word)
        open_run = initial
    return result
