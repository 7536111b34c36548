"""Reads what one Work, Hub or stub says about the Opus that it belongs to."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from clustering.compare.works.access_points import is_linking_entry
from clustering.compare.works.features import WorkFeatures, work_features
from clustering.compare.works.titles import ParsedTitle, parse_title
from clustering.opuses.compositions import names_several
from clustering.records import Heading, Kind, Title, Work, distinct
from clustering.text.music import parse_music_title
from clustering.text.original_titles import original_titles
from clustering.text.titles import is_generic, spelling_key, split_title, title_key
from clustering.text.uniform_titles import UniformTitle, parse_uniform_title

TEXT, MUSIC = "text", "music"
_MEDIA = {"txt": TEXT, "spw": TEXT, "ntm": MUSIC, "prm": MUSIC, "tdi": "film"}
_SEVERAL_TITLES = re.compile(r"\s;\s")
_TESTAMENT = re.compile(r"^(bib\w+) (?:(nt|new testament)|ot|at|old testament)\b( (?=[^\d]))?")


class OpusEvidence(NamedTuple):
    """One Work, Hub or stub, with the titles that may name its Opus."""

    position: int
    work: Work
    features: WorkFeatures
    medium: str
    """Expressions of one creation share it. Empty for a Hub or a stub, which does not say."""
    stated: tuple[UniformTitle, ...]
    """The titles that a cataloguer gave as the creation's."""

    @property
    def described(self) -> bool:
        """Whether it is a Work that a record describes, and not a Hub or a stub."""
        return self.work.kind is Kind.WORK and not self.work.stub

    @property
    def names(self) -> tuple[ParsedTitle, ...]:
        """Its own titles, but for those that any collection may bear: "Poems", or the name of the author."""
        if not self.described:
            return ()
        author = {word for creator in self.features.makers.creators if not creator.corporate for word in creator.words}
        names = (name for name in self.features.names if not name.generic and not self._is_a_type(name))
        # Highlights are often published under the title of the whole.
        wholes = {title.name for title in self.features.uniform if title.selections}
        names = (name for name in names if name.main not in wholes)
        return tuple(name for name in names if " " not in name.key or not author.issuperset(name.key.split()))

    @property
    def release_titles(self) -> set[str]:
        """The subtitles of a dubbed or subtitled film, which distributors often make of its original title."""
        if self.medium != "film" or not (self.features.translated or len(self.features.languages) > 1):
            return set()
        return {spelling_key(title_key(name.subtitle)) for name in self.names if name.subtitle}

    def _is_a_type(self, name: ParsedTitle) -> bool:
        """Return whether a musical title names only a type of composition, as "Klaviersonate in F" does."""
        if self.medium != MUSIC:
            return False
        title = parse_music_title(name.key)
        return bool(title.forms) and not title.name and not parse_music_title(name.subtitle).name


def read_opus_evidence(position: int, work: Work) -> OpusEvidence | None:
    """Return the evidence of one Work, Hub or stub, or None if it can belong to no Opus.

    That is so of a disputed Hub, a series, a collection of extracts, an unpublished picture and a pointer to one
    publication.
    """
    features = work_features(work)
    if work.kind is Kind.HUB or work.stub:
        if work.disputed or work.cited_as == ("series",) or (work.kind is Kind.WORK and is_linking_entry(work)):
            return None
        stated = _creations_named(features.headings)
        return OpusEvidence(position, work, features, "", stated) if stated else None
    if features.is_original_art and not features.uniform:
        return None
    stated = _creations_named(features.uniform)
    if _is_first_of_two(features, stated):
        stated = ()
    elif not stated and not any(title.selections for title in features.uniform):
        stated = _original(work)
    return OpusEvidence(position, work, features, _medium(features), stated)


def evidence_for_a_decision(position: int, work: Work) -> OpusEvidence:
    """Return the evidence of a Work that a person has put in an Opus, even if no rule would."""
    features = work_features(work)
    cited = work.kind is Kind.HUB or work.stub
    unread = OpusEvidence(position, work, features, "" if cited else _medium(features), features.headings[:cited])
    return read_opus_evidence(position, work) or unread


def part_name(title: UniformTitle) -> str:
    """Return the name that a part has of its own, as "The two towers" has within "The lord of the rings"."""
    key = title_key(title.creation.subfields[-1][1]) if title.creation.subfields[-1:] else ""
    named = len(title.creation.subfields) > 1 and title.creation.subfields[-1][0] == "p"
    return spelling_key(key) if named and not is_generic(key) else ""


def short_name(title: UniformTitle) -> str:
    """Return the name without a subtitle, which some libraries leave in a uniform title."""
    plain = len(title.creation.subfields) <= 1 and not title.qualifier
    return parse_title(Title(title.creation.label)).main if plain else title.name


def _medium(features: WorkFeatures) -> str:
    return _MEDIA.get(features.content, features.content) or TEXT


def _creations_named(titles: Sequence[UniformTitle]) -> tuple[UniformTitle, ...]:
    return tuple(map(_in_current_form, filter(_names_one_creation, titles)))


def _in_current_form(title: UniformTitle) -> UniformTitle:
    """Return a heading for the Bible as RDA has it: "N.T." is spelled out, and is left out before a book."""
    if not (match := _TESTAMENT.match(title.key)):
        return title
    testament = "" if match[3] else "new testament" if match[2] else "old testament"
    return title._replace(key=f"{match[1]} {testament}{title.key[match.end() :]}")


def _names_one_creation(title: UniformTitle) -> bool:
    return bool(title.key) and not title.collective and not title.selections


def _is_first_of_two(features: WorkFeatures, stated: Sequence[UniformTitle]) -> bool:
    """Return whether the stated title is only that of the first of two works in the volume.

    A volume of two works takes the uniform title of the first, and traces the second or gives its original.
    """
    titles = features.work.titles
    if titles and all(";" in title.main and _SEVERAL_TITLES.search(split_title(title.main)[0]) for title in titles):
        return True
    if stated and (_translates_two(features) or (_medium(features) == MUSIC and names_several(features.work))):
        return True
    if not stated or not features.contents or _medium(features) == MUSIC:
        return False
    own = (*(title.name for title in stated), *(name.main for name in features.names))
    return sum(not part.startswith(own) for part in features.contents) == 1


def _translates_two(features: WorkFeatures) -> bool:
    """Return whether the volume translates two works.

    A second original alone may be that of a series, so the subtitle must be traced as a title too.
    """
    subtitles = {title_key(name.subtitle) for name in features.names if name.subtitle}
    if not subtitles or subtitles.isdisjoint(title_key(relation.title) for relation in features.work.relations):
        return False
    return len({short_name(parse_uniform_title(Heading(text))) for text in original_titles(features.work)}) > 1


def _original(work: Work) -> tuple[UniformTitle, ...]:
    """Return the original title that a translation's record gives.

    A volume that translates several works is none of them.
    """
    texts = original_titles(work)
    titles = distinct(parse_uniform_title(Heading(text)) for text in texts)
    if any(map(_SEVERAL_TITLES.search, texts)) or len(set(map(short_name, titles))) > 1:
        return ()
    return tuple(filter(_names_one_creation, titles))
