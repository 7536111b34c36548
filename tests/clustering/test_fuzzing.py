"""No text stops a parser of headings, dates, titles, imprints, MARC keys or standard numbers."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from clustering.records import Heading, Kind
from clustering.text import credits, dates, editions, forms, imprints, languages, original_titles, titles
from clustering.text.folding import fold
from clustering.text.names import parse_name
from clustering.text.uniform_titles import parse_uniform_title
from reconcile.extract.numbers import isbn13
from sources.marc_keys import parse_marc_key

WORDS = (
    "Melville Herman de St. Jr. II XIV iv ca. b. d. fl. active cent. century 19th 2nd second ed. rev. B.C. A.D. or "
    "approximately Jan. op. no. Selections Works English translated by Translation of p. v. 王 Ёж ß İ "
    "0 00 7 12 1819 1891 0000 19XX 18-- 1819-02-30 9780306406157 030640615X ² ① ٣ ½ Ⅷ"
)
SIGNS = [*" ,.:;-–/?~()[]\"'=$\\\n\0\u0301\u200f", ", ", ". ", " : ", "1:", "9" * 30]
texts = st.lists(
    st.sampled_from(WORDS.split()) | st.sampled_from(SIGNS) | st.just(" ") | st.text(max_size=2), max_size=9
).map("".join)
subfields = st.lists(st.tuples(st.sampled_from("abcdfgklmnopqrstvx016"), texts), max_size=5)


@pytest.mark.parametrize(
    "parse",
    [
        credits.translators_in, dates.parse_dates, dates.parse_edtf, editions.parse_edition, editions.quoted_date,
        forms.derivation, forms.stated_form, imprints.edition_name, imprints.extent_counts, imprints.imprint_words,
        imprints.scale_ratios, languages.named_languages, original_titles.original_in_note, titles.split_title, isbn13,
    ],
    ids=lambda parse: parse.__name__,
)  # fmt: skip
@settings(max_examples=60)
@given(texts)
def test_any_text_is_read_and_spaces_around_it_stop_nothing(parse, text):
    hash((parse(text), parse(f" {text} ")))


@given(texts)
def test_folding_again_changes_nothing(text):
    assert fold(fold(text)) == fold(text)


@given(texts)
def test_any_title_has_a_key_whose_numbers_can_be_read(text):
    assert all(titles.numbers_in(titles.title_key(text)))


@given(st.sampled_from(["100", "110", "111", "130", "151", "240", "600", "700", "880", "999"]), subfields)
def test_any_marc_key_gives_headings_that_can_be_parsed(tag, parts):
    field = parse_marc_key(f"{tag}1 " + "".join(f"${code}{text}" for code, text in parts))
    assert (field is None) == (not parts)
    if field:
        assert all(identifier.value for identifier in field.identifiers)
        assert len(field.subdivisions) <= len(field.subfields)
        if field.name:
            assert all(parse_name(field.name, field.kind).words)
        if field.title:
            parse_uniform_title(field.title)


@given(texts, st.sampled_from([Kind.PERSON, Kind.FAMILY, Kind.ORGANIZATION, Kind.MEETING, Kind.AGENT]))
def test_any_label_can_be_parsed(text, kind):
    assert all(parse_name(Heading(text), kind).words)
    parse_uniform_title(Heading(text))
