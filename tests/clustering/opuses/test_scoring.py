"""Two compositions whose titles differ only in the instrument. The composer is invented."""

from tests.clustering.works.describing import opuses, work


def concerto(instrument, year):
    return work(f"Первый концерт для {instrument} с оркестром", language="zxx", content="ntm", years=year)


def test_concertos_for_two_instruments_stay_apart_though_a_word_of_the_title_is_unknown():
    assert opuses(concerto("скрипки", 1990), concerto("виолончели", 1971)) == []
    assert opuses(concerto("скрипки", 1990), concerto("скрипки", 1971)) == [[0, 1]]
