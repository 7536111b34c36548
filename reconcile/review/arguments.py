"""Makes a decision from the arguments of `review decide`, finding the entities and mentions that they name."""

import re
from collections.abc import Sequence

from clustering.errors import UsageError
from clustering.text.folding import fold
from reconcile.decisions.authority_text import read_authority
from reconcile.decisions.decision import Decision, Scope, Signature, Verb
from reconcile.model.mentions import Mention
from reconcile.model.resolution import Entity, Resolution
from reconcile.review import edits, opus_edits

_Named = tuple[Entity, Sequence[int]]
"""An entity, and those of its members that a name fits."""

_CHOICES_SHOWN = 8
_USAGE = {
    Verb.SAME: "NAME NAME",
    Verb.DIFFERENT: "NAME NAME",
    Verb.LINK: "NAME AUTHORITY",
    Verb.NOT_LINK: "NAME AUTHORITY",
    Verb.NO_AUTHORITY: "NAME",
    Verb.LABEL: "NAME TEXT",
    Verb.SAME_OPUS: "NAME NAME",
    Verb.DIFFERENT_OPUS: "NAME NAME",
}


def decisions_from_arguments(
    resolution: Resolution, verb: Verb, words: Sequence[str], by: Signature, scope: Scope
) -> list[Decision]:
    """Return the decisions that a verb and the arguments after it state."""
    if verb is Verb.SPLIT:
        return [_split(resolution, words, by, scope)]
    if verb is Verb.SPLIT_OPUS:
        return [opus_edits.split(resolution, [find_named(resolution, name)[0] for name in words], by)]
    if len(words) != len(_USAGE[verb].split()):
        raise UsageError(f"Write: review decide {verb} {_USAGE[verb]}, with quotation marks around a heading.")
    if verb.sides == 2:
        return _same_or_different(resolution, verb, words, by, scope)
    entity, _ = find_named(resolution, words[0])
    if verb is Verb.NO_AUTHORITY:
        return [edits.no_authority(resolution, entity, by, scope)]
    edit = edits.prefer_label if verb is Verb.LABEL else edits.link if verb is Verb.LINK else edits.unlink
    return [edit(resolution, entity, words[1], by, scope)]


def _split(resolution: Resolution, names: Sequence[str], by: Signature, scope: Scope) -> Decision:
    named = [find_named(resolution, name) for name in names]
    entity = named[0][0]
    if any(other is not entity for other, _ in named):
        raise UsageError("These mentions are in different clusters. Split one cluster at a time.")
    return edits.split(resolution, entity, [member for _, members in named for member in members], by, scope)


def _same_or_different(
    resolution: Resolution, verb: Verb, names: Sequence[str], by: Signature, scope: Scope
) -> list[Decision]:
    (entity, members), (other, other_members) = (find_named(resolution, name) for name in names)
    if verb is Verb.SAME:
        return edits.merge_or_join(resolution, entity, other, by, scope)
    if verb is Verb.SAME_OPUS:
        return opus_edits.join(resolution, entity, other, by)
    if verb is Verb.DIFFERENT_OPUS:
        return [opus_edits.keep_apart(resolution, entity, other, by)]
    if other is entity:
        # They are one cluster now, so the smaller part leaves it.
        leaving = members if len(members) <= len(other_members) else other_members
        return [edits.split(resolution, entity, leaving, by, scope)]
    return [edits.keep_apart(resolution, entity, other, by, scope)]


def find_named(resolution: Resolution, name: str) -> _Named:
    """Return the one entity that a name fits, and those of its members that it names.

    A name is a URI from the input or the output, an authority that is linked, a heading, or `heading [001]`.
    """
    name = name.strip()
    matches = _by_uri(resolution, name.removeprefix("<").removesuffix(">")) or _by_heading(resolution, name)
    if not matches and (within := re.fullmatch(r"(.+)\[([^][]+)]", name)):
        matches = _by_heading(resolution, within[1], within[2].strip())
    if not matches:
        raise UsageError(
            f"The last run has nothing called `{name}`. Give a URI from the mapping or the sheet, a whole heading, "
            'or a heading and its record\'s 001, as in "Smith, John [99123]".'
        )
    if len(matches) > 1:
        choices = [_describe_choice(resolution, entity) for entity, _ in matches[:_CHOICES_SHOWN]]
        raise UsageError(
            "\n  ".join([f"{len(matches):,} entities are called `{name}`. Give the URI of one:", *choices])
        )
    return matches[0]


def _by_uri(resolution: Resolution, uri: str) -> list[_Named]:
    """Return the entities that have a URI in the input or the output, or are linked to the authority that it names."""
    authority = read_authority(uri)
    matches: list[_Named] = []
    for entity in resolution.entities:
        if members := [member for member in entity.members if resolution.mentions[member].local_uri == uri]:
            matches.append((entity, members))
        elif entity.uri == uri or any(link.identifier == authority for link in entity.links):
            matches.append((entity, entity.members))
    return matches


def _by_heading(resolution: Resolution, heading: str, record: str = "") -> list[_Named]:
    """Return the entities that have a heading, in one record if that is given."""
    folded = fold(heading)
    if not folded:
        return []
    matches: list[_Named] = []
    for entity in resolution.entities:
        mentions = {member: resolution.mentions[member] for member in entity.members}
        if record:
            mentions = {member: mention for member, mention in mentions.items() if _is_in_record(mention, record)}
        members = [member for member, mention in mentions.items() if _is_called(mention, folded)]
        if members or (mentions and fold(entity.label) == folded):
            matches.append((entity, members or list(mentions)))
    made = (entity for entity in resolution.entities if not (entity.members or record))
    return matches or [(opus, ()) for opus in made if fold(opus.label) == folded]


def _is_in_record(mention: Mention, record: str) -> bool:
    return any(key.record.strip() == record for key in mention.keys)


def _is_called(mention: Mention, folded: str) -> bool:
    # The heading in the key of a stub or a Hub is only its creator's.
    return folded == fold(mention.label) or (folded == mention.key.heading and not mention.key.title)


def _describe_choice(resolution: Resolution, entity: Entity) -> str:
    first = resolution.mentions[entity.members[0]].key.record if entity.members else ""
    return f"{entity.uri}  {entity.kind}, in record {first}{f' and {entity.uses - 1:,} more' * (entity.uses > 1)}"
