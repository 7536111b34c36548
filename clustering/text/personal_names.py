"""Takes a personal name apart: surname, forenames, and what was added to tell namesakes apart."""

import re
import unicodedata
from collections import defaultdict
from typing import NamedTuple

from clustering.records import Heading
from clustering.text.dates import Dates, parse_dates, roman_value
from clustering.text.folding import fold
from clustering.text.letter_forms import fold_name
from clustering.text.word_lists import synonyms, word_list

_PARENTHESES = re.compile(r"[(<\[]([^()<>\[\]]*)[)>\]]?")
_NUMERAL = re.compile(r"(?=[ivx])x{0,3}(?:ix|iv|v?i{0,3})")
_ORDINAL = re.compile(r"(\d{1,2})(?:st|nd|rd|th|d|er|e)?")
_DATE_LIKE = re.compile(r"\d{3}|\d\d[.xX?]{2}|\d.*(?:cent|B\.? ?C|A\.? ?D|Jh|Chr)|\d-|-\d")
_GENERATIONS = {
    **dict.fromkeys(("jr", "jun", "junior", "jnr", "fils", "the younger", "der jungere", "d j", "d y", "hijo"), "Jr."),
    **dict.fromkeys(("sr", "sen", "senior", "snr", "pere", "the elder", "der altere", "d a"), "Sr."),
}
_KINSHIP = {"filho": "Jr.", "junior": "Jr.", "neto": "Neto", "netto": "Neto", "sobrinho": "Sobrinho"}
"""Portuguese names mark a son, a grandson or a nephew by a word that is written like a further name."""
_GENERATIONS |= _KINSHIP
_AND = frozenset({"and", "und", "et", "och", "og"})
_REMARK = re.compile(r"\[?from old catalog\]?\.?", re.IGNORECASE)
_ALSO_FORENAMES = frozenset({"al", "van", "le", "del", "les", "di"})
"""Particles that are a forename where no other is given: "Morrison, Van"."""
FICTITIOUS = "fictitious"
_WIFE = frozenset({"mrs", "mme", "madame", "frau"})


class PersonalName(NamedTuple):
    """The parts of a personal name.

    All words are folded. A forename of one letter is an initial.
    """

    surname: tuple[str, ...]
    """Without particles. Empty for a name in direct order."""
    forenames: tuple[str, ...]
    """As entered; for a name in direct order, all of its words."""
    fuller: tuple[str, ...]
    """The forenames with the fuller form (`$q`) worked in."""
    numeration: int = 0
    generation: str = ""
    wife: bool = False
    """The name carries "Mrs.", so the forenames may be a husband's."""
    qualifier: frozenset[str] = frozenset()
    """The words of a title, an occupation or an epithet."""
    dates: Dates = Dates()
    particles: str = ""
    """Those of the surname, run together."""
    loose: bool = False
    """Nothing marks the qualifier as one, so it may be a term for a role in a language that the lists lack."""
    joint: str = ""
    """Where the heading names two people, the words from the second on: "and beatrice", "translated by e rook"."""

    @property
    def words(self) -> tuple[str, ...]:
        return self.forenames + self.surname

    @property
    def key(self) -> str:
        """Equal for one name in direct and in inverted order."""
        return " ".join(self.forenames + self.surname)


class _NameText(NamedTuple):
    """The text of a heading, cut into pieces."""

    parts: list[str]
    """Between the commas of the name."""
    dates: str
    parentheses: list[str]
    further_credit: str


class _NameWords(NamedTuple):
    """The words of a name, with their particles."""

    inverted: bool
    entry: list[str]
    """Those before the first comma."""
    forenames: list[str]
    numeration: int
    rest: list[str]
    """The parts that follow the name."""


def parse_personal_name(heading: Heading) -> PersonalName:
    """Return the parts of a personal name.

    Subfields are believed where they are given, but `$a` is searched too, since many records put all there.

    >>> name = parse_personal_name(Heading("Eliot, T. S. (Thomas Stearns), 1888-1965, author"))
    >>> name.surname, name.fuller, str(name.dates.death)
    (('eliot',), ('thomas', 'stearns'), '1965')
    """
    subfields = _subfields_by_code(heading)
    text = _cut_text(", ".join(subfields["a"]) or _REMARK.sub("", heading.label))
    additions = [part for value in subfields["c"] + subfields["g"] for part in value.split(",")]
    words = _read_words(text.parts, additions)
    joint = text.further_credit or (_second_person(words.forenames, words.rest + additions) if words.inverted else "")
    unmarked = words.inverted and not (additions or text.parentheses)
    additions += words.rest
    words = _move_titles_to_additions(words, additions)
    fuller = [word for value in subfields["q"] for word in _forenames(value)]
    fuller, dates_in_parentheses = _read_parentheses(text.parentheses, words.forenames, fuller, additions)
    dates = " ".join(subfields["d"]) or text.dates or dates_in_parentheses or _dates_among(additions)
    name = _assemble(words, fuller, _numeration(subfields["b"], words.numeration), parse_dates(dates))
    name = _with_additions(name, additions)
    return name._replace(loose=unmarked and bool(name.qualifier), joint=joint) if unmarked or joint else name


def _subfields_by_code(heading: Heading) -> defaultdict[str, list[str]]:
    subfields = defaultdict(list)
    for code, value in heading.subfields:
        subfields[code].append(_REMARK.sub("", value))
    return subfields


def _cut_text(text: str) -> _NameText:
    text, further_credit = _without_further_credit(unicodedata.normalize("NFKC", text).replace("،", ","))
    parts, dates = _without_dates(_PARENTHESES.sub(" ", text))
    return _NameText(parts, dates, _PARENTHESES.findall(text), further_credit)


def _read_words(parts: list[str], additions: list[str]) -> _NameWords:
    """Tell an inverted name from one in direct order, and find its forenames. May take one out of `additions`."""
    # "Sir" and "Dame" go with a forename, which some catalogues leave beside them in `$c`.
    if len(parts) == 1 and additions and re.match(r"\s*(?:Sir|Dame) [A-Z]", additions[0]):
        parts = [*parts, additions.pop(0)]
    first, rest = parts[0] if parts else "", parts[1:]
    entry, numeration = _without_numeral(_words(first), direct=True)
    if numeration:
        return _NameWords(False, entry, entry, numeration, rest)
    if not rest or _is_addition(rest[0], last=len(rest) == 1):
        return _NameWords(False, entry, _forenames(first)[: len(entry) + 3], 0, rest)
    forenames, numeration = _without_numeral(_forenames(rest[0]), direct=False)
    return _NameWords(True, entry, forenames, numeration, rest[1:])


def _move_titles_to_additions(words: _NameWords, additions: list[str]) -> _NameWords:
    forenames = _without_additions(words.forenames, additions, keep=0 if words.inverted else 2)
    entry = words.entry
    if words.inverted:
        entry = _without_additions(entry, additions, keep=len(entry) - (entry[-1:] in (["jr"], ["sr"])))
        entry, forenames = _without_kinship(entry, additions), _without_kinship(forenames, additions)
    return words._replace(entry=entry, forenames=forenames)


def _without_kinship(words: list[str], additions: list[str]) -> list[str]:
    """Move a closing "Filho" or "Neto" to the additions. Alone, it is a surname."""
    if len(words) > 1 and words[-1] in _KINSHIP:
        additions.append(words[-1])
        return words[:-1]
    return words


def is_generation(phrase: str) -> bool:
    """Return whether a folded addition to a name is a numeral, "Jr.", "Mrs." or the like."""
    return phrase in _GENERATIONS or phrase in _WIFE or bool(_number(phrase))


def _read_parentheses(
    texts: list[str], forenames: list[str], fuller: list[str], additions: list[str]
) -> tuple[list[str], str]:
    """Return the fuller form and the dates that stand in parentheses. Anything else is added to `additions`."""
    dates = ""
    for text in texts:
        if _DATE_LIKE.search(text):
            dates = dates or text
        elif not fuller and _spells_out(forenames, _forenames(text)):
            fuller = _forenames(text)
        else:
            additions.append(text)
    return fuller, dates


def _dates_among(additions: list[str]) -> str:
    return next((addition for addition in additions if _DATE_LIKE.search(addition)), "")


def _numeration(subfield_b: list[str], number: int) -> int:
    """Return the number in `$b`, or else the one that was found in the name."""
    for value in subfield_b:
        number = next(filter(None, map(_number, _words(value))), number)
    return number


def _assemble(words: _NameWords, fuller: list[str], numeration: int, dates: Dates) -> PersonalName:
    """Return a name with its particles set apart from the surname and the forenames."""
    entry, forenames = words.entry, words.forenames
    if words.inverted:
        surname = _without_particles(entry) or tuple(entry)
        given = _without_particles(forenames) or tuple(word for word in forenames[:1] if word in _ALSO_FORENAMES)
        particles = "".join(word for word in (*forenames, *entry) if word not in given + surname)
    else:
        surname, given, particles = (), (*forenames[:1], *_without_particles(forenames[1:])), ""
    spelt_out = _with_fuller_form(given, tuple(word for word in _without_particles(fuller) if word not in surname))
    return PersonalName(surname, given, spelt_out, numeration, dates=dates, particles=particles)


def _without_further_credit(text: str) -> tuple[str, str]:
    """Split off a statement of responsibility that strayed into the name field after a semicolon."""
    name, _, rest = text.partition(" ; ")
    further = fold(rest) if rest and fold(name) and not _DATE_LIKE.search(rest) else ""
    return (name, further) if " " in further else (text, "")


def _second_person(forenames: list[str], rest: list[str]) -> str:
    """Return the words from a second person on, in a heading for two. The "und" of "von und zu" joins none."""
    if not _AND.isdisjoint(forenames[1:-1]) and "zu" not in forenames:
        return " ".join(forenames[next(index for index, word in enumerate(forenames) if index and word in _AND) :])
    return next((part for part in map(fold, rest) if part.startswith("and ")), "")


def _without_dates(text: str) -> tuple[list[str], str]:
    """Return the parts between commas, and the dates, which may follow a word without a comma."""
    parts: list[str] = []
    dates: list[str] = []
    for part in text.split(","):
        if _DATE_LIKE.search(part):
            words = part.split()
            start = next(index for index, word in enumerate(words) if re.search(r"\d", word))
            while start and _leads_date(words[start - 1], alone=start == 1 and len(parts) > 1):
                start -= 1
            dates.append(" ".join(words[start:]))
            part = " ".join(words[:start])
        if fold(part):
            parts.append(part)
    return parts, " ".join(dates)


def _leads_date(word: str, alone: bool) -> bool:
    """Return whether a word before a year belongs to the date, as "ca." and "b." do."""
    return not fold(word) or (fold(word) in synonyms("date_words") and (alone or word.islower()))


def _words(text: str) -> list[str]:
    return fold_name(re.sub(r"\b[dDlL]['’](?=[A-ZÀ-Þ])|\b[dl]['’]\s*$", " ", text)).split()


def _forenames(text: str) -> list[str]:
    """Parts initials that were run together ("JRR"), and drops degrees that look like initials."""
    text = re.sub(r"\b(?:Ph\. ?D|[MB]\. ?Sc)\b\.?", " ", text)
    if not text.isupper() or len(text.strip(" .")) <= 2:
        text = re.sub(r"\b(?![IVX]+\b|[JS]R\b)[A-Z]{2,3}\b", lambda run: " ".join(run[0]), text)
    return _words(text)


def _number(word: str) -> int:
    if _NUMERAL.fullmatch(word):
        return roman_value(word)
    return int(ordinal[1]) if (ordinal := _ORDINAL.fullmatch(word)) else 0


def _without_numeral(words: list[str], direct: bool) -> tuple[list[str], int]:
    """Return the words without a closing numeral, and its value or 0.

    Among forenames, a lone I, V or X is an initial, and Vi and Xi are names.
    """
    if len(words) > 1 and (number := _number(words[-1])) and (direct or words[-1] in ("ii", "iii", "iv")):
        return (words[:-1], number) if words[-1] not in ("xi", "x") or len(words) > 2 else (words, 0)
    return words, 0


def _is_addition(part: str, last: bool) -> bool:
    """Whether what follows the first comma is a title ("King of England", "of Assisi") and not a forename."""
    words = fold(part).split()
    phrase = " ".join(words)
    if phrase in ("jr", "sr", "the elder", "the younger") or (last and phrase in word_list("name_relators") - {"ed"}):
        return True
    if words[0] in ("of", "the") or "of" in words:
        return True
    return words[0] in word_list("name_ranks") and (len(words) == 1 or words[1] in word_list("name_particles"))


def _without_additions(words: list[str], additions: list[str], keep: int) -> list[str]:
    """Moves "Dr.", "Mrs." and "Jr." from among the forenames to the additions."""
    words = list(words)
    while len(words) > keep:
        if words[-1] in ("jr", "sr", "jnr", "mrs", "sir", "dr", "phd", "esq"):
            additions.append(words.pop())
        elif words[0] in _WIFE or (words[0] in word_list("name_honorifics") and words[0] != "md" and len(words) > 1):
            additions.append(words.pop(0))
        else:
            break
    return words


def _without_particles(words: list[str]) -> tuple[str, ...]:
    particles = word_list("name_particles")
    return tuple(word for word in words if word not in particles)


def _spells_out(forenames: list[str], in_parentheses: list[str]) -> bool:
    """Whether words in parentheses are a fuller form of the name, and not a qualifier."""
    if not in_parentheses or not forenames:
        return False
    if len(forenames) > 1 and len(in_parentheses) == 1:
        return (
            len(forenames[0]) == 1
            and in_parentheses[0].startswith(forenames[0])
            and in_parentheses[0] in word_list("forenames")
        )
    if (
        len(in_parentheses) == 1
        and in_parentheses[0] not in word_list("forenames")
        and not in_parentheses[0].startswith(forenames[0][:2])
    ):
        return False
    initials = iter(word[0] for word in in_parentheses)
    spelt = all(word[0] in initials for word in _without_particles(forenames))
    return (spelt and (len(forenames[0]) < 3 or any(word[:3] == forenames[0][:3] for word in in_parentheses))) or (
        in_parentheses[0] in word_list("forenames")
    )


def _with_fuller_form(forenames: tuple[str, ...], fuller: tuple[str, ...]) -> tuple[str, ...]:
    """Return the forenames with their fuller form worked in.

    A fuller form may spell out only some of the forenames: "Taiwo B. (Babatunde)".
    """
    if len(fuller) >= len(forenames):
        return fuller
    merged, waiting = [], list(fuller)
    for word in forenames:
        merged.append(waiting.pop(0) if waiting and waiting[0].startswith(word) else word)
    return tuple(merged)


def _with_additions(name: PersonalName, additions: list[str]) -> PersonalName:
    """Return the name with its additions sorted into generation, numeration and qualifier."""
    qualifier: set[str] = set()
    for addition in additions:
        phrase = fold_name(addition)
        if phrase in _GENERATIONS:
            name = name._replace(generation=_GENERATIONS[phrase])
        elif phrase in _WIFE:
            name = name._replace(wife=True)
        elif number := _number(phrase):
            name = name._replace(numeration=number)
        elif not _DATE_LIKE.search(addition) and ("(" in addition or phrase not in word_list("name_relators")):
            qualifier.update(word for word in phrase.split() if len(word) > 2)
    if qualifier and FICTITIOUS in map(synonyms("name_fictitious").get, qualifier):
        qualifier = qualifier - word_list("name_fictitious") | {FICTITIOUS}
    unspecific = word_list("name_honorifics"), word_list("name_particles"), word_list("body_small_words")
    return name._replace(qualifier=frozenset(qualifier).difference(*unspecific)) if qualifier else name
