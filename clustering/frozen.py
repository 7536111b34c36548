"""Dataclasses for what a run makes by the million. The type checker holds them frozen, so the interpreter need not.

A dataclass that is frozen at run time takes five times as long to make, and `dataclasses.replace` ten times.
"""

from collections.abc import Callable
from dataclasses import dataclass, field, fields
from operator import attrgetter
from typing import Any, TypeVar, dataclass_transform

_Value = TypeVar("_Value")
_FIELDS: dict[type, Callable[[Any], tuple[Any, ...]]] = {}


@dataclass_transform(frozen_default=True, field_specifiers=(field,))
def frozen(plain: type[_Value]) -> type[_Value]:
    made: Any = dataclass(slots=True, unsafe_hash=True)(plain)
    _FIELDS[made] = attrgetter(*(one.name for one in fields(made)))
    return made  # type: ignore[no-any-return]


def changed(value: _Value, **changes: Any) -> _Value:
    """A copy of a `frozen` value with some fields replaced."""
    copy = type(value)(*_FIELDS[type(value)](value))
    for name, new in changes.items():
        setattr(copy, name, new)
    return copy
