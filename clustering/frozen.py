"""The base of what a run makes by the million, which must be quick to make, to copy and to store."""

import msgspec
from msgspec.structs import replace as changed

__all__ = ["Frozen", "changed"]


class Frozen(msgspec.Struct, frozen=True, gc=False, omit_defaults=True):
    """None is ever part of a cycle, so the collector leaves them alone."""
