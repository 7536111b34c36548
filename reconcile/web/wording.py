"""The words in which pages name kinds, languages and records."""

import re
from collections.abc import Sequence
from functools import lru_cache
from pathlib import Path

import iso639
from iso639.exceptions import DeprecatedLanguageValue, InvalidLanguageValue

from clustering.records import Instance, Kind, Work
from reconcile.model.mentions import creator_of, title_of
from reconcile.model.resolution import Entity
from reconcile.review.display import label_of, label_text, without_sorting_marks
from sources.files.opening import plain_name

_FORMS = {
    "spw": "spoken word", "tdi": "moving image", "prm": "performed music", "ntm": "notated music", "sti": "still image",
    "cri": "map", "tct": "tactile text", "cop": "computer program", "cr": "online", "sd": "audio disc",
    "ss": "audiocassette", "vd": "videodisc", "vf": "videocassette", "he": "microfiche", "hd": "microfilm",
}  # fmt: skip
# MARC has withdrawn these codes, and ISO 639 lacks them or has given them to other languages.
_OBSOLETE_LANGUAGES = {
    "cam": "Khmer", "esk": "Eskimo languages", "esp": "Esperanto", "eth": "Ethiopic", "far": "Faroese",
    "fri": "Frisian", "gae": "Scottish Gaelic", "gag": "Galician", "gal": "Oromo", "gua": "Guarani",
    "int": "Interlingua", "iri": "Irish", "lan": "Occitan", "lap": "Sami", "max": "Manx", "mla": "Malagasy",
    "sao": "Samoan", "scc": "Serbian", "scr": "Croatian", "sho": "Shona", "snh": "Sinhalese", "sso": "Sotho",
    "swz": "Swazi", "tag": "Tagalog", "taj": "Tajik", "tar": "Tatar", "tsw": "Tswana",
}  # fmt: skip


def sort_of(entity: Entity) -> str:
    """Return the name of an entity's kind, or "Opus"."""
    return "Opus" if entity.opus == entity.uri else entity.kind.capitalize()


def title(entity: Entity) -> str:
    """Return a work's title without its creator, or any other label whole."""
    label, record = label_of(entity), entity.record
    if not isinstance(record, Work):
        return label
    names = (without_sorting_marks(part.name).removesuffix(".") + ". " for part in record.contributors)
    opening = max(filter(label.startswith, names), key=len, default="")
    if opening or entity.label_chosen or not creator_of(record):
        return label.removeprefix(opening)
    return label_text(title_of(record), record)


@lru_cache(maxsize=1 << 10)
def language_name(code: str) -> str:
    """Return the English name of a MARC language code, or of an obsolete one.

    >>> language_name("ger"), language_name("ota"), language_name("scr"), language_name("qaa"), language_name("")
    ('German', 'Ottoman Turkish', 'Croatian', 'Unknown language (qaa)', 'Language not stated')
    """
    try:
        name = _OBSOLETE_LANGUAGES.get(code) or iso639.Lang(code).name
    except DeprecatedLanguageValue as retired:
        name = retired.name
    except InvalidLanguageValue:
        return f"Unknown language ({code})" if code else "Language not stated"
    return str(name[0].upper() + name[1:]).partition(" (")[0]


def without_closing_marks(text: str) -> str:
    """Return a text without marks of direction, and without the punctuation that led to the next subfield.

    >>> without_closing_marks("تاريخ مصر /\\u202a")
    'تاريخ مصر'
    """
    plain = re.sub("[\u200e\u200f\u202a-\u202e]", "", without_sorting_marks(text))
    return re.sub(r":\s+:", ":", plain).strip().rstrip(" /:;,=؛،")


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
