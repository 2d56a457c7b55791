"""`term_labeler`: the second phase of Kim et al. (2005), which gives each term a class.

Its features are table 3's. Keywords are ranked by relative entropy between classes, where the paper
uses a general corpus. It also learns from near misses that a span is no term. A logistic regression
joins both phases' probabilities with those of other mentions and of the long or short form. The
entities are the candidates without overlap that pass the threshold by the most in all.
"""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np
from spacy.tokens import Doc
from spacy.training import Example
from spacy.vocab import Vocab
from thinc.api import Model

from ...annotations.entities import EntityData, write_entities
from ...annotations.marked_labels import marked_labels
from ...kernels.linear.scores import class_scores
from ...kernels.structures.compounds import WORD
from ...kernels.structures.word_runs import choose_spans
from ...learning import calibration
from ...learning.lbfgs import fit_maxent
from ...learning.linear import set_classes
from ...learning.losses import class_loss, log_softmax
from ...learning.online import drop_features
from ...learning.tokens import hash_text
from ...networks.dense import Encoding, Heads
from ...scoring.entities import entities_of, locate
from ..boundary.chain import possible_labels
from ..boundary.pipe import CANDIDATE_SCORES
from ..context import add_glossary
from ..names.glossary import LONGEST_TERM
from ..pieces import IN_TOKEN, Pieces, Terms
from ..term_pipe import TermPipe
from . import features as labeler_features
from .consistency import make_consistent
from .evidence import DEFAULT_COEFFICIENTS, gather_evidence
from .references import outside_references

_DENSE_SLOTS = ("left1", "first", "n0", "right1")


class TermLabeler(TermPipe):
    """A maximum entropy classifier of spans, which also chooses among overlapping candidates.

    Reads the span group `candidates_key`, and learns from `spans_key` and `other_key`. Writes the
    entities that pass `threshold` to `spans_key`, and with `set_ents` to doc.ents. Takes the
    scorers `model` and `dense`, `near_misses` to learn what is no term, and the `optimizer` with
    its `learn_rate`, or its `variance` and `max_iterations`. `tokenised_share` is as for
    `term_boundary`. With `consistent`, the entities of a Doc are made to agree.

    Its scores have a column for each of `classes`, and a last one for a span that is no term.
    """

    kind = "term_labeler"
    default_templates = {
        "labels": labeler_features.TEMPLATES,
        "any": labeler_features.ANY_WORD,
        "early": labeler_features.EARLY_WORD,
    }

    def __init__(
        self,
        vocab: Vocab,
        name: str,
        tables: Mapping[str, Model],
        *,
        candidates_key: str,
        spans_key: str,
        set_ents: bool,
        threshold: float,
        near_misses: bool,
        consistent: bool = False,
        **options: Any,
    ):
        check_threshold(threshold)
        super().__init__(vocab, name, tables, **options)
        self.candidates_key, self.spans_key, self.set_ents = candidates_key, spans_key, set_ents
        self.threshold, self.near_misses, self.consistent = threshold, near_misses, consistent

    def prepare_more(self, pieces: Pieces) -> None:
        self.coefficients = list(DEFAULT_COEFFICIENTS)
        set_classes(self.model.get_ref("labels"), len(self.classes) + 1)

    def dense_heads(self) -> Heads:
        return {"labels": (len(_DENSE_SLOTS), len(self.classes) + 1)}

    def get_state(self) -> dict[str, Any]:
        return {**super().get_state(), "coefficients": self.coefficients}

    def set_state(self, state: dict[str, Any]) -> None:
        super().set_state(state)
        self.coefficients = state["coefficients"]
        set_classes(self.model.get_ref("labels"), len(self.classes) + 1)

    def fit_all(self, pieces: Pieces, terms: Terms, is_known: np.ndarray) -> None:
        slots, gold = self._training_items(pieces, terms, is_known)
        features = self._features(pieces, slots)
        weights, n_scores = self.weights("labels"), len(self.classes) + 1
        fitted, _ = fit_maxent(weights, features, gold, n_scores, **self.batch_options)
        self.set_weights("labels", fitted)

    def learn_batch(self, pieces: Pieces, terms: Terms, is_known: np.ndarray, drop: float) -> float:
        slots, gold = self._training_items(pieces, terms, is_known)
        features = drop_features(self._features(pieces, slots), drop)
        scores = class_scores(self.learner("labels").weights, features, len(self.classes) + 1)
        loss, d_scores = class_loss(scores / np.float32(1 - drop), gold)
        self.descend("labels", (features, d_scores))
        return loss

    def learn_heads(
        self, pieces: Pieces, terms: Terms, is_known: np.ndarray, encoding: Encoding
    ) -> float:
        slots, gold = self._training_items(pieces, terms, is_known)
        return encoding.learn_classes("labels", *_dense_items(slots), gold)

    def choose(self, pieces: Pieces, candidates: Terms, threshold: float) -> Terms:
        """The entities, without overlap, whose confidences pass the threshold by the most in all.

        A candidate's label is an index into `classes`, or -1 if the first phase gave none.
        """
        if not len(candidates.starts):
            return candidates
        options, evidence = self._weigh(pieces, candidates)
        options = options._replace(scores=calibration.probabilities(self.coefficients, evidence))
        options = outside_references(pieces, options.take(options.scores > threshold))
        chosen = choose_spans(options.starts, options.ends, options.scores - threshold)
        entities = options.take(chosen & (options.labels < len(self.labels)))
        return make_consistent(pieces, entities) if self.consistent else entities

    def calibrate(self, examples: Sequence[Example]) -> None:
        """Fit the confidences to held-out Examples whose predicted Docs have their candidates."""
        pieces = self.read(example.predicted for example in examples)
        options, evidence = self._weigh(pieces, self._read_candidates(pieces))
        is_entity = options.labels < len(self.labels)
        correct: list[bool] = []
        is_known: list[bool] = []
        found = pieces.to_entities(options.take(is_entity), self.classes)
        for example, entities in zip(examples, found, strict=True):
            doc, reference = example.predicted, example.reference
            gold = set(locate(reference, entities_of(reference, self.gold.spans_key)))
            places = locate(doc, [doc[entity.start : entity.end] for entity in entities])
            correct += [(*p[:2], e.label) in gold for p, e in zip(places, entities, strict=True)]
            marked = marked_labels(reference, self.gold.spans_key)
            is_known += [marked is None or entity.label in marked for entity in entities]
        outcomes = np.array(correct, dtype=bool)[is_known]
        if len(set(outcomes)) < 2:
            raise ValueError("Calibration needs both right and wrong candidates. Give more Docs.")
        self.coefficients = calibration.fit(evidence[is_entity][is_known], outcomes)

    def predict(self, docs: Iterable[Doc]) -> list[list[EntityData]]:
        pieces = self.read(docs)
        chosen = self.choose(pieces, self._read_candidates(pieces), self.threshold)
        return pieces.to_entities(chosen, self.classes)

    def set_annotations(self, docs: Iterable[Doc], scores: list[list[EntityData]]) -> None:
        for doc, entities in zip(docs, scores, strict=True):
            write_entities(doc, self.spans_key, entities, set_ents=self.set_ents)

    def _read_candidates(self, pieces: Pieces) -> Terms:
        found = []
        for doc in pieces.docs:
            if self.candidates_key not in doc.spans:
                raise ValueError(
                    f"'{self.name}' needs candidates in doc.spans['{self.candidates_key}']. Add "
                    "term_boundary before it, or set candidates_key."
                )
            group = doc.spans[self.candidates_key]
            scores = group.attrs.get(CANDIDATE_SCORES, [1.0] * len(group))
            pairs = zip(group, scores, strict=True)
            found.append([EntityData(s.start, s.end, s.label_, score) for s, score in pairs])
        return pieces.to_terms(found, self.classes)

    def _features(self, pieces: Pieces, slots: dict[str, np.ndarray]) -> np.ndarray:
        add_glossary(pieces, self.glossary)
        return labeler_features.span_features(self.templates, self.glossary, pieces, slots)

    def score_spans(
        self, pieces: Pieces, starts: np.ndarray, ends: np.ndarray
    ) -> tuple[np.ndarray, np.ndarray]:
        """The features and the scores of these spans."""
        slots = labeler_features.span_slots(pieces, starts, ends)
        features, (weights, scale) = self._features(pieces, slots), self.table("labels")
        scores = class_scores(weights, features, len(self.classes) + 1) * scale
        if encoding := self.encode_docs(pieces.docs, pieces.token_of):
            scores += encoding.added("labels", *_dense_items(slots))
        return features, scores

    def _weigh(self, pieces: Pieces, candidates: Terms) -> tuple[Terms, np.ndarray]:
        """Every class for every candidate span, in order of their ends, with its evidence."""
        n_classes, width = len(self.classes), len(pieces) + 1
        if pieces.rules.trims_slashes:
            candidates = _without_slashes(pieces, candidates)
        spans, span_of = np.unique(candidates.ends * width + candidates.starts, return_inverse=True)
        ends, starts = np.divmod(spans, width)
        _, scores = self.score_spans(pieces, starts, ends)
        given = np.zeros(scores.shape)
        np.add.at(given, (span_of, candidates.labels), candidates.scores)
        # A candidate without a class shares its probability out as the labeler would.
        first = given[:, :-1] + given[:, -1:] * np.exp(log_softmax(scores[:, :-1]))
        evidence = gather_evidence(pieces, starts, ends, first, np.exp(log_softmax(scores))[:, :-1])
        labels = np.tile(np.arange(n_classes), len(spans))
        options = Terms(starts.repeat(n_classes), ends.repeat(n_classes), labels, first.ravel())
        return options, evidence.reshape(len(labels), evidence.shape[2])

    def _training_items(
        self, pieces: Pieces, terms: Terms, is_known: np.ndarray
    ) -> tuple[dict[str, np.ndarray], np.ndarray]:
        """The slots and gold classes of the terms, and of spans that are not terms."""
        starts, ends, gold = terms[:3]
        if self.near_misses:
            add_glossary(pieces, self.glossary)
            wrong_starts, wrong_ends = _near_misses(pieces, terms, is_known)
            starts, ends = np.append(starts, wrong_starts), np.append(ends, wrong_ends)
            gold = np.append(gold, np.full(len(wrong_starts), len(self.classes)))
            unmarked = self.gold.unmarked(pieces.docs, self.classes)[pieces.doc_of[wrong_starts]]
            if unmarked.any():
                gold = possible_labels(gold, len(self.classes) + 1)
                gold[len(terms.starts) :, :-1] = unmarked
        return labeler_features.span_slots(pieces, starts, ends), gold


def check_threshold(threshold: float) -> None:
    if not 0 <= threshold <= 1:
        raise ValueError(f"threshold must be from 0 to 1, not {threshold}.")


def _without_slashes(pieces: Pieces, terms: Terms) -> Terms:
    """In "JAK2/STAT3", a slash that is a token of its own opens and closes no name."""
    is_edge = np.append(pieces.steps != IN_TOKEN, True)
    is_slash = (pieces.columns["text"] == hash_text("/")) & is_edge[:-1] & is_edge[1:]
    starts, ends = terms.starts + is_slash[terms.starts], terms.ends - is_slash[terms.ends - 1]
    is_left = starts < ends
    return terms._replace(
        starts=np.where(is_left, starts, terms.starts), ends=np.where(is_left, ends, terms.ends)
    )


def _dense_items(slots: Mapping[str, np.ndarray]) -> tuple[list[np.ndarray], np.ndarray]:
    return [slots[name] for name in _DENSE_SLOTS], np.zeros((len(slots["n0"]), 0), np.uint32)


def _near_misses(
    pieces: Pieces, terms: Terms, is_known: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """Spans that the first phase could take for terms: a term with one edge moved by a word or
    two, two terms together, and a single word."""
    columns, near = pieces.columns, pieces.neighbours
    # The glossary's shares above 2 mean that a word is in a term at least one time in twenty.
    is_likely = (columns["head"] > 2) | (columns["modifier"] > 2) | (columns["usual"] == 0)
    is_likely = np.append(is_likely & (pieces.kinds == WORD) & is_known, False)
    first, last, words = terms.starts, terms.ends - 1, np.flatnonzero(is_likely)
    moves = [near[name] for name in ("l2", "l1", "r1", "r2")]
    starts = np.concatenate(
        [*(move[first] for move in moves), np.tile(first, 4), first[:-1], words]
    )
    lasts = np.concatenate([np.tile(last, 4), *(move[last] for move in moves), last[1:], words])
    is_edge = np.append(pieces.steps != IN_TOKEN, True)
    keep = is_likely[starts] & is_likely[lasts] & is_edge[starts] & is_edge[lasts + 1]
    keep &= (starts <= lasts) & (lasts - starts < LONGEST_TERM)
    keep &= pieces.sentence_of[starts] == pieces.sentence_of[lasts]
    wrong = np.setdiff1d((starts * len(pieces) + lasts)[keep], first * len(pieces) + last)
    return wrong // len(pieces), wrong % len(pieces) + 1
