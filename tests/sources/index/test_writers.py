"""Two commands on one index, a killed run, and a full disk."""

import resource
import signal
import subprocess
import sys
import threading
from contextlib import contextmanager
from pathlib import Path

import pytest

from sources.index.building import build_index
from sources.progress import Progress
from tests.sources.index.samples import labels_in, mads_line, write

KILLED_WHILE_SORTING = """
import os, sys
from reconcile.cli.main import main
from sources.index.writing import IndexWriter
IndexWriter.finish = lambda *arguments: os.kill(os.getpid(), 9)
main(sys.argv[1:])
"""


@pytest.fixture
def index():
    build_index([write(mads_line(1, "Quill, Ada"), "names")], Path("out/names.idx"))
    return Path("out/names.idx")


def beside_the_index():
    return [path.name for path in Path("out").iterdir() if path.suffix != ".lock"]


@pytest.mark.parametrize("by_link", [False, True])
def test_a_second_command_waits_and_both_keep_their_records(index, by_link):
    waiting, name = threading.Event(), Path("link.idx") if by_link else index
    Path("link.idx").symlink_to(index)

    class Second(Progress):
        def say(self, message):
            if "another command is writing it" in message:
                waiting.set()

    second = threading.Thread(target=build_index, args=([write(mads_line(3, "Sand, Cy"), "b")], name, Second(), name))

    class First(Progress):
        @contextmanager
        def step(self, description, total=None):
            if description.startswith("Sorting"):
                second.start()
                assert waiting.wait(60)
            yield lambda amount: None

    build_index([write(mads_line(2, "Reed, Bo"), "a")], index, First(), index)
    second.join()
    assert labels_in(index) == ["Quill, Ada", "Reed, Bo", "Sand, Cy"]


def test_the_next_command_clears_what_a_killed_one_left(index):
    arguments = ["index", "add", str(index), str(write(mads_line(2, "Reed, Bo"), "a"))]
    killed = subprocess.run([sys.executable, "-c", KILLED_WHILE_SORTING, *arguments], check=False)
    assert killed.returncode == -signal.SIGKILL and len(beside_the_index()) > 1
    assert labels_in(index) == ["Quill, Ada"]
    subprocess.run([sys.executable, "-m", "reconcile", *arguments], check=True)
    assert beside_the_index() == ["names.idx"]


@pytest.mark.parametrize("room", [1000, 100_000], ids=["while copying", "while indexing"])
def test_a_full_disk_is_said_plainly_and_the_index_stays(index, room):
    many = write("".join(mads_line(number, f"Reed, Bo, {number}-") for number in range(1000, 2000)), "many")
    run = subprocess.run(
        [sys.executable, "-m", "reconcile", "index", "add", index, many, "--quiet"],
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (room, room)),
        capture_output=True,
        text=True,
        check=False,
    )
    assert run.returncode == 1 and run.stderr.startswith(f"Error: {index}: ") and "space" in run.stderr
    assert (labels_in(index), beside_the_index()) == (["Quill, Ada"], ["names.idx"])
