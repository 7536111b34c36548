"""The keys under which a record is filed. They are sorted text, so that a range of them answers each question.

A key opens with a mark that says what it is. Raise `KEYS_VERSION` whenever the keys of any record change: an index
with another version has its keys made again from its records.
"""

from clustering.records import Agent, Concept, Identifier, Kind, Work
from clustering.text.folding import fold
from sources.base import Authority
from sources.index.forms import (
    LONGEST,
    FilingName,
    birth_year,
    creator_form,
    personal_names,
    plain_name,
    telling_words,
    title_forms,
    titles_of,
)

KEYS_VERSION = 2

OWN = "="  # =n79006936 lc
CROSS_REFERENCE = "~"  # another file's identifier that the record gives
CROSSWALK = "+"  # one of a set of identifiers that came without a heading
INVERTED = "p"  # pmelville,herman
ABBREVIATED = "a"  # amelville,h: initials that the record spells out, so no other forename can be behind them
DIRECT = "d"  # dherman,melville: finds a surname that ends otherwise
BACKWARDS = "r"  # rherman,ellivlem: finds a surname that begins otherwise
BORN = "y"  # y1819melville,h
CITED = "t"  # tmelville,h,moby: only where many share the surname and the initial
BODY = "b"  # bunited states congress
BODY_BACKWARDS = "e"
BODY_WORDS = "s"  # its words in alphabetical order
WORK = "w"  # wmoby dick,melville,french
LABEL = "c"  # a subject, or a name with its qualifiers, exactly

PERSONS = (Kind.PERSON, Kind.FAMILY, Kind.AGENT)
BODIES = (Kind.ORGANIZATION, Kind.MEETING, Kind.JURISDICTION, Kind.AGENT)
_CITATIONS_FILED = 8


def keys_of(authority: Authority) -> tuple[set[str], int | None]:
    """A record's keys, and the year of birth that is filed with each."""
    record = authority.record
    if is_crosswalk(authority):
        return {identifier_key(CROSSWALK, identifier) for identifier in record.identifiers}, None
    keys = {identifier_key(OWN, authority.identifier)}
    for identifier in record.identifiers:
        if identifier != authority.identifier:
            keys.add(identifier_key(CROSS_REFERENCE, identifier))
    born = None
    if isinstance(record, Agent):
        if record.kind in PERSONS:
            born = birth_year(record)
            _file_person(record, born, keys)
        if record.kind in BODIES:
            _file_body(record, keys)
    elif isinstance(record, Concept):
        keys.update(label_key(heading.label) for heading in record.headings + record.variants)
    else:
        _file_work(record, keys)
    return keys, born


def is_crosswalk(authority: Authority) -> bool:
    return not authority.label and not authority.deprecated


def identifier_key(mark: str, identifier: Identifier) -> str:
    return f"{mark}{identifier.value} {identifier.scheme}"


def label_key(label: str) -> str:
    return LABEL + fold(label)


def crowd_of(name: FilingName) -> str:
    """What namesakes, and those who might be, have in common: the surname and the first initial."""
    return f"{name.surname},{name.forenames[:1]}"


def lead(forenames: str) -> str:
    """What a surname is filed under in case it is misspelt: the first forename, or all of them if it is an initial."""
    first = forenames.partition(" ")[0]
    return forenames if len(first) == 1 else first


def cited_keys(agent: Agent, crowd: str) -> list[str]:
    name = fold(agent.headings[0].label) if agent.headings else ""
    words = telling_words(agent.titles[: 4 * _CITATIONS_FILED] + agent.citations[:_CITATIONS_FILED], name, 2)
    return [f"{CITED}{crowd},{word}" for word in words]


def body_keys(name: str) -> tuple[str, str, str]:
    words = " ".join(sorted(name.split()))
    return BODY + name[: 2 * LONGEST], BODY_BACKWARDS + name[::-1][:LONGEST], BODY_WORDS + words[:LONGEST]


def work_qualifier(work: Work) -> str:
    """What follows the title proper in the access point: a part, a language, a version."""
    for heading in work.uniform_titles:
        opening = max(title_forms(heading.subfields[0][1] if heading.subfields else heading.label), key=len, default="")
        return fold(heading.label).removeprefix(opening).strip()[:LONGEST]
    return ""


def _file_person(agent: Agent, born: int | None, keys: set[str]) -> None:
    names = [name for heading in agent.headings + agent.variants for name in personal_names(heading)]
    spelt = {(surname, forenames[0]) for surname, forenames in names if forenames[1:2].strip()}
    for place, (surname, forenames) in enumerate(names):
        abbreviated = not forenames[1:2].strip() and (surname, forenames[:1]) in spelt
        keys.add(f"{ABBREVIATED if abbreviated else INVERTED}{surname},{forenames}")
        if abbreviated and place:
            continue
        first = lead(forenames)
        keys.add(f"{BACKWARDS}{first},{surname[::-1]}")
        if first:
            keys.add(f"{DIRECT}{first},{surname}")
        if born:
            keys.add(f"{BORN}{born}{surname},{first[:1]}")


def _file_body(agent: Agent, keys: set[str]) -> None:
    for heading in agent.headings + agent.variants:
        if name := plain_name(heading):
            # Most untyped names are persons', which have keys enough.
            keys.update(body_keys(name)[: 1 if agent.kind is Kind.AGENT and "," in heading.label else 3])
            if (whole := label_key(heading.label))[1:] != name:
                keys.add(whole)


def _file_work(work: Work, keys: set[str]) -> None:
    creator = creator_form(work.contributors[0].name) if work.contributors else ""
    qualifier = work_qualifier(work)
    keys.update(f"{WORK}{form},{creator},{qualifier}" for title in titles_of(work) for form in title_forms(title))
    if work.contributors and not creator:
        # LC's Hubs may give their creator by URI alone.
        for identifier in work.contributors[0].identifiers:
            keys.update(f"{WORK}{form},{identifier.value},{qualifier}" for form in title_forms(titles_of(work)[0]))
