"""Everything that a user can choose about a run."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from enum import StrEnum
from pathlib import Path

from clustering.errors import UsageError
from clustering.findings import Strictness
from sources.files.decoding import require_encoding

DEFAULT_WORKSPACE = Path(".bf-reconcile")
DEFAULT_DECISIONS = Path("decisions.csv")


class Linkable(StrEnum):
    """What the services may be asked about. Local files and indexes are asked about everything."""

    AGENTS = "agents"
    UNIFORM_TITLES = "uniform-titles"
    WORKS = "works"
    SUBJECTS = "subjects"


DEFAULT_LINKABLE = (Linkable.AGENTS, Linkable.UNIFORM_TITLES)


@dataclass(frozen=True, slots=True)
class Settings:
    """The options of one run, as the command line and the Python interface give them."""

    authorities: tuple[Path, ...] = ()
    sources: tuple[str, ...] | None = None
    """None asks the services that the configuration names, by default all four."""
    offline: bool = False
    link: tuple[Linkable, ...] = DEFAULT_LINKABLE
    max_time: float | None = None
    config: Path | None = None
    strictness: Strictness = Strictness.NORMAL
    merge_works: bool = True
    merge_instances: bool = False
    decisions: Path = DEFAULT_DECISIONS
    model: Path | None = None
    base_uri: str | None = None
    context: Path | None = None
    encoding: str | None = None
    """Of the inputs that are not in Unicode."""
    stylesheet: Path | None = None
    workspace: Path = DEFAULT_WORKSPACE
    jobs: int | None = None
    memory_limit: int | None = None
    """In bytes."""
    scheduler: str | None = None
    controlled: bool = False
    """The whole input is under authority control."""
    controlled_members: tuple[str, ...] = ()
    """The members of a catalogue that are."""

    def __post_init__(self) -> None:
        if self.base_uri is not None and not re.fullmatch(r'[A-Za-z][\w+.-]*:[^\s<>"{}|\\^`#]+', self.base_uri):
            raise UsageError(f"--base-uri {self.base_uri}: give a whole URI, such as https://data.example.edu/")
        if self.jobs is not None and self.jobs < 1:
            raise UsageError("--jobs must be 1 or more.")
        require_encoding(self.encoding)

    @property
    def under_control(self) -> frozenset[str]:
        """The member libraries that are under authority control. Outside a catalogue the one library has no id."""
        return frozenset([*self.controlled_members, *[""] * self.controlled])

    @property
    def files(self) -> list[Path]:
        """Those that a run reads besides its inputs."""
        return [*self.authorities, self.decisions, *filter(None, (self.config, self.model, self.context))]


def parse_linkable(names: Iterable[str]) -> tuple[Linkable, ...]:
    """Return what `--link` names. Each value may hold several with commas between, or `all`, or `none`."""
    wanted = {part.strip().lower() for name in names for part in name.split(",")} - {"", "none"}
    if unknown := wanted - {"all", *Linkable}:
        raise UsageError(f"--link {min(unknown)}: choose from {', '.join(Linkable)}, all and none.")
    return tuple(linkable for linkable in Linkable if linkable in wanted or "all" in wanted)


def parse_duration(text: str) -> float:
    """Return a time such as `30m` in seconds.

    >>> parse_duration("90"), parse_duration("30m"), parse_duration("1.5h")
    (90.0, 1800.0, 5400.0)
    """
    if not (match := re.fullmatch(r"(\d+(?:\.\d+)?)\s*(s|m|min|h|d|)", text.strip().lower())):
        raise UsageError(f"--max-time {text}: give seconds, or a time such as 30m or 2h.")
    return float(match[1]) * {"m": 60, "min": 60, "h": 3600, "d": 86400}.get(match[2], 1)


def parse_size(text: str) -> int:
    """Return a size such as `2GB` in bytes.

    >>> parse_size("2GB"), parse_size("800 mb")
    (2000000000, 800000000)
    """
    if not (match := re.fullmatch(r"(?=.*[1-9])(\d+(?:\.\d+)?)\s*([mgt])i?b?", text.strip().lower())):
        raise UsageError(f"--memory-limit {text}: give a size such as 2GB or 1500MB.")
    return int(float(match[1]) * {"m": 10**6, "g": 10**9, "t": 10**12}[match[2]])
