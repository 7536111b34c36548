"""Makes the keys under which an index files each record. They are sorted text, so a search reads a range of them.

A key opens with one character that says what it is. Raise `KEYS_VERSION` whenever the keys of any record change: an
index with an unusable version has its keys made again from its records.
"""

from clustering.records import Agent, Concept, Identifier, Kind, Work
from clustering.text.folding import fold
from clustering.text.romanising import consonants
from sources.base import Authority
from sources.index.filing_forms import (
    LONGEST_FORM,
    FilingName,
    birth_year,
    body_name,
    body_units,
    creator_form,
    distinctive_words,
    filing_names,
    in_all_letter_forms,
    title_forms,
    titles_of,
)

KEYS_VERSION = 3
OLDEST_USABLE_KEYS = 2
"""Later versions only add keys, so an index of this one is searched as it is, and merely finds less."""

IDENTIFIER = "="  # =n79006936 lc
CROSS_REFERENCE = "~"  # another file's identifier that the record gives
CROSSWALK = "+"  # one of a set of identifiers that came without a heading
INVERTED = "p"  # pmelville,herman
ABBREVIATED = "a"  # amelville,h: initials that the record spells out, so no other forename can be behind them
DIRECT = "d"  # dherman,melville: finds a surname that ends otherwise
BACKWARDS = "r"  # rherman,ellivlem: finds a surname that begins otherwise
BORN = "y"  # y1819melville,h
TITLE_WORD = "t"  # tmelville,h,moby: only where many share the surname and the initial
ROMANISED = "o"  # omllhrmn: the consonants, which a name shares with its form in another script
BODY = "b"  # bunited states congress
BODY_BACKWARDS = "e"
BODY_WORDS = "s"  # its words in alphabetical order
UNIT = "u"  # ucongress: the last unit, without its parents
WORK = "w"  # wmoby dick,melville,french
LABEL = "c"  # a subject, or a name with its qualifiers, exactly

PERSONS = (Kind.PERSON, Kind.FAMILY, Kind.AGENT)
BODIES = (Kind.ORGANIZATION, Kind.MEETING, Kind.JURISDICTION, Kind.AGENT)
_CITATIONS_FILED = 8


def keys_of(authority: Authority) -> tuple[set[str], int | None]:
    """Return a record's keys, and the year of birth that is filed with each."""
    record = authority.record
    if is_crosswalk(authority):
        return {identifier_key(CROSSWALK, identifier) for identifier in record.identifiers}, None
    keys = {identifier_key(IDENTIFIER, authority.identifier)}
    keys.update(identifier_key(CROSS_REFERENCE, other) for other in record.identifiers if other != authority.identifier)
    born = None
    if isinstance(record, Agent):
        if record.kind in PERSONS:
            born = birth_year(record)
            _add_person_keys(record, born, keys)
        if record.kind in BODIES:
            _add_body_keys(record, keys)
    elif isinstance(record, Concept):
        keys.update(label_key(heading.label) for heading in record.headings + record.variants)
    else:
        _add_work_keys(record, keys)
    return keys, born


def is_crosswalk(authority: Authority) -> bool:
    """Return whether the record is only a set of identifiers for one thing, as in VIAF's table of links."""
    return not authority.label and not authority.deprecated


def identifier_key(prefix: str, identifier: Identifier) -> str:
    """Return an identifier's key, given the prefix that says what it is to the record."""
    return f"{prefix}{identifier.value} {identifier.scheme}"


def label_key(label: str) -> str:
    """Return the key of a whole label."""
    return LABEL + fold(label)


def surname_and_initial(name: FilingName) -> str:
    """Return what possible namesakes have in common, which names their group: "melville,h"."""
    return f"{name.surname},{name.forenames[:1]}"


def romanised_key(name: FilingName) -> str:
    """Return the key that a name has in any script."""
    return ROMANISED + consonants(f"{name.surname} {name.forenames}")


def first_forename(forenames: str) -> str:
    """Return the first forename, or all the forenames if it is an initial.

    A surname is also filed under this, in case it is misspelt.
    """
    first = forenames.partition(" ")[0]
    return forenames if len(first) == 1 else first


def title_word_keys(agent: Agent, group: str) -> list[str]:
    """Return the keys that tell a person from the rest of a large group of namesakes, by the titles cited."""
    name = fold(agent.headings[0].label) if agent.headings else ""
    words = distinctive_words(agent.titles[: 4 * _CITATIONS_FILED] + agent.citations[:_CITATIONS_FILED], name, 2)
    return [f"{TITLE_WORD}{group},{word}" for word in words]


def body_keys(name: str) -> tuple[str, str, str]:
    """Return a body's three keys: its name forwards, backwards, and with its words sorted."""
    words = " ".join(sorted(name.split()))
    return (
        BODY + name[: 2 * LONGEST_FORM],
        BODY_BACKWARDS + name[::-1][:LONGEST_FORM],
        BODY_WORDS + words[:LONGEST_FORM],
    )


def work_qualifier(work: Work) -> str:
    """Return what follows the title proper in the access point: a part, a language, a version."""
    if not work.uniform_titles:
        return ""
    heading = work.uniform_titles[0]
    opening = max(title_forms(heading.subfields[0][1] if heading.subfields else heading.label), key=len, default="")
    return fold(heading.label).removeprefix(opening).strip()[:LONGEST_FORM]


def _add_person_keys(agent: Agent, born: int | None, keys: set[str]) -> None:
    names = [name for heading in in_all_letter_forms(agent) for name in filing_names(heading)]
    keys.update(map(romanised_key, names[:1]))
    spelt_out = {(surname, forenames[0]) for surname, forenames in names if forenames[1:2].strip()}
    for position, (surname, forenames) in enumerate(names):
        abbreviated = not forenames[1:2].strip() and (surname, forenames[:1]) in spelt_out
        keys.add(f"{ABBREVIATED if abbreviated else INVERTED}{surname},{forenames}")
        if abbreviated and position:
            continue
        first = first_forename(forenames)
        keys.add(f"{BACKWARDS}{first},{surname[::-1]}")
        if first:
            keys.add(f"{DIRECT}{first},{surname}")
        if born:
            keys.add(f"{BORN}{born}{surname},{first[:1]}")


def _add_body_keys(agent: Agent, keys: set[str]) -> None:
    for heading in in_all_letter_forms(agent):
        if name := body_name(heading):
            keys.update(UNIT + unit for unit in body_units(heading)[1:][-1:])
            # Most untyped names are persons', which have keys enough.
            keys.update(body_keys(name)[: 1 if agent.kind is Kind.AGENT and "," in heading.label else 3])
            if (whole := label_key(heading.label))[1:] != name:
                keys.add(whole)


def _add_work_keys(work: Work, keys: set[str]) -> None:
    creator = creator_form(work.contributors[0].name) if work.contributors else ""
    qualifier = work_qualifier(work)
    keys.update(f"{WORK}{form},{creator},{qualifier}" for title in titles_of(work) for form in title_forms(title))
    if work.contributors and not creator:
        # LC's Hubs may give their creator by URI alone.
        for identifier in work.contributors[0].identifiers:
            keys.update(f"{WORK}{form},{identifier.value},{qualifier}" for form in title_forms(titles_of(work)[0]))
