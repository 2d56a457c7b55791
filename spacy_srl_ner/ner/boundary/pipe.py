"""`term_boundary`: the first phase of Kim et al. (2005), which finds where terms lie.

It is a first-order chain with the paper's table 1. It adds a dictionary of the training terms,
abbreviations that the text defines, repeats within the Doc, the head of the phrase and of a
coordinated one, and word classes. In training, a Doc reads a dictionary mined without its own tenth
of the data. The chunk feature is a rule over the tags.
"""

from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np
from spacy.language import Language
from spacy.tokens import Doc, Span, SpanGroup
from spacy.vocab import Vocab
from thinc.api import Model, Optimizer

from ...annotations.entities import EntityData, write_entities
from ...kernels.decoders.forward_backward import Lattice, best_path, forward_backward, likely_spans
from ...learning.examples import GetExamples
from ...learning.lexicon import Lexicon
from ...learning.linear import set_classes
from ...learning.templates import Rows, Templates
from ...networks.dense import Encoding, Heads
from ..context import add_glossary, describe_elsewhere, describe_meanings, head_noun_slots
from ..names.name_lists import NameLists, read_name_lists
from ..pieces import Pieces, Terms
from ..term_pipe import TermPipe, check_choice
from . import features as boundary_features
from . import tags
from .chain import METHODS, Scored, with_unmarked
from .linear_scorer import LinearScorer
from .lstm_scorer import LstmScorer
from .scheme import SCHEMES, Scheme
from .word_classes import describe_word_classes, mine_word_classes, read_word_classes

TERM = "term"  # the label of every span, unless `with_classes` is set
CANDIDATE_SCORES = "scores"  # the attribute of the candidates' span group, as spancat names it

_DENSE_SLOTS = ("l1", "w", "r1")
_NETWORK_SHARE = 0.5

Found = list[list[EntityData]]


class TermBoundary(TermPipe):
    """A first-order chain over pieces. It gives its best terms, and all that are likely.

    Reads tokens and any sentence boundaries, and learns from the span groups `gold_key` and
    `other_key`. Writes the best path to the group `spans_key`, and every span of at least
    `min_probability` to `candidates_key`. Takes the chain's `method`, `scheme` and `with_classes`;
    its scorers `model`, `dense` and an LSTM of `lstm_width`, with `lstm_rate_factor`; and the
    `optimizer` with its `learn_rate`, or its `variance` and `max_iterations`. `tokenised_share` of
    the training Docs are read with spaces between their tokens. To initialize it takes `names` and
    `word_classes`.
    """

    kind = "term_boundary"
    exact_tables = ("network",)
    scheme: Scheme
    _lstm: LstmScorer | None = None
    _names: NameLists | None = None
    _given_classes: np.ndarray | None = None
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
        lstm_rate_factor: float,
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
        if lstm_rate_factor < 0:
            raise ValueError(f"lstm_rate_factor must be at least 0, not {lstm_rate_factor}.")
        if lstm_width and (method != "crf" or options["optimizer"] != "adagrad"):
            raise ValueError('An LSTM needs method = "crf" and optimizer = "adagrad".')
        super().__init__(vocab, name, tables, **options)
        self.method, self.scheme_name, self.with_classes = method, scheme, with_classes
        self.lstm_width, self.lstm_rate_factor = lstm_width, lstm_rate_factor
        self.min_probability = min_probability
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

    def initialize(
        self,
        get_examples: GetExamples,
        *,
        nlp: Language | None = None,
        sparse_from: Path | None = None,
        start_from: Path | None = None,
        names: Path | None = None,
        word_classes: Path | None = None,
    ) -> None:
        """`names` is a folder of lists, each a .txt file with a name a line. `word_classes` is a
        file of them mined from other text, in place of those of the training data."""
        self._names = NameLists.of(read_name_lists(names)) if names else None
        self._given_classes = read_word_classes(word_classes) if word_classes else None
        super().initialize(get_examples, nlp=nlp, sparse_from=sparse_from, start_from=start_from)

    def prepare_more(self, pieces: Pieces) -> None:
        self.templates["steps"] = boundary_features.STEP_TEMPLATES[self.method]
        classes = self._given_classes
        self._word_classes = Lexicon(mine_word_classes([pieces]) if classes is None else classes)
        if self._names:
            self._add_templates(boundary_features.WITH_NAMES)
        if classes is not None:
            self._add_templates(boundary_features.WITH_WORD_CLASSES)
        names, gold_tags = tags.gold_tags(pieces)
        self._tags = tags.TagSet(names)
        if names:
            tags.train_tags(self.templates["tags"], self.learner("tags"), pieces, gold_tags)
            self.set_weights("tags", self.weights("tags"))
        self._set_scheme()
        if self._lstm:
            self._lstm.initialize()

    def dense_heads(self) -> Heads:
        return {"terms": (len(_DENSE_SLOTS), self.scheme.size)}

    def get_state(self) -> dict[str, Any]:
        lists = self._names.arrays if self._names else {}
        return {
            **super().get_state(),
            **{f"name_lists.{key}": array for key, array in lists.items()},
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
        lists: dict[str, Any] = {key: state.get(f"name_lists.{key}") for key in NameLists.NAMES}
        self._names = None if lists["names"] is None else NameLists(lists)
        self._set_scheme()

    def fit_all(self, pieces: Pieces, terms: Terms, is_known: np.ndarray) -> None:
        gold, slots = self._gold_labels(pieces, terms, is_known), self._describe(pieces)
        fitted = self._linear.fit(self.weights("terms"), pieces, slots, gold, **self.batch_options)
        self.set_weights("terms", fitted)

    def learn_batch(self, pieces: Pieces, terms: Terms, is_known: np.ndarray, drop: float) -> float:
        gold, slots = self._gold_labels(pieces, terms, is_known), self._describe(pieces)
        weights = self.learner("terms").weights
        loss, gradients = self._linear.gradients(weights, pieces, slots, gold, drop)
        self.descend("terms", *gradients)
        return loss + (self._lstm.learn(pieces, slots, gold, drop) if self._lstm else 0)

    def learn_heads(
        self, pieces: Pieces, terms: Terms, is_known: np.ndarray, encoding: Encoding
    ) -> float:
        gold = self._gold_labels(pieces, terms, is_known)
        return encoding.learn_classes("terms", *self._dense_items(pieces), gold)

    def narrow(self) -> None:
        super().narrow()
        if self._lstm:
            self._lstm.narrow()

    def finish_update(self, sgd: Optimizer) -> None:
        super().finish_update(sgd)
        if self._lstm:
            self._lstm.finish_update(sgd, self.lstm_rate_factor)

    @property
    def linear_share(self) -> float:
        return 1 - _NETWORK_SHARE * bool(self._lstm)

    def lattice(self, pieces: Pieces) -> Lattice:
        return self.scored(pieces).lattice()

    def scored(self, pieces: Pieces) -> Scored:
        """By all the scorers together. There must be at least one piece."""
        slots, states = self._describe(pieces), np.empty((len(pieces), 0), np.float32)
        scores, steps = self._linear.scores(self.table("terms"), pieces, slots)
        if self._lstm:
            states, lstm_scores, lstm_steps = self._lstm.scores(pieces, slots)
            scores += _NETWORK_SHARE * (lstm_scores - scores)
            steps += _NETWORK_SHARE * (lstm_steps - steps)
        if encoding := self.encode_docs(pieces.docs, pieces.token_of):
            scores += encoding.added("terms", *self._dense_items(pieces))
        return Scored(self.scheme, pieces, self.templates["terms"], slots, states, scores, steps)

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

    @property
    def _linear(self) -> LinearScorer:
        return LinearScorer(self.method, self.scheme, self.templates)

    def _add_templates(self, more: Mapping[str, Sequence[str]]) -> None:
        for name, declared in more.items():
            self.templates[name] = Templates([*self.templates[name].declared, *declared])

    def _set_scheme(self) -> None:
        self.scheme = Scheme(self.scheme_name, len(self.span_labels))
        self._lstm = LstmScorer(self, self.lstm_width, self.scheme) if self.lstm_width else None
        set_classes(self.model.get_ref("terms"), self.scheme.size)

    def _describe(self, pieces: Pieces) -> Rows:
        """Add all the columns that templates read. Returns their slots."""
        add_glossary(pieces, self.glossary)
        columns = pieces.columns
        columns["salient"] = self.glossary.salient_suffix(pieces)
        columns.update(describe_word_classes(self._word_classes, pieces))
        if self._names:
            columns.update(self._names.describe(pieces))
            columns["meaning_name"] = describe_meanings(pieces, columns["name"])
        columns.update(self._tags.describe(self.templates["tags"], self.table("tags"), pieces))
        nouns, near = head_noun_slots(pieces), pieces.neighbours
        columns["elsewhere"] = describe_elsewhere(pieces, nouns["end"])
        slots = np.concatenate((near.array, list(nouns.values())), dtype=np.int32)
        return Rows((*near, *nouns), slots)

    def _gold_labels(self, pieces: Pieces, terms: Terms, is_known: np.ndarray) -> np.ndarray:
        terms = terms._replace(labels=terms.labels * self.with_classes)
        gold = np.where(is_known, self.scheme.encode(terms, len(pieces)), -1)
        unmarked = self.gold.unmarked(pieces.docs, self.classes)
        if not unmarked.any():
            return gold
        unmarked = unmarked if self.with_classes else np.asarray(unmarked.any(axis=1))[:, None]
        return with_unmarked(self.scheme, gold, unmarked[pieces.doc_of])

    def _dense_items(self, pieces: Pieces) -> tuple[list[np.ndarray], np.ndarray]:
        slots = [pieces.neighbours[name] for name in _DENSE_SLOTS]
        return slots, self.templates["dense"].hash(pieces, pieces.neighbours)
