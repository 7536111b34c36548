"""Tells which writing system a text is in."""


def is_in_other_script(text: str) -> bool:
    """Return whether the text is mostly in a script other than Latin."""
    if text.isascii():
        return False
    latin = [letter < "\u0370" or "\u1e00" <= letter <= "\u1eff" for letter in text if letter.isalpha()]
    return 2 * sum(latin) < len(latin)
