"""`graph_parser`: a pruned second-order projective parser, and a labeler for its arcs.

1. A first-order model scores every pair of words. Each word keeps up to `max_heads` heads whose
   max-marginal, the score of the best tree with that arc, is within `head_margin` of the best. The
   bundled parser takes these scores from its dense scorer alone.
2. The second-order model scores each surviving arc alone, with its nearest sibling, and with its
   outermost grandchild on either side. Dynamic programming finds the best tree among them exactly.
3. A classifier labels the arcs. The thesis chooses labels inside the search. Choosing them
   afterwards is cheaper, and lets them see the whole tree.

The parser builds only projective trees with one root. In training, a non-projective arc is lifted
to its head's head until it crosses nothing, and keeps its label. Nothing is lowered again
afterwards.
"""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any

import numpy as np
from spacy.attrs import DEP, HEAD, ORTH
from spacy.pipeline.dep_parser import parser_score
from spacy.tokens import Doc
from spacy.training import Example
from spacy.vocab import Vocab
from thinc.api import Model

from ..kernels.decoders import pruning, second_order
from ..kernels.linear.hashing import ABSENT
from ..kernels.linear.passive_aggressive import train_classifier
from ..kernels.networks.embedding import N_DISTANCES, pair_loss, pair_scores
from ..kernels.structures.trees import build_forest, child_sequences, projectivise
from ..learning.examples import in_chunks
from ..learning.lexicon import Lexicon
from ..learning.linear import set_classes
from ..learning.online import drop_features
from ..learning.templates import Rows
from ..learning.tokens import Tokens, hash_texts, read_attributes
from ..networks.dense import Heads, each_token
from . import parser_features
from .word_list import WordClassPipe
from .words import Sentences, heads_of, is_any, word_form

ROOT_LABEL = "ROOT"
_PART_KINDS = ("siblings", "inner", "outer")
_PORTION_SIZE = 1000  # tokens parsed at a time, so that their pairs stay in the CPU's cache
_KEY_SIZE = 53  # with the distances, the dense head for arcs has 128 outputs
_N_FREQUENT_WORDS = 250
_NO_GOLD = np.empty(0, dtype=np.int64)
_ARC_VALUES = ("way", "distance", *parser_features.BETWEEN)
_KINDS = Lexicon.of(
    {pos: i for i, tags in enumerate(parser_features.BETWEEN.values(), 1) for pos in tags}
)
_HELPERS = Lexicon.of_sets(["AUX", "PART", "SCONJ", "ADP", "CCONJ"])
_TREE_SLOTS = (*pruning.ARC_SLOTS, "grandparent", "first", "last", "edge", "elder", "younger")


class GraphParser(WordClassPipe):
    """A second-order projective parser over pruned arcs, and a classifier of their labels.

    Reads tags and sentences. Writes heads and dependency labels. Takes the scorers `model`,
    `pruner`, `labeler` and `dense`; `max_heads`, `head_margin` and `dense_margin`, which prune
    arcs; `aggressiveness`, the largest step; and to initialize `word_list`.
    """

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
        dense_margin: float | None,
        aggressiveness: float,
    ):
        if max_heads < 1:
            raise ValueError(f"max_heads must be at least 1, not {max_heads}.")
        if dense_margin is not None and not dense:
            raise ValueError("dense_margin prunes by a dense scorer, and `dense` is not set.")
        super().__init__(
            vocab, name, tables, dense=dense, aggressiveness=aggressiveness, scorer=parser_score
        )
        self.max_heads = max_heads
        self.head_margin = float(head_margin)
        self.dense_margin = dense_margin

    def prepare(self, examples: Iterable[Example]) -> None:
        spellings: Counter[int] = Counter()
        relations: set[int] = set()
        for chunk in in_chunks(examples):
            gold = [example.reference for example in chunk]
            orth, dep, head = read_attributes(gold, [ORTH, DEP, HEAD])
            spellings.update(orth[dep != 0].tolist())
            relations.update(np.unique(dep[(dep != 0) & (head != 0)]).tolist())
            strings = gold[0].vocab.strings
        if not spellings:
            raise ValueError(f"'{self.name}' found no gold dependencies in the training data.")
        forms: Counter[str] = Counter()
        for key, count in spellings.items():
            forms[word_form(strings[key])] += count
        words = forms.most_common(_N_FREQUENT_WORDS)
        labels = {strings[key] for key in relations} - {ROOT_LABEL}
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
        self._is_frequent = Lexicon.of_keys(self._frequent)
        self._label_hashes = hash_texts(self.labels)
        set_classes(self.model.get_ref("labels"), len(self.labels) - 1)

    def learn(self, inputs: Sequence[Doc], gold: Sequence[Doc], drop: float) -> float:
        tokens = self.once(self, lambda: self._with_gold_trees(inputs, gold))
        # A tree is learned as a whole, so sentences with a gap in theirs are passed over.
        has_gap = is_any(tokens.columns["dep"], "")
        complete = tokens.select(np.bincount(tokens.sentence_of, has_gap) == 0)
        return sum(
            self._learn_portion(portion, drop) for _, portion in complete.portions(_PORTION_SIZE)
        )

    def _learn_portion(self, tokens: Tokens, drop: float) -> float:
        build_forest(heads_of(tokens))  # raises on a cycle, which would never end below
        gold = projectivise(heads_of(tokens), tokens.starts)
        pairs = pruning.all_pairs(tokens.starts)
        features = self.templates["pruner"].hash(tokens, *_arc_items(tokens, pairs))
        scores = pruning.train_pruner(self.learner("pruner"), features, tokens.starts, gold)
        graph, _ = self._prune(tokens, pairs, scores, self.head_margin, gold)
        heads, dependents = graph.arcs
        gold_arcs = np.empty(len(tokens), dtype=np.int64)
        is_gold = gold[dependents] == heads
        gold_arcs[dependents[is_gold]] = np.flatnonzero(is_gold)
        arcs, *parts = (
            drop_features(self.templates[name].hash(tokens, *items), drop)
            for name, items in _graph_items(tokens, graph)
        )
        return second_order.train_parser(
            self.learner("parts"),
            graph,
            (*parts, arcs),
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
        tokens = self.once(self, lambda: self._with_gold_trees(inputs, gold))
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
        trees = Sentences(gold, reading=self.reading).add_doc_parse()
        relations = np.unique(trees.read([DEP])[0][trees.columns["head"] != 0]).tolist()
        self.report_unlearned({trees.strings[key] for key in relations if key} - set(self.labels))
        tokens = Sentences(inputs, reading=self.reading).add_words().add_doc_tags()
        tokens.set_sentences(trees.starts)
        tokens.columns.update(trees.columns)
        self._add_columns(tokens)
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
            vectors = encoding.scores("arcs", *each_token(tokens))
        heads = np.empty(len(tokens), dtype=np.int64)
        for start, portion in tokens.portions(_PORTION_SIZE):
            span, pairs = slice(start, start + len(portion)), pruning.all_pairs(portion.starts)
            if encoding:
                added = encoding.weight * pair_scores(vectors[span], portion.starts)
            else:
                added = np.zeros(pairs.shape[1], dtype=np.float32)
            heads[span] = start + self._find_heads(portion, pairs, added)
        items = _tree_items(tokens, heads)
        scores = np.zeros((len(tokens), len(self.labels) - 1), dtype=np.float32)
        self.templates["labels"].add_scores(scores, self.table("labels"), tokens, *items)
        if encoding:
            self.add_dense(scores, encoding, "labels", *self._dense_label_items(tokens, *items))
        tokens.columns["head"] = offsets = (heads - np.arange(len(tokens))).astype(np.int32)
        labels = (scores.argmax(axis=1) + 1) * (offsets != 0)
        tokens.columns["dep"] = self._label_hashes[labels]
        return labels

    def _find_heads(self, tokens: Tokens, pairs: np.ndarray, added: np.ndarray) -> np.ndarray:
        """`added` is a further score for every pair of words."""
        if self.dense_margin is None:
            by_pair, margin, items = added.copy(), self.head_margin, _arc_items(tokens, pairs)
            self.templates["pruner"].add_scores(by_pair, self.table("pruner"), tokens, *items)
        else:
            by_pair, margin = added, float(self.dense_margin)
        graph, kept = self._prune(tokens, pairs, by_pair, margin, _NO_GOLD)
        scores, weights = np.zeros(graph.first_part[-1, -1], dtype=np.float32), self.table("parts")
        scores[: len(kept)], done = added[kept], 0
        for name, (slots, values) in _graph_items(tokens, graph):
            own = scores[done : done + slots.array.shape[1]]
            done += len(self.templates[name].add_scores(own, weights, tokens, slots, values))
        return graph.arcs[0].take(second_order.parse_sentences(graph, scores, tokens.starts))

    def predict(self, docs: Iterable[Doc]) -> tuple[Sentences, np.ndarray] | None:
        docs = list(docs)
        self.check_input(docs)
        tokens = Sentences(docs, reading=self.reading).add_words().add_doc_tags()
        return (tokens, self.parse(tokens)) if len(tokens) else None

    def set_annotations(
        self, docs: Iterable[Doc], scores: tuple[Sentences, np.ndarray] | None
    ) -> None:
        if scores is not None:
            scores[0].write_all([HEAD, DEP], self.token_values(*scores))

    def token_values(self, tokens: Sentences, labels: np.ndarray) -> np.ndarray:
        """The HEAD and DEP of each of the Docs' tokens."""
        # White space, debris and a word's other parts hang from a word of their own sentence.
        everything, word = np.arange(len(tokens.all_orth)), tokens.anchors()
        heads = np.where(word >= 0, tokens.source[word], everything)
        heads[tokens.source] = tokens.source[heads_of(tokens)]
        label_keys = np.array([tokens.strings.add(x) for x in self.labels], dtype=np.uint64)
        deps = np.full(len(everything), tokens.strings.add("dep"), dtype=np.uint64)
        deps[tokens.source] = label_keys[labels]
        return np.column_stack([(heads - everything).view(np.uint64), deps])

    def _add_columns(self, tokens: Sentences) -> None:
        self.add_word_classes(tokens)
        columns = tokens.columns
        is_frequent = self._is_frequent(columns["word"])
        columns["frequent"] = np.where(is_frequent, columns["word"], columns["tag"])
        columns["kind"] = _KINDS(columns["pos"])

    def _prune(
        self, tokens: Tokens, pairs: np.ndarray, scores: np.ndarray, margin: float, gold: np.ndarray
    ) -> tuple[second_order.Graph, np.ndarray]:
        keep = pruning.prune_arcs(scores, tokens.starts, self.max_heads, margin, gold)
        kept = keep.nonzero()[0]
        return second_order.build_graph(pairs.take(kept, axis=1), len(tokens)), kept

    def _dense_label_items(
        self, tokens: Tokens, slots: Rows, values: Rows
    ) -> tuple[list[np.ndarray], np.ndarray]:
        features = self.templates["dense_labels"].hash(tokens, slots, values)
        return [slots["dep"], slots["head"]], features


def _arc_items(tokens: Tokens, arcs: np.ndarray) -> tuple[Rows, Rows]:
    """The slots and the values that templates read of (2, arcs) heads and dependents."""
    slots, values = pruning.describe_arcs(arcs, tokens.columns["kind"], tokens.starts)
    return Rows(pruning.ARC_SLOTS, slots), Rows(_ARC_VALUES, values)


def _graph_items(
    tokens: Tokens, graph: second_order.Graph
) -> Iterator[tuple[str, tuple[Rows, Rows]]]:
    """Each set of templates with its items, in the order of the graph's scores."""
    yield "arcs", _arc_items(tokens, graph.arcs)
    for kind, name in enumerate(_PART_KINDS):
        slots, values = second_order.list_parts(graph, kind)
        yield name, (Rows(second_order.PART_SLOTS, slots), Rows(second_order.PART_VALUES, values))


def _tree_items(tokens: Tokens, heads: np.ndarray) -> tuple[Rows, Rows]:
    """The slots and the values that the labeler reads of a tree's arcs. Adds its columns too."""
    forest = build_forest(heads)
    columns = tokens.columns
    helpers = np.where(_HELPERS(columns["pos"]), columns["lemma"], np.uint32(ABSENT))
    columns["children"] = child_sequences(forest, columns["pos"], True)
    columns["helpers"] = child_sequences(forest, helpers, True)
    ends, values = _arc_items(tokens, np.array([heads, np.arange(len(heads))], dtype=np.int32))
    relatives = (
        *(forest.parent[heads], forest.first_child, forest.last_child, forest.left_edge),
        *(forest.previous_sibling, forest.next_sibling),
    )
    return Rows(_TREE_SLOTS, np.array([*ends.array, *relatives])), values
