"""Compares the dates of two persons, and the years in which their works appeared."""

from collections.abc import Iterator, Sequence

from clustering.compare.agents.conflicts import conflict
from clustering.compare.agents.features import AgentFeatures
from clustering.compare.agents.parsed_agent import ParsedAgent
from clustering.findings import Finding, by_sentence
from clustering.text.dates import Span
from clustering.weights import agents as weights

_LONGEST_LIFE = 110
_CHILDHOOD = 15
_CAREER = 60
_VAGUE = 30
"""A span wider than this is a century, not a date."""
_YEARS_FORGIVEN = 2
"""Reference works differ by this many years on one date of a life whose other date they agree on."""
_SAME_PERIOD, _DECADES, _LIFETIME = 10, 35, 70


def compare_dates(a: ParsedAgent, b: ParsedAgent) -> list[Finding]:
    """Return what the dates of two persons show. A veto, if there is one, is the only finding."""
    if not (_dated(a) and _dated(b)):
        return []
    birth, death = _agreed_date(a.births, b.births), _agreed_date(a.deaths, b.deaths)
    differences = [
        *_differing_date(a.births, b.births, bool(death), weights.DIFFERENT_BIRTH),
        *_differing_date(a.deaths, b.deaths, bool(birth), weights.DIFFERENT_DEATH),
    ]
    if vetoes := [finding for finding in differences if finding.veto]:
        return vetoes[:1]
    # Dates of different kinds can still rule each other out: nobody is active before birth.
    if _outlives(a, b) or _outlives(b, a) or conflict(a.activity, b.activity, lambda x, y: x.gap(y) > _CAREER):
        return [weights.DIFFERENT_LIFETIMES]
    if birth and death:
        return [weights.SAME_BIRTH_AND_DEATH.about(f"{birth.first}-{death.first}"), *differences]
    if birth:
        return [(weights.SAME_BIRTHDAY if birth.day else weights.SAME_BIRTH).about(birth), *differences]
    if death:
        return [weights.SAME_DEATH.about(death), *differences]
    return list(_compare_approximate(a, b))


def _differing_date(ours: Sequence[Span], theirs: Sequence[Span], other_agrees: bool, veto: Finding) -> list[Finding]:
    """Return the veto if two births, or two deaths, conflict; but forgive a year or two if the other date agrees."""
    pair = conflict(ours, theirs, _differ)
    if not pair:
        return []
    if other_agrees and not conflict(ours, theirs, lambda our, their: our.gap(their) > _YEARS_FORGIVEN):
        return [weights.YEAR_APART]
    return [veto.about(" and ".join(map(str, sorted(pair))))]


def _dated(person: ParsedAgent) -> bool:
    return bool(person.births or person.deaths or person.activity)


def _differ(a: Span, b: Span) -> bool:
    if a.gap(b):
        return True
    return bool(a.month and b.month and (a.month != b.month or (a.day and b.day and a.day != b.day)))


def _agreed_date(ours: Sequence[Span], theirs: Sequence[Span]) -> Span | None:
    """Return the most precise date on which the two agree."""
    agreed = [our if our == their else Span(our.first, our.last)
              for our in ours for their in theirs if our.exact and our[:2] == their[:2]]  # fmt: skip
    return max(agreed, key=lambda span: (span.day, span), default=None)


def _outlives(a: ParsedAgent, b: ParsedAgent) -> bool:
    """Whether a date of the one lies outside any life that the other can have had."""
    for birth in a.births:
        if not b.births and any(death.last - birth.first < _CHILDHOOD for death in b.deaths if not a.deaths):
            return True
        if any(later.first - birth.last > _LONGEST_LIFE for later in b.deaths + b.activity if not a.deaths):
            return True
        if any(active.last < birth.first for active in b.activity):
            return True
    return any(
        active.first > death.last or death.first - active.last > _LONGEST_LIFE
        for death in a.deaths
        for active in b.activity
    )


def _compare_approximate(a: ParsedAgent, b: ParsedAgent) -> Iterator[Finding]:
    """Yield the strongest finding that inexact dates, or years of activity, allow."""
    close = 0
    for ours, theirs in (a.births, b.births), (a.deaths, b.deaths), (a.activity, b.activity):
        close += any(not our.gap(their) for our in _precise(ours) for their in _precise(theirs))
    if set(_precise(a.activity)) & set(b.activity):
        yield weights.SAME_ACTIVITY
    elif close > 1 or set(_precise(a.births + a.deaths)) & set(b.births + b.deaths):
        yield weights.SAME_APPROXIMATE_DATES
    elif close or set(a.activity) & set(b.births + b.deaths) or set(b.activity) & set(a.births + a.deaths):
        yield weights.CLOSE_DATES
    elif set(a.activity) & set(b.activity):
        yield weights.SAME_CENTURY


def _precise(spans: Sequence[Span]) -> list[Span]:
    return [span for span in spans if span.last - span.first <= _VAGUE]


def compare_periods(a: AgentFeatures, b: AgentFeatures) -> list[Finding]:
    """Return what the years of publication say. They count for little, since old books are reprinted."""
    ours, theirs = a.years, b.years
    we_are_dated, they_are_dated = _dated(a.parsed), _dated(b.parsed)
    findings = []
    if we_are_dated or they_are_dated:
        findings = sorted({*_against_life(a, b), *_against_life(b, a)}, key=by_sentence)
        if we_are_dated != they_are_dated and a.agent.records and b.agent.records:
            findings.append(weights.ONE_UNDATED)
    if ours and theirs:
        gap = 0 if not set(ours).isdisjoint(theirs) else min([abs(our - their) for our in ours for their in theirs])
        if gap <= _SAME_PERIOD:
            findings.append(weights.SAME_PERIOD)
        elif gap > _DECADES:
            findings.append(
                (weights.LIFETIME_APART if gap > _LIFETIME else weights.DECADES_APART).about(f"{gap} years")
            )
    return findings


def _against_life(own: AgentFeatures, other: AgentFeatures) -> Iterator[Finding]:
    """Yield a finding if an undated agent's works appeared outside the other's life."""
    years, births, deaths = own.years, other.parsed.births, other.parsed.deaths
    if not years or own.parsed.births:
        return
    if births and (age := years[0] - min(births).first) < _CHILDHOOD:
        yield (weights.BEFORE_BIRTH if age < 0 else weights.IN_CHILDHOOD).about(years[0])
    if deaths and not own.parsed.deaths and years[0] - max(deaths).last > _DECADES and not other.agent.years:
        yield weights.LONG_AFTER_DEATH
