"""Says why something was found, where its title and its creator do not show it."""

from collections.abc import Sequence

from reconcile.web.run_index import RunIndex
from reconcile.web.search.documents import Text, texts_of
from reconcile.web.search.numbers import number_term
from reconcile.web.search.query import Term, parse
from reconcile.web.search.words import index_terms, is_unspaced


def matched_text(index: RunIndex, at: int, query: str, shown: str) -> Text | None:
    """Return the text of a hit that has most of the words which are not in what is `shown` of it."""
    if not (missing := _lacking(shown, [term for term in parse(query) if not term.is_number])):
        return None
    best, fewest = None, len(missing)
    for text in texts_of(index, at):
        if (left := len(_lacking(text.text, missing))) < fewest:
            best, fewest = text, left
        if not fewest:
            break
    return best


def matched_editions(index: RunIndex, works: Sequence[int], query: str) -> list[int]:
    """Return the editions of some Works that bear a number in the query."""
    if not (wanted := {other for term in parse(query) if term.is_number for other in term.others}):
        return []
    found = []
    for record in (index.described[one] for work in works for one in index.described_as.get(work, ())):
        numbers = [record.id.number, *(number.value for number in index.publication(record).identifiers)]
        if record.instance is not None and not wanted.isdisjoint(map(number_term, numbers)):
            found.append(record.instance)
    return list(dict.fromkeys(found))


def _lacking(text: str, terms: Sequence[Term]) -> list[Term]:
    indexed = " " + " ".join(index_terms(text))

    def has(word: str) -> bool:
        return " " + (" ".join(word) if is_unspaced(word) else word) in indexed

    return [term for term in terms if not (all(map(has, term.typed)) or any(map(has, term.others)))]
