"""Finds the decisions that bear on one batch of mentions, and renumbers them for that batch."""

from collections import defaultdict
from collections.abc import Iterable, Mapping

from clustering.engine.clusters import Constraints
from reconcile.parallel.batches import BlockKeys


class ConstraintIndex:
    """A run's constraints, by the mentions that they name. They are numbered with `together` first, then `apart`."""

    def __init__(self, constraints: Constraints) -> None:
        self._constraints = constraints
        self._numbers: defaultdict[int, list[int]] = defaultdict(list)
        named = [*constraints.together, *(left | right for left, right in constraints.apart)]
        for number, positions in enumerate(named):
            for position in positions:
                self._numbers[position].append(number)

    def batch_keys(self) -> BlockKeys:
        """Return keys that put all the mentions of a decision in one batch."""
        return BlockKeys.of(
            (position, [f"decision {number}" for number in numbers]) for position, numbers in self._numbers.items()
        )

    def for_batch(self, indexes: Mapping[int, int]) -> Constraints:
        """Return the constraints among some mentions. `indexes` gives the number that each has in the batch."""

        def renumbered(positions: Iterable[int]) -> frozenset[int]:
            return frozenset(indexes[position] for position in positions if position in indexes)

        together, apart = self._constraints.together, self._constraints.apart
        numbers = sorted({number for position in indexes for number in self._numbers.get(position, ())})
        groups = [renumbered(together[number]) for number in numbers if number < len(together)]
        sides = [map(renumbered, apart[number - len(together)]) for number in numbers if number >= len(together)]
        return Constraints(
            tuple(tuple(sorted(group)) for group in groups if len(group) > 1),
            tuple((left, right) for left, right in sides if left and right),
        )
