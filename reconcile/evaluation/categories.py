"""Names the kind of material and the script of a mention, by which the figures are broken down."""

from collections import Counter
from typing import NamedTuple

from clustering.compare.works.features import work_features
from clustering.records import Agent, Record, Work
from clustering.text.scripts import is_in_other_script, script

_MATERIALS = {
    "txt": "books",
    "ntm": "scores",
    "prm": "sound recordings",
    "spw": "sound recordings",
    "snd": "sound recordings",
    "tdi": "films",
    "cri": "maps",
    "sti": "pictures",
}
_SCRIPTS = {"CJK": "Han", "HIRAGANA": "Kana", "KATAKANA": "Kana"}


class Category(NamedTuple):
    """The two ways in which mentions are divided."""

    material: str
    script: str


def category_of(record: Record, work: Work) -> Category:
    """Return the category of a mention, given its record's Work."""
    return Category(_material(work), _script(record if isinstance(record, Agent) else work))


def _material(work: Work) -> str:
    """Return the kind of material that a record describes."""
    return "serials" if "serl" in work.issuances else _MATERIALS.get(work_features(work).content, "other")


def _script(record: Agent | Work) -> str:
    """Return the original script of a name or a title: that of its 880, if it has one."""
    if isinstance(record, Agent):
        forms = [form.label for form in (*record.headings, *record.variants)]
    else:
        forms = [title.label for title in record.titles] + [title.text for title in record.variant_titles]
    letters = Counter(
        script(letter) for form in filter(is_in_other_script, forms) for letter in form if letter.isalpha()
    )
    del letters["LATIN"]
    name = max(sorted(letters), key=letters.__getitem__, default="LATIN")
    return _SCRIPTS.get(name, name.capitalize())
