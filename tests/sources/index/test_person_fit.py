"""How the forenames in a key are graded against those that are searched for."""

import pytest

from sources.index.person_fit import NameFit, forenames_fit


@pytest.mark.parametrize(
    ("forenames", "others", "fit"),
    [
        ("louisa may", "louisa may", NameFit.SAME),
        ("louisa may", "louisa", NameFit.FULLER),
        ("louisa may", "louisa m", NameFit.FULLER),
        ("louisa may", "l m", NameFit.INITIALS),
        ("louisa", "luoisa", NameFit.NEAR),
        ("louisa", "lou", NameFit.NEAR),
        ("louisa", "", NameFit.NEAR),
        ("louisa may", "louisa jane", NameFit.DOUBTFUL),
        ("louisa may", "l j", None),
        ("louisa", "bronson", None),
    ],
)
def test_forenames_fit_alike_in_either_order(forenames, others, fit):
    assert forenames_fit(forenames, others) is forenames_fit(others, forenames) is fit
