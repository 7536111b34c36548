"""A full disk gets a plain message from every writer, and what a killed run left is cleared by the next."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

from sources.files.atomic import scratch_folder
from tests.marc_records import UNIMARC, record, save

pytestmark = pytest.mark.skipif(os.name != "posix", reason="needs a limit on the size of files, and process numbers")


def run_with_room_for(size, *arguments):
    script = f"""import resource, sys; from reconcile.cli.main import main
resource.setrlimit(resource.RLIMIT_FSIZE, ({size}, {size})); main(sys.argv[1:])"""
    return subprocess.run([sys.executable, "-Bc", script, *arguments], capture_output=True, text=True, check=False)


@pytest.mark.parametrize(
    "arguments",
    [
        "review export --audit 20 -o out.xlsx",
        "review export --audit 20 -o out.csv",
        "convert records.mrk -o out.rdf",
        "enrich records.mrk --offline -o out.ttl",
    ],
)
def test_a_full_disk_gets_a_plain_message(cli, examples, arguments):
    save("records.mrk", [record(f"001  {number}", "200  1 $aMarées", leader=UNIMARC) for number in range(9)])
    cli("enrich", examples / "graph.ttl", "--offline", "-o", "first.nt")
    run = run_with_room_for(1000, *arguments.split())
    message = run.stderr.splitlines()[-1]
    assert (run.returncode, "Traceback" in run.stderr, "free space" in message) == (1, False, True)
    assert ".draft" not in message and "None" not in message
    assert not [*Path().glob("out.*"), *Path().glob(".draft-*")]


def test_the_scratch_folder_of_a_dead_run_is_cleared():
    script = "import pathlib, sources.files.atomic as a; (a.make_scratch_folder(pathlib.Path()) / 'graph').touch()"
    subprocess.run([sys.executable, "-c", script], check=True)
    assert len(list(Path().iterdir())) == 1
    with scratch_folder(Path()) as folder:
        assert list(Path.cwd().iterdir()) == [folder]
    assert not list(Path().iterdir())
