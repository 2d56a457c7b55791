"""The trained teacher, ready to label text as fast as one core allows."""

from collections import Counter
from collections.abc import Iterable, Sequence
from pathlib import Path

import numpy as np
import spacy
import torch
from spacy.tokens import Doc

from spacy_srl_ner.annotations.storage import write_placed
from spacy_srl_ner.building.export import subwords_of
from spacy_srl_ner.learning.batching import chunks
from spacy_srl_ner.ready.syntax import READ_AHEAD
from spacy_srl_ner.srl.gold import Predicates
from spacy_srl_ner.syntax.words import Sentences, is_any

from . import int8
from .transformer import word_vectors

_BATCH_SUBWORDS = 1500
_BATCH_WORDS = 2000
# Chosen on the dev sets of EWT and MASC.
_DENSE_WEIGHTS = {
    "chain_tagger": 1.5,
    "graph_parser": 2.0,
    "predicate_identifier": 1.5,
    "joint_srl": 0.5,
}
_KNOWN = 4  # uses in the treebank, from which the identifier has learned a noun
_NOUN_LISTINGS = ("n", "n v", "n phrase", "n phrase v", "j n", "j n v")
_EVENT_ENDINGS = ("tion", "sion", "sis", "ment", "ing", "age", "down", "out")
_VERB_TAGS = ("VB", "VBD", "VBG", "VBN", "VBP", "VBZ")


class Teacher:
    """The Docs that it is given have their sentences."""

    def __init__(self, folder: Path, treebank: Iterable[Doc]):
        self.nlp = spacy.load(folder)
        transformer = self.nlp.get_pipe("transformer").model
        self._model = transformer.transformer.eval().requires_grad_(False)
        self._subwords = subwords_of(self._model, transformer.tokenizer)
        int8.use_if_faster(self._model.encoder)
        nouns = Counter(t.lemma_.lower() for doc in treebank for t in doc if t.pos_ == "NOUN")
        self._known_nouns = {noun for noun, count in nouns.items() if count >= _KNOWN}
        for name, weight in _DENSE_WEIGHTS.items():
            self.nlp.get_pipe(name).dense.attrs["weight"] = weight

    def encode(self, docs: Sequence[Doc]) -> Sentences:
        tokens = Sentences(docs, READ_AHEAD).add_words()
        windows = list(self._subwords.windows(tokens))
        # Long sentences go together, since attention is quadratic in a row's length.
        order = sorted(range(len(windows)), key=lambda i: len(windows[i].ids) > 64)
        found: dict[int, torch.Tensor] = {}
        for batch in chunks(order, lambda i: len(windows[i].ids), _BATCH_SUBWORDS, _BATCH_SUBWORDS):
            with torch.no_grad():
                vectors = word_vectors(self._model, [windows[i] for i in batch])
            sizes = [len(windows[i].pooling) for i in batch]
            found.update(zip(batch, vectors.split(sizes), strict=True))
        tokens.vectors = torch.cat([found[i] for i in range(len(windows))]).numpy()
        return tokens

    def label(self, tokens: Sentences) -> None:
        """Write tags, lemmas, trees and frames to the Docs of these encoded words."""
        tagger, parser, _, roles = map(self.nlp.get_pipe, _DENSE_WEIGHTS)
        tags = tagger.tag(tokens)
        tagger.lemmatize(tokens, tags)
        tagger.set_annotations(tokens.docs, (tokens, tags))
        parser.set_annotations(tokens.docs, (tokens, parser.parse(tokens)))
        roles.add_entities(tokens)
        batches = (batch for _, batch in tokens.portions(_BATCH_WORDS))
        frames = [f for batch in batches for f in roles.complete(batch, self._predicates(batch))]
        write_placed(tokens.docs, frames)

    def _predicates(self, tokens: Sentences) -> Predicates:
        """PropBank gives every verb a frame, however new the word is to the identifier. So too the
        nouns of events that the frame files list, which in science the treebank has seldom seen."""
        found = self.nlp.get_pipe("predicate_identifier").identify(tokens).tokens
        columns = tokens.columns
        is_verb = is_any(columns["pos"], "VERB") & is_any(columns["tag"], *_VERB_TAGS)
        is_listed = is_any(columns["pos"], "NOUN") & is_any(columns["in_frames"], *_NOUN_LISTINGS)
        has_phrase = np.roll(is_any(columns["word"], "of", "by"), -1)
        events = [
            i
            for i in is_listed.nonzero()[0].tolist()
            if (lemma := tokens.lemma_text(i)) not in self._known_nouns
            if has_phrase[i] or lemma.endswith(_EVENT_ENDINGS)
        ]
        found = np.union1d(found, [*is_verb.nonzero()[0], *events]).astype(np.int64)
        return Predicates(found, np.ones(len(found)))
