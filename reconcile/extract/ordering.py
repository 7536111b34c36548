"""Puts mentions in an order that no order of the input affects."""

from collections.abc import Iterable

import msgspec

from clustering.frozen import changed
from clustering.records import Instance, Work, distinct
from reconcile.mentions import Mention


def in_key_order(mentions: Iterable[Mention]) -> list[Mention]:
    return sorted(mentions, key=lambda mention: (mention.keys, _Content(mention)))


class _Content:
    """Orders mentions whose keys are equal. Few are, so it is worked out only when asked."""

    def __init__(self, mention: Mention) -> None:
        self.mention = mention

    def __lt__(self, other: "_Content") -> bool:
        return self._text() < other._text()

    def _text(self) -> tuple[bytes, str]:
        record = self.mention.record
        if isinstance(record, Work | Instance):
            record = changed(record, contributors=distinct(part._replace(agent="") for part in record.contributors))
        if isinstance(record, Instance):
            record = changed(record, works=())
        return msgspec.json.encode(record), self.mention.node
