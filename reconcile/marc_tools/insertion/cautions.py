"""The reasons to leave a linked heading as it is. A wrong link can be removed, but a heading overwritten is lost."""

import unicodedata
from collections import Counter
from collections.abc import Iterable

from clustering.compare.concepts import concept_key
from clustering.records import Agent, Concept, Work
from clustering.text.word_lists import word_list
from reconcile.marc_tools.insertion.authorities import Authorities, has_form
from reconcile.marc_tools.insertion.control import Control, ResolvedField, numbers_in
from reconcile.marc_tools.insertion.fields import (
    NAME,
    NAME_KINDS,
    Piece,
    Role,
    is_term,
    label_of,
    parsed,
    pieces_of,
    spelling,
    vocabulary_of,
)
from reconcile.marc_tools.insertion.forms import AuthorisedForm
from reconcile.marc_tools.insertion.proof import is_proved, names_agree


def reason_to_leave(resolved: ResolvedField, control: Control, form: AuthorisedForm, authorities: Authorities) -> str:
    """Return why a heading must not be changed to its authority's form, or an empty string."""
    if authorities.is_out_of_date(control.authority.identifier):
        # The heading may have the new form already.
        return "LC has changed its authority record since it was indexed: run `index update`"
    checks = (_other_script, _unread_text) if control.is_certain else _CHECKS
    return next(filter(None, (check(resolved, control, form) for check in checks)), "")


def is_safe_to_retag(resolved: ResolvedField, control: Control, tag: str, authorities: Authorities) -> bool:
    """Return whether a link is sure enough to say that a heading is another kind of thing than its tag says."""
    field, authority = resolved.field, control.authority
    if control.is_certain:
        return True
    # A work entered under its title and one entered under a name are often two works with one title.
    if "30" in (field.tag[1:], tag[1:]) and isinstance(authority.record, Work):
        return authority.identifier in numbers_in(field)
    if not is_term(field) or isinstance(authority.record, Concept):
        return True
    # Almost any word is also some band's or town's name. A phrase with the same capitals is not a chance likeness, and
    # a place's own name is none if the vocabulary was searched and has no such term.
    label = label_of(control.pieces(field))
    is_distinctive = " " in label or (tag == "651" and vocabulary_of(field) in authorities.vocabularies)
    return is_distinctive and spelling(label) == spelling(authority.label)


def _other_script(resolved: ResolvedField, control: Control, form: AuthorisedForm) -> str:
    """The record may have the name in its own script nowhere else."""
    lost = _scripts(label_of(control.pieces(resolved.field))) - _scripts(label_of(form.pieces))
    return "it is in another script than the authorised form" if lost else ""


def _unread_text(resolved: ResolvedField, control: Control, form: AuthorisedForm) -> str:
    """Damaged text in an authority record must not spread to the catalogue."""
    return "the authorised form has unreadable characters" if "\ufffd" in label_of(form.pieces) else ""


def _other_language(resolved: ResolvedField, control: Control, form: AuthorisedForm) -> str:
    """A vocabulary with a heading in each of several languages has no one authorised form."""
    record = control.authority.record
    is_multilingual = isinstance(record, Concept) and record.scheme in word_list("multilingual_vocabularies")
    return "its vocabulary has a heading in each of several languages" if is_multilingual else ""


def _unmatched_subfields(resolved: ResolvedField, control: Control, form: AuthorisedForm) -> str:
    """A subfield that the matching did not read may be what sets the heading apart."""
    field = resolved.field
    if control.roles != NAME or not (name := parsed(field).name) or field.tag[1:] not in NAME_KINDS:
        return ""
    is_same = spelling(name.label) == spelling(label_of(pieces_of(field), NAME))
    return "" if is_same else "its subfields are not those of a plain name"


def _fewer_parts(resolved: ResolvedField, control: Control, form: AuthorisedForm) -> str:
    """A unit of a body, one meeting of a series or a subdivided subject is not the broader thing that has a record."""
    pieces = control.pieces(resolved.field)
    if resolved.field.tag[1:] == "00" and isinstance(control.authority.record, Agent):
        return ""
    is_narrower = _narrowing(pieces) - _narrowing(form.pieces)
    if is_narrower and not has_form(control.authority, label_of(pieces)):
        return "it has a part, a number, a date or a place that the authorised form lacks"
    return ""


def _other_title(resolved: ResolvedField, control: Control, form: AuthorisedForm) -> str:
    """A title changes only by its record's own reference, since a likeness may be to another part or version."""
    work = control.authority.record
    if not isinstance(work, Work):
        return ""
    known = [*(title.label for title in work.uniform_titles), *(variant.text for variant in work.variant_titles)]
    title = label_of(pieces_of(resolved.field), {Role.TITLE})
    return (
        ""
        if concept_key(title) in map(concept_key, known)
        else "its title is not a form that the authority record gives"
    )


def _other_author(resolved: ResolvedField, control: Control, form: AuthorisedForm) -> str:
    """Where the name has an authority of its own, a work's record under another name is out of date or another's."""
    names = [each.authority.label for each in resolved.controls if each is not control and each.roles == NAME]
    is_same = all(concept_key(name).startswith(concept_key(form.pieces[0].text)) for name in names)
    return "" if is_same else "its name is linked to an authority with another form"


def _other_name(resolved: ResolvedField, control: Control, form: AuthorisedForm) -> str:
    """A `$0` is easily copied onto the wrong name, and then the heading is all that says who was meant."""
    field, authority = parsed(resolved.field), control.authority
    if authority.identifier not in numbers_in(resolved.field) or not isinstance(authority.record, Agent):
        return ""
    if not (field.kind and field.name) or has_form(authority, field.name.label):
        return ""
    is_near = names_agree(field.kind, field.name, authority.record)
    return "" if is_near else "the record in its $0 has no such name"


def _name_alone(resolved: ResolvedField, control: Control, form: AuthorisedForm) -> str:
    """A `$0` is earlier authority work. Without one, the link must rest on more than a name that others may bear."""
    agent = resolved.entities[-1].record if resolved.entities else None
    if (
        not isinstance(agent, Agent)
        or control.roles != NAME
        or control.authority.identifier in numbers_in(resolved.field)
    ):
        return ""
    name = [piece for piece in pieces_of(resolved.field) if piece.role is Role.NAME]
    loses_dates = any(piece.code == "d" for piece in name) and not any(piece.code == "d" for piece in form.pieces)
    if is_proved(label_of(name), agent, control.authority, loses_dates):
        return ""
    return "it is linked by its name alone, which others may bear"


_CHECKS = (
    _other_script, _unread_text, _other_language, _unmatched_subfields, _fewer_parts, _other_title, _other_author,
    _other_name, _name_alone,
)  # fmt: skip


def _narrowing(pieces: Iterable[Piece]) -> Counter[str]:
    """Count the subfields that make a heading narrower, by kind."""
    return Counter(
        "subdivision" if role is Role.SUBDIVISION else "unit" if code in "be" else code
        for role, code, _ in pieces
        if role is Role.SUBDIVISION or (role is Role.NAME and code in "bcden")
    )


def _scripts(text: str) -> set[str]:
    """Return the scripts of a text's letters. Modifier letters, such as the ayn, belong to none."""
    letters = (letter for letter in text if unicodedata.category(letter) in ("Lu", "Ll", "Lo") and letter not in "ªº")
    return {unicodedata.name(letter, "").partition(" ")[0] for letter in letters}
