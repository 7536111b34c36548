"""Looks UNIMARC's codes up in codes.toml."""

import tomllib
from functools import cache
from importlib.resources import files


@cache
def _lists() -> dict[str, dict[str, str]]:
    return tomllib.loads(files(__package__).joinpath("codes.toml").read_text("utf-8"))


def look_up(code_list: str, code: str) -> tuple[str, str]:
    """Return the first word of a code's entry, and the rest. Both are empty for an unknown code.

    >>> look_up("audience", "a")
    ('juv', 'juvenile')
    """
    first, _, rest = _lists()[code_list].get(code, "").partition(" ")
    return first, rest
