"""From the arrays of the tagger and the parser to the records that Docs keep."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
from spacy.attrs import IDX, LENGTH

from ..annotations.syntax import FORMAT_VERSION, LABELS
from .words import Sentences, heads_of

_CODES = {label: code for code, label in enumerate(LABELS)}


class Scheme:
    """The labels of one tagger and one parser, as records spell them."""

    def __init__(self, pairs: Sequence[tuple[str, str]], relations: Sequence[str]):
        layers = [*zip(*pairs, strict=True), relations]
        self.is_ud = all(label in _CODES for layer in layers for label in layer)
        self._layers = [
            np.array([_CODES[x] for x in layer], np.uint8)
            if self.is_ud
            else np.array(layer, object)
            for layer in layers
        ]

    def spell(self, tags: np.ndarray, relations: np.ndarray) -> list[Any]:
        """The three layers of these labels, each as bytes or as a list of names."""
        chosen = map(np.take, self._layers, (tags, tags, relations))
        return [layer.tobytes() if self.is_ud else layer.tolist() for layer in chosen]


def syntax_records(
    tokens: Sentences, labels: Sequence[Any], lemmas: Sequence[str]
) -> Iterator[tuple[int, int, tuple[Any, ...]]]:
    """Each sentence's Doc, origin and record. `labels` are what `Scheme.spell` gives."""
    offsets, lengths = tokens.read_all([IDX, LENGTH])
    firsts, lasts = tokens.starts[:-1], tokens.starts[1:] - 1
    origins = offsets[tokens.first[firsts]]
    edges = np.array([offsets[tokens.first], offsets[tokens.last] + lengths[tokens.last]])
    edges -= origins[tokens.sentence_of]
    short_starts, short_ends = (row.tobytes() for row in edges.astype("<u2"))
    heads = (heads_of(tokens) - firsts[tokens.sentence_of]).astype(np.uint8).tobytes()
    is_apart = np.append(tokens.first[1:] != tokens.last[:-1] + 1, False)
    is_apart[lasts] = False
    spell, (tags, pos, relations) = tokens.strings.__getitem__, labels
    for doc, origin, start, last, first_key, last_key, length, is_respelt in zip(
        tokens.doc_of[firsts].tolist(),
        origins.tolist(),
        firsts.tolist(),
        lasts.tolist(),
        tokens.all_orth[tokens.first[firsts]].tolist(),
        tokens.all_orth[tokens.last[lasts]].tolist(),
        edges[1, lasts].tolist(),
        np.logical_or.reduceat(is_apart | tokens.is_respelt, firsts).tolist(),
        strict=True,
    ):
        own, twice = slice(start, last + 1), slice(2 * start, 2 * last + 2)
        is_short, named = length < 1 << 16, tags[own] + pos[own] + relations[own]
        record = (
            FORMAT_VERSION,
            spell(first_key),
            spell(last_key),
            short_starts[twice] + short_ends[twice]
            if is_short
            else edges[:, own].astype("<u4").tobytes(),
            heads[own],
            named if isinstance(named, bytes) else _joined(named),
            _joined(lemmas[own]),
            _spellings(tokens, own) if is_respelt else "",
        )
        yield doc, origin, record


def _spellings(tokens: Sentences, words: slice) -> str:
    texts = map(tokens.strings.__getitem__, tokens.orth[words].tolist())
    spaces = tokens.spaced[words].tolist()
    return _joined([text + " " * space for text, space in zip(texts, spaces, strict=True)])


def _joined(texts: Sequence[str]) -> str:
    joined = "\t".join(texts)
    if joined.count("\t") < len(texts):
        return joined
    return "\t".join(text.replace("\t", " ") for text in texts)
