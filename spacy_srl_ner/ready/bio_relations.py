"""`bio_relations`: concepts to typed, directed relations, with a bundle's judges."""

import warnings
from collections.abc import Sequence
from functools import lru_cache

from spacy.language import Language
from spacy.tokens import Doc

from ..annotations.relations import RelationData, write_relations
from ..annotations.span_groups import our_groups, places_in
from ..annotations.storage import was_searched
from ..ner.labeler.pipe import check_threshold
from ..relations.descriptions import describe
from ..relations.findings import list_relations
from ..relations.judges import Judges
from ..scoring.relations import score_relations
from .assembly import Assembly
from .bio_linker import open_linker
from .bundle import Bundle
from .catalog import find_bundle, is_name
from .heads import Head, with_trees
from .tasks import CONCEPTS, RELATIONS

JUDGES = RELATIONS.required_parts[0]

_EXAMPLE = "as in load('srl', 'bio_ner:pubmed', 'bio_linker', 'bio_relations')"


@lru_cache(maxsize=8)
def open_judges(bundle: Bundle) -> Judges:
    return Judges.read(bundle.folder / JUDGES)


@lru_cache(maxsize=1 << 15)
def ancestors_of(identifier: str, kind: str) -> frozenset[str]:
    """In our MeSH, whoever set the identifier. None without the package."""
    if identifier.startswith("mesh:") and (bundle := _vocabularies()):
        vocabulary = open_linker(bundle).vocabularies.get(kind)
        if vocabulary and (record := vocabulary.records.named(identifier)):
            return frozenset(vocabulary.records.ancestors(record))
    return frozenset()


@lru_cache(maxsize=1)
def _vocabularies() -> Bundle | None:
    choice = CONCEPTS.factory, CONCEPTS.default_weights
    return find_bundle(*choice) if is_name(*choice) else None


class BioRelations(Head):
    """Judges each pair of concepts in a Doc, from all their mentions.

    Reads frames, and the `kb_id_` of the span group `spans_key`, or with None of doc.ents, whoever
    set them. Writes doc._.relations. Takes `weights`, and the `threshold` of probability that a
    relation must reach, by default the bundle's.
    """

    factory = RELATIONS.factory

    def __init__(
        self,
        nlp: Language,
        name: str,
        *,
        weights: str,
        spans_key: str | None,
        threshold: float | None,
    ):
        check_threshold(threshold or 0.0)
        super().__init__(nlp, name, weights)
        self.spans_key, self.threshold, self.scorer = spans_key, threshold, score_relations
        self._may_be_linked = any(
            not isinstance(pipe, Assembly) or pipe.factory == CONCEPTS.factory
            for _, pipe in nlp.components
        )

    def annotate(self, docs: list[Doc]) -> None:
        judges = open_judges(self.bundle)
        self._check(docs, judges.is_linked)
        words = with_trees(self.bundle, self.encoded(docs))
        found: dict[int, list[RelationData]] = {}
        if description := describe(words, self.spans_key, judges.kind_pairs, ancestors_of):
            threshold = self.bundle.manifest.threshold if self.threshold is None else self.threshold
            verdicts = judges.judge(description)
            found = list_relations(description.found, verdicts, judges, threshold or 0.0)
        for number, doc in enumerate(docs):
            write_relations(doc, found.get(number, ()))

    def _check(self, docs: Sequence[Doc], needs_ids: bool) -> None:
        key = self.spans_key
        for doc in filter(len, docs):
            if not was_searched(doc):
                raise ValueError(f"'{self.name}' reads frames. Add srl before it, {_EXAMPLE}.")
            if key is not None and key not in doc.spans and key not in our_groups(doc):
                raise ValueError(
                    f"'{self.name}' relates the entities in doc.spans['{key}'], and this Doc has "
                    f"none. Add bio_ner and bio_linker before it, {_EXAMPLE}. Or set its spans_key "
                    "to another group, or to None for doc.ents."
                )
        if needs_ids and not self._may_be_linked:
            ids = [kb_id for doc in docs for *_, kb_id in places_in(doc, key)]
            if len(ids) > 1 and not any(ids):
                problem = f"'{self.name}' relates entities by their kb_id_, and these have none."
                if any(map(our_groups, docs)):
                    raise ValueError(f"{problem} Add bio_linker before it, {_EXAMPLE}.")
                warnings.warn(f"{problem} Set them, or add bio_linker before it.", stacklevel=2)
