"""Puts a count with its noun, for the commands, the pages and the report."""


def counted(count: int, noun: str, plural: str = "") -> str:
    """Return a count with the singular or the plural.

    >>> counted(1, "record"), counted(1200, "mention"), counted(1200, "library", "libraries")
    ('1 record', '1,200 mentions', '1,200 libraries')
    """
    return f"{count:,} {noun if count == 1 else plural or noun + 's'}"
