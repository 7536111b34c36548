"""Makes the block keys of agents, which bring likely partners together to be compared."""

from collections.abc import Hashable, Iterator

from clustering.compare.agents.body_wordings import own_names
from clustering.compare.agents.features import AgentFeatures
from clustering.compare.agents.parsed_agent import ParsedAgent
from clustering.text.corporate_names import CorporateName
from clustering.text.personal_names import PersonalName
from clustering.text.romanising import consonants
from clustering.text.spelling import run_together, sound, without_umlauts
from clustering.text.word_lists import word_list


def blocks(agent: ParsedAgent) -> Iterator[str]:
    """Yield an agent's block keys: its identifiers, and loose forms of each of its names."""
    if agent.placeholder:
        return
    for scheme, value in agent.agent.identifiers:
        yield f"id {scheme} {value}"
    if agent.personal:
        for person in agent.persons + agent.person_variants:
            yield from _person_blocks(person)
    else:
        for body in agent.bodies + agent.body_variants:
            yield from _body_blocks(body)
        yield from (f"body {run_together(words)}" for heading in agent.agent.headings for words in own_names(heading))
    if agent.kind_unknown:
        yield from (f"name {' '.join(sorted(name.words))}" for name in agent.persons)
        yield from (key for name in agent.bodies for key in _body_blocks(name))


def _person_blocks(name: PersonalName) -> Iterator[str]:
    yield f"name {' '.join(sorted(name.words))}"
    yield f"consonants {consonants(' '.join(name.surname + name.forenames))}"
    surname, forenames = (name.surname, name.fuller) if name.surname else (name.forenames[-1:], name.forenames[:-1])
    initial = sound(forenames[0])[0] if forenames else ""
    for word in {surname[0], "".join(surname), name.particles + "".join(surname)}:
        yield f"person {sound(word)} {initial}"
    # Dates find the forms whose forename or whose spelling has changed.
    for span in name.dates.birth, name.dates.death:
        if span and span.exact:
            yield f"dated {sound(surname[0])[:4]} {span.first}"
    # A married woman may keep her former surname as a middle name.
    if name.dates.birth and len(forenames) > 1 and forenames[-1] not in word_list("forenames"):
        yield f"dated {sound(forenames[-1])[:4]} {name.dates.birth.first}"


def _body_blocks(name: CorporateName) -> Iterator[str]:
    numbers = sorted(name.years or name.numbers)[:1]
    yield f"body {run_together(name.words)}"
    yield f"body {' '.join(sorted(without_umlauts(word)[:3] for word in {*name.words, *name.qualifier}))} {numbers}"


def narrower_blocks(features: AgentFeatures) -> Iterator[str]:
    """Yield the keys that split a large block: the exact name, titles, co-contributors, dates and places."""
    agent = features.parsed
    yield from (f"name {key}" for key in agent.keys)
    yield from (f"title {title}" for title in features.titles)
    yield from (f"with {name}" for name in features.co_contributors)
    if agent.personal:
        yield from (f"born {span.first}" for span in agent.births)
        yield from (f"died {span.first}" for span in agent.deaths)
    else:
        yield from (f"held {number}" for name in agent.bodies for number in name.years | name.numbers)
        yield from (f"in {word}" for name in agent.bodies for word in name.qualifier)


def sort_key(features: AgentFeatures) -> str:
    """Return the name with its dates, by which a large block is sorted."""
    agent = features.parsed
    if agent.personal:
        forms = (f"{' '.join(name.surname + name.fuller)} {name.dates.birth or ''}" for name in agent.persons)
    else:
        forms = (
            f"{name.key} {sorted(name.years)} {sorted(name.numbers)} {sorted(name.qualifier)}" for name in agent.bodies
        )
    return f"{min(forms, default='')} {features.agent.years[:1]}"


def vetoing_values(agent: ParsedAgent) -> Hashable:
    """Return all that could veto, apart from the years of publication."""
    record = agent.agent
    names = (agent.persons, agent.person_variants) if agent.personal else (agent.bodies, agent.body_variants)
    return record.kind, names, record.identifiers, record.births, record.deaths, record.related, record.controlled
