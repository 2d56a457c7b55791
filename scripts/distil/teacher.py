"""The trained teacher, ready to label sentences as fast as one core allows."""

from collections.abc import Iterator, Sequence
from itertools import groupby
from pathlib import Path
from typing import Any

import spacy
import torch
from spacy.tokens import Doc
from spacy.util import minibatch

from spacy_srl_ner.annotations.storage import FrameData, read_frames, write_frames
from spacy_srl_ner.formats.corpus import input_doc

from .int8 import quantise

_BATCH_PIECES = 400
_SAMPLE_SIZE = 40  # sentences from which the 8-bit scales are taken
# Chosen on the dev sets of EWT and MASC.
_DENSE_WEIGHTS = {
    "chain_tagger": 1.5,
    "graph_parser": 2.0,
    "predicate_identifier": 1.5,
    "joint_srl": 0.5,
}


class Teacher:
    """Every method takes Docs of one sentence each."""

    def __init__(self, folder: Path):
        self.nlp = spacy.load(folder)
        self._transformer = self.nlp.get_pipe("transformer")
        self._is_quantised = False
        for name, weight in _DENSE_WEIGHTS.items():
            self.nlp.get_pipe(name).dense.attrs["weight"] = weight

    def label(self, docs: Sequence[Doc], *, finds_predicates: bool = True) -> None:
        """Write tags, lemmas, trees and frames."""
        self.encode(docs)
        self.decode(docs, finds_predicates=finds_predicates)
        for doc in docs:
            del doc.user_data["._.", "trf_data", None, None]

    def encode(self, docs: Sequence[Doc]) -> None:
        if not self._is_quantised:
            sample = [input_doc(doc, ["sents"]) for doc in docs[:: len(docs) // _SAMPLE_SIZE + 1]]
            with torch.no_grad():
                quantise(self._transformer.model.transformer, lambda: self._encode(sample))
            self._is_quantised = True
        self._encode(docs)

    def decode(self, docs: Sequence[Doc], *, finds_predicates: bool = True) -> None:
        self._run("chain_tagger", docs)
        self._run("graph_parser", docs)
        if finds_predicates:
            self._run("predicate_identifier", docs)
            for doc in docs:
                _add_verbs(doc)
        self._run("joint_srl", docs)

    def _run(self, name: str, docs: Sequence[Doc]) -> None:
        list(self.nlp.get_pipe(name).pipe(docs))

    def _encode(self, docs: Sequence[Doc]) -> None:
        for batch in _unpadded_batches(docs, self._transformer.model.tokenizer):
            self._transformer.set_annotations(batch, self._transformer.predict(batch))


def _unpadded_batches(docs: Sequence[Doc], tokenizer: Any) -> Iterator[list[Doc]]:
    sizes = list(map(len, tokenizer([doc[:].text for doc in docs])["input_ids"]))
    order = sorted(range(len(docs)), key=sizes.__getitem__)
    for size, group in groupby(order, key=sizes.__getitem__):
        yield from minibatch([docs[i] for i in group], max(_BATCH_PIECES // size, 1))


def _add_verbs(doc: Doc) -> None:
    """PropBank gives every verb a frame, however new the word is to the predicate identifier."""
    frames = read_frames(doc)
    known = {frame.predicate for frame in frames}
    verbs = {token.i for token in doc if token.pos_ == "VERB" and token.tag_.startswith("VB")}
    if missing := verbs - known:
        write_frames(doc, [*frames, *map(FrameData, missing)])
