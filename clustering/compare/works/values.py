"""Small tests on the values of two records: whether they overlap, or one set holds the other."""

from collections.abc import Collection, Hashable


def overlap(ours: Collection[Hashable], theirs: Collection[Hashable]) -> bool:
    """Return whether the two have a value in common."""
    return bool(ours and theirs) and not set(ours).isdisjoint(theirs)


def nested(ours: Collection[Hashable], theirs: Collection[Hashable]) -> bool:
    """Return whether all the values of one are among those of the other."""
    return set(ours) <= set(theirs) or set(theirs) <= set(ours)


def both_named(ours: Collection[str], theirs: Collection[str]) -> str:
    """Return both sides' values as the detail of a finding: "eng / fre"."""
    return " / ".join(sorted([", ".join(ours), ", ".join(theirs)]))
