"""The weights of `bio_ner` and `general_ner`, amended."""

from collections.abc import Iterator, Sequence
from functools import partial
from pathlib import Path

from spacy.tokens import Doc

from ...annotations.entities import EntityData
from ...annotations.marked_labels import marked_labels
from ...annotations.reviews import shown_in
from ...ner.added import write_chains
from ...ner.amending import Batch, Marks, amend_chain, amend_labeler, fit_added
from ...ner.boundary.chain import Scored
from ...ner.pieces import Pieces
from ...ready.bundle import Bundle
from ...ready.encoding import lent_tensors
from ...ready.heads import encode_words
from ...ready.tasks import ADDED_CLASSES, ENTITY_PARTS, GOLD_SPANS_KEY, NAME_TAGGER
from ...scoring.entities import entities_of, has_entities
from .cases import Case, batches_of

_LARGEST_BATCH, _LEAST_BATCHES = 1000, 30
_LEAST_EPOCHS, _MOST_EPOCHS, _WORDS_TO_SEE = 6, 30, 200_000


def amend(bundle: Bundle, cases: Sequence[Case], folder: Path, epochs: int | None) -> list[str]:
    """Write the parts that change to the folder. Returns the labels."""
    words = sum(len(case.found) for case in cases)
    epochs = epochs or min(max(_WORDS_TO_SEE // words, _LEAST_EPOCHS), _MOST_EPOCHS)
    some = batches_of(cases, min(words // _LEAST_BATCHES + 1, _LARGEST_BATCH))
    batches = [batch for own in some for batch in _read(bundle, own)]
    marks = [own for batch in batches for own in batch.marks]
    contested = {entity.label for own in marks for entity in own.contested}
    if NAME_TAGGER in bundle:
        parts, first = [NAME_TAGGER], bundle.part(NAME_TAGGER)
    else:
        parts, first = list(ENTITY_PARTS[:2]), bundle.part(ENTITY_PARTS[0])
    if contested.intersection(first.classes):
        if NAME_TAGGER not in bundle:
            candidates = [first.candidates(batch.scored.lattice()) for batch in batches]
            amend_labeler(bundle.part(parts[1]), batches, candidates, epochs)
        table, share = first.table("terms"), first.linear_share
        first.set_weights("terms", amend_chain(table, share, first.classes, batches, _same, epochs))
        for part in parts:
            bundle.part(part).to_disk(folder / part)
    chains = list(bundle.added_chains)
    for chain in chains:
        if contested.intersection(chain.classes):
            chain.table = amend_chain(
                chain.table, 1.0, chain.classes, batches, chain.scored, epochs
            )
    new = {entity.label for own in marks for entity in own.entities} - set(bundle.manifest.labels)
    if new:
        chains.append(fit_added(sorted(new), batches, 2 * epochs))
    if chains:
        write_chains(folder / ADDED_CLASSES, chains)
    return sorted(new.union(bundle.manifest.labels))


def _same(scored: Scored) -> Scored:
    return scored


def _read(bundle: Bundle, cases: Sequence[Case]) -> Iterator[Batch]:
    """A batch, unless the Docs have no words."""
    docs, marks = [case.plain() for case in cases], list(map(_marks, cases))
    if NAME_TAGGER in bundle:
        if len(words := encode_words(bundle, docs)):
            tagger = bundle.part(NAME_TAGGER)
            yield Batch(tagger.scored(words), marks, words.doc_of, partial(tagger.to_terms, words))
    elif len(pieces := Pieces(docs, reading=bundle.reading)):
        with lent_tensors(bundle, docs):
            scored = bundle.part(ENTITY_PARTS[0]).scored(pieces)
        yield Batch(scored, marks, pieces.doc_of, pieces.to_terms)


def _marks(case: Case) -> Marks:
    doc, gold = case
    if gold is None or not has_entities(gold, GOLD_SPANS_KEY):
        return Marks((), (), (), ())
    classes = marked_labels(gold, GOLD_SPANS_KEY) or ()
    right, own = _placed(gold), _placed(doc)
    # A reviewed sentence was annotated in its document, and perhaps otherwise than here alone.
    shown = shown_in(gold)
    contested = (right ^ own) | (right ^ set(shown.entities if shown else own))
    whole = {place for place in right if doc.char_span(*place[:2]) is not None}

    def on_tokens(places: set[tuple[int, int, str]]) -> list[EntityData]:
        spans = (doc.char_span(*place, alignment_mode="expand") for place in sorted(places))
        return [
            EntityData(s.start, s.end, s.label_, 1.0) for s in spans if s and s.label_ in classes
        ]

    entities, unknown = on_tokens(whole), on_tokens(right - whole)
    return Marks(entities, classes, unknown, on_tokens(contested), shown is not None)


def _placed(doc: Doc) -> set[tuple[int, int, str]]:
    return {(s.start_char, s.end_char, s.label_) for s in entities_of(doc, GOLD_SPANS_KEY)}
