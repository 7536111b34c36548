"""LC's file of external links. The samples are synthetic, after published descriptions of it."""

from pathlib import Path
from zipfile import ZIP_DEFLATED, ZipFile

import pytest

from clustering.records import Identifier
from tests.sources.index.samples import MADS, agent, indexed, lc, lc_uri, lccn, mads_line, read, write

ITEM = "http://www.wikidata.org/entity/Q"


def link(token, relation, target):
    return f"<{lc_uri(token)}> <{MADS}has{relation}ExternalAuthority> <{target}> .\n"


LINKS = "".join(
    [
        link(lccn(1), "Close", f"{ITEM}901"),
        f'<{ITEM}901> <{MADS}authoritativeLabel> "Ada Quill" .\n',
        link(lccn(2), "Close", f"{ITEM}902"),
        link(lccn(2), "Broader", f"{ITEM}903"),
        link(lccn(2), "Exact", f"http://viaf.org/viaf/sourceID/LC%7C{lccn(2)}"),
        link(lccn(3), "Close", f"{ITEM}902"),
        link("sh99990001", "Close", f"{ITEM}904"),
        link(lccn(1), "Exact", "http://viaf.org/viaf/901"),
    ]
)


def zipped(text):
    with ZipFile("externallinks.nt.zip", "w", ZIP_DEFLATED) as archive:
        archive.writestr("external_links.nt", text)
    return Path("externallinks.nt.zip").read_bytes()


@pytest.mark.parametrize("form", [zipped, str, lambda text: text.replace("\n", "\r")])
def test_a_name_gains_only_the_identifiers_that_are_its_own(form):
    with indexed(mads_line(1, "Quill, Ada") + mads_line(2, "Reed, Bo"), form(LINKS)) as source:
        ada, bo = source.search([agent("Quill, Ada"), agent("Reed, Bo")])
    assert [each.record.identifiers for each in ada.candidates + bo.candidates] == [
        (lc(1), Identifier("viaf", "901"), Identifier("wikidata", "Q901")),
        (lc(2),),
    ]
    assert ada.file_size == 2


def test_a_cut_line_is_placed_and_a_cut_archive_refused(cli):
    _, authorities, skipped = read(write(zipped(LINKS[:-20])))
    assert (len(authorities), [each.place for each in skipped]) == (1, ["line 8"])
    run = cli("index", "build", write(zipped(LINKS)[:-40], "cut.zip"))
    assert run.code == 1 and "cut.zip: the archive is damaged or cut short" in run.err
