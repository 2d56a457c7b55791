"""Sentence boundaries for Docs that have none: a linear classifier between each pair of words."""

import numpy as np
from spacy.attrs import SENT_START

from ..kernels.linear.passive_aggressive import Learner, train_classifier
from ..learning.online import drop_features
from ..learning.templates import Templates, each
from ..learning.tokens import Tokens, sizes_of
from ..learning.type_tables import TypeColumns
from ..learning.weights import Weights
from ..text.abbreviations import leads_on, letter_ends_sentence
from ..text.clean_tokens import HAS_STOP
from ..text.english import OPENERS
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
        "next[-1].word next.initial next[-1].spaced next[-2].initial",
        "next[-2].word next[-1].word next.initial",
        "next[-1].shape next.shape next[1].word",
        "next[-3].initial next[-2].initial next[-1].initial next.initial",
    ]
)

_LINE_BREAKS = TypeColumns(["count"], lambda text: [len((text + ".").splitlines()) - 1])


def _whole_docs(tokens: Sentences) -> Tokens:
    """The Docs as one sequence each, with the column `spaced`."""
    # Any white space counts as one blank, so a line break changes nothing.
    spaced = tokens.spaced.copy()
    spaced[tokens.doc_starts[1:] - 1] = True
    return Tokens(tokens.doc_starts, {**tokens.columns, "spaced": spaced})


def _paragraph_openers(tokens: Sentences) -> np.ndarray:
    """Words after a blank line, unless they carry on an unfinished sentence in lower case. That
    is all of the layout that the literal reading heeds."""
    after_space = (sizes_of(tokens.source) > 1).nonzero()[0] + 1
    if not len(after_space):
        return after_space
    spaces = tokens.all_orth[tokens.source[after_space] - 1]
    is_blank_line = _LINE_BREAKS(spaces, tokens.strings)["count"] > 1
    carries_on = is_any(tokens.columns["initial"][after_space], "x") & ~is_any(
        tokens.columns["suffix1"][after_space - 1], ".", "!", "?"
    )
    return after_space[is_blank_line & ~carries_on]


def _heed_stops(tokens: Sentences, found: np.ndarray) -> None:
    """Overrule the classifier after abbreviations, and after a letter as in "cyclin A."."""
    for i in (tokens.cues[:-1] & HAS_STOP).nonzero()[0].tolist():
        word, following = tokens.text_of(i), tokens.text_of(i + 1)
        if leads_on(word, following):
            found[i + 1] = False
        elif word[-2].isupper() and not word[:-2].endswith(".") and following[0].isupper():
            before = tokens.text_of(i - 1) if i and tokens.sentence_marks[i] != 1 else ""
            if len(word) > 2:
                found[i + 1] |= following in OPENERS
            else:
                found[i + 1] = letter_ends_sentence(before, following)


def split_sentences(templates: Templates, weights: Weights, tokens: Sentences) -> None:
    """Decide the boundaries that the Docs leave open."""
    is_open = tokens.sentence_marks == 0
    if is_open.any():
        scores = np.zeros((len(tokens), 2), dtype=np.float32)
        templates.add_scores(scores, weights, _whole_docs(tokens), each("next", tokens))
        found = scores[:, 1] > scores[:, 0]
        if tokens.rules.cleaning is None:
            found[_paragraph_openers(tokens)] = True
        else:
            _heed_stops(tokens, found)
            found[tokens.breaks[tokens.breaks < len(found)]] = True
        tokens.split_at((tokens.sentence_marks == 1) | (is_open & found))


def train_splitter(templates: Templates, learner: Learner, gold: Sentences, drop: float) -> float:
    labels = np.where(gold.sentence_marks == 0, -1, gold.sentence_marks == 1)
    if not len(labels):
        return 0.0
    # These need no classifier, and its features cannot see why they open a sentence.
    given = np.concatenate((gold.doc_starts, gold.breaks))
    labels[given[given < len(labels)]] = -1
    features = templates.hash(_whole_docs(gold), each("next", gold))
    return train_classifier(learner, drop_features(features, drop), labels, 2)


def write_sentences(tokens: Sentences) -> None:
    """Put the sentences on those Docs that left boundaries open."""
    marks = np.full(tokens.doc_offsets[-1], -1, dtype=np.int64)
    given, starts = tokens.read_all([SENT_START])[0], tokens.starts[:-1]
    # What comes before a Doc's first word belongs to the first sentence, and a boundary that the
    # Doc has may be on the white space or debris before its word.
    marks[tokens.openings(starts[tokens.sentence_marks[starts] != 1])] = 1
    marks = np.where(given == 0, marks.view(np.uint64), given)
    offsets = tokens.doc_offsets.tolist()
    is_open = np.bincount(tokens.doc_of[tokens.sentence_marks == 0], minlength=len(tokens.docs)) > 0
    # `doc.sents` also needs the marks of white space and debris around a single word.
    is_open |= (np.diff(tokens.doc_starts) < 2) & (np.diff(tokens.doc_offsets) > 1)
    for i in is_open.nonzero()[0].tolist():
        tokens.docs[i].from_array([SENT_START], marks[offsets[i] : offsets[i + 1]])
