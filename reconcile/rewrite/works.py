"""Describes a merged Work or Hub: what is true of it, with what is true of one edition moved to that Instance."""

from collections import Counter
from collections.abc import Iterator, Sequence

from reconcile import __version__
from reconcile.rdf.changes import SOFTWARE
from reconcile.rdf.statements import Blank, Statement, blank, leaves, objects, pairs_of
from reconcile.rdf.terms import literal, term
from reconcile.rewrite.contributions import CONTRIBUTION, contributions
from reconcile.rewrite.merging import Description, Member, agreed_classes, most_common, said
from reconcile.rewrite.statements import EXPRESSION_OF, HAS_EXPRESSION, LABEL, TYPE
from reconcile.rewrite.titles import TITLE, titles

TODAY = literal("today", "xsd:date")
"""Stands for the date of the run, which is settled once all its changes are known."""


def _terms(names: str, prefix: str = "bf:") -> frozenset[str]:
    return frozenset(term(name if ":" in name else prefix + name) for name in names.split())


ADMIN = term("bf:adminMetadata")
_ASSIGNER, _CREATION_DATE, _IDENTIFIED_BY = map(term, ("bf:assigner", "bf:creationDate", "bf:identifiedBy"))
_LANGUAGE, _CLASSIFICATION, _CLASS_NUMBER = map(term, ("bf:language", "bf:classification", "bf:classificationPortion"))
_RELATIONS = _terms("relation bflc:relationship")
_RELATIONSHIPS = _terms("relationship bflc:relation")
# These describe a publication, even where all the records agree.
_OF_AN_EDITION = _terms("hasSeries hasSubseries seriesStatement seriesEnumeration")
_SERIES = frozenset({"series", "hasseries", "subseries", "hassubseries"})
# These may differ from one edition to the next, so they are the Work's only if every record says the same.
_MAY_VARY = _RELATIONS | _terms(
    "note tableOfContents illustrativeContent supplementaryContent colorContent soundContent contentAccessibility "
    "accompanyingContent identifiedBy duration aspectRatio hasPart partOf relatedTo issuedWith accompanies "
    "accompaniedBy otherPhysicalFormat otherEdition otherEditionOf hasEquivalent reproductionOf hasReproduction "
    "originalVersion originalVersionOf supplement supplementTo index indexOf references referencedBy"
)
# A work's original, its translations and a serial's earlier and later titles are the same in any edition.
_BETWEEN_WORKS = ("translat", "continu", "preced", "succe", "absor", "merge", "split", "separated", "replace")

_OWN_ADMIN = blank(
    [
        (TYPE, term("bf:AdminMetadata")),
        (_ASSIGNER, SOFTWARE),
        (_CREATION_DATE, TODAY),
        (
            term("bf:generationProcess"),
            blank([(TYPE, term("bf:GenerationProcess")), (LABEL, literal(f"bf-reconcile {__version__}"))]),
        ),
    ]
)

Placed = tuple[str, Statement]
"""A statement with its subject, or with "" if that is the entity."""


def describe_work(entity: Description, members: Sequence[Member]) -> Iterator[Placed]:
    """Yield the statements of a merged Work or Hub, other than its labels and keys."""
    # A stub gives only a short title and a name, which count where no record describes the work.
    voters = [member for member in members if not member.stub] or members
    for statement in (*agreed_classes(voters), *titles(voters if said(voters, TITLE) else members)):
        yield "", statement
    yield from contributions(members, voters)
    yield from _one_hub(entity, members)
    yield from _classifications(members)
    yield from _others(members, voters)
    for member in members:
        yield from ((member.home, statement) for statement in _admin_metadata(member))
    if entity.level == "work" and len(members) > 1:
        yield "", Statement(ADMIN, _OWN_ADMIN)


def _one_hub(entity: Description, members: Sequence[Member]) -> Iterator[Placed]:
    """Yield one `bf:expressionOf`, from which MARC gets its one 240. Any other Hub points to the Work instead."""
    if hubs := [hub for hub in said(members, EXPRESSION_OF) if hub.o != entity.node]:
        chosen = most_common(hubs).o
        for hub in hubs:
            if hub.o == chosen:
                yield "", hub
            elif hub.o[0] == "<":
                yield hub.o, Statement(HAS_EXPRESSION, entity.node, hub.g)


def _classifications(members: Sequence[Member]) -> Iterator[Placed]:
    """Yield each class number once. A book number sets one edition apart on the shelf, so it goes to the Instance."""
    seen = set()
    for member in members:
        for one in said([member], _CLASSIFICATION):
            if member.home and objects(one.o, term("bf:itemPortion")):
                yield member.home, one
                one = one._replace(o=blank(pair for pair in pairs_of(one.o) if pair[0] != term("bf:itemPortion")))
            number = (*objects(one.o, TYPE), *(objects(one.o, _CLASS_NUMBER) or [one.o]))
            if number not in seen:
                seen.add(number)
                yield "", one


def _admin_metadata(member: Member) -> list[Statement]:
    """Return a record's administrative metadata, for its Instance.

    The serial profile wants one date and one assigner in each on a print or electronic Instance. The converter gives
    too few, and they are not ours to invent, so such metadata is nested in our own, which repeats the record's number.
    """
    given = said([member], ADMIN)
    short = [one for one in given if any(len(objects(one.o, p)) != 1 for p in (_ASSIGNER, _CREATION_DATE))]
    short = [one for one in short if isinstance(one.o, Blank)]
    if not (member.profiled and short):
        return given
    numbers = {(_IDENTIFIED_BY, number) for one in short for number in objects(one.o, _IDENTIFIED_BY)}
    holder = blank([*_OWN_ADMIN.pairs, *numbers, *(one[:2] for one in short)])
    return [short[0]._replace(o=holder), *(one for one in given if one not in short)]


def _others(members: Sequence[Member], voters: Sequence[Member]) -> Iterator[Placed]:
    agreeing = Counter(pair for voter in voters for pair in {statement[:2] for statement in voter.statements})
    coded_language = any(language.o[0] == "<" for language in said(members, _LANGUAGE))
    for member in members:
        for statement in member.statements:
            if statement.p in (TYPE, TITLE, CONTRIBUTION, EXPRESSION_OF, _CLASSIFICATION, ADMIN):
                continue
            # Beside the language of the text, a nested one is that of a summary, of subtitles or the like.
            is_part = coded_language and statement.p == _LANGUAGE and isinstance(statement.o, Blank)
            own = is_part or _is_of_an_edition(statement, agreeing[statement[:2]] == len(voters))
            yield member.home if own else "", statement


def _is_of_an_edition(statement: Statement, all_agree: bool) -> bool:
    kinds = _relationships(statement.o) if statement.p in _RELATIONS else []
    if statement.p in _OF_AN_EDITION or not _SERIES.isdisjoint(kinds):
        return True
    return statement.p in _MAY_VARY and not all_agree and not any(kind.startswith(_BETWEEN_WORKS) for kind in kinds)


def _relationships(relation: str) -> list[str]:
    """Return the names of a relation's kinds, such as `series` or `translationof`."""
    terms = (leaf for p, o in pairs_of(relation) if p in _RELATIONSHIPS for leaf in leaves(o))
    return [leaf[1:-1].rpartition("/")[2].lower() for leaf in terms]
