import gzip

import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st

from clustering.errors import InputError
from sources.files import grids
from sources.files.cells import protect, restore
from sources.files.tables import read_table, write_table

RISKY = ["=cmd|' /C calc'!A0", "+1", "-1616", "@x", "000123", "9912345678901234", "1e5", "3/4", "May 1968", "TRUE"]


@pytest.mark.parametrize("name", ["t.csv", "t.tsv", "t.xlsx", "t.csv.gz"])
def test_what_is_written_is_read_back(tmp_path, name):
    texts = [*RISKY, "'=x", "'Abd", 'a "b", c;\td\ne', "Толстой"]
    write_table(tmp_path / name, ["id", "text"], enumerate(texts))
    rows = read_table(tmp_path / name, ["id", "text"])
    assert [(row.number, row["id"], row["text"]) for row in rows] == [(n + 2, str(n), t) for n, t in enumerate(texts)]


def test_risky_text_is_guarded_and_numbers_are_not(tmp_path):
    write_table(tmp_path / "t.csv", ["text", "n"], [{"text": text, "n": -5} for text in RISKY])
    head, *lines = (tmp_path / "t.csv").read_text("utf-8").splitlines()
    assert head == "\ufefftext,n"
    assert lines == [f"'{text},-5" for text in RISKY]


@given(st.text("'=-01e. may", max_size=8))
def test_guarding_loses_nothing(text):
    assert restore(protect(text)) == text


@pytest.mark.parametrize(
    "content",
    [
        "ID;Full Name\r\n7;Brontë\r\n".encode("cp1252"),
        "id\tfull_name\n7\tBrontë".encode("utf-16"),
        "id,full_name\n7,Brontë".encode("utf-16-be"),
        'sep=;\rA title, "of sorts"\r\rfull name;x;id;\rBrontë;;7;\r;;;\r'.encode(),
        'id, full_name\n"7" , "Brontë"\nid, full_name\n'.encode(),
        gzip.compress("id,full_name\n7,Brontë\n".encode(), mtime=0),
    ],
)
def test_a_table_is_read_however_it_was_saved(tmp_path, content):
    (tmp_path / "t.csv").write_bytes(content)
    assert [(row["id"], row["full_name"]) for row in read_table(tmp_path / "t.csv", ["id", "full_name"])] == [
        ("7", "Brontë")
    ]


def test_the_table_is_found_among_worksheets(tmp_path):
    workbook = openpyxl.Workbook()
    workbook.active.append(["Read me first"])
    sheet = workbook.create_sheet("Data")
    for row in (["Title"], [], ["id", "name"], [7.0, "x"]):
        sheet.append(row)
    workbook.save(tmp_path / "t.xlsx")
    assert [(row.number, row["id"]) for row in read_table(tmp_path / "t.xlsx", ["id"])] == [(4, "7")]
    workbook.copy_worksheet(sheet)
    workbook.save(tmp_path / "t.xlsx")
    with pytest.raises(InputError, match="both hold"):
        read_table(tmp_path / "t.xlsx", ["id"])


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"", "no column called id or name"),
        (b"id,title\n1,2", "no column called name"),
        (b'id,name\n1,"cut\n2,b\n', "row 2: a quotation mark is never closed"),
        (b"id,name\n1,Smith, John\n", "row 2: there are more cells"),
        (b"id,name,Name\n", "two columns are called name"),
        (b"PK\x03\x04 broken", "damaged"),
        (b"\xd0\xcf\x11\xe0", "old .xls"),
        (b"id,name\n" + b"1,2\n" * 300, "at most"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_bad_table_is_refused_with_its_place(tmp_path, monkeypatch, content, message):
    monkeypatch.setattr(grids, "MAX_BYTES", 1000)
    (tmp_path / "t.csv").write_bytes(content)
    with pytest.raises(InputError, match=message):
        read_table(tmp_path / "t.csv", ["id", "name"])
