import io
import os
import threading
from pathlib import Path

import pytest

from clustering.errors import InputError
from reconcile.read.inputs import find_inputs


def test_a_folder_gives_its_rdf_and_marc_in_order_and_once(tmp_path):
    wanted = ["a.TTL", "b/c.rdf.xz", "b/d.mrc"]
    for name in [*wanted, ".e.ttl", ".bf-reconcile/f.nt", "a.enriched.ttl", "a.review.csv"]:
        Path("in", name).parent.mkdir(parents=True, exist_ok=True)
        Path("in", name).touch()
    Path("in/b/loop").symlink_to(tmp_path / "in")
    found = find_inputs(["in", tmp_path / "in/a.TTL", "in/a.enriched.ttl"], tmp_path)
    assert [file.name for file in found] == [f"in/{name}" for name in [*wanted, "a.enriched.ttl"]]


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
