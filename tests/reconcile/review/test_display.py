import pytest

from clustering.text.folding import fold
from reconcile.review.display import heading_text, role_names
from sources.marc_keys import parse_marc_key


@pytest.mark.parametrize(
    ("key", "shown"),
    [
        ("24010$a\x98Die\x9c Schleuse$gengl", "Die Schleuse (engl)"),
        ("24010$aSlussen$lEspañol", "Slussen. Español"),
        ("24010$aSlussen.$lEnglish", "Slussen. English"),
        ("24010$aSonaten$mKlavier$rF-Dur", "Sonaten, Klavier, F-Dur"),
        ("1102 $aHafenverein$gKiel", "Hafenverein (Kiel)"),
        ("1001 $aQuill, Ada$q(Adaline)$d1931-", "Quill, Ada (Adaline) 1931-"),
    ],
)
def test_a_heading_is_punctuated_and_folds_as_before(key, shown):
    field = parse_marc_key(key)
    heading = field.title or field.name
    assert heading_text(heading) == shown and fold(shown) == fold(heading.label)


@pytest.mark.parametrize(
    ("roles", "names"),
    [
        (["trl", "p20037"], ["translator"]),
        (["p30267", "edt"], ["editor"]),
        (["p30267", "http example org roles 7"], ["contributor"]),
        (["2nd violin"], ["2nd violin"]),
    ],
)
def test_no_code_is_shown_as_a_role(roles, names):
    assert role_names(roles) == names
