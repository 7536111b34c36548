"""Says what is wrong with a heading that has no authority, or has one only for a part of it."""

from collections.abc import Sequence
from itertools import pairwise

from pymarc import Field

from clustering.compare.concepts import concept_key, is_subdivision
from clustering.records import Agent, Concept, Heading, Identifier, Kind
from reconcile.marc_tools.insertion.authorities import Authorities
from reconcile.marc_tools.insertion.control import ResolvedField, can_control, numbers_in
from reconcile.marc_tools.insertion.entities import FieldEntities
from reconcile.marc_tools.insertion.fields import (
    ENTRY,
    NAME,
    Piece,
    Role,
    label_of,
    leading_labels,
    pieces_of,
    spelling,
    vocabulary_of,
)
from reconcile.marc_tools.insertion.notes import Listing, Note
from reconcile.marc_tools.insertion.practice import is_forbidden, may_control
from reconcile.model.resolution import Status
from sources.base import Authority
from sources.identifiers import SCHEMES, cite, record_uri
from sources.marc_keys import trim

_LC_NAME = Identifier("lc", "")


def note_on(listing: Listing, heading: str, detail: str, authorities: Sequence[Authority]) -> Note:
    """Return a note that names some authorities."""
    labels = " | ".join(each.label for each in authorities)
    return Note(listing, heading, detail, labels, " | ".join(_uri(each.identifier) for each in authorities))


def split_note(resolved: ResolvedField, authorities: Authorities) -> Note | None:
    """Return a note if a heading was cancelled with no one successor, or now leads to several."""
    suspects = [lineage[-1] for number in numbers_in(resolved.field) if (lineage := authorities.lineage(number))]
    holders = _holders(resolved, authorities)
    if any(not each.deprecated and _is_heading_of(each, resolved) for each in holders):
        holders = []
    # Once a name is linked, a cancelled namesake with nothing to choose from says nothing against the link.
    suspects += [each for each in holders if each.choices or not resolved.controls]
    for cancelled in suspects:
        if cancelled.deprecated and not cancelled.successor:
            choices = [_choice(number, authorities) for number in cancelled.choices]
            what = "was split" if choices[1:] else "was cancelled, and names no sure successor"
            return note_on(Listing.SPLIT, resolved.label, f"{cite(cancelled.identifier)} {what}", choices)
    return None if resolved.controls else _several_terms(resolved, holders)


def _several_terms(resolved: ResolvedField, holders: Sequence[Authority]) -> Note | None:
    """Return a note if several terms have a heading as a variant, which is how a vocabulary often shows a split."""
    terms = sorted((each for each in holders if not each.deprecated and isinstance(each.record, Concept)), key=_label)
    return note_on(Listing.SPLIT, resolved.label, "it is a reference to several headings", terms) if terms[1:] else None


def unlinked_notes(resolved: ResolvedField, run: FieldEntities, authorities: Authorities) -> list[Note] | None:
    """Return the notes on a heading that no authority controls, or None if its vocabulary was not searched."""
    field, entities = resolved.field, resolved.entities
    if resolved.is_refused and not any(map(run.has_candidates, entities)):
        return [Note(Listing.UNMATCHED, resolved.label, "a decision keeps it unlinked")]
    if wrong := _wrong_thesaurus(resolved, run, authorities) or _wrong_tag(resolved, authorities):
        return [wrong]
    # A `$0` whose record is not at hand is taken on trust.
    is_trusted = any(link.identifier in numbers_in(field) for entity in entities for link in entity.links)
    if (
        is_trusted
        or not _was_searched(resolved, run, authorities)
        or any(e.status is Status.UNCHECKED for e in entities)
    ):
        return None
    if any(map(run.has_candidates, entities)):
        return [Note(Listing.UNMATCHED, resolved.label, "it has candidates, which await review")]
    if linked := [link.identifier for entity in entities for link in entity.links]:
        return [Note(Listing.UNMATCHED, resolved.label, f"linked to {cite(linked[0])}, which gave no heading")]
    if partly := _note_on_work(resolved, authorities):
        return [partly]
    naco = [Note(Listing.NACO, entity.label) for entity in entities if run.needs_an_authority(entity)]
    return [Note(Listing.UNMATCHED, resolved.label, "no candidate"), *naco]


def partial_note(resolved: ResolvedField, authorities: Authorities) -> Note | None:
    """Return a note if the main heading is controlled, and a title or a subdivision is not."""
    widest = resolved.controls[0]
    pieces, faults = pieces_of(resolved.field, widest.further), []
    if Role.TITLE not in widest.roles and (title := label_of(pieces, {Role.TITLE})):
        if partly := _note_on_work(resolved, authorities):
            return partly
        faults.append(f'the title "{title}" was not matched')
    for before, piece in pairwise(pieces):
        if piece.role in {Role.SUBDIVISION, Role.FURTHER} - widest.roles:
            known = _subdivision_records(piece, before, resolved, authorities)
            faults += filter(None, [_subdivision_fault(piece, known, resolved.field)])
    return note_on(Listing.PARTLY, resolved.label, "; ".join(faults), [widest.authority]) if faults else None


def _note_on_work(resolved: ResolvedField, authorities: Authorities) -> Note | None:
    """Return a note if a title is established without the language, date, version or part that ends it."""
    pieces = pieces_of(resolved.field)
    title = [piece for piece in pieces if piece.role is Role.TITLE]
    names = [control.authority.label for control in resolved.controls if control.roles == NAME]
    name = resolved.main_entry or next(iter(names), label_of(pieces, NAME))
    for end in range(len(title) - 1, 0, -1):
        subfields = (("t", title[0].text), *((piece.code, piece.text) for piece in title[1:end]))
        works = authorities.with_title(name, Heading(label_of(title[:end]), subfields))
        if works := [each for each in works if can_control(each, resolved.field)]:
            detail = f'the work is established, but not with "{label_of(title[end:])}"'
            return note_on(Listing.PARTLY, resolved.label, detail, works)
    return None


def _subdivision_fault(piece: Piece, known: Sequence[Authority], field: Field) -> str:
    """Return what is wrong with one subdivision, given the records that have it, or an empty string."""
    label = trim(piece.text)
    current = [each for each in known if not each.deprecated and not is_forbidden(each, field)]
    if any(_is_form_of(each, label, piece.code) for each in current):
        return ""
    if current:
        advice = "the place is now" if piece.code == "z" else "use"
        return f'"{label}" is obsolete: {advice} "{current[0].label}"'
    return f'"{label}" is obsolete' if known else f'"{label}" was not matched'


def _subdivision_records(
    piece: Piece, before: Piece, resolved: ResolvedField, authorities: Authorities
) -> list[Authority]:
    """Return the records that have a subdivision as their heading or a variant, the one that the run linked first."""
    label = trim(piece.text)
    parts = (component for entity in resolved.entities for component in entity.components)
    linked = [match.authority for part, match in parts if match.authority and concept_key(part) == concept_key(label)]
    # A subdivision may have two records, as a topic and as a form, and then the run links neither.
    holders = list(filter(_is_subdivision, authorities.with_label(label, True)))
    # After a larger place, a name has lost its qualifier, and the record with the bare name is another place's.
    if piece.code == "z" and before.code != "z":
        holders += filter(_is_place, authorities.with_label(label, kind=Kind.PLACE))
    return linked + [each for each in holders if can_control(each, resolved.field)]


def _is_form_of(authority: Authority, subdivision: str, code: str) -> bool:
    """Return whether a subdivision has an authority's form. In `$z`, a place loses some or all of its qualifier."""
    ours, theirs = (label.partition(" (")[0] if code == "z" else label for label in (subdivision, authority.label))
    return spelling(ours) == spelling(theirs)


def _wrong_thesaurus(resolved: ResolvedField, run: FieldEntities, authorities: Authorities) -> Note | None:
    """Return a note if a subject has another vocabulary's `$0`, or is a term of another and not of its own."""
    field = resolved.field
    if field.tag[0] != "6":
        return None
    claimed = vocabulary_of(field)
    holders = [each for number in numbers_in(field) if (each := authorities.record(number))]
    if not claimed or claimed in authorities.vocabularies | run.vocabularies:
        holders += authorities.with_label(label_of(pieces_of(field), ENTRY))
    for each in holders:
        is_other = isinstance(each.record, Concept) and each.record.scheme and not can_control(each, field)
        if is_other and not each.deprecated and _is_heading_of(each, resolved):
            scheme = getattr(each.record, "scheme", "")
            name = SCHEMES[scheme].title if scheme in SCHEMES else scheme
            detail = f"it is a term of {name}, but the field names {claimed or 'no vocabulary'}"
            return note_on(Listing.WRONG, resolved.label, detail, [each])
    return None


def _wrong_tag(resolved: ResolvedField, authorities: Authorities) -> Note | None:
    """Return a note if a heading is established, but as another kind of thing than its tag says."""
    kind = resolved.field.tag[1:]
    for each in _holders(resolved, authorities):
        established = each.marc_key[1:3]
        is_other = established and established != kind and (established, kind) != ("51", "10")
        if is_other and not each.deprecated and _is_heading_of(each, resolved):
            return note_on(Listing.WRONG, resolved.label, f"it is established as a 1{established}", [each])
    return None


def _was_searched(resolved: ResolvedField, run: FieldEntities, authorities: Authorities) -> bool:
    field = resolved.field
    if field.tag[0] != "6" or vocabulary_of(field) in authorities.vocabularies | run.vocabularies:
        return True
    return field.tag < "647" and may_control(_LC_NAME, field)


def _holders(resolved: ResolvedField, authorities: Authorities) -> list[Authority]:
    """Return the records of the field's own vocabulary that have its heading, or else its longest leading part."""
    for label in leading_labels(resolved.field) if resolved.field.tag != "240" else ():
        if found := [each for each in authorities.with_label(label) if can_control(each, resolved.field)]:
            return found
    return []


def _is_heading_of(authority: Authority, resolved: ResolvedField) -> bool:
    return concept_key(authority.label) in map(concept_key, leading_labels(resolved.field))


def _choice(number: Identifier, authorities: Authorities) -> Authority:
    """Return the record that a number now leads to, or a stand-in that cites the number."""
    lineage = authorities.lineage(number)
    return lineage[-1] if lineage else Authority(number, cite(number), Agent(Kind.AGENT))


def _is_subdivision(authority: Authority) -> bool:
    return isinstance(authority.record, Concept) and is_subdivision(authority.record)


def _is_place(authority: Authority) -> bool:
    return authority.record.kind in (Kind.PLACE, Kind.JURISDICTION)


def _label(authority: Authority) -> str:
    return authority.label


def _uri(identifier: Identifier) -> str:
    return record_uri(identifier) or cite(identifier)
