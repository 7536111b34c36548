from clustering.engine.clusters import Constraints
from reconcile.resolve.batch_constraints import ConstraintIndex

INDEX = ConstraintIndex(Constraints(((10, 11, 12), (40, 41)), ((frozenset({10}), frozenset({20, 21})),)))


def test_a_batch_gets_its_own_constraints_numbered_from_zero():
    found = INDEX.for_batch({10: 0, 11: 1, 12: 2, 20: 3, 21: 4, 30: 5})
    assert found == Constraints(((0, 1, 2),), ((frozenset({0}), frozenset({3, 4})),))


def test_a_constraint_with_only_one_side_in_the_batch_is_left_out():
    assert INDEX.for_batch({10: 0, 30: 1, 40: 2}) == Constraints((), ())
