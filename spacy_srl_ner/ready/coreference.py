"""`coreference`: who "he" is, with a bundle's weights."""

from spacy.language import Language
from spacy.tokens import Doc

from ..ner.labeler.pipe import check_threshold
from ..scoring.clusters import score_clusters
from .heads import Head
from .tasks import MENTION_RANKER, NAMES, REFERENTS


class Coreference(Head):
    """A bundle's mention ranker, on the vectors of `srl` or of its own encoder.

    Reads the trees and frames of `srl`, and the names of `general_ner` or of doc.ents. Writes
    doc._.referents and the span groups coref_clusters_N. Takes `weights`, `threads`, and the
    `threshold` of confidence below which a pronoun stays unresolved.
    """

    factory = REFERENTS.factory

    def __init__(self, nlp: Language, name: str, *, weights: str, threshold: float, threads: int):
        check_threshold(threshold)
        super().__init__(nlp, name, weights, threads)
        self.threshold, self.scorer = threshold, score_clusters

    def annotate(self, docs: list[Doc]) -> None:
        if any(len(doc) and not (doc.spans or doc.has_annotation("ENT_IOB")) for doc in docs):
            raise ValueError(
                f"'{self.name}' reads names. Add 'srl' and '{NAMES.factory}' before it."
            )
        found = self.bundle.part(MENTION_RANKER).find(self.encoded(docs), self.threshold)
        for doc, resolved in zip(docs, found, strict=True):
            resolved.write(doc)
