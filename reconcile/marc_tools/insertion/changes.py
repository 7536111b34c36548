"""Logs every field that a command changes, as it was in the input and as it is in the output."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field

from pymarc import Field

from reconcile.marc_tools.insertion.diagnosis import note_on
from reconcile.marc_tools.insertion.fields import label_of, pieces_of
from reconcile.marc_tools.insertion.notes import Listing, Tally
from sources.base import Authority
from sources.files.marc.amending import Amendment
from sources.files.marc.mnemonic import mnemonic_field

FIELD_COLUMNS = ("number", "001", "field", "old", "new")


@dataclass(slots=True)
class _RecordChanges:
    control_number: str
    fields: dict[int, tuple[Field, Field]] = field(default_factory=dict)
    """Old and new, by position in the input."""
    authorities: dict[int, Authority] = field(default_factory=dict)
    """Of the fields whose headings were corrected."""
    added: dict[int, Field] = field(default_factory=dict)
    """By position in the output."""


class ChangeLog:
    """The changes of all the passes over a file."""

    def __init__(self) -> None:
        self._records: dict[int, _RecordChanges] = {}

    def add(
        self,
        place: tuple[int, str],
        before: Sequence[Field],
        amendment: Amendment,
        corrected_by: Mapping[int, Authority],
    ) -> None:
        """Log one pass's amendment to the record with this number and 001, whose fields were `before`."""
        changes = self._records.setdefault(place[0], _RecordChanges(place[1]))
        for position in amendment.replacements.keys() | amendment.subfields.keys():
            new = amendment.replacements[position].new if position in amendment.replacements else before[position]
            new = Field(new.tag, new.indicators, [*new.subfields, *amendment.subfields.get(position, ())])
            original = position - sum(added < position for added in changes.added)
            changes.fields[original] = changes.fields.get(original, (before[position],))[0], new
            if position in corrected_by:
                changes.authorities[original] = corrected_by[position]
        changes.added.update(enumerate(amendment.fields, amendment.place))

    @property
    def headings_changed(self) -> int:
        """How many fields had their headings corrected."""
        return sum(len(changes.authorities) for changes in self._records.values())

    def rows(self) -> Iterator[tuple[object, ...]]:
        """Yield a row under `FIELD_COLUMNS` for each changed or added field."""
        for number, changes in sorted(self._records.items()):
            for position, (old, new) in sorted(changes.fields.items()):
                yield number, changes.control_number, position + 1, _text(old), _text(new)
            for new in changes.added.values():
                yield number, changes.control_number, None, "", _text(new)

    def count_in(self, tally: Tally) -> None:
        """Add the corrected headings to the reports."""
        for number, changes in sorted(self._records.items()):
            for position, authority in changes.authorities.items():
                old, new = changes.fields[position]
                note = note_on(Listing.CHANGED, label_of(pieces_of(old)), _what_changed(old, new), [authority])
                tally.add(note._replace(authorised=label_of(pieces_of(new))), old.tag, number, changes.control_number)


def _text(field: Field) -> str:
    """Return a field as a line of mnemonic text, without the equals sign that would make it a formula."""
    return mnemonic_field(field)[1:]


def _what_changed(old: Field, new: Field) -> str:
    """Return what a reader of the two labels would not see."""
    details = []
    if old.tag != new.tag:
        details.append(f"tag {old.tag} to {new.tag}")
    if not set(old.get_subfields("0")) <= set(new.get_subfields("0")):
        details.append("its $0 was cancelled and replaced")
    if not details and label_of(pieces_of(old)) == label_of(pieces_of(new)):
        details.append("indicators" if old.indicators != new.indicators else "subfield codes")
    return "; ".join(details)
