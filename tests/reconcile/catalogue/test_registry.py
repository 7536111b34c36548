"""The registry outlives workspaces, crashes and releases."""

import gzip
import multiprocessing
import os
import shutil
import signal
from importlib import import_module
from pathlib import Path
from types import SimpleNamespace

import pytest

from clustering.errors import InputError, ReconcileError
from reconcile.catalogue import build_catalogue, open_catalogue
from reconcile.catalogue.folder import CatalogueFolder
from reconcile.catalogue.registry import read_registry

REGISTRY = Path("registry/identifiers.jsonl.gz")
MELVILLE, SAND = "Melville, Herman, 1819-1891", "Sand, George, 1804-1876"


@pytest.fixture
def built(consortium):
    consortium.add_file("north/1.ttl", consortium.record("1", MELVILLE, "Typee"))
    consortium.build()
    return consortium


def install(text):
    REGISTRY.parent.mkdir(exist_ok=True)
    REGISTRY.write_bytes(gzip.compress(text))


def test_a_registry_of_the_first_format_still_gives_its_identifiers(consortium):
    """The fixture is a released format: never rewrite it."""
    install((Path(__file__).parent / "registry-1.jsonl").read_bytes())
    consortium.add_file(
        "north/1.ttl", consortium.record("1", MELVILLE, "Typee"), consortium.record("2", SAND, "Indiana")
    )
    catalogue = consortium.build()
    base = catalogue.base_uri
    labels = MELVILLE, f"{MELVILLE}. Typee", "Typee", SAND
    assert [consortium.uris(label) for label in labels] == [
        [base + id] for id in ("agent/7", "work/8", "instance/9", "agent/12")
    ]
    assert catalogue.redirects == {f"{base}agent/11": f"{base}agent/7"}
    assert catalogue.withdrawn == {f"{base}work/13"}
    assert consortium.uris("Indiana") == [f"{base}instance/15"]
    assert [row["change"] for row in consortium.table("registry/changes-0003.csv")] == ["merged", "withdrawn"]


def test_a_catalogue_of_the_first_release_is_built_again_with_the_same_identifiers(example):
    """The first release wrote these files for `examples/catalogue`: never rewrite them."""
    released = Path(__file__).parent / "version-1"
    REGISTRY.parent.mkdir()
    shutil.copy(released / REGISTRY.name, REGISTRY)
    before = read_registry(REGISTRY)
    shutil.copytree(released, CatalogueFolder(Path()).build(before.header.token))
    with pytest.raises(InputError, match="another release's"):
        open_catalogue("catalogue.toml")

    assert example.build().build == 2
    assert not example.summary.up_to_date and not any(example.summary.changes.values())
    assert read_registry(REGISTRY).entries == before.entries


def test_a_build_by_another_version_of_the_program_is_not_up_to_date(built, monkeypatch):
    program = Path("program")
    program.mkdir()
    monkeypatch.setattr("reconcile.catalogue.freshness.clustering", SimpleNamespace(__path__=[program]))
    built.build()
    built.build()
    assert built.summary.up_to_date
    (program / "new_rule.py").touch()
    built.build()
    assert not built.summary.up_to_date


def test_identifiers_survive_the_loss_of_the_workspace(built):
    earlier = built.uris()
    shutil.rmtree(".bf-reconcile")
    with pytest.raises(InputError, match="No identifier is lost"):
        open_catalogue("catalogue.toml")
    built.add_file("east/1.ttl", built.record("1", SAND, "Indiana"))
    built.build()
    assert set(earlier) < set(built.uris()) and built.uris(MELVILLE) == earlier[:1]


@pytest.mark.parametrize("name", ["quads.parquet", "mentions/rows.msgpack"])
def test_a_damaged_build_is_refused_and_made_again(built, name):
    uris, statements = built.uris(), built.quads().count("\n")
    for path in built.catalogue.quads.parent / name, *Path(".bf-reconcile/members").glob("*.parquet"):
        path.write_bytes(path.read_bytes()[: path.stat().st_size // 2])
    with pytest.raises(InputError, match="damaged"):
        open_catalogue("catalogue.toml")
    built.build()
    assert (built.uris(), built.quads().count("\n")) == (uris, statements)


def test_a_build_is_not_up_to_date_if_a_power_cut_emptied_a_members_table(built):
    table = built.catalogue.run.quads[0]
    table.write_bytes(b"")
    built.build()
    assert not built.summary.up_to_date and table.stat().st_size


def test_nothing_is_built_or_written_when_nothing_has_changed(built):
    files = {path: path.stat().st_mtime_ns for path in Path().rglob("*") if path.is_file() and path.name != ".lock"}
    built.build()
    assert built.summary.up_to_date and files == {path: path.stat().st_mtime_ns for path in files}
    earlier = built.quads().count("\n"), built.uris()
    assert built.build(force=True).build == 2
    assert (built.quads().count("\n"), built.uris()) == earlier and not any(built.summary.changes.values())


def test_a_second_build_at_the_same_time_is_refused(built):
    with (
        CatalogueFolder(Path()).locked(),
        pytest.raises(ReconcileError, match="another build of this catalogue is running"),
    ):
        built.build()


def test_a_missing_damaged_or_newer_registry_and_a_new_base_are_refused(built):
    whole = REGISTRY.read_bytes()
    for content, complaint in [
        (whole[:-10], "damaged"),
        (b"", "damaged"),
        (b"not gzip", "damaged"),
        (gzip.compress(b'{"version": 99, "other": "shape"}\n'), "a newer bf-reconcile"),
        (gzip.compress(gzip.decompress(whole).replace(b"id.example", b"old.example")), "Change it back"),
    ]:
        REGISTRY.write_bytes(content)
        with pytest.raises(InputError, match=complaint):
            built.build(force=True)
        assert REGISTRY.read_bytes() == content
    shutil.rmtree("registry")
    with pytest.raises(InputError, match="the registry is missing"):
        built.build()


def test_a_registry_from_an_old_backup_reuses_no_number(built):
    backup = REGISTRY.read_bytes()
    built.add_file("north/2.ttl", built.record("2", SAND, "Indiana"))
    built.build()
    issued = set(built.uris())
    REGISTRY.write_bytes(backup)
    built.add_file("north/2.ttl", built.record("3", "Undset, Sigrid", "Jenny"))
    assert built.build().build == 3
    assert len(issued & set(built.uris())) == 3 and built.uris("Undset, Sigrid")[0] not in issued


def build_until_killed(folder, owner, function, target):
    """In a process of its own, which kills itself at the given call and so cleans up nothing."""
    os.chdir(folder)
    owner = Path if owner == "Path" else import_module(owner)
    original = getattr(owner, function)

    def fatal(*arguments, **more):
        if not target or arguments[-1].name == target:
            os.kill(os.getpid(), signal.SIGKILL)
        return original(*arguments, **more)

    setattr(owner, function, fatal)
    build_catalogue("catalogue.toml", offline=True, jobs=1)


def kill_at(*call):
    # Forking from a server that has made the imports is quick, and no thread of this process is copied.
    context = multiprocessing.get_context("forkserver")
    context.set_forkserver_preload(["reconcile.catalogue", "pandas", "pytest", "hypothesis"])
    process = context.Process(target=build_until_killed, args=(Path.cwd(), *call))
    process.start()
    process.join()
    assert process.exitcode == -signal.SIGKILL


@pytest.mark.skipif(os.name != "posix", reason="needs SIGKILL")
def test_a_build_killed_at_any_stage_leaves_the_previous_catalogue_whole(built, cli):
    before, registry, quads = built.catalogue, REGISTRY.read_bytes(), built.quads()
    built.add_file("north/2.ttl", built.record("2", SAND, "Indiana"))
    for call in [
        ("reconcile.catalogue.building", "load_members", ""),
        ("reconcile.catalogue.id_assigner", "find_entity_uses", ""),
        ("reconcile.catalogue.building", "find_holdings", ""),
        ("reconcile.catalogue.building", "store_quads", ""),
        ("reconcile.catalogue.building", "write_change_list", ""),
        ("Path", "replace", REGISTRY.name),
    ]:
        kill_at(*call)
        assert (open_catalogue("catalogue.toml"), REGISTRY.read_bytes(), built.quads()) == (before, registry, quads)
        assert cli("review", "export", "-o", "asked.csv").code == 0

    # Once the registry is in place the new build stands, and the next one supplies its change list.
    kill_at("Path", "replace", "changes-0002.csv")
    after = open_catalogue("catalogue.toml")
    assert len(after.records) == 2 and "Indiana" in after.graph.read_text(encoding="utf-8")
    assert built.build().run.resolution.entities == after.run.resolution.entities
    assert [row["change"] for row in built.table("registry/changes-0002.csv")] == ["new"] * 3
    assert not list(REGISTRY.parent.glob(".draft-*"))
