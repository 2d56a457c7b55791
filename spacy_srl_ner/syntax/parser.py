"""`graph_parser`: a pruned second-order projective parser, and a labeler for its arcs."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np
from spacy.attrs import DEP, HEAD
from spacy.pipeline.dep_parser import parser_score
from spacy.tokens import Doc
from spacy.training import Example
from spacy.vocab import Vocab
from thinc.api import Model

from ..kernels import pruning, second_order
from ..kernels.embedding import N_DISTANCES, pair_loss, pair_scores
from ..kernels.hashing import ABSENT
from ..kernels.linear import class_scores, item_scores
from ..kernels.passive_aggressive import train_classifier
from ..kernels.trees import build_forest, child_sequences, projectivise
from ..learning.dense import Heads, each_token
from ..learning.lexicon import find
from ..learning.linear import set_classes
from ..learning.online import drop_features
from ..learning.tokens import Tokens, hash_texts
from . import parser_features
from .word_list import WordClassPipe
from .words import Sentences, heads_of, is_any, word_form

ROOT_LABEL = "ROOT"
_PART_KINDS = ("siblings", "inner", "outer")
_PIECE_SIZE = 600  # tokens parsed at a time, so that their features stay in the CPU's cache
_KEY_SIZE = 53  # with the distances, the dense head for arcs has 128 outputs
_N_FREQUENT_WORDS = 250
_NO_GOLD = np.empty(0, dtype=np.int64)


class GraphParser(WordClassPipe):
    kind = "graph_parser"
    needs = ("TAG",)
    default_templates = {
        "pruner": parser_features.PRUNER,
        "arcs": parser_features.ARCS,
        "siblings": parser_features.SIBLINGS,
        "inner": parser_features.INNER_GRANDCHILDREN,
        "outer": parser_features.OUTER_GRANDCHILDREN,
        "labels": parser_features.LABELS,
        "dense_labels": parser_features.DENSE_LABELS,
    }
    labels: tuple[str, ...] = ()

    def __init__(
        self,
        vocab: Vocab,
        name: str,
        tables: Mapping[str, Model],
        *,
        dense: Model | None,
        max_heads: int,
        head_margin: float,
        aggressiveness: float,
    ):
        if max_heads < 1:
            raise ValueError(f"max_heads must be at least 1, not {max_heads}.")
        super().__init__(
            vocab, name, tables, dense=dense, aggressiveness=aggressiveness, scorer=parser_score
        )
        self.max_heads = max_heads
        self.head_margin = float(head_margin)

    def prepare(self, examples: Sequence[Example]) -> None:
        tokens = [token for example in examples for token in example.reference if token.dep]
        if not tokens:
            raise ValueError(f"'{self.name}' found no gold dependencies in the training data.")
        words = Counter(word_form(token.text) for token in tokens).most_common(_N_FREQUENT_WORDS)
        labels = {token.dep_ for token in tokens if token.head.i != token.i} - {ROOT_LABEL}
        self.set_state(
            {
                **super().get_state(),
                "labels": [ROOT_LABEL, *sorted(labels or {"dep"})],
                "frequent": np.sort(hash_texts(word for word, _ in words)),
            }
        )

    def get_state(self) -> dict[str, Any]:
        return {**super().get_state(), "labels": self.labels, "frequent": self._frequent}

    def set_state(self, state: dict[str, Any]) -> None:
        super().set_state(state)
        self.labels = tuple(state["labels"])
        self._frequent = state["frequent"]
        self._label_hashes = hash_texts(self.labels)
        set_classes(self.model.get_ref("labels"), len(self.labels) - 1)

    def learn(self, inputs: Sequence[Doc], gold: Sequence[Doc], drop: float) -> float:
        tokens = self._with_gold_trees(inputs, gold)
        self._add_columns(tokens)
        # A tree is learned as a whole, so sentences with a gap in theirs are passed over.
        has_gap = is_any(tokens.columns["dep"], "")
        complete = tokens.select(np.bincount(tokens.sentence_of, has_gap) == 0)
        return sum(self._learn_piece(piece, drop) for _, piece in complete.pieces(_PIECE_SIZE))

    def _learn_piece(self, tokens: Tokens, drop: float) -> float:
        build_forest(heads_of(tokens))  # raises on a cycle, which would never end below
        gold = projectivise(heads_of(tokens), tokens.starts)
        seen = _running_counts(tokens)
        pairs = pruning.all_pairs(tokens.starts)
        features = self.templates["pruner"].hash(tokens, *_arc_items(*pairs, seen))
        scores = pruning.train_pruner(self.learner("pruner"), features, tokens.starts, gold)
        graph, _ = self._prune(tokens, pairs, scores, gold)
        gold_arcs = np.empty(len(tokens), dtype=np.int64)
        is_gold = gold[graph.dependents] == graph.heads
        gold_arcs[graph.dependents[is_gold]] = np.flatnonzero(is_gold)
        return second_order.train_parser(
            self.learner("parts"),
            graph,
            tuple(drop_features(part, drop) for part in self._graph_features(tokens, graph, seen)),
            tokens.starts,
            gold_arcs,
        ) + train_classifier(
            self.learner("labels"),
            drop_features(self.templates["labels"].hash(tokens, *_tree_items(tokens, gold)), drop),
            self._gold_labels(tokens),
            len(self.labels) - 1,
        )

    def dense_heads(self) -> Heads:
        return {"arcs": (1, 2 * _KEY_SIZE + N_DISTANCES), "labels": (2, len(self.labels) - 1)}

    def learn_dense(self, inputs: Sequence[Doc], gold: Sequence[Doc], drop: float) -> float:
        tokens = self._with_gold_trees(inputs, gold)
        heads = heads_of(tokens)
        with self.dense_update(tokens, drop) as encoding:
            vectors, take_gradient = encoding.score("arcs", *each_token(tokens))
            known = np.where(is_any(tokens.columns["dep"], ""), -1, heads)
            loss, gradient = pair_loss(
                vectors, tokens.starts, pair_scores(vectors, tokens.starts), known
            )
            take_gradient(gradient)
            items = self._dense_label_items(tokens, *_tree_items(tokens, heads))
            return loss + encoding.learn_classes("labels", *items, self._gold_labels(tokens))

    def _with_gold_trees(self, inputs: Sequence[Doc], gold: Sequence[Doc]) -> Sentences:
        trees = Sentences(gold).add_doc_parse()
        tokens = Sentences(inputs).add_words().add_doc_tags()
        tokens.set_sentences(trees.starts)
        tokens.columns.update(trees.columns)
        return tokens

    def _gold_labels(self, tokens: Tokens) -> np.ndarray:
        """Each token's class for the labeler, which leaves out the root's label."""
        matches = tokens.columns["dep"][:, None] == self._label_hashes[1:]
        is_labelled = matches.any(axis=1) & (tokens.columns["head"] != 0)
        return np.where(is_labelled, matches.argmax(axis=1), -1)

    def parse(self, tokens: Sentences) -> np.ndarray:
        """Add the `head` and `dep` columns. Returns each token's index into `labels`."""
        self._add_columns(tokens)
        encoding = self.encode(tokens)
        if encoding:
            vectors, _ = encoding.score("arcs", *each_token(tokens))
        heads = np.empty(len(tokens), dtype=np.int64)
        for start, piece in tokens.pieces(_PIECE_SIZE):
            span = slice(start, start + len(piece))
            if encoding:
                added = encoding.weight * pair_scores(vectors[span], piece.starts)
            else:
                added = np.zeros(pruning.count_pairs(piece.starts), dtype=np.float32)
            heads[span] = start + self._find_heads(piece, added)
        items = _tree_items(tokens, heads)
        features = self.templates["labels"].hash(tokens, *items)
        scores = class_scores(self.weights("labels"), features, len(self.labels) - 1)
        if encoding:
            scores += encoding.added("labels", *self._dense_label_items(tokens, *items))
        tokens.columns["head"] = offsets = (heads - np.arange(len(tokens))).astype(np.int32)
        labels = np.where(offsets == 0, 0, scores.argmax(axis=1) + 1)
        tokens.columns["dep"] = self._label_hashes[labels]
        return labels

    def _find_heads(self, tokens: Tokens, added: np.ndarray) -> np.ndarray:
        """`added` is a further score for every pair of words."""
        seen = _running_counts(tokens)
        pairs = pruning.all_pairs(tokens.starts)
        features = self.templates["pruner"].hash(tokens, *_arc_items(*pairs, seen))
        scores = item_scores(self.weights("pruner"), features) + added
        graph, kept = self._prune(tokens, pairs, scores, _NO_GOLD)
        arcs = second_order.parse_sentences(
            self.weights("parts"),
            graph,
            self._graph_features(tokens, graph, seen),
            tokens.starts,
            added[kept],
        )
        return graph.heads[arcs]

    def predict(self, docs: Iterable[Doc]) -> tuple[Sentences, np.ndarray] | None:
        docs = list(docs)
        self.check_input(docs)
        tokens = Sentences(docs).add_words().add_doc_tags()
        return (tokens, self.parse(tokens)) if len(tokens) else None

    def set_annotations(
        self, docs: Iterable[Doc], scores: tuple[Sentences, np.ndarray] | None
    ) -> None:
        if scores is None:
            return
        tokens, labels = scores
        # White space hangs from the word before it, or else from its Doc's first word.
        everything = np.arange(len(tokens.all_orth))
        doc_of = np.repeat(np.arange(len(tokens.docs)), np.diff(tokens.doc_offsets))
        word = np.searchsorted(tokens.source, everything, side="right") - 1
        word = np.maximum(word, tokens.doc_starts[doc_of])
        has_words = word < tokens.doc_starts[doc_of + 1]
        heads = np.where(has_words, tokens.source.take(word, mode="clip"), everything)
        heads[tokens.source] = tokens.source[heads_of(tokens)]
        label_keys = np.array([tokens.strings.add(x) for x in self.labels], dtype=np.uint64)
        deps = np.full(len(everything), tokens.strings.add("dep"), dtype=np.uint64)
        deps[tokens.source] = label_keys[labels]
        tokens.write_all([HEAD, DEP], np.column_stack([(heads - everything).view(np.uint64), deps]))

    def _add_columns(self, tokens: Sentences) -> None:
        self.add_word_classes(tokens)
        columns = tokens.columns
        is_frequent = find(self._frequent, columns["word"]) >= 0
        columns["frequent"] = np.where(is_frequent, columns["word"], columns["tag"])

    def _prune(
        self,
        tokens: Tokens,
        pairs: tuple[np.ndarray, np.ndarray],
        scores: np.ndarray,
        gold: np.ndarray,
    ) -> tuple[second_order.Graph, np.ndarray]:
        keep = pruning.prune_arcs(scores, tokens.starts, self.max_heads, self.head_margin, gold)
        kept = np.flatnonzero(keep)
        return second_order.build_graph(pairs[0][kept], pairs[1][kept], len(tokens)), kept

    def _graph_features(
        self, tokens: Tokens, graph: second_order.Graph, seen: np.ndarray
    ) -> tuple[np.ndarray, ...]:
        slots, values = _arc_items(graph.heads, graph.dependents, seen)
        features = []
        for kind, name in enumerate(_PART_KINDS):
            arcs, others = second_order.list_parts(graph, kind)
            head, dep = slots["head"].take(arcs), slots["dep"].take(arcs)
            gap = np.minimum(np.abs(dep - np.where(others < 0, head, others)), 6)
            features.append(
                self.templates[name].hash(
                    tokens,
                    {"head": head, "dep": dep, "other": others},
                    {"way": values["way"].take(arcs), "gap": np.where(head < 0, 0, gap)},
                )
            )
        return (*features, self.templates["arcs"].hash(tokens, slots, values))

    def _dense_label_items(
        self, tokens: Tokens, slots: dict[str, np.ndarray], values: dict[str, np.ndarray]
    ) -> tuple[list[np.ndarray], np.ndarray]:
        features = self.templates["dense_labels"].hash(tokens, slots, values)
        return [slots["dep"], slots["head"]], features


def _tree_items(
    tokens: Tokens, heads: np.ndarray
) -> tuple[dict[str, np.ndarray], dict[str, np.ndarray]]:
    """The slots and the values that the labeler reads of a tree's arcs. Adds its columns too."""
    forest = build_forest(heads)
    columns = tokens.columns
    is_helper = is_any(columns["pos"], "AUX", "PART", "SCONJ", "ADP", "CCONJ")
    helpers = np.where(is_helper, columns["lemma"], ABSENT).astype(np.uint32)
    columns["children"] = child_sequences(forest, columns["pos"], True)
    columns["helpers"] = child_sequences(forest, helpers, True)
    dependents = np.arange(len(tokens), dtype=np.int32)
    slots, values = _arc_items(heads.astype(np.int32), dependents, _running_counts(tokens))
    slots.update(
        grandparent=forest.parent[heads],
        first=forest.first_child,
        last=forest.last_child,
        edge=forest.left_edge,
        elder=forest.previous_sibling,
        younger=forest.next_sibling,
    )
    return slots, values


def _running_counts(tokens: Tokens) -> np.ndarray:
    """(kinds, tokens): how many words of each kind come before a token in its sentence."""
    pos = tokens.columns["pos"]
    is_kind = np.array([is_any(pos, *tags) for tags in parser_features.BETWEEN.values()])
    before = np.cumsum(is_kind, axis=1) - is_kind
    return before - before.take(tokens.starts[tokens.sentence_of], axis=1)


def _arc_items(
    heads: np.ndarray, dependents: np.ndarray, seen: np.ndarray
) -> tuple[dict[str, np.ndarray], dict[str, np.ndarray]]:
    """The slots and the values that templates read of these arcs."""
    values = pruning.describe_arcs(heads, dependents, seen)
    return (
        {"head": np.where(heads == dependents, -1, heads), "dep": dependents},
        dict(zip(("way", "distance", *parser_features.BETWEEN), values, strict=True)),
    )
