"""Puts mentions in an order that no order of the input affects: by key, and then by content."""

from collections.abc import Callable

import msgspec
import numpy as np
from duckdb import DuckDBPyConnection

from clustering.frozen import changed
from clustering.records import Instance, Work, distinct
from reconcile.model.arrays import Numbers, flags, numbers
from reconcile.model.mentions import Mention
from reconcile.store.sql import fetch


def sort_key(mention: Mention) -> str:
    """Sorts as its first key does, since no part of a key holds a control character."""
    return "\x01".join(mention.keys[0])


def in_key_order(db: DuckDBPyConnection, table: str, mention_in: Callable[[int], Mention]) -> Numbers:
    """The column `row` of a table that has the `sort_key` of each."""
    tied = "coalesce(key = lag(key) OVER (ORDER BY key, row), false)"
    found = fetch(db, f"SELECT row, {tied} FROM {table} ORDER BY key, row")
    rows, ties = numbers(found[0]).copy(), flags(found[1])

    def whole_key(row: int) -> tuple[object, ...]:
        return (mention := mention_in(row)).keys, _Content(mention)

    starts = np.append(np.flatnonzero(~ties), len(rows))
    for at in np.flatnonzero(np.diff(starts) > 1).tolist():
        twins = slice(starts[at], starts[at + 1])
        rows[twins] = sorted(rows[twins].tolist(), key=whole_key)
    return rows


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
        return msgspec.json.encode(msgspec.structs.astuple(record)), self.mention.node
