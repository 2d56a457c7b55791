"""`name_tagger`: names and their classes, by a CRF over words."""

from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np
from spacy.language import Language
from spacy.tokens import Doc
from spacy.training import Example
from spacy.vocab import Vocab
from thinc.api import Model

from ...annotations.entities import EntityData, write_entities
from ...kernels.decoders.forward_backward import best_path, forward_backward, likely_spans
from ...learning import calibration
from ...learning.examples import GetExamples
from ...learning.inputs import same_tokens
from ...learning.linear import set_classes
from ...learning.templates import Rows, each
from ...learning.tokens import Tokens
from ...networks.dense import Heads
from ...syntax.word_list import WordClassPipe
from ...syntax.words import Sentences
from ..boundary.chain import Chain, Scored, build_lattice, with_unmarked
from ..boundary.features import STEP_TEMPLATES
from ..boundary.linear_scorer import LinearScorer
from ..boundary.scheme import Scheme
from ..gold import Gold
from ..pieces import Terms
from .features import TEMPLATES
from .repeats import support

_NEIGHBOURS = (-1, 0, 1)
_LEAST_PROBABILITY = 0.02
_MOST_PROBABILITY = 1 - 1e-6


class NameTagger(WordClassPipe):
    """A first-order chain over the words of each sentence, with a label for each class of name.

    Reads tokens and any sentence boundaries, and learns from the span group `spans_key`, or else
    from doc.ents, whose missing tokens are unknown. Writes that group, and with `set_ents`
    doc.ents. Takes the scorers `model` and `dense`, `learn_rate`, and to initialize `labels` and
    `word_list`.
    """

    kind = "name_tagger"
    default_templates = {"terms": TEMPLATES, "steps": STEP_TEMPLATES["crf"]}
    classes: Sequence[str] = ()
    linear_share = 1.0  # in the chain's scores

    def __init__(
        self,
        vocab: Vocab,
        name: str,
        tables: Mapping[str, Model],
        *,
        spans_key: str,
        set_ents: bool,
        learn_rate: float,
        **options: Any,
    ):
        super().__init__(vocab, name, tables, **options)
        self.gold, self.set_ents, self.learn_rate = Gold(spans_key, None), set_ents, learn_rate

    @property
    def labels(self) -> tuple[str, ...]:
        return tuple(self.classes)

    def initialize(
        self,
        get_examples: GetExamples,
        *,
        nlp: Language | None = None,
        labels: Sequence[str] | None = None,
        word_list: Path | None = None,
        sparse_from: Path | None = None,
        start_from: Path | None = None,
    ) -> None:
        """Without `labels`, the classes are those of the training data."""
        self.classes = sorted(set(labels or ()))
        super().initialize(
            get_examples,
            nlp=nlp,
            word_list=word_list,
            sparse_from=sparse_from,
            start_from=start_from,
        )

    def prepare(self, examples: Iterable[Example]) -> None:
        classes = self.classes or self.gold.labels((eg.reference for eg in examples), self.name)
        self.set_state(
            {**super().get_state(), "classes": classes, "calibration": calibration.UNCHANGED}
        )

    def get_state(self) -> dict[str, Any]:
        return super().get_state() | {"classes": self.classes, "calibration": self.calibration}

    def set_state(self, state: dict[str, Any]) -> None:
        super().set_state(state)
        self.classes, self.calibration = (
            state["classes"],
            state.get("calibration", calibration.UNCHANGED),
        )
        self.scheme = Scheme("BIOES", len(self.classes))
        set_classes(self.model.get_ref("terms"), self.scheme.size)

    def training_input(self, example: Example) -> Doc:
        """A listener needs the very Doc that was encoded."""
        return example.predicted

    def learn(self, inputs: Sequence[Doc], gold: Sequence[Doc], drop: float) -> float:
        tokens, possible = self._lesson(inputs, gold)
        if not len(tokens):
            return 0.0
        slots, learner = self._describe(tokens), self.learner("terms")
        loss, gradients = self._linear.gradients(
            learner.weights, Chain.of(tokens), slots, possible, drop
        )
        self.adagrad("terms", self.learn_rate).update(learner, *gradients)
        return loss

    def dense_heads(self) -> Heads:
        return {"names": (len(_NEIGHBOURS), self.scheme.size)}

    def learn_dense(self, inputs: Sequence[Doc], gold: Sequence[Doc], drop: float) -> float:
        tokens, possible = self._lesson(inputs, gold)
        with self.dense_update(tokens, drop) as encoding:
            return encoding.learn_classes("names", *_dense_items(tokens), possible)

    def _lesson(self, inputs: Sequence[Doc], gold: Sequence[Doc]) -> tuple[Sentences, np.ndarray]:
        def read() -> tuple[Sentences, np.ndarray]:
            tokens = Sentences(inputs, reading=self.reading).add_words()
            return tokens, self.possible_labels(tokens, gold)

        return self.once(self, read)

    def possible_labels(self, tokens: Sentences, gold: Sequence[Doc]) -> np.ndarray:
        """(words, labels): what each word may be, according to gold Docs of the same text."""
        marked = list(map(self._on_own_tokens, tokens.docs, gold))
        self.report_unlearned({e.label for own, _ in marked for e in own} - set(self.classes))
        names = self.to_terms(tokens, (own for own, _ in marked), self.classes)
        is_known = np.concatenate([marks for _, marks in marked])[tokens.source]
        is_usable = tokens.sentence_of[names.starts] == tokens.sentence_of[names.ends - 1]
        # Two names that share a word, as in "anti-Soviet", cannot both be learned.
        is_usable[1:] &= names.starts[1:] >= names.ends[:-1]
        is_usable &= names.labels >= 0
        for start, end in zip(names.starts[~is_usable], names.ends[~is_usable], strict=True):
            is_known[start:end] = False
        labels = np.where(is_known, self.scheme.encode(names.take(is_usable), len(tokens)), -1)
        unmarked = self.gold.unmarked(gold, self.classes)[tokens.doc_of]
        return with_unmarked(self.scheme, labels, unmarked)

    def _on_own_tokens(self, doc: Doc, gold: Doc) -> tuple[list[EntityData], np.ndarray]:
        """The gold's names, as the tokens that they touch, and which tokens it speaks of."""
        names, is_known = self.gold.entities(gold), self.gold.known_tokens(gold)
        if same_tokens(doc, gold):
            return names, is_known
        alignment = Example(doc, gold).alignment
        touched = ((name.label, alignment.y2x[name.start : name.end]) for name in names)
        return (
            [EntityData(int(t[0]), int(t[-1]) + 1, label, 1.0) for label, t in touched if len(t)],
            np.array([is_known[alignment.x2y[i]].all() for i in range(len(doc))], dtype=bool),
        )

    def calibrate(self, examples: Sequence[Example]) -> None:
        """Fit the confidences to held-out examples."""
        tokens = Sentences([eg.predicted for eg in examples], reading=self.reading).add_words()
        possible = self.possible_labels(tokens, [eg.reference for eg in examples])
        names = self._best_names(tokens, None)
        fits = possible[np.arange(len(tokens)), self.scheme.encode(names, len(tokens))]
        is_told = possible.sum(axis=1)[names.starts] == 1
        misfits = np.append(0, np.cumsum(~fits))
        is_right = (misfits[names.ends] == misfits[names.starts])[is_told]
        if is_right.all() or not is_right.any():
            raise ValueError("The held-out data must show both right and wrong names.")
        self.calibration = calibration.fit(_log_odds(names.scores[is_told]), is_right)

    def scores(self, tokens: Sentences) -> tuple[np.ndarray, np.ndarray]:
        """The scores and the steps of these sentences, as `chain` takes them."""
        slots = self._describe(tokens)
        scores, steps = self._linear.scores(self.table("terms"), Chain.of(tokens), slots)
        if encoding := self.encode(tokens):
            scores += encoding.added("names", *_dense_items(tokens))
        return scores, steps

    def scored(self, tokens: Sentences) -> Scored:
        vectors = (
            np.empty((len(tokens), 0), np.float32) if tokens.vectors is None else tokens.vectors
        )
        scores, steps = self.scores(tokens)
        units, templates = Chain.of(tokens), self.templates["terms"]
        return Scored(self.scheme, units, templates, each("w", tokens), vectors, scores, steps)

    def find(self, tokens: Sentences, possible: np.ndarray | None = None) -> Terms:
        """The names of the best path, each with its chance of being right. `possible` limits the
        labels."""
        names = self._best_names(tokens, possible)
        scores = calibration.probabilities(self.calibration, _log_odds(names.scores))
        return names._replace(scores=scores.round(4))

    def _best_names(self, tokens: Sentences, possible: np.ndarray | None) -> Terms:
        if not len(tokens):
            return Terms.of([])
        chain, (scores, steps), roles = Chain.of(tokens), self.scores(tokens), self.scheme.roles
        if possible is not None:
            scores[~possible] = -np.inf
        alpha, beta, _, _ = forward_backward(build_lattice(self.scheme, chain, scores, steps))
        scores[:, roles] += support(tokens, (alpha * beta)[:, roles].sum(axis=2))[:, :, None]
        lattice = build_lattice(self.scheme, chain, scores, steps)
        names = self.scheme.decode(best_path(lattice))
        alpha, beta, entering, _ = forward_backward(lattice)
        likely = Terms.of(likely_spans(lattice, alpha, beta, entering, roles, _LEAST_PROBABILITY))
        known = dict(zip(likely.triples(), likely.scores.tolist(), strict=True))
        names.scores[:] = [known.get(name, _LEAST_PROBABILITY) for name in names.triples()]
        return names

    @staticmethod
    def to_terms(
        tokens: Sentences, entities: Iterable[Iterable[EntityData]], classes: Sequence[str]
    ) -> Terms:
        """Each Doc's entities as spans of words. A label that is not in the list becomes -1."""
        number = {label: i for i, label in enumerate(classes)}
        found = ((i, entity) for i, own in enumerate(entities) for entity in own)
        rows = [(i, entity.start, entity.end, number.get(entity.label, -1)) for i, entity in found]
        docs, starts, ends, labels = np.array(rows, dtype=np.int64).reshape(-1, 4).T
        starts, ends = tokens.locate(docs, starts), tokens.locate_ends(docs, ends)
        return Terms(starts, ends, labels, labels).take(starts < ends)

    def to_entities(
        self, tokens: Sentences, names: Terms, classes: Sequence[str] | None = None
    ) -> list[list[EntityData]]:
        """Each Doc's names, on its own tokens."""
        docs = tokens.doc_of[names.starts]
        starts = tokens.first[names.starts] - tokens.doc_offsets[docs]
        ends = tokens.last[names.ends - 1] + 1 - tokens.doc_offsets[docs]
        labels = map((classes or self.classes).__getitem__, names.labels.tolist())
        rows = zip(starts.tolist(), ends.tolist(), labels, names.scores.tolist(), strict=True)
        entities: list[list[EntityData]] = [[] for _ in tokens.docs]
        for doc, row in zip(docs.tolist(), rows, strict=True):
            entities[doc].append(EntityData(*row))
        return entities

    def predict(self, docs: Iterable[Doc]) -> list[list[EntityData]]:
        docs = list(docs)
        self.check_input(docs)
        tokens = Sentences(docs, reading=self.reading).add_words()
        return self.to_entities(tokens, self.find(tokens))

    def set_annotations(self, docs: Iterable[Doc], scores: list[list[EntityData]]) -> None:
        for doc, entities in zip(docs, scores, strict=True):
            write_entities(doc, self.gold.spans_key, entities, set_ents=self.set_ents)

    @property
    def _linear(self) -> LinearScorer:
        return LinearScorer("crf", self.scheme, self.templates)

    def _describe(self, tokens: Sentences) -> Rows:
        """Add the columns that the templates read. Returns their slot."""
        self.add_word_classes(tokens)
        return each("w", tokens)


def _log_odds(probabilities: np.ndarray) -> np.ndarray:
    clipped = probabilities.clip(max=_MOST_PROBABILITY)[:, None]
    return np.log(clipped / (1 - clipped))


def _dense_items(tokens: Tokens) -> tuple[list[np.ndarray], np.ndarray]:
    """Each word between its neighbours in the sentence."""
    left, own, right = np.add.outer(_NEIGHBOURS, np.arange(len(tokens)))
    left[tokens.starts[:-1]] = right[tokens.starts[1:] - 1] = -1
    return [left, own, right], np.empty((len(tokens), 0), dtype=np.uint32)
