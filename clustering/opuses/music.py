"""Compares one composer's works by type of composition, medium, number and key, whatever their titles' language."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import combinations, product

from clustering.findings import Comparison, Finding
from clustering.opuses.compositions import Composition, composition_of, is_named_for_one_piece
from clustering.opuses.evidence import MUSIC, OpusEvidence
from clustering.opuses.joining import Link
from clustering.opuses.naming import WorkGroup
from clustering.text.music_numbers import Number
from clustering.weights import opuses as weights
from clustering.weights.works import CREATOR_AGREES

_MOST_DESCRIPTIONS = 12
"""Of one group, so that a symphony in a thousand recordings costs no more than one in twelve."""
_LARGEST_BLOCK = 60
_ENSEMBLES = frozenset({"trio", "quartet", "quintet", "sextet", "septet", "octet"})
_BOWED = frozenset({"strings", "violin", "viola", "cello", "bass"})
_ACCOMPANIMENT = frozenset({"orchestra", "continuo", "strings"})
_KEYBOARDS = frozenset({"piano", "harpsichord"})
# These are numbered in one run. Sonatas, concertos and quartets have a run for each medium.
_ONE_RUN = frozenset({"symphony", "mass", "cantata", "ordre", "ballade", "nocturne", "mazurka", "scherzo", "polonaise"})


class Repertoire:
    """The compositions that the groups of one person's works stand for. Groups are named by position."""

    def __init__(self, groups: Sequence[WorkGroup]) -> None:
        media = {evidence.medium for group in groups for evidence in group.works if evidence.medium}
        self._groups = groups
        self._compositions = [_compositions(group, only_music=media == {MUSIC}) for group in groups]

    def links(self) -> Iterator[Link]:
        """Yield the best comparison of each two groups that may be one composition."""
        for a, b in sorted(self._pairs()):
            comparisons = [_compare(*pair) for pair in product(self._compositions[a], self._compositions[b])]
            best = max(comparisons, key=lambda each: (not each.doubted and each.score, each.score, each.reasons))
            if best.findings:
                yield Link(a, b, best)

    def conflict(self, a: int, b: int) -> bool:
        """Return whether two groups are different compositions."""
        pairs = list(product(self._compositions[a], self._compositions[b]))
        # Works of one title were parted for a reason, such as their contents, which only a number outweighs.
        if pairs and self._groups[a].name == self._groups[b].name != "":
            return not all(_shared_numbers(*pair) and not differ(*pair) for pair in pairs)
        return any(differ(*pair) for pair in pairs)

    def _pairs(self) -> set[tuple[int, int]]:
        blocks: defaultdict[object, list[int]] = defaultdict(list)
        for position, compositions in enumerate(self._compositions):
            for key in {key for composition in compositions for key in _block_keys(composition)}:
                blocks[key].append(position)
        return {pair for block in blocks.values() if len(block) <= _LARGEST_BLOCK for pair in combinations(block, 2)}


def are_other_compositions(a: OpusEvidence, b: OpusEvidence) -> bool:
    """Return whether two scores or recordings of one title differ in number, key or part."""
    if a.medium != MUSIC or b.medium != MUSIC:
        return False
    # An album may be catalogued again without its contents note, but the score of its title piece is not the album.
    if a.features.content != b.features.content and is_named_for_one_piece(a.work) != is_named_for_one_piece(b.work):
        return True
    ours, theirs = composition_of(a.work), composition_of(b.work)
    if not (ours and theirs):
        return False
    # Title pages are careless of keys and numbers, and a cataloguer has settled those of a numbered uniform title.
    if any(title.name == other.name and _is_numbered(title.key) for title in a.stated for other in b.stated):
        return False
    return _contradict(ours, theirs) or (not (a.stated or b.stated) and ours.drawn != theirs.drawn)


def _is_numbered(key: str) -> bool:
    return any(character.isdigit() for character in key)


def _compositions(group: WorkGroup, only_music: bool) -> list[Composition]:
    """Return the different descriptions in a group. A Hub is taken for music if nothing else is likely."""
    described = [evidence for evidence in group.works if evidence.described]
    if any(evidence.medium != MUSIC for evidence in described):
        return []
    works = described or [evidence for evidence in group.works if only_music or _has_music_subfields(evidence)]
    # Any number of albums are titled with their artist's name.
    works = [evidence for evidence in works if evidence.stated or not evidence.features.is_titled_by_a_name]
    return list(dict.fromkeys(filter(None, (composition_of(evidence.work) for evidence in works))))[:_MOST_DESCRIPTIONS]


def _has_music_subfields(evidence: OpusEvidence) -> bool:
    return any(code in "mr" for title in evidence.stated for code, _ in title.creation.subfields)


def _block_keys(composition: Composition) -> Iterator[object]:
    yield from composition.names | composition.nicknames
    yield from filter(None, [composition.part])
    yield from composition.numbers
    yield from ((number[:2], key.pitch) for number in composition.numbers for key in composition.keys)
    yield from ((composition.forms, serial) for serial in composition.serials)
    if composition.generic:
        yield from ((composition.forms, key.pitch) for key in composition.keys)
        yield composition.forms, _soloists(composition)


def differ(a: Composition, b: Composition) -> bool:
    """Return whether two descriptions cannot be of one composition."""
    if _contradict(a, b) or _differ_in_extent(a, b) or a.drawn != b.drawn:
        return True
    if _shared_numbers(a, b):
        return False
    other_qualifier = a.qualifier and b.qualifier and a.qualifier != b.qualifier
    other_key = a.keys and b.keys and not _keys_agree(a, b)
    return bool(other_qualifier or other_key or (a.generic and b.generic and a.forms.isdisjoint(b.forms)))


def _contradict(a: Composition, b: Composition) -> bool:
    """Return whether the two state different numbers, keys or instruments."""
    if _numbers_differ(a, b):
        return True
    numbered = bool(_shared_numbers(a, b))
    # Symphonies have been renumbered, so two serial numbers may go with one opus number and key.
    if a.serials and b.serials and a.serials.isdisjoint(b.serials) and not (numbered and _keys_agree(a, b)):
        return True
    # A song is printed in many keys, and an arrangement has other instruments and often another key.
    if not (a.generic and b.generic) or a.arranged or b.arranged:
        return False
    if a.keys and b.keys and not _keys_agree(a, b):
        return True
    return not numbered and bool(_soloists(a) and _soloists(b)) and _soloists(a) != _soloists(b)


def _numbers_differ(a: Composition, b: Composition) -> bool:
    """Return whether one catalogue gives them two numbers, or they are two pieces of one opus."""
    ours, theirs = ({number[:2] for number in each.numbers} for each in (a, b))
    schemes = {scheme for scheme, _ in ours} & {scheme for scheme, _ in theirs}
    if schemes - {scheme for scheme, _ in ours & theirs}:
        return True
    pairs = [(one, other) for one in a.numbers for other in b.numbers if one[:2] == other[:2]]
    return bool(pairs) and all(one.within and other.within and one != other for one, other in pairs)


def _differ_in_extent(a: Composition, b: Composition) -> bool:
    """Return whether one is a movement or one piece of a set, and the other is the whole or another part."""
    shared = _shared_numbers(a, b)
    if a.part != b.part:
        return not _is_one_song(a, b)
    if _keys_agree(a, b) or a.serials & b.serials:
        return False
    if not shared and any(one[:2] == other[:2] for one in a.numbers for other in b.numbers):
        return True
    if any(number.within for number in shared):
        return False
    return _is_one_of(a, b) or _is_one_of(b, a)


def _is_one_song(a: Composition, b: Composition) -> bool:
    """Return whether one is a part of a cycle or a show, and the other is that part under its own name or number."""
    if a.part in b.names or b.part in a.names:
        return True
    numbered = any(number.within for number in _shared_numbers(a, b))
    return numbered and not (a.forms or b.forms or (a.part and b.part))


def _is_one_of(piece: Composition, whole: Composition) -> bool:
    """Return whether the first may be one of the second, as "Prelude no. 4, op. 28" is of "Preludes, op. 28"."""
    if whole.generic:
        return not (whole.singular or whole.keys or whole.serials) and bool(
            piece.serials or piece.keys or piece.singular
        )
    return bool(piece.serials) and not (whole.serials or whole.singular or piece.generic)


def _compare(a: Composition, b: Composition) -> Comparison:
    if differ(a, b) or not (grounds := list(_grounds(a, b))):
        return Comparison()
    grounds += [weights.SAME_KEY] if _keys_agree(a, b) else []
    grounds += [weights.SAME_MEDIUM] if _media_agree(a, b) else []
    return Comparison.of([*grounds, CREATOR_AGREES])


def _grounds(a: Composition, b: Composition) -> Iterator[Finding]:
    """Yield the strongest reason to take the two for one, and any doubt about it."""
    same_form = bool(a.forms) and a.forms == b.forms
    named = bool(a.names & b.names or (same_form and a.nicknames & b.nicknames))
    named = named or a.part in b.names or b.part in a.names
    if shared := _shared_numbers(a, b):
        yield weights.SAME_NUMBER.about(min(shared))
        # Every song of a cycle and every aria of an opera may be cited by the number of the whole.
        if not (named or _are_one_piece(a, b, shared)):
            yield weights.MAY_BE_A_PART
    elif named:
        yield weights.SAME_NAME
        yield from _doubts_about_a_name(a, b)
    elif same_form and a.generic and b.generic:
        yield from _same_form(a, b)


def _are_one_piece(a: Composition, b: Composition, shared: frozenset[Number]) -> bool:
    if _keys_agree(a, b) or any(number.within for number in shared):
        return True
    return bool(a.forms) and a.forms == b.forms and (a.generic or b.generic)


def _doubts_about_a_name(a: Composition, b: Composition) -> Iterator[Finding]:
    if a.qualifier != b.qualifier:
        yield weights.QUALIFIED
    # "Blues in F" and "Blues for horn" are not "Blues", unless a cataloguer has settled which word is the title.
    if not (a.established or b.established) and (bool(a.keys), bool(a.media)) != (bool(b.keys), bool(b.media)):
        yield weights.UNNUMBERED
    # A composer may give one title to a set for piano and to another for orchestra.
    if _are_scored_differently(a, b) and not (a.arranged or b.arranged):
        yield weights.MEDIUM_UNPROVEN


def _are_scored_differently(a: Composition, b: Composition) -> bool:
    # A word that the lists lack, such as an ordinal, makes "First concerto" look like a name. The soloist still counts.
    other_soloists = a.forms and b.forms and _soloists(a) and _soloists(b) and _soloists(a).isdisjoint(_soloists(b))
    return bool(other_soloists or (a.media and b.media and _families(a).isdisjoint(_families(b))))


def _same_form(a: Composition, b: Composition) -> Iterator[Finding]:
    if serials := a.serials & b.serials:
        yield weights.SAME_SERIAL_NUMBER.about(min(serials))
        if not (a.forms <= _ONE_RUN or _media_agree(a, b) or _keys_agree(a, b)):
            yield weights.MEDIUM_UNPROVEN
    elif _need_no_number(a, b):
        yield weights.SAME_ELEMENTS
    # A composer may write a dozen sonatas in one key, or for one instrument.
    elif _keys_agree(a, b) or (_media_agree(a, b) and (a.singular or b.singular)):
        yield from (weights.SAME_FORM, weights.UNNUMBERED)


def _need_no_number(a: Composition, b: Composition) -> bool:
    """Return whether two uniform titles agree in all that a cataloguer needed to tell one of them from the rest."""
    unnumbered = [each for each in (a, b) if not (each.numbers or each.serials)]
    if not (a.established and b.established and unnumbered and _media_agree(a, b)):
        return False
    return _keys_agree(a, b) or (a.only_one and b.only_one and len(unnumbered) == 2)


def _shared_numbers(a: Composition, b: Composition) -> frozenset[Number]:
    """Return the numbers of both. The key shows which piece of an opus is meant, where only one numbers the piece."""
    shared = a.numbers & b.numbers
    if shared or a.forms != b.forms or not _keys_agree(a, b):
        return shared
    pairs = ((one, other) for one in a.numbers for other in b.numbers if one[:2] == other[:2])
    return frozenset(max(one, other) for one, other in pairs if not (one.within and other.within))


def _keys_agree(a: Composition, b: Composition) -> bool:
    return any(one.fits(other) for one in a.keys for other in b.keys)


def _media_agree(a: Composition, b: Composition) -> bool:
    return bool(_soloists(a)) and _soloists(a) == _soloists(b)


def _families(composition: Composition) -> set[str]:
    return {medium.partition(" ")[0].replace("chorus", "voice") for medium in composition.media}


def _soloists(composition: Composition) -> frozenset[str]:
    """Return the instruments by which a work is known: a sonata for violin and piano is a violin sonata."""
    media = composition.media
    if composition.forms & _ENSEMBLES:
        others = frozenset(medium for medium in media if medium.partition(" ")[0] not in _BOWED)
        return others or frozenset(["strings"] if media else [])
    media = media - _ACCOMPANIMENT
    return media if "hands" in media else media - _KEYBOARDS or media
