"""Cuts JSON-LD or JSON Lines into documents that are safe to parse and need no network."""

import io
import json
import re
from collections.abc import Callable, Iterable, Iterator
from itertools import accumulate, chain
from pathlib import Path
from typing import Any

from clustering.errors import InputError
from sources.files.rdf_relative import QUOTED_POSITIONAL, RecordUris
from sources.files.rdf_text import DEEPEST_NESTING, ChunkReader, too_deep, utf8_chunks

_MAY_BE_REMOTE = re.compile(rb'"@context"\s*:\s*["\[]|"@import"')
_STRING = re.compile(rb'"[^"\\]*+(?:\\.[^"\\]*+)*+"?', re.DOTALL)
_NOT_BRACKETS = bytes(set(range(256)) - set(b"[]{}"))
_STEPS = dict(zip(b"[{]}", (1, 1, -1, -1), strict=True))


def json_documents(chunks: Iterable[bytes], name: str, context: Path | None) -> Iterator[tuple[int | None, bytes]]:
    """Yield each document, with its line if the file has one document a line."""
    local = _load_context(context) if context else None
    for line, text in _documents(chunks):
        place = f"{name}, line {line}" if line else name
        if len(text) > DEEPEST_NESTING and max(_depths(text), default=0) > DEEPEST_NESTING:
            raise too_deep(place)
        if QUOTED_POSITIONAL.search(text) and b'"@base"' not in text:
            text = json.dumps(_resolved(_decode(text, name, line), RecordUris(), outermost=True)).encode()
        yield line, _with_local_context(text, name, line, local) if _MAY_BE_REMOTE.search(text) else text


def _documents(chunks: Iterable[bytes]) -> Iterator[tuple[int | None, bytes]]:
    file = io.BufferedReader(ChunkReader(chunks), 1 << 16)
    lines = ((number, text) for number, text in enumerate(file, 1) if not text.isspace())
    number, first = next(lines)
    if first.count(b'"') < 2 or not first.rstrip().endswith((b"}", b"]")) or not file.peek(1) or _is_open(first):
        yield None, b"\n" * (number - 1) + first + file.read()
    else:
        yield from chain([(number, first)], lines)


def _depths(text: bytes) -> Iterator[int]:
    return accumulate(map(_STEPS.__getitem__, _STRING.sub(b"", text).translate(None, _NOT_BRACKETS)))


def _is_open(text: bytes) -> bool:
    return 0 not in _depths(text)


def _decode(text: bytes, name: str, line: int | None = None) -> Any:
    try:
        return json.loads(text)
    except json.JSONDecodeError as error:
        line, reason = line or error.lineno, error.msg.removesuffix(" at").removesuffix(" starting").lower()
    except UnicodeDecodeError as error:
        line, reason = line or text.count(b"\n", 0, error.start) + 1, "the text is not UTF-8"
    except (ValueError, RecursionError):
        line, reason = line or 1, "a number is too long, or the nesting too deep"
    raise InputError(
        f"{name}, line {line}: this is not valid JSON ({reason}). Was the file cut short? "
        "Correct the line, or export it again."
    )


def _load_context(path: Path) -> list[Any]:
    document = _decode(b"".join(utf8_chunks(path, str(path))), str(path))
    context = document.get("@context", document) if isinstance(document, dict) else document
    contexts = context if isinstance(context, list) else [context]
    if not all(isinstance(part, dict) for part in contexts):
        raise InputError(
            f"{path}: this is not a whole JSON-LD context. Give a file whose @context defines the terms itself, "
            "without the address of another."
        )
    return contexts


def _with_local_context(text: bytes, name: str, line: int | None, local: list[Any] | None) -> bytes:
    """Return a document with the local context in place of each remote one."""

    def replacement(address: str) -> list[Any]:
        if local is None:
            raise InputError(
                f"{name}{f', line {line}' if line else ''}: its JSON-LD context is at {address[:200]}, and remote "
                "contexts are never fetched. Download that file, and give it with --context FILE."
            )
        return local

    return json.dumps(_replace_contexts(_decode(text, name, line), replacement)).encode()


def _resolved(node: Any, records: RecordUris, outermost: bool) -> Any:
    """Return part of a document with its positional URIs resolved against their records."""
    if isinstance(node, list):
        return [_resolved(item, records, outermost) for item in node]
    if not isinstance(node, dict):
        return node
    key = next((key for key in ("@id", "id") if isinstance(node.get(key), str)), None)
    if key:
        node[key] = records.begin(node[key]) if outermost else records.resolve(node[key])
    return {
        name: item if name == "@context" else _resolved(item, records, name == "@graph") for name, item in node.items()
    }


def _replace_contexts(node: Any, replacement: Callable[[str], list[Any]]) -> Any:
    if isinstance(node, list):
        return [_replace_contexts(item, replacement) for item in node]
    if not isinstance(node, dict) or "@value" in node:
        return node
    node = {key: _replace_contexts(item, replacement) for key, item in node.items()}
    if "@context" in node:
        parts = node["@context"] if isinstance(node["@context"], list) else [node["@context"]]
        node["@context"] = []
        for part in parts:
            if isinstance(part, dict) and isinstance(part.get("@import"), str):
                node["@context"] += replacement(part.pop("@import"))
            node["@context"] += replacement(part) if isinstance(part, str) else [part]
    return node
