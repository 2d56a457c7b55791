"""Sentence boundaries for Docs that have none: a linear classifier between each pair of words."""

import numpy as np
from spacy.attrs import SENT_START, SPACY

from ..kernels.linear import class_scores
from ..kernels.passive_aggressive import Learner, train_classifier
from ..learning.online import drop_features
from ..learning.templates import Templates
from ..learning.tokens import Tokens, TypeColumns
from .words import Sentences, is_any

# `next` is the word that may open a sentence. `spaced` is whether white space follows a token.
TEMPLATES = Templates(
    [
        "bias",
        "next.word",
        "next.word next.initial",
        "next.shape",
        "next[-1].word",
        "next[-1].shape",
        "next[-1].word next[-1].spaced",
        "next[-1].word next.initial",
        "next[-1].word next.word",
        "next[-1].word next.word next[-1].spaced next.spaced",
        "next[-1].shape next.shape",
        "next[-1].shape next.initial next[-1].spaced",
        "next[-1].shape next.word next.initial",
        "next[-1].suffix1 next.initial",
        "next[-1].suffix1 next.word next.initial",
        "next[-2].word next[-1].word",
        "next[-2].shape next[-1].word next.initial",
        "next[-2].shape next[-2].spaced next[-1].shape next[-1].spaced",
        "next[-1].shape next.shape next[1].shape",
        "next.word next.initial next[1].word",
        "next[-3].initial next[-2].initial next[-1].initial next.initial",
    ]
)

_LINE_BREAKS = TypeColumns(["count"], lambda text: [len((text + ".").splitlines()) - 1])


def _features(templates: Templates, tokens: Sentences) -> np.ndarray:
    # Any white space counts as one blank, so a line break changes nothing.
    is_followed = np.diff(tokens.source, append=-1) != 1
    is_followed[tokens.doc_starts[1:] - 1] = True
    spaced = (tokens.read([SPACY])[0] != 0) | is_followed
    whole_docs = Tokens(np.unique(tokens.doc_starts), {**tokens.columns, "spaced": spaced})
    return templates.hash(whole_docs, {"next": np.arange(len(tokens))})


def _opens_paragraph(tokens: Sentences) -> np.ndarray:
    """Words after a blank line, unless they carry on an unfinished sentence in lower case."""
    opens = np.zeros(len(tokens), dtype=bool)
    after_space = np.flatnonzero(np.diff(tokens.source) > 1) + 1
    if len(after_space):
        spaces = tokens.all_orth[tokens.source[after_space] - 1]
        is_blank_line = _LINE_BREAKS(spaces, tokens.strings)["count"] > 1
        carries_on = is_any(tokens.columns["initial"][after_space], "x") & ~is_any(
            tokens.columns["suffix1"][after_space - 1], ".", "!", "?"
        )
        opens[after_space] = is_blank_line & ~carries_on
    return opens


def split_sentences(templates: Templates, weights: np.ndarray, tokens: Sentences) -> None:
    """Decide the boundaries that the Docs leave open."""
    is_open = tokens.boundaries == 0
    if is_open.any():
        scores = class_scores(weights, _features(templates, tokens), 2)
        found = (scores[:, 1] > scores[:, 0]) | _opens_paragraph(tokens)
        tokens.split_at((tokens.boundaries == 1) | (is_open & found))


def train_splitter(templates: Templates, learner: Learner, gold: Sentences, drop: float) -> float:
    labels = np.where(gold.boundaries == 0, -1, gold.boundaries == 1)
    labels[gold.starts[:-1][gold.index_in_doc[gold.starts[:-1]] == 0]] = -1
    return train_classifier(learner, drop_features(_features(templates, gold), drop), labels, 2)


def write_sentences(tokens: Sentences) -> None:
    """Put the sentences on those Docs that left boundaries open."""
    marks = np.full(tokens.doc_offsets[-1], -1, dtype=np.int64)
    marks[tokens.source[tokens.starts[:-1]]] = 1
    # White space before a Doc's first word belongs to the first sentence.
    marks[tokens.source[tokens.doc_starts[tokens.doc_starts < len(tokens)]]] = -1
    for i in np.unique(tokens.doc_of[tokens.boundaries == 0]).tolist():
        doc = tokens.docs[i]
        given = doc.to_array(SENT_START).view(np.int64)
        ours = marks[tokens.doc_offsets[i] : tokens.doc_offsets[i + 1]]
        doc.from_array([SENT_START], np.where(given == 0, ours, given).view(np.uint64))
