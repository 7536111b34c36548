"""The reasons for which an element may differ between two records of a Work, and for which a difference settles it."""

from clustering.compare.works.features import PERFORMED, work_features
from clustering.differences import work_values as values
from clustering.differences.check import Difference, stated
from clustering.differences.tokens import (
    differ_by_typos,
    figures,
    figures_agree,
    names_agree,
    tokens,
    words_only_in,
)
from clustering.records import CONTROL_NUMBERS, ElementName, Kind, Work
from clustering.text.titles import title_key
from clustering.text.word_lists import word_list
from clustering.weights import works as weights


def linked_by_a_cataloguer(difference: Difference) -> bool:
    """One record names the other as its other format, or both describe the publication under one control number."""
    ours, theirs = work_features(difference.a).numbers, work_features(difference.b).numbers
    same_record = any(number.scheme in CONTROL_NUMBERS and number in theirs for number in ours)
    return same_record or difference.found(weights.OTHER_FORMAT, weights.CITED_AS_OTHER_FORMAT)


def one_publication(difference: Difference) -> bool:
    """Two cataloguers transcribed one book differently. An ISBN alone does not show that, since a set shares one."""
    return linked_by_a_cataloguer(difference) or (
        difference.found(weights.IDENTIFIER_SHARED) and not _paged_differently(difference)
    )


def _paged_differently(difference: Difference) -> bool:
    ours, theirs = work_features(difference.a).pages, work_features(difference.b).pages
    return bool(ours and theirs) and not difference.found(weights.PAGINATION_AGREES)


def _one_printing(difference: Difference) -> bool:
    return difference.found(weights.PAGINATION_AGREES) and difference.found(weights.YEAR_AGREES)


def mistyped_in_one_printing(difference: Difference) -> bool:
    """Elsewhere one letter may be the whole difference: "microeconomics" and "macroeconomics"."""
    return _one_printing(difference) and differ_by_typos(difference.ours, difference.theirs)


def same_number_and_pages(difference: Difference) -> bool:
    """They share a number and their pagination, or a cataloguer has linked them."""
    same_pages = difference.found(weights.IDENTIFIER_SHARED) and difference.found(weights.PAGINATION_AGREES)
    return same_pages or linked_by_a_cataloguer(difference)


def unlinked(difference: Difference) -> bool:
    """The difference settles it, unless a number ties the two: then a record is wrong, and a person must say which."""
    return not difference.found(weights.OTHER_FORMAT, weights.IDENTIFIER_SHARED)


def _by_a_person(difference: Difference) -> bool:
    return work_features(difference.a).makers.personal and work_features(difference.b).makers.personal


def only_cited(difference: Difference) -> bool:
    """A Hub or a stub describes no publication, and every part of its access point has been compared already."""
    return any(work.stub or work.kind is Kind.HUB for work in difference[:2])


# Titles


def title_is_retold(difference: Difference) -> bool:
    """The comparison has shown it to be mistyped or abridged in one printing, or the uniform title to identify it."""
    return difference.found(
        weights.TITLE_MISTYPED,
        weights.TITLE_CUT_SHORT,
        weights.MINOR_TITLE_CHANGE,
        weights.SUBTITLE_RETOLD,
        weights.MUSIC_TITLE_AGREES,
    )


def title_of_one_publication(difference: Difference) -> bool:
    """A cataloguer's link outweighs other words, and a shared ISBN a fuller title. Neither outweighs other figures."""
    if values.titles_are_compatible(difference.ours, difference.theirs):
        return difference.found(weights.IDENTIFIER_SHARED, weights.OTHER_FORMAT) or _one_printing(difference)
    return same_number_and_pages(difference) and figures_agree(difference.ours, difference.theirs)


def is_reprinted(difference: Difference) -> bool:
    """It has the same pages in another year."""
    return difference.found(weights.PAGINATION_AGREES)


# Statements of responsibility


def creator_is_settled(difference: Difference) -> bool:
    """Only names that were taken for one by surname and initial need a second look."""
    return only_cited(difference) or not difference.found(weights.CREATOR_NAME_AGREES)


def performers_agree(difference: Difference) -> bool:
    """The comparison has found the performers or the director to agree."""
    return difference.found(weights.PERFORMERS_AGREE, weights.DIRECTOR_AGREES)


def contributors_are_weighed(difference: Difference) -> bool:
    """The translators or performers have been found to agree, so the rest is wording."""
    agreeing = difference.found(weights.TRANSLATOR_AGREES) or performers_agree(difference)
    return agreeing and figures_agree(difference.ours, difference.theirs)


def names_are_traced_in_both(difference: Difference) -> bool:
    """What one statement adds is the name of someone whom the other record traces."""
    ours, theirs = ({word for part in work.contributors for word in tokens(part.name)} for work in difference[:2])
    ignored = (ours & theirs) | word_list("secondary_credit_words") | word_list("name_honorifics")
    return figures_agree(difference.ours, difference.theirs) and names_agree(
        difference.ours, difference.theirs, ignored
    )


# Editions and volumes


def names_a_publisher(difference: Difference) -> bool:
    """A statement such as "1st Vintage ed." names the publisher, its series or the book, and not another text."""
    sides = (difference.ours, difference.a), (difference.theirs, difference.b)
    return all(values.edition_words(text) <= _imprint_words(work) for text, work in sides if text)


def is_a_novels_printing(difference: Difference) -> bool:
    """The numbered or dated editions of a novel are its printings, whatever else their statements say."""
    return is_fiction(difference) and all(figures(text) for text in difference[2:4] if text)


def edition_is_in_the_title(difference: Difference) -> bool:
    """The other record has the same words in its title."""
    text, other = (difference.ours, difference.b) if difference.ours else (difference.theirs, difference.a)
    return difference.one_sided and any(not words_only_in(text, title.label) for title in other.titles)


def _imprint_words(work: Work) -> set[str]:
    return {
        word for text in (*work.publishers, *values.series_titles(work), *values.titles(work)) for word in tokens(text)
    }


def left_out_of_one_publication(difference: Difference) -> bool:
    """One of two records of a publication may not state it."""
    return difference.one_sided and (one_publication(difference) or _one_printing(difference))


def volume_is_in_the_title(difference: Difference) -> bool:
    """The other record gives the same volume in its title."""
    text, other = (difference.ours, difference.b) if difference.ours else (difference.theirs, difference.a)
    return difference.one_sided and any(set(figures(text)) <= set(figures(title.label)) for title in other.titles)


def shares_a_volume(difference: Difference) -> bool:
    """The record of a whole set lists the ISBNs of as many volumes as had appeared."""
    ours, theirs = values.volumes(difference.a), values.volumes(difference.b)
    if min(len(ours), len(theirs)) > 1:
        return not set(ours).isdisjoint(theirs)
    return max(len(ours), len(theirs)) > 1 and same_number_and_pages(difference)


def describes_the_set(difference: Difference) -> bool:
    """A record that lists several volumes describes the whole set, as does one that names none."""
    listing = difference.a if difference.ours else difference.b
    return difference.one_sided and len(values.volumes(listing)) > 1 and _one_imprint(difference)


def _one_imprint(difference: Difference) -> bool:
    return difference.found(weights.YEAR_AGREES) and difference.found(weights.PUBLISHER_AGREES)


def one_performance(difference: Difference) -> bool:
    """The performers or the director agree, in one publisher's issue of one year. Notes list them in any order."""
    return performers_agree(difference) and _one_imprint(difference)


def one_serial_in_two_formats(difference: Difference) -> bool:
    """Each record of a serial describes the issues that its cataloguer saw, and those differ from format to format."""
    return difference.found(weights.SERIAL_IN_OTHER_FORMAT)


def is_another_volume(difference: Difference) -> bool:
    """Each names a volume, and none that the other names."""
    ours, theirs = values.volumes(difference.a), values.volumes(difference.b)
    known = all(map(values.is_named_volume, (difference.ours, difference.theirs)))
    # All the volumes of a set have one LCCN, so only a 776 leaves room for doubt.
    return known and set(ours).isdisjoint(theirs) and not difference.found(weights.OTHER_FORMAT)


def may_be_reset(difference: Difference) -> bool:
    """A person's book or a novel is set in type again and again. A body's report of another length is another text."""
    personal = any(work_features(work).makers.personal for work in difference[:2])
    return personal or is_fiction(difference) or not unlinked(difference) or linked_by_a_cataloguer(difference)


# Numbers


def reissued_in_another_series(difference: Difference) -> bool:
    """A person's book is reissued in many series, and under new numbers. Within one year it is not."""
    if not _by_a_person(difference) or is_numbered_under_its_title(difference):
        return False
    ours, theirs = (set(map(title_key, values.series_titles(work))) for work in difference[:2])
    later = not difference.found(weights.YEAR_AGREES)
    other_series = bool(ours and theirs) and ours.isdisjoint(theirs)
    renumbered = later and (other_series or is_fiction(difference) or difference.found(weights.PAGINATION_AGREES))
    return renumbered or not difference.found(weights.PUBLISHER_AGREES)


def is_numbered_under_its_title(difference: Difference) -> bool:
    """Both bear the title of their series, so only the number tells them apart."""
    return values.is_titled_as_series(difference.a) and values.is_titled_as_series(difference.b)


def of_another_numbering(difference: Difference) -> bool:
    """Two agencies, or two thematic catalogues, each give a work a number of their own."""
    ours, theirs = (tokens(text)[:1] for text in (difference.ours, difference.theirs))
    return ours != theirs and not "".join(ours).isdigit() and not "".join(theirs).isdigit()


def is_another_sale(difference: Difference) -> bool:
    """One is dated to an event, and no number ties the two."""
    return unlinked(difference) and bool(values.event_dates(difference.a) or values.event_dates(difference.b))


def is_a_publishers_number(difference: Difference) -> bool:
    """Each edition of a person's book has its own, and so has each issue of a recording."""
    events = values.event_dates(difference.a) or values.event_dates(difference.b)
    return work_features(difference.a).content in PERFORMED or (_by_a_person(difference) and not events)


def same_sale_or_report(difference: Difference) -> bool:
    """The number of the sale or the report agrees, so the rest is wording."""
    return any(
        values.codes_agree(one, other)
        for name in (ElementName.OTHER_NUMBER, ElementName.REPORT_NUMBER)
        for one in stated(name, difference.a)
        for other in stated(name, difference.b)
    )


def dates_an_edition(difference: Difference) -> bool:
    """Cataloguers often give the year of an edition as that of a published book. A span of years is its coverage."""
    books = all(work_features(work).content == "txt" and not work.manuscript for work in difference[:2])
    years = all(len(figures(text)) == 1 for text in difference[2:4])
    return books and years and _by_a_person(difference) and not _has_generic_title(difference)


def _has_generic_title(difference: Difference) -> bool:
    return any(name.generic for work in difference[:2] for name in work_features(work).names)


def are_manuscripts(difference: Difference) -> bool:
    """Both are manuscripts, and no number ties the two."""
    return bool(difference.a.manuscript and difference.b.manuscript) and unlinked(difference)


def is_a_slip_or_a_figure(difference: Difference) -> bool:
    """Notes are typed with less care than titles, and their figures have been compared already."""
    ours, theirs = difference.ours, difference.theirs
    notes = any(ours in note for note in difference.a.notes) and any(theirs in note for note in difference.b.notes)
    return differ_by_typos(ours, theirs) or (notes and values.differ_only_in_figures(ours, theirs))


def is_fiction(difference: Difference) -> bool:
    """Either record says that it is fiction."""
    return work_features(difference.a).fiction or work_features(difference.b).fiction
