"""Builds a catalogue of all the files but the last, adds that one, and counts what became of the identifiers.

python -m benchmarks.catalogue FILE... [--keep DIR]
"""

import argparse
import json
import time
from pathlib import Path
from tempfile import TemporaryDirectory

from reconcile.catalogue import build_catalogue, open_catalogue


def timed_build(folder: Path, files: list[Path]) -> tuple[float, float]:
    """One member for each file. Returns CPU seconds and elapsed seconds."""
    members = (f'[[members]]\nid = "{file.name.split(".")[0]}"\nfiles = [{json.dumps(str(file))}]\n' for file in files)
    (folder / "catalogue.toml").write_text('base_uri = "https://id.example.org/"\nsources = []\n' + "".join(members))
    cpu, clock = time.process_time(), time.perf_counter()
    build_catalogue(folder, offline=True, jobs=1)
    return time.process_time() - cpu, time.perf_counter() - clock


def measure(folder: Path, files: list[Path]) -> None:
    times = {"first build": timed_build(folder, files[:-1])}
    times["nothing changed"] = timed_build(folder, files[:-1])
    earlier = {entity.uri for entity in open_catalogue(folder).run.resolution.entities}
    times[f"adding {files[-1].name}"] = timed_build(folder, files)
    catalogue = open_catalogue(folder)
    for name, (cpu, clock) in times.items():
        print(f"{name:28}{cpu:8.2f} CPU s{clock:8.2f} s{cpu / times['first build'][0]:8.1%} of the first")
    retired_uris = {
        "unchanged": earlier & {entity.uri for entity in catalogue.run.resolution.entities},
        "redirected": earlier & catalogue.redirects.keys(),
        "withdrawn": earlier & catalogue.withdrawn,
    }
    print(f"\n{len(catalogue.records):,} records; {len(earlier):,} identifiers before the last file")
    for fate, uris in retired_uris.items():
        print(f"{fate:28}{len(uris):8,}{len(uris) / len(earlier):9.2%}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("files", nargs="+", type=Path, metavar="FILE")
    parser.add_argument("--keep", type=Path, metavar="DIR", help="Build in this new folder, and leave it.")
    arguments = parser.parse_args()
    if len(arguments.files) < 2:
        parser.error("give two files or more")
    with TemporaryDirectory() as scratch:
        folder = arguments.keep or Path(scratch) / "catalogue"
        folder.mkdir(parents=True)
        measure(folder, [file.resolve() for file in arguments.files])


if __name__ == "__main__":
    main()
