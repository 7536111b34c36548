"""Tells one state of the program from another, so that nothing computed by other code is taken from a workspace."""

import sys
from functools import cache
from hashlib import sha256
from pathlib import Path

import duckdb

import clustering
import reconcile
import sources


@cache
def program_digest() -> str:
    """Return a hash of the code and word lists of all three packages, and of the versions of Python and libraries."""
    libraries = sorted(path.name for path in Path(duckdb.__file__).parents[1].glob("*.dist-info"))
    digest = sha256(repr((sys.version_info, libraries)).encode())
    for package in clustering, sources, reconcile:
        folder = Path(str(package.__file__)).parent
        for file in sorted([*folder.rglob("*.py"), *folder.rglob("*.txt")]):
            digest.update(file.read_bytes())
    return digest.hexdigest()
