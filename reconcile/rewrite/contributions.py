"""Tells the contributors to a merged Work from those to one of its editions."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence

from clustering.text.folding import fold
from clustering.text.word_lists import synonyms
from reconcile.rdf.statements import Blank, Statement, blank, objects, pairs_of
from reconcile.rdf.terms import term, value
from reconcile.rewrite.merging import Member, said
from reconcile.rewrite.statements import LABEL, TYPE

CONTRIBUTION = term("bf:contribution")
_AGENT, _ROLE = term("bf:agent"), term("bf:role")
_PRIMARY = frozenset(map(term, ("bf:PrimaryContribution", "bflc:PrimaryContribution")))
# The roles of `work_roles.txt` that make an expression. Its other line is for owners, printers and the like.
_EXPRESSION_ROLES = frozenset({"trl", "prf", "drt", "adp", "abr"})
_CREATOR_ROLES = {
    name: code
    for code, names in {
        "aut": "author auteur autor autore verfasser verfasserin forfatter forfattare kirjoittaja",
        "cmp": "composer compositeur compositor komponist",
        "cre": "creator",
        "ctg": "cartographer",
        "lbt": "librettist",
    }.items()
    for name in (code, *names.split())
}
_NO_ROLE = ("ctb", "contributor")

_Credit = tuple[str, ...]
"""The agents of a contribution, nearly always one."""


def contributions(members: Sequence[Member], voters: Sequence[Member]) -> Iterator[tuple[str, Statement]]:
    """Yield each contribution with the Instance that it goes to, or with "" if it is the Work's.

    The Work has one for each agent, and one that is primary. `voters` are the members that records describe.
    """
    naming = Counter(credit for voter in voters for credit in {_credit(one.o) for one in said([voter], CONTRIBUTION)})
    primaries = [one for group in (voters, members) for one in said(group, CONTRIBUTION) if _is_primary(one.o)]
    primary = max(map(_credit, (one.o for one in primaries)), key=naming.__getitem__, default=())
    of_work: dict[_Credit, list[Statement]] = defaultdict(list)
    for member in members:
        for one in said([member], CONTRIBUTION):
            credit = _credit(one.o)
            if credit == primary or not member.home or _is_of_the_work(one.o, naming[credit] / len(voters)):
                of_work[credit].append(one)
            else:
                yield member.home, one._replace(o=_combined([one.o], primary=False))
    for credit, group in of_work.items():
        yield "", group[0]._replace(o=_combined([one.o for one in group], credit == primary))


def _is_of_the_work(contribution: str, share: float) -> bool:
    """Return whether a contribution holds for every edition. `share` of the records name its agent."""
    roles = set(map(_role_name, objects(contribution, _ROLE)))
    # Records with different translators or performers are never merged, so one record's word is enough.
    if not _EXPRESSION_ROLES.isdisjoint(map(synonyms("work_roles").get, roles)):
        return True
    # An author whom few records name wrote something else in that volume.
    return share >= (0.5 if roles.intersection(_CREATOR_ROLES.values()) else 1)


def _credit(contribution: str) -> _Credit:
    return tuple(objects(contribution, _AGENT)) or (contribution,)


def _is_primary(contribution: str) -> bool:
    return not _PRIMARY.isdisjoint(objects(contribution, TYPE))


def _combined(group: Sequence[str], primary: bool) -> str:
    """Return one agent's contributions as one, with each role once."""
    if not isinstance(group[0], Blank):
        return group[0]
    pairs = {pair for contribution in set(group) for pair in pairs_of(contribution)}
    roles: dict[str, str] = {}
    # A relator's URI sorts before a term that spells it out.
    for role in sorted(o for p, o in pairs if p == _ROLE):
        roles.setdefault(_role_name(role), role)
    # The converter writes "contributor" wherever the record gives no role.
    named = [role for name, role in roles.items() if name not in _NO_ROLE] or list(roles.values())[:1]
    others = {(p, term("bf:Contribution") if o in _PRIMARY and not primary else o) for p, o in pairs if p != _ROLE}
    return blank([*others, *((_ROLE, role) for role in named)])


def _role_name(role: str) -> str:
    """Return a role's relator code where that is known, and else its term."""
    labels = objects(role, LABEL)
    name = fold(value(labels[0]) if labels else value(role).rpartition("/")[2])
    return "trl" if synonyms("work_roles").get(name) == "trl" else _CREATOR_ROLES.get(name, name)
