"""Gives a merged Work, Hub or Instance one preferred title, and keeps each other title once, as a variant."""

from collections import Counter
from collections.abc import Iterator, Sequence

from clustering.text.folding import fold
from clustering.text.scripts import is_in_other_script
from reconcile.rdf.statements import Blank, Statement, blank, objects, pairs_of
from reconcile.rdf.terms import term, value
from reconcile.rewrite.merging import Member, said
from reconcile.rewrite.statements import LABEL, TYPE

TITLE = term("bf:title")
_MAIN, _PLAIN, _VARIANT = term("bf:mainTitle"), term("bf:Title"), term("bf:VariantTitle")
_PARTS = (_MAIN, *map(term, ("bf:subtitle", "bf:partNumber", "bf:partName")))


def titles(members: Sequence[Member]) -> Iterator[Statement]:
    """Yield the title that most members give, and then the others."""
    given = [title._replace(o=one) for title in said(members, TITLE) for one in _by_script(title.o)]
    words = {title.o: _words(title.o) for title in given}
    plain = [title for title in given if _is_plain(title.o)]
    same_words, same_form = Counter(words[title.o] for title in plain), Counter(title.o for title in plain)

    def rank(title: Statement) -> tuple[int, ...]:
        text = words[title.o]
        # Cataloguers write a title as a sentence, so among equals the one with fewest capitals wins.
        return is_in_other_script(text), -same_words[text], -same_form[title.o], sum(map(str.isupper, title.o))

    plain.sort(key=rank)
    yield from plain[:1]
    seen = {words[title.o] for title in plain[:1]}
    # A cataloguer's own variant, which says what kind it is, comes before a main title with the same words.
    for title in [*(title for title in given if not _is_plain(title.o)), *plain[1:]]:
        if words[title.o] not in seen:
            seen.add(words[title.o])
            yield title._replace(o=_as_variant(title.o)) if _is_plain(title.o) else title


def _is_plain(title: str) -> bool:
    return set(objects(title, TYPE)) <= {_PLAIN}


def _words(title: str) -> str:
    """Return what tells one title from another: its words, without case or punctuation."""
    parts = [o for part in _PARTS for o in objects(title, part)] or objects(title, LABEL)
    return fold(" ".join(map(value, parts))) or title


def _as_variant(title: str) -> str:
    if not isinstance(title, Blank):
        return title
    return blank([(TYPE, _VARIANT), *((p, o) for p, o in title.pairs if p != TYPE)])


def _by_script(title: str) -> list[str]:
    """Return a title for each main title. The converter writes an 880 as a second one, which profiles forbid."""
    mains = objects(title, _MAIN)
    if len(mains) < 2:
        return [title]
    others = [(p, o) for p, o in pairs_of(title) if p != _MAIN]
    return [
        blank([(_MAIN, main), *((p, o) for p, o in others if p not in _PARTS or _tag(o) == _tag(main))])
        for main in mains
    ]


def _tag(text: str) -> str:
    return text.rpartition('"')[2]
