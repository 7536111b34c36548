"""Spells the MARC key of a Hub that a run makes. LC's converter writes a 240 or a 130 from it."""

import re
from collections.abc import Iterable, Sequence

from clustering.records import Agent, Kind, Work
from reconcile.model.mentions import Mention, title_of
from reconcile.model.resolution import Entity

_TAGS = {Kind.FAMILY: "1003 ", Kind.ORGANIZATION: "1102 ", Kind.JURISDICTION: "1101 ", Kind.MEETING: "1112 "}


def authority_key(entity: Entity) -> str:
    """Return the MARC key of the entity's first authority, if that has one."""
    return next((link.authority.marc_key for link in entity.links if link.authority), "")


def name_key(agent: Agent, label: str, from_authority: str = "") -> str:
    """Return an agent's heading as a 1XX that a title can follow."""
    if re.match(r"1[01][01]", from_authority):
        return _closed(from_authority)
    subfields = next((heading.subfields for heading in agent.headings if heading.label == label), ()) or [("a", label)]
    inverted = "," in subfields[0][1].rstrip(",")
    return _closed(_TAGS.get(agent.kind, "1001 " if inverted else "1000 ") + _spelled(subfields))


def hub_key_parts(entity: Entity, mentions: Sequence[Mention]) -> tuple[str, str, str]:
    """Return the node of a Hub's creator, the start of its key if that node is not replaced, and the rest."""
    assert isinstance(entity.record, Work)
    if key := authority_key(entity):
        return "", "", key
    titles = entity.record.uniform_titles
    title = _spelled(titles[0].subfields if titles and titles[0].subfields else [("t", title_of(entity.record))])
    for contributor in entity.record.contributors:
        # Once the agents are clustered, a contributor names a mention of its agent by position.
        if contributor.agent and isinstance((creator := mentions[int(contributor.agent[1:])]).record, Agent):
            return creator.node, name_key(creator.record, creator.label), title
    return "", "1300 ", "$a" + title.removeprefix("$t")


def _spelled(subfields: Iterable[tuple[str, str]]) -> str:
    return "".join(f"${code}{text}" for code, text in subfields)


def _closed(name: str) -> str:
    """Return a name with the full stop that comes before a title. An open date takes none."""
    name = name.rstrip(", ")
    return name if name.endswith((".", "-")) else name + "."
