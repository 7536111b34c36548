"""Checks that each web service still answers as its client expects, by searching it for one known heading."""

import time
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from dataclasses import replace
from typing import NamedTuple

from clustering.compare.agents import AgentRules
from clustering.records import Identifier
from sources.base import Answer
from sources.config import Config, ServiceSettings
from sources.identifiers import cite
from sources.lookup.inspection import score_candidates
from sources.services import open_service
from sources.services.service import KNOWN_HEADING, Service
from sources.session import Failure, Network

_LONGEST_WAIT = 8.0
_KNOWN_NUMBER = Identifier("lc", "n79006936")
_KNOWN_LABEL = KNOWN_HEADING.headings[0].label


class ServiceHealth(NamedTuple):
    """The result of checking one service. Its fields are the keys of `sources --json`."""

    source: str
    url: str
    ok: bool
    remark: str
    seconds: float


def check_services(config: Config, names: Sequence[str] | None) -> list[ServiceHealth]:
    """Check the named services, or the configured ones, all at once and without the cache."""
    selected = config.select(names)
    network = Network(replace(config, brief=True, timeout=min(config.timeout, _LONGEST_WAIT)))

    def check(settings: ServiceSettings) -> ServiceHealth:
        started = time.monotonic()
        with closing(open_service(settings, network)) as service:
            try:
                ok, remark = True, _find_known_heading(service)
            except Failure as failure:
                ok, remark = False, str(failure)
        return ServiceHealth(settings.title, settings.url, ok, remark, round(time.monotonic() - started, 1))

    with ThreadPoolExecutor(max(1, len(selected))) as pool, closing(network), network.allowing_requests():
        return list(pool.map(check, selected))


def _find_known_heading(service: Service) -> str:
    """Return a remark on what the service found. Raises Failure if that is not what it should have."""
    answer = service.find(KNOWN_HEADING)
    _raise_if_failed(service, answer)
    fitting = [each.authority for each in score_candidates(KNOWN_HEADING, answer, AgentRules()) if each.verdict != "no"]
    if not fitting:
        if service.files:
            raise Failure(f"answers, but no longer finds {_KNOWN_LABEL}")
        return f"answers, though it does not hold {_KNOWN_LABEL}"
    with_number = [authority for authority in fitting if _KNOWN_NUMBER in authority.record.identifiers]
    if service.files and not with_number:
        raise Failure(f"finds {fitting[0].label}, but no longer gives {cite(_KNOWN_NUMBER)} for him")
    best = (with_number or fitting)[0]
    _check_fetch(service, best.label)
    return f"finds {best.label} as {cite(best.identifier)}"


def _check_fetch(service: Service, label: str) -> None:
    """Raise Failure unless the known LC number can be fetched.

    Linking also relies on LC's full record, and on Wikidata's search by identifier."""
    if _KNOWN_NUMBER.scheme in service.files | service.crosswalks:
        (answer,) = service.fetch([_KNOWN_NUMBER])
        _raise_if_failed(service, answer)
        if not answer.candidates:
            raise Failure(f"finds {label}, but has nothing under {cite(_KNOWN_NUMBER)}")


def _raise_if_failed(service: Service, answer: Answer) -> None:
    if answer.failure:
        raise Failure(answer.failure.removeprefix(f"{service.name} "))
