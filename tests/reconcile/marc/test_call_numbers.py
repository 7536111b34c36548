import pytest

from reconcile.marc.record_table import call_number
from sources.files.marc.flavours import Flavour
from tests.marc_records import record


@pytest.mark.parametrize(
    ("fields", "expected"),
    [
        (["050  00$aZ8001$b.Q5 1984$aPR6001"], "Z8001 .Q5 1984"),
        (["050  00$aPZ1$aPS648"], "PZ1"),
        (["082  74$a820$aB$222sdnb", "084    $a84.2$2ykl"], "84.2"),
        (["084    $a59$a810$aB"], ""),
        (["084    $aFIC000000$2bisacsh"], ""),
        (["050  00$aPZ1", "099    $aFIC$aQuill"], "FIC Quill"),
    ],
)
def test_a_call_number_is_one_shelf_mark(fields, expected):
    assert call_number(record("001  1", *fields), Flavour.MARC21) == expected
