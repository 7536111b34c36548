"""Takes a personal name apart: surname, forenames, and what was added to tell namesakes apart."""

import re
import unicodedata
from typing import NamedTuple

from clustering.records import Heading
from clustering.text.dates import Dates, parse_dates, roman_value
from clustering.text.folding import fold
from clustering.text.word_lists import synonyms, word_list

_PARENTHESES = re.compile(r"[(<\[]([^()<>\[\]]*)[)>\]]?")
_NUMERAL = re.compile(r"(?=[ivx])x{0,3}(?:ix|iv|v?i{0,3})")
_ORDINAL = re.compile(r"(\d{1,2})(?:st|nd|rd|th|d|er|e)?")
_DATE_LIKE = re.compile(r"\d{3}|\d\d[.xX?]{2}|\d.*(?:cent|B\.? ?C|A\.? ?D|Jh|Chr)|\d-|-\d")
_GENERATIONS = {
    **dict.fromkeys(("jr", "jun", "junior", "jnr", "fils", "the younger", "der jungere", "d j", "d y", "hijo"), "Jr."),
    **dict.fromkeys(("sr", "sen", "senior", "snr", "pere", "the elder", "der altere", "d a"), "Sr."),
}
_AND = frozenset({"and", "und", "et", "och", "og"})
_REMARK = re.compile(r"\[?from old catalog\]?\.?", re.IGNORECASE)
FICTITIOUS = "fictitious"
_WIFE = frozenset({"mrs", "mme", "madame", "frau"})


class PersonalName(NamedTuple):
    """All words are folded. A forename of one letter is an initial."""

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


def parse_personal_name(heading: Heading) -> PersonalName:
    """Subfields are believed where they are given, but `$a` is searched too, since many records put all there.

    >>> name = parse_personal_name(Heading("Eliot, T. S. (Thomas Stearns), 1888-1965, author"))
    >>> name.surname, name.fuller, str(name.dates.death)
    (('eliot',), ('thomas', 'stearns'), '1965')
    """
    subfields: dict[str, list[str]] = {}
    for code, value in heading.subfields:
        subfields.setdefault(code, []).append(_REMARK.sub("", value))
    text = ", ".join(subfields.get("a", ())) or _REMARK.sub("", heading.label)
    text = unicodedata.normalize("NFKC", text).replace("،", ",")
    text, further = _without_further_credit(text)
    asides = _PARENTHESES.findall(text)
    parts, dates = _without_dates(_PARENTHESES.sub(" ", text))
    dates = " ".join(subfields.get("d", ())) or dates
    additions = [part for value in subfields.get("c", []) + subfields.get("g", []) for part in value.split(",")]
    # "Sir" and "Dame" go with a forename, which some catalogues leave beside them in `$c`.
    if len(parts) == 1 and additions and re.match(r"\s*(?:Sir|Dame) [A-Z]", additions[0]):
        parts.append(additions.pop(0))

    entry, numeration = _without_numeral(_words(parts[0]) if parts else [], direct=True)
    rest = parts[1:]
    inverted = bool(rest) and not numeration and not _is_addition(rest[0], last=len(rest) == 1)
    forenames = _forenames(rest.pop(0)) if inverted else _forenames(parts[0] if parts else "")[: len(entry) + 3]
    if not inverted and numeration:
        forenames = entry
    elif inverted:
        forenames, numeration = _without_numeral(forenames, direct=False)
    joint = further or (_second_person(forenames, rest + additions) if inverted else "")
    loose = inverted and not (additions or asides)
    additions += rest
    forenames = _without_additions(forenames, additions, keep=0 if inverted else 2)
    if inverted:
        entry = _without_additions(entry, additions, keep=len(entry) - (entry[-1:] in (["jr"], ["sr"])))

    fuller = [word for value in subfields.get("q", ()) for word in _forenames(value)]
    for aside in asides:
        if _DATE_LIKE.search(aside):
            dates = dates or aside
        elif not fuller and _spells_out(forenames, _forenames(aside)):
            fuller = _forenames(aside)
        else:
            additions.append(aside)
    dates = dates or next((part for part in additions if _DATE_LIKE.search(part)), "")
    for value in subfields.get("b", ()):
        numeration = next(filter(None, map(_number, _words(value))), numeration)

    surname = (_without_particles(entry) or tuple(entry)) if inverted else ()
    given = _without_particles(forenames) if inverted else (*forenames[:1], *_without_particles(forenames[1:]))
    if inverted and not given:
        given = tuple(forenames[:1]) if forenames[:1] in (["al"], ["van"], ["le"], ["del"], ["les"], ["di"]) else ()
    spelt = _merged(given, tuple(word for word in _without_particles(fuller) if word not in surname))
    particles = "".join(word for word in (*forenames, *entry) if inverted and word not in given + surname)
    name = PersonalName(surname, given, spelt, numeration, dates=parse_dates(dates), particles=particles)
    name = _with_additions(name, additions)
    return name._replace(loose=loose and bool(name.qualifier), joint=joint) if loose or joint else name


def _without_further_credit(text: str) -> tuple[str, str]:
    """A statement of responsibility that strayed into a name field goes on after a semicolon."""
    name, _, rest = text.partition(" ; ")
    further = fold(rest) if rest and fold(name) and not _DATE_LIKE.search(rest) else ""
    return (name, further) if " " in further else (text, "")


def _second_person(forenames: list[str], rest: list[str]) -> str:
    """The "und" of "von und zu" joins no people."""
    if not _AND.isdisjoint(forenames[1:-1]) and "zu" not in forenames:
        return " ".join(forenames[next(at for at, word in enumerate(forenames) if at and word in _AND) :])
    return next((part for part in map(fold, rest) if part.startswith("and ")), "")


def _without_dates(text: str) -> tuple[list[str], str]:
    """The parts between commas, and the dates, which may follow a word without a comma."""
    parts: list[str] = []
    dates: list[str] = []
    for part in text.split(","):
        if _DATE_LIKE.search(part):
            words = part.split()
            start = next(place for place, word in enumerate(words) if re.search(r"\d", word))
            while start and _leads_date(words[start - 1], alone=start == 1 and len(parts) > 1):
                start -= 1
            dates.append(" ".join(words[start:]))
            part = " ".join(words[:start])
        if fold(part):
            parts.append(part)
    return parts, " ".join(dates)


def _leads_date(word: str, alone: bool) -> bool:
    return not fold(word) or (fold(word) in synonyms("date_words") and (alone or word.islower()))


def _words(text: str) -> list[str]:
    return fold(re.sub(r"\b[dDlL]['’](?=[A-ZÀ-Þ])|\b[dl]['’]\s*$", " ", text)).split()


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
    """Among forenames, a lone I, V or X is an initial, and Vi and Xi are names."""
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


def _spells_out(forenames: list[str], aside: list[str]) -> bool:
    """Whether words in parentheses are a fuller form of the name, and not a qualifier."""
    if not aside or not forenames:
        return False
    if len(forenames) > 1 and len(aside) == 1:
        return len(forenames[0]) == 1 and aside[0].startswith(forenames[0]) and aside[0] in word_list("forenames")
    if len(aside) == 1 and aside[0] not in word_list("forenames") and not aside[0].startswith(forenames[0][:2]):
        return False
    initials = iter(word[0] for word in aside)
    spelt = all(word[0] in initials for word in _without_particles(forenames))
    return (spelt and (len(forenames[0]) < 3 or any(word[:3] == forenames[0][:3] for word in aside))) or (
        aside[0] in word_list("forenames")
    )


def _merged(forenames: tuple[str, ...], fuller: tuple[str, ...]) -> tuple[str, ...]:
    """A fuller form may spell out only some of the forenames: "Taiwo B. (Babatunde)"."""
    if len(fuller) >= len(forenames):
        return fuller
    merged, waiting = [], list(fuller)
    for word in forenames:
        merged.append(waiting.pop(0) if waiting and waiting[0].startswith(word) else word)
    return tuple(merged)


def _with_additions(name: PersonalName, additions: list[str]) -> PersonalName:
    qualifier: set[str] = set()
    for addition in additions:
        phrase = fold(addition)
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
