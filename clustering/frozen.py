"""`Frozen`, the base class of the immutable records that a run makes by the million."""

import msgspec
from msgspec.structs import replace as changed

__all__ = ["Frozen", "changed"]


class Frozen(msgspec.Struct, frozen=True, gc=False, omit_defaults=True):
    """An immutable struct that is quick to make and to store. `changed(record, field=value)` gives an altered copy.

    The garbage collector skips these, so none may be part of a reference cycle.
    """
