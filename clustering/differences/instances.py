"""The identifying elements of a publication that its Work does not have.

Those of the Work need no second look, since Instances merge only if their Works have.
"""

from functools import partial

from clustering.differences.check import Difference, ElementRule, stated
from clustering.differences.tokens import figures_agree, tokens, words_only_in
from clustering.records import ElementName
from clustering.weights import differences
from clustering.weights import instances as weights


def _share_a_number(difference: Difference) -> bool:
    """Each platform has its own number, so under one number the notes are only worded differently."""
    return difference.found(weights.SAME_CONTROL_NUMBER, weights.SAME_STANDARD_NUMBER)


def _platforms_agree(a: str, b: str) -> bool:
    """Return whether most words of the shorter note are in the longer, with no other figures. The rest is detail."""
    shorter, longer = sorted((a, b), key=lambda text: (len(tokens(text)), text))
    return 2 * len(words_only_in(shorter, longer)) < len(tokens(shorter)) and figures_agree(a, b)


INSTANCE_ELEMENTS = (
    ElementRule(differences.UNREAD_DATE, partial(stated, ElementName.UNREAD_DATE), figures_agree),
    ElementRule(differences.PLATFORM, partial(stated, ElementName.PLATFORM), _platforms_agree, (_share_a_number,)),
)
