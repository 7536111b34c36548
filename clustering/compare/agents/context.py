"""Compares what the records show of two agents: titles, co-contributors, subjects, series and publishers."""

from collections.abc import Iterator, Sequence

from clustering.compare.agents.descriptions import ParsedAgent
from clustering.compare.agents.features import AgentFeatures
from clustering.compare.rarity import Rarity
from clustering.findings import Finding
from clustering.pooling import SAMPLE_SIZE
from clustering.text.titles import is_generic
from clustering.weights import agents as weights

_TELLING_LENGTH = 12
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
    """`headings` is what the names and dates have shown, and `accept` the score that merges."""
    ours, theirs = a.described.keys, b.described.keys
    if not set(a.agent.records).isdisjoint(b.agent.records):
        # Whatever one record says, it says of all its names.
        return [weights.ONE_RECORD if _named_alike(a.described, b.described) else weights.SIDE_BY_SIDE]
    if ours.isdisjoint(theirs) and (ours & b.co_contributors or theirs & a.co_contributors):
        return [weights.SIDE_BY_SIDE]
    if a.agent.records and b.agent.records and _settled(headings, accept):
        return []
    found = sorted(_titles(a, b), key=lambda title: (title.weight, title))[-1:]
    titled = bool(found)
    if shared := (a.co_contributors & b.co_contributors) - ours - theirs:
        found.append(weights.SHARED_CO_CONTRIBUTOR.about(min(shared)))
    found += _field(a, b, rarity, titled)
    if (_prolific(a, b) or _prolific(b, a)) and _without_namesakes(headings):
        found.append(weights.PROLIFIC)
    if not found and a.topics and b.topics:
        found.append(weights.NOTHING_SHARED)
    if ours.isdisjoint(theirs) and (_stated(a, b) or _stated(b, a)):
        found.append(weights.NAMED_IN_STATEMENT)
    if roles := set(a.agent.roles).intersection(b.agent.roles) - _USUAL_ROLES:
        found.append(weights.SHARED_ROLE.about(min(roles)))
    return found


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
        and bool(
            other.agent.records and (bearer.described.births or bearer.described.deaths or bearer.agent.identifiers)
        )
        and all(max(map(len, name.forenames), default=0) > 1 for name in other.described.persons)
        and not any(death.last < year for death in bearer.described.deaths for year in other.agent.years[:1])
    )


def _stated(one: AgentFeatures, other: AgentFeatures) -> bool:
    """Whether a title page of the one gives the other's name, and that says more than its own heading."""
    own = max(map(len, one.described.keys), default=0)
    return one.described.personal and any(
        len(key) > own and f" {key} " in one.statements for key in other.described.keys
    )


def _named_alike(a: ParsedAgent, b: ParsedAgent) -> bool:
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


def _titles(a: AgentFeatures, b: AgentFeatures) -> Iterator[Finding]:
    for title in a.titles & b.titles:
        if (
            is_generic(title)
            or a.described.own_words.issuperset(title.split())
            or b.described.own_words.issuperset(title.split())
        ):
            yield weights.SHARED_GENERIC_TITLE.about(title)
        else:
            yield (weights.SHARED_TITLE if _telling(title) else weights.SHARED_SHORT_TITLE).about(title)
    for one, other in (a, b), (b, a):
        for title in one.titles - other.titles:
            cited = other.citations and f" {_opening(title)} " in other.citations
            if not (cited or (f" {title} " in other.whole_titles and _telling(title))):
                continue
            if is_generic(title) or one.described.own_words.issuperset(title.split()):
                continue
            if cited:
                yield (weights.CITED_TITLE if _telling(title) else weights.CITED_SHORT_TITLE).about(title)
            else:
                yield weights.TITLE_IN_TITLE.about(title)


def _telling(title: str) -> bool:
    return len(title) >= _TELLING_LENGTH and " " in title


def _opening(title: str) -> str:
    return " ".join(title.split()[:_OPENING_WORDS])


def _field(a: AgentFeatures, b: AgentFeatures, rarity: Rarity, titled: bool) -> Iterator[Finding]:
    """Subjects and the words of titles tell of the same thing, so only the stronger counts."""
    topical = []
    if subjects := a.subjects & b.subjects:
        narrow = subjects - rarity.widespread
        topical.append(
            (weights.SHARED_SUBJECT if narrow else weights.SHARED_BROAD_SUBJECT).about(min(narrow or subjects))
        )
    if not titled and (words := (a.topics & b.described_topics | b.topics & a.described_topics) - rarity.usual_topics):
        finding = weights.SHARED_TOPICS if len(words) > 2 else weights.SHARED_TOPIC
        topical.append(finding.about(", ".join(sorted(words)[:3])))
    if topical:
        yield max(topical, key=lambda found: found.weight)
    if series := (a.series & b.series) - rarity.widespread:
        yield weights.SHARED_SERIES.about(min(series))
    elif publishers := (a.publishers & b.publishers) - rarity.widespread:
        yield weights.SHARED_PUBLISHER.about(min(publishers))
