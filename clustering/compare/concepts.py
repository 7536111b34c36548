"""Compares subject, genre and place headings, which mean something only within their vocabulary."""

from collections.abc import Hashable, Iterable, Iterator
from dataclasses import dataclass
from functools import lru_cache

from clustering.findings import Comparison, Finding, Thresholds
from clustering.records import Concept, Heading
from clustering.text.folding import fold
from clustering.text.word_lists import word_list
from clustering.weights import concepts as weights


@dataclass(frozen=True, slots=True)
class ConceptRules:
    """The rules for subject, genre and place headings."""

    thresholds: Thresholds

    def compare(self, a: Concept, b: Concept) -> Comparison:
        return Comparison.of(_findings(a, b))

    def blocks(self, record: Concept) -> Iterable[str]:
        # One authority may serve as a topic in one record, and as a place or a genre in another.
        uses = f"{record.kind}|{record.scheme}", *self.narrower_blocks(record)
        keys = [f"{use}|{key}" for use in uses for key in _keys(record.headings)]
        return [*keys, *uses[1:]] if _is_multilingual(record) else keys

    def narrower_blocks(self, record: Concept) -> Iterable[str]:
        return map(" ".join, record.identifiers)

    def sort_key(self, record: Concept) -> str:
        return "|".join(self.narrower_blocks(record))

    def collapse_key(self, record: Concept) -> Hashable | None:
        keys = _keys(record.headings)
        return (record.kind, record.scheme, keys, record.identifiers) if keys else None


@lru_cache(maxsize=1 << 13)
def concept_key(label: str) -> str:
    """Return a heading folded, but with the subdivisions and the signs that make it another heading.

    >>> concept_key("Art -- History."), concept_key("Art history"), concept_key("C++ (Computer program language)")
    ('art--history', 'art history', 'c plus plus computer program language')
    """
    spelled = label.replace("+", " plus ").replace("#", " sharp ").replace("*", " star ").replace("—", "--")
    return "--".join(filter(None, map(fold, spelled.split("--"))))


def component_labels(concept: Concept) -> list[str]:
    """Return a heading's main term and its subdivisions."""
    parts = concept.headings[0].label.replace("—", "--").split("--") if concept.headings else []
    return [label for part in parts if (label := part.strip())]


def is_subdivision(concept: Concept) -> bool:
    """Return whether the record is that of a subdivision. LCSH has "History" both as a heading and as that."""
    return any(heading.subfields and heading.subfields[0][0] in "vxyz" for heading in concept.headings)


def _is_multilingual(concept: Concept) -> bool:
    return concept.scheme in word_list("multilingual_vocabularies")


def _keys(headings: Iterable[Heading]) -> frozenset[str]:
    return frozenset(key for heading in headings if (key := concept_key(heading.label)))


def _findings(a: Concept, b: Concept) -> Iterator[Finding]:
    shared = set(a.identifiers).intersection(b.identifiers)
    yield from _compare_headings(a, b, bool(shared))
    if is_subdivision(a) != is_subdivision(b):
        yield weights.HEADING_AS_SUBDIVISION
    # A vocabulary has one record for each concept.
    files = {number.scheme for number in a.identifiers} & {number.scheme for number in b.identifiers}
    if differing := files - {number.scheme for number in shared}:
        yield weights.DIFFERENT_IDENTIFIER.about(min(differing))
    # The same words may have another scope in another vocabulary, unless an identifier ties the two.
    if shared:
        yield weights.SAME_IDENTIFIER.about(" ".join(min(shared)))
    elif a.scheme and b.scheme and a.scheme != b.scheme:
        yield weights.DIFFERENT_VOCABULARY.about(" and ".join(sorted((a.scheme, b.scheme))))
    elif a.scheme != b.scheme:
        yield weights.UNNAMED_VOCABULARY


def _compare_headings(a: Concept, b: Concept, share_identifier: bool) -> Iterator[Finding]:
    ours, theirs = _keys(a.headings), _keys(b.headings)
    if ours & theirs:
        yield weights.SAME_HEADING
    elif ours & _keys(b.variants) or theirs & _keys(a.variants):
        yield weights.VARIANT_HEADING
    elif share_identifier and ours and theirs:
        # The identifier of a subdivided heading may be that of its first part alone.
        undivided = a.scheme == b.scheme and len(component_labels(a)) == len(component_labels(b)) == 1
        yield weights.OTHER_LANGUAGE if undivided and _is_multilingual(a) else weights.OTHER_HEADING
