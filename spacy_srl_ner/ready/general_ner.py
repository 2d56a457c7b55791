"""`general_ner`: text to people, organisations and places with a bundle's weights."""

from functools import partial

from spacy.language import Language
from spacy.tokens import Doc

from ..annotations.entities import write_entities
from ..ner.added import with_added
from ..ner.labeler.pipe import check_threshold
from ..scoring.entities import score_entities
from .assembly import refuse_shared_group
from .heads import Head
from .tasks import NAME_TAGGER, NAMES

_LEAST_ADDED = 0.4  # the probability of a name of an added class


class GeneralNer(Head):
    """A bundle's name tagger, on the vectors of `srl` or of its own encoder.

    Reads tokens and any sentence boundaries. Writes the span group `spans_key`, and with `set_ents`
    doc.ents, where earlier entities give way only with `overwrite_ents`. Takes `weights`,
    `threads`, and the `threshold` of confidence.
    """

    factory = NAMES.factory

    def __init__(
        self,
        nlp: Language,
        name: str,
        *,
        weights: str,
        spans_key: str,
        set_ents: bool,
        overwrite_ents: bool,
        threshold: float,
        threads: int,
    ):
        check_threshold(threshold)
        refuse_shared_group(nlp, name, weights, spans_key)
        super().__init__(nlp, name, weights, threads)
        self.spans_key, self.set_ents, self.overwrite_ents = spans_key, set_ents, overwrite_ents
        self.threshold = threshold
        self.scorer = partial(score_entities, spans_key=spans_key)

    def annotate(self, docs: list[Doc]) -> None:
        tagger, words = self.bundle.part(NAME_TAGGER), self.encoded(docs)
        names, labels = tagger.find(words), list(tagger.classes)
        if len(words) and (chains := self.bundle.added_chains):
            names = with_added(names, labels, chains, tagger.scored(words), _LEAST_ADDED)
        found = tagger.to_entities(words, names.take(names.scores >= self.threshold), labels)
        for doc, entities in zip(docs, found, strict=True):
            write_entities(
                doc,
                self.spans_key,
                entities,
                set_ents=self.set_ents,
                overwrite_ents=self.overwrite_ents,
            )
