"""Sets two records' values side by side."""

from collections.abc import Collection, Hashable


def meet(ours: Collection[Hashable], theirs: Collection[Hashable]) -> bool:
    return bool(ours and theirs) and not set(ours).isdisjoint(theirs)


def nested(ours: Collection[str], theirs: Collection[str]) -> bool:
    return set(ours) <= set(theirs) or set(theirs) <= set(ours)


def both_named(ours: Collection[str], theirs: Collection[str]) -> str:
    return " / ".join(sorted([", ".join(ours), ", ".join(theirs)]))
