import io
import json
import os
import threading
from pathlib import Path

import pytest

from clustering.errors import InputError
from reconcile.read.inputs import find_inputs
from tests.marc_records import UNIMARC, record, save


def test_a_folder_gives_its_rdf_and_marc_in_order_and_once(tmp_path):
    wanted = ["a.TTL", "b/c.rdf.xz", "b/d.mrc"]
    for name in [*wanted, ".e.ttl", ".bf-reconcile/f.nt", "a.enriched.ttl", "a.review.csv"]:
        Path("in", name).parent.mkdir(parents=True, exist_ok=True)
        Path("in", name).touch()
    Path("in/b/loop").symlink_to(tmp_path / "in")
    found = find_inputs(["in", tmp_path / "in/a.TTL", "in/a.enriched.ttl"], tmp_path)
    assert [file.name for file in found] == [f"in/{name}" for name in [*wanted, "a.enriched.ttl"]]


def test_marc_in_a_folder_is_known_by_its_content_and_the_rest_is_named(cli):
    Path("in/.old").mkdir(parents=True)
    names = {"export.dat": ".mrc", "BIBEXPORT": ".mrc", "weekly.txt": ".mrk", "export.dat.bak": ".mrc"}
    for number, (name, form) in enumerate(names.items()):
        save("a" + form, [record(f"001  {number}", "200  1 $aMarées", leader=UNIMARC)]).rename(f"in/{name}")
    Path("in/README").write_text("Exported on Monday.")
    Path("in/.DS_Store").touch()
    summary = json.loads(cli("enrich", "in", "--offline", "--json", "-o", "out.nt").out)
    assert summary["inputs"] == ["in/BIBEXPORT", "in/export.dat", "in/weekly.txt"]
    assert summary["warnings"] == ["in: passed over .old, README, export.dat.bak. To read such a file, name it."]


def test_standard_input_is_copied_once(tmp_path, monkeypatch):
    monkeypatch.setattr("sys.stdin", io.TextIOWrapper(io.BytesIO(b"piped")))
    assert [(file.name, file.path.read_bytes()) for file in find_inputs(["-", "-"], tmp_path)] == [("-", b"piped")]


def test_a_named_pipe_is_copied(tmp_path):
    os.mkfifo("pipe")
    threading.Thread(target=Path("pipe").write_bytes, args=[b"piped"], daemon=True).start()
    (file,) = find_inputs(["pipe"], tmp_path / "scratch")
    assert file.path.read_bytes() == file.path.read_bytes() == b"piped"


@pytest.mark.parametrize(("path", "message"), [("absent.ttl", "absent.ttl: there is no such"), (".", "holds no file")])
def test_a_path_that_gives_nothing_is_refused(path, message, tmp_path):
    with pytest.raises(InputError, match=message):
        find_inputs([path], tmp_path)
