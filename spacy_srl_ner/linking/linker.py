"""A batch of mentions, through their vocabularies and the ranker, to concepts."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property, lru_cache
from typing import NamedTuple

import numpy as np
from spacy.attrs import LOWER
from spacy.tokens import Doc

from ..annotations.concepts import Concepts
from ..annotations.entities import ID_SEPARATOR, StoredConcept
from ..annotations.identifiers import kind_of, plain_label
from ..learning.tokens import offsets_of, read_attributes
from .candidates import Candidates, Question, find_candidates
from .coordination import conjuncts
from .entries import ANY_LABEL, GENE, SPECIES, VARIANT
from .mentions import Mention, Reading, read_mentions
from .organisms import BY_PREFIX, Places, organism_features
from .ranker import Ranker
from .spelling import ORGANISM_PREFIX
from .variants import link_variants
from .vocabulary import Vocabulary

_SURE_CONJUNCT = 0.5


class Placed(NamedTuple):
    doc: int
    number: int  # among the Doc's mentions
    mention: Mention
    reading: Reading


class Inquiry(NamedTuple):
    """What a batch asks of one vocabulary."""

    asked: list[int]  # the question of each mention
    options: dict[int, list[list[int]]]  # by question: for each conjunct, its readings' questions
    candidates: Candidates


class Linker:
    def __init__(self, vocabularies: Mapping[str, Vocabulary | None], ranker: Ranker):
        """Each vocabulary goes by the label that it serves. VARIANT has None."""
        self.vocabularies, self.ranker = vocabularies, ranker
        self.route = lru_cache(256)(self._route)

    def _route(self, label: str) -> str | None:
        """The key of the vocabulary for this label."""
        keys = {key if key == ANY_LABEL else plain_label(key): key for key in self.vocabularies}
        choices = plain_label(label), plain_label(kind_of(label) or label), ANY_LABEL
        return next((keys[choice] for choice in choices if choice in keys), None)

    def look_up(self, identifiers: str) -> Concepts:
        """Concepts that are certain, with what any of the vocabularies knows of them."""
        found = []
        for identifier in identifiers.split(ID_SEPARATOR):
            concept: StoredConcept = identifier, None, 1.0, ""
            for records in (own.records for own in self.vocabularies.values() if own):
                if record := records.named(identifier):
                    above = ID_SEPARATOR.join(records.ancestors(record))
                    concept = identifier, record.name, 1.0, above
                    break
            found.append(concept)
        return tuple(found)

    def link(
        self, docs: Sequence[Doc], mentions: Sequence[Sequence[Mention]], threshold: float
    ) -> list[list[Concepts]]:
        """The concepts of each Doc's mentions, which are in order."""
        batch = Batch(self, docs, mentions)
        for key, placed in batch.by_vocabulary():
            if (vocabulary := self.vocabularies[key]) is None:
                batch.link_variants(placed)
            else:
                batch.answer(vocabulary, placed, batch.inquire(vocabulary, placed), threshold)
        return batch.found


class Batch:
    def __init__(self, linker: Linker, docs: Sequence[Doc], mentions: Sequence[Sequence[Mention]]):
        self.linker, self.docs = linker, docs
        self.found: list[list[Concepts]] = [[()] * len(own) for own in mentions]
        self._placed: dict[str | None, list[Placed]] = defaultdict(list)
        self._species: list[Placed] = []
        route, placed, new = linker.route, self._placed, tuple.__new__
        for d, (doc, own) in enumerate(zip(docs, mentions, strict=True)):
            for number, (mention, reading) in enumerate(
                zip(own, read_mentions(doc, own), strict=True)
            ):
                placed[route(mention.label)].append(new(Placed, (d, number, mention, reading)))

    def by_vocabulary(self) -> Iterator[tuple[str, list[Placed]]]:
        """Genes come after the species that tell their organism."""
        known = self.linker.vocabularies
        for key in sorted(known, key=lambda key: getattr(known[key], "kind", VARIANT) == GENE):
            if key in self._placed:
                yield key, self._placed[key]

    def link_variants(self, placed: Sequence[Placed]) -> None:
        by_doc = defaultdict(list)
        for each in placed:
            by_doc[each.doc].append(each)
        for doc, own in by_doc.items():
            found = link_variants(self.docs[doc], [each.mention for each in own])
            for each, identifier in zip(own, found, strict=True):
                if identifier:
                    self.found[doc][each.number] = (
                        (identifier, identifier.partition(":")[2], 1.0, ""),
                    )

    def inquire(self, vocabulary: Vocabulary, placed: Sequence[Placed]) -> Inquiry:
        named = self._named_organisms(vocabulary) if vocabulary.organisms else {}
        adjacent = self._adjacent(vocabulary, placed, named)
        numbers: dict[tuple[int, Reading, int], int] = {}
        asked, options, kind = [], {}, vocabulary.kind
        parents: list[int] = []  # of each question, the one that its mentions ask
        for each, organism in zip(placed, adjacent, strict=True):
            number = numbers.setdefault((each.doc, each.reading, organism), len(numbers))
            asked.append(number)
            if number < len(parents):
                continue
            parents.append(number)
            if parts := conjuncts(kind, each.reading.full):
                options[number] = [
                    [
                        numbers.setdefault((each.doc, Reading(n), organism), len(numbers))
                        for n in own
                    ]
                    for own in parts
                ]
                parents += [number] * (len(numbers) - len(parents))
        of_organisms = None
        if vocabulary.organisms:
            of_mentions = self._organism_features(vocabulary, placed, named, adjacent)
            order = np.argsort(asked, kind="stable")
            own, firsts, counts = np.unique(np.take(asked, order), True, return_counts=True)
            means = np.add.reduceat(of_mentions[order], firsts) / counts[:, None, None]
            of_organisms = means[own.searchsorted(parents)]
        questions: list[Question] = list(numbers)  # type: ignore[arg-type]
        return Inquiry(asked, options, find_candidates(vocabulary, questions, of_organisms))

    def answer(
        self, vocabulary: Vocabulary, placed: Sequence[Placed], inquiry: Inquiry, threshold: float
    ) -> None:
        candidates = inquiry.candidates
        chosen, scores = self.linker.ranker.choose(candidates)
        answers: list[Concepts] = [()] * len(chosen)
        for number, (best, score) in enumerate(zip(chosen, scores, strict=True)):
            if best >= 0 and score >= threshold:
                own = vocabulary.describe(candidates.concepts.item(best))
                answers[number] = tuple([(i, name, score, above) for i, name, above in own])
        for number, conjunction in inquiry.options.items():
            if answers[number] and candidates.is_listed(chosen[number]):
                continue
            picks = [
                next((n for n in own if scores[n] >= _SURE_CONJUNCT), own[0]) for own in conjunction
            ]
            parts = {concept[0]: concept for pick in picks for concept in answers[pick]}
            if parts and sum(scores[pick] for pick in picks) / len(picks) > scores[number]:
                answers[number] = tuple(parts.values())
        for each, number in zip(placed, inquiry.asked, strict=True):
            self.found[each.doc][each.number] = answers[number]
        if vocabulary.kind == SPECIES:
            self._species = list(placed)

    @cached_property
    def _doc_offsets(self) -> np.ndarray:
        return offsets_of(list(map(len, self.docs)))

    def _named_organisms(self, genes: Vocabulary) -> dict[Placed, int]:
        """The linked species, each with its number among the organisms of the genes."""
        return {
            each: _organism_number(tuple(genes.organisms), found[0][0], found[0][3])
            for each in self._species
            if (found := self.found[each.doc][each.number])
        }

    def _adjacent(
        self, genes: Vocabulary, placed: Sequence[Placed], named: Mapping[Placed, int]
    ) -> list[int]:
        """The organism of "mouse p53" or "hTERT", for each mention, or -1."""
        if not genes.organisms:
            return [-1] * len(placed)
        ends = {(each.doc, each.mention.end): organism for each, organism in named.items()}
        by_prefix = {
            p: genes.organisms.index(o) for p, o in BY_PREFIX.items() if o in genes.organisms
        }
        return [
            by_prefix.get(prefix[0], -1)
            if (prefix := ORGANISM_PREFIX.match(each.mention.text))
            else ends.get((each.doc, each.mention.start), -1)
            for each in placed
        ]

    def _organism_features(
        self,
        genes: Vocabulary,
        placed: Sequence[Placed],
        named: Mapping[Placed, int],
        adjacent: Sequence[int],
    ) -> np.ndarray:
        def places(some: Sequence[Placed]) -> Places:
            rows = np.array([(each.mention.start, each.doc) for each in some], int).reshape(-1, 2)
            return Places(rows[:, 0] + self._doc_offsets[rows[:, 1]], rows[:, 1])

        return organism_features(
            genes.organisms,
            self.linker.ranker.cues,
            read_attributes(self.docs, [LOWER])[0],
            self._doc_offsets,
            places(list(named)).tokens,
            np.array(list(named.values()), int),
            places(placed),
            np.array(adjacent),
        )


@lru_cache(1 << 12)
def _organism_number(organisms: tuple[str, ...], taxon: str, ancestors: str) -> int:
    """A strain counts as its species."""
    lineage = [taxon, *ancestors.split(ID_SEPARATOR)]
    for own in (_GENES_OF.get(each, each) for each in lineage):
        if own in organisms:
            return organisms.index(own)
    return len(organisms)


# NCBI files the genes of baker's yeast under one strain, and texts name the mouse, the rat and the
# fruit fly by their genera.
_GENES_OF = {
    "ncbitaxon:4932": "ncbitaxon:559292",
    "ncbitaxon:10088": "ncbitaxon:10090",
    "ncbitaxon:10114": "ncbitaxon:10116",
    "ncbitaxon:7215": "ncbitaxon:7227",
}
