"""Labels, roles and series of records that have no punctuation and many local subfields."""

import re
from contextlib import closing
from pathlib import Path

from reconcile.web.portal import Portal
from reconcile.web.served import ServedFolder
from tests.marc_records import needs_converter, save
from tests.reconcile.web.reading_room import book
from tests.reconcile.web.serving import client_of


@needs_converter
def test_pages_show_no_codes_marks_or_sort_numbers(cli):
    fields = (
        "100  1 $aLindqvist, Ebba",
        "245  10$a\x98Die\x9c Schleuse",
        "700  1 $aAmsel, Traudl$4trl$4http://rdaregistry.info/Elements/e/object/P20037",
        "700  12$aLindqvist, Ebba$tSlussen$gdt",
        "830   0$aHafen-Taschenbuch$v75$93975",
    )
    assert cli("enrich", save("a.mrc", [book("1", 1980, "ger", *fields)]), "--offline", "--jobs", 1).code == 0
    with closing(Portal(ServedFolder(Path.cwd()))) as portal:
        client, index = client_of(portal), portal.snapshot.index
        addresses = ["/?q=schleuse", "/series?title=Hafen-Taschenbuch", *map(index.href, range(len(index.entities)))]
        shown = " ".join(client.get(address).text for address in addresses)
        assert not re.search("[\x98\x9c]|p20037|3975|Slussen dt", shown)
        assert "Slussen (dt)" in shown and "translator" in shown
        assert client.get("/api/search?q=schleuse").json()["results"][0]["title"] == "Die Schleuse"
