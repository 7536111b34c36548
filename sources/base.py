"""The interface that every source of authorities implements."""

from abc import ABC, abstractmethod
from collections.abc import Sequence

from clustering.frozen import Frozen
from clustering.records import Agent, Concept, Identifier, Work

AuthorityRecord = Agent | Work | Concept


class Authority(Frozen, frozen=True):
    """One authority record, from any source."""

    identifier: Identifier
    label: str
    record: AuthorityRecord
    """Its `identifiers` hold `identifier` and those that the authority gives for the same thing in other files."""
    marc_key: str = ""
    """The authorised heading as `bflc:marcKey` writes it, where the source has it."""
    deprecated: bool = False
    successor: Identifier | None = None
    partial: bool = False
    """A search hit that says less than the full record, which `Source.fetch` gives."""
    choices: tuple[Identifier, ...] = ()
    """For a cancelled record with no one successor, those among which a cataloguer must choose."""
    former: tuple[str, ...] = ()
    """The labels that the record had in earlier files of an index."""


class Answer(Frozen, frozen=True):
    """A source's candidates, or the reason why it could not say. No candidates and no failure is a true miss."""

    candidates: tuple[Authority, ...] = ()
    failure: str = ""
    incomplete: bool = False
    """There are more namesakes than were returned."""
    file_size: int | None = None
    """How many records were searched. None for a service, which holds a whole national file."""


class Source(ABC):
    """A local file or a web service that proposes authorities. The comparison, not the source, judges them.

    It takes queries in batches, and returns one answer for each, in their order.
    """

    name: str

    @abstractmethod
    def search(self, records: Sequence[AuthorityRecord]) -> list[Answer]:
        """Find the authorities that each record might be."""

    @abstractmethod
    def fetch(self, identifiers: Sequence[Identifier]) -> list[Answer]:
        """Find the records that have, or cross-refer to, each identifier."""

    def close(self) -> None:  # noqa: B027 - most sources hold nothing open
        """Release files and connections."""
