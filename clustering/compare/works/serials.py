"""Weighs what is particular to two serials of one title: who issues them, since when, and in which format."""

from collections.abc import Iterator, Sequence

from clustering.compare.works.features import WorkFeatures
from clustering.findings import Finding
from clustering.text.titles import is_filler, is_generic
from clustering.weights import works as weights

_DISTINCTIVE_WORDS = 3
SAME_ISSUER = frozenset(
    {weights.BODY_AGREES, weights.BODY_WITHIN, weights.CONTRIBUTORS_AGREE, weights.CONTRIBUTOR_SHARED}
)


def are_serials(a: WorkFeatures, b: WorkFeatures) -> bool:
    """Return whether both are serials."""
    return "serl" in a.work.issuances and "serl" in b.work.issuances


def in_other_formats(a: WorkFeatures, b: WorkFeatures) -> bool:
    """Return whether two serials are in different formats: print, microform, online or disc."""
    return are_serials(a, b) and bool(a.formats and b.formats) and a.formats.isdisjoint(b.formats)


def title_words_of_serial(serial: WorkFeatures) -> set[str]:
    """Return a key for each distinctive title, which a minor change (RDA 2.3.2.13.2) leaves as it is.

    Such a change adds or drops small words or the issuing body's name, or reorders the words.
    """
    issuers = {word for credit in serial.makers.creators + serial.makers.others for word in credit.words}
    titles = ({word for word in name.key.split() if not is_filler(word)} - issuers for name in serial.names)
    keys = (" ".join(sorted(words)) for words in titles if len(words) >= _DISTINCTIVE_WORDS)
    return {key for key in keys if not is_generic(key)}


def has_minor_title_change(a: WorkFeatures, b: WorkFeatures) -> bool:
    """Return whether two formats of a serial may have been described from issues with a minor change of title."""
    return in_other_formats(a, b) and not title_words_of_serial(a).isdisjoint(title_words_of_serial(b))


def compare_serials(a: WorkFeatures, b: WorkFeatures, findings: Sequence[Finding]) -> Iterator[Finding]:
    """Yield the findings about two serials, given those that their comparison has so far."""
    same_issuer, same_publisher = not SAME_ISSUER.isdisjoint(findings), weights.PUBLISHER_AGREES in findings
    reproduced = in_other_formats(a, b)
    if reproduced:
        yield weights.SERIAL_IN_OTHER_FORMAT
    # A microform or online version begins when its run does. In one format, a title that begins again is a new serial.
    if a.work.years and b.work.years and weights.YEAR_AGREES not in findings:
        yield weights.REPRODUCED if reproduced and _began_later(a, b) else weights.YEARS_DIFFER
    # A serial changes its publisher, and a reproduction has its own, so the issuing body counts for more.
    if a.publishers and b.publishers and not (same_publisher or (same_issuer and reproduced)):
        yield weights.PUBLISHERS_DIFFER
    if a.series_numbers and b.series_numbers and a.series_numbers.isdisjoint(b.series_numbers):
        yield weights.SERIES_NUMBERS_DIFFER
    # One publisher prints the journals of many societies.
    if not same_issuer and _names_a_body(a) and _names_a_body(b):
        yield weights.ISSUERS_DIFFER
    else:
        yield from _identified_by_issuer(findings, same_issuer or same_publisher)


def _names_a_body(serial: WorkFeatures) -> bool:
    return any(credit.corporate for credit in serial.makers.creators + serial.makers.others)


def _identified_by_issuer(findings: Sequence[Finding], issued_alike: bool) -> Iterator[Finding]:
    """Yield a finding if the title and the issuer together name one serial, as its key title would."""
    if weights.GENERIC_TITLE not in findings:
        yield weights.SERIAL_OF_ONE_ISSUER if issued_alike else weights.NO_IMPRINT
    # A publisher has many an "Annual report", but a body has one.
    elif weights.BODY_AGREES in findings or (weights.UNIFORM_TITLE_AGREES in findings and issued_alike):
        yield weights.GENERIC_SERIAL_OF_ONE_BODY


def _began_later(a: WorkFeatures, b: WorkFeatures) -> bool:
    """Return whether the one that began later is not in print. A printed serial does not continue its own copy."""
    return "n" not in max(a, b, key=lambda serial: serial.work.years).formats
