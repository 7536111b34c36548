"""Writes the authority records that a file uses, to load into a library's system."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path

from clustering.records import Identifier
from reconcile.marc_tools.insertion.authorities import Authorities
from reconcile.marc_tools.insertion.practice import Problem, Remark
from sources.files.atomic import open_for_writing
from sources.files.marc import MarcFormat
from sources.files.marc.amending import MarcWriter, writer_like
from sources.files.marc.entries import DamageError
from sources.identifiers import cite, record_uri
from sources.progress import Progress
from sources.session import Failure


@dataclass(slots=True)
class AuthorityFile:
    """What was written, and what could not be."""

    written: int = 0
    missing: list[tuple[int, str, Remark]] = field(default_factory=list)
    """Each with the number and the 001 of the first record that uses it."""
    failures: dict[str, int] = field(default_factory=dict)


def write_authority_records(
    target: Path,
    form: MarcFormat,
    used: Mapping[Identifier, tuple[int, str]],
    authorities: Authorities,
    progress: Progress,
) -> AuthorityFile:
    """Write each whole record once. A partial one would overwrite the library's own with less, so none is made up."""
    done, writer = AuthorityFile(), writer_like(form, b"")
    with open_for_writing(target) as file, progress.step("Writing the authority records", len(used)) as advance:
        file.write(writer.opening)
        for identifier, place in sorted(used.items()):
            raw, reason = _serialised(identifier, writer, authorities, done)
            if raw:
                file.write(writer.fit(writer.between + raw if done.written else raw))
                done.written += 1
            else:
                held = authorities.held(identifier)
                uri = record_uri(identifier) or cite(identifier)
                done.missing.append(
                    (*place, Remark(Problem.NO_RECORD, "", "", held.label if held else "", uri, reason))
                )
            advance(1)
        file.write(writer.closing)
    return done


def _serialised(
    identifier: Identifier, writer: MarcWriter, authorities: Authorities, done: AuthorityFile
) -> tuple[bytes, str]:
    """Return a record's bytes, or the reason why there are none. A failed request is counted in `done`."""
    try:
        if record := authorities.marc(identifier):
            return writer.serialise(record), ""
    except DamageError as damage:
        return b"", str(damage)
    except Failure as failure:
        reason = f"id.loc.gov {failure}"
        done.failures[reason] = done.failures.get(reason, 0) + 1
        return b"", reason
    if authorities.held(identifier):
        return b"", "only a partial record is at hand: the index was not given it in MARC"
    return b"", "no source has it in MARC"
