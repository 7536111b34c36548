"""`index build`, `add` and `info`, and `--authorities` with a file that is no index yet."""

import gzip
import os
import sqlite3
import subprocess
import sys
from contextlib import closing, contextmanager
from pathlib import Path

import pytest

from sources.index import IndexSource, open_authorities
from sources.index.building import build_index
from sources.progress import Progress
from tests.marc_records import save
from tests.sources.index import samples
from tests.sources.index.samples import agent, candidates, labels_in, lc, lc_uri, lccn, mads_line, marc_authority, write

NAMES = mads_line(1, "Quill, Ada", variants=["Feather, Ada"]) + mads_line(2, "Reed, Bo")


@pytest.fixture
def index():
    build_index([write(NAMES, "names")], Path("names.idx"))
    return Path("names.idx")


def change(index, statement):
    with closing(sqlite3.connect(index)) as db, db:
        db.execute(statement)


def test_build_and_info_give_sources_counts_and_dates(cli):
    os.utime(write(NAMES, "names"), (0, 86400))
    built = cli("index", "build", "names", write(samples.VIAF_LINKS, "links"), "-o", "all.idx")
    info = cli("index", "info", "all.idx").out
    assert built.out == info + "Next: bf-reconcile enrich graph.ttl --authorities all.idx\n"
    for fact in ("4 records", "2  LC: person", "2  VIAF: identifiers only", "names (JSON-LD lines, dated 1970-01-02)"):
        assert fact in info


def test_bad_records_are_counted_placed_and_skipped(cli):
    run = cli("index", "build", write(NAMES + "{oops\n" * 23 + mads_line(3, "Sand, Cy"), "names"))
    assert run.code == 0
    assert "names, line 3: skipped" in run.err and "skipped 3 more" in run.err
    assert "3 read, 23 skipped" in run.out


def test_several_processes_build_the_same_index(cli):
    write("".join(mads_line(n, f"Reed, Bo, {n}-", cites=[f"Saltmarsh {'x' * 9000}"]) for n in range(1700, 1950)), "big")
    tables = []
    for jobs in (1, 2):
        assert cli("index", "build", "big", "-o", f"{jobs}.idx", "--jobs", jobs).code == 0
        with closing(sqlite3.connect(f"{jobs}.idx")) as db:
            tables.append([db.execute(f"SELECT * FROM {name}").fetchall() for name in ("records", "keys")])
    assert tables[0] == tables[1]
    with closing(IndexSource(Path("2.idx"))) as source:
        assert source.fetch([lc(1949)])[0].candidates[0].label == "Reed, Bo, 1949-"


def test_a_newer_file_replaces_and_deprecates(cli, index):
    newer = mads_line(1, "Quill, Ada, 1901-") + mads_line(
        2, "Reed, Bo", "DeprecatedAuthority", useInstead=lc_uri(lccn(1))
    )
    assert "1  LC: agent, deprecated" in cli("index", "add", index, write(newer, "newer")).out
    with closing(IndexSource(index)) as source:
        assert candidates(source, agent("Quill, Ada")) == ["Quill, Ada, 1901-"]
        assert candidates(source, agent("Feather, Ada")) == []
        [cancelled] = source.fetch([lc(2)])[0].candidates
        assert (cancelled.deprecated, cancelled.successor) == (True, lc(1))


def test_a_cancelled_number_leads_to_its_successor_unless_it_was_split(index):
    taken = {3: (2, 9), 4: (9,)}
    records = [
        marc_authority(lccn(successor), *(f"010    $z{lccn(old)}" for old in olds), f"100  1 $aHeir {successor}")
        for successor, olds in taken.items()
    ]
    build_index([save("week.mrc", records)], index, base=index)
    with closing(IndexSource(index)) as source:
        merged, split = source.fetch([lc(2), lc(9)])
    assert [each.successor for each in merged.candidates] == [lc(3)]
    assert [(each.successor, each.choices) for each in split.candidates] == [(None, (lc(3), lc(4)))]


@pytest.mark.parametrize("moment", ["Copying", "Indexing", "Sorting", "Filing"])
def test_an_interrupted_build_leaves_the_old_index_whole(index, moment):
    class Interrupting(Progress):
        @contextmanager
        def step(self, description, total=None):
            yield lambda amount: None
            if description.startswith(moment):
                raise KeyboardInterrupt

    before = index.read_bytes()
    with pytest.raises(KeyboardInterrupt):
        build_index([write(mads_line(3, "Sand, Cy"), "newer")], index, Interrupting(), base=index)
    assert index.read_bytes() == before
    assert sorted(path.name for path in Path().iterdir() if path.suffix != ".lock") == ["names", "names.idx", "newer"]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"", "the file is empty"),
        (b"Dear colleague,\nhere are the names.\n", "found neither authority records nor a header row"),
        (b"\x89PNG\r\n\x1a\n" + bytes(range(256)), "bad"),
        (gzip.compress(NAMES.encode() * 500)[:-20], "cut short"),
        (b"<urn:a> <urn:b> <urn:c> .", "holds no authority record"),
        (NAMES.encode()[:80] + b"\n", "line 1"),
    ],
    ids=["empty", "letter", "picture", "cut archive", "other RDF", "cut record"],
)
def test_a_useless_file_is_refused_and_changes_nothing(cli, index, content, message):
    before = index.read_bytes()
    run = cli("index", "build", write(content, "bad"), "-o", index)
    assert run.code == 1 and "Error: bad" in run.err and message in run.err
    assert index.read_bytes() == before


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["build", "absent"], "no such file"),
        (["build", "names.idx"], "an index already"),
        (["build", "names.idx", "-o", "names"], "not an index, so it is left alone"),
        (["add", "names", "names.idx"], "not an index"),
        (["add", "absent.idx", "names"], "cannot be read"),
        (["info", "names"], "not an index"),
    ],
)
def test_mixed_up_arguments_are_explained(cli, index, arguments, message):
    run = cli("index", *arguments)
    assert run.code == 1 and message in run.err
    assert Path("names").read_text() == NAMES


def test_a_newer_format_is_refused(cli, index):
    change(index, "PRAGMA user_version = 99")
    assert "a newer release made this index" in cli("index", "info", index).err


def test_a_cut_index_is_called_damaged(cli, index):
    write(index.read_bytes()[:5000], index)
    assert "the index is damaged" in cli("index", "info", index).err


def test_keys_of_another_release_are_made_again(cli, index):
    change(index, "UPDATE settings SET value = 0 WHERE name = 'keys_version'")
    change(index, "DELETE FROM keys")
    with closing(open_authorities(index, Path("workspace"))) as source:
        assert candidates(source, agent("Reed, Bo")) == ["Reed, Bo"]
    assert "Renew them" in cli("index", "info", index).out
    assert "Renew them" not in cli("index", "add", index).out
    assert labels_in(index) == ["Quill, Ada", "Reed, Bo"]


def test_a_plain_file_is_indexed_once_for_each_content():
    def opened(content):
        with closing(open_authorities(write(content), Path("workspace"))) as source:
            return source.store.path, source.store.path.stat().st_ino

    assert opened(NAMES) == opened(NAMES) != opened(samples.TABLE)


def test_a_small_file_needs_no_heavy_library(examples):
    script = (
        "import sys, pathlib, sources.index as index;"
        "index.open_authorities(pathlib.Path(sys.argv[1]), pathlib.Path());"
        "print(*{'pandas', 'rdflib', 'requests', 'openpyxl', 'numpy'} & sys.modules.keys())"
    )
    assert subprocess.check_output([sys.executable, "-c", script, examples / "authorities.ttl"]).strip() == b""


@pytest.mark.parametrize(
    "content",
    [
        "uri,label\nurn:x:1,Dvořák\n",
        '<urn:x:1> <http://www.w3.org/2004/02/skos/core#prefLabel> "Dvořák" .\n',
        "=LDR  00000nz  a2200000n  4500\n=001  1\n=100  0\\$aDvořák\n",
    ],
)
def test_encoding_applies_to_a_library_s_own_files(cli, content):
    assert cli("index", "build", write(content.encode("cp852")), "--encoding", "cp852").code == 0
    assert labels_in("authorities.idx") == ["Dvořák"]


def test_a_guessed_encoding_is_named(cli):
    text = "=LDR  00000nz  a2200000n  4500\n=001  1\n=100  1\\$aLacombe, Aurèle Hélène\n"
    assert "--encoding" in cli("index", "build", write(text.encode("cp1252"))).err
