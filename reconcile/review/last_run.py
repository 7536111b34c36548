"""Checks the rows of a sheet against the last run, and supplies from it what their tickets leave out."""

from collections import defaultdict
from dataclasses import replace
from functools import cached_property

from clustering.frozen import changed
from reconcile.decisions.authority_text import write_authority
from reconcile.decisions.decision import Side, side_of
from reconcile.model.mentions import MentionKey
from reconcile.model.resolution import Candidate, Question, Resolution
from reconcile.review.questions import SORTING_PREFIX, question_id
from reconcile.review.row_references import RowReference, cluster_digest, keys_of, reference_for
from sources.files.tables import Row

_Offer = tuple[Question, Candidate]


class LastRun:
    """The last run, indexed for checking a sheet against it."""

    def __init__(self, resolution: Resolution) -> None:
        self.resolution = resolution
        self._digests: dict[int, str] = {}

    def has_headings(self, reference: RowReference) -> bool:
        """Return whether the run has any of the mentions that a row is about."""
        return any(key in self._entities for side in reference.sides for target in side for key in target.keys)

    def has_changed(self, reference: RowReference) -> bool:
        """Return whether the cluster on either side of a row has gained or lost a mention."""
        return None in self._clusters(reference)

    def completed(self, reference: RowReference) -> RowReference:
        """Return a reference with all the records and the evidence that its ticket had no room for."""
        clusters = self._clusters(reference)
        if not reference.shortened:
            return reference
        sides = [side if at is None else self._side(at) for side, at in zip(reference.sides, clusters, strict=True)]
        if reference.audit and len(sides) > 1:
            return replace(reference, sides=self._member_and_rest(reference, clusters[0]))
        offers = self._offers.get(-1 if clusters[0] is None else clusters[0], ())
        same = (offer for offer in offers if _is_offered(offer, reference, clusters[-1]))
        evidence = reference.evidence or next((reference_for(self.resolution, *offer).evidence for offer in same), None)
        return replace(reference, sides=tuple(sides), evidence=evidence)

    def reference(self, row: Row) -> RowReference:
        """Make the reference again for a row whose `ticket` cell is lost, or raise `ValueError`."""
        id = row["question_id"].lower()
        offered = self._offers_by_name.get(row["local_uri"] if id.startswith(SORTING_PREFIX) else id, [])
        if len(offered) == 1 and "candidate_uri" not in row.cells:
            return reference_for(self.resolution, *offered[0], id)
        for question, candidate in offered:
            if self._uri_of(candidate) == row["candidate_uri"]:
                return reference_for(self.resolution, question, candidate, id)
        raise ValueError(
            "it has no ticket, and the last run does not ask this question of this candidate_uri. "
            "Put the ticket column back, or answer the question in a new sheet"
        )

    @cached_property
    def _entities(self) -> dict[MentionKey, list[int]]:
        """The positions of the entities that have each mention key."""
        index: dict[MentionKey, list[int]] = {}
        for position, entity in enumerate(self.resolution.entities):
            for member in entity.members:
                for key in self.resolution.mentions[member].keys:
                    index.setdefault(key, []).append(position)
        return index

    @cached_property
    def _offers(self) -> dict[int, list[_Offer]]:
        """Each entity's candidates. A pair stands under both of its entities, since a sheet may ask about either."""
        offers = defaultdict(list)
        for question in self.resolution.questions:
            for candidate in question.candidates:
                offers[question.entity].append((question, candidate))
                if candidate.entity is not None:
                    reverse = changed(candidate, entity=question.entity)
                    offers[candidate.entity].append((changed(question, entity=candidate.entity), reverse))
        return offers

    @cached_property
    def _offers_by_name(self) -> dict[str, list[_Offer]]:
        """The same, by the id of the question and, for those that sort clusters, by the entity's URI."""
        index = defaultdict(list)
        for position, offers in self._offers.items():
            entity = self.resolution.entities[position]
            for offer in offers if entity.members else ():
                index[question_id(self.resolution, offer[0])].append(offer)
                index[entity.uri] += [] if offer[0].opus else [offer]
        return index

    def _clusters(self, reference: RowReference) -> list[int | None]:
        """Return the entity on each side of a row, or None for one that is no longer as it was."""
        return [
            next((at for at in self._entities.get(side[0].keys[0], ()) if self._digest(at) == digest), None)
            for side, digest in zip(reference.sides, reference.clusters, strict=True)
        ]

    def _keys(self, position: int) -> list[MentionKey]:
        return keys_of(self.resolution, self.resolution.entities[position].members)

    def _side(self, position: int) -> Side:
        return side_of(self._keys(position))

    def _digest(self, position: int) -> str:
        if position not in self._digests:
            self._digests[position] = cluster_digest(self._keys(position))
        return self._digests[position]

    def _member_and_rest(self, reference: RowReference, cluster: int | None) -> tuple[Side, ...]:
        """Return the sides of an audited merge: one mention, and the rest of its cluster."""
        if cluster is None:
            return reference.sides
        mentions = map(self.resolution.mentions.__getitem__, self.resolution.entities[cluster].members)
        own = next(mention.keys for mention in mentions if reference.sides[0][0].keys[0] in mention.keys)
        return side_of(own), side_of(set(self._keys(cluster)).difference(own))

    def _uri_of(self, candidate: Candidate) -> str:
        if candidate.match:
            return write_authority(candidate.match.identifier)
        return self.resolution.entities[candidate.entity or 0].uri


def _is_offered(offer: _Offer, reference: RowReference, other: int | None) -> bool:
    question, candidate = offer
    if candidate.match:
        return (candidate.match.identifier,) == reference.authorities
    return len(reference.sides) > 1 and candidate.entity == other and question.opus == reference.opus
