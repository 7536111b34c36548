"""A service that fails never causes a miss, and the next run makes the failure good."""

from contextlib import nullcontext
from pathlib import Path
from tempfile import mkdtemp

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.loopback import holdings
from tests.loopback.holdings import DVORAK, MELVILLE
from tests.loopback.server import BUILT_IN, FAULTS, closed_port
from tests.sources.linking import RecordedProgress, heading, link, linked, numbers

NAMES = [
    MELVILLE.label,
    heading(DVORAK.label, "(viaf)770099"),
    "Dumas, Alexandre",
    holdings.ONLY_IN_WIKIDATA.label,
    holdings.ONLY_IN_VIAF.label,
    holdings.ONLY_IN_ISNI.label,
    "Nemo, Prince Dakkar",
]


def assert_recovers(services, names, selected, timeout):
    """Whatever differs from a fault-free run is marked as failed, and the next run makes it good."""
    folder = Path(mkdtemp(dir="."))
    faulty = link(*names, services=selected, folder=folder / "faulty", timeout=timeout)
    services.reset()
    expected = link(*names, services=selected, folder=folder / "clean")
    assert not any(outcome.failures for outcome in expected)
    assert all(outcome.failures or outcome == good for outcome, good in zip(faulty, expected, strict=True))
    assert link(*names, services=selected, folder=folder / "faulty") == expected
    return faulty


@pytest.mark.parametrize("fault", FAULTS)
@pytest.mark.parametrize("service", [*BUILT_IN, "gnd"])
def test_fault_is_never_a_miss_and_never_cached(services, service, fault):
    services.fail(fault, service)
    selected = [services.urls[service] if service == "gnd" else service]
    (outcome,) = assert_recovers(services, [MELVILLE.label], selected, 0.02 if fault == "timeout" else 20)
    assert outcome.failures
    assert not outcome.links


@settings(max_examples=15)
@given(
    st.dictionaries(
        st.sampled_from(BUILT_IN),
        st.lists(st.none() | st.sampled_from(sorted(FAULTS.keys() - {"timeout"})), min_size=2, max_size=7),
        min_size=1,
    )
)
def test_no_pattern_of_faults_makes_a_miss(services, patterns):
    def alter_reply(request, reply):
        pattern = patterns.get(request.service, [None])
        # A fault lasts for three requests, and so outlasts the retries.
        fault = pattern[(len(services.requests_to(request.service)) - 1) // 3 % len(pattern)]
        return FAULTS[fault](reply) if fault else reply

    services.reset()
    services.alter_reply = alter_reply
    assert_recovers(services, NAMES, None, 20)


@pytest.mark.parametrize("fault", ["429", "500", "connection cut", "truncated body", "HTML for JSON"])
def test_temporary_fault_is_retried(services, fault):
    services.fail(fault, times=1)
    (outcome,) = link(MELVILLE.label)
    assert (linked(outcome), outcome.failures) == (numbers(MELVILLE), ())


@pytest.mark.parametrize(
    ("service", "fault", "said"), [("viaf", "403 page", "VIAF has blocked"), ("isni", "ISNI's quota", "no quota left")]
)
def test_block_or_spent_quota_stops_the_asking_and_the_next_run_goes_on(services, service, fault, said):
    names = [entry.label for entry in (MELVILLE, DVORAK, holdings.ELDER_DUMAS)]
    services.fail(fault, service, after=1)
    first = link(*names, services=[service], progress=(progress := RecordedProgress()))
    assert [bool(outcome.failures) for outcome in first] == [False, True, True]
    assert len(services.log) == 2
    assert sum(said in line for line in progress.lines) == 1
    services.reset()
    assert all(outcome.links for outcome in link(*names, services=[service]))
    assert len(services.log) == 2


def test_service_that_keeps_failing_is_dropped(services):
    services.fail("500", "loc")
    outcomes = link(*(f"Nemo{letter}, Ida" for letter in "abcdefghijklmnop"), services=["loc"])
    assert {outcome.failures for outcome in outcomes} == {("id.loc.gov failed (HTTP 500)",)}
    assert len(services.log) == 4 * 3


def test_service_that_fails_only_for_some_names_is_kept(services):
    services.alter_reply = lambda request, reply: FAULTS["500"](reply) if "Nemo" in request.query["query"] else reply
    *failed, last = link(*(f"Nemo{letter}, Ida" for letter in "abcde"), DVORAK.label, services=["viaf"])
    assert all(outcome.failures for outcome in failed)
    assert (linked(last), last.failures) == (numbers(DVORAK), ())


def test_unreachable_service_is_dropped_with_one_line_and_the_others_go_on(monkeypatch):
    with closed_port() as url:
        monkeypatch.setenv("BF_RECONCILE_LOC_URL", url)
        melville, nobody = link(MELVILLE.label, "Nemo, Ida", progress=(progress := RecordedProgress()))
    assert progress.lines[1:] == ["id.loc.gov could not be reached. It is not asked again in this run."]
    assert linked(melville) == numbers(MELVILLE)
    assert nobody.failures == ("id.loc.gov could not be reached",)


def test_ctrl_c_loses_no_answer(services):
    class Interrupting(RecordedProgress):
        def step(self, description, total=None):
            def interrupt(amount):
                raise KeyboardInterrupt

            return nullcontext(interrupt)

    with pytest.raises(KeyboardInterrupt):
        link(holdings.ONLY_IN_VIAF.label, services=["viaf"], progress=Interrupting())
    assert link(holdings.ONLY_IN_VIAF.label, services=["viaf"])[0].links
    assert len(services.log) == 1
