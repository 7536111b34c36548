"""Compares what the records show of two agents: titles, co-contributors, subjects, series and publishers."""

from collections.abc import Iterator

from clustering.compare.agents.profiles import Profile
from clustering.findings import Finding
from clustering.rarity import Rarity
from clustering.text.titles import is_generic
from clustering.weights import agents as weights

_TELLING_LENGTH = 12
"""A title of one word, or of fewer letters than this, may well be used twice."""
_OPENING_WORDS = 5
"""Citations cut a long title short, but seldom before this many words."""
_USUAL_ROLES = frozenset({"aut", "ctb", "cre", "edt", "oth", "author", "contributor", "creator", "editor"})


def compare_context(a: Profile, b: Profile, rarity: Rarity) -> list[Finding]:
    if not set(a.agent.records).isdisjoint(b.agent.records) and not _named_alike(a, b):
        # Whatever one record says, it says of all its names.
        return [weights.SIDE_BY_SIDE]
    if a.keys.isdisjoint(b.keys) and (a.keys & b.co_contributors or b.keys & a.co_contributors):
        return [weights.SIDE_BY_SIDE]
    if not set(a.agent.records).isdisjoint(b.agent.records):
        return [weights.ONE_RECORD]
    title = max(_titles(a, b), key=lambda found: (found.weight, found), default=None)
    found = [title] if title else []
    if shared := (a.co_contributors & b.co_contributors) - a.keys - b.keys:
        found.append(weights.SHARED_CO_CONTRIBUTOR.about(min(shared)))
    found += _field(a, b, rarity, titled=bool(title))
    if not found and a.topics and b.topics:
        found.append(weights.NOTHING_SHARED)
    if a.keys.isdisjoint(b.keys) and (_stated(a, b) or _stated(b, a)):
        found.append(weights.NAMED_IN_STATEMENT)
    if roles := set(a.agent.roles).intersection(b.agent.roles) - _USUAL_ROLES:
        found.append(weights.SHARED_ROLE.about(min(roles)))
    return found


def _stated(one: Profile, other: Profile) -> bool:
    """Whether a title page of the one gives the other's name, and that says more than its own heading."""
    own = max(map(len, one.keys), default=0)
    return one.personal and any(len(key) > own and f" {key} " in one.statements for key in other.keys)


def _named_alike(a: Profile, b: Profile) -> bool:
    if not (a.personal and b.personal):
        return not set(a.bodies).isdisjoint(b.bodies)
    return any(
        our.key == their.key and (our.generation, our.numeration) == (their.generation, their.numeration)
        for our in a.persons
        for their in b.persons
    )


def _titles(a: Profile, b: Profile) -> Iterator[Finding]:
    for title in a.titles & b.titles:
        if is_generic(title) or a.own_words.issuperset(title.split()) or b.own_words.issuperset(title.split()):
            yield weights.SHARED_GENERIC_TITLE.about(title)
        else:
            yield (weights.SHARED_TITLE if _telling(title) else weights.SHARED_SHORT_TITLE).about(title)
    for one, other in (a, b), (b, a):
        for title in one.titles - other.titles:
            cited = other.citations and f" {_opening(title)} " in other.citations
            if not (cited or (_telling(title) and f" {title} " in other.whole_titles)):
                continue
            if is_generic(title) or one.own_words.issuperset(title.split()):
                continue
            if cited:
                yield (weights.CITED_TITLE if _telling(title) else weights.CITED_SHORT_TITLE).about(title)
            else:
                yield weights.TITLE_IN_TITLE.about(title)


def _telling(title: str) -> bool:
    return len(title) >= _TELLING_LENGTH and " " in title


def _opening(title: str) -> str:
    return " ".join(title.split()[:_OPENING_WORDS])


def _field(a: Profile, b: Profile, rarity: Rarity, titled: bool) -> Iterator[Finding]:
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
