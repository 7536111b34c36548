"""Writes a synthetic dump of names in the layout of LC's MADS JSON-LD, with the skew of a real authority file."""

import gzip
import random
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import accumulate, count
from pathlib import Path

import msgspec

from clustering.records import Agent, Kind

_SYLLABLES = [a + b + c for a in "bcdfghjklmnprstvwz" for b in "aeiou" for c in ("", "", "n", "r", "l", "s")]
_NAMES = "http://id.loc.gov/authorities/names/"
_FIRST_NUMBER = 3_000_000_000


class Vocabulary:
    """Words drawn by the Zipf-Mandelbrot law. Real ones, if any are given, take the commonest ranks."""

    def __init__(self, chance: random.Random, real: Counter[str], size: int, offset: int, exponent: float) -> None:
        words = dict.fromkeys(word for word, _ in real.most_common(size))
        while len(words) < size:
            words["".join(chance.choices(_SYLLABLES, k=chance.randint(2, 4))).title()] = None
        self._words = list(words)
        self._weights = list(accumulate((rank + offset) ** -exponent for rank in range(size)))
        self._chance = chance

    def draw(self, number: int = 1) -> str:
        return " ".join(self._chance.choices(self._words, cum_weights=self._weights, k=number))


@dataclass(frozen=True, slots=True)
class Invented:
    number: str
    type: str
    name: str
    born: int | None
    variants: tuple[str, ...]
    titles: tuple[str, ...]


def invent(real: Sequence[Agent], seed: int = 1) -> Iterator[Invented]:
    """72% persons, 17% bodies and 11% name/titles. The commonest surname has about 0.7% of the persons."""
    chance = random.Random(seed)
    names = [agent.headings[0].label.split(", ") for agent in real if agent.kind is Kind.PERSON and agent.headings]
    names = [name for name in names if len(name) > 1 and name[1].partition(" ")[0].isalpha()]
    surnames = Vocabulary(chance, Counter(name[0] for name in names), 600_000, 20, 0.93)
    forenames = Vocabulary(chance, Counter(name[1].partition(" ")[0] for name in names), 60_000, 6, 1.05)
    cited = Counter(word for agent in real for text in agent.citations for word in text.split() if word.isalpha())
    words = Vocabulary(chance, cited, 200_000, 8, 1.0)
    for number in count(_FIRST_NUMBER):
        share = chance.random()
        titles = tuple(words.draw(chance.randint(2, 6)).capitalize() for _ in range(chance.choice((1, 1, 2, 2, 3))))
        surname, first, middle = surnames.draw(), forenames.draw(), forenames.draw()
        if share < 0.17:
            name = words.draw(chance.randint(2, 6)).title()
            forms = "".join(word[0] for word in name.split()), f"{surname}. {name}"
            yield Invented(f"n{number}", "CorporateName", name, None, forms[: chance.randrange(3)], titles)
            continue
        shapes = first, f"{first} {middle[0]}.", f"{first} {middle}", f"{first[0]}. {middle[0]}."
        given = chance.choices(shapes, (55, 20, 17, 8))
        born = chance.randint(1800, 1999) if chance.random() < 0.45 else None
        forms = f"{surname}, {first[0]}. {middle}", f"{surnames.draw()}, {first}"
        kind = "NameTitle" if share < 0.28 else "PersonalName"
        yield Invented(f"n{number}", kind, f"{surname}, {given[0]}", born, forms[: chance.choice((0, 0, 1, 2))], titles)


def dump_line(record: Invented) -> bytes:
    nodes: list[dict[str, object]] = []
    stem = f"_:n{int(record.number[1:]) * 0x9E3779B97F4A7C15F39CC0605CEDC835 % (1 << 128):032x}b"

    def node(type: object, **properties: object) -> dict[str, str]:
        name = f"{stem}{len(nodes) + 1}"
        nodes.append({"@id": name, "@type": type, **{key.replace("_", ":"): v for key, v in properties.items()}})
        return {"@id": name}

    def elements(name: str) -> dict[str, object]:
        parts = [node("madsrdf:FullNameElement", madsrdf_elementValue=name)]
        parts += [node("madsrdf:DateNameElement", madsrdf_elementValue=f"{record.born}-")] if record.born else []
        return {"@list": parts}

    def key(block: int, name: str) -> str:
        dated = f"{name},$d{record.born}-" if record.born else name
        titled = f"{dated}.$t{record.titles[0]}" if record.type == "NameTitle" else dated
        return f"{block}{'102' if record.type == 'CorporateName' else '001'} $a{titled}"

    def label(name: str) -> str:
        return key(1, name)[7:].replace("$d", " ").replace("$t", " ")

    uri, thing = _NAMES + record.number, f"http://id.loc.gov/rwo/agents/{record.number}"
    changes = [
        node(
            "ri:RecordInfo",
            ri_languageOfCataloging={"@id": "http://id.loc.gov/vocabulary/iso639-2/eng"},
            ri_recordChangeDate={"@type": "xsd:dateTime", "@value": "2006-03-11T07:16:37"},
            ri_recordContentSource={"@id": "http://id.loc.gov/vocabulary/organizations/dlc"},
            ri_recordStatus=status,
        )
        for status in ("new", "revised")
    ]
    usage = " ".join(reversed(record.name.split(", "))) + (f") data sheet (b. {record.born}" if record.born else "")
    main = {
        "@id": uri,
        "@type": ["madsrdf:Authority", f"madsrdf:{record.type}"],
        "bflc:marcKey": key(1, record.name),
        "identifiers:lccn": f"n {record.number[1:]}",
        "madsrdf:adminMetadata": changes,
        "madsrdf:authoritativeLabel": label(record.name),
        "madsrdf:elementList": elements(record.name),
        "madsrdf:hasExactExternalAuthority": {
            "@id": f"http://viaf.org/viaf/sourceID/LC%7C{record.number}#skos:Concept"
        },
        "madsrdf:hasSource": [
            node(
                "madsrdf:Source",
                madsrdf_citationNote=f"t.p. ({usage})",
                madsrdf_citationSource=f"{title}, {1990 + len(title) % 30}:",
                madsrdf_citationStatus="found",
            )
            for title in record.titles
        ],
        "madsrdf:hasVariant": [
            node(
                [f"madsrdf:{record.type}", "madsrdf:Variant"],
                bflc_marcKey=key(4, variant),
                madsrdf_elementList=elements(variant),
                madsrdf_variantLabel=label(variant),
            )
            for variant in record.variants
        ],
        "madsrdf:identifiesRWO": {"@id": thing},
        "madsrdf:isMemberOfMADSCollection": [
            {"@id": _NAMES + "collection_LCNAF"},
            {"@id": _NAMES + "collection_NamesAuthorizedHeadings"},
        ],
        "madsrdf:isMemberOfMADSScheme": {"@id": _NAMES[:-1]},
    }
    born = {"madsrdf:birthDate": {"@type": "http://id.loc.gov/datatypes/edtf", "@value": str(record.born)}}
    real = {"@id": thing, "@type": "madsrdf:RWO", "rdfs:label": label(record.name), **(born if record.born else {})}
    graph = [real, main, *nodes]
    line = {"@context": "http://v3/authorities/names/context.json", "@graph": graph, "@id": uri[17:]}
    return msgspec.json.format(msgspec.json.encode(line), indent=0) + b"\n"


def write_dump(records: Sequence[Invented], path: Path) -> None:
    with gzip.open(path, "wb", compresslevel=3) as file:
        for start in range(0, len(records), 1000):
            file.write(b"".join(map(dump_line, records[start : start + 1000])))
