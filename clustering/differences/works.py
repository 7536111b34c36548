"""The identifying elements of a Work: how each is read and compared, and what may explain a difference in it."""

from functools import partial

from clustering.differences import work_reasons as reasons
from clustering.differences import work_values as values
from clustering.differences.check import ElementRule, always, stated
from clustering.differences.tokens import (
    are_worded_alike,
    dates_agree,
    figures_agree,
    words_agree,
)
from clustering.records import ElementName
from clustering.weights import differences

_stated = {name: partial(stated, name) for name in ElementName}

TITLE = ElementRule(
    differences.TITLE,
    values.titles,
    values.titles_agree,
    (reasons.only_cited, reasons.title_is_retold, reasons.mistyped_in_one_printing, reasons.title_of_one_publication),
)
EDITION = ElementRule(
    differences.EDITION,
    values.editions,
    values.editions_agree,
    (
        reasons.only_cited,
        reasons.names_a_publisher,
        reasons.is_a_novels_printing,
        reasons.edition_is_in_the_title,
        reasons.left_out_of_one_publication,
        reasons.same_number_and_pages,
    ),
    sets_apart=True,
)
# A body gives one short title, such as the name of a state, to a volume in each of several series.
SERIES = ElementRule(
    differences.SERIES, values.series_of_a_short_title, words_agree, (reasons.only_cited, reasons.may_be_reset)
)
EVENT_DATE = ElementRule(
    differences.EVENT_DATE, values.event_dates, dates_agree, (reasons.same_sale_or_report,), reasons.unlinked
)
KEY = ElementRule(differences.KEY, _stated[ElementName.KEY], values.same_words, (reasons.one_publication,))

OF_THE_CREATION = (
    # A follower's copy bears the title of the master's picture.
    ElementRule(
        differences.ATTRIBUTION, _stated[ElementName.ATTRIBUTION], words_agree, settles=always, sets_apart=True
    ),
    # Every catalogue of an artist may be titled with the artist's name, so the title says nothing of which it is.
    ElementRule(
        differences.YEAR_UNDER_A_NAME,
        values.years_under_a_name,
        str.__eq__,
        (reasons.one_publication, reasons.is_reprinted),
    ),
    ElementRule(
        differences.VOLUME,
        values.volumes,
        figures_agree,
        (
            reasons.only_cited,
            reasons.left_out_of_one_publication,
            reasons.volume_is_in_the_title,
            reasons.shares_a_volume,
            reasons.describes_the_set,
        ),
        reasons.is_another_volume,
        sets_apart=True,
    ),
    ElementRule(
        differences.SERIES_NUMBER,
        values.series_numbers,
        figures_agree,
        (reasons.one_publication, reasons.reissued_in_another_series),
        reasons.is_numbered_under_its_title,
    ),
    ElementRule(
        differences.PLACE_IN_HOST,
        _stated[ElementName.PLACE_IN_HOST],
        values.places_in_host_agree,
        (reasons.one_publication,),
    ),
    ElementRule(
        differences.OTHER_NUMBER,
        _stated[ElementName.OTHER_NUMBER],
        values.codes_agree,
        (reasons.linked_by_a_cataloguer, reasons.is_a_publishers_number),
        reasons.is_another_sale,
    ),
    ElementRule(
        differences.REPORT_NUMBER,
        _stated[ElementName.REPORT_NUMBER],
        values.codes_agree,
        (reasons.linked_by_a_cataloguer, reasons.of_another_numbering),
        reasons.unlinked,
    ),
    ElementRule(
        differences.PERIOD,
        _stated[ElementName.PERIOD],
        dates_agree,
        (reasons.one_publication, reasons.dates_an_edition),
        reasons.are_manuscripts,
    ),
    ElementRule(differences.THESIS, _stated[ElementName.THESIS], words_agree, (reasons.one_publication,)),
    ElementRule(
        differences.MUSIC_NUMBER,
        _stated[ElementName.MUSIC_NUMBER],
        figures_agree,
        (reasons.one_publication, reasons.of_another_numbering),
        reasons.unlinked,
    ),
)
"""The elements that tell one creation from another in any language, and so part Opuses too."""

WORK_ELEMENTS = (
    *OF_THE_CREATION,
    TITLE,
    SERIES,
    EDITION,
    EVENT_DATE,
    KEY,
    ElementRule(
        differences.STATEMENT,
        values.statements,
        values.statements_agree,
        (
            reasons.one_publication,
            reasons.mistyped_in_one_printing,
            reasons.contributors_are_weighed,
            reasons.names_are_traced_in_both,
            reasons.one_serial_in_two_formats,
        ),
    ),
    ElementRule(
        differences.CREATOR,
        values.creators,
        values.people_agree,
        (reasons.one_publication, reasons.creator_is_settled),
    ),
    ElementRule(
        differences.PERFORMERS,
        _stated[ElementName.PERFORMERS],
        values.people_agree,
        (reasons.one_publication, reasons.performers_agree),
    ),
    ElementRule(
        differences.DESCRIPTION,
        values.descriptions,
        words_agree,
        (
            reasons.only_cited,
            reasons.one_publication,
            reasons.is_fiction,
            reasons.is_a_slip_or_a_figure,
            reasons.one_performance,
            reasons.one_serial_in_two_formats,
        ),
        comparable=are_worded_alike,
    ),
    ElementRule(differences.PAGINATION, values.page_counts, values.lengths_agree, (reasons.may_be_reset,)),
    ElementRule(differences.EVENT, values.events, words_agree, (reasons.one_publication, reasons.same_sale_or_report)),
    ElementRule(
        differences.MUSIC_FORMAT, _stated[ElementName.MUSIC_FORMAT], values.same_words, (reasons.one_publication,)
    ),
    ElementRule(differences.AREA, _stated[ElementName.AREA], words_agree, (reasons.one_publication,)),
    ElementRule(differences.MEDIUM, _stated[ElementName.MEDIUM], words_agree, (reasons.one_publication,)),
    ElementRule(differences.CONTENTS, _stated[ElementName.CONTENTS], values.contents_agree, (reasons.one_publication,)),
    ElementRule(
        differences.NOTE,
        values.numbered_notes,
        values.notes_agree,
        (reasons.one_publication, reasons.is_fiction, reasons.one_serial_in_two_formats),
        comparable=values.differ_only_in_figures,
    ),
)
