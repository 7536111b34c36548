"""The words in which pages name kinds, languages, roles and records."""

from collections.abc import Iterable, Sequence
from functools import cache
from pathlib import Path

from clustering.records import Instance, Kind, Work
from clustering.text.word_lists import word_lines
from reconcile.model.mentions import creator_of, title_of
from reconcile.model.resolution import Entity
from sources.files.opening import plain_name

_ROLES = {
    "act": "actor", "adp": "adapter", "aft": "author of afterword", "art": "artist", "aui": "author of introduction",
    "aus": "screenwriter", "aut": "author", "cmp": "composer", "cnd": "conductor", "com": "compiler", "cre": "creator",
    "ctb": "contributor", "drt": "director", "edt": "editor", "ill": "illustrator", "isb": "issuing body",
    "nrt": "narrator", "pbl": "publisher", "pht": "photographer", "prf": "performer", "pro": "producer",
    "trl": "translator", "oth": "contributor",
}  # fmt: skip
_FORMS = {
    "spw": "spoken word", "tdi": "moving image", "prm": "performed music", "ntm": "notated music", "sti": "still image",
    "cri": "map", "tct": "tactile text", "cop": "computer program", "cr": "online", "sd": "audio disc",
    "ss": "audiocassette", "vd": "videodisc", "vf": "videocassette", "he": "microfiche", "hd": "microfilm",
}  # fmt: skip


def sort_of(entity: Entity) -> str:
    """Return the name of an entity's kind, or "Opus"."""
    return "Opus" if entity.opus == entity.uri else entity.kind.capitalize()


def title(entity: Entity) -> str:
    """Return a work's title without its creator, or any other label whole."""
    if not isinstance(entity.record, Work):
        return entity.label
    creators = sorted((part.name.removesuffix(".") + ". " for part in entity.record.contributors), key=len)
    opening = next((name for name in reversed(creators) if entity.label.startswith(name)), "")
    chosen = entity.credit or not creator_of(entity.record)
    return entity.label.removeprefix(opening) if opening or chosen else title_of(entity.record)


def language_name(code: str) -> str:
    """Return the English name of a MARC language code.

    >>> language_name("ger"), language_name("qaa"), language_name("")
    ('German', 'qaa', 'Language not stated')
    """
    return _languages().get(code, code) or "Language not stated"


@cache
def _languages() -> dict[str, str]:
    lines = word_lines("language_names")
    names = {line[0]: next((name.title() for name in line if len(name) > 3), line[0]) for line in lines}
    return names | {"nob": "Norwegian Bokmål", "nno": "Norwegian Nynorsk"}


def role_names(roles: Iterable[str]) -> list[str]:
    """Return the names of relator codes, without "contributor" if there is a better one."""
    names = sorted({_ROLES.get(role, role) for role in roles})
    return [name for name in names if name != "contributor"] or names


def forms_of(record: Work | Instance) -> list[str]:
    """Return the words for what sets a Work or an Instance apart from a printed text."""
    codes = record.carriers if isinstance(record, Instance) else record.content_types
    return [] if "txt" in codes else [_FORMS[code] for code in codes if code in _FORMS]


def form_name(code: str) -> str:
    """Return the words for a content type or a carrier.

    >>> form_name("txt"), form_name("sd"), form_name("zzz")
    ('text', 'audio disc', 'zzz')
    """
    return {"txt": "text", "nc": "volume"}.get(code) or _FORMS.get(code, code)


def imprint(instance: Instance) -> str:
    """Return an Instance's place, publisher and year."""
    issued = " : ".join(names[0] for names in (instance.places, instance.publishers) if names)
    return ", ".join(filter(None, (issued, *map(str, instance.years[:1]))))


def year_span(years: Sequence[int]) -> str:
    """Return the first and the last of some years.

    >>> year_span([1992, 1851, 1930]), year_span([1851, 1851]), year_span([])
    ('1851–1992', '1851', '')
    """
    return "–".join(map(str, sorted({min(years), max(years)}))) if years else ""


def file_name(name: str) -> str:
    """Return a file's name without its folder or a suffix for compression."""
    return plain_name(Path(name)).name


def is_described(entity: Entity) -> bool:
    """Return whether an entity is a Work that some record describes, and does not only cite."""
    return entity.kind is Kind.WORK and isinstance(entity.record, Work) and not entity.record.stub
