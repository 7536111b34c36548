"""The identifying elements of a publication that its Work does not have.

Those of the Work need no second look, since Instances merge only if their Works have.
"""

from functools import partial
from operator import attrgetter

from clustering.compare.works.values import nested
from clustering.differences.check import Difference, ElementRule, stated
from clustering.differences.tokens import figures, figures_agree, tokens, words_only_in
from clustering.records import ElementName, Instance
from clustering.text.imprints import extent_terms
from clustering.weights import differences
from clustering.weights import instances as weights


def _share_a_number(difference: Difference) -> bool:
    """Each platform and issue has its own standard number, so under one the rest is only recorded differently."""
    return difference.found(weights.SAME_CONTROL_NUMBER, weights.SAME_STANDARD_NUMBER)


def _platforms_agree(a: str, b: str) -> bool:
    """Return whether most words of the shorter note are in the longer, with no other figures. The rest is detail."""
    shorter, longer = sorted((a, b), key=lambda text: (len(tokens(text)), text))
    return 2 * len(words_only_in(shorter, longer)) < len(tokens(shorter)) and figures_agree(a, b)


def _names_one_region(difference: Difference) -> bool:
    """Two notes on a videodisc give one region, in any words, and name no other kind of disc."""
    discs = all("vd" in instance.carriers for instance in (difference.a, difference.b))
    texts = difference.ours, difference.theirs
    return discs and all(map(figures, texts)) and figures_agree(*texts) and nested(*map(extent_terms, texts))


def _dates(instance: Instance) -> list[str]:
    """Return its years or, failing those, the figures in its dates."""
    unread = (" ".join(figures(text)) for text in stated(ElementName.UNREAD_DATE, instance))
    return list(map(str, instance.years)) or list(unread)


def _dates_may_agree(a: str, b: str) -> bool:
    """Return whether two dates have one figure, or one is the start of the other, as "198-" is of "1987"."""
    return any(one.startswith(other) or other.startswith(one) for one in figures(a) for other in figures(b))


def _years_are_weighed(difference: Difference) -> bool:
    return bool(difference.a.years and difference.b.years)


def _both_online_or_neither(a: str, b: str) -> bool:
    """A book or a disc and its online copy are often each coded as both. Only the extent says which a record is."""
    return ("cr" in extent_terms(a)) == ("cr" in extent_terms(b))


INSTANCE_ELEMENTS = (
    ElementRule(differences.UNREAD_DATE, _dates, _dates_may_agree, (_years_are_weighed,)),
    ElementRule(differences.ONLINE_EXTENT, attrgetter("extents"), _both_online_or_neither),
    ElementRule(differences.STOCK_NUMBER, partial(stated, ElementName.STOCK_NUMBER), figures_agree, (_share_a_number,)),
    ElementRule(
        differences.PLATFORM,
        partial(stated, ElementName.PLATFORM),
        _platforms_agree,
        (_share_a_number, _names_one_region),
    ),
)
