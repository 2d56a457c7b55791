"""`term_boundary`: the first phase of Kim et al. (2005), which finds where terms lie."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np
from spacy.scorer import PRFScore
from spacy.tokens import Doc, Span, SpanGroup
from spacy.training import Example
from spacy.vocab import Vocab
from thinc.api import Model, Optimizer

from ..annotations.entities import EntityData, write_entities
from ..kernels.decoders.forward_backward import Lattice, best_path, forward_backward, likely_spans
from ..kernels.linear.hashing import SILENT
from ..kernels.linear.scores import add_gradient, class_scores
from ..learning.descent import follow_optimizer
from ..learning.lbfgs import fit_lbfgs
from ..learning.lexicon import Lexicon
from ..learning.linear import set_classes
from ..learning.losses import class_loss
from ..learning.online import drop_features
from ..learning.templates import Rows
from ..networks.dense import Encoding, Heads
from ..scoring.entities import has_entities, locate
from . import boundary_features, recurrent, tags
from .chain import METHODS, build_lattice, crf_loss, previous_labels
from .context import add_glossary, describe_elsewhere, head_noun_slots
from .gold import Gold
from .pieces import Pieces, Terms
from .scheme import SCHEMES, Scheme
from .term_pipe import TermPipe, check_choice
from .word_classes import describe_word_classes, mine_word_classes

TERM = "term"  # the label of every span, unless `with_classes` is set
CANDIDATE_SCORES = "scores"  # the attribute of the candidates' span group, as spancat names it

_DENSE_SLOTS = ("l1", "w", "r1")
_NETWORK_SHARE = 0.5
_EMBEDDING_OPTIONS = {"rate": 0.05, "floor": 0.01}
# The network's dropout, and its share of words hidden whole, as fractions of the linear model's.
_NETWORK_DROP, _WORD_DROP = 0.6, 0.2

Found = list[list[EntityData]]


def score_boundaries(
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


class TermBoundary(TermPipe):
    """A first-order chain over pieces. It gives its best terms, and all that are likely."""

    kind = "term_boundary"
    exact_tables = ("network",)
    scheme: Scheme
    _packed: tuple[np.ndarray, recurrent.QuantisedNetwork] | None  # and the weights that it is from
    _d_network: np.ndarray | None = None  # the gradient that waits for the optimizer
    default_templates = {
        "terms": boundary_features.TEMPLATES,
        "tags": tags.TEMPLATES,
        "embeddings": boundary_features.EMBEDDED,
        "dense": boundary_features.BESIDE_VECTORS,
    }

    def __init__(
        self,
        vocab: Vocab,
        name: str,
        tables: Mapping[str, Model],
        *,
        method: str,
        scheme: str,
        with_classes: bool,
        lstm_width: int,
        spans_key: str,
        candidates_key: str,
        min_probability: float,
        **options: Any,
    ):
        check_choice("method", method, METHODS)
        check_choice("scheme", scheme, SCHEMES)
        if not 0 < min_probability <= 1:
            raise ValueError(
                f"min_probability must be above 0 and at most 1, not {min_probability}."
            )
        if lstm_width < 0 or lstm_width % 32:
            raise ValueError(f"lstm_width must be 0 or a multiple of 32, not {lstm_width}.")
        if lstm_width and (method != "crf" or options["optimizer"] != "adagrad"):
            raise ValueError('An LSTM needs method = "crf" and optimizer = "adagrad".')
        super().__init__(vocab, name, tables, **options)
        self.method, self.scheme_name, self.with_classes = method, scheme, with_classes
        self.lstm_width, self.min_probability = lstm_width, min_probability
        self.spans_key, self.candidates_key = spans_key, candidates_key

    @property
    def span_labels(self) -> Sequence[str]:
        """What the labels of this component's `Terms` index."""
        return self.classes if self.with_classes else [TERM]

    @property
    def settings(self) -> dict[str, Any]:
        """The part of the config that the weights depend on."""
        return {
            "method": self.method,
            "scheme": self.scheme_name,
            "with_classes": self.with_classes,
            "lstm_width": self.lstm_width,
        }

    def prepare_more(self, pieces: Pieces) -> None:
        self.templates["steps"] = boundary_features.STEP_TEMPLATES[self.method]
        self._word_classes = Lexicon(mine_word_classes(pieces))
        names, gold_tags = tags.gold_tags(pieces)
        self._tags = tags.TagSet(names)
        if names:
            tags.train_tags(self.templates["tags"], self.learner("tags"), pieces, gold_tags)
            self.set_weights("tags", self.weights("tags"))
        self._set_scheme()
        if self.lstm_width:
            self.set_weights(
                "network", recurrent.initial_weights(self.lstm_width, self.scheme.size)
            )

    def dense_heads(self) -> Heads:
        return {"terms": (len(_DENSE_SLOTS), self.scheme.size)}

    def get_state(self) -> dict[str, Any]:
        return {
            **super().get_state(),
            "settings": self.settings,
            "tags": self._tags.names,
            "word_classes": self._word_classes.table,
        }

    def set_state(self, state: dict[str, Any]) -> None:
        if state["settings"] != self.settings:
            raise ValueError(
                f"The weights for '{self.name}' were trained with {state['settings']}, and its "
                f"config has {self.settings}."
            )
        super().set_state(state)
        self._tags, self._word_classes = tags.TagSet(state["tags"]), Lexicon(state["word_classes"])
        self._set_scheme()

    def fit_all(self, pieces: Pieces, terms: Terms, is_known: np.ndarray) -> None:
        gold = self._gold_labels(pieces, terms, is_known)

        def objective(weights: np.ndarray, groups: Sequence[np.ndarray], out: np.ndarray) -> float:
            loss, *gradients = self._loss(weights, pieces, groups[0], groups[1], gold)
            for features, d_scores in zip(groups, gradients, strict=True):
                add_gradient(out, features, d_scores)
            return loss

        groups = [
            (self.templates["terms"].hash(pieces, self._describe(pieces)), len(self.scheme.parts)),
            (self._step_features(pieces, gold), self.scheme.size),
        ]
        fitted, _ = fit_lbfgs(self.weights("terms"), groups, objective, **self.batch_options)
        self.set_weights("terms", fitted)

    def learn_batch(self, pieces: Pieces, terms: Terms, is_known: np.ndarray, drop: float) -> float:
        gold, slots = self._gold_labels(pieces, terms, is_known), self._describe(pieces)
        features = drop_features(self.templates["terms"].hash(pieces, slots), drop)
        steps, weights = self._step_features(pieces, gold), self.learner("terms").weights
        loss, d_scores, d_steps = self._loss(weights, pieces, features, steps, gold, drop)
        self.descend("terms", (features, d_scores), (steps, d_steps))
        return loss + (self._learn_network(pieces, slots, gold, drop) if self.lstm_width else 0)

    def learn_heads(
        self, pieces: Pieces, terms: Terms, is_known: np.ndarray, encoding: Encoding
    ) -> float:
        gold = self._gold_labels(pieces, terms, is_known)
        return encoding.learn_classes("terms", *self._dense_items(pieces), gold)

    def finish_update(self, sgd: Optimizer) -> None:
        super().finish_update(sgd)
        if self._d_network is not None:
            key = self.model.get_ref("network").id, "latest"
            follow_optimizer(self.learner("network"), sgd, key, self._d_network)
            self._d_network = None

    def lattice(self, pieces: Pieces) -> Lattice:
        """The potentials of all the scorers together. There must be at least one piece."""
        slots, weights, size = self._describe(pieces), self.table("terms"), self.scheme.size
        by_part = np.zeros((len(pieces), len(self.scheme.parts)), dtype=np.float32)
        scores = (
            self.templates["terms"].add_scores(by_part, weights, pieces, slots) @ self.scheme.parts
        )
        steps = class_scores(weights.values, self._step_features(pieces), size) * weights.scale
        if self.method != "crf":
            steps = steps.reshape(len(pieces), size, size)
        if self.lstm_width:
            network, inputs = self._network(), np.zeros((len(pieces), self.lstm_width), np.float32)
            self.templates["embeddings"].add_scores(inputs, self.table("embeddings"), pieces, slots)
            scores += _NETWORK_SHARE * (network.scores(inputs, pieces.starts) - scores)
            steps += _NETWORK_SHARE * (network.steps - steps)
        if encoding := self.encode_docs(pieces.docs, pieces.token_of):
            scores += encoding.added("terms", *self._dense_items(pieces))
        return build_lattice(self.scheme, pieces, scores, steps)

    def candidates(self, lattice: Lattice) -> Terms:
        """Every span and class of at least `min_probability`, with that probability."""
        alpha, beta, entering, _ = forward_backward(lattice)
        roles, least = self.scheme.roles, self.min_probability
        found = Terms.of(likely_spans(lattice, alpha, beta, entering, roles, least))
        return found._replace(scores=found.scores.clip(max=1))

    def predict(self, docs: Iterable[Doc]) -> tuple[Found, Found]:
        pieces = self.read(docs)
        best = candidates = Terms.of([])
        if len(pieces):
            lattice = self.lattice(pieces)
            best, candidates = self.scheme.decode(best_path(lattice)), self.candidates(lattice)
            known = dict(zip(candidates.triples(), candidates.scores.tolist(), strict=True))
            best.scores[:] = [known.get(term, 0.0) for term in best.triples()]
        labels = self.span_labels
        return pieces.to_entities(best, labels), pieces.to_entities(candidates, labels)

    def set_annotations(self, docs: Iterable[Doc], scores: tuple[Found, Found]) -> None:
        for doc, best, candidates in zip(docs, *scores, strict=True):
            write_entities(doc, self.spans_key, best, set_ents=False)
            doc.spans[self.candidates_key] = SpanGroup(
                doc,
                name=self.candidates_key,
                spans=[Span(doc, start, end, label) for start, end, label, _ in candidates],
                attrs={CANDIDATE_SCORES: [candidate.confidence for candidate in candidates]},
            )

    def _network(self) -> recurrent.Network | recurrent.QuantisedNetwork:
        """The network to predict with, which is in 8 bits where its embeddings are."""
        flat = self.weights("network")
        if self._packed is None or self._packed[0] is not flat:
            network = recurrent.Network.over(flat, self.lstm_width, self.scheme.size)
            if self.table("embeddings").values.dtype != np.int8:
                return network
            self._packed = flat, recurrent.QuantisedNetwork(network)
        return self._packed[1]

    def _set_scheme(self) -> None:
        self._packed = self._d_network = None
        self.scheme = Scheme(self.scheme_name, len(self.span_labels))
        set_classes(self.model.get_ref("terms"), self.scheme.size)

    def _describe(self, pieces: Pieces) -> Rows:
        """Add all the columns that templates read. Returns their slots."""
        add_glossary(pieces, self.glossary)
        columns = pieces.columns
        columns["salient"] = self.glossary.salient_suffix(pieces)
        columns.update(describe_word_classes(self._word_classes, pieces))
        columns.update(self._tags.describe(self.templates["tags"], self.table("tags"), pieces))
        nouns, near = head_noun_slots(pieces), pieces.neighbours
        columns["elsewhere"] = describe_elsewhere(pieces, nouns["end"])
        slots = np.concatenate((near.array, list(nouns.values())), dtype=np.int32)
        return Rows((*near, *nouns), slots)

    def _gold_labels(self, pieces: Pieces, terms: Terms, is_known: np.ndarray) -> np.ndarray:
        terms = terms._replace(labels=terms.labels * self.with_classes)
        return np.where(is_known, self.scheme.encode(terms, len(pieces)), -1)

    def _step_features(self, pieces: Pieces, gold: np.ndarray | None = None) -> np.ndarray:
        """A row for each previous label. Local models have them at each piece, or the gold one."""
        own, previous = np.arange(len(pieces)), np.arange(self.scheme.size)
        if self.method == "crf":
            return self.templates["steps"].hash(pieces, {}, {"previous": previous})
        if gold is None:
            own, previous = own.repeat(len(previous)), np.tile(previous, len(own))
        else:
            previous = previous_labels(pieces, gold.clip(min=0))
        return self.templates["steps"].hash(pieces, {"w": own}, {"previous": previous})

    def _label_scores(self, weights: np.ndarray, features: np.ndarray) -> np.ndarray:
        return class_scores(weights, features, len(self.scheme.parts)) @ self.scheme.parts

    def _loss(
        self,
        weights: np.ndarray,
        pieces: Pieces,
        features: np.ndarray,
        step_features: np.ndarray,
        gold: np.ndarray,
        drop: float = 0.0,
    ) -> tuple[float, np.ndarray, np.ndarray]:
        """The linear model's loss, and the gradients of the scores of both kinds of features."""
        scores = self._label_scores(weights, features) / np.float32(1 - drop)
        steps = class_scores(weights, step_features, self.scheme.size)
        if self.method == "crf":
            loss, d_scores, d_steps = crf_loss(self.scheme, pieces, scores, steps, gold)
        else:
            loss, d_scores = class_loss(scores + steps, gold)
            d_steps = d_scores
        return loss, d_scores @ self.scheme.parts.T, d_steps

    def _learn_network(
        self, pieces: Pieces, slots: Mapping[str, np.ndarray], gold: np.ndarray, drop: float
    ) -> float:
        """The network has a loss of its own: two models that err apart make the better mean."""
        embeddings, learner = self.learner("embeddings"), self.learner("network")
        network = recurrent.Network.over(learner.weights, self.lstm_width, self.scheme.size)
        rate = drop * _NETWORK_DROP
        features = drop_features(self.templates["embeddings"].hash(pieces, slots), rate)
        is_hidden = np.random.random(len(pieces)) < drop * _WORD_DROP
        features[is_hidden, : len(boundary_features.IDENTITY)] = SILENT
        inputs = class_scores(embeddings.weights, features, self.lstm_width) / np.float32(1 - rate)
        scores, backprop = recurrent.run_network(network, inputs, pieces.starts, rate)
        loss, d_scores, d_steps = crf_loss(self.scheme, pieces, scores, network.steps, gold)
        d_inputs, d_network = backprop(d_scores, d_steps)
        self.descend("embeddings", (features, d_inputs), **_EMBEDDING_OPTIONS)
        self._d_network = d_network if self._d_network is None else self._d_network + d_network
        return loss

    def _dense_items(self, pieces: Pieces) -> tuple[list[np.ndarray], np.ndarray]:
        slots = [pieces.neighbours[name] for name in _DENSE_SLOTS]
        return slots, self.templates["dense"].hash(pieces, pieces.neighbours)
