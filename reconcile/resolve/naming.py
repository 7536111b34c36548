"""Chooses each entity's URI and label."""

import re
from collections import Counter
from collections.abc import Callable, Mapping, Sequence

from clustering.records import Agent, Kind
from reconcile.extract.numbers import is_minted
from reconcile.extract.titles import is_in_other_script
from reconcile.mentions import Mention, heading_of
from reconcile.resolve.drafts import Draft
from sources.identifiers import entity_uri, recognise

FALLBACK_BASE = "http://example.org/"

ChooseUris = Callable[[Sequence[Draft], Sequence[Mention], str], list[str]]
"""Given the entities, the mentions and the base URI, returns a different URI for each entity."""


def base_uri(given: str | None, mentions: Sequence[Mention]) -> str:
    """The user's, else the one that most records' URIs begin with. Nothing is minted in an authority's namespace."""
    if given:
        return given if given.endswith(("/", ":")) else given + "/"
    own = [mention.node[1:-1] for mention in mentions if mention.record.kind in (Kind.INSTANCE, Kind.WORK)]
    stems = (re.match(r"(\w+://[^/#?]+/(?:[^#?]*?/)??)(?:(?:work|instance)s?/)?[^/#?]*(?:[#?]|$)", uri) for uri in own)
    bases = Counter(stem[1] for stem in stems if stem and not re.match(r"\w+://id\.(loc\.gov|oclc\.org)/", stem[1]))
    return min(bases, key=lambda base: (-bases[base], base), default=FALLBACK_BASE)


def choose_uris(drafts: Sequence[Draft], mentions: Sequence[Mention], base: str) -> list[str]:
    """An authority's URI; else the node's own if it is alone; else one minted from the smallest mention key."""
    # A URI that an entity does not keep must not come to mean another one.
    owners = {mentions[member].node[1:-1]: draft for draft in drafts for member in draft.members}
    taken: set[str] = set()

    def is_free(uri: str | None, draft: Draft) -> bool:
        return uri is not None and uri not in taken and owners.get(uri, draft) is draft

    uris = []
    for draft in drafts:
        kind, members = draft.record.kind, [mentions[member] for member in draft.members]
        offered = (entity_uri(link.identifier, kind) for link in draft.links)
        uri = next((uri for uri in offered if is_free(uri, draft)), None)
        if uri is None and len(members) == 1:
            uri = members[0].local_uri if members[0].node[0] == "_" else members[0].node[1:-1]
        if uri is None:
            uri = min((member.node[1:-1] for member in members if _is_lasting(member)), default=None)
        if uri is None:
            level = "agent" if isinstance(draft.record, Agent) else kind
            uri = minted = f"{base}{level}/{mentions[draft.all_members[0]].key.digest}"
            for number in range(2, len(drafts) + len(mentions) + 2):
                if is_free(uri, draft):
                    break
                uri = f"{minted}-{number}"
        while uri in taken:
            uri += "x"
        taken.add(uri)
        uris.append(uri)
    return uris


def choose_label(draft: Draft, mentions: Sequence[Mention], preferred: Mapping[int, str]) -> str:
    """A person's choice; else the authority's heading; else the form that is dated and most used."""
    if chosen := next((preferred[member] for member in draft.members if member in preferred), None):
        return chosen
    if authorised := next((link.authority.label for link in draft.links if link.authority), None):
        return authorised
    members = [mentions[member] for member in draft.members]
    if len(members) < 2 and not (members and _other_headings(members[0])):
        return members[0].label if members else heading_of(draft.record)
    uses: Counter[str] = Counter()
    for member in [member for member in members if not getattr(member.record, "stub", False)] or members:
        uses[member.label] += len(member.keys)
        uses.update(_other_headings(member))

    def merit(label: str) -> tuple[object, ...]:
        years = min(2, len(re.findall(r"\d{3,4}", label))) if isinstance(draft.record, Agent) else 0
        return not label, is_in_other_script(label), -years, -uses[label], label.isupper(), -len(label), label

    return min(uses, key=merit)


def _other_headings(mention: Mention) -> list[str]:
    """An authority's URI that several records use has the heading of each."""
    return [heading.label for heading in mention.record.headings[1:]] if isinstance(mention.record, Agent) else []


def _is_lasting(mention: Mention) -> bool:
    """An earlier run's URI, or that of a Work or Instance in LC's or OCLC's own catalogue."""
    uri = mention.node[1:-1]
    known = recognise(uri) if mention.record.kind is Kind.WORK else None
    return is_minted(uri) or (known is not None and known.scheme in ("lcwork", "worldcat"))
