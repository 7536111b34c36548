from contextlib import suppress
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from clustering.errors import InputError
from sources.config import load_config

FILE = Path("bf-reconcile.toml")
FULL = """
contact = "Bibliothèque <metadata@example.edu>"
sources = ["loc", "gnd"]
prefer = ["gnd"]

[services.loc]
interval = 1.5

[services.gnd]
url = "https://authorities.example.edu/reconcile"
types = { person = "DifferentiatedPerson" }
"""


@pytest.fixture(autouse=True)
def bare_environment(monkeypatch):
    for name in ("LOC_URL", "WIKIDATA_URL", "VIAF_URL", "ISNI_URL", "CONTACT"):
        monkeypatch.delenv(f"BF_RECONCILE_{name}", raising=False)


def paces(config):
    return {service.name: config.interval(service) for service in config.select(None)}


def test_defaults_are_the_four_services_at_their_published_paces(monkeypatch):
    assert paces(load_config()) == {"loc": 3, "wikidata": 6, "viaf": 25, "isni": 1}
    monkeypatch.setenv("BF_RECONCILE_CONTACT", "metadata@example.edu")
    assert paces(load_config())["wikidata"] == 0.35


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
def test_file_is_read_as_editors_save_it(encoding, newline):
    FILE.write_text(FULL.replace("prefer ", "prefer\N{NO-BREAK SPACE}"), encoding=encoding, newline=newline)
    config = load_config()
    assert (config.contact[:12], config.prefer, paces(config)) == ("Bibliothèque", ("gnd",), {"loc": 1.5, "gnd": 1})
    assert config.select(["https://authorities.example.edu/reconcile"])[0].types == {"person": "DifferentiatedPerson"}


def test_environment_overrides_the_file(monkeypatch):
    FILE.write_text('[services.viaf]\nurl = "https://mirror.example.edu"')
    monkeypatch.setenv("BF_RECONCILE_VIAF_URL", "http://127.0.0.1:8000")
    assert load_config().services["viaf"].url == "http://127.0.0.1:8000"
    monkeypatch.setenv("BF_RECONCILE_VIAF_URL", "viaf.org")
    with pytest.raises(InputError, match="BF_RECONCILE_VIAF_URL"):
        load_config()


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("contact = metadata@example.edu", "line 1"),
        ('contcat = "a"', "did you mean 'contact'"),
        ('sources = "loc"', "must be a list"),
        ('sources = ["vaif"]', "did you mean 'viaf'"),
        ('prefer = ["loc"]', "did you mean 'lc'"),
        ('timeout = "20"', "timeout: this must be a number"),
        ("[services.loc]\ninterval = -1", "services.loc.interval"),
        ("[services.wikidate]\ninterval = 1", "did you mean 'wikidata'"),
        ('[services.gnd]\nurl = "file:///authorities"', "needs a web address"),
        ("version = 2", "newer bf-reconcile"),
        pytest.param("a = " + "[" * 5000, "not valid TOML", id="deep"),
        pytest.param("#" * (2 << 20), "too large", id="large"),
    ],
)
def test_mistake_is_named_with_its_place(text, said):
    FILE.write_text(text)
    with pytest.raises(InputError, match=said) as error:
        load_config()
    assert str(error.value).startswith("bf-reconcile.toml")


def test_file_that_was_named_must_exist():
    with pytest.raises(InputError, match=r"ours\.toml"):
        load_config(Path("ours.toml"))


KEYS = [
    "contact",
    "sources",
    "prefer",
    "timeout",
    "version",
    "services",
    "services.a",
    "services.a.url",
    "services.loc",
]
VALUES = ["1", "nan", "true", '""', '"http://["', '"http://a:b"', "[]", "[1]", '["loc"]', "{}", "{url=1}", "2020-01-01"]


@given(st.dictionaries(st.sampled_from(KEYS), st.sampled_from(VALUES), max_size=3))
def test_any_settings_are_read_or_refused(values):
    FILE.write_text("\n".join(f"{key} = {value}" for key, value in values.items()))
    with suppress(InputError):
        assert all(pace >= 0 for pace in paces(load_config()).values())
