"""Teaching trained entity models some corrections, and new classes.

A model is trained towards its own first probabilities, given what the user marked. So where the
user said nothing, of a text or of a class, it is held to what it believed.
"""

from collections.abc import Callable, Collection, Iterable, Sequence
from functools import partial
from typing import NamedTuple

import numpy as np

from ..annotations.entities import EntityData
from ..kernels.decoders.forward_backward import forward_backward
from ..kernels.linear.class_sums import MAX_CLASSES
from ..kernels.linear.scores import class_scores
from ..learning.amending import Lesson, fit_change, moved, prior_counts
from ..learning.descent import AdaGrad
from ..learning.losses import log_softmax
from ..learning.online import averaged, drop_features, dropout_mask, start_learner
from ..learning.weights import Weights, quantise
from .added import AddedChain
from .boundary.chain import Scored, crf_loss, with_unmarked
from .boundary.scheme import Scheme
from .labeler.pipe import TermLabeler
from .pieces import NEW_SENTENCE, Pieces, Terms

_MARGIN = 2.0  # by which a correction in a lone sentence should win, to hold in its document too
_RULED_OUT = 1e-30  # not 0, which could leave no path
_ADDED_BITS, _ADDED_RATE, _ADDED_DROPOUT, _DENSE_RATE = 21, 0.05, 0.4, 0.05


class Marks(NamedTuple):
    """What the user says of one Doc, by token."""

    entities: Sequence[EntityData]
    classes: Collection[str]  # those of which it has every entity; none in text to rehearse on
    unknown: Sequence[EntityData]  # entities whose edges lie inside tokens
    contested: Sequence[EntityData]  # where the user and the model disagree
    is_excerpt: bool = False  # whether it is a sentence that was taken out of its document


class Batch(NamedTuple):
    scored: Scored  # by the first chain
    marks: Sequence[Marks]
    doc_of: np.ndarray  # by unit
    to_terms: Callable[[Iterable[Iterable[EntityData]], Sequence[str]], Terms]

    def covered(self, entities: Iterable[Iterable[EntityData]]) -> np.ndarray:
        """Which units lie in these entities of each Doc."""
        terms, is_in = self.to_terms(entities, ()), np.zeros(len(self.doc_of), bool)
        for start, end, _ in terms.triples():
            is_in[start:end] = True
        return is_in

    def terms(self, classes: Sequence[str]) -> Terms:
        terms = self.to_terms((marks.entities for marks in self.marks), classes)
        return terms.take(terms.labels >= 0)

    def unmarked(self, classes: Sequence[str]) -> np.ndarray:
        """(units, classes)"""
        rows = [[name not in marks.classes for name in classes] for marks in self.marks]
        return np.array(rows)[self.doc_of]

    def possible(self, scheme: Scheme, classes: Sequence[str]) -> np.ndarray:
        """(units, labels). Of entities that overlap, the longest is learned."""
        units, terms = self.scored.units, self.terms(classes)
        is_unknown = self.covered(marks.unknown for marks in self.marks)
        is_taken, is_kept = np.zeros(len(units), bool), np.zeros(len(terms.starts), bool)
        for i in np.argsort(terms.starts - terms.ends, kind="stable").tolist():
            start, end = terms.starts[i], terms.ends[i]
            is_cut = units.sentence_of[start] != units.sentence_of[end - 1]
            if is_cut or NEW_SENTENCE in units.steps[start + 1 : end]:
                is_unknown[start:end] = True
            elif not is_taken[start:end].any():
                is_taken[start:end] = is_kept[i] = True
        terms, unmarked = terms.take(is_kept), self.unmarked(classes)
        if len(scheme.roles) < len(classes):  # a chain without classes
            terms, unmarked = (
                terms._replace(labels=0 * terms.labels),
                unmarked.max(1, keepdims=True),
            )
        labels = np.where(is_unknown & ~is_taken, -1, scheme.encode(terms, len(units)))
        return with_unmarked(scheme, labels, unmarked)


def _marginals(scored: Scored, scores: np.ndarray, allowed: np.ndarray | None = None) -> np.ndarray:
    lattice = scored._replace(scores=scores).lattice()
    if allowed is not None:
        lattice.emissions[~allowed] *= _RULED_OUT
    alpha, beta, _, _ = forward_backward(lattice)
    return (alpha * beta).astype(np.float32)


def _softmax(scores: np.ndarray) -> np.ndarray:
    return np.exp(log_softmax(scores))


def _importance(batches: Sequence[Batch]) -> list[tuple[np.ndarray, np.ndarray]]:
    """For each batch, which units are contested, and how much each counts. A word that was
    corrected is not rehearsed, since the model would there repeat its mistake."""
    contested = [batch.covered(marks.contested for marks in batch.marks) for batch in batches]
    words = [batch.scored.units.columns["word"] for batch in batches]
    doubted = np.concatenate([own[which] for own, which in zip(words, contested, strict=True)])
    doubted, found = np.unique(doubted), []
    for batch, own, which in zip(batches, words, contested, strict=True):
        is_marked = np.array([bool(marks.classes) for marks in batch.marks])[batch.doc_of]
        weights = np.where(is_marked, 1, ~np.isin(own, doubted))
        found.append((which, weights[:, None].astype(np.float32)))
    return found


def amend_chain(
    table: Weights,
    share: float,
    classes: Sequence[str],
    batches: Sequence[Batch],
    score: Callable[[Scored], Scored],
    epochs: int,
) -> Weights:
    """The new table of the chain that `score` runs, in whose scores the table has this share."""
    lessons = []
    for batch, (is_contested, importance) in zip(batches, _importance(batches), strict=True):
        scored = score(batch.scored)
        possible = batch.possible(scored.scheme, classes)
        wanted = _marginals(scored, scored.scores, possible)
        is_pressed = is_contested & np.array([m.is_excerpt for m in batch.marks])[batch.doc_of]
        scores = scored.scores + np.float32(_MARGIN) * (is_pressed[:, None] & ~possible)
        features = scored.templates.hash(scored.units, scored.slots)
        lessons.append(Lesson(features, scores, partial(_marginals, scored), wanted, importance))
    prior = prior_counts(scored.templates)
    change = fit_change(lessons, prior, len(table.values), scored.scheme.parts, epochs)
    return table._replace(values=moved(table, change / np.float32(share)))


def amend_labeler(
    labeler: TermLabeler, batches: Sequence[Batch], candidates: Sequence[Terms], epochs: int
) -> None:
    """It learns from the user's entities and from the first phase's candidates."""
    classes, lessons = labeler.classes, []
    for batch, found, (_, importance) in zip(
        batches, candidates, _importance(batches), strict=True
    ):
        pieces, gold = batch.scored.units, batch.terms(classes)
        assert isinstance(pieces, Pieces)
        width = len(pieces) + 1
        keys, gold_keys = (terms.starts * width + terms.ends for terms in (found, gold))
        spans = np.union1d(keys, gold_keys)
        starts, ends = np.divmod(spans, width)
        if not len(spans):
            continue
        possible = np.column_stack([batch.unmarked(classes)[starts], np.ones(len(spans), bool)])
        possible[batch.covered(marks.unknown for marks in batch.marks)[starts]] = True
        possible[spans.searchsorted(gold_keys)] = False
        possible[spans.searchsorted(gold_keys), gold.labels] = True
        features, scores = labeler.score_spans(pieces, starts, ends)
        wanted = _softmax(np.where(possible, scores, -np.inf))
        lessons.append(Lesson(features, scores, _softmax, wanted, importance[ends - 1]))
    if lessons:
        table, prior = labeler.table("labels"), prior_counts(labeler.templates["labels"])
        prior = np.pad(prior, (0, features.shape[1] - len(prior)), constant_values=prior.max())
        parts = np.eye(len(classes) + 1, dtype=np.float32)
        change = fit_change(lessons, prior, len(table.values), parts, epochs)
        labeler.set_weights("labels", table._replace(values=moved(table, change)))


def fit_added(classes: Sequence[str], batches: Sequence[Batch], epochs: int) -> AddedChain:
    """A new chain, from the Docs that mark these classes."""
    scheme = Scheme("BIOES", len(classes))
    parts, size = scheme.parts, 2**_ADDED_BITS + MAX_CLASSES
    lessons = [
        (scored, scored.templates.hash(scored.units, scored.slots), batch.possible(scheme, classes))
        for batch in batches
        if not batch.unmarked(classes).all()
        for scored in [batch.scored]
    ]
    learner, optimizer = start_learner(np.zeros(size, np.float32), 0), AdaGrad(size, _ADDED_RATE)
    projection = np.zeros((batches[0].scored.vectors.shape[1], len(parts)), np.float32)
    steps = np.zeros((scheme.size, scheme.size), np.float32)
    squares = np.ones_like(projection), np.ones_like(steps)
    for _ in range(epochs):
        for number in np.random.permutation(len(lessons)):
            scored, features, possible = lessons[number]
            features = drop_features(features.copy(), _ADDED_DROPOUT)
            vectors = scored.vectors * dropout_mask(scored.vectors.shape, _ADDED_DROPOUT)
            sparse = class_scores(learner.weights, features, len(parts)) / (1 - _ADDED_DROPOUT)
            scores = (sparse + vectors @ projection) @ parts
            _, d_scores, d_steps = crf_loss(scheme, scored.units, scores, steps, possible)
            d_parts = d_scores @ parts.T
            optimizer.update(learner, (features, d_parts))
            gradients = vectors.T @ d_parts, d_steps
            for weights, seen, gradient in zip(
                (projection, steps), squares, gradients, strict=True
            ):
                seen += gradient**2
                weights -= _DENSE_RATE * gradient / np.sqrt(seen)
    return AddedChain(list(classes), quantise(averaged(learner)), projection, steps)
