"""Reads a Work or a Hub, with what its Instances, its Hub and its relations say of it."""

import re
from collections.abc import Iterator, Mapping, Sequence
from functools import lru_cache
from itertools import combinations
from typing import Any, NamedTuple

from clustering.differences.tokens import tokens
from clustering.frozen import changed
from clustering.records import (
    Agent,
    Contributor,
    Element,
    Heading,
    Identifier,
    Instance,
    Kind,
    Relation,
    Title,
    VariantTitle,
    Work,
    distinct,
)
from clustering.text.folding import fold
from clustering.text.languages import broader_language, language_code
from clustering.text.names import looks_personal
from clustering.text.scripts import is_in_other_script
from clustering.text.titles import title_key
from clustering.text.uniform_titles import parse_uniform_title
from reconcile.extract.descriptions import NodeDescription
from reconcile.extract.dialects import RELATIONS
from reconcile.extract.elements import read_elements
from reconcile.extract.numbers import standard_numbers, stated_authorities
from reconcile.extract.titles import read_titles
from reconcile.model.mentions import creator_of, title_of
from sources.identifiers import fits
from sources.marc_keys import parse_marc_key

_CONTENT_OF_CLASS = {
    "Text": "txt",
    "NotatedMusic": "ntm",
    "MusicAudio": "prm",
    "NonMusicAudio": "spw",
    "Cartography": "cri",
    "MovingImage": "tdi",
    "StillImage": "sti",
}
_RELATIONS = frozenset(RELATIONS)
_RELATION_SYNONYMS = {
    "haspart": "part",
    "hasseries": "series",
    "relatedwork": "relatedto",
    "translatedas": "translation",
}
_CORPORATE = frozenset({Kind.ORGANIZATION, Kind.MEETING, Kind.JURISDICTION})
_NO_LANGUAGE = frozenset({"und", "mul", "xxx"})
_MAIN_ENTRY = "main entry"
_MOST_TITLES_COMPARED = 30
_LANGUAGE_CODE = re.compile("[a-z]{3}")


class Citation(NamedTuple):
    """A pointer from one Work or Hub to another."""

    type: str
    target: str
    remark: str = ""


def read_work(
    description: NodeDescription,
    own: Identifier | None,
    instances: Sequence[Instance],
    variant_titles: Sequence[VariantTitle],
    agents: Mapping[str, Agent],
) -> Work:
    """Return a Work as its node and its Instances describe it.

    A contributor holds its agent's node until the agents are clustered.
    """
    types = description["types"]
    kind = Kind.HUB if "Hub" in types else Kind.WORK
    titles = read_titles(description)
    uniform = titles.uniform
    if kind is Kind.HUB and not uniform:
        uniform = distinct(Heading(title.label) for title in titles.proper)
    authorities = [*titles.identifiers, *stated_authorities(description, kind), *filter(None, [own])]
    languages, original_languages = _languages(description)
    issuances = _of_all(instances, "issuances")
    numbers = distinct([*standard_numbers(description)[0], *_of_all(instances, "identifiers")])
    cited = not (languages or description.each("control_number"))
    disputed = kind is Kind.HUB and _are_unrelated(uniform)
    variant_titles = [*variant_titles, *(_main_entries(description) if disputed else ())]
    return Work(
        kind,
        titles=_of_all(instances, "titles") or titles.proper,
        uniform_titles=uniform,
        variant_titles=distinct([*titles.variant, *variant_titles, *_own_titles(titles.proper, instances)]),
        contributors=distinct(_contributors(description, agents)),
        identifiers=distinct([*(number for number in authorities if fits(number, kind)), *(() if cited else numbers)]),
        cited_numbers=numbers if cited else (),
        languages=languages,
        original_languages=original_languages,
        content_types=tuple(description["content"]) or distinct(_CONTENT_OF_CLASS.get(name, "") for name in types),
        issuances=issuances or (("serl",) if "Serial" in types else ()),
        carriers=_of_all(instances, "carriers"),
        editions=_of_all(instances, "editions"),
        scales=tuple(description["scale"]),
        years=_of_all(instances, "years"),
        extents=_of_all(instances, "extents"),
        statements=_of_all(instances, "statements"),
        publishers=_of_all(instances, "publishers"),
        notes=distinct([*description["note"], *_of_all(instances, "notes")]),
        series_numbers=distinct([*description["series_number"], *_of_all(instances, "series_numbers")]),
        manuscript="Manuscript" in types or any(instance.manuscript for instance in instances),
        disputed=disputed,
        elements=distinct(
            [*read_elements(description), *_of_all(instances, "elements"), *_attributions(description, agents)]
        ),
    )


def _attributions(description: NodeDescription, agents: Mapping[str, Agent]) -> Iterator[Element]:
    """Yield what the main entry says of the attribution, such as "Follower of"."""
    for part in description.each("contribution"):
        if "PrimaryContribution" in part["types"]:
            yield from (element for node in part["agent"] if node in agents for element in agents[node].elements)


def _are_unrelated(titles: Sequence[Heading]) -> bool:
    """Return whether two of a node's uniform titles, in one script, have no word in common."""
    keys = sorted({parse_uniform_title(title).key for title in titles}) if len(titles) > 1 else []
    return any(
        is_in_other_script(a) == is_in_other_script(b) and set(tokens(a)).isdisjoint(tokens(b))
        for a, b in combinations(keys[:_MOST_TITLES_COMPARED], 2)
    )


def citations(description: NodeDescription) -> list[Citation]:
    """Return a Work's pointers to others, whether by a property of their own or by `bf:relation`."""
    relations = description.each("relation")
    remarks = {node: part.first("remark") for part in relations for node in part["remark_on"]}
    pointers = [
        Citation(name, target, remarks.get(target, ""))
        for name in _RELATIONS.intersection(description)
        for target in description[name]
    ]
    pointers += [
        Citation(name, target, part.first("remark"))
        for part in relations
        for target in part["target"]
        for name in part["type"] or ["relatedto"]
    ]
    return sorted(citation._replace(type=_relation_type(citation.type)) for citation in pointers)


def with_relations(work: Work, cited: Sequence[tuple[Citation, Work]]) -> Work:
    """Add what the work says of others. Its Hub's access point is its own uniform title."""
    hubs = [other for citation, other in cited if citation.type == "expressionof" and other.kind is Kind.HUB]
    hubs = hubs if work.kind is Kind.WORK else []
    uniform = (title for hub in hubs for title in _in_its_language(work, _possible_titles(work, hub)))
    # An identifier under unrelated titles may have been copied with its field.
    numbers = (number for hub in hubs if not hub.disputed for number in hub.identifiers)
    relations = (
        Relation(
            citation.type, title_of(other), creator_of(other), citation.remark, other.identifiers + other.cited_numbers
        )
        for citation, other in cited
    )
    return changed(
        work,
        uniform_titles=distinct([*work.uniform_titles, *uniform]),
        identifiers=distinct([*work.identifiers, *numbers]),
        relations=distinct(relations),
    )


def _possible_titles(work: Work, hub: Work) -> Sequence[Heading]:
    """Return the titles of a Hub that may be this record's 130 or 240. A graph does not say which record gave which."""
    if not hub.disputed:
        return hub.uniform_titles
    # A record is an expression of its main entry, so an added entry that shares the URI is another record's title.
    entered = [title for title in hub.uniform_titles if VariantTitle(title.label, _MAIN_ENTRY) in hub.variant_titles]
    if len({parse_uniform_title(title).name for title in entered}) == 1:
        return entered
    # Where main entries disagree, only the record's own title shows which is its own.
    own = {title_key(text) for title in work.titles for text in (title.main, title.label)}
    return [title for title in entered or hub.uniform_titles if parse_uniform_title(title).key in own]


def _in_its_language(work: Work, titles: Sequence[Heading]) -> Sequence[Heading]:
    """Return a shared Hub's titles without those of translations into other languages, whose `$l` is not this Work's.

    If that leaves none, one of them is the record's all the same, and its language code is wrong.
    """
    if len(titles) < 2 or not work.languages:
        return titles
    own = {broader_language(language_code(code)) for code in work.languages}
    return [title for title in titles if own.issuperset(parse_uniform_title(title).languages)] or titles


def _main_entries(description: NodeDescription) -> Iterator[VariantTitle]:
    """Yield the titles that records gave a Hub in a 130 or a 240. The converter writes a 240 as a 1XX with a `$t`."""
    keys = [*description["marc_key"], *(key for part in description.each("title") for key in part["marc_key"])]
    for field in filter(None, map(parse_marc_key, keys)):
        if field.tag.startswith(("1", "24")) and field.title:
            yield VariantTitle(field.title.label, _MAIN_ENTRY)


def _of_all(instances: Sequence[Instance], field: str) -> tuple[Any, ...]:
    """Return the values of one field in all the Instances."""
    if len(instances) == 1:
        values: tuple[Any, ...] = getattr(instances[0], field)
        return values
    return distinct(value for instance in instances for value in getattr(instance, field)) if instances else ()


def _own_titles(titles: Sequence[Title], instances: Sequence[Instance]) -> Iterator[VariantTitle]:
    """Yield each title that an editor gave the Work, and that none of its Instances begins with."""
    if len(instances) == 1 and titles == instances[0].titles:
        return
    instance_titles = [fold(title.label) for instance in instances for title in instance.titles]
    for title in titles if instance_titles else ():
        if not any(
            label.startswith(fold(title.label)) or fold(title.label).startswith(label) for label in instance_titles
        ):
            yield VariantTitle(title.label, "work title")


def _contributors(description: NodeDescription, agents: Mapping[str, Agent]) -> Iterator[Contributor]:
    for part in description.each("contribution"):
        # The converter writes "contributor" wherever the record gives no role.
        roles = distinct(role for role in map(fold, part["role"] or part["term"]) if role not in ("ctb", "contributor"))
        for node in part["agent"]:
            if agent := agents.get(node):
                name = agent.headings[0].label if agent.headings else ""
                primary = "PrimaryContribution" in part["types"]
                yield Contributor(node, name, roles, primary, agent.identifiers, _is_corporate(agent))


def _is_corporate(agent: Agent) -> bool:
    """Some producers do not say what kind an agent is."""
    if agent.kind is Kind.AGENT and agent.headings:
        return not any(map(looks_personal, agent.headings))
    return agent.kind in _CORPORATE


def _languages(description: NodeDescription) -> tuple[tuple[str, ...], tuple[str, ...]]:
    """Return the languages of the text, and those of its original (041 `$h`)."""
    own = list(description["language"])
    original = [code for note in description.each("typed_note") if "otx" in note["types"] for code in note["code"]]
    for language in description.each("language_part"):
        if (part := language.first("part")) and part not in ("text", "sung or spoken text"):
            original += language["code"] if part.startswith("original") else []
            if len(own) > 1:
                own = [code for code in own if code not in language["code"]] or own
    return _codes(own), _codes(original)


def _codes(values: Sequence[str]) -> tuple[str, ...]:
    return distinct(
        code for code in map(str.lower, values) if _LANGUAGE_CODE.fullmatch(code) and code not in _NO_LANGUAGE
    )


@lru_cache(maxsize=1 << 10)
def _relation_type(name: str) -> str:
    name = fold(name).replace(" ", "")
    return _RELATION_SYNONYMS.get(name, name)
