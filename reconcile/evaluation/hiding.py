"""Makes the mentions that a catalogue would give if it had no `$0`, no OCLC or LC control number and no 776.

Deleting the numbers is not enough. The converter names an agent's node by its `$0`, so all the records with one `$0`
share a node, which holds the evidence and the spellings of them all. Each record gets a mention of its own again.
"""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import NamedTuple, TypeVar

from clustering.compare.works.features import PUBLICATION_SCHEMES, work_features
from clustering.differences.check import stated
from clustering.frozen import changed
from clustering.pooling import pool
from clustering.records import Agent, ElementName, Heading, Identifier, Instance, Relation, Work, distinct
from clustering.text.folding import fold
from clustering.text.scripts import is_in_other_script
from reconcile.evaluation.own_labels import OTHER_FORMAT
from reconcile.extract.agents import as_contributor, as_subject, with_evidence
from reconcile.model.mentions import Mention, heading_of

# An ISBN or an ISSN is printed on the item, and labels nothing by itself.
_KEPT_SCHEMES = PUBLICATION_SCHEMES - {"oclc", "lccn"}
_LONG_NUMBER = re.compile(r"[1-9]\d{5,}")
_Publication = TypeVar("_Publication", Work, Instance)


class RecordMentions(NamedTuple):
    """The mentions that one bibliographic record gives."""

    work: Mention
    instance: Mention | None
    cited: Sequence[Work]
    """Its Hubs and stubs, apart from those of 776s."""
    agents: Mapping[int, tuple[Mention, int]]
    """By position, each agent that it names, and how many earlier records name that node too."""
    marc: str
    """The record as text, if the input was MARC."""


class Hidden(NamedTuple):
    """One record's mentions without their labels."""

    work: Mention
    instance: Mention | None
    agents: dict[int, Mention]


def hide(record: RecordMentions, number: int) -> Hidden:
    """Return a record's mentions with nothing in them that gives a label away. `number` names their new nodes."""
    work = record.work.record
    assert isinstance(work, Work)
    nodes = {mention.node: f"_:r{number}a{index}" for index, (mention, _) in enumerate(record.agents.values())}
    own = {nodes[mention.node]: _own_forms(mention, turn, record.marc) for mention, turn in record.agents.values()}
    secrets = _hidden_numbers(work)
    plain, *cited = (_renamed(_hide_work(each, secrets), nodes, own) for each in (work, *record.cited))
    publication = record.instance and record.instance.record
    places = publication.places if isinstance(publication, Instance) else ()
    uses = _uses([(plain, places), *((changed(each, records=work.records), ()) for each in cited)])
    ids = {key.record for key in record.work.keys}
    agents = {}
    for position, (mention, _) in record.agents.items():
        node = nodes[mention.node]
        if agent := _with_own_evidence(own[node], mention, uses[node], plain):
            keys = tuple(key for key in mention.keys if key.record in ids) if len(mention.keys) > 1 else mention.keys
            agents[position] = Mention(node, keys, heading_of(agent), agent, record.work.files)
    hidden_work = Mention(f"_:r{number}w", record.work.keys, heading_of(plain), plain, record.work.files)
    instance = record.instance and _hide_instance(record.instance, f"_:r{number}i", hidden_work, secrets)
    return Hidden(hidden_work, instance, agents)


def _hide_work(work: Work, secrets: frozenset[str]) -> Work:
    formats = set(work_features(work).other_formats)

    def is_other_format(relation: Relation) -> bool:
        return relation.type == OTHER_FORMAT or not formats.isdisjoint(relation.identifiers)

    relations = (
        each._replace(identifiers=_kept(each.identifiers)) for each in work.relations if not is_other_format(each)
    )
    # A Hub that its `$0` names gives each of its records the uniform titles of all.
    pooled = sum(not is_in_other_script(title.label) for title in work.uniform_titles) > 1
    return changed(
        _without_numbers(work, secrets),
        cited_numbers=_kept(work.cited_numbers),
        relations=distinct(relations),
        uniform_titles=() if pooled and work_features(work).authorities else work.uniform_titles,
    )


def _hide_instance(mention: Mention, node: str, work: Mention, secrets: frozenset[str]) -> Mention:
    instance = mention.record
    assert isinstance(instance, Instance) and isinstance(work.record, Work)
    plain = changed(
        _without_numbers(instance, secrets),
        cancelled=_kept(instance.cancelled),
        works=(work.node,),
        contributors=work.record.contributors,
    )
    return Mention(node, mention.keys, mention.label, plain, mention.files)


def _hidden_numbers(work: Work) -> frozenset[str]:
    """Return the digits of each number that is hidden, by which a note that quotes it can be known."""
    numbers = [*work.identifiers, *(number for relation in work.relations for number in relation.identifiers)]
    hidden = (number.value for number in numbers if number.scheme not in _KEPT_SCHEMES)
    return frozenset(_LONG_NUMBER.findall(" ".join(hidden)))


def _without_numbers(record: _Publication, secrets: frozenset[str]) -> _Publication:
    return changed(
        record,
        identifiers=_kept(record.identifiers),
        notes=tuple(note for note in record.notes if secrets.isdisjoint(_LONG_NUMBER.findall(note))),
        elements=tuple(each for each in record.elements if secrets.isdisjoint(_LONG_NUMBER.findall(each.text))),
    )


def _kept(identifiers: Iterable[Identifier]) -> tuple[Identifier, ...]:
    return tuple(number for number in identifiers if number.scheme in _KEPT_SCHEMES)


def _renamed(work: Work, nodes: Mapping[str, str], agents: Mapping[str, Agent]) -> Work:
    """Return a Work whose contributors are this record's own mentions, as this record spells them."""
    contributors = []
    for each in work.contributors:
        if node := nodes.get(each.agent):
            contributors.append(each._replace(agent=node, name=agents[node].headings[0].label, identifiers=()))
    return changed(work, contributors=distinct(contributors))


def _own_forms(mention: Mention, turn: int, marc: str) -> Agent:
    """Return an agent without identifiers, and with only the forms of its name that one record gave.

    A graph does not say which record gave which. Without the MARC, the records take the forms in turn.
    """
    agent = mention.record
    assert isinstance(agent, Agent)
    headings, variants = agent.headings, agent.variants
    if len({key.record for key in mention.keys}) > 1 and (len(headings) > 1 or variants):
        text = fold(re.sub(r"\$.", " ", marc))
        headings = _longest_in(text, headings) or _in_turn(headings, turn)
        variants = _longest_in(text, variants) if marc else _in_turn(variants, turn)
    return changed(agent, identifiers=(), headings=headings, variants=variants)


def _longest_in(text: str, forms: Sequence[Heading]) -> tuple[Heading, ...]:
    found = [form for form in forms if fold(form.label) in text]
    return (max(found, key=lambda form: len(form.label)),) if found else ()


def _in_turn(forms: Sequence[Heading], turn: int) -> tuple[Heading, ...]:
    return (forms[turn % len(forms)],) if forms else ()


def _uses(works: Iterable[tuple[Work, tuple[str, ...]]]) -> defaultdict[str, list[tuple[Agent, tuple[str, ...]]]]:
    """Return, for each contributor's node, what each of a record's works says of it, and its roles there."""
    uses = defaultdict(list)
    for each, places in works:
        evidence = as_contributor(each, distinct(_series(each)), places)
        for contributor in each.contributors:
            uses[contributor.agent].append((evidence, contributor.roles))
    return uses


def _series(work: Work) -> Iterator[str]:
    yield from stated(ElementName.SERIES, work)
    yield from (relation.title for relation in work.relations if relation.type == "series")


def _with_own_evidence(
    agent: Agent, original: Mention, uses: Sequence[tuple[Agent, tuple[str, ...]]], work: Work
) -> Agent | None:
    """Return an agent with the evidence of one record alone, or None if only a 776 of that record names it."""
    assert isinstance(original.record, Agent)
    evidence = [said for said, _ in uses]
    if original.record.subject_of and (not uses or original.record.headings[0].label in work.subjects):
        evidence.append(as_subject(work))
    return with_evidence(agent, pool(evidence), [role for _, roles in uses for role in roles]) if evidence else None
