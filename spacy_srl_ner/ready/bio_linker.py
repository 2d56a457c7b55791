"""`bio_linker`: entities to identifiers, with a bundle's vocabularies."""

from functools import lru_cache, partial
from typing import NamedTuple

from spacy.language import Language
from spacy.tokens import Doc, Span

from ..annotations.concepts import entry_in_group, fixed_identifiers, write_concepts
from ..annotations.entities import Entry, stored_spans
from ..annotations.offsets import Offsets, text_of
from ..linking.entries import VARIANT
from ..linking.linker import Linker
from ..linking.mentions import Mention, with_long_forms
from ..linking.ranker import Ranker
from ..linking.vocabulary import Vocabulary
from ..ner.labeler.pipe import check_threshold
from ..scoring.concepts import score_concepts
from .assembly import Assembly
from .bundle import Bundle
from .tasks import CONCEPTS

RANKER = CONCEPTS.required_parts[0]


class _Entity(NamedTuple):
    mention: Mention
    number: int  # in the span group
    span: Span
    entry: Entry  # as it is stored, or would be


@lru_cache(maxsize=8)
def open_linker(bundle: Bundle) -> Linker:
    vocabularies: dict[str, Vocabulary | None] = {}
    if VARIANT in bundle.manifest.labels:
        vocabularies[VARIANT] = None
    for part, config in bundle.manifest.parts.items():
        if part != RANKER:
            vocabularies |= dict.fromkeys(config["labels"], Vocabulary.open(bundle.folder / part))
    return Linker(vocabularies, Ranker.read(bundle.folder / RANKER))


class BioLinker(Assembly):
    """Links each entity to the concepts that it names, with its Doc as the context.

    Reads the span group `spans_key`, or with None doc.ents, whoever made them. Writes `kb_id_` and
    span._.concepts, where the label has a vocabulary. Takes `weights`, the `threshold` of
    probability below which an entity gets no identifier, by default the bundle's, and `overwrite`,
    without which an entity keeps the identifier that it has. One from `name_table` always stays.
    """

    factory = CONCEPTS.factory

    def __init__(
        self,
        nlp: Language,
        name: str,
        *,
        weights: str,
        spans_key: str | None,
        threshold: float | None,
        overwrite: bool,
    ):
        check_threshold(threshold or 0.0)
        super().__init__(nlp, name, weights)
        self.spans_key, self.threshold, self.overwrite = spans_key, threshold, overwrite
        self.scorer = partial(score_concepts, spans_key=spans_key or "bio")

    @property
    def origins(self) -> dict[str, list[dict[str, str]]]:
        """By label, the name, version and licence of each source of its vocabulary."""
        vocabularies = open_linker(self.bundle).vocabularies.items()
        return {key: [each._asdict() for each in own.origins] for key, own in vocabularies if own}

    def annotate(self, docs: list[Doc]) -> None:
        linker, entities = open_linker(self.bundle), list(map(self._read, docs))
        mentions = [[entity.mention for entity in own] for own in entities]
        # Only our recognisers give a confidence, and they give long forms with it.
        confidences = ([entity.entry.confidence for entity in own] for own in entities)
        if others := [i for i, own in enumerate(confidences) if None in own]:
            defined = with_long_forms([docs[i] for i in others], [mentions[i] for i in others])
            for i, completed in zip(others, defined, strict=True):
                mentions[i] = completed
        threshold = self.bundle.manifest.threshold if self.threshold is None else self.threshold
        found = linker.link(docs, mentions, threshold or 0.0)
        for doc, own, concepts in zip(docs, entities, found, strict=True):
            links = [
                (span, entry, linker.look_up(fixed) if fixed else linked)
                for (mention, _, span, entry), linked in zip(own, concepts, strict=True)
                if (fixed := span.kb_id and fixed_identifiers(span))
                or (linker.route(mention.label) and (self.overwrite or not span.kb_id))
            ]
            write_concepts(doc, links)
            if self.spans_key is not None:
                group = doc.spans[self.spans_key]  # which gave copies of its spans
                for entity in own:
                    group[entity.number] = entity.span

    def _spans(self, doc: Doc) -> list[Span]:
        if self.spans_key is None:
            return list(doc.ents)
        try:
            return list(doc.spans[self.spans_key])
        except (KeyError, IndexError):  # Span.as_doc drops a group, and a merge can spoil it
            spans = [span for span, _ in stored_spans(doc, self.spans_key)]
        if not spans:
            raise ValueError(
                f"'{self.name}' links the entities in doc.spans['{self.spans_key}'], and this Doc "
                "has none. Add bio_ner before it, as in load('bio_ner:pubmed', 'bio_linker'). Or "
                "set its spans_key to another group, or to None for doc.ents."
            )
        doc.spans[self.spans_key] = spans
        return spans

    def _read(self, doc: Doc) -> list[_Entity]:
        """In the order of the text."""
        found, text, offsets, new = [], text_of(doc), None, tuple.__new__
        for number, span in enumerate(self._spans(doc)):
            start, end, label = span.start_char, span.end_char, span.label_
            entry, tokens = (
                entry_in_group(doc, self.spans_key, start, end, label),
                (span.start, span.end),
            )
            if not entry or entry.confidence is None:
                offsets = offsets or Offsets(doc, in_bulk=True)
                entry = entry or Entry(self.spans_key or "", label, text[start:end], None, False)
                tokens = offsets.tokens_touching(start, end)
            if start < end:
                mention = new(Mention, (*tokens, label, entry.text, entry.long_form))
                found.append(new(_Entity, (mention, number, span, entry)))
        return sorted(found, key=lambda entity: entity.mention[:2])
