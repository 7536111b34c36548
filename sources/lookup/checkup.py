"""Tries each service with one known heading, to tell whether it still answers as its client expects."""

import time
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from dataclasses import replace
from typing import NamedTuple

from clustering.compare.agents import AgentRules
from clustering.records import Identifier
from sources.config import Config, ServiceSettings
from sources.identifiers import cite
from sources.lookup.inspection import judge
from sources.services import open_service
from sources.services.service import KNOWN_HEADING, Service
from sources.session import Failure, Network

_LONGEST_WAIT = 8.0
_KNOWN_NUMBER = Identifier("lc", "n79006936")
_KNOWN_LABEL = KNOWN_HEADING.headings[0].label


class Health(NamedTuple):
    source: str
    url: str
    ok: bool
    remark: str
    seconds: float


def check_services(config: Config, names: Sequence[str] | None) -> list[Health]:
    """All at once, and without the cache."""
    selected = config.select(names)
    network = Network(replace(config, brief=True, timeout=min(config.timeout, _LONGEST_WAIT)))

    def check(settings: ServiceSettings) -> Health:
        started = time.monotonic()
        with closing(open_service(settings, network)) as service:
            try:
                ok, remark = True, _examine(service)
            except Failure as failure:
                ok, remark = False, str(failure)
        return Health(settings.title, settings.url, ok, remark, round(time.monotonic() - started, 1))

    with ThreadPoolExecutor(max(1, len(selected))) as pool, closing(network), network.asking():
        return list(pool.map(check, selected))


def _examine(service: Service) -> str:
    """What it found. Raises Failure if that is not what it should have."""

    def require(failure: str) -> None:
        if failure:
            raise Failure(failure.removeprefix(f"{service.name} "))

    answer = service.find(KNOWN_HEADING)
    require(answer.failure)
    fitting = [each.authority for each in judge(KNOWN_HEADING, answer, AgentRules()) if each.verdict != "no"]
    if not service.files and not fitting:
        return f"answers, though it does not hold {_KNOWN_LABEL}"
    if not fitting:
        raise Failure(f"answers, but no longer finds {_KNOWN_LABEL}")
    found = next((each for each in fitting if _KNOWN_NUMBER in each.record.identifiers), None)
    if service.files and not found:
        raise Failure(f"finds {fitting[0].label}, but no longer gives {cite(_KNOWN_NUMBER)} for him")
    found = found or fitting[0]
    # Linking also relies on LC's full record, and on Wikidata's search by identifier.
    if _KNOWN_NUMBER.scheme in service.files | service.crosswalks:
        (fetched,) = service.fetch([_KNOWN_NUMBER])
        require(fetched.failure)
        if not fetched.candidates:
            raise Failure(f"finds {found.label}, but has nothing under {cite(_KNOWN_NUMBER)}")
    return f"finds {found.label} as {cite(found.identifier)}"
