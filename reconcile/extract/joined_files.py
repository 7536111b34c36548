"""Finds the nodes that are two things within one file, as when two graphs were joined end to end.

A graph has no order, so nothing says which of the two a statement is about. Such a node is reported and left alone.
"""

import re
from collections.abc import Iterable, Sequence
from itertools import pairwise

from duckdb import DuckDBPyConnection

from clustering.errors import InputError
from clustering.text.folding import fold
from reconcile.extract.collisions import is_positional
from reconcile.rdf.terms import sql_terms, term, value
from reconcile.store.sql import create_table
from sources.files.rdf_repairs import BASE

_OTHER_SCRIPT = re.compile("[\u0370-\u1dbf\u1f00-\u1fff\u2c00-\ufdff\ufe70-\U0010ffff]")


def find_fused_nodes(db: DuckDBPyConnection, names: Sequence[str]) -> None:
    """Create the table `fused(node, file)` from the view `apart`. `names` are those of the files.

    Raises `InputError` if a file's blank nodes are fused, since then no part of it can be trusted.
    """
    db.execute(_STATEMENTS)
    fused = [(node, file) for node, file, labels in db.execute(_LABELS).fetchall() if _disagree(labels)]
    for node, file, titles in db.execute(_TITLES).fetchall():
        if _disagree(titles):
            fused += [(node, file), (node.replace("#Instance>", "#Work>"), file)]
    for file, titles in db.execute(_FUSED_BLANK_NODES).fetchall():
        if titles is None or _disagree(titles):
            raise InputError(
                f"{names[file]}: one blank node label stands for two different things"
                f"{f' (the titles {min(titles)} and {max(titles)})' if titles else ''}. Were two graphs joined end "
                "to end? Give each as a file of its own."
            )
    db.execute("DROP TABLE naming")
    create_table(db, "fused", {"node": str, "file": int}, fused)


def _disagree(literals: Iterable[str]) -> bool:
    """Return whether two texts in Latin script and under one language tag differ by more than an addition.

    A text in another script, or under another tag, is an 880: another form of its partner.
    """
    texts = [(literal[literal.rindex('"') :], value(literal)) for literal in literals]
    forms = sorted((tag, fold(text)) for tag, text in texts if not _OTHER_SCRIPT.search(text))
    return any(a[0] == b[0] and not b[1].startswith(a[1]) for a, b in pairwise(forms))


_TYPE, _LABEL, _TITLE, _MAIN = map(term, ("rdf:type", "rdfs:label", "bf:title", "bf:mainTitle"))
_OTHER_TITLES = sql_terms("bf:VariantTitle bf:ParallelTitle bf:KeyTitle bf:AbbreviatedTitle bf:CollectiveTitle")
_UNLIKE_CLASSES = sql_terms("bf:Title bf:Contribution bf:AdminMetadata bf:ProvisionActivity")

# One pass over the quads serves all three searches.
_STATEMENTS = f"""
CREATE OR REPLACE TEMP TABLE naming AS
SELECT s, p, o, file FROM apart
WHERE p IN ('{_TYPE}', '{_LABEL}', '{_TITLE}', '{_MAIN}', '{term("dcterms:isReplacedBy")}') AND CASE p
    WHEN '{_TYPE}' THEN prefix(s, '_') AND (o IN {_OTHER_TITLES} OR o IN {_UNLIKE_CLASSES})
    WHEN '{_LABEL}' THEN prefix(s, '<') AND prefix(o, '"') AND ({is_positional("s")} OR prefix(s, '<{BASE}#'))
    WHEN '{_MAIN}' THEN prefix(o, '"') ELSE true END
"""

_LABELS = f"SELECT s, min(file), list(o) FROM naming WHERE p = '{_LABEL}' GROUP BY s HAVING min(o) != max(o)"

# An Instance that an earlier run merged has the titles of all its records.
_TITLES = f"""
SELECT own.s, own.file, list(main.o) FROM naming AS own JOIN naming AS main ON main.s = own.o AND main.p = '{_MAIN}'
WHERE own.p = '{_TITLE}' AND suffix(own.s, '#Instance>')
    AND own.o NOT IN (SELECT s FROM naming WHERE o IN {_OTHER_TITLES})
    AND own.s NOT IN (SELECT o FROM naming WHERE p = '{term("dcterms:isReplacedBy")}')
GROUP BY ALL HAVING min(own.o) != max(own.o)
"""

_FUSED_BLANK_NODES = f"""
SELECT file, NULL::TEXT[] FROM naming WHERE o IN {_UNLIKE_CLASSES} GROUP BY s, file HAVING min(o) != max(o)
UNION ALL SELECT file, list(o) FROM naming WHERE p = '{_MAIN}' AND prefix(s, '_') AND s IN (
    SELECT o FROM naming WHERE p = '{_TITLE}' GROUP BY o HAVING min(split_part(s, '#', 1)) != max(split_part(s, '#', 1))
) GROUP BY s, file HAVING min(o) != max(o)
"""
