"""What one Work, Hub or stub says about the creation that it belongs to."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from clustering.compare.works.access_points import is_linking_entry
from clustering.compare.works.features import MUSIC, WorkFeatures, profile
from clustering.compare.works.names import ParsedTitle, read_name
from clustering.records import Heading, Kind, Title, Work, distinct
from clustering.text.original_titles import original_titles
from clustering.text.titles import is_generic, spelling_key, split_title, title_key
from clustering.text.uniform_titles import UniformTitle, parse_uniform_title

TEXT = "text"
_MEDIA = {"txt": TEXT, "spw": TEXT, "ntm": "music", "prm": "music", "tdi": "film"}
_SEVERAL_TITLES = re.compile(r"\s;\s")


class OpusEvidence(NamedTuple):
    position: int
    work: Work
    found: WorkFeatures
    medium: str
    """Expressions of one creation share it. Empty for a Hub or a stub, which does not say."""
    stated: tuple[UniformTitle, ...]
    """The titles that a cataloguer gave as the creation's."""

    @property
    def described(self) -> bool:
        return self.work.kind is Kind.WORK and not self.work.stub

    @property
    def names(self) -> tuple[ParsedTitle, ...]:
        """Its own titles, but for those that any collection may bear: "Poems", or the name of the author."""
        if not self.described:
            return ()
        author = {word for creator in self.found.makers.creators if not creator.corporate for word in creator.words}
        names = (name for name in self.found.names if not name.generic)
        return tuple(name for name in names if " " not in name.key or not author.issuperset(name.key.split()))


def read_opus_evidence(position: int, work: Work) -> OpusEvidence | None:
    """A series, a collection of extracts, an unpublished picture or a pointer to one publication claims nothing."""
    found = profile(work)
    if work.kind is Kind.HUB or work.stub:
        if work.cited_as == ("series",) or (work.kind is Kind.WORK and is_linking_entry(work)):
            return None
        stated = tuple(filter(_names_one_creation, found.headings))
        return OpusEvidence(position, work, found, "", stated) if stated else None
    if found.is_original_art and not found.uniform:
        return None
    stated = tuple(filter(_names_one_creation, found.uniform))
    if _is_first_of_two(found, stated):
        stated = ()
    elif not stated and not any(title.selections for title in found.uniform):
        stated = _original(work)
    return OpusEvidence(position, work, found, _MEDIA.get(found.content, found.content) or TEXT, stated)


def part_name(title: UniformTitle) -> str:
    """The name that a part has of its own, as "The two towers" has within "The lord of the rings"."""
    key = title_key(title.creation.subfields[-1][1]) if title.creation.subfields[-1:] else ""
    named = len(title.creation.subfields) > 1 and title.creation.subfields[-1][0] == "p"
    return spelling_key(key) if named and not is_generic(key) else ""


def short_name(title: UniformTitle) -> str:
    """The name without a subtitle, which some libraries leave in a uniform title."""
    plain = len(title.creation.subfields) <= 1 and not title.qualifier
    return read_name(Title(title.creation.label)).main if plain else title.name


def _names_one_creation(title: UniformTitle) -> bool:
    return bool(title.key) and not title.collective and not title.selections


def _is_first_of_two(found: WorkFeatures, stated: Sequence[UniformTitle]) -> bool:
    """A volume of two works takes the uniform title of the first, and traces the second or gives its original."""
    titles = found.work.titles
    if titles and all(";" in title.main and _SEVERAL_TITLES.search(split_title(title.main)[0]) for title in titles):
        return True
    if stated and _translates_two(found):
        return True
    if not stated or not found.contents or found.content in MUSIC:
        return False
    own = (*(title.name for title in stated), *(name.main for name in found.names))
    return sum(not part.startswith(own) for part in found.contents) == 1


def _translates_two(found: WorkFeatures) -> bool:
    """A second original alone may be that of a series, so the subtitle must be traced as a title too."""
    subtitles = {title_key(name.subtitle) for name in found.names if name.subtitle}
    if not subtitles or subtitles.isdisjoint(title_key(relation.title) for relation in found.work.relations):
        return False
    return len({short_name(parse_uniform_title(Heading(text))) for text in original_titles(found.work)}) > 1


def _original(work: Work) -> tuple[UniformTitle, ...]:
    """A volume that translates several works is none of them."""
    texts = original_titles(work)
    titles = distinct(parse_uniform_title(Heading(text)) for text in texts)
    if any(map(_SEVERAL_TITLES.search, texts)) or len(set(map(short_name, titles))) > 1:
        return ()
    return tuple(filter(_names_one_creation, titles))
