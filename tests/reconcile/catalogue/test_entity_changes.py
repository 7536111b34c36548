"""The change list tells members of an entity's new label or authority."""

from pathlib import Path

from reconcile.catalogue.entity_changes import entity_changes
from reconcile.catalogue.folder import write_change_list
from reconcile.catalogue.registry import Registry, RegistryEntry, RegistryHeader, read_registry, write_registry
from tests.marc_records import table

NAMES = "http://id.loc.gov/authorities/names/"


def entries(*states):
    return [
        RegistryEntry(f"agent/{number}", "agent", label, 1, ended=0 if label else 2, authority=authority)
        for number, (label, authority) in enumerate(states, 1)
    ]


def test_each_change_gives_the_old_value_and_the_new():
    before = entries(("Quill", ""), ("Reed", "lc n2"), ("Sand", "lc n3"), ("Same", "lc n4"), ("Gone", "lc n5"))
    after = entries(
        ("Quill, 1901-", "lc n1"), ("Reed", ""), ("Sand", "local 7"), ("Same", "lc n4"), ("", ""), ("New", "lc n6")
    )
    registry = Registry(RegistryHeader("urn:x:"), after, list(entity_changes(before, after)))
    write_registry(registry, Path("registry.jsonl.gz"))
    write_change_list(read_registry(Path("registry.jsonl.gz")), Path("changes.csv"))
    columns = "change", "label", "old_label", "authority", "old_authority"
    assert [tuple(map(row.get, columns)) for row in table("changes.csv")] == [
        ("linked", "Quill, 1901-", "", f"{NAMES}n1", ""),
        ("relabelled", "Quill, 1901-", "Quill", f"{NAMES}n1", ""),
        ("relinked", "Sand", "", "(local)7", f"{NAMES}n3"),
        ("unlinked", "Reed", "", "", f"{NAMES}n2"),
    ]
