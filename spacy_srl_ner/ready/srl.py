"""`srl`: text to frames with a bundle's weights."""

from collections.abc import Callable, Sequence
from functools import partial

import numpy as np
from spacy.language import Language
from spacy.tokens import Doc

from ..annotations.storage import PlacedFrame, write_placed
from ..scoring.frames import score_frames
from ..srl.gold import Predicates, locate_frames
from ..syntax.noun_chunks import teach_noun_chunks
from ..syntax.schemes import host_scheme_problem, is_host_parser, shows_host_scheme
from ..syntax.splitter import write_sentences
from ..syntax.words import Sentences, is_any
from .assembly import Assembly
from .bundle import Bundle, open_bundle
from .encoding import encode_docs, encode_sentences
from .heads import Shelf, layers_of
from .host_heads import with_host_heads
from .syntax import READ_AHEAD, Analysis, SyntaxChain
from .tasks import ENCODER, ROLES

_OPTIONS = {"syntax": ("auto", "own", "host"), "predicates": ("find", "given")}
_PENN_VERBS = ("VB", "VBD", "VBG", "VBN", "VBP", "VBZ")  # for weights without universal tags


class Srl(Assembly):
    """The encoder, tagger, parser and role models of a bundle, passing arrays among themselves.

    Reads tokens, and any sentences and entities. Under `syntax = "host"` it also reads the Doc's
    tags and parse, and under "auto" it takes the heads of arguments from a parse that it knows.
    Writes frames, a record of its own tags, lemmas and trees, and the sentence boundaries that were
    left open. With `set_syntax` the tokens get those too, where they have none. Takes `weights`,
    `syntax`, `predicates` ("given" labels only the Doc's own), `verbs_only`, `entities`, the source
    of entity features, `threads`, and `provider`, the device of weights with a transformer.
    """

    factory = ROLES.factory

    def __init__(
        self,
        nlp: Language,
        name: str,
        *,
        weights: str,
        syntax: str,
        predicates: str,
        entities: str | None,
        verbs_only: bool,
        provider: str | None = None,
        threads: int = 1,
        set_syntax: bool = False,
    ):
        for key, value in (("syntax", syntax), ("predicates", predicates)):
            if value not in _OPTIONS[key]:
                raise ValueError(f"{key} must be one of {list(_OPTIONS[key])}, not {value!r}.")
        if set_syntax and syntax == "host":
            raise ValueError('set_syntax writes our own parse, and syntax = "host" makes none.')
        if set_syntax and nlp.lang == "en":
            teach_noun_chunks(nlp.vocab)
        self.scorer, self.set_syntax = score_frames, set_syntax
        self.syntax, self.predicates, self.entities = syntax, predicates, entities
        self.verbs_only, self.provider = verbs_only, provider
        self._parsers = [
            pipe for key, pipe in nlp.components if "token.dep" in nlp.get_pipe_meta(key).assigns
        ]
        self.shelf = Shelf.of(nlp)
        super().__init__(nlp, name, weights, threads)

    def _take(self, bundle: Bundle) -> Bundle:
        if self.provider:
            bundle = open_bundle(bundle.folder, self.provider)
            bundle.part(ENCODER)  # a provider that is not there is an error now, not at first use
        if self.set_syntax and not bundle.has_syntax:
            raise ValueError(f"set_syntax needs a parser, which the weights '{self.weights}' lack.")
        if self.syntax == "own" and not bundle.has_syntax:
            lacking, other = "a tagger and a parser", "host"
        elif self.syntax == "host" and not bundle.for_host():
            lacking, other = "role models for a host's parse", "own"
        else:
            return super()._take(bundle)
        raise ValueError(f"The weights '{self.weights}' lack {lacking}. Use syntax = \"{other}\".")

    def find_verbs(self, docs: Sequence[Doc]) -> list[set[int]]:
        """For each Doc, the tokens that the bundle's tagger takes for verbs or auxiliaries."""
        verbs: list[set[int]] = [set() for _ in docs]
        if not docs:
            return verbs
        chain = SyntaxChain(self.bundle) if self.bundle.has_syntax else None
        words = chain.split(docs) if chain else Sentences.parsed(docs, reading=self.bundle.reading)
        for _, tokens in words.portions(self.portion_size):
            if chain:
                chain.tag(tokens)
            found = np.flatnonzero(_is_verb(tokens))
            for doc, index in zip(tokens.doc_of[found], tokens.index_in_doc[found], strict=True):
                verbs[doc].add(int(index))
        return verbs

    def annotate(self, docs: list[Doc]) -> None:
        if self.syntax == "host" or not self.bundle.has_syntax:
            self._annotate_on_host(docs)
            return
        chain = SyntaxChain(self.bundle)
        tokens = chain.split(docs)
        analyses: list[Analysis] = []
        heads, kept = self.shelf.wanting(self.bundle), []

        def analyse(portion: Sentences) -> None:
            analyses.append(chain.analyse(portion))
            if heads and portion.vectors is not None:
                kept.append(layers_of(portion))

        frames = self._find_frames(tokens, self.bundle, analyse)
        if self.syntax == "auto" and (parsed := self._in_host_scheme(docs)):
            frames = with_host_heads(frames, parsed)
        write_sentences(tokens)
        chain.store(tokens, analyses)
        write_placed(docs, frames)
        if self.set_syntax:
            chain.set_attributes(tokens, analyses)
            for doc in docs:  # it may be older than this component
                doc.noun_chunks_iterator = doc.vocab.get_noun_chunks
        if kept:
            self.shelf.leave(tokens, kept, heads)

    def _annotate_on_host(self, docs: list[Doc]) -> None:
        for doc in docs:
            if not all(token.is_space for token in doc) and (problem := host_scheme_problem(doc)):
                raise ValueError(
                    f"'{self.name}' reads the host's syntax, but {problem}. Add it after the "
                    "parser and lemmatizer of an en_core_web_* pipeline"
                    + (', or use syntax = "own".' if self.bundle.has_syntax else ".")
                )
        bundle = self.bundle.for_host()
        assert bundle
        tokens = Sentences.parsed(docs, READ_AHEAD, reading=bundle.reading)
        encode_docs(bundle, tokens)
        write_placed(docs, self._find_frames(tokens, bundle, partial(encode_sentences, bundle)))

    def _in_host_scheme(self, docs: Sequence[Doc]) -> dict[int, Doc]:
        """The Docs with a parse whose labels we recognise, by their place in the batch."""
        parsed = {i: doc for i, doc in enumerate(docs) if len(doc) and doc.has_annotation("DEP")}
        has_host_parser = parsed and any(map(is_host_parser, self._parsers))
        return {
            i: doc
            for i, doc in parsed.items()
            if not host_scheme_problem(doc) and (has_host_parser or shows_host_scheme(doc))
        }

    def _find_frames(
        self, tokens: Sentences, bundle: Bundle, prepare: Callable[[Sentences], None]
    ) -> list[PlacedFrame]:
        """`prepare` gives each portion what the role models read."""
        roles, frames = bundle.part("joint_srl", entities=self.entities), []
        roles.add_entities(tokens)
        given = locate_frames(tokens, tokens.docs)[0] if self.predicates == "given" else None
        for start, portion in tokens.portions(self.portion_size):
            prepare(portion)
            if given:
                own = slice(*given.tokens.searchsorted([start, start + len(portion)]))
                predicates = Predicates(given.tokens[own] - start, given.scores[own])
            else:
                predicates = bundle.part("predicate_identifier").identify(portion)
            if self.verbs_only:
                is_verb = _is_verb(portion)[predicates.tokens]
                predicates = Predicates(predicates.tokens[is_verb], predicates.scores[is_verb])
            frames += roles.complete(portion, predicates)
        return frames


def _is_verb(tokens: Sentences) -> np.ndarray:
    tags, pos = tokens.columns["tag"], tokens.columns["pos"]
    return is_any(pos, "VERB", "AUX") | (is_any(pos, "") & is_any(tags, *_PENN_VERBS))
