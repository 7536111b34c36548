"""Makes a decision from the words of a command line, finding the entities and mentions that they name."""

import re
from collections.abc import Sequence

from clustering.errors import UsageError
from clustering.text.folding import fold
from reconcile.decisions.authority_text import read_authority
from reconcile.decisions.decision import Decision, Scope, Signature, Verb
from reconcile.model.mentions import Mention
from reconcile.model.resolution import Entity, Resolution
from reconcile.review import edits

_CHOICES_SHOWN = 8
_WORDS = {
    Verb.SAME: "NAME NAME",
    Verb.DIFFERENT: "NAME NAME",
    Verb.LINK: "NAME AUTHORITY",
    Verb.NOT_LINK: "NAME AUTHORITY",
    Verb.NO_AUTHORITY: "NAME",
    Verb.LABEL: "NAME TEXT",
}


def decision_from(resolution: Resolution, verb: Verb, words: Sequence[str], by: Signature, scope: Scope) -> Decision:
    if verb is not Verb.SPLIT and len(words) != len(_WORDS[verb].split()):
        raise UsageError(f"Write: review decide {verb} {_WORDS[verb]}, with quotation marks around a heading.")
    entity, members = find(resolution, words[0])
    if verb is Verb.NO_AUTHORITY:
        return edits.no_authority(resolution, entity, by, scope)
    if verb is Verb.LABEL:
        return edits.prefer_label(resolution, entity, words[1], by, scope)
    if verb in (Verb.LINK, Verb.NOT_LINK):
        return (edits.link if verb is Verb.LINK else edits.unlink)(resolution, entity, words[1], by, scope)
    others = [find(resolution, word) for word in words[1:]]
    if verb is Verb.SPLIT:
        if any(other is not entity for other, _ in others):
            raise UsageError("These mentions are in different clusters. Split one cluster at a time.")
        return edits.split(resolution, entity, [*members, *(at for _, more in others for at in more)], by, scope)
    other, theirs = others[0]
    if verb is Verb.DIFFERENT and other is entity:
        return edits.split(resolution, entity, members if len(members) <= len(theirs) else theirs, by, scope)
    return (edits.merge if verb is Verb.SAME else edits.keep_apart)(resolution, entity, other, by, scope)


def find(resolution: Resolution, name: str) -> tuple[Entity, Sequence[int]]:
    """One entity, and those of its members that are named.

    A name is a URI from the input or the output, an authority that is linked, a heading, or `heading [001]`.
    """
    name = name.strip()
    found = _by_uri(resolution, name.removeprefix("<").removesuffix(">")) or _by_heading(resolution, name)
    if not found and (within := re.fullmatch(r"(.+)\[([^][]+)]", name)):
        found = _by_heading(resolution, within[1], within[2].strip())
    if not found:
        raise UsageError(
            f"The last run has nothing called `{name}`. Give a URI from the mapping or the sheet, a whole heading, "
            'or a heading and its record\'s 001, as in "Smith, John [99123]".'
        )
    if len(found) > 1:
        choices = [_choice(resolution, entity) for entity, _ in found[:_CHOICES_SHOWN]]
        raise UsageError("\n  ".join([f"{len(found):,} entities are called `{name}`. Give the URI of one:", *choices]))
    return found[0]


def _by_uri(resolution: Resolution, uri: str) -> list[tuple[Entity, Sequence[int]]]:
    authority = read_authority(uri)
    found: list[tuple[Entity, Sequence[int]]] = []
    for entity in resolution.entities:
        if members := [member for member in entity.members if resolution.mentions[member].local_uri == uri]:
            found.append((entity, members))
        elif entity.uri == uri or any(link.identifier == authority for link in entity.links):
            found.append((entity, entity.members))
    return found


def _by_heading(resolution: Resolution, heading: str, record: str = "") -> list[tuple[Entity, Sequence[int]]]:
    wanted = fold(heading)
    found: list[tuple[Entity, Sequence[int]]] = []
    for entity in resolution.entities if wanted else ():
        mentions = [(member, resolution.mentions[member]) for member in entity.members]
        if record:
            mentions = [(at, one) for at, one in mentions if any(key.record.strip() == record for key in one.keys)]
        members = [at for at, mention in mentions if _is_called(mention, wanted)]
        if members or (mentions and fold(entity.label) == wanted):
            found.append((entity, members or [at for at, _ in mentions]))
    return found


def _is_called(mention: Mention, folded: str) -> bool:
    # The heading in the key of a stub or a Hub is only its creator's.
    return folded == fold(mention.label) or (folded == mention.key.heading and not mention.key.title)


def _choice(resolution: Resolution, entity: Entity) -> str:
    first = resolution.mentions[entity.members[0]].key.record if entity.members else ""
    return f"{entity.uri}  {entity.kind}, in record {first}{f' and {entity.uses - 1:,} more' * (entity.uses > 1)}"
