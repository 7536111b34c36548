"""Reads a TOML file as editors save it, and names the key in every complaint."""

import re
import tomllib
from collections.abc import Collection, Mapping
from dataclasses import dataclass
from difflib import get_close_matches
from pathlib import Path
from typing import Any

from clustering.errors import InputError
from sources.files.decoding import decode_file
from sources.files.opening import read_head

_LARGEST_FILE = 1 << 20


@dataclass(frozen=True, slots=True)
class TomlTable:
    """A TOML table whose complaints name the file and the key."""

    values: Mapping[str, Any]
    path: Path
    prefix: str = ""

    def fault(self, key: str, problem: str) -> InputError:
        """Return the error for a problem with one key."""
        return InputError(f"{self.path}, {self.prefix}{key}: {problem}")

    def allow(self, keys: Collection[str]) -> None:
        """Raise an error if the table has any key but these."""
        for key in self.values:
            if key not in keys:
                raise self.fault(key, f"there is no such setting{did_you_mean(key, keys)}. Use {', '.join(keys)}.")

    def text(self, key: str, default: str = "") -> str:
        if not isinstance(value := self.values.get(key, default), str):
            raise self.fault(key, "this must be text. Put it in quotation marks.")
        return value.strip()

    def texts(self, key: str, default: tuple[str, ...]) -> tuple[str, ...]:
        value = self.values.get(key, default)
        if not isinstance(value, list | tuple) or not all(isinstance(item, str) for item in value):
            raise self.fault(key, 'this must be a list of names. Write it as ["first", "second"].')
        return tuple(item.strip() for item in value)

    def number(self, key: str, default: float, least: float = 0) -> float:
        value = self.values.get(key, default)
        if isinstance(value, bool) or not isinstance(value, int | float) or not least <= value <= 86_400:
            raise self.fault(key, f"this must be a number from {least:g} to 86400, without quotation marks.")
        return float(value)

    def table(self, key: str) -> "TomlTable":
        if not isinstance(value := self.values.get(key, {}), dict):
            raise self.fault(key, f"this must be a table. Begin it with a line [{self.prefix}{key}].")
        return TomlTable(value, self.path, f"{self.prefix}{key}.")


def read_toml(path: Path) -> TomlTable:
    """Return the top table of a TOML file."""
    content = read_head(path, size=_LARGEST_FILE + 1)
    if len(content) > _LARGEST_FILE:
        raise InputError(f"{path}: this is over 1 MB, too large for a settings file. Check the name.")
    text = decode_file(content, path)
    try:
        return TomlTable(tomllib.loads(re.sub(r"\r\n?", "\n", text).replace("\N{NO-BREAK SPACE}", " ")), path)
    except (ValueError, RecursionError) as error:
        raise InputError(f"{path}: this is not valid TOML: {error}. Correct that line.") from None


def did_you_mean(word: str, words: Collection[str]) -> str:
    """Return a hint at the nearest of the words, or nothing."""
    return "".join(f" (did you mean {near!r}?)" for near in get_close_matches(word.lower(), list(words), 1))
