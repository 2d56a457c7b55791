"""`predicate_identifier`: which verbs, nouns and adjectives open a frame (Watanabe 2010, 5.2.2)."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from typing import Any

import numpy as np
from spacy.language import Language
from spacy.tokens import Doc
from spacy.training import Example

from ..annotations.storage import FrameData, is_partial, read_frames, write_frames
from ..kernels.linear.passive_aggressive import train_classifier
from ..learning import calibration
from ..learning.lexicon import Lexicon
from ..learning.linear import set_classes
from ..learning.online import drop_features
from ..learning.templates import Templates
from ..networks.dense import Heads, each_token
from ..syntax.word_list import WordClassPipe
from ..syntax.words import Sentences, plain
from .context import add_tree_context
from .gold import Predicates, locate_frames
from .inventory import read_rolesets_file

# `in_frames` is the parts of speech under which the frame files list the lemma, if any.
TEMPLATES = Templates(
    [
        "bias",
        "w.lemma",
        "w.tag",
        "head.lemma",
        "w.lemma w.tag",
        "w.lemma head.lemma",
        "w.tag head.lemma",
        "w.dep",
        "w.children",
        "w.in_frames",
        # Beyond the thesis.
        "w.in_frames w.tag",
        "w.in_frames w.pos w.dep",
        "w.in_frames w.pos w.children",
        "w.in_frames w.pos w.suffix3",
        "w.in_frames w.pos w.initial",
        "w.in_frames w.pos w.group",
        "w.word_in_frames w.tag",
        "w.word",
        "w.lemma w.pos",
        "w.lemma w.dep",
        "w.lemma w.children",
        "w.lemma w.marker",
        "w.lemma w.determiner",
        "w.lemma w[-1].word",
        "w.lemma w[1].word",
        "w.lemma w[1].pos",
        "w.pos w.cluster",
        "w.pos w.suffix4",
        "w.tag w.dep head.pos",
        "w.pos w.dep w.frame",
        "w[-1].tag w.tag",
        "w.tag w[1].tag",
        "w.pos w[1].word",
        "w.pos w[-1].word",
    ]
)


class PredicateIdentifier(WordClassPipe):
    """A binary classifier of words, which also reads the frame lexicon.

    Reads tags, lemmas and the parse. Writes doc._.frames, as predicates without senses or
    arguments. Takes the scorers `model` and `dense`, `aggressiveness`, the largest step, and to
    initialize `rolesets` and `word_list`.
    """

    kind = "predicate_identifier"
    needs = ("TAG", "LEMMA", "DEP")
    default_templates = {"predicates": TEMPLATES}

    def initialize(
        self,
        get_examples: Callable[[], Iterable[Example]],
        *,
        nlp: Language | None = None,
        word_list: Path | None = None,
        rolesets: Path | None = None,
        sparse_from: Path | None = None,
        start_from: Path | None = None,
    ) -> None:
        listed: defaultdict[str, set[str]] = defaultdict(set)
        for roleset in read_rolesets_file(rolesets).values():
            for text, pos in roleset["aliases"]:
                first, _, rest = plain(text).partition("_")
                listed[first].add("phrase" if rest else pos)
        self._lexicon = Lexicon.of({key: " ".join(sorted(pos)) for key, pos in listed.items()})
        super().initialize(
            get_examples,
            nlp=nlp,
            word_list=word_list,
            sparse_from=sparse_from,
            start_from=start_from,
        )

    def prepare(self, examples: Iterable[Example]) -> None:
        if not any(read_frames(example.reference) for example in examples):
            raise ValueError(f"'{self.name}' found no gold frames in the training data.")
        self.calibration = [2.0, 0.0]
        set_classes(self.model.get_ref("predicates"), 2)

    def get_state(self) -> dict[str, Any]:
        return super().get_state() | {
            "lexicon": self._lexicon.table,
            "calibration": self.calibration,
        }

    def set_state(self, state: dict[str, Any]) -> None:
        super().set_state(state)
        self._lexicon, self.calibration = Lexicon(state["lexicon"]), state["calibration"]
        set_classes(self.model.get_ref("predicates"), 2)

    def learn(self, inputs: Sequence[Doc], gold: Sequence[Doc], drop: float) -> float:
        tokens, labels = self._lesson(inputs, gold)
        features = drop_features(self.features(tokens), drop)
        return train_classifier(self.learner("predicates"), features, labels, 2)

    def dense_heads(self) -> Heads:
        return {"predicates": (1, 2)}

    def learn_dense(self, inputs: Sequence[Doc], gold: Sequence[Doc], drop: float) -> float:
        tokens, labels = self._lesson(inputs, gold)
        with self.dense_update(tokens, drop) as encoding:
            return encoding.learn_classes("predicates", *each_token(tokens), labels)

    def _lesson(self, inputs: Sequence[Doc], gold: Sequence[Doc]) -> tuple[Sentences, np.ndarray]:
        def read() -> tuple[Sentences, np.ndarray]:
            tokens = Sentences.parsed(inputs, reading=self.reading)
            predicates, _ = self.once(
                (locate_frames, self.reading), lambda: locate_frames(tokens, gold)
            )
            return tokens, _labels(tokens, predicates, gold)

        return self.once(self, read)

    def calibrate(self, examples: Sequence[Example]) -> None:
        """Fit the scores to held-out examples."""
        tokens = Sentences.parsed(
            [self.training_input(example) for example in examples], reading=self.reading
        )
        gold = [example.reference for example in examples]
        labels = _labels(tokens, locate_frames(tokens, gold)[0], gold)
        margins = self.margins(tokens)
        # Words far below the threshold are never output, and would swamp the fit.
        is_close = (labels >= 0) & (margins[:, 0] > -1)
        self.calibration = calibration.fit(margins[is_close], labels[is_close])

    def identify(self, tokens: Sentences) -> Predicates:
        scores = calibration.probabilities(self.calibration, self.margins(tokens))
        found = (scores > 0.5).nonzero()[0]
        return Predicates(found, scores[found])

    def predict(self, docs: Iterable[Doc]) -> list[list[FrameData]]:
        docs = list(docs)
        self.check_input(docs)
        tokens = Sentences.parsed(docs, reading=self.reading)
        found, scores = self.identify(tokens)
        frames: list[list[FrameData]] = [[] for _ in docs]
        places = tokens.doc_of[found].tolist(), tokens.index_in_doc[found].tolist()
        for doc, index, score in zip(*places, scores.tolist(), strict=True):
            frames[doc].append(FrameData(index, score=score, predicate_score=score))
        return frames

    def set_annotations(self, docs: Iterable[Doc], scores: list[list[FrameData]]) -> None:
        for doc, frames in zip(docs, scores, strict=True):
            write_frames(doc, frames)

    def features(self, tokens: Sentences) -> np.ndarray:
        return self.templates["predicates"].hash(tokens, self._describe(tokens))

    def margins(self, tokens: Sentences) -> np.ndarray:
        scores = np.zeros((len(tokens), 2), dtype=np.float32)
        weights, slots = self.table("predicates"), self._describe(tokens)
        self.templates["predicates"].add_scores(scores, weights, tokens, slots)
        if encoding := self.encode(tokens):
            self.add_dense(scores, encoding, "predicates", *each_token(tokens), has_null=True)
        return scores[:, 1:] - scores[:, :1]

    def _describe(self, tokens: Sentences) -> dict[str, np.ndarray]:
        """Add the columns that the templates read. Returns their slots."""
        forest = add_tree_context(tokens)
        self.add_word_classes(tokens)
        tokens.columns["in_frames"] = self._lexicon(tokens.columns["lemma"])
        tokens.columns["word_in_frames"] = self._lexicon(tokens.columns["word"])
        return {"w": np.arange(len(tokens)), "head": forest.parent}


def _labels(tokens: Sentences, predicates: Predicates, gold: Sequence[Doc]) -> np.ndarray:
    """1 for a predicate and 0 for another word; -1 throughout a partly annotated Doc, whose
    predicates alone would only teach the model to say yes."""
    labels = np.zeros(len(tokens), dtype=np.int64)
    labels[predicates.tokens] = 1
    labels[np.array([is_partial(doc) for doc in gold])[tokens.doc_of]] = -1
    return labels
