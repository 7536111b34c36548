"""Small files are read several at a time, and each keeps its own records, warnings and errors."""

from pathlib import Path

import pytest

from reconcile.read import marc_files
from tests.marc_records import UNIMARC, book, needs_converter, record, save, table
from tests.reconcile.records import PREFIXES

COUNT = 12
NAMES = ["Quill, Ada", "Okonedo, Bertram", "Lindqvist, Maja"]
NO_BOOK = record("001  9", "200  1 $aA holdings record", leader=UNIMARC.replace("nam", "num"))


@pytest.fixture(autouse=True)
def several_packs(monkeypatch):
    monkeypatch.setenv("SOURCE_DATE_EPOCH", "1700000000")
    monkeypatch.setattr(marc_files, "FEW_RECORDS", 6)
    monkeypatch.setattr("reconcile.read.stage._BYTES_FOR_EACH_CALL", 3_000)
    Path("in").mkdir()


def unimarc(number):
    name = NAMES[number % 3].replace(", ", "$b")
    return record(f"001  {number}", f"200  1 $aMarsh year {number}", f"700   1$a{name}$f1931-2004", leader=UNIMARC)


def marc21(number):
    return book(number, f"Marsh year {number}", author=f"{NAMES[number % 3]},$d1931-2004.")


def turtle(number, title="Marsh year"):
    return f"""<http://example.org/{number}#Work> a bf:Work ; bf:title [ bf:mainTitle "{title} {number}" ] ;
        bf:contribution [ bf:agent <http://example.org/{number}#Agent> ] .
        <http://example.org/{number}#Agent> a bf:Person ; rdfs:label "{NAMES[number % 3]}, 1931-2004" .\n"""


def write(name, records):
    if name.endswith(".ttl"):
        Path(name).write_text(PREFIXES + "".join(records), "utf-8")
    else:
        save(name, records)


def one_in_each_file(make, suffix):
    for number in range(COUNT):
        write(f"in/{number:02}{suffix}", [make(number)])


@pytest.fixture
def enrich(cli):
    def run(source="in", name="out", jobs=1):
        outputs = "-o", f"{name}.nt", "--mapping", f"{name}.csv", "--workspace", name
        return cli("enrich", source, "--offline", "--jobs", jobs, *outputs)

    return run


def statements(name):
    """Return the lines of an output without those of blank nodes and of the run, which follow the files' content."""
    return sorted(
        line for line in Path(name).read_text("utf-8").splitlines() if "_:" not in line and "/run/" not in line
    )


@pytest.mark.parametrize(
    ("make", "suffix"), [(turtle, ".ttl"), (unimarc, ".mrc"), pytest.param(marc21, ".xml", marks=needs_converter)]
)
def test_a_file_for_each_record_gives_what_one_file_of_them_all_does(enrich, make, suffix):
    one_in_each_file(make, suffix)
    write(f"all{suffix}", [make(number) for number in range(COUNT)])
    assert enrich(name="many").code == enrich(f"all{suffix}", "one").code == 0
    assert statements("many.nt") == statements("one.nt") != []
    assert Path("many.nt").read_text("utf-8").count("\n") == Path("one.nt").read_text("utf-8").count("\n")


def test_each_warning_and_reject_names_its_own_file_whatever_the_jobs_and_on_a_second_run(enrich):
    one_in_each_file(unimarc, ".mrc")
    write("in/03.mrc", [unimarc(3), NO_BOOK])
    write("in/05.mrc", [unimarc(number) for number in range(50, 60)])
    write("in/07.mrc", [NO_BOOK, unimarc(7)])
    for number in range(20, 20 + COUNT):
        write(f"in/{number}.ttl", [turtle(number, "DvoÅ™Ã¡k" if number == 25 else "Marsh year")])
    for name, jobs in ("alone", 1), ("shared", 2), ("shared", 1):
        run = enrich(name=name, jobs=jobs)
        said = " ".join((run.out + run.err).replace("\\", "/").split())
        assert said.count("set aside") == 2 and said.count("wrong encoding") == 1
        assert all(
            words in said for words in ("in/03.mrc: 1 record set", "in/07.mrc: 1 record set", "in/25.ttl: 1 text")
        )
        rejects = [(Path(row["file"]).name, row["number"]) for row in table(f"{name}.rejects.csv")]
        assert rejects == [("03.mrc", "2"), ("07.mrc", "1")]
        assert Path(f"{name}.nt").read_bytes() == Path("alone.nt").read_bytes()


@pytest.mark.parametrize("jobs", [1, 2])
@pytest.mark.parametrize(
    ("make", "suffix", "bad"), [(turtle, ".ttl", '<a> bf:title "never closed'), (unimarc, ".mrc", NO_BOOK)]
)
def test_the_first_file_that_cannot_be_read_is_the_one_named(enrich, make, suffix, bad, jobs):
    one_in_each_file(make, suffix)
    for name in "04", "10":
        write(f"in/{name}{suffix}", [bad])
    run = enrich(jobs=jobs)
    assert run.code != 0 and f"04{suffix}" in run.err and f"10{suffix}" not in run.err
    assert not Path("out.nt").exists()


def test_only_a_changed_file_and_a_damaged_conversion_are_converted_again(enrich, monkeypatch):
    one_in_each_file(unimarc, ".mrc")
    write("in/03.mrc", [unimarc(3), NO_BOOK])
    enrich()
    converted, convert = [], marc_files.convert_file
    monkeypatch.setattr(
        marc_files,
        "convert_file",
        lambda path, *rest, **more: converted.append(path.name) or convert(path, *rest, **more),
    )
    write("in/08.mrc", [unimarc(80)])
    (rejects,) = Path("out/marc").glob("*.rejects.csv")
    rejects.write_bytes(b"")
    assert enrich().code == 0
    assert converted == ["03.mrc", "08.mrc"] and len(table("out.rejects.csv")) == 1
