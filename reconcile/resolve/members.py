"""What an entity has from its mentions, if no authority or person gives it better: a label and perhaps a URI."""

import re
from collections import Counter
from collections.abc import Sequence

from clustering.records import Agent, Kind, Record
from reconcile.extract.numbers import is_minted
from reconcile.extract.titles import is_in_other_script
from reconcile.model.mentions import Mention, heading_of
from sources.identifiers import recognise


def count_uses(members: Sequence[Mention]) -> int:
    """How many bibliographic records mention any of them."""
    if len(members) == 1 and len(members[0].keys) == 1:
        return 1
    return len({key[:2] for member in members for key in member.keys})


def own_uri(members: Sequence[Mention]) -> str:
    """The node's own if it is alone; else the first that will last, if any."""
    if len(members) == 1:
        return members[0].local_uri if members[0].node[0] == "_" else members[0].node[1:-1]
    return min((member.node[1:-1] for member in members if _is_lasting(member)), default="")


def usual_label(record: Record, members: Sequence[Mention]) -> str:
    """The form that is dated and most used."""
    if len(members) < 2 and not (members and _other_headings(members[0])):
        return members[0].label if members else heading_of(record)
    uses: Counter[str] = Counter()
    for member in [member for member in members if not getattr(member.record, "stub", False)] or members:
        uses[member.label] += len(member.keys)
        for label in _other_headings(member):
            uses[label] += 1

    def merit(label: str) -> tuple[object, ...]:
        years = min(2, len(re.findall(r"\d{3,4}", label))) if isinstance(record, Agent) else 0
        return not label, is_in_other_script(label), -years, -uses[label], label.isupper(), -len(label), label

    return min(uses, key=merit if len(uses) > 1 else str)


def _other_headings(mention: Mention) -> list[str]:
    """An authority's URI that several records use has the heading of each."""
    return [heading.label for heading in mention.record.headings[1:]] if isinstance(mention.record, Agent) else []


def _is_lasting(mention: Mention) -> bool:
    """An earlier run's URI, or that of a Work or Instance in LC's or OCLC's own catalogue."""
    uri = mention.node[1:-1]
    known = recognise(uri) if mention.record.kind is Kind.WORK else None
    return is_minted(uri) or (known is not None and known.scheme in ("lcwork", "worldcat"))
