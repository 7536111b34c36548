"""Reads the word lists in `data/`: one entry to a line, with `#` opening a comment line."""

from collections.abc import Iterator, Mapping
from functools import cache
from importlib.resources import files

from clustering.text.letter_forms import fold_letters


@cache
def word_list(name: str) -> frozenset[str]:
    """Return the folded entries of `data/NAME.txt`. A line may hold several, parted by commas."""
    return frozenset(entry for line in word_lines(name) for entry in line)


@cache
def synonyms(name: str) -> Mapping[str, str]:
    """Maps each folded entry of `data/NAME.txt` to the first entry of its line."""
    return {entry: line[0] for line in word_lines(name) for entry in line}


def word_lines(name: str) -> Iterator[tuple[str, ...]]:
    """Return the folded entries of each line of `data/NAME.txt`."""
    for line in files(__package__).joinpath("data", f"{name}.txt").read_text(encoding="utf-8").splitlines():
        if line.strip() and not line.startswith("#"):
            yield tuple(filter(None, map(fold_letters, line.split(","))))
