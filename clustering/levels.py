"""What clustering and linking need to know about one level."""

from collections.abc import Hashable, Iterable
from typing import Protocol, TypeVar

from clustering.findings import Comparison, Thresholds

_Record = TypeVar("_Record", contravariant=True)


class Rules(Protocol[_Record]):
    """The rules of one level. They are sent to other processes, so they must pickle."""

    @property
    def thresholds(self) -> Thresholds: ...

    def compare(self, a: _Record, b: _Record) -> Comparison:
        """Symmetric. A veto between two records must also hold between any clusters that contain them."""

    def blocks(self, record: _Record) -> Iterable[str]:
        """Only records that share one of these keys are compared."""

    def narrower_blocks(self, record: _Record) -> Iterable[str]:
        """Further keys (dates, a title, a co-author) that split a block too large to compare in full."""

    def sort_key(self, record: _Record) -> str:
        """Puts likely partners side by side in a block that stays large."""

    def collapse_key(self, record: _Record) -> Hashable | None:
        """Equal for records that merge on their heading alone; None where the heading is not enough."""
