"""Chooses an entity's labels and MARC keys: one of each, and one more for each other script."""

import re
import unicodedata
from collections.abc import Iterable, Iterator, Sequence

from clustering.text.scripts import is_in_other_script
from reconcile.rdf import vocabulary
from reconcile.rdf.statements import Statement
from reconcile.rdf.terms import literal, term, value
from reconcile.rewrite.merging import Description, Member, said
from reconcile.rewrite.statements import LABEL

MARC_KEY, SOURCE = term("bflc:marcKey"), term("bf:source")
_ALT_LABEL = term("skos:altLabel")
LABELS = tuple(map(term, vocabulary.LABELS.split()))
_MARC_KEYS = (MARC_KEY, *map(term, vocabulary.NAME_MARC_KEYS.split()))
MENTIONS_OWN = frozenset(map(term, vocabulary.MENTIONS_OWN.split()))
OF_THE_HEADING = MENTIONS_OWN.union(LABELS)
"""The properties that `heading` answers for."""


def heading(entity: Description, members: Sequence[Member]) -> list[Statement]:
    """Return the entity's labels, its MARC keys and, for a subject, its scheme."""
    labels = [label for predicate in LABELS for label in _labels(entity, members, predicate)]
    schemes = said(members, SOURCE) if entity.level == "subject" else []
    return [*labels, *_keys(entity, members), *schemes]


def _labels(entity: Description, members: Sequence[Member], predicate: str) -> Iterator[Statement]:
    """Yield the preferred label and one in each other script. The rest become alternative labels."""
    given, wanted = said(members, predicate), _text(literal(entity.label))
    texts = {label.o: _text(label.o) for label in given}
    fitting = [o for o, text in texts.items() if text == wanted or not wanted]
    exact = literal(entity.label)
    chosen = min(fitting, key=lambda o: (o != exact, bool(_script_tag(o))), default="")
    if wanted and not chosen and predicate == LABEL:
        yield Statement(LABEL, exact)
    preferred = {chosen, *_one_for_each_script(texts, chosen)}
    for label in given:
        if label.o in preferred:
            yield label
        elif texts[label.o] != wanted:
            yield label._replace(p=_ALT_LABEL)


def _keys(entity: Description, members: Sequence[Member]) -> Iterator[Statement]:
    """Yield the authority's MARC key, else the plainest of those that spell the label; and one in each other script."""
    label = _bare(entity.label)

    def rank(key: Statement, member: Member) -> tuple[object, ...]:
        text = value(key.o)
        spells_label = _bare(text[5:]).startswith(label)
        return not spells_label, bool(_script_tag(key.o)), not member.gives_label, text[:3] in ("880", "400"), len(text)

    # A name with a title or a subdivision is another heading.
    usable = {
        (rank(key, member), Statement(key.p, key.o))
        for member in members
        for key in member.statements
        if key.p in _MARC_KEYS and (entity.level != "agent" or not re.search(r"\$[tvxyz]", key.o))
    }
    keys = [key for _, key in sorted(usable)]
    chosen = [Statement(MARC_KEY, literal(entity.marc_key))] if entity.marc_key else keys[:1]
    in_scripts = _one_for_each_script((key.o for key in keys), chosen[0].o) if chosen else []
    yield from chosen
    yield from (key for key in keys if key.o in in_scripts)


def _one_for_each_script(literals: Iterable[str], chosen: str) -> list[str]:
    """Return the first literal under each script's language tag. LC's converter writes an 880 from it."""
    first = {"": chosen, _script_tag(chosen): chosen}
    for one in literals:
        first.setdefault(_script_tag(one), one)
    return [one for one in first.values() if one != chosen]


def _script_tag(one: str) -> str:
    """Return the language tag of a literal that is not in the Latin script."""
    ending = one.rpartition('"')[2]
    return ending if ending.startswith("@") and is_in_other_script(_bare(value(one))) else ""


def _text(label: str) -> str:
    return unicodedata.normalize("NFC", value(label)).rstrip(".,;: ")


def _bare(text: str) -> str:
    """Return a heading without subfield codes, punctuation, and the subfields that hold links."""
    return re.sub(r"\$[0-9][^$]*|\$.|[ .,;:]+", "", text)
