"""Makes valid the IRIs and language tags that converters and editors write, losing none of their text."""

import re
from functools import lru_cache
from urllib.parse import quote, urljoin

from pyoxigraph import BlankNode, DefaultGraph, Literal, NamedNode, Quad, Triple

# The converter's own default. A file's path would make the same file give other URIs in another folder.
BASE = "http://example.org/"

_SCHEME = re.compile(r"[A-Za-z][A-Za-z0-9+.-]*:")
_PARTS = re.compile(r"([^:]+:)(?://([^/?#]*))?([^#]*)(?:#(.*))?", re.DOTALL)
_PLANES = "".join(f"{chr(plane << 16)}-{chr((plane << 16) + 0xFFFD)}" for plane in range(1, 14))
_ILLEGAL = re.compile(
    rf"%(?![0-9A-Fa-f]{{2}})|[^A-Za-z0-9._~!$&'()*+,;=:@/?%\xa0-\ud7ff\uf900-\ufdcf\ufdf0-\uffef{_PLANES}-]"
)
is_valid_blank_label = re.compile(r"_:[A-Za-z0-9_][A-Za-z0-9_-]*").fullmatch
_NEEDS_LANGUAGE = re.compile(r"http://www\.w3\.org/1999/02/22-rdf-syntax-ns#(?:langString|dirLangString)")


class UnsupportedTerm(ValueError):
    """A term of RDF 1.2, which the tools that read BIBFRAME do not know."""


def is_absolute(text: str) -> bool:
    return bool(_SCHEME.match(text))


def is_valid_iri(text: str) -> bool:
    try:
        NamedNode(text)
    except ValueError:
        return False
    return not text[-1].isspace()


def repair_iri(text: str) -> str:
    """Trim, resolve, and percent-encode whatever may not stand where it does.

    >>> repair_iri(" http://example.org/100% [sic]#a#b ")
    'http://example.org/100%25%20%5Bsic%5D#a%23b'
    """
    if is_valid_iri(text):
        return text
    # A parser takes an IRI with a leading space for a relative one.
    if text.startswith(BASE) and text[len(BASE) :][:1].isspace():
        text = text[len(BASE) :]
    text = text.strip()
    if not is_absolute(text):
        reference, mark, fragment = text.partition("#")
        text = urljoin(BASE, _encode(reference) if reference[:1] in "/." else f"./{_encode(reference)}")
        text += mark + fragment
    parts = _PARTS.fullmatch(text)
    assert parts
    scheme, authority, path, fragment = parts.groups()
    rest = _encode(path) + ("" if fragment is None else f"#{_encode(fragment)}")
    if authority is None:
        return scheme + rest
    hosts = (authority, _encode(authority), quote(authority, safe=""))
    return next(whole for host in hosts if is_valid_iri(whole := f"{scheme}//{host}{rest}"))


@lru_cache(maxsize=1024)
def repair_language(tag: str) -> str:
    """Return a well-formed tag in lower case, or none. What cannot be a language is kept as a private-use tag.

    >>> repair_language("en_US"), repair_language("zh-Hani-"), repair_language("Ukrainian")
    ('en-us', 'zh-hani', 'x-ukrainia-n')
    """
    subtags = re.findall(r"[a-z0-9]{1,8}", tag.lower())
    try:
        return Literal("", language="-".join(re.findall(r"[a-z0-9]+", tag.lower()))).language or ""
    except ValueError:
        return "-".join(["x", *subtags]) if subtags else ""


def is_valid_term(term: str) -> bool:
    """Whether an IRI or a literal, as a lenient parser's result is written in N-Triples, needs no repair."""
    if term.startswith('"'):
        return _is_valid_ending(term[term.rindex('"') + 1 :])
    return term.startswith("<") and term.endswith(">") and is_valid_iri(term[1:-1])


def repair_quad(quad: Quad) -> Quad:
    """Return a quad with valid IRIs, language tags and blank node labels."""
    subject, predicate, value, graph = quad
    if isinstance(subject, Triple) or isinstance(value, Triple):
        raise UnsupportedTerm("a statement about a statement (a triple term)")
    return Quad(
        _repair_node(subject),
        _repair_named_node(predicate),
        _repair_literal(value) if isinstance(value, Literal) else _repair_node(value),
        graph if isinstance(graph, DefaultGraph) else _repair_node(graph),
    )


@lru_cache(maxsize=1024)
def _is_valid_ending(ending: str) -> bool:
    if ending.startswith("@"):
        return ending != "@" and repair_language(ending[1:]) == ending[1:]
    return not ending or (ending.startswith("^^<") and is_valid_term(ending[2:]) and not _NEEDS_LANGUAGE.search(ending))


def _encode(text: str) -> str:
    return _ILLEGAL.sub(lambda match: quote(match[0], safe="", errors="surrogatepass"), text)


def _repair_named_node(node: NamedNode) -> NamedNode:
    return NamedNode(repair_iri(node.value))


def _repair_node(node: NamedNode | BlankNode) -> NamedNode | BlankNode:
    if isinstance(node, NamedNode):
        return _repair_named_node(node)
    return node if is_valid_blank_label(str(node)) else BlankNode(f"x-{node.value.encode().hex()}")


def _repair_literal(literal: Literal) -> Literal:
    if literal.direction:
        raise UnsupportedTerm(f"a text with a base direction ({str(literal)[-60:]})")
    if literal.language is not None:
        return Literal(literal.value, language=repair_language(literal.language) or None)
    if _NEEDS_LANGUAGE.fullmatch(literal.datatype.value):
        return Literal(literal.value, language="und")
    return Literal(literal.value, datatype=_repair_named_node(literal.datatype))
