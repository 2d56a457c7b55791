"""`phrase_parser`: a learned projection from dependencies to the k best phrase trees.

One logistic model scores each span as a bracket, reading the dependency tree as evidence that it
may overrule. A tree's score is the sum over its brackets. A second model names each bracket,
with a chain of phrases over the same words as one label.
"""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
from spacy.tokens import Doc
from spacy.training import Example
from spacy.vocab import Vocab
from thinc.api import Model

from ..annotations.bracketed import ROOT_LABELS, category
from ..annotations.phrases import SentenceSyntax, Tree, read_syntax, write_syntax
from ..kernels.decoders.k_best import best_bracketings
from ..kernels.linear.hashing import ABSENT, NOBODY
from ..kernels.linear.scores import class_scores, item_scores
from ..kernels.structures.projection import SPAN_SLOTS, SPAN_VALUES, describe_spans, list_spans
from ..kernels.structures.trees import Forest, build_forest
from ..learning.linear import set_classes
from ..learning.online import drop_features
from ..learning.stochastic import classifier_gradient
from ..learning.tokens import LITERAL, Tokens
from ..scoring.phrases import score_phrases
from . import phrase_features
from .word_list import WordClassPipe
from .words import Sentences, heads_of, is_any

_MAX_ROOTS = 3
_LOWEST_LOGIT = -5.0  # less likely brackets are left out of the search
_RAREST_LABEL = 1 / 10_000
_TOKENS_AT_ONCE = 4000
_ITEMS_PER_STEP = 256
_SIZES = np.array([1, 2, 3, 4, 6, 9, 14, 22])
_TAGS_IN_SEQUENCE = 5


class Spans(NamedTuple):
    slots: dict[str, np.ndarray]
    values: dict[str, np.ndarray]

    def take(self, chosen: np.ndarray) -> "Spans":
        return Spans(*({name: array[chosen] for name, array in part.items()} for part in self))


class PhraseParser(WordClassPipe):
    """Phrase trees from a dependency parse, by scoring the spans that could be phrases.

    Reads tags and the parse. Writes the `n_best` trees of each sentence, with chunks and clauses,
    and replaces those that the Doc has only with `overwrite`. Takes the tables `model` and
    `labeler`, and their `learn_rate`.
    """

    kind = "phrase_parser"
    reading = LITERAL  # trees number the Doc's own tokens
    needs = ("TAG", "DEP")
    default_templates = {"brackets": phrase_features.BRACKETS, "labels": phrase_features.LABELS}
    chains: Sequence[str] = ()  # the phrases over one span, outermost first, joined by spaces

    def __init__(
        self,
        vocab: Vocab,
        name: str,
        tables: Mapping[str, Model],
        *,
        n_best: int,
        overwrite: bool,
        learn_rate: float,
    ):
        if n_best < 1:
            raise ValueError(f"n_best must be at least 1, not {n_best}.")
        super().__init__(vocab, name, tables, scorer=score_phrases)
        self.n_best, self.overwrite, self.learn_rate = n_best, overwrite, learn_rate

    @property
    def labels(self) -> tuple[str, ...]:
        return tuple(sorted({label for chain in self.chains for label in chain.split()}))

    def prepare(self, examples: Iterable[Example]) -> None:
        counts = Counter(c for eg in examples for c in _gold_chains(eg.reference).values())
        if not counts:
            raise ValueError(f"'{self.name}' found no phrase trees in the training data.")
        common = [chain for chain, n in counts.items() if n >= _RAREST_LABEL * counts.total()]
        self.report_unlearned(set(counts) - set(common), "they are too rare")
        self.set_state({**super().get_state(), "chains": sorted(common)})

    def get_state(self) -> dict[str, Any]:
        return {**super().get_state(), "chains": self.chains}

    def set_state(self, state: dict[str, Any]) -> None:
        super().set_state(state)
        self.chains = state["chains"]
        set_classes(self.model.get_ref("labels"), len(self.chains))

    def learn(self, inputs: Sequence[Doc], gold: Sequence[Doc], drop: float) -> float:
        tokens = self._tokens(inputs)
        spans = _list_spans(tokens)
        first, last = spans.slots["first"].astype(np.int64), spans.slots["last"]
        numbers = {chain: label for label, chain in enumerate(self.chains)}
        has_tree = np.zeros(len(tokens), dtype=bool)
        keys, labels = [], []
        for offset, doc in zip(tokens.doc_starts.tolist(), gold, strict=False):
            for (start, end), chain in _gold_chains(doc).items():
                has_tree[offset + start : offset + end] = True
                keys.append((offset + start) * len(tokens) + offset + end - 1)
                labels.append(numbers.get(chain, -1))
                if chain not in numbers:
                    self.report_unlearned([chain])
        _, brackets, which = np.intersect1d(first * len(tokens) + last, keys, return_indices=True)
        is_bracket = np.zeros(len(first), dtype=np.int64)
        is_bracket[brackets] = 1
        known = np.flatnonzero(has_tree[first])
        loss = self._descend("brackets", tokens, spans.take(known), is_bracket[known], drop)
        if len(self.chains) > 1:
            right = np.array(labels, dtype=np.int64)[which]
            loss += self._descend("labels", tokens, spans.take(brackets), right, drop)
        return loss

    def predict(self, docs: Iterable[Doc]) -> list[list[SentenceSyntax] | None]:
        """None for a Doc that keeps the syntax it has."""
        docs = list(docs)
        found: list[list[SentenceSyntax] | None] = [
            [] if self.overwrite or not _is_supplied(doc) else None for doc in docs
        ]
        wanted = [(doc, own) for doc, own in zip(docs, found, strict=True) if own is not None]
        self.check_input(doc for doc, _ in wanted)
        if wanted:
            tokens = self._tokens([doc for doc, _ in wanted])
            portions = tokens.portions(_TOKENS_AT_ONCE)
            parses = (trees for _, portion in portions for trees in self._parse(portion))
            starts, offsets = tokens.starts.tolist(), tokens.doc_starts.tolist()
            for start, end, trees in zip(starts, starts[1:], parses, strict=False):
                doc = tokens.doc_of[start]
                wanted[doc][1].append(
                    SentenceSyntax(start - offsets[doc], end - offsets[doc], trees)
                )
        return found

    def set_annotations(
        self, docs: Iterable[Doc], scores: list[list[SentenceSyntax] | None]
    ) -> None:
        for doc, sentences in zip(docs, scores, strict=True):
            if sentences is not None:
                write_syntax(doc, sentences if self.overwrite else _keep_supplied(doc, sentences))

    def _tokens(self, docs: Sequence[Doc]) -> Sentences:
        tokens = Sentences.parsed(docs, reading=self.reading)
        self.add_word_classes(tokens)
        return tokens

    def _descend(
        self, name: str, tokens: Tokens, spans: Spans, gold: np.ndarray, drop: float
    ) -> float:
        learner, n_classes = self.learner(name), self.model.get_ref(name).get_dim("nO")
        adagrad = self.adagrad(name, self.learn_rate)
        features = drop_features(self.templates[name].hash(tokens, *spans), drop)
        order = np.random.permutation(len(gold))
        loss = 0.0
        for first in range(0, len(order), _ITEMS_PER_STEP):
            batch = order[first : first + _ITEMS_PER_STEP]
            rows = features.take(batch, axis=0)
            d_scores = classifier_gradient(learner.weights, rows, gold[batch], n_classes)
            adagrad.update(learner, (rows, d_scores))
            loss += float(np.square(d_scores).sum())
        return loss

    def _parse(self, tokens: Tokens) -> list[list[Tree]]:
        spans = _list_spans(tokens)
        features = self.templates["brackets"].hash(tokens, *spans)
        logits = item_scores(self.weights("brackets"), features).astype(np.float64)
        is_whole = spans.values["edges"] == 3
        live = np.flatnonzero((logits > _LOWEST_LOGIT) & ~is_whole)
        # The whole sentence is always a bracket. These go last, one for each sentence.
        spans = spans.take(np.append(live, np.flatnonzero(is_whole)))
        sentences = tokens.sentence_of[spans.slots["first"]]
        starts = spans.slots["first"] - tokens.starts[sentences]
        ends = spans.slots["last"] + 1 - tokens.starts[sentences]
        offsets = np.searchsorted(sentences[: len(live)], np.arange(len(tokens.starts)))
        best = best_bracketings(offsets, starts, ends, logits[live], self.n_best)
        features = self.templates["labels"].hash(tokens, *spans)
        labels = class_scores(self.weights("labels"), features, len(self.chains)).argmax(axis=1)
        chains = [chain.split() for chain in self.chains]
        phrases = [
            [(name, start, end) for name in chains[label]]
            for label, start, end in zip(
                labels.tolist(), starts.tolist(), ends.tolist(), strict=True
            )
        ]
        items = best.items.tolist()
        bounds = np.searchsorted(best.owners, np.arange(best.scores.size + 1)).tolist()
        parses = []
        for sentence, scores in enumerate((best.scores - best.scores[:, :1]).round(3).tolist()):
            whole = len(live) + sentence
            parses.append(
                [
                    Tree(
                        [p for i in (whole, *items[bounds[n] : bounds[n + 1]]) for p in phrases[i]],
                        score,
                    )
                    for n, score in enumerate(scores, sentence * self.n_best)
                    if score > -np.inf
                ]
            )
        return parses


def _gold_chains(doc: Doc) -> dict[tuple[int, int], str]:
    chains: dict[tuple[int, int], str] = {}
    for sentence in read_syntax(doc, 1):
        for label, start, end in sentence.trees[0].phrases if sentence.trees else ():
            if label not in ROOT_LABELS:
                span = sentence.start + start, sentence.start + end
                chains[span] = f"{chains.get(span, '')} {category(label)}".lstrip()
    return chains


def _is_supplied(doc: Doc) -> bool:
    covered = sum(s.end - s.start for s in read_syntax(doc, 1) if s.trees)
    return covered > 0 and covered == sum(not token.is_space for token in doc)


def _keep_supplied(doc: Doc, predicted: list[SentenceSyntax]) -> list[SentenceSyntax]:
    """Predictions fill in only what the Doc lacks."""
    supplied = read_syntax(doc)
    if not supplied:
        return predicted
    trees = {sentence[:2]: sentence.trees for sentence in predicted}
    taken = {word for sentence in supplied for word in range(*sentence[:2])}
    kept = [s._replace(trees=s.trees or trees.get(s[:2], ())) for s in supplied]
    return kept + [s for s in predicted if taken.isdisjoint(range(*s[:2]))]


def _list_spans(tokens: Tokens) -> Spans:
    forest = build_forest(heads_of(tokens))
    _add_edge_columns(tokens, forest)
    is_punct = is_any(tokens.columns["dep"], "punct")
    listed = list_spans(forest, tokens.starts, is_punct, _MAX_ROOTS)
    slot_rows, value_rows = describe_spans(forest, listed, is_punct, tokens.columns["dep"])
    slots = dict(zip(SPAN_SLOTS, slot_rows, strict=True))
    values = dict(zip(SPAN_VALUES, value_rows, strict=True))
    first, last = listed[:2]
    sentence = tokens.sentence_of[first]
    sequences = np.full((_TAGS_IN_SEQUENCE + 1, len(tokens)), ABSENT, dtype=np.uint32)
    sequences[0] = tags = tokens.columns["tag"]
    for extra in range(1, _TAGS_IN_SEQUENCE):
        sequences[extra] = sequences[extra - 1] * np.uint32(1_000_003) + np.roll(tags, -extra)
    slots["above"] = forest.parent[slots["head"]]
    values.update(
        fit=4 * values["roots"] + values["losses"],
        size=np.searchsorted(_SIZES, last - first + 1),
        is_word=first == last,
        edges=(first == tokens.starts[sentence]) + 2 * (last + 1 == tokens.starts[sentence + 1]),
        stray_side=slots["stray"] > slots["head"],
        tags=sequences[np.minimum(last - first, _TAGS_IN_SEQUENCE), first],
    )
    return Spans(slots, values)


def _add_edge_columns(tokens: Tokens, forest: Forest) -> None:
    dep, word = tokens.columns["dep"], tokens.columns["word"]
    deepest_first = np.argsort(-forest.depth, kind="stable")
    for name, edge in (("opens", forest.left_edge), ("closes", forest.right_edge)):
        column = tokens.columns[name] = np.full(len(tokens), NOBODY, dtype=np.uint32)
        column[edge[deepest_first]] = dep[deepest_first]
    # The preposition or conjunction that introduces a word is mostly the first of its subtree.
    is_introduced = forest.left_edge < np.arange(len(tokens))
    is_marker = is_any(dep, "case", "mark", "cc", "prep")[forest.left_edge]
    tokens.columns["marker"] = np.where(is_marker, word[forest.left_edge], is_introduced)
