"""`mention_ranker`: each mention linked to its likeliest antecedent, or to none."""

from collections.abc import Callable, Iterable, Sequence
from typing import Any

import numpy as np
from spacy.tokens import Doc
from spacy.training import Example
from spacy.vocab import Vocab

from ..annotations.referents import cluster_keys
from ..annotations.storage import is_partial
from ..kernels.coreference import pairs
from ..kernels.coreference import table as t
from ..kernels.coreference.decoder import link_mentions
from ..learning import calibration
from ..learning.pipe import SparsePipe
from ..learning.tokens import owners_of
from ..learning.weights import Weights
from ..networks.layers import get_weights, set_weights
from ..syntax.words import Sentences
from .clusters import Resolved, resolve, with_speakers
from .features import describe
from .gold import UNMARKED, gold_entities
from .lessons import Batch, Lesson, is_among_its_own, targets
from .mentions import Mentions, find_mentions
from .network import Pairs, build_network, for_decoder, ranking_loss, score_pairs
from .trees import Trees

_JOINING = 0.3  # the least chance at which a mention joins a cluster
_NOTHING_KEPT = np.empty((0, 1 + pairs.N_FEATURES), np.int32)


class MentionRanker(SparsePipe):
    """A mention-ranking model, which also sees the clusters that it has made so far.

    Reads the trees and frames that `srl` stored, any names, and with a `width` above 0 an encoder's
    vectors in doc.tensor. It learns from the span groups coref_clusters_N. Writes those, and
    doc._.referents. Takes `width`, and the `threshold` below which a pronoun stays unresolved.
    """

    kind = "mention_ranker"

    def __init__(
        self,
        vocab: Vocab,
        name: str,
        *,
        width: int,
        threshold: float,
        scorer: Callable[..., dict[str, Any]] | None = None,
    ):
        super().__init__(vocab, name, {}, scorer=scorer)
        self.network, self.threshold = build_network(width), threshold
        self.model.layers.append(self.network)
        self.calibration, self._is_trained, self._is_quantised = calibration.UNCHANGED, False, False

    @property
    def labels(self) -> tuple[str, ...]:
        return ()

    @property
    def is_initialized(self) -> bool:
        return self._is_trained

    def prepare(self, examples: Iterable[Example]) -> None:
        if not any(cluster_keys(example.reference) for example in examples):
            raise ValueError(
                f"'{self.name}' learns from doc.spans['coref_clusters_1'] and so on, and the "
                "training data has none."
            )
        self.start()

    def start(self) -> None:
        """Take random weights."""
        self.network.initialize()
        self.calibration, self._is_trained, self._is_quantised = calibration.UNCHANGED, True, False

    def get_state(self) -> dict[str, Any]:
        return {"calibration": self.calibration}

    def set_state(self, state: dict[str, Any]) -> None:
        self.calibration, self._is_trained = state["calibration"], True

    def quantise(self) -> None:
        set_weights([self.network], get_weights([self.network], quantised=True))
        self._is_quantised = True

    def _contents(self) -> tuple[dict[str, Any], dict[str, Weights]]:
        state, _ = super()._contents()
        return state, get_weights([self.network], quantised=self._is_quantised)

    def _set_contents(self, state: dict[str, Any], tables: dict[str, Weights], source: str) -> None:
        if len(tables["0.words"].values) != self.network.get_param("words").size:
            raise ValueError(f"{source} was trained with another `width` than '{self.name}' has.")
        set_weights([self.network], tables)
        self._is_quantised = tables["0.embeddings"].values.dtype == np.int8
        super()._set_contents(state, tables, source)

    def training_input(self, example: Example) -> Doc:
        return example.predicted

    def words(self, docs: Sequence[Doc]) -> Sentences:
        """With the vectors of doc.tensor."""
        words, width = Sentences(docs, reading=self.reading), self.network.get_dim("nI")
        if width and any(doc.tensor.shape != (len(doc), width) for doc in docs if len(doc)):
            raise ValueError(
                f"'{self.name}' needs vectors of width {width} in doc.tensor. Put its encoder "
                "before it, and among the annotating_components in training."
            )
        tensors = [doc.tensor if width else np.empty((len(doc), 0)) for doc in docs if len(doc)]
        words.vectors = np.concatenate([np.empty((0, width)), *tensors], dtype=np.float32)[
            words.source
        ]
        return words

    def _read(self, words: Sentences) -> tuple[Trees, Mentions, Batch]:
        trees = Trees(words)
        if len(np.unique(trees.doc_of)) < np.count_nonzero(np.diff(words.doc_starts)):
            raise ValueError(
                f"'{self.name}' reads the trees that 'srl' stores, and a Doc has none. Add 'srl' "
                'before it, with English weights and any syntax but "host".'
            )
        mentions = find_mentions(trees)
        assert words.vectors is not None
        vectors = words.vectors[trees.source[mentions.heads]]
        return trees, mentions, Batch(describe(trees, mentions), trees.heads, vectors)

    def _encode(self, batch: Batch, styles: np.ndarray | int, is_train: bool) -> Any:
        styles = np.broadcast_to(styles, len(batch.vectors)).astype(np.int32)
        return self.network((batch.vectors, batch.described.rows, styles), is_train)

    def link(
        self, batch: Batch, vectors: np.ndarray, threshold: float, kept: np.ndarray = _NOTHING_KEPT
    ) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """A pronoun under the threshold leaves its cluster only at the end, or the names after
        it, which it draws, would be parted from those before."""
        slope, intercept = self.calibration
        with np.errstate(divide="ignore"):
            odds = (np.log(threshold) - np.log1p(-threshold) - intercept) / slope
        own, least = batch.described, 0.5 + 0.5 * np.tanh(odds / 2)
        joining = np.full(t.N_KINDS, _JOINING)
        joining[: t.THIS + 1] = min(least, _JOINING)
        clusters, chances, ends = link_mentions(
            own.table,
            batch.heads,
            own.earlier,
            own.depths,
            vectors,
            for_decoder(self.network),
            joining,
            kept,
        )
        is_unsure = (own.table[:, t.KIND] <= t.THIS) & ((chances < least) | (least == 1))
        return np.where(is_unsure, np.arange(len(clusters)), clusters), chances, ends

    def find(self, words: Sentences, threshold: float) -> list[Resolved]:
        if not len(words):
            return [Resolved([], []) for _ in words.docs]
        trees, mentions, batch = self._read(words)
        clusters, _, _ = self.link(batch, self._encode(batch, 0, False)[0], threshold)
        return resolve(words, trees, mentions, with_speakers(clusters, batch.described))

    def predict(self, docs: Iterable[Doc]) -> list[Resolved]:
        docs = list(docs)
        self.check_input(docs)
        return self.find(self.words(docs), self.threshold) if docs else []

    def set_annotations(self, docs: Iterable[Doc], scores: list[Resolved]) -> None:
        for doc, resolved in zip(docs, scores, strict=True):
            resolved.write(doc)

    def lesson(self, words: Sentences, gold: Sequence[Doc]) -> Lesson:
        trees, mentions, batch = self._read(words)
        partial = np.array(list(map(is_partial, gold)))[trees.doc_of[mentions.heads]]
        return Lesson(batch, gold_entities(trees, mentions, words.docs, gold), partial)

    def learn(self, inputs: Sequence[Doc], gold: Sequence[Doc], drop: float) -> float:
        words = self.words(inputs)
        return self.learn_lesson(self.lesson(words, gold), drop) if len(words) else 0.0

    def learn_lesson(self, lesson: Lesson, drop: float) -> float:
        """The clusters that the features see are the model's own, as they will be in use."""
        batch, self._is_quantised = lesson.batch, False
        self.network.attrs["dropout_rate"] = drop
        # Corpora differ in whether they link indefinite and bare nouns.
        styles = lesson.is_partial & (batch.described.table[:, t.KIND] >= t.INDEFINITE)
        vectors, backward = self._encode(batch, styles, True)
        kept = np.empty((batch.described.depths.sum() + 1, 1 + pairs.N_FEATURES), np.int32)
        clusters, _, ends = self.link(batch, vectors, _JOINING, kept)
        owners = owners_of(np.append(0, ends))
        is_taught, is_known, entities = targets(lesson, clusters)
        is_used = is_taught[owners] & is_known[kept[: len(owners), 0]]
        owners, kept = owners[is_used], kept[: len(is_used)][is_used]
        found = Pairs(owners, kept[:, 0], np.ascontiguousarray(kept[:, 1:]))
        scores, score_backward = score_pairs(self.network, vectors, found)
        is_right = (entities[owners] == entities[found.candidates]) & (entities[owners] != UNMARKED)
        loss, d_scores, d_new = ranking_loss(scores, vectors[:, -1], owners, is_right)
        d_vectors = score_backward(d_scores)
        d_vectors[:, -1] = d_new
        backward(d_vectors)
        return loss

    def calibrate(self, examples: Sequence[Example]) -> None:
        words = self.words([example.predicted for example in examples])
        self.calibrate_on([self.lesson(words, [example.reference for example in examples])])

    def calibrate_on(self, lessons: Sequence[Lesson]) -> None:
        """Fit the chance that a pronoun's likeliest cluster starts with a mention of its own."""
        self.calibration, evidence, correct = calibration.UNCHANGED, [], []
        for lesson in lessons:
            batch, entities = lesson.batch, lesson.entities
            clusters, chances, _ = self.link(batch, self._encode(batch, 0, False)[0], 0.0)
            kinds, numbers = batch.described.table[:, t.KIND], np.arange(len(clusters))
            is_told = (
                targets(lesson, clusters)[0]
                & (clusters != numbers)
                & (kinds >= t.HE)
                & (kinds <= t.THIS)
            )
            chances = chances[is_told].clip(1e-4, 1 - 1e-4)
            evidence.append(np.log(chances / (1 - chances)))
            correct.append(is_among_its_own(clusters, entities)[is_told])
        is_right = np.concatenate(correct)
        if is_right.all() or not is_right.any():
            raise ValueError("The held-out data must show both right and wrong pronouns.")
        fitted = calibration.fit(np.concatenate(evidence)[:, None], is_right)
        self.calibration = fitted if fitted[0] > 0 else calibration.UNCHANGED
