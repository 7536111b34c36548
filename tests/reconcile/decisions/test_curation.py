"""Decisions about a catalogue do what they say, or say why not, and can all be taken back."""

import shutil
from contextlib import chdir, suppress
from pathlib import Path
from tempfile import mkdtemp

import pytest
from hypothesis import settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, initialize, precondition, rule, run_state_machine_as_test

from clustering.errors import UsageError
from clustering.records import Identifier
from reconcile.decisions.storage import ContradictionError, add, load_decisions, withdraw
from reconcile.review import edits
from tests.reconcile.review.sample_run import BY, FILE, LC1, LC2
from tests.reconcile.review.team_catalogue import BOOKS, QUILL_LCCN, Build, record, write_catalogue


@pytest.fixture
def first():
    write_catalogue()
    return Build()


@pytest.fixture
def decide(cli):
    def run(*arguments):
        result = cli("review", "decide", *arguments)
        assert result.code == 0, result.err
        return Build()

    return run


def test_a_work_joins_an_opus_leaves_it_and_the_opus_takes_a_label(first, decide):
    opus, original = first.work("french").opus, first.work("original").uri
    joined = decide("same", original, opus)
    assert (joined.work("original").uri, joined.work("original").opus) == (original, opus)
    parted = decide("split-opus", first.work("german").uri)
    assert [parted.work(name).opus for name in ("original", "french", "german")] == [opus, opus, ""]
    labelled = decide("label", opus, "Nocturne")
    assert [entity.uri for entity in labelled.resolution.entities if entity.label == "Nocturne"] == [opus]
    assert not labelled.warnings


def test_a_work_moves_to_another_opus_without_the_rest_of_its_own(first, decide):
    moved = decide("same-opus", first.work("german").uri, first.work("original").uri)
    assert moved.work("german").opus == moved.work("original").opus != moved.work("french").opus
    assert moved.work("french").opus == first.work("french").opus


def test_a_merged_work_cannot_be_in_two_opuses(first, cli):
    french, german = first.work("french").uri, first.work("german").uri
    assert cli("review", "decide", "split-opus", german).code == 0
    assert "contradicts" in cli("review", "decide", "same", french, german).err


def test_a_link_that_another_has_is_refused_or_moved(first, cli, decide):
    refusal = cli("review", "decide", "link", "Marsh, Nora, 1950-", QUILL_LCCN).err
    assert "Quill, Ada, 1931- has LC n81000001" in refusal and first.person("quill").uri in refusal
    moved = decide("link", "Marsh, Nora, 1950-", QUILL_LCCN, "--overrule")
    assert (len(moved.person("original").links), moved.person("quill").links, moved.warnings) == (1, (), ())


def test_a_link_that_a_likely_double_has_is_stored_with_the_offer_of_a_merge(first, cli):
    assert cli("review", "decide", "link", first.person("elder").uri, LC1.value).code == 0
    result = cli("review", "decide", "link", first.person("undated").uri, LC1.value)
    assert "Vandersloot, Imogen, 1931-2001 has LC" in result.out and "Added" in result.out
    assert Build().person("undated").uses == 2


def test_a_build_names_the_entity_that_a_link_takes_its_authority_from(first):
    add(FILE, [edits.link(first.resolution, first.person("original"), QUILL_LCCN, BY)])
    (warning,) = Build().warnings
    assert "takes LC n81000001 from Quill, Ada" in warning


def test_a_contradiction_through_a_shared_authority_is_refused(first):
    resolution = first.resolution
    tides, bread, chess = (first.person(f"brown-{name}") for name in ("tides", "bread", "chess"))
    add(
        FILE,
        [edits.merge(resolution, tides, bread, BY), *(edits.link(resolution, one, LC1, BY) for one in (bread, chess))],
    )
    with pytest.raises(ContradictionError):
        add(FILE, [edits.keep_apart(resolution, tides, chess, BY)])


def test_a_decision_that_the_run_cannot_obey_is_reported(cli):
    write_catalogue()
    enrich = "enrich", "north.ttl", "--offline", "--jobs", 1
    assert cli(*enrich).code == 0
    instances = (f"http://example.org/{record(name)}#Instance" for name in ("plain-0", "lantern-0"))
    assert cli("review", "decide", "same", *instances).code == 0
    result = cli(*enrich)
    assert "has no effect: this run does not merge these" in " ".join((result.out + result.err).split())


def test_decisions_and_identifiers_follow_a_correction_and_not_a_stranger(first, cli, decide):
    merged = decide("same", first.person("undated").uri, first.person("younger").uri)
    write_catalogue(younger="$aVandersloot, Imogen$q(Imogen Kay),$d1962-2020")
    corrected = Build()
    assert corrected.person("undated").uri == corrected.person("younger").uri == merged.person("younger").uri
    assert not corrected.warnings
    assert "contradicts" in cli("review", "decide", "split", f"Vandersloot, Imogen [{record('undated')}]").err

    write_catalogue(younger="$aVandersloot, Isolde,$d1975-")
    replaced = Build()
    assert replaced.person("younger").uri not in (merged.person("younger").uri, first.person("younger").uri)
    assert "no longer finds" in replaced.warnings[0]


def test_a_copied_catalogue_uses_its_own_files(cli):
    Path("original").mkdir()
    write_catalogue(Path("original"))
    built = Build(Path("original"))
    shutil.copytree("original", "copy")
    with chdir("copy"):
        assert cli("review", "decide", "no-authority", built.person("elder").uri).code == 0
        assert "review-selected.csv" in cli("review", "export", "--limit", 1).out
    assert (len(load_decisions(Path("copy", FILE))), Path("original", FILE).exists()) == (1, False)


_PERSON = st.sampled_from(list(BOOKS)[:12])
_AUTHORITY = st.sampled_from([LC1, LC2, Identifier("lc", QUILL_LCCN)])


class Curation(RuleBasedStateMachine):
    """A reviewer who decides on what the last build shows, overrules, withdraws and builds again, in any order."""

    @initialize()
    def start(self):
        self.folder = Path(mkdtemp(dir="."))
        self.file = self.folder / FILE
        write_catalogue(self.folder)
        self.first = self.built = Build(self.folder)

    def decide(self, edit, name, *arguments):
        with suppress(UsageError, ContradictionError):
            add(self.file, [edit(self.built.resolution, self.built.person(name), *arguments, BY)], overrule=True)

    @rule(a=_PERSON, b=_PERSON)
    def merge(self, a, b):
        self.decide(edits.merge, a, self.built.person(b))

    @rule(name=_PERSON)
    def split(self, name):
        mentions = self.built.resolution.mentions
        self.decide(edits.split, name, [at for at, one in enumerate(mentions) if one.key.record == record(name)])

    @rule(name=_PERSON, authority=_AUTHORITY)
    def link(self, name, authority):
        self.decide(edits.link, name, authority)

    @rule(name=_PERSON, authority=_AUTHORITY)
    def unlink(self, name, authority):
        self.decide(edits.unlink, name, authority)

    @precondition(lambda self: self.file.exists() and load_decisions(self.file).stored)
    @rule(number=st.integers(0, 20))
    def withdraw(self, number):
        stored = load_decisions(self.file).stored
        withdraw(self.file, [stored[number % len(stored)].id])

    @rule()
    def rebuild(self):
        self.built = Build(self.folder)
        decisions = list(load_decisions(self.file))
        for decision in decisions:
            assert self.obeys(decision) or any(decision.id in warning for warning in self.built.warnings)

    def obeys(self, decision):
        first, *second = (self.people(side) for side in decision.sides)
        if decision.verb == "same":
            return bool(first.keys() & second[0].keys())
        if decision.verb == "split":
            return not first.keys() & second[0].keys()
        linked = any(link.identifier in decision.authorities for person in first.values() for link in person.links)
        return linked == (decision.verb == "link")

    def people(self, side):
        names = (name for name in BOOKS for target in side if record(name) in target.records)
        return {person.uri: person for person in map(self.built.person, names)}

    def teardown(self):
        if self.file.exists():
            self.rebuild()
            withdraw(self.file, [decision.id for decision in load_decisions(self.file).stored])
            assert Build(self.folder).clusters() == self.first.clusters()


def test_a_build_obeys_or_names_every_decision_and_withdrawing_them_all_restores_the_first():
    run_state_machine_as_test(Curation, settings=settings(max_examples=6, stateful_step_count=20))
