"""Compares what the records show of two agents: titles, co-contributors, subjects, series and publishers."""

from collections.abc import Iterator, Sequence
from itertools import product

from clustering.compare.agents.features import AgentFeatures
from clustering.compare.agents.parsed_agent import ParsedAgent
from clustering.compare.rarity import Rarity
from clustering.findings import Finding, by_sentence
from clustering.pooling import SAMPLE_SIZE
from clustering.text.romanising import is_romanisation
from clustering.text.titles import is_generic
from clustering.weights import agents as weights

_DISTINCTIVE_LENGTH = 12
"""A title of one word, or of fewer letters than this, may well be used twice."""
_OPENING_WORDS = 5
"""Citations cut a long title short, but seldom before this many words."""
_SIGNS_OF_NAMESAKES = {
    finding.id
    for finding in (
        weights.NAMESAKES_IN_INPUT,
        weights.NAMESAKES_IN_INDEX,
        weights.ONE_QUALIFIED,
        weights.COMMON_NAME,
        weights.VERY_COMMON_NAME,
    )
}
_USUAL_ROLES = frozenset({"aut", "ctb", "cre", "edt", "oth", "author", "contributor", "creator", "editor"})


def compare_context(
    a: AgentFeatures, b: AgentFeatures, rarity: Rarity, headings: Sequence[Finding], accept: int
) -> list[Finding]:
    """Return what the works of two agents add. `headings` is what their names and dates have shown."""
    ours, theirs = a.parsed.keys, b.parsed.keys
    if not set(a.agent.records).isdisjoint(b.agent.records):
        # Whatever one record says, it says of all its names, so its title and subjects are no evidence.
        return [weights.ONE_RECORD if _named_alike(a.parsed, b.parsed) else weights.SIDE_BY_SIDE]
    # Two names that some record gives as co-authors are two people.
    if ours.isdisjoint(theirs) and (ours & b.co_contributors or theirs & a.co_contributors):
        return [weights.SIDE_BY_SIDE]
    if a.agent.records and b.agent.records and _settled(headings, accept):
        return []
    return _shared_evidence(a, b, rarity, headings)


def _shared_evidence(a: AgentFeatures, b: AgentFeatures, rarity: Rarity, headings: Sequence[Finding]) -> list[Finding]:
    ours, theirs = a.parsed.keys, b.parsed.keys
    # Only the best title counts: copies of one record share all of theirs.
    titles = [*_shared_titles(a, b), *_cited_titles(a, b), *_cited_titles(b, a)]
    if weights.ROMANISED in headings:
        titles += _romanised_titles(a, b)
    findings = sorted(titles, key=lambda title: (title.weight, by_sentence(title)))[-1:]
    # People write with the same partners again.
    if shared := (a.co_contributors & b.co_contributors) - ours - theirs:
        findings.append(weights.SHARED_CO_CONTRIBUTOR.about(min(shared)))
    findings += _shared_field(a, b, rarity, bool(titles))
    if (_prolific(a, b) or _prolific(b, a)) and _without_namesakes(headings):
        findings.append(weights.PROLIFIC)
    # Most authors keep to a field, so works with nothing in common suggest namesakes.
    # An authority record cites only a work or two, so its silence says nothing.
    if not findings and a.topics and b.topics and a.agent.records and b.agent.records:
        findings.append(weights.NOTHING_SHARED)
    if ours.isdisjoint(theirs) and (_named_in_statement(a, b) or _named_in_statement(b, a)):
        findings.append(weights.NAMED_IN_STATEMENT)
    # Few namesakes are both illustrators, or both translators.
    if roles := set(a.agent.roles).intersection(b.agent.roles) - _USUAL_ROLES:
        findings.append(weights.SHARED_ROLE.about(min(roles)))
    return findings


def _settled(headings: Sequence[Finding], accept: int) -> bool:
    """Whether the headings leave nothing for the works to decide."""
    if headings[0] == weights.SAME_BODY_NAME:
        return len(headings) == 1 and headings[0].weight >= accept
    dated = headings[0] == weights.SAME_NAME and any(one.id == weights.SAME_BIRTH_AND_DEATH.id for one in headings)
    return dated and sum(finding.weight for finding in headings) >= accept


def _without_namesakes(headings: Sequence[Finding]) -> bool:
    return headings[0] == weights.SAME_NAME and _SIGNS_OF_NAMESAKES.isdisjoint(one.id for one in headings)


def _prolific(bearer: AgentFeatures, other: AgentFeatures) -> bool:
    """Whether the bearer has more books than a cluster remembers, so the other's may well be among them.

    The bearer must be established, by dates or an identifier, or a heap of namesakes would attract still more.
    A book from after the bearer's death is as likely a namesake's as a reprint.
    """
    return (
        len(bearer.agent.records) >= SAMPLE_SIZE
        and bool(other.agent.records and (bearer.parsed.births or bearer.parsed.deaths or bearer.agent.identifiers))
        and all(max(map(len, name.forenames), default=0) > 1 for name in other.parsed.persons)
        and not any(death.last < year for death in bearer.parsed.deaths for year in other.agent.years[:1])
    )


def _named_in_statement(one: AgentFeatures, other: AgentFeatures) -> bool:
    """Whether a title page of the one gives the other's name, and that says more than its own heading."""
    own = max(map(len, one.parsed.keys), default=0)
    return one.parsed.personal and any(len(key) > own and f" {key} " in one.statements for key in other.parsed.keys)


def _named_alike(a: ParsedAgent, b: ParsedAgent) -> bool:
    """Return whether two headings in one record are the same name, as when an author is also the subject."""
    if not (a.personal and b.personal):
        return any(
            "".join(our.words) == "".join(their.words)
            and (our.qualifier, our.numbers) == (their.qualifier, their.numbers)
            for our in a.bodies
            for their in b.bodies
        )
    return any(
        (our.key == their.key or (our.surname, our.fuller) == (their.surname, their.fuller))
        and (our.generation, our.numeration) == (their.generation, their.numeration)
        for our in a.persons
        for their in b.persons
    )


def _shared_titles(a: AgentFeatures, b: AgentFeatures) -> Iterator[Finding]:
    """Yield a finding for each title that both have. Namesakes seldom write books of one title."""
    for title in a.titles & b.titles:
        if _proves_nothing(title, a) or _proves_nothing(title, b):
            yield weights.SHARED_GENERIC_TITLE.about(title)
        else:
            yield (weights.SHARED_TITLE if _is_distinctive(title) else weights.SHARED_SHORT_TITLE).about(title)


def _romanised_titles(a: AgentFeatures, b: AgentFeatures) -> Iterator[Finding]:
    """Yield a finding for each title that one has in its own script and the other romanised."""
    for pair in product(a.titles, b.titles):
        title = min(pair)
        if is_romanisation(*pair) and not (_proves_nothing(title, a) or _proves_nothing(title, b)):
            yield (weights.SHARED_TITLE if _is_distinctive(title) else weights.SHARED_SHORT_TITLE).about(title)


def _cited_titles(author: AgentFeatures, other: AgentFeatures) -> Iterator[Finding]:
    """Yield a finding for each title of the one that the other's sources (670) cite, or its titles contain."""
    for title in author.titles - other.titles:
        if other.citations and f" {_opening(title)} " in other.citations:
            finding = weights.CITED_TITLE if _is_distinctive(title) else weights.CITED_SHORT_TITLE
        elif f" {title} " in other.whole_titles and _is_distinctive(title):
            finding = weights.TITLE_IN_TITLE
        else:
            continue
        if not _proves_nothing(title, author):
            yield finding.about(title)


def _proves_nothing(title: str, agent: AgentFeatures) -> bool:
    """Return whether any namesake might have this title: "Poems", or the agent's own name."""
    return is_generic(title) or agent.parsed.own_words.issuperset(title.split())


def _is_distinctive(title: str) -> bool:
    return len(title) >= _DISTINCTIVE_LENGTH and " " in title


def _opening(title: str) -> str:
    return " ".join(title.split()[:_OPENING_WORDS])


def _shared_field(a: AgentFeatures, b: AgentFeatures, rarity: Rarity, share_title: bool) -> Iterator[Finding]:
    """Yield what shows that two agents work in one field.

    Subjects and the words of titles tell of the same thing, so only the stronger counts.
    """
    topical = []
    if subjects := a.subjects & b.subjects:
        narrow = subjects - rarity.widespread
        topical.append(
            (weights.SHARED_SUBJECT if narrow else weights.SHARED_BROAD_SUBJECT).about(min(narrow or subjects))
        )
    if not share_title and (
        words := (a.topics & b.described_topics | b.topics & a.described_topics) - rarity.usual_topics
    ):
        finding = weights.SHARED_TOPICS if len(words) > 2 else weights.SHARED_TOPIC
        topical.append(finding.about(", ".join(sorted(words)[:3])))
    if topical:
        yield max(topical, key=lambda finding: finding.weight)
    # A series implies its publisher, so the publisher counts only without one.
    if series := (a.series & b.series) - rarity.widespread:
        yield weights.SHARED_SERIES.about(min(series))
    elif publishers := (a.publishers & b.publishers) - rarity.widespread:
        yield weights.SHARED_PUBLISHER.about(min(publishers))
