"""Two national libraries, through two generations of the converter."""

import json
from pathlib import Path


def test_every_record_is_held_and_identifiers_outlast_a_new_member(consortium, shared):
    def build(*members):
        files = (json.dumps(str(shared / "samples/nine-libraries" / f"{member}.rdf.xz")) for member in members)
        listed = (f'[[members]]\nid = "{id}"\nfiles = {file}\n' for id, file in zip(members, files, strict=True))
        Path("catalogue.toml").write_text('base_uri = "https://id.example.org/"\nsources = []\n' + "".join(listed))
        return consortium.build()

    build("dnb")
    earlier = set(consortium.uris())
    catalogue = build("dnb", "nls")
    assert consortium.summary.records == {"dnb": 101, "nls": 243}
    assert catalogue.holdings.keys() <= set(consortium.uris())
    assert earlier <= {*consortium.uris(), *catalogue.redirects}
    assert len(earlier & set(consortium.uris())) >= 0.99 * len(earlier)
