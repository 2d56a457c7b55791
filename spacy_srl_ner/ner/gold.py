"""The terms that `term_boundary` and `term_labeler` learn from, and are scored against."""

import heapq
import random
from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

import numpy as np
from spacy.attrs import ENT_IOB
from spacy.scorer import PRFScore
from spacy.tokens import Doc
from spacy.training import Example

from ..annotations.entities import EntityData
from ..annotations.marked_labels import is_model_labelled, marked_labels
from ..scoring.entities import entities_of, has_entities, locate
from .pieces import Pieces, Terms

OTHER = "other_term"  # the class of terms that are learned but are not entities
MINED_WORDS = 1_500_000  # the most that dictionaries and rules are mined from, to bound memory


class Gold(NamedTuple):
    """Where gold Docs keep their annotation."""

    spans_key: str  # the entities; `doc.ents` where there is no such group
    other_key: str | None  # terms of any class, which may be nested

    def entities(self, doc: Doc) -> list[EntityData]:
        """The entities, and the longest other terms that overlap none of them."""
        spans = [(s.start, s.end, s.label_) for s in entities_of(doc, self.spans_key)]
        others = [(s.start, s.end, OTHER) for s in doc.spans.get(self.other_key, ())]
        # As in spaCy's `filter_spans`, the earlier of two equally long entities wins.
        spans.sort(key=lambda span: (span[0] - span[1], span[0]))
        others.sort(key=lambda term: term[0] - term[1])
        found, is_taken = [], bytearray(len(doc))
        for start, end, label in spans + others:
            if is_taken.find(1, start, end) < 0:
                is_taken[start:end] = b"\1" * (end - start)
                found.append(EntityData(start, end, label, 1.0))
        return sorted(found)

    def known_tokens(self, doc: Doc) -> np.ndarray:
        """A span group speaks of every token, and doc.ents of those that are not missing."""
        return (
            np.ones(len(doc), bool) if self.spans_key in doc.spans else doc.to_array(ENT_IOB) != 0
        )

    def sample(self, examples: Iterable[Example], most_words: float) -> list[Doc]:
        """The annotated gold Docs in order, or a fixed random choice of them if they have more
        words than this. It holds the first Doc of each class, so that no label is lost. Docs
        that a model labelled are left out."""
        rng, words = random.Random(0), 0
        kept: list[tuple[float, int, Doc]] = []  # a heap, from which the lowest draw goes first
        seen: set[str] = set()
        for place, doc in enumerate(example.reference for example in examples):
            if has_entities(doc, self.spans_key) and not is_model_labelled(doc, self.spans_key):
                labels = {span.label_ for span in entities_of(doc, self.spans_key)}
                labels.update([OTHER] * bool(doc.spans.get(self.other_key)))
                heapq.heappush(kept, (rng.random() if labels <= seen else 1.0, place, doc))
                seen |= labels
                words += len(doc)
                while words > most_words and kept[0][0] < 1:
                    words -= len(heapq.heappop(kept)[2])
        return [doc for _, _, doc in sorted(kept, key=lambda entry: entry[1])]

    def labels(self, docs: Iterable[Doc], component: str) -> list[str]:
        """The classes of the entities, and then OTHER if any Doc has other terms."""
        labels: set[str] = set()
        has_others = False
        for doc in docs:
            labels.update(span.label_ for span in entities_of(doc, self.spans_key))
            has_others |= bool(doc.spans.get(self.other_key))
        if not labels:
            raise ValueError(
                f"'{component}' found no gold entities in doc.spans['{self.spans_key}'] or "
                "doc.ents of the training data."
            )
        return sorted(labels) + [OTHER] * has_others

    def unmarked(self, docs: Sequence[Doc], labels: Sequence[str]) -> np.ndarray:
        """(Docs, labels): whether a Doc may hold entities of a class that it does not show."""
        marked = [marked_labels(doc, self.spans_key) for doc in docs]
        rows = [[m is not None and label not in m for label in labels] for m in marked]
        return np.array(rows, dtype=bool).reshape(len(docs), len(labels))

    def terms(self, pieces: Pieces, labels: Sequence[str]) -> tuple[Terms, np.ndarray]:
        """The terms of gold Docs, and the pieces whose annotation is known and can be learned."""
        terms = pieces.to_terms(map(self.entities, pieces.docs), labels)
        is_known = np.concatenate(list(map(self.known_tokens, pieces.docs)))[pieces.token_of]
        is_whole = pieces.sentence_of[terms.starts] == pieces.sentence_of[terms.ends - 1]
        is_usable = is_whole & (terms.labels >= 0)
        for start, end in zip(terms.starts[~is_usable], terms.ends[~is_usable], strict=True):
            is_known[start:end] = False
        return terms.take(is_usable), is_known


def score_terms(
    examples: Iterable[Example], *, spans_key: str, gold: Gold, **_: Any
) -> dict[str, Any]:
    """`terms_p`, `_r` and `_f`: exact boundaries, whatever the class, other terms included."""
    score = PRFScore()
    for example in examples:
        predicted, reference = example.predicted, example.reference
        if has_entities(reference, gold.spans_key):
            right = locate(
                reference, [reference[e.start : e.end] for e in gold.entities(reference)]
            )
            found = locate(predicted, predicted.spans.get(spans_key, ()))
            score.score_set({span[:2] for span in found}, {span[:2] for span in right})
    return {f"terms_{key}": value for key, value in score.to_dict().items()}
