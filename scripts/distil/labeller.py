"""A pipeline with a transformer, ready to label text as fast as one core allows."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any, Self

import numpy as np
import spacy
from spacy.tokens import Doc, Span

from spacy_srl_ner.annotations.heads import span_head
from spacy_srl_ner.annotations.storage import FrameData, read_frames, write_frames, write_placed
from spacy_srl_ner.formats.corpora.corpus import input_doc
from spacy_srl_ner.ready.bundle import open_bundle
from spacy_srl_ner.ready.syntax import READ_AHEAD
from spacy_srl_ner.ready.tasks import ENCODER, NAME_TAGGER, ROLE_PARTS, SYNTAX_PARTS, TAGGER
from spacy_srl_ner.srl.gold import Predicates
from spacy_srl_ner.syntax.words import Sentences, is_any

from .hints import Projection
from .mending import mend_causes, mend_raising, share_objects

_BATCH_WORDS = 2000
_KNOWN = 4  # uses in the treebank, from which the identifier has learned a noun
_NOUN_LISTINGS = ("n", "n v", "n phrase", "n phrase v", "j n", "j n v")
_EVENT_ENDINGS = ("tion", "sion", "sis", "ment", "ing", "age", "down", "out")
_VERB_TAGS = ("VB", "VBD", "VBG", "VBN", "VBP", "VBZ")


def _keep_gold(doc: Doc, known: list[FrameData]) -> None:
    """The labeller only completes a Doc that is labelled in part."""
    heads = [token.head.i for token in doc]
    frames = {frame.predicate: frame for frame in read_frames(doc)}
    for frame in known:
        arguments = [a._replace(head=span_head(heads, a.start, a.end)) for a in frame.arguments]
        frames[frame.predicate] = frame._replace(arguments=arguments)
    write_frames(doc, frames.values())


class Labeller:
    """The Docs that it is given have their sentences."""

    def __init__(self, parts: Mapping[str, Any], treebank: Iterable[Doc]):
        self._parts = parts
        nouns = Counter(t.lemma_.lower() for doc in treebank for t in doc if t.pos_ == "NOUN")
        self._known_nouns = {noun for noun, count in nouns.items() if count >= _KNOWN}

    @classmethod
    def of_teacher(cls, folder: Path, treebank: Iterable[Doc]) -> Self:
        """`folder` is the teacher as `export_teacher` writes it."""
        (_, encoder), *others = spacy.load(folder).pipeline
        return cls({ENCODER: encoder, **dict(others)}, treebank)

    @classmethod
    def of_bundle(cls, folder: Path, treebank: Iterable[Doc]) -> Self:
        bundle = open_bundle(folder)
        return cls({name: bundle.part(name) for name in bundle.manifest.parts}, treebank)

    def encode(self, docs: Sequence[Doc]) -> Sentences:
        tokens = Sentences(docs, READ_AHEAD, reading=self._parts[TAGGER].reading).add_words()
        self._parts[ENCODER].encode(tokens)
        return tokens

    def label(
        self, given: list[Doc], hints: Projection | None = None, *, is_treebank: bool = False
    ) -> list[Doc]:
        """The Docs of a treebank keep their trees and frames, and gain only names and hints."""
        docs = given if is_treebank else [input_doc(doc, ["sents"]) for doc in given]
        tokens = self.encode(docs)
        if hints:
            hints.store(tokens)
        if not is_treebank:
            self._write_frames(tokens)
            for doc, known in zip(docs, map(read_frames, given), strict=True):
                mend_causes(doc)
                mend_raising(doc)
                if known:
                    _keep_gold(doc, known)
                share_objects(doc)
        self._complete_names(tokens, given)
        return docs

    def _write_frames(self, tokens: Sentences) -> None:
        """Write tags, lemmas, trees and frames to the Docs of these encoded words."""
        tagger, parser, _, roles = (self._parts[name] for name in (*SYNTAX_PARTS, *ROLE_PARTS))
        tags = tagger.tag(tokens)
        tagger.lemmatize(tokens, tags)
        tagger.set_annotations(tokens.docs, (tokens, tags))
        parser.set_annotations(tokens.docs, (tokens, parser.parse(tokens)))
        roles.add_entities(tokens)
        batches = (batch for _, batch in tokens.portions(_BATCH_WORDS))
        frames = [f for batch in batches for f in roles.complete(batch, self._predicates(batch))]
        write_placed(tokens.docs, frames)

    def _complete_names(self, tokens: Sentences, given: Sequence[Doc]) -> None:
        """Write to doc.ents the names of the given Docs, and ours where those are unknown."""
        if not (tagger := self._parts.get(NAME_TAGGER)):
            for doc, known in zip(tokens.docs, given, strict=True):
                doc.from_array(["ENT_IOB", "ENT_TYPE"], known.to_array(["ENT_IOB", "ENT_TYPE"]))
            return
        names = tagger.find(tokens, tagger.possible_labels(tokens, given))
        for doc, found in zip(tokens.docs, tagger.to_entities(tokens, names), strict=True):
            doc.set_ents([Span(doc, name.start, name.end, name.label) for name in found])

    def _predicates(self, tokens: Sentences) -> Predicates:
        """PropBank gives every verb a frame, however new the word is to the identifier. So too the
        nouns of events that the frame files list, which in science the treebank has seldom seen."""
        found = self._parts["predicate_identifier"].identify(tokens).tokens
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
