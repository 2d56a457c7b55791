"""`chain_tagger`: sentences, tags and lemmas."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence
from functools import partial
from typing import Any

import numpy as np
from spacy.attrs import LEMMA, POS, TAG
from spacy.parts_of_speech import IDS as POS_IDS
from spacy.scorer import Scorer
from spacy.strings import StringStore
from spacy.tokens import Doc
from spacy.training import Example

from ..kernels.decoders.tagging import tag_sentences, train_tagger
from ..kernels.linear.class_sums import MAX_CLASSES
from ..learning.batching import limited_batches
from ..learning.lexicon import Lexicon
from ..learning.linear import set_classes
from ..learning.online import drop_features
from ..learning.templates import Rows, Templates, each
from ..learning.tokens import MAX_CACHED_TYPES, hash_texts
from ..learning.type_tables import TypeColumns, hashed_alone
from ..networks.dense import Heads, each_token
from ..text.hyphens import closed_up
from . import splitter
from .capitals import CaseRestorer
from .lemmatizer import Lemmatizer
from .word_list import WordClassPipe
from .words import Sentences, lemma_form, word_form

# `usual` is the set of tags that a frequent word has in training.
TEMPLATES = Templates(
    [
        "bias",
        *(f"w[{offset}].word" for offset in (-2, -1, 0, 1, 2)),
        *(f"w.prefix{n}" for n in (1, 2, 3, 5)),
        *(f"w.suffix{n}" for n in range(1, 6)),
        *(f"w[{offset}].usual" for offset in (-2, -1, 0, 1, 2)),
        "w.shape",
        "w.word w.initial",
        "w.suffix2 w.initial",
        "w.usual w.initial w[-1].initial",
        "w[-1].initial w.shape w[1].initial",
        "w[-1].word w.word",
        "w.word w[1].word",
        "w[-1].word w[1].word",
        "w[-1].word w.usual",
        "w.usual w[1].word",
        "w.word w[1].usual",
        "w[-1].usual w.word",
        "w[-1].usual w.usual",
        "w.usual w[1].usual",
        "w[1].usual w[2].usual",
        "w[-1].suffix3",
        "w[1].suffix3",
        "w.listed w.initial",
        "w.group w.initial",
        *(f"w[{offset}].cluster" for offset in (-1, 0, 1)),
        "w[-1].group w.group",
        "w.group w[1].group",
    ]
)

_FREQUENT = 4  # rarer words train the weights that unknown words will use
_BATCH_SIZE = 64  # Docs

WordCounts = Counter[tuple[str, str, str, str]]


def score_tagger(examples: Iterable[Example], **_: Any) -> dict[str, Any]:
    examples = list(examples)
    scores = Scorer.score_spans(
        examples, "sents", has_annotation=lambda doc: doc.has_annotation("SENT_START")
    )
    del scores["sents_per_type"]
    for attribute in ("tag", "pos", "lemma"):
        scores.update(Scorer.score_token_attr(examples, attribute))
    return scores


def count_words(docs: Iterable[Doc]) -> WordCounts:
    """How often the Docs have each word with each tag, universal tag and lemma."""
    seen: WordCounts = Counter()
    for batch in limited_batches(docs, _BATCH_SIZE):
        tokens = Sentences(batch)
        columns = tokens.orth, *tokens.read([TAG, POS]), tokens.doc_lemmas()
        for keys, count in Counter(zip(*(c.tolist() for c in columns), strict=True)).items():
            word, tag, pos, lemma = map(tokens.strings.__getitem__, keys)
            if tag or pos:
                seen[word, tag, pos, lemma] += count
    return seen


def train_lemmatizer(seen: WordCounts, word_list: Mapping[str, Any]) -> Lemmatizer:
    triples: Counter[tuple[str, str, str]] = Counter()
    for (word, tag, pos, lemma), count in seen.items():
        if lemma:
            triples[word, tag or pos, lemma] += count
    classes = word_list.get("classes", {})
    verbs = [word for word, (listed, *_) in classes.items() if "v" in listed.split()]
    return Lemmatizer.train(triples, word_list.get("lemmas", ()), verbs)


class ChainTagger(WordClassPipe):
    """A sentence splitter, a first-order chain over fine and universal tags, and a lemmatizer.

    Reads tokens and any sentence boundaries. Writes tags, lemmas and the boundaries that were left
    open. Takes the scorers `model`, `splitter` and `dense`, `aggressiveness`, the largest step, and
    to initialize `word_list`.
    """

    kind = "chain_tagger"
    default_templates = {"tags": TEMPLATES, "sentences": splitter.TEMPLATES}
    pairs: Sequence[tuple[str, str]] = ()

    @property
    def labels(self) -> tuple[str, ...]:
        return tuple(sorted({tag for tag, _ in self.pairs if tag}))

    def prepare(self, examples: Iterable[Example]) -> None:
        seen = count_words(example.reference for example in examples)
        if not seen:
            raise ValueError(f"'{self.name}' found no gold tags in the training data.")
        pairs: Counter[tuple[str, str]] = Counter()
        tags_of: defaultdict[str, Counter[str]] = defaultdict(Counter)
        for (word, tag, pos, _), count in seen.items():
            pairs[tag, pos] += count
            tags_of[closed_up(word_form(word))][tag or pos] += count
        usual = {
            word: " ".join(sorted(t for t, n in counts.items() if n * 20 >= counts.total()))
            for word, counts in tags_of.items()
            if counts.total() >= _FREQUENT
        }
        self.set_state(
            {
                "pairs": _common_pairs(pairs),
                "lemmatizer": train_lemmatizer(seen, self.word_list).to_dict(),
                "usual": Lexicon.of(usual).table,
                **super().get_state(),
            }
        )

    def get_state(self) -> dict[str, Any]:
        own = {
            "pairs": self.pairs,
            "lemmatizer": self.lemmatizer.to_dict(),
            "usual": self._usual.table,
        }
        return super().get_state() | own | (self._case.get_state() if self._case else {})

    def set_state(self, state: dict[str, Any]) -> None:
        super().set_state(state)
        self.pairs = tuple((tag, pos) for tag, pos in state["pairs"])
        self.lemmatizer = Lemmatizer(**state["lemmatizer"])
        self._usual, self._case = Lexicon(state["usual"]), CaseRestorer.from_state(state)
        self._lemmas = TypeColumns(["lemma"], hashed_alone)  # by word and label
        self._lemma_texts: dict[int, str] = {}  # by the same keys
        self._steps: tuple[np.ndarray, np.ndarray] | None = None
        tags, pos = (np.unique(part, return_inverse=True)[1] for part in np.array(self.pairs).T)
        self._parts = np.column_stack([tags, tags.max() + 1 + pos])
        self._pair_hashes = np.array([hash_texts(pair) for pair in self.pairs]).T
        names = [" ".join(pair) for pair in self.pairs] + ["edge"]
        self._transitions = np.array([hash_texts(f"{a}>{b}" for b in names) for a in names])
        self._n_classes = int(self._parts.max()) + 1
        set_classes(self.model.get_ref("tags"), self._n_classes)
        set_classes(self.model.get_ref("sentences"), 2)

    def learn(self, inputs: Sequence[Doc], gold: Sequence[Doc], drop: float) -> float:
        tokens = Sentences(gold, reading=self.reading).add_words()
        return splitter.train_splitter(
            self.templates["sentences"], self.learner("sentences"), tokens, drop
        ) + train_tagger(
            self.learner("tags"),
            drop_features(self.templates["tags"].hash(tokens, self._describe(tokens)), drop),
            tokens.starts,
            self._parts,
            self._transitions,
            self._gold_labels(tokens),
        )

    def dense_heads(self) -> Heads:
        return {"tags": (1, len(self.pairs))}

    def learn_dense(self, inputs: Sequence[Doc], gold: Sequence[Doc], drop: float) -> float:
        tokens = Sentences(gold, reading=self.reading)
        with self.dense_update(tokens, drop) as encoding:
            return encoding.learn_classes("tags", *each_token(tokens), self._gold_labels(tokens))

    def _gold_labels(self, tokens: Sentences) -> np.ndarray:
        by_tag = {tag or pos: i for i, (tag, pos) in reversed(list(enumerate(self.pairs)))}
        by_pair = {pair: i for i, pair in enumerate(self.pairs)}
        keys = np.array(tokens.read([TAG, POS]))
        both = keys[0] * 256 + keys[1]
        _, firsts, key_of = np.unique(both, return_index=True, return_inverse=True)
        found = [
            (tokens.strings[tag], tokens.strings[pos]) for tag, pos in keys[:, firsts].T.tolist()
        ]
        labels = [by_pair.get(pair, by_tag.get(pair[0], -1)) for pair in found]
        return np.array(labels, dtype=np.int64)[key_of]

    def split(self, tokens: Sentences) -> None:
        """Find the sentence boundaries that the Docs leave open. The tokens need their words."""
        splitter.split_sentences(self.templates["sentences"], self.table("sentences"), tokens)

    def restore_case(self, tokens: Sentences) -> None:
        """Let the models see sentences in capitals as running text, if `fit_case` has been run."""
        if self._case:
            self._case.restore(tokens, self.add_word_classes)

    def fit_case(self, docs: Iterable[Doc]) -> None:
        """Learn the usual case of words, and nothing else. The Docs need only sentences."""

        def read(batch: Sequence[Doc]) -> Sentences:
            self.add_word_classes(tokens := Sentences(batch, reading=self.reading).add_words())
            return tokens

        self._case = CaseRestorer.fit(map(read, limited_batches(docs, _BATCH_SIZE)))

    def fit_splitter(self, docs: Sequence[Doc], epochs: int = 8, drop: float = 0.2) -> None:
        """Train the sentence splitter afresh, and nothing else. The Docs need only sentences."""
        self.templates["sentences"] = templates = splitter.TEMPLATES
        self.set_weights("sentences", np.zeros_like(self.weights("sentences")))
        for _ in range(epochs):
            shuffled = (docs[i] for i in np.random.permutation(len(docs)).tolist())
            for batch in limited_batches(shuffled, _BATCH_SIZE):
                tokens = Sentences(batch, reading=self.reading).add_words()
                splitter.train_splitter(templates, self.learner("sentences"), tokens, drop)

    def word_docs(self, docs: Sequence[Doc]) -> list[Doc]:
        """New Docs of just the words and sentences that the models read in these, spelt as they
        read them. Each token of the new Docs is read as one word, as it stands."""
        while docs:
            tokens = Sentences(docs).add_words()
            self.split(tokens)
            docs = tokens.to_docs()
            # Removing debris can bring more to light, as in "&amp;lt;b&amp;gt;".
            if np.array_equal(tokens.orth, tokens.all_orth):
                break
        return list(docs)

    def tag(self, tokens: Sentences) -> np.ndarray:
        """Add the `tag` and `pos` columns. Returns each token's index into `pairs`."""
        scores = np.zeros((len(tokens), self._n_classes), dtype=np.float32)
        self.templates["tags"].add_scores(
            scores, self.table("tags"), tokens, self._describe(tokens)
        )
        if encoding := self.encode(tokens):
            emissions = encoding.added("tags", *each_token(tokens))
        else:
            emissions = np.zeros((len(tokens), len(self.pairs)), dtype=np.float32)
        labels = tag_sentences(emissions, scores, tokens.starts, self._parts, self._step_scores())
        tokens.columns["tag"], tokens.columns["pos"] = self._pair_hashes.take(labels, axis=1)
        return labels

    def _step_scores(self) -> np.ndarray:
        values, scale = self.table("tags")
        if self._steps is None or self._steps[0] is not values:
            slots = self._transitions % (len(values) - MAX_CLASSES)
            self._steps = values, values[slots] * np.float32(scale)
        return self._steps[1]

    def lemmatize(self, tokens: Sentences, labels: np.ndarray) -> None:
        """Add the `lemma` column."""
        keys = _lemma_keys(tokens, labels)

        def spell_all(places: list[int]) -> list[str]:
            lemmas = self._new_lemmas(tokens, labels, keys, places)
            return [lemma_form(lemma, tokens.reading) for lemma in lemmas]

        tokens.columns["lemma"] = self._lemmas.of_spelt(keys, spell_all)["lemma"]
        tokens.lemma_sources, tokens.spell_lemma = labels, partial(self._lemma, tokens.strings)

    def lemma_texts(self, tokens: Sentences, labels: np.ndarray) -> list[str]:
        keys = _lemma_keys(tokens, labels)
        lemmas: list[Any] = list(map(self._lemma_texts.get, keys.tolist()))
        if not all(lemmas):
            places = [place for place, lemma in enumerate(lemmas) if not lemma]
            new = self._new_lemmas(tokens, labels, keys, places)
            for place, lemma in zip(places, new, strict=True):
                lemmas[place] = lemma
        return lemmas

    def _new_lemmas(
        self, tokens: Sentences, labels: np.ndarray, keys: np.ndarray, places: list[int]
    ) -> list[str]:
        spell = partial(self._lemma, tokens.strings)
        lemmas = list(map(spell, tokens.orth[places].tolist(), labels[places].tolist()))
        if len(self._lemma_texts) > MAX_CACHED_TYPES:
            self._lemma_texts.clear()
        self._lemma_texts.update(zip(keys[places].tolist(), lemmas, strict=True))
        return lemmas

    def _lemma(self, strings: StringStore, orth: int, label: int) -> str:
        tag, pos = self.pairs[label]
        return self.lemmatizer(strings[orth].replace("’", "'"), tag or pos)

    def predict(self, docs: Iterable[Doc]) -> tuple[Sentences, np.ndarray] | None:
        docs = list(docs)
        self.check_input(docs)
        tokens = Sentences(docs, reading=self.reading).add_words()
        if not len(tokens):
            return None
        self.split(tokens)
        labels = self.tag(tokens)
        self.lemmatize(tokens, labels)
        return tokens, labels

    def set_annotations(
        self, docs: Iterable[Doc], scores: tuple[Sentences, np.ndarray] | None
    ) -> None:
        if scores is not None:
            splitter.write_sentences(scores[0])
            scores[0].write_all([TAG, POS, LEMMA], self.token_values(*scores))

    def token_values(self, tokens: Sentences, labels: np.ndarray) -> np.ndarray:
        """The TAG, POS and LEMMA of each of the Docs' tokens."""
        add = tokens.strings.add
        pairs = np.array([(add(tag), POS_IDS[pos]) for tag, pos in self.pairs], dtype=np.uint64)
        values = np.empty((len(tokens.all_orth), 3), dtype=np.uint64)
        values[:, 0], values[:, 1], values[:, 2] = add("_SP"), POS_IDS["SPACE"], tokens.all_orth
        values[tokens.is_debris, :2] = add("XX"), POS_IDS["X"]
        words = tokens.word_of_tokens()
        values[words >= 0, :2] = pairs[labels[words[words >= 0]]]
        lemmas = self.lemma_texts(tokens, labels)
        keys = {lemma: add(lemma) for lemma in dict.fromkeys(lemmas)}
        values[tokens.source, 2] = np.array(list(map(keys.get, lemmas)), dtype=np.uint64)
        return values

    def _describe(self, tokens: Sentences) -> Rows:
        """Add the columns that the templates read. Returns their slot."""
        self.add_word_classes(tokens)
        tokens.columns["usual"] = self._usual(tokens.columns["word"])
        return each("w", tokens)


def _lemma_keys(tokens: Sentences, labels: np.ndarray) -> np.ndarray:
    # spaCy's commonest strings have small consecutive ids, so the label goes into the top bits.
    return tokens.orth ^ (labels.astype(np.uint64) << np.uint64(48))


def _common_pairs(counts: Counter[tuple[str, str]]) -> list[tuple[str, str]]:
    """Commonest first, without a tag's freak pairings: Viterbi is quadratic in their number."""
    totals: Counter[str] = Counter()
    for (tag, _), count in counts.items():
        totals[tag] += count
    return [pair for pair, n in counts.most_common() if n >= min(10, totals[pair[0]] / 20)]
