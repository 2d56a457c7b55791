"""`srl`: text to frames with the bundled weights."""

from collections.abc import Sequence
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np
import srsly
from spacy.attrs import ENT_TYPE, IDX, LENGTH, SPACY
from spacy.language import Language
from spacy.tokens import Doc

from ..annotations.storage import PlacedFrame, write_placed
from ..scoring.frames import score_frames
from ..srl.entities import DOC_ENTS
from ..srl.gold import Predicates, locate_frames
from ..syntax.schemes import host_scheme_problem, is_host_parser, shows_host_scheme
from ..syntax.splitter import write_sentences
from ..syntax.words import Sentences, is_any
from .assembly import Assembly, load_component

WEIGHTS = Path(__file__).parent / "weights"
CONFIG_FILE = "components.json"
_OPTIONS = {"syntax": ("auto", "own", "host"), "predicates": ("find", "given")}
_READ_AHEAD = (SPACY, ENT_TYPE, IDX, LENGTH)
_PIECE_SIZE = 2000  # tokens that go through the models together, so that they stay in the cache


def bundled(folder: str, factory: str, entities: str | None = DOC_ENTS) -> Any:
    """One of the bundled models, loaded on first use and shared by all pipelines."""
    return _load(folder, factory, entities if factory == "joint_srl" else None)


@cache
def _load(folder: str, factory: str, entities: str | None) -> Any:
    config = srsly.read_json(WEIGHTS / folder / CONFIG_FILE)[factory]
    if "entities" in config:
        config["entities"] = entities
    return load_component(factory, config, WEIGHTS / folder)


class Srl(Assembly):
    """The encoder, tagger, parser and role models, passing arrays among themselves.
    Only frames, and sentence boundaries that were left open, are written to the Doc."""

    def __init__(
        self, nlp: Language, name: str, *, syntax: str, predicates: str, entities: str | None
    ):
        for key, value in (("syntax", syntax), ("predicates", predicates)):
            if value not in _OPTIONS[key]:
                raise ValueError(f"{key} must be one of {list(_OPTIONS[key])}, not {value!r}.")
        super().__init__(nlp, name, "joint_srl")
        self.scorer = score_frames
        self.syntax, self.predicates, self.entities = syntax, predicates, entities
        self._parsers = [
            pipe for key, pipe in nlp.components if "token.dep" in nlp.get_pipe_meta(key).assigns
        ]

    def find_verbs(self, docs: Sequence[Doc]) -> list[set[int]]:
        """For each Doc, the tokens that the bundled tagger takes for verbs or auxiliaries."""
        verbs: list[set[int]] = [set() for _ in docs]
        for _, tokens in self._split(docs).pieces(_PIECE_SIZE) if docs else ():
            self._tag(tokens)
            found = np.flatnonzero(is_any(tokens.columns["pos"], "VERB", "AUX"))
            for doc, index in zip(tokens.doc_of[found], tokens.index_in_doc[found], strict=True):
                verbs[doc].add(int(index))
        return verbs

    def annotate(self, docs: list[Doc]) -> None:
        has_host_parser = any(map(is_host_parser, self._parsers))
        on_host = [self._uses_host(doc, has_host_parser) for doc in docs]
        if own := [doc for doc, uses in zip(docs, on_host, strict=True) if not uses]:
            tokens = self._split(own)
            frames = self._find_frames(tokens, "srl")
            write_sentences(tokens)
            write_placed(own, frames)
        if host := [doc for doc, uses in zip(docs, on_host, strict=True) if uses]:
            write_placed(host, self._find_frames(Sentences.parsed(host, _READ_AHEAD), "srl_host"))

    def _uses_host(self, doc: Doc, has_host_parser: bool) -> bool:
        if self.syntax == "own" or (self.syntax == "auto" and not doc.has_annotation("DEP")):
            return False
        if all(token.is_space for token in doc):
            return False
        problem = host_scheme_problem(doc)
        if self.syntax == "host":
            if problem:
                raise ValueError(
                    f"'{self.name}' has syntax = \"host\", but {problem}. Add it after the parser "
                    'and lemmatizer of an en_core_web_* pipeline, or use syntax = "own".'
                )
            return True
        return not problem and (has_host_parser or shows_host_scheme(doc))

    def _split(self, docs: Sequence[Doc]) -> Sentences:
        tokens = Sentences(docs, _READ_AHEAD).add_words()
        bundled("srl", "chain_tagger").split(tokens)
        return tokens

    def _tag(self, tokens: Sentences) -> None:
        tagger = bundled("srl", "chain_tagger")
        bundled("srl", "word_encoder").encode(tokens)
        tagger.lemmatize(tokens, tagger.tag(tokens))

    def _find_frames(self, tokens: Sentences, folder: str) -> list[PlacedFrame]:
        roles, frames = bundled(folder, "joint_srl", self.entities), []
        roles.add_entities(tokens)
        given = locate_frames(tokens, tokens.docs)[0] if self.predicates == "given" else None
        for start, piece in tokens.pieces(_PIECE_SIZE):
            if folder == "srl":
                self._tag(piece)
                bundled(folder, "graph_parser").parse(piece)
            if given:
                own = slice(*given.tokens.searchsorted([start, start + len(piece)]))
                predicates = Predicates(given.tokens[own] - start, given.scores[own])
            else:
                predicates = bundled(folder, "predicate_identifier").identify(piece)
            frames += roles.complete(piece, predicates)
        return frames
