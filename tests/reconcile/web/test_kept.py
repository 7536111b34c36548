"""The search index and the SPARQL store are made once for each run."""

import shutil
from contextlib import closing
from pathlib import Path

import pytest

from clustering.errors import OutputError
from reconcile.web.kept import PARTS, KeptFiles
from reconcile.web.portal import Portal
from reconcile.web.served import ServedFolder
from tests.reconcile.web.serving import client_of, uri_of

TOML = Path("example/catalogue.toml")


@pytest.fixture
def build(cli, examples):
    shutil.copytree(examples / "catalogue", "example", ignore=shutil.ignore_patterns(".*", "registry", "*.csv"))

    def run(*flags):
        assert cli("catalogue", "build", TOML, "--offline", *flags).code == 0
        return ServedFolder(TOML.parent, TOML).load().kept

    return run


def answers():
    with closing(Portal(ServedFolder(TOML.parent, TOML))) as portal:
        client = client_of(portal)
        reply = client.get("/sparql", params={"query": "ASK { ?s a bf:Person }"}, headers={"Accept": "text/csv"})
        return "/agent/" in uri_of(client, "jules verne") and reply.text == "true"


def written(kept):
    return {path: path.stat().st_mtime_ns for part in PARTS for path in (kept.folder / part).iterdir()}


def test_a_build_makes_them_and_no_start_makes_them_again(build):
    before = written(kept := build())
    assert answers() and answers() and written(kept) == before


def test_serve_makes_what_is_missing_or_damaged_and_drops_an_older_builds(build):
    older, kept = build(), build("--force", "--no-portal")
    assert older.folder.exists() and not kept.folder.exists()
    assert answers() and not older.folder.exists()
    (kept.folder / "search/words.sqlite").write_text("damaged")
    next((kept.folder / "store").glob("*.sst")).unlink()
    assert answers() and all(map(kept.has, PARTS))


def test_a_part_that_cannot_be_written_is_explained_and_leaves_nothing(tmp_path):
    def make(folder):
        (folder / "half").touch()
        raise OSError(28, "No space left on device")

    with pytest.raises(OutputError, match="free space"):
        KeptFiles(tmp_path).ensure("search", make)
    assert not list(tmp_path.glob("*/half"))
