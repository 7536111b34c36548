"""Brings the headings of one record to their authorised forms, and notes what the reports should say of them."""

from dataclasses import dataclass, field

from pymarc import Field, Record, Subfield

from clustering.records import Identifier
from clustering.text.folding import fold
from reconcile.marc_tools.insertion import diagnosis
from reconcile.marc_tools.insertion.authorities import Authorities
from reconcile.marc_tools.insertion.cautions import is_safe_to_retag, reason_to_leave
from reconcile.marc_tools.insertion.control import Control, ResolvedField, numbers_in, resolve_field
from reconcile.marc_tools.insertion.entities import FieldEntities
from reconcile.marc_tools.insertion.fields import HEADING_TAGS, NAME, Role, label_of, parsed, pieces_of, spelling
from reconcile.marc_tools.insertion.forms import AuthorisedForm, form_of
from reconcile.marc_tools.insertion.notes import Listing, Note
from reconcile.marc_tools.insertion.practice import is_forbidden, whole_heading
from reconcile.marc_tools.insertion.refusals import Refusals
from reconcile.marc_tools.insertion.rewriting import partner_after, partners_of, rewritten, tag_for
from sources.base import Authority
from sources.files.marc import MarcEntry
from sources.identifiers import cite, entity_uri, identify, record_uri


@dataclass(slots=True)
class HeadingWork:
    """What was found about one record's headings."""

    fields: list[Field]
    """All the record's fields, with the corrected ones in the place of the old."""
    corrected_by: dict[int, Authority] = field(default_factory=dict)
    """By position."""
    in_doubt: set[int] = field(default_factory=set)
    """The positions of headings that may be another thing than they were linked to, and so get no identifier."""
    notes: list[tuple[str, Note]] = field(default_factory=list)
    """Each with its field's tag."""
    used: list[Identifier] = field(default_factory=list)
    unchecked: int = 0
    """Headings of vocabularies that were not at hand."""


class _LeaveAlone(Exception):
    """A heading must not take its authority's form. The note says why."""

    def __init__(self, listing: Listing, reason: str) -> None:
        super().__init__(reason)
        self.listing, self.reason = listing, reason


@dataclass(frozen=True, slots=True)
class HeadingUpdater:
    """Examines the headings of a run's records, and corrects them if `changes_headings` is set."""

    run: FieldEntities
    authorities: Authorities
    refusals: Refusals
    changes_headings: bool

    def examine(self, entry: MarcEntry, work_uri: str) -> HeadingWork:
        """Return a record's fields as they should be, and the notes on them."""
        record = entry.record
        work = HeadingWork(list(record.fields))
        for position, old in enumerate(record.fields):
            if old.tag in HEADING_TAGS and (label := label_of(pieces_of(old))):
                entities = self.run.of_parts(work_uri, position, parsed(old), whole_heading(old, record.fields))
                label = whole_heading(old, record.fields) if old.tag == "240" else label
                refusal = self.refusals.of_field(old, entities)
                resolved = resolve_field(old, label, entities, refusal, self.run, self.authorities)
                notes = self._examine_field(resolved, position, entry, work)
                work.notes += [(old.tag, note) for note in notes]
                if self.changes_headings and any(note.listing in (Listing.WRONG, Listing.SPLIT) for note in notes):
                    work.in_doubt.add(position)
        return work

    def _examine_field(self, resolved: ResolvedField, position: int, entry: MarcEntry, work: HeadingWork) -> list[Note]:
        """Correct one field in `work`, and return the notes on it."""
        is_settled = any(control.is_certain for control in resolved.controls)
        if not is_settled and (split := diagnosis.split_note(resolved, self.authorities)):
            return [split]
        if not resolved.controls:
            notes = diagnosis.unlinked_notes(resolved, self.run, self.authorities)
            work.unchecked += notes is None
            work.used += numbers_in(resolved.field) if notes is None else ()
            return notes or []
        notes = list(filter(None, [diagnosis.partial_note(resolved, self.authorities)]))
        new = resolved.field
        for control in resolved.controls:
            try:
                corrected = self._corrected(new, resolved, control, entry, work.fields)
            except _LeaveAlone as left:
                notes.append(diagnosis.note_on(left.listing, resolved.label, left.reason, [control.authority]))
                continue
            work.used.append(control.authority.identifier)
            if corrected is not new and self.changes_headings:
                work.corrected_by.setdefault(position, control.authority)
                new = corrected
        work.used += _subdivision_records(resolved)
        _replace(work, position, new, entry.record)
        return notes

    def _corrected(
        self, current: Field, resolved: ResolvedField, control: Control, entry: MarcEntry, fields: list[Field]
    ) -> Field:
        """Return the field, as corrected so far, with one authority's form. Raises `_LeaveAlone`."""
        authority = control.authority
        if is_forbidden(authority, current):
            raise _LeaveAlone(Listing.WRONG, "its authority record does not allow it in this field")
        if not (form := form_of(authority, current)):
            if spelling(authority.label) in map(spelling, (resolved.label, label_of(control.pieces(current)))):
                return self._renumbered(current, authority)
            raise _LeaveAlone(Listing.HELD, "the authority does not give its heading's subfields")
        if not _concerns(form, control, current, resolved, fields):
            return current
        tag = self._tag(current, resolved, control, form)
        new = self._renumbered(rewritten(current, form, control, tag, entry.record), authority)
        if new is not current and (reason := self._objection(resolved, control, form, entry)):
            raise _LeaveAlone(Listing.HELD, reason)
        return new

    def _tag(self, current: Field, resolved: ResolvedField, control: Control, form: AuthorisedForm) -> str:
        tag = tag_for(current, form, control.roles)
        if not tag or (tag != current.tag and not is_safe_to_retag(resolved, control, tag, self.authorities)):
            raise _LeaveAlone(Listing.WRONG, f"it is established as a 1{form.kind}")
        return tag

    def _objection(self, resolved: ResolvedField, control: Control, form: AuthorisedForm, entry: MarcEntry) -> str:
        """Return why a field that differs from its authority's form must stay so, or an empty string."""
        if entry.repairs and not label_of(form.pieces).isascii():
            return f"the form has accents, and the record's text is in doubt ({entry.repairs[0]})"
        if other := self._other_number(resolved, control):
            return f"it has the identifier {other}, which is not known to be this authority's"
        return reason_to_leave(resolved, control, form, self.authorities)

    def _other_number(self, resolved: ResolvedField, control: Control) -> str:
        """Return an identifier in the field that may be somebody else's, and then the link is in doubt."""
        known = {
            number
            for each in resolved.controls
            for number in (each.authority.identifier, *each.authority.record.identifiers)
        }
        known |= {link.identifier for entity in resolved.entities for link in entity.links if link.authority}
        # A wider heading's own number need not be at hand for the name in it to be corrected.
        is_part = any(
            piece.role not in {*control.roles, Role.OTHER} for piece in pieces_of(resolved.field, control.further)
        )
        for text in resolved.field.get_subfields("0", "1"):
            number = identify(text)
            if not number or known & {number, *(each.identifier for each in self._lineage(number, control))}:
                continue
            is_rival = number.scheme == control.authority.identifier.scheme or number in numbers_in(resolved.field)
            if (is_rival and not is_part) or any(self.run.doubt(number, entity) for entity in resolved.entities):
                return cite(number)
        return ""

    def _lineage(self, number: Identifier, control: Control) -> list[Authority]:
        return [] if number == control.authority.identifier else self.authorities.lineage(number)

    def _renumbered(self, field: Field, authority: Authority) -> Field:
        """Return a field with the authority's URI in place of that of any record that it replaced."""
        subfields: list[Subfield] = []
        for code, text in field.subfields:
            number = identify(text) if code in "01" else None
            if number and number != authority.identifier and self._leads_to(number, authority):
                uri = entity_uri(authority.identifier, authority.record.kind) if code == "1" else None
                text = uri or record_uri(authority.identifier) or cite(authority.identifier)
                if (code, text) in (*subfields, *field.subfields):
                    continue
            subfields.append(Subfield(code, text))
        return field if subfields == field.subfields else Field(field.tag, field.indicators, subfields)

    def _leads_to(self, number: Identifier, authority: Authority) -> bool:
        return authority.identifier in (each.successor for each in self.authorities.lineage(number))


def _concerns(
    form: AuthorisedForm, control: Control, current: Field, resolved: ResolvedField, fields: list[Field]
) -> bool:
    """Return whether a form is one for this field, as the record now stands."""
    name = label_of(form.pieces, NAME)
    if current.tag == "240":
        # A 240 holds only the title, which is right only under the authority's name.
        main_entries = (label_of(pieces_of(each), NAME) for each in fields if each.tag in ("100", "110", "111"))
        return spelling(name) in map(spelling, main_entries) and bool(label_of(form.pieces, {Role.TITLE}))
    if control.roles == NAME and current is not resolved.field:
        # A wider authority has corrected the field, perhaps to another author. If not, the name's own record is newer.
        return fold(current.get("a") or "") == fold(form.pieces[0].text)
    return any(piece.role in control.roles for piece in form.pieces)


def _subdivision_records(resolved: ResolvedField) -> list[Identifier]:
    subdivisions = set(map(fold, parsed(resolved.field).subdivisions))
    components = (component for entity in resolved.entities for component in entity.components)
    return [match.identifier for label, match in components if fold(label) in subdivisions]


def _replace(work: HeadingWork, position: int, new: Field, record: Record) -> None:
    """Put a corrected field in its place, and keep its 880 paired with it."""
    old = work.fields[position]
    # One authority may undo what another did, as when a name/title record still has a name's former dates.
    if (new.tag, new.indicators, new.subfields) == (old.tag, old.indicators, old.subfields):
        work.corrected_by.pop(position, None)
        return
    work.fields[position] = new
    for partner in partners_of(old, record) if new.tag != old.tag else ():
        work.fields[partner] = partner_after(record.fields[partner], old, new)
