"""Compares graphs apart from their blank node labels, with pyoxigraph as the reader."""

from collections import Counter, defaultdict
from hashlib import blake2b

from pyoxigraph import parse


def quads(*paths):
    """The distinct statements of some files, as tuples of terms. Blank nodes belong to their file."""
    return {
        (str(quad.subject), str(quad.predicate), str(quad.object), str(quad.graph_name))
        for path in paths
        for quad in parse(path=path, rename_blank_nodes=True)
    }


def canonical(statements, rounds=8):
    """Count the statements, with each blank node named by a hash of all that is near it."""
    colours = defaultdict(str)

    def name(term):
        return "_:" + colours[term] if term.startswith("_:") else term

    touching = [quad for quad in statements if any(term.startswith("_:") for term in quad)]
    for _ in range(rounds):
        around = defaultdict(list)
        for quad in touching:
            text = " ".join(map(name, quad))
            for place, term in enumerate(quad):
                if term.startswith("_:"):
                    around[term].append(f"{place} {text}")
        colours = {
            node: blake2b(repr(sorted(texts)).encode(), digest_size=8).hexdigest() for node, texts in around.items()
        }
    return Counter(tuple(map(name, quad)) for quad in statements)


def difference(a, b):
    """What each of two sets of statements has that the other lacks."""
    one, other = canonical(a), canonical(b)
    return sorted(one - other), sorted(other - one)
